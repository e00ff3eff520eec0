package estimate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/identify"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/path"
	"github.com/ergmnb/lab/ergmnb/internal/phase"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// DefaultAccuracy is the default bound on a Monte Carlo error, as a share of the standard error.
const DefaultAccuracy = 0.04

// Limits on the search.
const (
	maxRounds   = 150
	maxRetreats = 8
	maxTests    = 6
)

// Options are the settings of the Monte Carlo estimators.
type Options struct {
	// Start may be nil.
	Start    []float64
	Accuracy float64
}

// search is the state of a Monte Carlo MLE.
type search struct {
	job      *job.Job
	model    *model.Model
	base     closed.Base
	observed []float64
	ends     []phase.End
	chains   *sample.Ensemble
	accuracy float64
	penalty  *newton.Quadratic // nil but in a search for a posterior's mode
	// response is the inverse of the pseudo-likelihood's information, if θ started at its maximum.
	response *mat.SymDense
	box      newton.Problem // the bounds on θ

	theta, safe []float64 // where to sample next, and the last place where that went well
	support     float64   // the least share of a sample that must count after a step
	level       float64   // about the value at θ of what is maximised, or NaN
	holdDecays  bool
	retreats    int
	frozen      int
	tests       int
	// aside is a second phase of a large network that the search leaves out, and reports. Its weight is costly, and
	// matters only once the near phase resembles the data. A nearly empty one would leave no estimate that does.
	aside *phase.Far
	// candidate is the surface whose maximum θ is, if that is accurate enough to test.
	candidate *surface
	// last is the latest surface, and best the one with the least miss: its largest t-ratio or step.
	last, best         *surface
	lastMiss, bestMiss float64
}

func newSearch(j *job.Job, m *model.Model, base closed.Base, accuracy float64) *search {
	return &search{job: j, model: m, base: base, observed: m.ObservedRow(), ends: phase.Ends(m), accuracy: accuracy,
		box: closed.Bounded(m, nil), safe: base.Theta, support: 0.2, level: math.NaN(), holdDecays: m.Curved()}
}

// MLE finds the Monte Carlo maximum likelihood estimate, as in Hunter and
// Handcock (2006). Each round samples at θ and climbs the surface that the sample
// gives, only as far as the sample supports. Samples are small until the
// maximum is near. The search has converged when a fresh sample passes the test of [verdict].
func MLE(j *job.Job, m *model.Model, base closed.Base, o Options) (Estimate, error) {
	s := newSearch(j, m, base, o.Accuracy)
	s.start(o.Start)
	if err := s.begin(); err != nil {
		return Estimate{}, err
	}
	s.chains.Control = true
	for round := 1; round <= maxRounds && s.retreats <= maxRetreats && !s.spent(); round++ {
		s.chains.Stage = fmt.Sprintf("Monte Carlo MLE, round %d", round)
		size, tolerance := s.smallSize(), 0.3
		if s.candidate != nil {
			size, tolerance = max(s.thrift()*testSize(len(s.theta))/s.candidate.sample.Gain*math.Pow(1.4, float64(s.tests)), size), 0.1
			size *= s.extra()
		}
		f, err := s.look(size, tolerance)
		if err == nil && s.candidate != nil && f.sample.Gain < 0.8*s.candidate.sample.Gain { // the controls help less than they did
			err = s.chains.Extend(f.sample, s.thrift()*testSize(len(s.theta))/f.sample.Gain)
			f = f.renewed()
		}
		if err == nil && s.candidate != nil {
			s.tests++
			if v := judge(f); v.passed() || s.tests == maxTests || f.sample.Stuck && s.tests > 1 {
				return s.report(f, v), nil
			}
		}
		if err == nil {
			err = s.step(f)
		}
		if errors.Is(err, sample.ErrExploded) {
			s.retreat()
		} else if err != nil {
			return Estimate{}, err
		}
	}
	return s.giveUp()
}

// spent reports whether the chains have used the sweeps of several samples at their slowest.
func (s *search) spent() bool {
	samples := 5.0
	if s.model.N > model.WordNodes {
		samples = 1.5
	}
	return float64(s.chains.Sweeps) > samples*max(s.fullSize(), 800)*float64(s.chains.Slowest())
}

// start sets θ to the given value or the pseudo-likelihood's, or to the base if that is
// hopeless, or the network so small that the pseudo-likelihood is often wild.
func (s *search) start(given []float64) {
	m := s.model
	if s.theta = given; given == nil && !m.Space.FixesDegrees() && m.Dyads() > 64 {
		_, pseudo := pseudoStart(m)
		held := append(make([]bool, len(m.Params)), m.Space == model.Free)
		for k, p := range m.Params {
			held[k] = p.Decay
		}
		s.theta, s.response = pseudo.X[:len(m.Params)], newton.Inverse(pseudo.Information, held)
	}
	if s.theta == nil || s.hopeless(s.theta) {
		s.theta, s.level, s.response = slices.Clone(s.base.Theta), s.penalised(s.base.LogLik, s.base.Theta), nil
	}
}

