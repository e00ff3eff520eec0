// Package diagnose judges Markov chain output. It knows nothing of the sampler:
// its input is one series for each chain, all of one length.
package diagnose

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Split cuts a series of equally long chains, one after another, into its chains.
func Split(series []float64, chains int) [][]float64 {
	length := len(series) / chains
	parts := make([][]float64, chains)
	for c := range parts {
		parts[c] = series[c*length : (c+1)*length]
	}
	return parts
}

// Tau returns the integrated autocorrelation time: how many draws are worth one
// independent draw. It uses Geyer's (1992) initial monotone sequence, on
// deviations from the mean of all chains, so chains that disagree count as slow.
// A constant series has the time 1.
func Tau(chains [][]float64) float64 {
	centred, variance := centre(chains)
	if !(variance > 0) {
		return 1
	}
	return max(longRunVariance(centred)/variance, 0.5)
}

// ESS returns the effective number of independent draws for estimating the mean.
func ESS(chains [][]float64) float64 { return float64(len(chains)*len(chains[0])) / Tau(chains) }

// MeanError returns the Monte Carlo standard error of the mean.
func MeanError(chains [][]float64) float64 {
	_, variance := centre(chains)
	return math.Sqrt(variance / ESS(chains))
}

func centre(chains [][]float64) (centred [][]float64, variance float64) {
	mean := 0.0
	for _, x := range chains {
		mean += stat.Mean(x, nil) / float64(len(chains))
	}
	for _, x := range chains {
		c := append([]float64(nil), x...)
		floats.AddConst(-mean, c)
		centred = append(centred, c)
	}
	if variance = autocovariance(centred, 0); variance <= 1e-24*mean*mean {
		variance = 0 // rounding, in a series that is constant
	}
	return centred, variance
}

func autocovariance(centred [][]float64, lag int) float64 {
	sum, n := 0.0, len(centred[0])
	for _, x := range centred {
		sum += floats.Dot(x[:n-lag], x[lag:])
	}
	return sum / float64(n*len(centred))
}

// longRunVariance sums the autocovariances. Where they reach far, it starts
// again on the means of blocks, which keeps its cost linear.
func longRunVariance(centred [][]float64) float64 {
	const maxLag, block = 128, 8
	n := len(centred[0])
	sum, bound := -autocovariance(centred, 0), math.Inf(1)
	for lag := 0; lag+1 < n; lag += 2 {
		if lag == maxLag {
			return block * longRunVariance(blockMeans(centred, block))
		}
		pair := autocovariance(centred, lag) + autocovariance(centred, lag+1)
		if pair <= 0 {
			break
		}
		bound = min(bound, pair)
		sum += 2 * bound
	}
	return sum
}

func blockMeans(chains [][]float64, block int) [][]float64 {
	means := make([][]float64, len(chains))
	for c, x := range chains {
		for ; len(x) >= block; x = x[block:] {
			means[c] = append(means[c], stat.Mean(x[:block], nil))
		}
	}
	return means
}
