package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/phase"
)

// summit is the highest point of a surface within the trust region.
type summit struct {
	newton.Result
	// support is the share of the sample that counts there.
	support float64
}

// near reports whether the summit is the surface's own maximum, and well within what the sample can tell.
func (top summit) near() bool { return top.Converged && top.support > nearSupport }

// climb maximises a surface within the trust region: where enough of the sample still counts, and short of any cliff.
func (s *search) climb(f *surface) summit {
	problem := newton.Problem{Lower: slices.Clone(s.box.Lower), Upper: slices.Clone(s.box.Upper)}
	problem.Eval = func(theta []float64, derivatives bool) newton.Point {
		value, weights, support := f.weigh(theta)
		if derivatives {
			at := f.moments(theta, weights)
			at.Value = value
			return s.completed(at, theta)
		}
		if support < s.support || s.overCliff(theta) {
			return newton.Point{Value: math.Inf(-1)}
		}
		return s.completed(newton.Point{Value: value}, theta)
	}
	if s.holdDecays {
		holdDecays(s.model, problem, s.theta)
	}
	top := summit{Result: problem.Maximise(s.theta, climbSteps)}
	top.Converged = top.Converged || floats.Dot(top.Step, top.Gradient) < levelGain
	_, _, top.support = f.weigh(top.X)
	return top
}

// overCliff reports that the complete or the empty graph alone makes θ less likely
// than the base, or than where the search stands. A sample cannot see such a cliff. Nor can it see that counts have no finite total.
func (s *search) overCliff(theta []float64) bool {
	if !s.model.Proper(theta) {
		return true
	}
	if s.ends == nil {
		return false
	}
	floor := s.baseLevel()
	if math.IsNaN(floor) {
		floor = math.Inf(-1)
	}
	if sure := s.level - staleErrors*s.levelError; sure > floor && !s.model.Incomplete() {
		floor = sure
	}
	_, bound := s.heaviestEnd(theta)
	return s.penalised(bound, theta) < floor-cliffMargin
}

// heaviestEnd returns the heavier of the complete and the empty graph at θ, and the upper bound that its weight puts on the
// log-likelihood.
func (s *search) heaviestEnd(theta []float64) (heaviest *phase.End, bound float64) {
	own, weight := s.model.LogObserved(theta, s.observed), math.Inf(-1)
	for i, end := range s.ends {
		logZ := end.LogWeight(theta)
		if end.Exact() {
			if around, stable := end.Weigh(s.model.NewTables(theta), theta); stable {
				logZ = around
			}
		}
		if logZ > weight {
			heaviest, weight = &s.ends[i], logZ
		}
	}
	return heaviest, own - weight
}

// move takes θ to a point of a surface.
func (s *search) move(f *surface, to []float64) (gain float64) {
	before, _, _ := f.weigh(s.theta)
	after, _, _ := f.weigh(to)
	gain = s.penalised(after, to) - s.penalised(before, s.theta)
	s.safe, s.theta, s.level = s.theta, to, s.level+gain
	return gain
}

// retreat goes halfway back from a θ where the chains ran away, and takes shorter steps from then on.
func (s *search) retreat() {
	s.retreats++
	s.theta, s.level = between(s.safe, s.theta, 0.5), math.NaN()
	s.support = min(s.support+supportRise, mostSupport)
	s.pool = nil
	s.unleash()
	s.chains.Reset()
}
