package ergmnb_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

func TestThePapersSettingsGiveThePublishedRowAndAWarning(t *testing.T) {
	t.Parallel()
	posterior := ergmnb.Must(ergmnb.NewModel(datasets.Karate()).Edges().Triangle().Bayes().Thiemichen().Run())
	for i, got := range []float64{posterior.Mean[0], posterior.SD[0], posterior.Mean[1], posterior.SD[1], posterior.Acceptance} {
		within(t, "the published row", got, []float64{-2.32, 0.16, 0.54, 0.11, 0.43}[i], 0.05)
	}
	if !warns(posterior.Warnings, "auxiliary chains are too short") {
		t.Errorf("got %v", posterior)
	}
}

func TestKarateConvergedPosteriorsAndBayesFactor(t *testing.T) {
	club := ergmnb.NewModel(datasets.Karate())
	for _, seed := range seeds(1, 4) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			fixed := ergmnb.Must(club.Edges().Triangle().Bayes().Seed(seed).Run())
			mixed := ergmnb.Must(club.Triangle().RandomEffects().Bayes().Seed(seed).Run())
			alone := ergmnb.Must(club.RandomEffects().Bayes().Seed(seed).Run())
			within(t, "edges", fixed.Mean[0], -1.97, 0.4*0.12)
			within(t, "triangle", fixed.Mean[1], 0.165, 0.4*0.038)
			within(t, "mixed triangle", mixed.Mean[0], 0.03, 0.4*0.17)
			within(t, "mu", mixed.Mean[1], -1.165, 0.4*0.19)
			within(t, "log sigma2", math.Log(mixed.GeometricMean("sigma2")), math.Log(0.70), 0.4*0.48)
			var evidences []ergmnb.Evidence
			for i, p := range []ergmnb.Posterior{fixed, mixed, alone} {
				if !p.Converged || len(p.Warnings) > 0 {
					t.Errorf("got %v", p)
				}
				evidences = append(evidences, ergmnb.Must(p.Evidence().Run()))
				within(t, "log evidence", evidences[i].Value, []float64{-231.8, -218.7, -214.7}[i], 0.5)
				within(t, "Laplace's error", ergmnb.Must(p.Evidence().Laplace().Run()).Value, evidences[i].Value, 0.7)
			}
			c := ergmnb.Must(ergmnb.Compare(evidences...))
			within(t, "log Bayes factor", c.LogBayesFactor[1], 13, 1.5)
			within(t, "probability of effects alone", c.Probability[2], 1/(1+math.Exp(-4)), 0.01)
		})
	}
}
