package datasets_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

type option = func(datasets.Reader) datasets.Reader

func threshold(x float64) option {
	return func(r datasets.Reader) datasets.Reader { return r.Threshold(x) }
}

func symmetrize(rule datasets.Rule) option {
	return func(r datasets.Reader) datasets.Reader { return r.Symmetrize(rule) }
}

func mode(column string) option {
	return func(r datasets.Reader) datasets.Reader { return r.Mode(column) }
}

func header(present bool) option {
	return func(r datasets.Reader) datasets.Reader { return r.Header(present) }
}

func sheet(name string) option {
	return func(r datasets.Reader) datasets.Reader { return r.Sheet(name) }
}

// input is the contents of the files of one reading, and the reader's options.
type input struct {
	ties, nodes, matrix string
	options             []option
}

func (in input) with(options ...option) input {
	in.options = options
	return in
}

func (in input) read(t testing.TB) (ergmnb.Network, error) {
	t.Helper()
	folder := t.TempDir()
	write := func(name, text string) string {
		path := filepath.Join(folder, name)
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	r := datasets.Open(write("ties.csv", in.ties))
	if in.nodes != "" {
		r = r.Nodes(write("people.csv", in.nodes))
	}
	if in.matrix != "" {
		r = r.Covariate("distance", write("matrix.csv", in.matrix))
	}
	for _, o := range in.options {
		r = o(r)
	}
	return r.Read()
}

// outline writes a network as "labels | ties and unknown dyads | modes | attribute=values".
func outline(n ergmnb.Network) string {
	labels := n.Labels()
	var ties []string
	for _, t := range n.Ties() {
		ties = append(ties, labels[t[0]]+">"+labels[t[1]])
	}
	parts := []string{strings.Join(labels, " "), strings.Join(ties, " ")}
	for _, t := range n.Unknown() {
		parts[1] += " " + labels[t[0]] + "?" + labels[t[1]]
	}
	if n.Modes() != nil {
		parts = append(parts, fmt.Sprint("modes ", n.Modes()))
	}
	for _, a := range n.Attributes() {
		if numbers, err := n.Numbers(a); err == nil {
			parts = append(parts, fmt.Sprint(a, "=", numbers))
		} else {
			parts = append(parts, fmt.Sprintf("%s=%q", a, ergmnb.Must(n.Text(a))))
		}
	}
	return strings.Join(parts, " | ")
}

// readings are inputs with their outlines, and a part of their notes. No note is wanted if that is empty.
type readings map[string]struct {
	input
	want, note string
}

func (cases readings) run(t *testing.T) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			n, err := c.read(t)
			if err != nil {
				t.Fatal(err)
			}
			if got := outline(n); got != c.want {
				t.Errorf("read %s, want %s", got, c.want)
			}
			if notes := strings.Join(n.Notes(), "\n"); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
				t.Errorf("notes %q, want %q", notes, c.note)
			}
		})
	}
}

// refusals are inputs with parts of their errors.
type refusals map[string]struct {
	input
	want []string
}

func (cases refusals) run(t *testing.T) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			n, err := c.read(t)
			if err == nil {
				t.Fatalf("read %s", outline(n))
			}
			for _, want := range c.want {
				if !strings.Contains(err.Error(), want) {
					t.Errorf("the error %q lacks %q", err, want)
				}
			}
		})
	}
}

