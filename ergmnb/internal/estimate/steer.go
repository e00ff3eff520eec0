package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/job"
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
	places := slices.Repeat([]pushed{{Centre: s.theta, Theta: s.theta}}, sample.Chains)
	steered, se := s.theta, newton.Deviations(s.response)
	for window, sweeps := range []int{8, 16, 32, 64, 128, 256} {
		before := steered
		var err error
		if places, steered, err = s.push(places, sweeps); err != nil {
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

// pushed is where steering leaves a chain.
type pushed struct {
	Centre, Theta, Mean []float64
	Chain               chain.State
}

// push steers each chain for some sweeps, and returns the mean of θ.
func (s *search) push(before []pushed, sweeps int) (after []pushed, mean []float64, err error) {
	const proportional, integral = 0.4, 0.04
	m, p := s.model, len(s.theta)
	chains, _ := s.chains.Chains()
	observed, meter := m.Reduce(s.theta, s.observed), s.job.Meter("finding start values", len(chains)*sweeps)
	after, err = job.Step(s.job, func() ([]pushed, error) {
		after := make([]pushed, len(chains))
		return after, s.job.Parallel(len(chains), func(i int) error {
			c, own := chains[i], pushed{Centre: slices.Clone(before[i].Centre), Theta: slices.Clone(before[i].Theta), Mean: make([]float64, p)}
			for sweep := 0; sweep < sweeps && s.job.Err() == nil; sweep++ {
				c.Tables.Fold(own.Theta)
				if c.Sweep(); c.Count() > s.chains.Ceiling {
					return sample.ErrExploded
				}
				gap := m.Reduce(s.theta, c.Row(nil))
				push := newton.Times(s.response, append(floats.SubTo(gap, gap, observed), 0))[:p]
				floats.AddScaled(own.Centre, -integral, push)
				floats.AddScaled(own.Mean, 1/float64(sweeps*len(chains)), floats.AddScaledTo(own.Theta, own.Centre, -proportional, push))
				meter.Add(1)
			}
			own.Chain = c.State()
			after[i] = own
			return nil
		})
	})
	mean = make([]float64, p)
	for i := 0; i < len(after) && err == nil; i++ {
		chains[i].Restore(after[i].Chain)
		floats.Add(mean, after[i].Mean)
	}
	return after, mean, err
}
