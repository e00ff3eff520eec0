package ergmnb_test

import (
	"math"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
)

func researchers(n ergmnb.Network) ergmnb.Model {
	n = n.WithGroups("cited", "citations", func(x float64) bool { return x > 12 }).
		WithGroups("sociologist", "discipline", func(x float64) bool { return x == 1 })
	return ergmnb.NewModel(n).Mutual().TTriple().CTriple().NodeMatch("cited").NodeMatch("sociologist")
}

func TestConditionalFitsReproduceSnijdersAndVanDuijn(t *testing.T) {
	triads := func(n ergmnb.Network) ergmnb.Model { return ergmnb.NewModel(n).Mutual().TTriple().CTriple() }
	for name, test := range map[string]struct {
		model ergmnb.Model
		want  [3][]float64
	}{
		"friendship": {triads(datasets.KrackhardtFriendship()),
			[3][]float64{{1.57, 0.350, -0.557}, {2.67, 0.206, 0.068}, {2.92, -0.063, 0.086}}},
		"advice": {triads(datasets.KrackhardtAdvice()),
			[3][]float64{{0.89, 0.216, -0.337}, {2.09, 0.032, 0.045}, {2.03, -0.177, 0.026}}},
		"EIES 1": {researchers(datasets.EIES1().WithoutTie("21", "22")),
			[3][]float64{nil, {3.38, 0.343, -0.07, 0.41, 0.57}, {4.04, 0.07, 0.11, 0.41, 0.66}}},
		"EIES 2": {researchers(datasets.EIES2()), [3][]float64{nil, {3.71, 0.301, -0.21, 0.27, 0.49}, {4.24, 0.08, -0.08, 0.34, 0.63}}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for i, m := range []ergmnb.Model{test.model.FixEdges(), test.model.FixDegrees(), test.model.Sender().Receiver().FixEdges()} {
				if test.want[i] == nil || len(test.want[i]) > 3 && !oracle.Long && (i == 2 || name == "EIES 1") {
					continue
				}
				for _, seed := range seeds(1, 2) {
					fit := ergmnb.Must(m.RobbinsMonro().SkipLogLik().Seed(seed).Run())
					for k, want := range test.want[i] {
						within(t, fit.Names[k], fit.Coef[k], want, 0.3*fit.SE[k])
						within(t, "t-ratio of "+fit.Names[k], fit.TRatios[k], 0, 0.1)
					}
					if !fit.Converged || len(fit.Warnings) > 0 {
						t.Errorf("got %v", fit)
					}
				}
			}
		})
	}
}

func TestEIESGivenTheTiesIsUnstable(t *testing.T) {
	t.Parallel()
	m := ergmnb.NewModel(datasets.EIES2()).Mutual().TTriple().CTriple().FixEdges()
	if drawn := ergmnb.Must(m.Simulate(2.74, 0.293, -0.544).Draws(1000).Interval(200).Run()); !warns(drawn.Warnings, "unstable") {
		t.Errorf("got %v", drawn)
	}
	if !oracle.Long {
		return
	}
	for _, test := range []struct {
		network   ergmnb.Network
		published [][2]float64
	}{
		{datasets.EIES2(), [][2]float64{{2.67, 0.29}, {0.29, 0.01}, {-0.54, 0.06}, {0.24, 0.12}, {0.29, 0.10}}},
		{datasets.EIES1().WithoutTie("21", "22"), [][2]float64{{2.61, 0.33}, {0.35, 0.01}, {-0.59, 0.07}, {0.23, 0.12}, {0.33, 0.12}}},
	} {
		fit := ergmnb.Must(researchers(test.network).FixEdges().RobbinsMonro().Accuracy(0.1).SkipLogLik().Run())
		for k, want := range test.published {
			within(t, fit.Names[k], fit.Coef[k], want[0], want[1])
		}
		if !warns(fit.Warnings, "unstable") {
			t.Errorf("got %v", fit)
		}
	}
}

func TestRobbinsMonroAgreesWithTheMLEAndContinues(t *testing.T) {
	m := ergmnb.NewModel(datasets.KrackhardtFriendship()).Mutual().TTriple().FixOutDegrees()
	mle := ergmnb.Must(m.MLE().Run())
	for _, plan := range []ergmnb.RobbinsMonroPlan{m.RobbinsMonro(), m.RobbinsMonro().From(mle)} {
		fit := ergmnb.Must(plan.Run())
		for k := range fit.Coef {
			within(t, fit.Names[k], fit.Coef[k], mle.Coef[k], 4*math.Hypot(fit.MCSE[k], mle.MCSE[k]))
		}
		within(t, "log-likelihood", fit.LogLik, mle.LogLik, 4*math.Hypot(fit.LogLikMCSE, mle.LogLikMCSE))
		if !warns([]string{fit.String()}, "relative to the uniform distribution given the out-degrees") {
			t.Errorf("got %v", fit)
		}
	}
	wantError(t, errorOf(m.CurvedGWESP().RobbinsMonro().Run()), "gwesp(fixed=FALSE): Robbins–Monro is for linear models")
	wantError(t, errorOf(m.Sender().RobbinsMonro().Run()),
		"sender: the statistic sender2 is the same in every network given the out-degrees")
}

// Of the 20 graphs with 3 ties on 4 nodes, 4 are triangles, and only those have an isolate.
func TestUniformTestMatchesACount(t *testing.T) {
	m := ergmnb.NewModel(tiny("abcd", "a-b b-c a-c")).FixEdges()
	isolated := func(n ergmnb.Network) float64 {
		d := n.Degrees()
		return 1 - min(d[0], d[1], d[2], d[3])
	}
	for _, plan := range []ergmnb.UniformTestPlan{m.Triangle().UniformTest(), m.UniformTest().Statistic("isolate", isolated)} {
		test := ergmnb.Must(plan.Run())
		within(t, "p", test.P[0], 0.4, 4*test.MCSE[0])
		within(t, "error", test.MCSE[0], 2*math.Sqrt(0.16/4000), 0.004)
	}
	wantError(t, errorOf(m.Edges().UniformTest().Run()), "edges: the statistic is the same")
	wantError(t, errorOf(ergmnb.NewModel(m.Network()).Triangle().UniformTest().Run()), "needs a condition")
}
