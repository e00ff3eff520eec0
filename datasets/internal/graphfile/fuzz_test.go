package graphfile

import (
	"slices"
	"testing"
)

// fuzz checks that whatever a parser accepts keeps the promises of a Graph.
func fuzz(f *testing.F, parse Parser, seeds ...string) {
	for _, seed := range seeds {
		if _, err := parse(seed); err != nil || Detect(seed, ".sif") == nil {
			f.Errorf("%q is not recognised: %v", seed, err)
		}
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		graphs, err := parse(text)
		if err != nil {
			return
		} else if len(graphs) == 0 {
			t.Fatal("neither a graph nor an error")
		}
		for _, g := range graphs {
			if why := flaw(g.Labels); why != "" || g.FirstMode > len(g.Labels) {
				t.Errorf("labels %q, %d in the first mode: %s", g.Labels, g.FirstMode, why)
			}
			for _, tie := range g.Ties {
				if slices.Min(tie.Ends[:]) < 0 || int(slices.Max(tie.Ends[:])) >= len(g.Labels) {
					t.Errorf("the tie %v among %d nodes", tie, len(g.Labels))
				}
			}
			if slices.ContainsFunc(g.Attributes, func(c Column) bool { return len(c.Cells) != len(g.Labels) }) ||
				slices.ContainsFunc(g.Values, func(c Column) bool { return len(c.Cells) != len(g.Ties) }) {
				t.Errorf("a column has the wrong length in %+v", g)
			}
		}
	})
}

func FuzzGraphML(f *testing.F) {
	fuzz(f, XML, `<graphml><key id="k" attr.name="name" attr.type="boolean"><default>1</default></key><graph edgedefault="directed">`+
		`<data key="x">1</data><node id="n0"><data key="k">a</data></node><node id="n1"/><edge source="n0" target="n1" directed="false"/></graph></graphml>`)
}

func FuzzGML(f *testing.F) {
	fuzz(f, GML, "Creator \"x\"\ngraph [ directed 1 # c\nnode [ id 1 label \"&#233;\" g [ x 1 ] ] node [ "+
		"id 2 label b ] edge [ source 1 target 2 w 1.5 ] ]")
}

func FuzzPajek(f *testing.F) {
	fuzz(f, Pajek,
		"*Network n\n*Vertices 3\n1 \"a b\" 0.1 0.2 box ic Red k v\n*Arcs :1 \"r\"\n1 2 3 c Blue\n*Edgeslist\n1 "+
			"2 3\n*Vector v\n*Vertices 3\n1\n2\n3\n*Cluster c\n1",
		"% c\n*vertices 3 1\n*matrix\n1 0")
}

func FuzzDL(f *testing.F) {
	fuzz(f, DL,
		"dl n=2 nm=2 format=edgelist1 labels embedded matrix labels: x y data:\na b 2\n!\nb a",
		"dl nr=1 nc=2 row labels: a col labels embedded data:\nx y\n1 0",
		"dl n=3 format=lh diagonal absent labels: a,b,\"c d\" data: 1 0 1",
		"dl nr=2 nc=2 format=nl2 data:\n1 1 2")
}

func FuzzGEXF(f *testing.F) {
	fuzz(f, XML, `<gexf><graph defaultedgetype="directed"><attributes class="node"><attribute id="0" title="x" type="float"><default>1</default>`+
		`</attribute></attributes><nodes><node id="0" label="a"><attvalues><attvalue for="0" value="2"/></attvalues></node><node id="1"/></nodes>`+
		`<edges><edge source="0" target="1" type="mutual" weight="2"/></edges></graph></gexf>`)
}

func FuzzXGMML(f *testing.F) {
	fuzz(f, XML, `<graph directed="1"><node id="1" label="a"><att name="x" type="real" value="1"/></node><node id="2"/><edge source="1" target="2"/></graph>`)
}

func FuzzJSON(f *testing.F) {
	fuzz(f, JSON, `{"nodes":[{"name":"a"},{"name":"b","x":[1]}],"links":[{"source":0,"target":1,"value":2}]}`,
		`{"elements":{"nodes":[{"data":{"id":"1"}},{"data":{"id":"2"}}],"edges":[{"data":{"source":"1","target":"2"}}]}}`)
}

func FuzzGDF(f *testing.F) {
	fuzz(f, GDF, "nodedef>name,x DOUBLE default 1\n'a,b',2\nc\nedgedef>node1,node2,directed BOOLEAN\n\"a,b\",c,true")
}

func FuzzSIF(f *testing.F) { fuzz(f, SIF, "a pp b c\nd\n", "a b\tpp\tc") }

func FuzzMatrixMarket(f *testing.F) {
	fuzz(f, MatrixMarket, "%%MatrixMarket matrix coordinate real general\n% c\n2 3 1\n1 3 0.5",
		"%%MatrixMarket matrix array integer symmetric\n2 2\n0\n1\n0")
}

func FuzzKONECT(f *testing.F) { fuzz(f, KONECT, "% bip positive\n% 1 2 2\n1 1 3 99", "% asym\n1 2") }