// begin starts the chains, and steers them towards the data.
func (s *search) begin() error {
	s.chains = sample.NewEnsemble(s.job, s.model, s.theta).Guard()
	return s.steer()
}

// hopeless reports that the complete or the empty graph alone makes θ less likely
// than the base, or than where the search stands. That fence keeps a step from
// going far over a cliff that the sample cannot see.
func (s *search) hopeless(theta []float64) bool {
	if s.ends == nil {
		return false
	}
	own, floor := s.penalised(s.model.LogObserved(theta, s.observed), theta), s.penalised(s.base.LogLik, s.base.Theta)
	if s.level > floor && len(s.model.Unknown) == 0 {
		floor = s.level
	}
	tables := s.model.NewTables(theta)
	return slices.ContainsFunc(s.ends, func(e phase.End) bool {
		if !e.Complete && s.model.N > model.WordNodes {
			return false
		}
		logZ, stable := e.Weigh(tables, theta)
		if !stable || !e.Exact() {
			logZ = e.LogWeight(theta) // a sure bound, where the formula is not close
		}
		return own-logZ < floor-2
	})
}

func (s *search) penalised(value float64, theta []float64) float64 {
	return s.penalty.AddTo(newton.Point{Value: value}, theta).Value
}

// move takes θ to a point of a surface.
func (s *search) move(f *surface, to []float64) (gain float64) {
	before, _, _ := f.weigh(s.theta)
	after, _, _ := f.weigh(to)
	gain = s.penalised(after, to) - s.penalised(before, s.theta)
	s.safe, s.theta, s.level = s.theta, to, s.level+gain
	return gain
}

// fullSize is the effective size that gives the accuracy, with more for many parameters.
func (s *search) fullSize() float64 {
	return max(1.3/(s.accuracy*s.accuracy), 20*float64(len(s.theta))) * math.Pow(1.4, float64(s.tests))
}

// thrift shortens samples on a large network. Its statistics share one slow direction, which sets the
// effective size, so the other directions are better known, and fewer of them can fail the test.
func (s *search) thrift() float64 {
	if s.model.N > model.WordNodes {
		return 0.7
	}
	return 1
}

// extra is how many times larger a sample for the information must be. On a tiny
// network a rare graph can carry much of it, and draws cost next to nothing. With
// unknown dyads it is the difference of two noisy matrices.
func (s *search) extra() float64 {
	return min(max(80/float64(s.model.Dyads()), 1), 8) * float64(1+min(len(s.model.Unknown), 1))
}

// smallSize is the effective size of a sample far from the maximum.
func (s *search) smallSize() float64 { return max(100, 8*float64(len(s.theta))) }

// look samples at θ, and weighs any second phase with the given error in its log-weight.
func (s *search) look(size, tolerance float64) (*surface, error) {
	far, err := phase.Find(s.job, s.model, s.theta)
	if err != nil {
		return nil, err
	}
	s.chains.Move(s.theta, far.Near())
	drawn, err := s.chains.Draw(size)
	if err != nil {
		return nil, err
	}
	miss := judge(newSurface(drawn, nil, 0)).worstT
	if s.last != nil && miss > 4+2*s.lastMiss {
		return nil, sample.ErrExploded // a step that the last sample supported has led into another phase
	}
	s.lastMiss = miss
	if err := s.thaw(drawn); err != nil {
		return nil, err
	}
	var near path.Value
	if far != nil && far.LogZ < s.model.LogWeight(s.theta, s.observed)-1000 {
		far = nil // far lighter than the observed graph alone
	}
	if s.aside = nil; far != nil && s.model.N > model.WordNodes && (far.Empty() || miss > 6) {
		s.aside, far = far, nil
	}
	if far != nil {
		near, err = path.LogZ(s.job, s.model, s.base, s.theta, far.Wall, tolerance, "weighing a second phase")
		s.level = s.penalised(s.model.LogObserved(s.theta, s.observed)-floats.LogSumExp([]float64{near.Value, far.LogZ}), s.theta)
	}
	s.last = newSurface(drawn, far, near.Value)
	if v := judge(s.last); err == nil && (s.best == nil || max(v.worstT, v.worstStep) < s.bestMiss) {
		s.best, s.bestMiss = s.last, max(v.worstT, v.worstStep)
	}
	return s.last, err
}

