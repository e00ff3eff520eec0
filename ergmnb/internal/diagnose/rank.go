package diagnose

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Ranked holds the diagnostics of Vehtari et al. (2021), which use split chains
// and ranks, and so also work for heavy tails.
type Ranked struct {
	// RHat compares the chains in location and in spread. It is near 1 if they agree.
	RHat float64
	// Bulk is the effective sample size for the centre, and Tail that for the 5% and 95% quantiles.
	Bulk, Tail float64
}

// Rank diagnoses a series of equally long chains.
func Rank(series []float64, chains int) Ranked {
	var all []float64
	for _, x := range Split(series, chains) {
		all = append(all, x[len(x)%2:]...)
	}
	sorted := slices.Sorted(slices.Values(all))
	mapAll := func(f func(x float64) float64) []float64 {
		mapped := make([]float64, len(all))
		for i, x := range all {
			mapped[i] = f(x)
		}
		return mapped
	}
	below := func(p float64) float64 {
		cut := stat.Quantile(p, stat.Empirical, sorted, nil)
		return ESS(Split(mapAll(func(x float64) float64 {
			if x <= cut {
				return 1
			}
			return 0
		}), 2*chains))
	}
	median := stat.Quantile(0.5, stat.Empirical, sorted, nil)
	scores := Split(normalScores(all), 2*chains)
	folded := Split(normalScores(mapAll(func(x float64) float64 { return math.Abs(x - median) })), 2*chains)
	if sorted[0] == sorted[len(sorted)-1] {
		return Ranked{RHat: math.Inf(1), Bulk: 1, Tail: 1}
	}
	return Ranked{RHat: max(rHat(scores), rHat(folded)), Bulk: ESS(scores), Tail: min(below(0.05), below(0.95))}
}

// normalScores replaces values by the normal quantiles of their average ranks.
func normalScores(x []float64) []float64 {
	sorted, order := slices.Clone(x), make([]int, len(x))
	floats.Argsort(sorted, order)
	scores := make([]float64, len(x))
	for first := 0; first < len(x); {
		end := first + 1
		for end < len(x) && sorted[end] == sorted[first] {
			end++
		}
		rank := float64(first+end+1) / 2
		score := distuv.UnitNormal.Quantile((rank - 0.375) / (float64(len(x)) + 0.25))
		for ; first < end; first++ {
			scores[order[first]] = score
		}
	}
	return scores
}

func rHat(chains [][]float64) float64 {
	means, within := make([]float64, len(chains)), 0.0
	for c, x := range chains {
		mean, variance := stat.MeanVariance(x, nil)
		means[c], within = mean, within+variance/float64(len(chains))
	}
	between := stat.Variance(means, nil)
	if between == 0 {
		return 1
	}
	n := float64(len(chains[0]))
	return math.Sqrt((n-1)/n + between/within)
}
