package benchmarks

import (
	"math"
	"math/bits"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

func seconds(work func()) float64 {
	start := time.Now()
	work()
	return time.Since(start).Seconds()
}

// fusedKarate is a Gibbs sampler for edges + triangle on 34 nodes, and for nothing else. It returns the mean number of ties.
func fusedKarate(sweeps int, edges, triangle float64) (mean float64) {
	var rows, threshold [64]uint64
	for shared := range threshold {
		threshold[shared] = uint64(0x1p63 / (1 + math.Exp(-edges-triangle*float64(shared))))
	}
	r := *rng.New(1)
	for range sweeps {
		for shift := uint(1); shift < 34; shift++ { // by diagonals, so that successive dyads share no row
			for i, j := uint(0), shift; j < 34; i, j = i+1, j+1 {
				a, b := rows[i&63]&^(1<<(j&63)), rows[j&63]&^(1<<(i&63))
				tied := (r.Uint64()>>1 - threshold[bits.OnesCount64(a&b)&63]) >> 63
				rows[i&63], rows[j&63] = a|tied<<(j&63), b|tied<<(i&63)
			}
		}
		for _, row := range rows[:34] {
			mean += float64(bits.OnesCount64(row)) / float64(2*sweeps)
		}
	}
	return mean
}

func BenchmarkUpdateAgainstAFusedLoop(b *testing.B) {
	const sweeps = 50_000
	d := &network.Data{Labels: datasets.Karate().Labels()}
	for _, tie := range datasets.Karate().Ties() {
		d.Ties = append(d.Ties, ties.Pair{int32(tie[0]), int32(tie[1])})
	}
	m, theta := oracle.Compile(d, "edges + triangle", model.Free), []float64{-2, 0.16}
	c := chain.NewKernel(m, theta, 78).NewChain(m.NewTables(theta), rng.New(1))
	var ours, fused, ourMean, fusedMean float64
	for b.Loop() {
		ourMean = 0
		ours += seconds(func() {
			for range sweeps {
				c.Sweep()
				ourMean += float64(c.Count()) / sweeps
			}
		})
		fused += seconds(func() { fusedMean = fusedKarate(sweeps, theta[0], theta[1]) })
	}
	if math.Abs(ourMean-fusedMean) > 0.3 {
		b.Fatalf("the two loops sample different models: %g and %g ties", ourMean, fusedMean)
	}
	b.ReportMetric(1e9*ours/float64(b.N*sweeps*561), "ns/update")
	b.ReportMetric(ours/fused, "ours/fused")
	b.ReportMetric(testing.AllocsPerRun(100, c.Sweep), "allocs/sweep")
}

// leastESS returns the worst bulk effective size among series of equally many chains.
func leastESS(series [][]float64, chains int) float64 {
	least := math.Inf(1)
	for _, x := range series {
		least = min(least, diagnose.Rank(x, chains).Bulk)
	}
	return least
}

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
	for b.Loop() {
		var first float64
		for _, n := range []int{34, 100, 340} {
			perSecond, p := rate(ergmnb.NewModel(heterogeneous(n)).GWESP(0.3).RandomEffects().Bayes().ESS(100).Run)
			if n == 34 {
				first = perSecond
			}
			b.ReportMetric(first/perSecond, "cost-at-"+strconv.Itoa(n))
			b.Log(n, " nodes: ", perSecond, " ESS/s ", p.Warnings)
		}
	}
}
