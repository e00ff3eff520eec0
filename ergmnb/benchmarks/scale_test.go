package benchmarks

import (
	"flag"
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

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

// clustered draws a network at scaleCoef.
func clustered(n, sweeps int) ergmnb.Network { return drawn(n, scaleFormula, scaleCoef(n), sweeps) }

// drawn draws a network by one chain from the empty network. Each node has one of five groups, and an age and an income of its own.
func drawn(n int, formula string, coef []float64, sweeps int) ergmnb.Network {
	labels, groups, ages, incomes, r := ergmnb.Numbered(n), make([]float64, n), make([]float64, n), make([]float64, n), rng.New(2)
	for i := range labels {
		groups[i], ages[i], incomes[i] = float64(i%5), 20+40*r.Float64(), r.Normal()
	}
	withTies := func(list [][2]string) ergmnb.Network {
		return ergmnb.NewNetwork(labels, list).WithNumbers("group", groups).WithNumbers("age", ages).WithNumbers("income", incomes)
	}
	m := compiled(ergmnb.NewModel(withTies(nil)).Formula(formula))
	c := chain.NewKernel(m, coef, 3*n).NewChain(m.NewTables(coef), rng.New(1))
	for range sweeps {
		c.Sweep()
	}
	var list [][2]string
	for _, tie := range c.Pairs() {
		list = append(list, [2]string{labels[tie[0]], labels[tie[1]]})
	}
	return withTies(list)
}

// grownDegree is the mean degree of [grown].
const grownDegree = 7

// grown returns a network that no ERGM drew. It has eight groups, and grows tie by tie. A quarter of
// the ties close a two-path, and most of the others stay within a group.
func grown(n int) ergmnb.Network {
	const groupCount, closing, staying = 8, 0.25, 0.6
	labels, groups, neighbours, r := ergmnb.Numbered(n), make([]float64, n), make([][]int, n), rng.New(1)
	for i := range groups {
		groups[i] = float64(i % groupCount)
	}
	onFrom := func(i int) int { return neighbours[i][r.IntN(len(neighbours[i]))] }
	var list [][2]string
	for 2*len(list) < grownDegree*n {
		i, j := r.IntN(n), r.IntN(n)
		if r.Float64() < closing && len(neighbours[i]) > 0 {
			j = onFrom(onFrom(i))
		} else if r.Float64() < staying {
			j += i%groupCount - j%groupCount
		}
		if i != j && j < n && !slices.Contains(neighbours[i], j) {
			neighbours[i], neighbours[j] = append(neighbours[i], j), append(neighbours[j], i)
			list = append(list, [2]string{labels[i], labels[j]})
		}
	}
	return ergmnb.NewNetwork(labels, list).WithNumbers("group", groups)
}

// peakMiB returns all the memory that the process has ever taken from the system.
func peakMiB() float64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.Sys) / (1 << 20)
}

func recovers(t testing.TB, fit ergmnb.Fit, truth []float64) (worst float64) {
	for k, coef := range truth {
		worst = max(worst, math.Abs(fit.Coef[k]-coef)/fit.SE[k])
	}
	if !(worst < 3) || !fit.Converged || len(fit.Warnings) > 0 {
		t.Errorf("got %v", fit)
	}
	return worst
}

func TestAClusteredNetworkGivesBackItsCoefficients(t *testing.T) {
	recovers(t, ergmnb.Must(ergmnb.NewModel(clustered(400, 100)).Formula(scaleFormula).MLE().LogLikError(1).Run()), scaleCoef(400))
}

func BenchmarkScale(b *testing.B) {
	b.Run("drawn", func(b *testing.B) {
		for n := 1000; n <= *largest; n *= 10 {
			fmt.Printf("It is within %.1f s.e. of the truth.\n", recovers(b, timedFit(clustered(n, 60)), scaleCoef(n)))
		}
	})
	b.Run("grown", func(b *testing.B) {
		for n := 1000; n <= *largest; n *= 10 {
			fmt.Println("Its warnings:", timedFit(grown(n)).Warnings)
		}
	})
}

// timedFit fits scaleFormula, and prints what that took.
func timedFit(n ergmnb.Network) (fit ergmnb.Fit) {
	took := cpuSeconds(func() { fit = ergmnb.Must(ergmnb.NewModel(n).Formula(scaleFormula).MLE().Run()) })
	fmt.Printf("%d nodes, %d ties: %.1f CPU s; %.0f MiB; log-likelihood %.1f ± %.2f. ",
		n.NumNodes(), n.NumTies(), took, peakMiB(), fit.LogLik, fit.LogLikMCSE)
	return fit
}

// The plain model is fitted to its own network, and then the one with two continuous terms to its own. Each runs in turn on the same cores.
// Both have less closure than scaleCoef, at which the rich of one age would grow into a clique.
func BenchmarkContinuous(b *testing.B) {
	const continuous = ` + nodecov("income") + absdiff("age")`
	n := *largest
	plainCoef := floats.AddTo(make([]float64, 3), scaleCoef(n), []float64{0.25, 0, -0.35})
	plain := ergmnb.NewModel(drawn(n, scaleFormula, plainCoef, 60)).Formula(scaleFormula)
	coef := slices.Concat(plainCoef, []float64{0.3, -0.05})
	coef[0] += 0.4 // which keeps the mean degree
	m := ergmnb.NewModel(drawn(n, scaleFormula+continuous, coef, 60)).Formula(scaleFormula + continuous)
	var fits [2]ergmnb.Fit
	first := cpuSeconds(func() { fits[0] = ergmnb.Must(plain.MLE().Run()) })
	second := cpuSeconds(func() { fits[1] = ergmnb.Must(m.MLE().Run()) })
	b.Logf("%d nodes. Plain, %d ties: %.0f CPU s, within %.1f s.e. Continuous, %d ties: %.2f times as long, within %.1f s.e.; "+
		"%.0f MiB\n%v\n%v",
		n, plain.Network().NumTies(), first, recovers(b, fits[0], plainCoef),
		m.Network().NumTies(), second/first, recovers(b, fits[1], coef), peakMiB(), fits[0], fits[1])
}

func BenchmarkRegression(b *testing.B) {
	const formula = `edges + nodecov("income") + absdiff("age")`
	for _, n := range []int{2000, 6000, *largest} {
		coef := []float64{math.Log(10 / float64(n)), 0.3, -0.05}
		m := ergmnb.NewModel(drawn(n, formula, coef, 30)).Formula(formula)
		var fit ergmnb.Fit
		took := cpuSeconds(func() { fit = ergmnb.Must(m.MLE().Run()) })
		b.Logf("%d nodes: %.1f CPU s; %.0f MiB; within %.1f s.e.\n%v", n, took, peakMiB(), recovers(b, fit, coef), fit)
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