// thaw deals with a sample in which some statistics never vary. It first samples
// more, and then retreats. If neither helps, they have no estimate.
func (s *search) thaw(drawn *sample.Sample) error {
	if s.penalty != nil || newSurface(drawn, nil, 0).frozen() == nil {
		return nil
	}
	if err := s.chains.Extend(drawn, 2000*s.extra()); err != nil {
		return err
	}
	names := newSurface(drawn, nil, 0).frozen()
	if names == nil {
		return nil
	}
	if s.frozen++; s.frozen <= 4 {
		s.safe = s.base.Theta
		return sample.ErrExploded
	}
	return fmt.Errorf("there is no finite estimate: in large samples, %s, or a combination of them, never left the observed value. "+
		"It is the least, the greatest or the only possible one, so drop a term, or condition on it with FixEdges, FixOutDegrees or FixDegrees", words.List(names))
}

// step moves θ up the surface. If the maximum is near, it first lengthens the
// sample until the maximum is accurate, and makes it the candidate.
func (s *search) step(f *surface) error {
	s.candidate = nil
	if f.sample.Stuck && judge(f).worstT > 2 {
		return sample.ErrExploded
	}
	best, support := s.climb(f)
	if s.holdDecays && best.Converged {
		s.holdDecays = false
		best, support = s.climb(f)
	}
	for size, tries := max(s.thrift()*s.fullSize()/f.sample.Gain, s.smallSize()), 0; best.Converged && support > 0.65 && s.candidate == nil; tries++ {
		if err := s.chains.Extend(f.sample, size); err != nil {
			return err
		}
		f = f.renewed()
		if best, support = s.climb(f); !best.Converged {
			break
		}
		if direction := f.recession(best); direction != nil && (tries > 0 || f.sample.Stuck) {
			return identify.Unbounded(s.model, direction, "in a large sample, the likelihood")
		} else if direction != nil {
			size *= 4 * s.extra()
			continue
		}
		ratio := max(inaccuracy(f, best.X)/(0.95*s.accuracy), math.Sqrt(0.55*s.fullSize()/f.sample.ESS()/f.sample.Gain))
		if size = max(size, f.sample.ESS()) * min(1.1*ratio*ratio, 4); ratio <= 1 || f.sample.Stuck || tries == 3 {
			s.candidate = f
		}
	}
	if s.candidate == nil && f.recession(best) != nil {
		best.X = between(s.theta, best.X, 0.05) // a small sample can miss one side of a rare statistic
	}
	if gain := s.move(f, best.X); s.candidate == nil && gain < 0.01 && s.lastMiss > 3 {
		s.retreats++ // the search stands at a fence, far from the data
	}
	return nil
}

// renewed returns the surface after its sample has grown.
func (f *surface) renewed() *surface {
	if f.far == nil {
		return newSurface(f.sample, nil, 0)
	}
	return newSurface(f.sample, f.far, f.far.Offsets[0]-f.offsets[f.near])
}

// inaccuracy returns the largest Monte Carlo error of a maximum, as a share of its standard error.
func inaccuracy(f *surface, theta []float64) (worst float64) {
	se := newton.Deviations(newton.Inverse(f.at(theta, false).Information, onBound(f.sample.Model, theta)))
	for k, mcse := range f.errors(theta) {
		if se[k] > 0 {
			worst = max(worst, mcse/se[k])
		}
	}
	return worst
}

// climb maximises the surface within its support, and returns the support at the end.
func (s *search) climb(f *surface) (newton.Result, float64) {
	problem := newton.Problem{Lower: slices.Clone(s.box.Lower), Upper: slices.Clone(s.box.Upper)}
	problem.Eval = func(theta []float64, derivatives bool) newton.Point {
		value, weights, support := f.weigh(theta)
		if derivatives {
			at := f.moments(theta, weights)
			at.Value = value
			return s.penalty.AddTo(at, theta)
		}
		if support < s.support || s.hopeless(theta) {
			value = math.Inf(-1)
		}
		return s.penalty.AddTo(newton.Point{Value: value}, theta)
	}
	if s.holdDecays {
		holdDecays(s.model, problem, s.theta)
	}
	best := problem.Maximise(s.theta, 60)
	best.Converged = best.Converged || floats.Dot(best.Step, best.Gradient) < 1e-6
	_, _, support := f.weigh(best.X)
	return best, support
}

// retreat goes halfway back from a θ where the chains ran away, and takes shorter steps from then on.
func (s *search) retreat() {
	s.retreats, s.level = s.retreats+1, math.NaN()
	s.theta, s.candidate, s.support = between(s.safe, s.theta, 0.5), nil, min(s.support+0.1, 0.6)
	s.chains.Reset()
}

func between(from, to []float64, share float64) []float64 {
	x := make([]float64, len(from))
	for k := range x {
		x[k] = from[k] + share*(to[k]-from[k])
	}
	return x
}
