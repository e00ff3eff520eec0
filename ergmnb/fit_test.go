package ergmnb_test

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

func TestExactFits(t *testing.T) {
	families := ergmnb.NewModel(datasets.Florentine()).Edges()
	null, wealth := ergmnb.Must(families.MLE().Run()), ergmnb.Must(families.NodeCov("wealth").MLE().Run())
	within(t, "log-odds", null.Coef[0], math.Log(20.0/100), 1e-6)
	within(t, "s.e.", null.SE[0], math.Sqrt(1.0/20+1.0/100), 1e-6)
	within(t, "log-likelihood", wealth.LogLik, -51.555, 0.001)
	within(t, "BIC", wealth.BIC(), 103.109+2*math.Log(120), 0.002)
	test := ergmnb.Must(ergmnb.LikelihoodRatio(null, wealth))
	within(t, "p", test.P, math.Erfc(math.Sqrt(wealth.LogLik-null.LogLik)), 1e-9)
	wantError(t, errorOf(ergmnb.LikelihoodRatio(wealth, null)), "must have all the terms")
	wantError(t, errorOf(ergmnb.LikelihoodRatio(ergmnb.Must(ergmnb.NewModel(datasets.Karate()).Edges().MLE().Run()), wealth)),
		"different networks")
	if pseudo := ergmnb.Must(families.NodeCov("wealth").MPLE().Run()); !floats.EqualApprox(pseudo.Coef, wealth.Coef, 1e-5) ||
		len(pseudo.Warnings) > 0 {
		t.Errorf("got %v", pseudo)
	}
	if pseudo := ergmnb.Must(families.Triangle().MPLE().Run()); !warns(pseudo.Warnings, "unreliable") || !math.IsNaN(pseudo.LogLik) {
		t.Errorf("got %v", pseudo)
	}
}

func TestOneSeedGivesOneResultOnAnyWorkers(t *testing.T) {
	m := ergmnb.NewModel(datasets.Florentine()).Edges().GWESP(0.3)
	text := func(seed uint64, workers int) string {
		fit := ergmnb.Must(m.MLE().Seed(seed).Workers(workers).Run())
		return string(ergmnb.Must(fit.MarshalJSON())) + ergmnb.Must(fit.Simulate().Seed(seed).Workers(workers).Run()).String()
	}
	if first := text(7, 1); first != text(7, 2) || first != text(7, 8) || first == text(8, 1) {
		t.Error("the result follows the workers, or not the seed")
	}
}

func TestMoreChainsEstimateTheSame(t *testing.T) {
	const chains = 7
	m := ergmnb.NewModel(datasets.Florentine()).Edges().GWESP(0.3)
	usual, more := ergmnb.Must(m.MLE().Run()), ergmnb.Must(m.MLE().Chains(chains).Run())
	posterior := ergmnb.Must(m.Bayes().Chains(chains).Run())
	want := ergmnb.Must(m.Bayes().Run())
	for k := range usual.Coef {
		within(t, "estimate", more.Coef[k], usual.Coef[k], 4*math.Hypot(more.MCSE[k], usual.MCSE[k]))
		within(t, "posterior mean", posterior.Mean[k], want.Mean[k], 4*math.Hypot(posterior.MCSE[k], want.MCSE[k]))
	}
	path := filepath.Join(t.TempDir(), "posterior.json")
	ergmnb.Check(posterior.Save(path))
	loaded := ergmnb.Must(ergmnb.Load[ergmnb.Posterior](path))
	if more.Sample.Count != chains || loaded.Sample.Count != chains || ergmnb.Must(more.Simulate().Run()).String() == "" {
		t.Errorf("got %d and %d chains", more.Sample.Count, loaded.Sample.Count)
	}
	evidence, wanted := ergmnb.Must(loaded.Evidence().Run()), ergmnb.Must(want.Evidence().Run())
	within(t, "log evidence", evidence.Value, wanted.Value, 4*math.Hypot(evidence.MCSE, wanted.MCSE))
	roundTrip(t, "more-chains", "format-6", more)
	if ergmnb.Must(m.MLE().Chains(4).Run()).String() != usual.String() {
		t.Error("four chains are not the default")
	}
	wantError(t, errorOf(m.MLE().Chains(2).Run()), "the number of chains is 2")
}

func TestKarateTrianglesLieOnTheEdgeOfDegeneracy(t *testing.T) {
	for _, seed := range seeds(3, 20) {
		fit := ergmnb.Must(ergmnb.NewModel(datasets.Karate()).Edges().Triangle().MLE().Seed(seed).Run())
		if !warns(fit.Warnings, "edge of degeneracy") || !warns(fit.Warnings, "triangle 45 against") || !warns(fit.Warnings, "gwesp") {
			t.Errorf("got %v", fit)
		}
		if drawn := ergmnb.Must(fit.Model().Simulate(fit.Coef[0], fit.Coef[1]+0.01).
			Run()); !warns(drawn.Warnings, "nearly complete networks have a probability of about 1") {
			t.Errorf("past the edge: %v", drawn)
		}
	}
}

