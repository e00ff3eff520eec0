package benchmarks

import (
	"math"
	"math/bits"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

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

// fusedLazega is a Gibbs sampler for gwesp and a weight on each dyad of 36 nodes, and for nothing else.
func fusedLazega(sweeps int, odds *[64][64]float64, gwesp, decay float64) (mean float64) {
	var rows [64]uint64
	var value, gain [64]float64
	for shared := range value {
		weight := func(k int) float64 { return gwesp * math.Exp(decay) * (1 - math.Pow(1-math.Exp(-decay), float64(k))) }
		value[shared], gain[shared] = math.Exp(weight(shared)), math.Exp(weight(shared+1)-weight(shared))
	}
	r := *rng.New(1)
	for range sweeps {
		for shift := uint(1); shift < 36; shift++ {
			for i, j := uint(0), shift; j < 36; i, j = i+1, j+1 {
				a, b := rows[i&63]&^(1<<(j&63)), rows[j&63]&^(1<<(i&63))
				x := odds[i&63][j&63] * value[bits.OnesCount64(a&b)&63]
				for both := a & b; both != 0; both &= both - 1 {
					partner := rows[bits.TrailingZeros64(both)&63]
					x *= gain[bits.OnesCount64(a&partner)&63] * gain[bits.OnesCount64(b&partner)&63]
				}
				tied := math.Float64bits(r.Float64()*(1+x)-x) >> 63
				rows[i&63], rows[j&63] = a|tied<<(j&63), b|tied<<(i&63)
			}
		}
		for _, row := range rows[:36] {
			mean += float64(bits.OnesCount64(row)) / float64(2*sweeps)
		}
	}
	return mean
}

// compiled returns a model as the engine holds it.
func compiled(m ergmnb.Model) *model.Model {
	n := m.Network()
	d := &network.Data{Labels: n.Labels(), Modes: n.Modes()}
	for _, tie := range n.Ties() {
		d.Ties = append(d.Ties, ties.Pair{int32(tie[0]), int32(tie[1])})
	}
	for _, name := range n.Attributes() {
		if numbers, err := n.Numbers(name); err == nil {
			d.Attributes = append(d.Attributes, network.Attribute{Name: name, Numbers: numbers})
		}
	}
	return oracle.Compile(d, m.String(), "")
}

var lazega = ergmnb.NewModel(datasets.Lazega()).Edges().NodeCov("seniority").NodeCov("practice").
	NodeMatch("practice").NodeMatch("gender").NodeMatch("office")

func BenchmarkUpdateAgainstAFusedLoop(b *testing.B) {
	const sweeps = 20_000
	compare := func(name string, m *model.Model, theta []float64, fused func() float64) {
		b.Run(name, func(b *testing.B) {
			c := chain.NewKernel(m, theta, len(m.Observed)).NewChain(m.NewTables(theta), rng.New(1))
			var ratios, each []float64
			for range *seeds {
				var ourMean, fusedMean float64
				ours := seconds(func() {
					for range sweeps {
						c.Sweep()
						ourMean += float64(c.Count()) / sweeps
					}
				})
				ratios, each = append(ratios, ours/seconds(func() { fusedMean = fused() })),
					append(each, 1e9*ours/float64(sweeps*m.Dyads()))
				if math.Abs(ourMean/fusedMean-1) > 0.02 {
					b.Fatalf("the two loops sample different models: %g and %g ties", ourMean, fusedMean)
				}
			}
			b.Logf("%s ns an update; ours over fused %s; %g allocations a sweep", spread(each),
				spread(ratios), testing.AllocsPerRun(100, c.Sweep))
		})
	}
	compare("karate", compiled(ergmnb.NewModel(datasets.Karate()).Edges().Triangle()), []float64{-2, 0.16}, func() float64 {
		return fusedKarate(sweeps, -2, 0.16)
	})
	firm, theta := compiled(lazega.GWESP(0.8)), []float64{-7.35, 0.024, 0.41, 0.76, 0.70, 1.15, 0.88}
	odds, tables := new([64][64]float64), firm.NewTables(theta)
	for i, j := range ties.Dyads(firm.N, false) {
		odds[i][j] = math.Exp(tables.Dyad[firm.Type(i, j)])
	}
	compare("lazega", firm, theta, func() float64 { return fusedLazega(sweeps, odds, theta[6], 0.8) })
}

// The last line is the same ratio for a loop that shares nothing, which is the most that the machine gives.
func BenchmarkTwoCoresAgainstOne(b *testing.B) {
	sparse := ergmnb.NewModel(clustered(500, 60)).Formula(scaleFormula).MLE()
	for _, test := range []struct {
		name string
		run  func(workers int)
	}{
		{"Lazega, posterior", func(workers int) { ergmnb.Must(lazega.GWESP(0.8).Bayes().ESS(400).Workers(workers).Run()) }},
		{"Lazega, curved MLE", func(workers int) { ergmnb.Must(lazega.CurvedGWESP().MLE().Workers(workers).Run()) }},
		{"500 nodes, MLE", func(workers int) { ergmnb.Must(sparse.Workers(workers).Run()) }},
		{"a bare loop", func(workers int) {
			_ = job.New(b.Context(), 1, workers).Parallel(2, func(int) error { fusedKarate(200_000, -2, 0.16); return nil })
		}},
	} {
		var ratios []float64
		for range min(*seeds, 3) {
			ratios = append(ratios, seconds(func() { test.run(1) })/seconds(func() { test.run(2) }))
		}
		b.Logf("%s: %s", test.name, spread(ratios))
	}
}
