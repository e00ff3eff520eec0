package estimate

import (
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
)

// Peak is where [Mode] has got to.
type Peak struct {
	// Theta is the last θ that it sampled with success.
	Theta []float64
	// Sample is nil unless the climb reached the top. It was then drawn there, by the chains.
	Sample *sample.Sample
	Chains *sample.Ensemble
}

// Mode climbs, with small samples, towards the maximum in a box of the
// log-likelihood plus a penalty. That is a place for a Bayesian sampler to start.
func Mode(j *job.Job, m *model.Model, base closed.Base, penalty *newton.Quadratic, lower, upper []float64) (Peak, error) {
	// A start needs no more than to be within a unit of log-density of the mode.
	const closeGain, weightError = 0.5, 0.5
	s := newSearch(j, m, base, Options{Accuracy: DefaultAccuracy})
	s.penalty, s.box = penalty, newton.Problem{Lower: lower, Upper: upper}
	if !slices.ContainsFunc(m.Stats, func(stat model.Stat) bool { return stat.Vertex }) {
		s.startAtPseudo()
	}
	s.clamp(s.theta)
	if err := s.begin(); err != nil {
		return Peak{}, err
	}
	s.clamp(s.theta)
	s.clamp(s.safe)
	s.unleash() // a prior may hold the mode far from the data
	s.chains.Stage = "finding the posterior"
	s.chains.Halt = s.pilotSuffices
	for round := 0; round < mostRounds && !s.spent(); round++ {
		f, err := s.look(max(s.pilotSize(), pooledSize), weightError)
		if err != nil {
			if _, err := outcomeOf(err); err != nil {
				return Peak{}, err
			}
		}
		if f == nil || f.sample.Stuck {
			s.retreat()
			continue
		}
		gain := s.move(f, s.climb(f).X)
		if gain < closeGain && !s.holdDecays {
			return Peak{Theta: s.safe, Sample: f.sample, Chains: s.chains}, nil
		}
		s.holdDecays = s.holdDecays && gain >= closeGain
	}
	return Peak{Theta: s.safe}, nil
}

// clamp moves θ into the box.
func (s *search) clamp(theta []float64) {
	for k := range theta {
		theta[k] = min(max(theta[k], s.box.Lower[k]), s.box.Upper[k])
	}
}