func TestUnitsOfACovariateDoNotMatter(t *testing.T) {
	wealth := ergmnb.Must(datasets.Florentine().Numbers("wealth"))
	floats.Scale(1e6, wealth)
	fit := func(n ergmnb.Network) ergmnb.Fit {
		return ergmnb.Must(ergmnb.NewModel(n).Edges().AbsDiff("wealth").Triangle().MLE().Run())
	}
	plain, scaled := fit(datasets.Florentine()), fit(datasets.Florentine().WithNumbers("wealth", wealth))
	for k, unit := range []float64{1, 1e6, 1} {
		within(t, plain.Names[k], scaled.Coef[k]*unit, plain.Coef[k], 0.15*plain.SE[k])
	}
}

func TestExtremeStatistics(t *testing.T) {
	groups := []string{"x", "x", "x", "x", "x", "y", "y", "y", "y", "y"}
	apart := tiny("abcdefghij", "a-b b-c c-d a-e f-g g-h i-j").WithText("group", groups)
	wantError(t, errorOf(ergmnb.NewModel(apart).Edges().NodeMatch("group").MLE().Run()),
		"no finite estimate", "edges → −Inf, nodematch.group → +Inf")
	wantError(t, errorOf(ergmnb.NewModel(apart).Edges().CurvedGWESP().MLE().Run()), "gwesp(fixed=FALSE): there is no finite estimate")
	// Of the graphs on 4 nodes with no triangle, 1, 6, 15, 16 and 3 have 0 to 4 ties.
	open := ergmnb.Must(ergmnb.NewModel(tiny("abcd", "a-b b-c")).Edges().Triangle().MLE().Run())
	odds := math.Exp(open.Coef[0])
	sum := 1 + odds*(6+odds*(15+odds*(16+3*odds)))
	within(t, "mean ties", odds*(6+odds*(30+odds*(48+12*odds)))/sum, 2, 0.15)
	within(t, "log-likelihood", open.LogLik, math.Log(odds*odds/sum), 4*open.LogLikMCSE)
	if !math.IsInf(open.Coef[1], -1) || !warns(open.Warnings, "triangle = -Inf") {
		t.Errorf("got %v", open)
	}

	m := ergmnb.NewModel(tiny("abcdefghij", "a-b b-c a-c a-f b-g e-j").WithText("group", groups)).
		Edges().NodeMatch("group").With(ergmnb.Diff())
	fit := ergmnb.Must(m.MLE().Run())
	if !math.IsInf(fit.Coef[2], -1) || !warns(fit.Warnings, "nodematch.group.y = -Inf") {
		t.Errorf("got %v", fit)
	}
	within(t, "edges", fit.Coef[0], math.Log(3.0/22), 1e-5)
	within(t, "log-likelihood", fit.LogLik, 3*math.Log(0.12)+22*math.Log(0.88)+3*math.Log(0.3)+7*math.Log(0.7), 1e-8)
	dependent := ergmnb.Must(m.KStar(2).MLE().Run())
	for _, ties := range ergmnb.Must(dependent.Simulate().Draws(50).KeepNetworks().Run()).Ties {
		if slices.ContainsFunc(ties, func(tie [2]int32) bool { return tie[0] >= 5 }) {
			t.Fatalf("a tie with the coefficient −Inf was drawn: %v", ties)
		}
	}
}

func TestSimulation(t *testing.T) {
	club := ergmnb.NewModel(datasets.Karate())
	edges := ergmnb.Must(ergmnb.Must(club.Edges().Simulate(math.Log(0.25)).Draws(4001).Run()).Series("edges"))
	mean, variance := stat.MeanVariance(edges, nil)
	within(t, "draws", float64(len(edges)), 4001, 0)
	within(t, "mean", mean, 561*0.2, 4*math.Sqrt(561*0.16/4001))
	within(t, "variance", variance, 561*0.16, 8)

	drawn := ergmnb.Must(club.GWESP(0.5).FixEdges().Simulate(0.7).Draws(6).KeepNetworks().Run())
	for i := range 6 {
		within(t, "ties", float64(drawn.Network(i).NumTies()), 78, 0)
		within(t, "gwesp", ergmnb.Must(ergmnb.NewModel(drawn.Network(i)).GWESP(0.5).Stats()).Values[0], drawn.Stats[i][0], 1e-9)
	}
	wantError(t, drawn.Network(6).Err(), "no draw 6")
}

func TestAContextStopsARun(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	go stop()
	_, err := ergmnb.NewModel(datasets.Karate()).Edges().Simulate(-2).Draws(1_000_000).Interval(1_000_000).RunContext(ctx)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
