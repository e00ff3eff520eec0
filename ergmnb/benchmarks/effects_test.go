package benchmarks

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

// rate returns the effective draws a second of a posterior's worst parameter. Ranks make σ² and log σ² the same.
func rate(run func() (ergmnb.Posterior, error)) (perSecond float64, p ergmnb.Posterior) {
	took := seconds(func() { p = ergmnb.Must(run()) })
	return slices.Min(p.ESS) / took, p
}

func BenchmarkRandomEffectsAgainstThePapersSampler(b *testing.B) {
	plan := ergmnb.NewModel(datasets.Karate()).Triangle().RandomEffects().Bayes()
	for b.Loop() {
		ours, _ := rate(plan.Run)
		papers, _ := rate(plan.Thiemichen().Iterations(6000).BurnIn(200).Run)
		b.ReportMetric(ours, "ESS/s")
		b.ReportMetric(ours/papers, "ours/paper")
	}
}

// heterogeneous returns a network whose effects have the sd 0.8, with a mean degree near 7.
func heterogeneous(n int) ergmnb.Network {
	r, labels, effects := rng.New(1), make([]string, n), make([]float64, n)
	var list [][2]string
	for i := range n {
		labels[i], effects[i] = strconv.Itoa(i), 0.8*r.Normal()+math.Log(4.5/float64(n))/2
		for j := range i {
			if r.Odds(effects[i] + effects[j]) {
				list = append(list, [2]string{labels[i], labels[j]})
			}
		}
	}
	return ergmnb.NewNetwork(labels, list)
}

func BenchmarkRandomEffectsBySize(b *testing.B) {
	b.Run("alone", func(b *testing.B) { bySize(b, func(m ergmnb.Model) ergmnb.Model { return m }) })
	b.Run("gwesp", func(b *testing.B) { bySize(b, func(m ergmnb.Model) ergmnb.Model { return m.GWESP(0.3) }) })
}

func bySize(b *testing.B, addTerms func(ergmnb.Model) ergmnb.Model) {
	for _, n := range []int{34, 100, 340, 1000} {
		b.Run(strconv.Itoa(n), func(b *testing.B) {
			var p ergmnb.Posterior
			plan := addTerms(ergmnb.NewModel(heterogeneous(n))).RandomEffects().Bayes().ESS(100)
			took := cpuSeconds(func() { p = ergmnb.Must(plan.Run()) })
			b.Logf("%.0f CPU s for an effective size of %.0f; %.0f MiB\n%v", took, slices.Min(p.ESS), peakMiB(), p)
		})
	}
}
