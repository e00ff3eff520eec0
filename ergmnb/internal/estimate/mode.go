package estimate

import (
	"errors"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
)

// Mode climbs, with small samples, towards the maximum in a box of the
// log-likelihood plus a penalty. It returns the last θ that it sampled with
// success, which is a place for a Bayesian sampler to start.
func Mode(j *job.Job, m *model.Model, base closed.Base, penalty *newton.Quadratic, lower, upper []float64) ([]float64, error) {
	s := newSearch(j, m, base, 0.2)
	s.penalty, s.box = penalty, newton.Problem{Lower: lower, Upper: upper}
	s.theta = slices.Clone(base.Theta)
	if !slices.ContainsFunc(m.Stats, func(stat model.Stat) bool { return stat.Vertex }) {
		s.start(nil)
	}
	s.safe = slices.Clone(s.safe)
	for k := range s.theta {
		s.theta[k], s.safe[k] = min(max(s.theta[k], lower[k]), upper[k]), min(max(s.safe[k], lower[k]), upper[k])
	}
	if err := s.begin(); err != nil {
		return nil, err
	}
	s.chains.Stage = "finding the posterior"
	for round := 0; round < maxRounds && s.retreats <= maxRetreats && !s.spent(); round++ {
		f, err := s.look(s.smallSize(), 0.5)
		if errors.Is(err, sample.ErrExploded) || err == nil && f.sample.Stuck {
			s.retreat()
			continue
		} else if err != nil {
			return nil, err
		}
		best, _ := s.climb(f)
		gain := s.move(f, best.X)
		if gain < 0.5 && !s.holdDecays {
			break
		}
		s.holdDecays = s.holdDecays && gain >= 0.5
	}
	return s.safe, nil
}
