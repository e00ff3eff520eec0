package ergmnb_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

func panel(g ergmnb.GOF, name string) ergmnb.GOFPanel {
	return g.Panels[slices.IndexFunc(g.Panels, func(p ergmnb.GOFPanel) bool { return p.Name == name })]
}

func TestGOFCountsMatchIndependentOnes(t *testing.T) {
	n := datasets.KrackhardtFriendship()
	m := ergmnb.NewModel(n)
	g := ergmnb.Must(ergmnb.Must(m.Edges().MLE().Run()).GOF().Draws(1000).Run())
	for name, formula := range map[string]string{"out-degree": "odegree(0:5)", "in-degree": "idegree(0:5)",
		"edgewise shared partners": "esp(0:4)", "triad census": "triadcensus(0:15)"} {
		if want := ergmnb.Must(m.Formula(formula).Stats()).Values; !floats.EqualApprox(panel(g, name).Observed[:len(want)], want, 1e-9) {
			t.Errorf("%s: got %v, want %v", name, panel(g, name).Observed, want)
		}
	}
	graph := simple.NewDirectedGraph()
	for _, tie := range n.Ties() {
		graph.SetEdge(simple.Edge{F: simple.Node(tie[0]), T: simple.Node(tie[1])})
	}
	distances, shortest := panel(g, "geodesic distance"), path.DijkstraAllPaths(graph)
	want := make([]float64, len(distances.Labels))
	for i := range int64(21 * 21) {
		if d := shortest.Weight(i/21, i%21); d > 0 {
			want[int(min(d, float64(len(want))))-1]++
		}
	}
	if !floats.EqualApprox(distances.Observed, want, 1e-9) || distances.Labels[len(want)-1] != "no path" {
		t.Errorf("distances: got %v, want %v", distances.Observed, want)
	}
	// In a Bernoulli digraph, an out-degree is binomial.
	p := 102.0 / 420
	within(t, "nodes of out-degree 2", stat.Mean(panel(g, "out-degree").Simulated[2], nil), 21*190*p*p*math.Pow(1-p, 18), 0.15)
	if misses := g.Misses(); !strings.Contains(misses, "too few nodes of out-degree") || strings.Contains(misses, "value of edges") {
		t.Error(misses)
	}
}

func TestGOFRespectsConstraintsUnknownDyadsAndEffects(t *testing.T) {
	club := ergmnb.NewModel(datasets.Karate())
	fixed := panel(ergmnb.Must(ergmnb.Must(club.Triangle().FixDegrees().MLE().SkipLogLik().Run()).GOF().Draws(40).Run()), "degree")
	if slices.Min(fixed.P) != 1 {
		t.Errorf("given the degrees, they differ: %v", fixed.P)
	}
	gaps := ergmnb.Must(ergmnb.NewModel(datasets.KrackhardtAdvice().WithNonResponse("6", "12")).Edges().MLE().Run())
	own := panel(ergmnb.Must(gaps.GOF().Run()), "model statistics")
	within(t, "ties, given the data", own.Observed[0], 420/(1+math.Exp(-gaps.Coef[0])), 1)
	for m, misses := range map[*ergmnb.Model]bool{new(club.Edges()): true, new(club.RandomEffects()): false} {
		degrees := panel(ergmnb.Must(ergmnb.Must(m.Bayes().ESS(100).Run()).GOF().Run()), "degree")
		if (degrees.P[17] < 0.05) != misses {
			t.Errorf("%v: the hub of degree 17 has the p-value %g", m, degrees.P[17])
		}
	}
	events := ergmnb.Must(ergmnb.Must(ergmnb.NewModel(meetings()).Edges().MLE().Run()).GOF().Run())
	if got := panel(events, "shared partners").Observed; !floats.EqualApprox(got[:3], []float64{3, 4, 2}, 1e-9) {
		t.Errorf("two modes: %v", got)
	}
}

func TestGOFTakesAFunction(t *testing.T) {
	t.Setenv("ERGMNB_STORE", t.TempDir())
	plan := ergmnb.Must(ergmnb.NewModel(datasets.Karate()).Edges().MLE().Run()).GOF()
	for _, times := range []float64{1, 2} { // an edit to the function shows, though the store is on
		g := ergmnb.Must(plan.Statistic("hub", func(n ergmnb.Network) float64 { return times * slices.Max(n.Degrees()) }).Run())
		if own := panel(g, "your statistics"); own.Observed[0] != 17*times || own.P[0] > 0.02 ||
			!strings.Contains(g.Misses(), "too low a value of hub") {
			t.Errorf("got %v", g)
		}
	}
	g := ergmnb.Must(plan.Run())
	if only := g.Only("triad census", "degree").Panels; len(only) != 2 || only[1].Name != "degree" {
		t.Errorf("got %v", only)
	}
	wantError(t, g.Only("degrees").Table().Err(), `did you mean "degree"`)
	wantError(t, errorOf(plan.Statistic("gap", func(ergmnb.Network) float64 { return math.NaN() }).Run()), "gap: the statistic is NaN")
}
