package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/phase"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
)

// Options are the settings of the Monte Carlo estimators.
type Options struct {
	// Start may be nil.
	Start    []float64
	Accuracy float64
	// Effort multiplies the budget. Zero stands for 1.
	Effort float64
}

// search is the state that the Monte Carlo estimators share.
type search struct {
	job      *job.Job
	model    *model.Model
	base     closed.Base
	observed []float64
	ends     []phase.End
	chains   *sample.Ensemble
	accuracy float64
	budget   budget
	penalty  *newton.Quadratic // nil but in a search for a posterior's mode
	box      newton.Problem    // the bounds on θ

	// theta is where to sample next, and safe the last place where that went well.
	theta, safe []float64
	// level is about the value at θ of what is maximised, or NaN, and levelError its Monte Carlo error.
	level, levelError float64
	// support is the least share of a sample that must count after a step.
	support    float64
	holdDecays bool
	// piloting says that the sample in hand need only show which way to step, or that the maximum is near.
	piloting bool
	// skirted says that a second phase has outweighed the near one in some round. A start that was given up does not count.
	skirted bool

	// pseudoInformation is that of the pseudo-likelihood, if θ started at its maximum. Steering needs it.
	pseudoInformation *mat.SymDense
	// steering is where steering last ended, or nil.
	steering *steering
	// profile is nil until a second phase has been looked for.
	profile *survey
	// watchful says that a slow sample is a reason to look for one.
	watchful bool

	// last is the latest surface, and lastMiss its miss. Pool holds the samples that count towards the estimate.
	last     *surface
	lastMiss float64
	pool     pool

	retreats, steerings, frozen, tests int
	log                                []Round
}

func newSearch(j *job.Job, m *model.Model, base closed.Base, o Options) *search {
	if o.Effort == 0 {
		o.Effort = 1
	}
	return &search{job: j, model: m, base: base, observed: m.ObservedRow(), ends: phase.Ends(m), accuracy: o.Accuracy,
		budget: newBudget(sample.KernelAt(m, base.Theta), o.Accuracy, o.Effort), box: closed.Bounded(m, nil),
		theta: slices.Clone(o.Start), safe: slices.Clone(base.Theta), level: math.NaN(), support: firstSupport, holdDecays: m.Curved()}
}

// startAtPseudo sets θ to the maximum of the pseudo-likelihood, where that is defined and seldom wild.
func (s *search) startAtPseudo() {
	m := s.model
	if m.Space.FixesDegrees() || m.Dyads() <= fewDyads {
		return
	}
	if m.Counting != nil {
		s.startAtBase()
		return
	}
	_, pseudo := pseudoStart(m)
	s.theta, s.pseudoInformation = pseudo.X[:len(m.Params)], mat.NewSymDense(len(m.Params), nil)
	s.pseudoInformation.CopySym(pseudo.Information)
}

// startAtBase is startAtPseudo for counts. What a sweep from the data moves stands in for the information of a pseudo-likelihood.
func (s *search) startAtBase() {
	m, p := s.model, len(s.model.Params)
	c := sample.KernelAt(m, s.base.Theta).Start(s.base.Theta, s.job.Rand.Split())
	c.Restrain(&model.Restraint{Centre: make([]float64, p), Strength: make([]float64, p)})
	s.theta = slices.Clone(s.base.Theta)
	s.pseudoInformation, _ = c.Activity()
}

// begin starts the chains, and steers them to the data if it can. It falls back on the base if θ is not set, or lies over a cliff.
func (s *search) begin() error {
	if s.theta == nil {
		s.theta, s.level = slices.Clone(s.base.Theta), s.baseLevel()
	}
	s.chains = sample.NewEnsemble(s.job, s.model, s.theta).Guard()
	s.chains.Budget = s.budget.limit
	if s.pseudoInformation != nil {
		if err := s.steer(s.model.StartList()); err != nil {
			return err
		}
	}
	if s.overCliff(s.theta) {
		s.restartAtBase()
	}
	return nil
}

// restartAtBase gives up on steering, and sends the search to the model with no dependence, from which it can climb to the edge of a cliff.
func (s *search) restartAtBase() {
	s.theta, s.level, s.steerings = slices.Clone(s.base.Theta), s.baseLevel(), mostSteerings
	s.last, s.skirted = nil, false
	s.unleash()
	s.chains.Settle(s.model.StartList())
}

// baseLevel returns the value of what is maximised at the θ of the base, or NaN if offsets make the model differ from the base there.
func (s *search) baseLevel() float64 {
	if !s.base.Extends(s.model) {
		return math.NaN()
	}
	return s.penalised(s.base.LogLik, s.base.Theta)
}

// spent reports whether the search must end.
func (s *search) spent() bool {
	return s.chains.Sweeps >= s.budget.limit || s.retreats > mostRetreats || len(s.log) >= mostRounds
}

// completed adds to a point of the model's own log-likelihood the rest of what is maximised: any penalty, and any networks beside it.
func (s *search) completed(at newton.Point, theta []float64) newton.Point {
	return s.model.AddBeside(s.penalty.AddTo(at, theta), theta)
}

func (s *search) penalised(value float64, theta []float64) float64 {
	return s.completed(newton.Point{Value: value}, theta).Value
}

// pilotSize is the effective size of a sample far from the maximum. Where draws are cheap, a larger one takes surer steps.
func (s *search) pilotSize() float64 {
	size := max(pilotSize, sizePerParam*float64(len(s.theta)))
	if s.model.Small() {
		return max(size, pooledSize)
	}
	return size
}

func between(from, to []float64, share float64) []float64 {
	step := floats.SubTo(make([]float64, len(from)), to, from)
	return floats.AddScaledTo(step, from, share, step)
}
