package estimate

import (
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
// settles within a few hundred sweeps. The idea is that of equilibrium
// expectation (Byshkin et al. 2018). Its bias does no harm in a start value.
func (s *search) steer() error {
	const sweeps, settle, proportional, integral = 300, 120, 0.4, 0.04
	m, p := s.model, len(s.theta)
	if s.response == nil || len(m.Unknown) > 0 || s.chains.Ceiling == 0 || m.N <= 64 {
		return nil
	}
	s.chains.Move(s.theta, nil)
	chains, _ := s.chains.Chains()
	observed, means := m.Reduce(s.theta, s.observed), make([][]float64, len(chains))
	meter := s.job.Meter("finding start values", len(chains)*sweeps)
	err := s.job.Parallel(len(chains), func(i int) error {
		c, centre, theta, mean := chains[i], slices.Clone(s.theta), slices.Clone(s.theta), make([]float64, p)
		for sweep := 0; sweep < sweeps && s.job.Err() == nil; sweep++ {
			if c.Sweep(); c.Count() > s.chains.Ceiling {
				return sample.ErrExploded
			}
			gap := m.Reduce(s.theta, c.Row(nil))
			push := newton.Times(s.response, append(floats.SubTo(gap, gap, observed), 0))[:p]
			floats.AddScaled(centre, -integral, push)
			if c.Tables.Fold(floats.AddScaledTo(theta, centre, -proportional, push)); sweep >= settle {
				floats.AddScaled(mean, 1.0/(sweeps-settle)/sample.Chains, theta)
			}
			meter.Add(1)
		}
		means[i] = mean
		return nil
	})
	if err != nil {
		s.chains.Reset()
		return s.job.Err()
	}
	steered := make([]float64, p)
	for _, mean := range means {
		floats.Add(steered, mean)
	}
	for k, param := range m.Params {
		if steered[k] = min(max(steered[k], s.box.Lower[k]), s.box.Upper[k]); param.Decay {
			steered[k] = s.theta[k]
		}
	}
	if !s.hopeless(steered) {
		s.theta = steered
	}
	return nil
}
