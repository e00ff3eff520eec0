package datasets_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/multi"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

func TestToGonumAndBack(t *testing.T) {
	for _, isDirected := range []bool{false, true} {
		n := chain(awkward, isDirected)
		wantSame(t, datasets.FromGraph(ergmnb.Must(datasets.ToGraph(n))), n)
		partial := n.WithUnknown([][2]string{{"to", "007"}})
		if _, err := datasets.ToGraph(partial); err == nil || !strings.Contains(err.Error(), "OmitUnknown") {
			t.Errorf("unknown dyads in a graph: %v", err)
		}
		wantSame(t, datasets.FromGraph(ergmnb.Must(datasets.ToGraph(partial, datasets.OmitUnknown))), n)
		r := datasets.FromMatrix(ergmnb.Must(datasets.ToMatrix(partial)), awkward)
		if isDirected {
			r = r.Directed()
		}
		wantSame(t, r, partial)
	}
}

func TestFromGonum(t *testing.T) {
	weighted := simple.NewWeightedDirectedGraph(0, 0)
	weighted.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(9), T: simple.Node(3), W: 2.5})
	weighted.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(3), T: simple.Node(4), W: 1})
	parallel := multi.NewUndirectedGraph()
	for range 2 {
		parallel.SetLine(parallel.NewLine(multi.Node(1), multi.Node(2)))
	}
	wide := mat.NewDense(1, 2, []float64{math.NaN(), 1})
	for want, r := range map[string]datasets.Reader{
		"3 4 9 | 9>3":                     datasets.FromGraph(weighted).Threshold(2),
		"1 2 | 1>2":                       datasets.FromGraph(parallel).MergeDuplicates(),
		"1 2 3 | 1>3 1?2 | modes [1 2 2]": datasets.FromMatrix(wide, nil),
		"Threshold":                       datasets.FromGraph(weighted),
		"MergeDuplicates":                 datasets.FromGraph(parallel),
		"3 nodes, and there are 1 labels": datasets.FromMatrix(wide, []string{"a"}),
		`two nodes have the label "a"`:    datasets.FromMatrix(wide, []string{"a", "a", "b"}),
		"the matrix: it is nil":           datasets.FromMatrix((*mat.Dense)(nil), nil),
		"the graph: it is nil":            datasets.FromGraph(nil),
		"at least two nodes":              datasets.FromMatrix(&mat.Dense{}, nil),
	} {
		n, err := r.Read()
		if got := outline(n); err == nil && !strings.HasPrefix(got, want) || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("read %s, %v; want %s", got, err, want)
		}
	}
}