func TestReads(t *testing.T) {
	const ab = "from,to\na,b\n"
	directed := datasets.Reader.Directed
	readings{
		"ids are labels":   {input{ties: "8,6\n3,4\n4,6\n6,9"}, "3 4 6 8 9 | 3>4 4>6 6>8 6>9", ""},
		"zeros stay":       {input{ties: "from,to\n007,10"}, "007 10 | 007>10", ""},
		"lookalike ids":    {input{ties: "from,to\n007,1\n7,1"}, "1 007 7 | 1>007 1>7", `Warning: ties.csv: "007" and "7"`},
		"table order":      {input{ties: "z,a\na,m", nodes: "id,x\nz,1\na,2\nm,3\nq,4"}, "z a m q | z>a a>m | x=[1 2 3 4]", ""},
		"only isolates":    {input{ties: "from,to", nodes: "id\na\nb"}, "a b | ", ""},
		"bare list of ids": {input{ties: ab, nodes: "b\na\nq"}, "b a q | b>a", ""},
		"markup stays": {input{ties: "from,to\n<script>,=1+1\n#go,a_b & c"},
			"<script> =1+1 #go a_b & c | <script>>=1+1 #go>a_b & c", "not as a comment"},
		"columns by name": {input{ties: "Target ID,Source ID\na,b"}.with(directed), "b a | b>a", ""},
		"unusual header":  {input{ties: "lawyer,colleague\n1,2"}, "1 2 | 1>2", "read as the header"},
		"numbered header": {input{ties: "node1,node2\na,b"}, "a b | a>b", "read as the header"},
		"numbered ids":    {input{ties: "v1,v2\nv2,v3"}, "v1 v2 v3 | v1>v2 v2>v3", ""},
		"spaces":          {input{ties: "# a comment, first\n1  2\n2 3\n3 4\n4 5"}, "1 2 3 4 5 | 1>2 2>3 3>4 4>5", "skipped 1 row"},
		"title":           {input{ties: "Friends,\n\n" + ab}, "a b | a>b", `from "Friends"`},
		"row numbers":     {input{ties: `"","from","to"` + "\n1,a,b", nodes: ",id\n0,a\n1,b"}, "a b | a>b", "column 1 is not read"},
		"text column":     {input{ties: "from,to,why\na,b,work"}, "a b | a>b", `column "why" is not read`},
		"loops":           {input{ties: ab + "c,c\nb,b"}.with(datasets.Reader.DropLoops), "a b c | a>b", "dropped 2 loops"},
		"repeats": {input{ties: ab + "a,b\nb,a"}.with(directed, datasets.Reader.MergeDuplicates),
			"a b | a>b b>a", "merged 1 repeated row"},
		"largest repeat":  {input{ties: "a,b,1\na,b,3"}.with(threshold(2), datasets.Reader.MergeDuplicates), "a b | a>b", "merged 1"},
		"all both ways":   {input{ties: ab + "b,a"}, "a b | a>b", "every tie is given in both directions"},
		"some both ways":  {input{ties: ab + "b,a\nb,c"}, "a b c | a>b b>c", "Warning: ties.csv: some ties (1 of 2)"},
		"values disagree": {input{ties: "a,b,1\nb,a,3"}.with(threshold(2)), "a b | a>b", "may be directed"},
		"threshold":       {input{ties: "from;to;w\na;b;2,5\nb;c;2,4"}.with(threshold(2.5)), "a b c | a>b", "dropped 1 of 2 rows"},
		"all ones":        {input{ties: "from,to,weight\na,b,1"}, "a b | a>b", "every value"},
		"ids by name":     {input{ties: ab, nodes: "id,name\n1,a\n2,b"}, "a b | a>b | id=[1 2]", `those in column "name"`},
		"blanks":          {input{ties: ab, nodes: "x,ID,t\nNA,a,\n−2e1,b,u"}, `a b | a>b | x=[NaN -20] | t=["" "u"]`, `"NA" (row 2)`},
		"nearly numbers":  {input{ties: ab, nodes: "id,x\na,1\nb,2k"}, `a b | a>b | x=["1" "2k"]`, `"2k" in row 3`},
		"codes": {input{ties: ab, nodes: "id,zip\na,02134\nb,10001"},
			`a b | a>b | zip=["02134" "10001"]`, "looks like a code"},
		"lookalike levels":  {input{ties: ab, nodes: "id,sex\na,F\nb,f"}, `a b | a>b | sex=["F" "f"]`, "two levels"},
		"NA as a listed id": {input{ties: "from,to\nNA,ZA", nodes: "id\nNA\nZA"}, "NA ZA | NA>ZA", ""},
		"title with a comma": {input{ties: "Friends, 2024\n" + ab, nodes: "People, all\nid,x\na,1\nb,２.５"},
			"a b | a>b | x=[1 2.5]", `from "Friends, 2024"`},
		"another script": {input{ties: "from,to\n\xc8\xe2\xe0\xed,b"}, "Èâàí b | Èâàí>b", "Warning: ties.csv: the file is not UTF-8"},
		"code page":      {input{ties: ab + "Zo\xeb,a"}, "a b Zoë | a>b a>Zoë", `Windows-1252, which gives "Zoë"`},
		"named code page": {input{ties: "from,to\n\xdf\xed,b",
			nodes: "id\nЯн\nb"}.with(func(r datasets.Reader) datasets.Reader { return r.Encoding("cp1251") }), "Ян b | Ян>b", ""},
		"unknown dyads": {input{ties: "from,to,value\na,b,NA\nb,c,1\na,c,0\nc,d,"},
			"a b c d | b>c a?b c?d", "no value in 2 rows, read as unknown"},
		"unknown, valued": {input{ties: "a,b,NA\nb,c,3\nc,a,1"}.with(threshold(2)), "a b c | b>c a?b", "unknown"},
		"either": {input{ties: ab + "b,a\nb,c"}.with(symmetrize(datasets.Either)),
			"a b c | a>b b>c", `1 pair, settled by the rule "either"`},
		"both": {input{ties: ab + "b,a\nb,c"}.with(symmetrize(datasets.Both)),
			"a b c | a>b", `1 pair, settled by the rule "both"`},
		"Gephi's types": {input{ties: "Source,Target,Type\nb,a,Directed\na,c,Undirected"},
			"b a c | b>a a>c c>a", "1 undirected edge"},
		"named values": {input{ties: "from,to,x,y\na,b,1,2\nb,c,2,1"}.with(threshold(2),
			func(r datasets.Reader) datasets.Reader { return r.Values("y") }), "a b c | a>b", `"x" is not read`},
		"stated header": {input{ties: "who,whom\nAna,Bo"}.with(header(true)), "Ana Bo | Ana>Bo", "If they are two modes"},
		"stated tie":    {input{ties: "who,whom\nAna,Bo"}.with(header(false)), "who whom Ana Bo | who>whom Ana>Bo", ""},
		"R's write.table": {input{ties: "\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\""},
			"a b c | a>b b>c", "column 1 is not read"},
		"guarded formula": {input{ties: "from,to\n'=1+1,'t Hart"}, "=1+1 't Hart | =1+1>'t Hart", "apostrophe"},
		"two modes": {input{ties: ab, nodes: "id,kind\na,person\nb,event"}.with(mode("kind")),
			`a b | a>b | modes [2 1] | kind=["person" "event"]`, ""},
		"modes not named":     {input{ties: ab, nodes: "id,mode\na,1\nb,2"}, "a b | a>b | mode=[1 2]", "--mode mode"},
		"accents, either way": {input{ties: "from,to\nZoe\u0308,b", nodes: "id\nZoë\nb"}, "Zoë b | Zoë>b", ""},
	}.run(t)
}

