package ergmnb_test

import (
	"math"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
)

func markov() (full, reduced ergmnb.Model) {
	start := ergmnb.NewModel(datasets.KrackhardtFriendship()).Edges().Mutual().TTriple()
	return start.CTriple().IStar(2).OStar(2).M2Star(), start.IStar(2).OStar(2).M2Star()
}

func TestKrackhardtMLELiesOnTheEdge(t *testing.T) {
	t.Parallel()
	full, _ := markov()
	published := ergmnb.Must(full.LogLik(-2.066, 2.035, 0.070, -0.004, -0.025, 0.219, -0.104).Run())
	within(t, "log-likelihood at the published MLE", published.Value, -194.2, 0.4)
	for _, seed := range seeds(1, 6) {
		if fit := ergmnb.Must(full.MLE().Seed(seed).Run()); !(fit.LogLik > published.Value) || !warns(fit.Warnings, "edge of degeneracy") {
			t.Errorf("got %v", fit)
		}
	}
}

func TestKrackhardtPosteriorReproducesKoskinen(t *testing.T) {
	t.Parallel()
	full, _ := markov()
	for _, seed := range seeds(1, 3) {
		posterior := ergmnb.Must(full.Bayes().Prior(ergmnb.FlatPrior()).ESS(oracle.Effort(400, 1000)).Seed(seed).Run())
		for k, want := range [][2]float64{{-1.90, 0.61}, {2.17, 0.45}, {0.070, 0.080}, {-0.01, 0.20},
			{-0.027, 0.105}, {0.227, 0.047}, {-0.144, 0.061}} {
			within(t, posterior.Names[k], posterior.Mean[k], want[0], 0.4*want[1])
			within(t, "sd of "+posterior.Names[k], posterior.SD[k], want[1], 0.25*want[1])
		}
	}
}

func TestKrackhardtBayesFactors(t *testing.T) {
	t.Parallel()
	full, reduced := markov()
	evidence := func(m ergmnb.Model, variance float64) ergmnb.EvidencePlan {
		return m.Bayes().Prior(ergmnb.NormalPrior(0, variance)).ESS(200).Evidence().LogLikError(0.12)
	}
	scales, want := []float64{10, 1, 0.1}[:oracle.Effort(1, 3)], []float64{0.065, 0.20, 0.6}
	profile := ergmnb.Must(ergmnb.BayesFactorCurve(scales, func(v float64) (_, _ ergmnb.EvidencePlan) {
		return evidence(full, v), evidence(reduced, v)
	}))
	for i, got := range profile.Curve.Y {
		within(t, "log Bayes factor for cyclicity", got, math.Log(want[i]), math.Ln2)
	}
	reciprocity := ergmnb.Must(evidence(ergmnb.NewModel(full.Network()).Edges().Mutual(), 10).Run())
	within(t, "log evidence of reciprocity", reciprocity.Value, -231.38, 0.04)
}
