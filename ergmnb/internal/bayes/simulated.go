package bayes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
)

// simulated is the log-likelihood, up to a constant, by importance sampling from networks Yᵢ that were drawn with the weights q:
//
//	−log Σᵢ exp(η(θ)·(s(Yᵢ) − s(y))) / q(Yᵢ).
//
// The observed network y counts as one more of them, which keeps it bounded. It is read-only, and walkers share it.
type simulated struct {
	model    *model.Model
	observed []float64
	// gaps has, for each place in a row, every network's value less the observed one. The observed network comes last.
	gaps [][]float64
	// offsets are the logs of 1/q, and controlled what control variates add to them.
	offsets, controlled []float64
	// far has any second phases, and level is what takes the log-likelihood of the near one to its true scale.
	far   farPhases
	level float64
}

// newSimulated takes the rows of the networks, and their control variates, which may be nil.
func newSimulated(m *model.Model, networks [][]float64, controls *diagnose.Controls, q *sample.Mixture) *simulated {
	s := &simulated{model: m, observed: m.ObservedRow()}
	rows := append(slices.Clip(networks), s.observed)
	s.gaps = make([][]float64, sample.Width(rows))
	for place := range s.gaps {
		gaps := make([]float64, len(rows))
		for i, row := range rows {
			if place < len(row) {
				gaps[i] = row[place]
			}
		}
		floats.AddConst(-gaps[len(gaps)-1], gaps)
		s.gaps[place] = gaps
	}
	s.controlled = append(controls.LogWeights(len(networks)), 0)
	s.offsets = floats.SubTo(make([]float64, len(rows)), s.controlled, q.LogWeights(rows))
	return s
}

// weigh returns the log-likelihood of the near phase at θ, and each network's share in it. It reuses the storage of some shares.
func (s *simulated) weigh(theta, storage []float64) (logLik float64, shares []float64) {
	shares = append(storage[:0], s.offsets...)
	eta := s.model.Eta(nil, theta, len(s.gaps))
	for place, gaps := range s.gaps {
		floats.AddScaled(shares, eta[place], gaps)
	}
	return -sample.Normalise(shares), shares
}

// constants returns the log of the near phase's normalising constant at each θ, on a scale of its own.
func (s *simulated) constants(thetas [][]float64) (constants []float64) {
	var shares []float64
	for _, theta := range thetas {
		var logLik float64
		logLik, shares = s.weigh(theta, shares)
		constants = append(constants, s.model.LogWeight(theta, s.observed)-logLik)
	}
	return constants
}

// concentration returns the reciprocal of the effective number of networks that have some shares.
func concentration(shares []float64) float64 { return floats.Dot(shares, shares) }

// Where fewer than leastNetworks carry all the weight, the likelihood is much too high, and a walker would get lost
// there. So it counts as zero. A tour does not end until next to none of the posterior lies near that edge.
const leastNetworks = 2

func (s *simulated) outOfReach(theta []float64) bool {
	_, shares := s.weigh(theta, nil)
	return concentration(shares)*leastNetworks > 1
}

// comparer returns one for a walker.
func (s *simulated) comparer() comparer {
	var shares []float64
	return &exactly{logLik: func(theta []float64) (value float64) {
		if value, shares = s.weigh(theta, shares); concentration(shares)*leastNetworks > 1 {
			return math.Inf(-1)
		}
		return value + s.logNear(theta, value)
	}}
}

// Shared is the error that all draws of a parameter have in common, since they rest on one simulated likelihood. Each
// field is the reciprocal of an effective size, so that it adds to that of the draws themselves.
type Shared struct{ Bulk, Tail float64 }

// tailShare is the probability of each tail that a tail ESS is about.
const tailShare = 0.05

// errors returns the shared error of each parameter, and the mean [concentration], at some draws from the posterior.
// The sample is that of the networks.
//
// An error δ(θ) in the log of the normalising constant moves the posterior mean of any g(θ) by −Cov(g, δ). And δ is a mean over
// the networks, of their shares at θ. So each network has an influence Cov(g, its share).
// The error of their mean is the Monte Carlo error of the mean of g.
func (s *simulated) errors(drawn *sample.Sample, points [][]float64) (shared []Shared, meanConcentration float64) {
	const functionsEach = 3
	networks := len(drawn.Rows)
	var functions, influences [][]float64
	for k := range points[0] {
		functions = append(functions, standardFunctions(Column(points, k))...)
	}
	for range functions {
		influences = append(influences, make([]float64, networks))
	}
	var shares []float64
	ofLevel := make([]float64, len(functions)) // the error that is due to the weight of the near phase against others
	for at, theta := range points {
		var logLik float64
		logLik, shares = s.weigh(theta, shares)
		farShare := -math.Expm1(s.logNear(theta, logLik))
		meanConcentration += concentration(shares) / float64(len(points))
		for f, values := range functions {
			floats.AddScaled(influences[f], values[at], shares[:networks])
			ofLevel[f] += values[at] * farShare * s.far.anchor.Error / float64(len(points))
		}
	}
	variances := make([]float64, len(functions))
	for f, influence := range influences {
		for i := range influence {
			influence[i] *= float64(networks) / float64(len(points)) / math.Exp(s.controlled[i])
		}
		variances[f] = math.Pow(drawn.Controls.MeanError(influence, drawn.Chains), 2) + ofLevel[f]*ofLevel[f]
	}
	for own := range slices.Chunk(variances, functionsEach) {
		shared = append(shared, Shared{Bulk: own[0], Tail: max(own[1], own[2])})
	}
	return shared, meanConcentration
}

// standardFunctions returns some draws, and whether each lies in the lower tail, and in the upper. Each has a mean of 0 and an sd of 1.
func standardFunctions(draws []float64) [][]float64 {
	sorted := slices.Sorted(slices.Values(draws))
	functions := [][]float64{draws}
	for _, p := range []float64{tailShare, 1 - tailShare} {
		cut, below := stat.Quantile(p, stat.Empirical, sorted, nil), make([]float64, len(draws))
		for i, x := range draws {
			if x <= cut {
				below[i] = 1
			}
		}
		functions = append(functions, below)
	}
	for _, values := range functions {
		mean, sd := stat.MeanStdDev(values, nil)
		floats.AddConst(-mean, values)
		if sd > 0 {
			floats.Scale(1/sd, values)
		}
	}
	return functions
}
