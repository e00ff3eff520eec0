package ergmnb_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

func TestEnumerationMatchesKnownCounts(t *testing.T) {
	m := ergmnb.NewModel(tiny("abcde", "a-b b-c a-c c-d"))
	e := ergmnb.Must(m.Triangle().Enumerate().Run())
	if e.Counts[0] != 388 || floats.Sum(e.Counts) != 1024 || floats.Sum(e.Observed) != 1 { // triangle-free labelled graphs, OEIS A213434
		t.Errorf("got %v", e)
	}
	for i, n := range e.Networks() {
		if got := ergmnb.Must(ergmnb.NewModel(n).Triangle().Stats()).Values; !slices.Equal(got, e.Stats[i]) {
			t.Errorf("%s has %v", n.Name(), got)
		}
	}
	bernoulli := ergmnb.Must(m.Edges().Enumerate().Run())
	within(t, "log-likelihood", ergmnb.Must(bernoulli.LogLik(-1)), -4-10*math.Log1p(math.Exp(-1)), 1e-12)
	within(t, "P(2 ties)", ergmnb.Must(bernoulli.Distribution("edges", 0)).Y[2], 45.0/1024, 1e-12)
	drawn := ergmnb.Must(ergmnb.Must(m.Edges().Simulate(0).Draws(4000).Run()).Distribution("edges"))
	within(t, "the share of draws with 5 ties", drawn.Y[slices.Index(drawn.X, 5)], 252.0/1024, 0.03)
	bounded := ergmnb.Must(ergmnb.NewModel(tiny("abc", "a>b")).Edges().MaxOutDegree(1).Enumerate().Run())
	within(t, "digraphs with out-degrees up to 1", floats.Sum(bounded.Counts), 27, 0)

	wantError(t, errorOf(bernoulli.LogLik(1, 2)), "give a finite one for each of edges")
	wantError(t, errorOf(bernoulli.Distribution("edge", 0)), `did you mean "edges"`)
	wantError(t, errorOf(ergmnb.NewModel(datasets.Florentine()).Edges().Enumerate().Run()), "16 nodes are too many", "limit is 7 nodes")
	wantError(t, errorOf(m.CurvedGWESP().Enumerate().Run()), "fix its decay")
}
