package main

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	square := func(size int) string { return strings.Repeat(strings.Repeat("1,", size-1)+"1\n", size) }
	sixteen := "from,to\n"
	for i := 1; i < 16; i++ {
		sixteen += fmt.Sprintf("%d,%d\n", i, i+1)
	}
	for name, text := range map[string]string{
		"sparse": "3,4\n4,6\n6,8\n6,9", "zam": "z,a\na,m", "table": "id,x,kind\nz,1,p\na,20,e\nm,300,p\nq,4000,e",
		"lacking": "id\nz\na", "twice": "id\nz\na\nm\nz", "loop": "from,to\na,b\nb,b", "repeat": "from,to\na,b\na,b",
		"mirrored": "from,to\na,b\nb,a", "partly": "from,to\na,b\nb,a\nb,c",
		"valued": "from,to,times\na,b,3\nb,c,1", "columns": "from,to,x,y\na,b,1,2\nb,c,2,2",
		"asymmetric": ",a,b,c\na,0,1,1\nb,1,0,0\nc,0,0,0", "sixteen": sixteen, "fifteen": square(15),
		"shuffled": ",m,z,a\na,5,70,0\nm,0,900,5\nz,900,0,70", "modes": "1,2\n30,40", "markup": "from,to\n<script>,=1+1\n=1+1,a_b & c",
		"waves": "from,to,wave,value\na,b,1,1\nb,c,1,NA\na,b,2,1\na,c,2,1", "later": "a,m\nz,m",
		"unclear": "who,whom\nAna,Bo", "small": "0,1\n1,0", "cyrillic": "from,to\n\xdf,b", "names": "id\nЯ\nb",
		"pajek": "*Vertices 3\n*Arcs :1 \"one\"\n1 2\n*Arcs :2 \"two\"\n1 2\n2 1",
		"gml":   "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		flags, formula string
		want           string // the number of nodes and the statistics, or nothing for an error
		says           string // parts of standard error, between |
	}{
		{"--edges sparse", "edges", "5 [4]", ""},
		{"--edges zam --nodes table", `nodecov("x") + isolates`, "4 [341 1]", ""},
		{"--edges zam --nodes lacking", "edges", "", `zam, row 2|"m" is not in lacking`},
		{"--edges zam --nodes twice", "edges", "", `twice, row 5|"z"`},
		{"--edges loop", "edges", "", "row 3|--drop-loops"},
		{"--edges loop --drop-loops", "edges", "2 [1]", "dropped 1 loop"},
		{"--edges repeat --directed", "edges", "", "row 3|--merge-duplicates"},
		{"--edges repeat --directed --merge-duplicates", "edges", "2 [1]", "merged 1"},
		{"--edges mirrored", "edges", "2 [1]", "every tie is given in both directions"},
		{"--edges partly", "edges", "3 [2]", "Warning|may be directed"},
		{"--edges valued", "edges", "", "--threshold"},
		{"--edges valued --counts", "sum + nonzero", "3 [4 2]", "the counts are in"},
		{"--edges valued --counts --threshold 2", "sum", "", "not both"},
		{"--edges valued --threshold 2", "edges", "3 [1]", "dropped 1 of 2"},
		{"--edges columns --values y --threshold 2", "edges", "3 [2]", `"x" is not read`},
		{"--network asymmetric", "edges", "", "--symmetrize either|--symmetrize both"},
		{"--network asymmetric --symmetrize either", "edges", "3 [2]", "1 pair"},
		{"--network asymmetric --symmetrize both", "edges", "3 [1]", "1 pair"},
		{"--edges sixteen --covariate w=fifteen", `edgecov("w")`, "", "15 × 15|16 nodes"},
		{"--edges zam --covariate w=shuffled", `edgecov("w")`, "3 [75]", ""},
		{"--edges zam --nodes table --mode kind --covariate w=modes", `edgecov("w")`, "4 [3]", ""},
		{"--edges markup", "edges", "3 [2]", ""},
		{"--edges unclear", "edges", "", "--header"},
		{"--edges unclear --header", "edges", "2 [1]", ""},
		{"--edges unclear --header=false", "edges", "4 [2]", ""},
		{"--network small --layout adjacency", "edges", "2 [1]", "adjacency"},
		{"--network small --layout incidence", "edges", "4 [2]", "incidence"},
		{"--network small --layout ties --directed", "mutual", "2 [1]", ""},
		{"--edges cyrillic --nodes names --encoding windows-1251", "edges", "2 [1]", ""},
		{"--network pajek --sheet two", "mutual", "3 [1]", ""},
		{"--network gml", "edges", "2 [1]", ""},
		{"--network zam --node-sheet people", "edges", "", "not a workbook"},
		{"--network gml --edges zam", "edges", "", "give one"},
		{"--network small --layout round", "edges", "", "no layout"},
		{"--network small --symmetrize some", "edges", "", "no rule"},
		{"--edges waves --wave wave", "edges", "", "--unknown-earlier"},
		{"--edges waves --wave wave --unknown-earlier omit", "Form(~edges) + Persist(~edges)", "3 [2 1]", "in this order"},
		{"--wave-file zam --wave-file later", "Change(~edges)", "3 [2]", "Wave 2 is later"},
		{"--wave-file zam --edges zam", "edges", "", "takes the place of"},
		{"--dataset sampson", "edges", "18 [113]", ""},
		{"--dataset karate --sheet 1", "edges", "", "--sheet is for your own files"},
	} {
		object, stderr, status := ask(t, "stats|"+strings.ReplaceAll(c.flags, " ", "|")+"|--formula|"+c.formula)
		got := ""
		if status == 0 {
			got = fmt.Sprint(object["nodes"], object["values"])
		}
		for part := range strings.SplitSeq(c.says, "|") {
			if got != c.want || !strings.Contains(stderr, part) {
				t.Errorf("%s: got %q and %q, want %q and %q", c.flags, got, stderr, c.want, part)
			}
		}
	}
}
