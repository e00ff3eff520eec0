package datasets_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

// A small table is where a list and a matrix, or ids and values, look most alike.
func TestSmallTablesAreReadRightOrRefused(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	read, refused := 0, 0
	for range 150 {
		labels := [][]string{{"a", "b", "c", "d", "e"}, {"1", "2", "3", "4", "5"},
			{"0", "1", "2", "3", "4"}}[random.IntN(3)][:3+random.IntN(3)]
		most := 1 + 3*random.IntN(2)
		var ties [][2]string
		var bare, sided, list string
		for i, tail := range labels {
			cells := slices.Repeat([]string{"0"}, len(labels))
			for j, head := range labels {
				if i != j && (j == (i+1)%len(labels) || random.IntN(3) == 0) {
					cells[j], ties = fmt.Sprint(1+random.IntN(most)), append(ties, [2]string{tail, head})
					list += tail + "," + head + "," + cells[j] + "\n"
				}
			}
			bare += strings.Join(cells, ",") + "\n"
			sided += tail + "," + strings.Join(cells, ",") + "\n"
		}
		top, want := strings.Join(labels, ",")+"\n", ergmnb.NewDirectedNetwork(labels, ties)
		for _, text := range []string{bare, top + bare, sided, top + sided, "," + top + sided,
			"id," + top + sided, list, "i,j,w\n" + list} {
			n, err := input{ties: text}.with(directed, threshold(1)).read(t)
			if err != nil {
				refused++
				continue
			}
			read++
			if text != bare && strings.HasSuffix(text, list) { // a list's nodes are in order of appearance
				n = ergmnb.NewDirectedNetwork(labels, namedTies(n))
			}
			if !slices.Equal(n.Ties(), want.Ties()) || n.NumNodes() != len(labels) {
				t.Errorf("read %s from\n%s", outline(n), text)
			}
		}
	}
	if refused > read/5 {
		t.Errorf("refused %d tables and read %d", refused, read)
	}
}

func namedTies(n ergmnb.Network) (ties [][2]string) {
	labels := n.Labels()
	for _, t := range n.Ties() {
		ties = append(ties, [2]string{labels[t[0]], labels[t[1]]})
	}
	return ties
}

// FuzzTables draws cells from a few that matter, which reaches the rules for layouts far sooner than random text does.
func FuzzTables(f *testing.F) {
	for seed := range uint64(300) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 1))
		table := func() string {
			words := []string{"0", "1", "", "2", "3", "NA", "a", "b", "id", "m", "from", "to", "#"}
			words = words[:2+random.IntN(len(words)-1)]
			text, width := "", 1+random.IntN(4)
			for range 1 + random.IntN(4) {
				cells := make([]string, width+random.IntN(12)/11)
				for i := range cells {
					cells[i] = words[random.IntN(len(words))]
				}
				text += strings.Join(cells, ",") + "\n"
			}
			return text
		}
		in := input{ties: table()}
		if random.IntN(2) == 0 {
			in.ties = []string{in.ties, "from,to\n1,2\n2,3", ",1,2\na,1,0\nb,0,1", ",a,b\n1,1,1"}[random.IntN(4)]
			*[]*string{&in.nodes, &in.matrix}[random.IntN(2)] = table()
		}
		for _, o := range []option{directed, asAdjacency, asIncidence, header(true), header(false),
			mode("m"), threshold(1), datasets.Reader.DropLoops} {
			if random.IntN(4) == 0 {
				in.options = append(in.options, o)
			}
		}
		n, err := in.read(t)
		if err != nil && !strings.Contains(err.Error(), ".csv") || err == nil && (n.Err() != nil || slices.Contains(n.Labels(), "")) {
			t.Errorf("%q, %q, %q: read %s, %v", in.ties, in.nodes, in.matrix, outline(n), err)
		}
	})
}
