package graphfile

import (
	"slices"
	"testing"
)

// fuzz checks that whatever a parser accepts keeps the promises of a Graph.
func fuzz(f *testing.F, parse Parser, seeds ...string) {
	for _, seed := range seeds {
		if _, err := parse(seed); err != nil || Detect(seed) == nil {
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
	fuzz(f, GraphML, `<graphml><key id="k" attr.name="name" attr.type="boolean"><default>1</default></key><graph edgedefault="directed">`+
		`<data key="x">1</data><node id="n0"><data key="k">a</data></node><node id="n1"/><edge source="n0" target="n1" directed="false"/></graph></graphml>`)
}

func FuzzGML(f *testing.F) {
	fuzz(f, GML, "Creator \"x\"\ngraph [ directed 1 # c\nnode [ id 1 label \"&#233;\" g [ x 1 ] ] node [ id 2 label b ] edge [ source 1 target 2 w 1.5 ] ]")
}

func FuzzPajek(f *testing.F) {
	fuzz(f, Pajek,
		"*Network n\n*Vertices 3\n1 \"a b\" 0.1 0.2 box ic Red k v\n*Arcs :1 \"r\"\n1 2 3 c Blue\n*Edgeslist\n1 2 3\n*Vector v\n*Vertices 3\n1\n2\n3\n*Cluster c\n1",
		"% c\n*vertices 3 1\n*matrix\n1 0")
}

func FuzzDL(f *testing.F) {
	fuzz(f, DL,
		"dl n=2 nm=2 format=edgelist1 labels embedded matrix labels: x y data:\na b 2\n!\nb a",
		"dl nr=1 nc=2 row labels: a col labels embedded data:\nx y\n1 0",
		"dl n=3 format=lh diagonal absent labels: a,b,\"c d\" data: 1 0 1",
		"dl nr=2 nc=2 format=nl2 data:\n1 1 2")
}
