package ergmnb_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

// The targets are the exact means at some θ, so that θ is the estimate. No network has them, since they are not whole.
func TestFitsToTargetsMatchEnumeration(t *testing.T) {
	calibration := oracle.NewCalibration(t)
	for _, test := range []struct {
		oracle.Case
		theta  []float64
		copies int
	}{
		{oracle.Case{Network: "6:", Formula: `edges + nodematch("g") + gwesp(0.3, fixed=TRUE)`}, []float64{-1, 0.5, 0.4}, 1},
		{oracle.Case{Network: "6:", Formula: `edges + concurrent + offset(nodematch("g"), coef=-1)`}, []float64{-0.5, -1}, 20},
		{oracle.Case{Network: "4: 0>1", Formula: `edges + mutual + ttriple`}, []float64{-1, 1, 0.2}, 30},
	} {
		t.Run(test.String(), func(t *testing.T) {
			t.Parallel()
			exact, targets := oracle.Enumerate(test.Model()), make([]float64, len(test.theta))
			_, chances := exact.Weigh(test.theta)
			for i, row := range exact.Rows {
				floats.AddScaled(targets, float64(test.copies)*chances[i], row[:len(targets)])
			}
			m := ergmnb.NewModel(copiesOf(test.Case, test.copies).GroupedBy("copy")).Formula(test.Formula).TargetStats(targets...)
			var fit ergmnb.Fit
			for _, seed := range seeds(8, 100) {
				fit = ergmnb.Must(m.MLE().Seed(seed).Run())
				for k, want := range test.theta {
					calibration.Add(fmt.Sprint(test.Case, ", ", fit.Names[k]), (fit.Coef[k]-want)/fit.MCSE[k])
				}
			}
			drawn, robbins := ergmnb.Must(fit.Simulate().Draws(2000).Run()), ergmnb.Must(m.RobbinsMonro().Run())
			for k, mean := range drawn.Means() {
				within(t, "simulated mean", mean, targets[k], 0.2*math.Sqrt(float64(test.copies)*exact.Information(test.theta).At(k, k)))
				within(t, "observed", drawn.Observed[k], targets[k], 1e-9)
				within(t, "Robbins–Monro", robbins.Coef[k], test.theta[k], 4*robbins.MCSE[k])
			}
			if !math.IsNaN(fit.LogLik) || !math.IsNaN(robbins.LogLik) {
				t.Errorf("got %v", fit)
			}
		})
	}
}

func TestAFitToTargetsAgreesWithR(t *testing.T) {
	t.Parallel()
	n := ergmnb.Must(datasets.Open("testdata/constrained/fs-target.edges.csv").Nodes("testdata/constrained/fs-target.nodes.csv").Read())
	coef, se := []float64{-2.69852, 0.5846389, 0.3073681}, []float64{0.23638, 0.23639, 0.13262}
	for _, seed := range seeds(2, 20) {
		fit := ergmnb.Must(ergmnb.NewModel(n).Edges().NodeMatch("group").GWESP(0.5).TargetStats(72, 38, 46).MLE().Seed(seed).Run())
		for k, name := range fit.Names {
			within(t, name, fit.Coef[k], coef[k], 0.2*se[k])
			within(t, name+", s.e.", fit.SE[k]/se[k], 1, 0.15)
		}
	}
}

// With the targets a within the groups and b between them, the coefficients are logit(b/B) and logit(a/A) − logit(b/B).
func TestStandardErrorsIncludeTheCovarianceOfTheTargets(t *testing.T) {
	n := ergmnb.NewNetwork(ergmnb.Numbered(20), nil).WithNumbers("g", slices.Repeat([]float64{1, 2}, 10))
	const inside, between, a, b = 90.0, 100.0, 30.5, 10.0
	m := ergmnb.NewModel(n).Edges().NodeMatch("g").TargetStats(a+b, a)
	const varianceA, varianceB = 9, 4 // of two independent estimates
	fit := ergmnb.Must(m.TargetCovariance([][]float64{{varianceA + varianceB, varianceA}, {varianceA, varianceA}}).MLE().Run())
	ofLogit := func(count, dyads, variance float64) float64 {
		information := count * (1 - count/dyads)
		return 1/information + variance/(information*information)
	}
	within(t, "edges", fit.Coef[0], math.Log(b/(between-b)), 1e-6)
	within(t, "its s.e.", fit.SE[0], math.Sqrt(ofLogit(b, between, varianceB)), 1e-6)
	within(t, "that of nodematch", fit.SE[1], math.Sqrt(ofLogit(a, inside, varianceA)+ofLogit(b, between, varianceB)), 1e-6)
	within(t, "without it", ergmnb.Must(m.MLE().Run()).SE[0], math.Sqrt(ofLogit(b, between, 0)), 1e-6)
}

