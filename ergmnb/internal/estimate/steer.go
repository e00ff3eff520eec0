package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
)

// steer improves a start value on a large network, where the pseudo-likelihood's
// lies many standard errors off and each round of sampling closes only one.
//
// After each sweep it pushes θ against the statistics' gap from the observed
// ones, by a part proportional to the gap and a part that accumulates. That holds
// the statistics, which are the chains' slowest coordinates, so the mean of θ
// settles within a few hundred sweeps, or fewer. The idea is that of equilibrium
// expectation (Byshkin et al. 2018). Its bias does no harm in a start value.
func (s *search) steer() error {
	m := s.model
	if s.response == nil || len(m.Unknown) > 0 || s.chains.Ceiling == 0 || m.N <= 64 {
		return nil
	}
	s.chains.Move(s.theta, nil)
	centres := make([][]float64, sample.Chains)
	for i := range centres {
		centres[i] = slices.Clone(s.theta)
	}
	steered, se := s.theta, newton.Deviations(s.response)
	for window, sweeps := range []int{8, 16, 32, 64, 128, 256} {
		before := steered
		var err error
		if steered, err = s.push(centres, sweeps); err != nil {
			s.chains.Reset()
			return s.job.Err()
		}
		moved := 0.0
		for k, param := range m.Params {
			if steered[k] = min(max(steered[k], s.box.Lower[k]), s.box.Upper[k]); param.Decay {
				steered[k] = s.theta[k]
			} else {
				moved = max(moved, math.Abs(steered[k]-before[k])/se[k])
			}
		}
		if window > 0 && moved < 0.4 && sweeps*len(m.Observed) > 100_000 { // where sweeps are cheap, a closer start is worth more of them
			break
		}
	}
	if !s.hopeless(steered) {
		s.theta = steered
	}
	return nil
}

// push steers each chain around its centre for some sweeps, and returns the mean of θ.
func (s *search) push(centres [][]float64, sweeps int) ([]float64, error) {
	const proportional, integral = 0.4, 0.04
	m, p := s.model, len(s.theta)
	chains, _ := s.chains.Chains()
	observed, means := m.Reduce(s.theta, s.observed), make([][]float64, len(chains))
	meter := s.job.Meter("finding start values", len(chains)*sweeps)
	err := s.job.Parallel(len(chains), func(i int) error {
		c, theta := chains[i], make([]float64, p)
		means[i] = make([]float64, p)
		for sweep := 0; sweep < sweeps && s.job.Err() == nil; sweep++ {
			if c.Sweep(); c.Count() > s.chains.Ceiling {
				return sample.ErrExploded
			}
			gap := m.Reduce(s.theta, c.Row(nil))
			push := newton.Times(s.response, append(floats.SubTo(gap, gap, observed), 0))[:p]
			floats.AddScaled(centres[i], -integral, push)
			c.Tables.Fold(floats.AddScaledTo(theta, centres[i], -proportional, push))
			floats.AddScaled(means[i], 1/float64(sweeps*len(chains)), theta)
			meter.Add(1)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, mean := range means[1:] {
		floats.Add(means[0], mean)
	}
	return means[0], nil
}