func TestRefuses(t *testing.T) {
	const ab = "from,to\na,b\n"
	const abc = ab + "b,c\n"
	refusals{
		"unknown id": {input{ties: "from,to\n\nBo,Anna", nodes: "id\nAna\nBo"},
			[]string{"ties.csv, row 3", `"Anna" is not in`, "people.csv", `closest id is "Ana"`}},
		"id twice": {input{ties: ab, nodes: "id\na\nb\na"}, []string{"people.csv, row 4", `"a" is also in row 2`}},
		"loop":     {input{ties: ab + "b,b"}, []string{"row 3", "DropLoops", "--drop-loops"}},
		"tie twice": {input{ties: ab + "a,b"}.with(datasets.Reader.Directed),
			[]string{"row 3", "row 2", "MergeDuplicates", "--merge-duplicates"}},
		"values":             {input{ties: "1,2,4\n2,3,0"}, []string{"from 0 to 4", "Threshold", "--threshold"}},
		"no values":          {input{ties: ab}.with(threshold(1)), []string{"no column of values"}},
		"yes and no":         {input{ties: "from,to,met\na,b,no"}, []string{"row 2", `"no" is not a number`}},
		"which values":       {input{ties: "from,to,x,y\na,b,1,2"}, []string{`column "x" and column "y"`}},
		"header or tie":      {input{ties: "who,whom\nAna,Bo"}, []string{"row 1", "header or a tie"}},
		"header below a tie": {input{ties: "b,c\n" + ab}, []string{"row 2", "one header"}},
		"second header":      {input{ties: ab + ab}, []string{"row 3", "one header"}},
		"blank id":           {input{ties: ab + "c,"}, []string{"row 3", "--nodes"}},
		"NA id":              {input{ties: ab + "c,NA"}, []string{"row 3", "no value"}},
		"long row":           {input{ties: ab + "Lee, Ana,b"}, []string{"row 3", "quotation marks"}},
		"open quotation":     {input{ties: ab + "\"c,d\ne,f"}, []string{"row 3", "quotation mark"}},
		"workbook":           {input{ties: "PK\x03\x04"}, []string{"workbook"}},
		"empty":              {input{ties: " \n,\n"}, []string{"empty"}},
		"no nodes":           {input{ties: "from,to"}, []string{"two nodes"}},
		"no node header":     {input{ties: ab, nodes: "a,1\nb,2"}, []string{"people.csv, row 1", "header"}},
		"column twice":       {input{ties: ab, nodes: "id,x,x\na,1,1\nb,2,2"}, []string{`two columns are called "x"`}},
		"unnamed column":     {input{ties: ab, nodes: "id,,x\na,1,1\nb,2,2"}, []string{"column 2 has values"}},
		"totals":             {input{ties: ab, nodes: "id,x\na,1\nb,2\nTotal,3"}, []string{"row 4", "totals"}},
		"thousands":          {input{ties: ab, nodes: "id,x\na,\"1,234\"\nb,2"}, []string{"row 2", "may be 1234"}},
		"dotted thousand":    {input{ties: ab, nodes: "id;x\na;1.234\nb;2"}, []string{"row 2", "may be 1234"}},
		"two marks":          {input{ties: ab, nodes: "id;x\na;1.5\nb;2,5"}, []string{"different marks"}},
		"small matrix":       {input{ties: abc, matrix: "0,1\n1,0"}, []string{"matrix.csv", "2 × 2", "3 nodes"}},
		"small labelled":     {input{ties: "1,2\n2,3", matrix: ",1,2\n1,0,5\n2,5,0"}, []string{"2 × 2", "3 nodes"}},
		"unknown label":      {input{ties: ab, matrix: ",B,a\na,1,0\nb,0,1"}, []string{"row 1", `closest id is "b"`}},
		"label twice":        {input{ties: ab, matrix: ",a,b\na,0,1\na,1,0"}, []string{"row 3", "twice"}},
		"asymmetric":         {input{ties: ab, matrix: "0,1\n2,0"}, []string{"row 1", "symmetric", "--directed"}},
		"damaged UTF-8":      {input{ties: ab + "Zoë,René\nZo\xeb,a"}, []string{"row 4", "damaged", "--encoding"}},
		"xls":                {input{ties: "\xd0\xcf\x11\xe0"}, []string{"save it as xlsx"}},
		"JSON":               {input{ties: `{"nodes": [1, 2]}`}, []string{"JSON"}},
		"sheet of CSV":       {input{ties: ab}.with(sheet("x")), []string{"not a workbook"}},
		"tie within a mode": {input{ties: abc + "a,c", nodes: "id,m\na,1\nb,2\nc,1"}.with(mode("m")),
			[]string{"ties.csv, row 4", "both have the mode 1"}},
		"no column of modes": {input{ties: ab}.with(mode("m")), []string{`"m"`, "--nodes"}},
		"directed modes":     {input{ties: ab}.with(mode("m"), datasets.Reader.Directed), []string{"leave out Directed"}},
		"blank dyad":         {input{ties: abc, matrix: "0,1,2\n1,0,\n2,3,0"}, []string{"row 2", "blank"}},
	}.run(t)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const ties, nodes = "from,to\nZoë,Bo\nBo,Cy\n", "id,size\nZoë,1.5\nBo,2\nCy,\n"
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	wide := func(order unicode.Endianness, mark unicode.BOMPolicy) func(string) string {
		return func(s string) string { return ergmnb.Must(unicode.UTF16(order, mark).NewEncoder().String(s)) }
	}
	for name, save := range map[string]func(string) string{
		"byte-order mark": func(s string) string { return "\ufeff" + s },
		"UTF-16LE":        wide(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":        wide(unicode.BigEndian, unicode.UseBOM),
		"bare UTF-16":     wide(unicode.LittleEndian, unicode.IgnoreBOM),
		"CRLF":            replace("\n", "\r\n"),
		"CR":              replace("\n", "\r"),
		"semicolons":      replace(",", ";", ".", ","),
		"separator hint":  func(s string) string { return "sep=;\n" + replace(",", ";")(s) },
		"tabs":            replace(",", "\t"),
		"blank rows":      replace("\n", "\n\n,\n"),
		"padding":         replace(",", " ,\u00a0", "\n", " \n"),
		"quotations":      replace("Bo", ` "Bo" `),
		"empty columns":   func(s string) string { return "," + replace("\n", ",,\n,")(s) },
		"capitals":        replace("from", "FROM", "to", "To", "id", "ID"),
	} {
		n, err := input{ties: save(ties), nodes: save(nodes)}.read(t)
		if want := "Zoë Bo Cy | Zoë>Bo Bo>Cy | size=[1.5 2 NaN]"; err != nil || outline(n) != want {
			t.Errorf("%s: read %s, %v", name, outline(n), err)
		}
	}
}

func TestReaderAgreesWithTheBundledNetworks(t *testing.T) {
	for _, c := range []struct {
		reader datasets.Reader
		want   ergmnb.Network
	}{
		{datasets.Open("data/lazega.edges.csv").Nodes("data/lazega.nodes.csv"), datasets.Lazega()},
		{datasets.Open("data/eies-t2.edges.csv").Nodes("data/eies.nodes.csv").Directed().Threshold(3), datasets.EIES2()},
	} {
		if diff := cmp.Diff(outline(c.want), outline(ergmnb.Must(c.reader.Read()))); diff != "" {
			t.Error(diff)
		}
	}
}

func TestReaderMistakes(t *testing.T) {
	karate := datasets.Open("data/karate.edges.csv")
	for want, r := range map[string]datasets.Reader{
		"no file":        {},
		"relative to":    datasets.Open("absent.csv"),
		"both a name":    karate.Covariate("", "x.csv"),
		"a folder":       datasets.Open("data"),
		"no such rule":   karate.Symmetrize(0),
		"not both":       karate.Symmetrize(datasets.Both).Directed(),
		"no encoding":    karate.Encoding("klingon"),
		"two covariates": karate.Covariate("x", "x.csv").Covariate("x", "y.csv"),
	} {
		if _, err := r.Read(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
	if n, err := karate.Read(); err != nil || n.NumTies() != 78 {
		t.Errorf("a reader changed with those made from it: %v", err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add("from,to\na,b\n", "id,x\na,1\nb,NA\n", ",a,b\na,0,1\nb,1,0\n", uint8(0))
	f.Add("1;2;0,5\r\n2;1;3\r\n2;2;4", "", "0 1\n1 0", uint8(15))
	f.Add("\xff\xfe1\x00,\x002\x00", "# note\n\"\",name\n1,\"1\"\"\"\n", "a\n", uint8(1))
	f.Add("sep=\"\n\"a\"\"b", ",\n,x", "x,y\n", uint8(2))
	f.Add(",a,b,c\na,0,1,NA\nb,1,0,\nc,0,1,0", "id,m\na,1\nb,2\nc,1", "1\n2", uint8(64))
	f.Add("1,0,1\n0,1,1", "id,m\na,1\nb,2\nc,1\nd,2\ne,2", ",b,d,e\na,1,2,3\nc,4,5,6", uint8(160))
	f.Add("*Vertices 3 1\n1 a\n*Edges\n1 2 2", "", "1,2", uint8(8))
	f.Fuzz(func(t *testing.T, ties, nodes, matrix string, flags uint8) {
		in := input{ties: ties, nodes: nodes, matrix: matrix}
		for bit, o := range []option{datasets.Reader.Directed, datasets.Reader.DropLoops, datasets.Reader.MergeDuplicates, threshold(1),
			datasets.Reader.AsAdjacency, datasets.Reader.AsIncidence, symmetrize(datasets.Both), mode("m")} {
			if flags>>bit&1 == 1 {
				in.options = append(in.options, o)
			}
		}
		n, err := in.read(t)
		if err != nil && !strings.Contains(err.Error(), ".csv") && !strings.Contains(err.Error(), "not both") {
			t.Errorf("the error names no file: %v", err)
		}
		if err == nil && (n.Err() != nil || slices.Contains(n.Labels(), "")) {
			t.Errorf("read %s, %v", outline(n), n.Err())
		}
	})
}