// A target of zero forbids such ties, and a statistic in large units must not hold the chain still on its way to the others.
func TestTargetsOfASurveyOfPartnerships(t *testing.T) {
	t.Parallel()
	const nodes = 300
	r, sexes, incomes := rng.New(1), make([]float64, nodes), make([]float64, nodes)
	for i := range sexes {
		sexes[i], incomes[i] = float64(i%2), 50_000+10_000*r.Normal()
	}
	n := ergmnb.NewNetwork(ergmnb.Numbered(nodes), nil).WithNumbers("sex", sexes).WithNumbers("income", incomes)
	m := ergmnb.NewModel(n).Formula(`edges + nodecov("income") + concurrent + nodematch("sex") + degrange(from=4)`)
	targets := []float64{110, 110 * 104_000, 20, 0, 0}
	fit := ergmnb.Must(m.TargetStats(targets...).MLE().Run())
	drawn := ergmnb.Must(fit.Simulate().Draws(400).KeepNetworks().Run())
	for k, mean := range drawn.Means() {
		within(t, drawn.Names[k], mean/targets[k], 1, 0.06)
	}
	last := ergmnb.Must(ergmnb.NewModel(drawn.Network(399)).Formula(m.String()).Stats()).Values
	if last[3] != 0 || last[4] != 0 || !math.IsInf(fit.Coef[3], -1) || !math.IsInf(fit.Coef[4], -1) {
		t.Errorf("got %v, from %v", last, fit)
	}
}

func TestTargetsThatNoNetworkHasGetADiagnosis(t *testing.T) {
	t.Parallel()
	n := ergmnb.NewNetwork(ergmnb.Numbered(30), nil).WithNumbers("g", slices.Repeat([]float64{1, 2}, 15))
	for _, test := range []struct {
		formula, want string
		targets       []float64
	}{
		{"edges", "edges → +Inf", []float64{436}},
		{`edges + nodematch("g")`, "nodematch.g → +Inf", []float64{40, 41}},
		{"edges + triangle", "never below 0", []float64{40, -1}},
		{"edges + isolates", "at most 30", []float64{40, 31}},
		{"edges + gwesp(0.5, fixed=TRUE)", "at most 65.9", []float64{40, 67}},
		{"edges + isolates", "break a target of 0", []float64{11, 0}},
		{"edges + concurrent", "break a target of 0", []float64{16, 0}},
		{"edges + concurrent", "break a target of 0", []float64{20, 0}},
		{"edges + bd(maxout=1)", "allow from 0 to 15", []float64{16}},
		{"edges + triangle", "most likely there is none", []float64{20, 400}},
	} {
		m := ergmnb.NewModel(n).Formula(test.formula).TargetStats(test.targets...)
		_ = wantDiagnosis(t, errorOf(m.MLE().Run()), ergmnb.Boundary, test.want)
	}
	possible := ergmnb.NewModel(ergmnb.NewNetwork(ergmnb.Numbered(100), nil)).Formula("concurrent").TargetStats(20)
	_ = wantDiagnosis(t, errorOf(possible.MLE().Run()), ergmnb.Budget, "add edges")
}

// No single toggle leads from one graph without an asymmetric pair to another.
func TestSimulationMovesWholePairsIfNoneMayBeAsymmetric(t *testing.T) {
	t.Parallel()
	for _, nodes := range []int{40, 400} {
		m := ergmnb.NewModel(ergmnb.NewDirectedNetwork(ergmnb.Numbered(nodes), nil)).Formula("edges + asymmetric").TargetStats(60, 0)
		drawn := ergmnb.Must(ergmnb.Must(m.MLE().Run()).Simulate().Draws(400).Run())
		edges := ergmnb.Must(drawn.Chains()).Series[0]
		sd := 2 * math.Sqrt(30*(1-60/float64(nodes*(nodes-1)))) // each pair is mutual by itself
		within(t, "mean", drawn.Means()[0], 60, 4*sd/math.Sqrt(200))
		within(t, "sd", stdDev(edges), sd, 0.2*sd)
	}
}

func TestTargetsRefusals(t *testing.T) {
	n := tiny("abcde", "a-b")
	m := ergmnb.NewModel(n).Edges().KStar(2).TargetStats(4, 5)
	for want, wrong := range map[string]ergmnb.Model{
		"2 statistics (edges, kstar2), but got 1 target": m.TargetStats(4),
		"there are no target statistics":                 m.TargetStats(),
		"the target of kstar2 is NaN":                    m.TargetStats(4, math.NaN()),
		"fix the decay":                                  m.CurvedGWESP(),
		"drop the constraint":                            m.FixEdges(),
		"random effects":                                 m.RandomEffects(),
		"must be 2 × 2":                                  m.TargetCovariance([][]float64{{1}}),
		"symmetric":                                      m.TargetCovariance([][]float64{{1, 0}, {0.5, 1}}),
		"a negative variance":                            m.TargetCovariance([][]float64{{1, 2}, {2, 1}}),
		"and no targets":                                 ergmnb.NewModel(n).Edges().TargetCovariance([][]float64{{1}}),
		"unknown dyads":                                  ergmnb.NewModel(n.WithUnknown([][2]string{{"c", "d"}})).Edges().TargetStats(3),
	} {
		wantError(t, wrong.Err(), want)
	}
	fit := ergmnb.Must(m.TargetCovariance([][]float64{{0, 0}, {0, 1}}).MLE().Run())
	for _, err := range []error{
		errorOf(m.MPLE().Run()), errorOf(m.Bayes().Run()), errorOf(m.LogLik(0, 0).Run()),
		errorOf(fit.GOF().Run()), errorOf(m.Enumerate().Run()),
	} {
		wantError(t, err, "needs an observed network")
	}
	wantError(t, errorOf(ergmnb.NewStudy(t.TempDir()).Add("a", m.Simulate(0, 0).Then("fit", m.MLE())).Run()),
		"would not read the simulated")
	if !warns([]string{fit.String()}, "target statistics 4, 5 in place of its 1 tie") {
		t.Errorf("got %v", fit)
	}
}
