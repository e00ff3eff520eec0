package benchmarks

import (
	"flag"
	"math"
	"runtime"
	"strconv"
	"testing"

	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

var largest = flag.Int("nodes", 100_000, "the largest network of BenchmarkScale")

const scaleFormula = `edges + nodematch("group") + gwesp(0.25, fixed=TRUE)`

// scaleCoef gives a mean degree a little over 6 at any size, with about a third of the ties in triangles.
func scaleCoef(n int) []float64 {
	return []float64{math.Log(3.1 / float64(n)), 1, (math.Log(float64(n)) - 3.8) / 3}
}

// clustered draws a network at scaleCoef, by one chain from the empty network.
func clustered(n, sweeps int) ergmnb.Network {
	labels, groups := make([]string, n), make([]float64, n)
	for i := range labels {
		labels[i], groups[i] = strconv.Itoa(i), float64(i%5)
	}
	m := compiled(ergmnb.NewModel(ergmnb.NewNetwork(labels, nil).WithNumbers("group", groups)).Formula(scaleFormula))
	c := chain.NewKernel(m, scaleCoef(n), 3*n).NewChain(m.NewTables(scaleCoef(n)), rng.New(1))
	for range sweeps {
		c.Sweep()
	}
	var list [][2]string
	for _, tie := range c.Pairs() {
		list = append(list, [2]string{labels[tie[0]], labels[tie[1]]})
	}
	return ergmnb.NewNetwork(labels, list).WithNumbers("group", groups)
}

// peakMiB returns all the memory that the process has ever taken from the system.
func peakMiB() float64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.Sys) / (1 << 20)
}

func recovers(t testing.TB, fit ergmnb.Fit) (worst float64) {
	for k, coef := range scaleCoef(fit.Model().Network().NumNodes()) {
		worst = max(worst, math.Abs(fit.Coef[k]-coef)/fit.SE[k])
	}
	if !(worst < 3) || !fit.Converged || len(fit.Warnings) > 0 {
		t.Errorf("got %v", fit)
	}
	return worst
}

func TestAClusteredNetworkGivesBackItsCoefficients(t *testing.T) {
	recovers(t, ergmnb.Must(ergmnb.NewModel(clustered(400, 100)).Formula(scaleFormula).MLE().LogLikError(1).Run()))
}

func BenchmarkScale(b *testing.B) {
	before := math.NaN()
	for n := 1000; n <= *largest; n *= 10 {
		m := ergmnb.NewModel(clustered(n, 60)).Formula(scaleFormula)
		var fit ergmnb.Fit
		took := seconds(func() { fit = ergmnb.Must(m.MLE().Run()) })
		b.Logf("%d nodes, %d ties: %.1f s, %.1f times the last; %.0f MiB; within %.1f s.e.; log-likelihood %.1f ± %.2f",
			n, m.Network().NumTies(), took, took/before, peakMiB(), recovers(b, fit), fit.LogLik, fit.LogLikMCSE)
		before = took
	}
}

func BenchmarkAMillionNodes(b *testing.B) {
	const sweeps = 40
	var n ergmnb.Network
	var fit ergmnb.Fit
	drawing := seconds(func() { n = clustered(1_000_000, sweeps) })
	fitting := seconds(func() { fit = ergmnb.Must(ergmnb.NewModel(n).Formula(scaleFormula).MPLE().Run()) })
	b.Logf("%.1f s a sweep; MPLE in %.0f s; %.0f MiB; true %.4f\n%v", drawing/sweeps, fitting, peakMiB(), scaleCoef(n.NumNodes()), fit)
}
