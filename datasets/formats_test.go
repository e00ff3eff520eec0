package datasets_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

// The network that testdata/peers.py writes, with a threshold of 2.
const (
	peerLabels = "007 Zoë Li <b> & co =1+1 李"
	peerAges   = " | age=[41.5 30 28 35 52]"
	peerTeams  = ` | team=["red" "blue" "red" "01" "blue"]`
)

func checkPeerFiles(t *testing.T, folder string) {
	for kind, ties := range map[string]string{"directed": " | 007>Zoë Li =1+1>007", "undirected": " | 007>Zoë Li 007>=1+1"} {
		for pattern, attributes := range map[string]string{
			"networkx-%s.graphml": peerAges + peerTeams, "networkx-%s.gml": peerAges + peerTeams, "networkx-%s.net": peerTeams,
			"igraph-%s.graphml": peerAges + peerTeams, "igraph-%s.gml": peerAges + peerTeams, "igraph-%s.net": "",
		} {
			name := fmt.Sprintf(pattern, kind)
			n, err := datasets.Open(filepath.Join(folder, name)).Threshold(2).Read()
			if err != nil || outline(n) != peerLabels+ties+attributes || n.Directed() != (kind == "directed") {
				t.Errorf("%s: read %s, %v", name, outline(n), err)
			}
		}
	}
	open := func(name string) datasets.Reader { return datasets.Open(filepath.Join(folder, name)) }
	book := open("openpyxl.xlsx")
	for want, r := range map[string]datasets.Reader{
		`a b x y z | a>x b>x b>z | modes [1 1 2 2 2] | mode=[1 1 2 2 2]`: open("igraph-two-mode.net"),
		`a x b y z | a>x x>b b>z | modes [1 2 1 2 2] | type=["false" "true" "false" "true" "true"]`: open("igraph-two-mode.graphml").
			Mode("type"),
		peerLabels + " | 007>Zoë Li 007>=1+1" + peerAges +
			peerTeams: book.NodeSheet("people").Threshold(2),
		peerLabels + ` |  | born=["1980-02-01" "1981-02-01" "1982-02-01" "1983-02-01" "1984-02-01"] | left=["TRUE" "" "" "FALSE" "FALSE"]`: book.NodeSheet("3").Threshold(9),
		"a b c | a>b b?c": book.Sheet("Sociomatrix").Covariate("distance", filepath.Join(folder, "openpyxl.xlsx")),
	} {
		if n, err := r.Read(); err != nil || outline(n) != want {
			t.Errorf("read %s, %v; want %s", outline(n), err, want)
		}
	}
	for want, r := range map[string]datasets.Reader{
		`no sheet is called "x": the file has 6 sheets (1 "Ties", 2 "People"`: book.Sheet("x"),
		`sheet "Ties", row 4: column "Weight" holds values`:                   book,
		`sheet "Formula": cell B1 holds a formula`:                            book.Sheet("Formula"),
		"NodeSheet (--node-sheet)":                                            book.Nodes(filepath.Join(folder, "openpyxl.xlsx")),
	} {
		if _, err := r.Read(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func TestFilesOfPeers(t *testing.T) { checkPeerFiles(t, "testdata") }

func graphML(keys, direction, body string) string {
	return `<graphml>` + keys + "\n" + `<graph edgedefault="` + direction + `"><node id="a"/><node id="b"/>` +
		"\n" + body + `</graph></graphml>`
}

func TestGraphML(t *testing.T) {
	const ab = `<edge source="a" target="b"/>`
	const size = `<key id="k" for="node" attr.name="size" attr.type="int"><default>4</default></key>`
	const weights = `<node id="c"/><edge source="b" target="c"><data key="weight">3</data></edge>` + ab
	readings{
		"default": {input{ties: graphML(size, "undirected",
			`<edge source="c" target="a"/><node id="c"><data key="k"> 5 </data></node>`)}, "a b c | a>c | size=[4 4 5]", ""},
		"stray cell": {input{ties: graphML(size, "undirected", `<node id="c"><data key="k">5k</data></node>`)},
			`a b c |  | size=["4" "4" "5k"]`, `Warning: ties.csv: "size" is read as text, because "5k"`},
		"mixed": {input{ties: graphML("", "undirected", `<node id="c"/><edge source="c" target="a" directed="true"/>`+ab)},
			"a b c | a>b b>a c>a", "1 undirected edge"},
		"symmetrized":  {input{ties: graphML("", "directed", ab)}.with(symmetrize(datasets.Both)), "a b | ", `"both"`},
		"no direction": {input{ties: graphML("", "", ab)}, "a b | a>b", "states no direction"},
		"no weight":    {input{ties: graphML("", "undirected", weights)}.with(threshold(2)), "a b c | b>c a?b", "unknown"},
		"drawing": {input{ties: graphML("", "undirected", `<node id="c"><data key="d6"><y:Shape/></data></node>`)},
			"a b c | ", "markup"},
		"declared": {input{ties: `<?xml version="1.0" encoding="windows-1251"?>` + graphML("", "directed", "<node id=\"\xdf\"/>")},
			"a b Я | ", ""},
		"node table": {input{ties: graphML("", "directed", ab), nodes: "id,x\nb,1\nq,2\na,3"}, "b q a | a>b | x=[1 2 3]", ""},
		"gzip":       {input{ties: packed(graphML("", "directed", ab))}, "a b | a>b", ""},
	}.run(t)
	refusals{
		"unknown id":   {input{ties: graphML("", "directed", `<edge source="a" target="q"/>`)}, []string{"ties.csv, line 3", `"q"`}},
		"id twice":     {input{ties: graphML("", "directed", `<node id="a"/>`)}, []string{"line 3", "twice"}},
		"tie twice":    {input{ties: graphML("", "directed", ab+"\n"+ab)}, []string{"line 4", "line 3", "--merge-duplicates"}},
		"weights":      {input{ties: graphML("", "directed", weights)}, []string{`edge attribute "weight"`, "--threshold"}},
		"not directed": {input{ties: graphML("", "undirected", ab)}.with(directed), []string{"leave out Directed"}},
		"nested":       {input{ties: graphML("", "directed", `<node id="c"><graph/></node>`)}, []string{"nested"}},
		"hyperedge":    {input{ties: graphML("", "directed", `<hyperedge/>`)}, []string{"hyperedge"}},
		"cut short":    {input{ties: graphML("", "directed", ab)[:90]}, []string{"damaged"}},
		"entity": {input{ties: `<!DOCTYPE g [<!ENTITY x "y">]>` + graphML("", "directed", `<node id="&x;"/>`)},
			[]string{"damaged", "&x;"}},
		"other XML":    {input{ties: `<?xml version="1.0"?><plist/>`}, []string{"<plist>", "not GraphML"}},
		"a layout":     {input{ties: graphML("", "directed", ab)}.with(asAdjacency), []string{"not a table"}},
		"not in table": {input{ties: graphML("", "directed", ab), nodes: "id\na\nc"}, []string{`"b" is not in`}},
	}.run(t)
}

func TestGML(t *testing.T) {
	readings{
		"ids": {input{ties: "# note\ngraph[node[id 007]node[id 3]edge[source 3 target 007]]"}, "007 3 | 007>3", ""},
		"references": {input{ties: `graph [ node [ id 1 label "R&amp;D &copy x;" ] node [ id 2 label "&#233;]" ] ]`},
			"R&D &copy x; é] | ", ""},
		"same labels": {input{ties: `graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] ]`},
			`1 2 |  | label=["a" "a"]`, `"a" is given twice`},
		"gaps": {input{ties: `graph [ directed 1 node [ id 1 x NAN graphics [ w 1 ] ] node [ id 2 x 2 t "5" ] edge [ source 2 target 1 ] ]`}, `1 2 | 2>1 | x=[NaN 2] | t=["" "5"]`, `"graphics" is not read`},
	}.run(t)
	refusals{
		"open list":   {input{ties: "graph [\nnode [ id 1\n"}, []string{"line 2", "closed"}},
		"open string": {input{ties: "graph [\nnode [ id \"1 ] ]"}, []string{"line 2", "quotation"}},
		"no id":       {input{ties: "graph [\nnode [ label \"a\" ] ]"}, []string{"line 2", "no id"}},
	}.run(t)
}

func TestPajek(t *testing.T) {
	const nodes = "% note\n*Vertices 3\n1 \"a\"\n2 b\n3 \"c\"\n"
	const relations = nodes + "*Arcs :1 \"likes\"\n1 2\n*Edges :2 \"kin\"\n2 3\n*Arcs\n*Edges"
	readings{
		"no labels": {input{ties: "*vertices 3\n*arcs\n*edges\n3 1"}, "1 2 3 | 1>3", ""},
		"lists":     {input{ties: nodes + "*Arcslist\n3 1 2\n*Edgeslist\n1 2"}, "a b c | a>b b>a c>a c>b", "1 undirected edge"},
		"matrix":    {input{ties: nodes + "*Matrix\n0 1 0\n0 0 NA\n1 0 0"}, "a b c | a>b c>a b?c", "unknown"},
		"two modes": {input{ties: "*Vertices 3 1\n*Matrix\n0 1"}, "1 2 3 | 1>3 | modes [1 2 2] | mode=[1 2 2]", ""},
		"unquoted":  {input{ties: "*Vertices 2\n1 Ana de Lee\n2 Bo"}, "Ana Bo | ", "Warning: ties.csv: some words after a label"},
		"relation":  {input{ties: relations}.with(sheet("kin")), "a b c | b>c", ""},
		"project": {input{ties: "*Network x\n" + nodes + "*Edges\n1 2 1 c Blue\n*Partition sex\n*Vertices 3\n1\n2\n9999998"},
			"a b c | a>b | sex=[1 2 NaN]", "colour"},
		"same labels": {input{ties: "*Vertices 2\n1 a\n2 a"}, `1 2 |  | label=["a" "a"]`, "Warning"},
	}.run(t)
	refusals{
		"relations":   {input{ties: relations}, []string{`2 networks (1 "likes", 2 "kin")`, "--sheet"}},
		"beyond":      {input{ties: nodes + "*Arcs\n1 4"}, []string{"line 7", "from 1 to 3"}},
		"cut short":   {input{ties: nodes + "*Matrix\n0 1 0"}, []string{"ends"}},
		"tie in mode": {input{ties: "*Vertices 3 1\n*Edges\n2 3"}, []string{"line 3", "mode"}},
	}.run(t)
}

func TestDL(t *testing.T) {
	const path, modes = "a b c | a>b b>c", "a x y | a>y | modes [1 2 2] | mode=[1 2 2]"
	const two = "DL\nN=2 NM=2\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\n\"A a\"\nb\nCOLUMN " +
		"LABELS:\n\"A a\"\nb\nLEVEL LABELS:\nkin\nwork\nDATA:\n0 0\n0 0\n0 1\n1 0"
	readings{
		"full":       {input{ties: "dl n=3 format=fullmatrix\nlabels:\na,b,c\ndata:\n0 1 0\n1 0 1\n0 1 0"}, path, "symmetric"},
		"embedded":   {input{ties: "dl n = 3\nlabels embedded\ndata:\na b c\nb 1 0 1\na 0 1 0\nc 0 1 0"}, path, "symmetric"},
		"lower half": {input{ties: "DL N=3 FORMAT=LOWERHALF DIAGONAL=ABSENT LABELS: a b c DATA:\n1\n0 1"}, path, ""},
		"upper half": {input{ties: "dl n 3 format uh data:\n0 1 1E+38\n0 0\n0"}, "1 2 3 | 1>2 1?3", "unknown"},
		"edge list": {input{ties: "dl n=4 format=edgelist1\nlabels embedded:\ndata:\na b 2\nc b 3\na c"}.with(directed,
			threshold(2)), "a b c 4 | a>b c>b", "isolates"},
		"node list":     {input{ties: "dl n=3, format=nodelist1\ndata:\n2 1 3"}, "1 2 3 | 1>2 2>3", "states no direction"},
		"two modes":     {input{ties: "dl nr=1, nc=2\nrow labels:\na\ncol labels:\nx y\ndata:\n0 1"}, modes, ""},
		"two-mode list": {input{ties: "dl nr=1 nc=2 format=edgelist2\nrow labels embedded\ncolumn labels: x y\ndata:\na 2"}, modes, ""},
		"second matrix": {input{ties: two}.with(sheet("work")), "A a b | A a>b", "symmetric"},
	}.run(t)
	refusals{
		"two matrices": {input{ties: two}, []string{`"kin"`, "--sheet"}},
		"asymmetric":   {input{ties: "dl n=2 data:\n0 1\n0 0"}, []string{"line 2", `"either"`, `"both"`}},
		"too few":      {input{ties: "dl n=3 data:\n0 1\n1 0"}, []string{"ends"}},
		"too many":     {input{ties: "dl n=2 data:\n0 1 0\n1 0 0"}, []string{"more data"}},
		"few labels":   {input{ties: "dl n=3 labels: a b\ndata:\n"}, []string{"2 labels"}},
		"format":       {input{ties: "dl n=3 format=blockmatrix data:"}, []string{"blockmatrix"}},
	}.run(t)
}

func packed(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return b.String()
}

func TestLimitsRefuseWithoutAllocating(t *testing.T) {
	var claims bytes.Buffer
	archive := zip.NewWriter(&claims)
	ergmnb.Must(archive.Create("xl/workbook.xml"))
	ergmnb.Must(archive.CreateRaw(&zip.FileHeader{Name: "xl/_rels/workbook.xml.rels", Method: zip.Deflate, UncompressedSize64: 1 << 40}))
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	refusals{
		"Pajek":    {input{ties: "*Vertices 2000000000\n"}, []string{"line 1", "limit of 2000000 nodes"}},
		"overflow": {input{ties: "*Vertices 99999999999999999999999\n"}, []string{"limit of 2000000 nodes"}},
		"DL":       {input{ties: "dl n=2000000000 data:"}, []string{"limit of 2000000 nodes"}},
		"matrices": {input{ties: "dl n=2 nm=2000000000 data:"}, []string{"limit of 1000 networks"}},
		"GML":      {input{ties: "graph [" + strings.Repeat(" x [", 1000)}, []string{"limit of 64 levels"}},
		"GraphML":  {input{ties: "<graphml>" + strings.Repeat("<x>", 1000)}, []string{"limit of 64 levels"}},
		"workbook": {input{ties: claims.String()}, []string{"unpacked", "256 MiB"}},
		"columns":  {input{ties: "from,to\na,b", nodes: "id" + strings.Repeat(",x", 3000)}, []string{"limit of 2000 attributes"}},
		"cut gzip": {input{ties: packed("from,to\na,b")[:20]}, []string{"damaged"}},
	}.run(t)
	huge := filepath.Join(t.TempDir(), "huge.csv")
	if err := os.WriteFile(huge, nil, 0o600); err != nil || os.Truncate(huge, 257<<20) != nil {
		t.Fatal("no sparse file was made", err)
	}
	if _, err := datasets.Open(huge).Read(); err == nil || !strings.Contains(err.Error(), "256 MiB") {
		t.Errorf("a huge file: %v", err)
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 8<<20 {
		t.Errorf("refusing took %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
}
