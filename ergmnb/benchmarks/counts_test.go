package benchmarks

import (
	"math"
	"strconv"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

func karateCounts() ergmnb.Model {
	club := datasets.KarateContexts().Derive("leader", `role != "Member"`)
	return ergmnb.NewModel(club).Sum().NonZero().NodeFactor("leader").AbsDiffCat("faction_id").NodeCovar()
}

func sampsonCounts() ergmnb.Model {
	return ergmnb.NewModel(datasets.SampsonLiking()).Binomial(3).Sum().NonZero().Mutual().TransitiveWeights().CyclicalWeights()
}

const messagesFormula = `sum + nonzero + nodematch("group") + mutual("min") + transitiveweights("min", "max", "min")`

// messagesCoef keeps about four ties for each node at any size.
func messagesCoef(n int) []float64 { return []float64{0.2, 0.3 - math.Log(float64(n)), 0.3, 0.8, 0.3} }

// messages draws a digraph of counts at messagesCoef.
func messages(n int) ergmnb.Network {
	groups := make([]float64, n)
	for i := range groups {
		groups[i] = float64(i % 5)
	}
	m := ergmnb.NewModel(ergmnb.NewDirectedNetwork(ergmnb.Numbered(n), nil).WithNumbers("group", groups)).Poisson().Formula(messagesFormula)
	return ergmnb.Must(m.Simulate(messagesCoef(n)...).Draws(1).BurnIn(60).Interval(1).KeepNetworks().Run()).Network(0)
}

func TestANetworkOfCountsGivesBackItsCoefficients(t *testing.T) {
	recovers(t, ergmnb.Must(ergmnb.NewModel(messages(300)).Formula(messagesFormula).MLE().Accuracy(0.1).SkipLogLik().Run()),
		messagesCoef(300))
}

func BenchmarkCounts(b *testing.B) {
	for n := 100; n <= min(*largest, 10_000); n *= 10 {
		b.Run(strconv.Itoa(n), func(b *testing.B) {
			m := ergmnb.NewModel(messages(n)).Formula(messagesFormula)
			var fit ergmnb.Fit
			took := cpuSeconds(func() { fit = ergmnb.Must(m.MLE().Run()) })
			b.Logf("%d ties: %.1f CPU s; %.0f MiB; within %.1f s.e.; log-likelihood ± %.2f",
				m.Network().NumTies(), took, peakMiB(), recovers(b, fit, messagesCoef(n)), fit.LogLikMCSE)
		})
	}
}
