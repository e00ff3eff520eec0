package bayes

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/estimate"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/many"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/phase"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
)

// engine is what samplers and estimators of the evidence share: a way to compare
// likelihoods, and a guide, both fitted to where the posterior lies.
type engine struct {
	job *job.Job
	*Target
	base  closed.Base
	exact model.Likelihood // nil if the likelihood needs sampling
	// simulated is set during a tour, and aux for the exchange algorithm.
	simulated *simulated
	aux       *auxiliary
	guide     *guide
	// pace is that of Langevin steps, or zero if none are taken.
	pace float64
	// firstPenalty stands in for the prior until there are draws.
	firstPenalty *newton.Quadratic

	// pilot is the latest sample of networks, and far any second phase beside it.
	pilot *sample.Sample
	far   *phase.Far
	// typicalTau is the mean autocorrelation time of the statistics, in sweeps.
	typicalTau float64
}

func newEngine(j *job.Job, t *Target) *engine {
	m := t.Model
	e := &engine{job: j, Target: t, base: closed.NewPenalisedBase(m, t.penalty(t.start()))}
	if closed.Exists(m) && quickToSum(m) {
		e.exact = closed.New(m)
	} else if small := quickEnumeration(j, m); small != nil {
		e.exact = small
	}
	return e
}

// quickEnumeration returns the likelihood of a pool of small networks, if that takes less time than an auxiliary chain would, or else nil.
func quickEnumeration(j *job.Job, m *model.Model) *many.Likelihood {
	const rowsPerDyad, fewRows = 30, 20_000
	small, rest, err := many.Divide(j, m)
	if err != nil || rest != nil || float64(small.Rows()) > max(rowsPerDyad*m.Varying(), fewRows) {
		return nil
	}
	return small
}

// quickToSum reports whether a closed form takes less time than an auxiliary chain would.
func quickToSum(m *model.Model) bool {
	const dyadsPerTie, fewDyads = 100, 50_000
	return !m.Loose() || m.Candidates() <= float64(max(dyadsPerTie*(len(m.Observed)+m.N), fewDyads))
}

func (e *engine) newComparer(r *rng.Stream) comparer {
	if e.exact != nil {
		return &exactly{logLik: func(theta []float64) float64 { return e.exact.Eval(theta, false).Value }}
	}
	if e.simulated != nil {
		return e.simulated.comparer()
	}
	return e.aux.newExchange(r.Split())
}

// bridges returns the number of bridges that are worth so many independent networks.
func (e *engine) bridges(networks float64) int {
	if e.aux == nil {
		return 0
	}
	const leastShare = 0.4 // of the auxiliary chain's sweeps. Fewer would save little time, and lose many proposals to noise.
	return int(math.Round(max(networks*e.typicalTau, leastShare*float64(e.aux.sweeps)) / float64(e.aux.stride)))
}

// climb returns a point near the posterior's mode. Its peak has a sample only if the likelihood needs one.
func (e *engine) climb() (x []float64, peak estimate.Peak, err error) {
	x, box := e.start(), e.box()
	if e.Model.Counting != nil { // zero may be no distribution
		for k, base := range e.base.Theta {
			x[k] = min(max(base, box.Lower[k]), box.Upper[k])
		}
	}
	e.firstPenalty = e.penalty(x)
	if e.exact != nil {
		box.Eval = func(theta []float64, derivatives bool) newton.Point {
			return e.firstPenalty.AddTo(e.exact.Eval(theta, derivatives), theta)
		}
		peak.Theta = box.Maximise(e.theta(x), 100).X
	} else {
		peak, err = estimate.Mode(e.job, e.Model, e.base, e.firstPenalty, box.Lower, box.Upper)
	}
	copy(x, peak.Theta)
	return x, peak, err
}

// findMode returns a point near the posterior's mode, with the guide fitted there.
func (e *engine) findMode() ([]float64, error) {
	x, _, err := e.climb()
	if err != nil {
		return nil, err
	}
	return x, e.settle(x)
}

// settle moves a point near the mode to where auxiliary networks mix well, and fits them and the guide to it.
func (e *engine) settle(x []float64) error {
	if e.exact == nil {
		if err := e.leaveEdge(x, e.box()); err != nil {
			return err
		}
	}
	at, err := e.survey(e.theta(x))
	if err == nil && e.sluggish() {
		at, err = e.leaveSlowMode(x, e.box(), at)
	}
	if err == nil {
		e.firstGuide(x, at)
	}
	return err
}

// firstGuide fits the guide to the score and the information at a point.
func (e *engine) firstGuide(x []float64, at newton.Point) {
	e.guide = e.expansion(e.theta(x), at)
	if e.Sides == 0 {
		e.guide.fixed = newStudent(slices.Clone(x), e.firstPenalty.AddTo(at, x).Information, fixedFreedom)
	}
	if e.Sides == 0 && e.pilot != nil && e.Model.Curved() && e.Model.Varying() >= ridgeDyads {
		e.guide.ridge = newRidge(e.Target, e.pilot)
		e.guide.straight = e.guide.ridge.firstGuess(e.guide.fixed)
	}
}

// leaveEdge steps back from a mode that lies on the edge of a second phase. The
// posterior's mass lies well inside the edge, and networks mix far better there.
func (e *engine) leaveEdge(x []float64, box newton.Problem) error {
	far, err := phase.Find(e.job, e.Model, e.theta(x))
	if far != nil && far.LogZ > e.Model.LogWeight(e.theta(x), e.Model.ObservedRow()) {
		e.stepBack(x, box)
	}
	return err
}

// stepBack moves x a fifth of the way to the model with no dependence.
func (e *engine) stepBack(x []float64, box newton.Problem) {
	for k, base := range e.base.Theta {
		x[k] = min(max(x[k]+0.2*(base-x[k]), box.Lower[k]), box.Upper[k])
	}
}

// sluggish reports whether a small network mixed very slowly at the latest survey.
func (e *engine) sluggish() bool { return e.aux != nil && e.aux.anchors != nil && e.aux.sweeps > 60 }

// leaveSlowMode is leaveEdge for a phase that is neither complete nor empty, and shows only
// in slow mixing. It keeps the step if networks mix far better there, and returns the survey at x.
func (e *engine) leaveSlowMode(x []float64, box newton.Problem, at newton.Point) (newton.Point, error) {
	atMode, inner := *e, slices.Clone(x)
	e.stepBack(inner, box)
	there, err := e.survey(e.theta(inner))
	if err != nil || 4*e.aux.sweeps > atMode.aux.sweeps {
		*e = atMode
		return at, e.job.Err()
	}
	copy(x, inner)
	return there, nil
}

const fixedFreedom = 7

// ridgeDyads is the size from which a log-likelihood is near enough to a quadratic for a [ridge] to help.
const ridgeDyads = 100

func (e *engine) expansion(theta []float64, at newton.Point) *guide {
	linear := newton.Times(at.Information, theta)
	floats.Add(linear, at.Gradient)
	return &guide{target: e.Target, linear: linear, information: at.Information}
}

// survey returns the score and the information at θ. By sampling there, it also
// measures how long an auxiliary chain must be.
func (e *engine) survey(theta []float64) (newton.Point, error) {
	if e.exact != nil {
		return e.exact.Eval(theta, true), nil
	}
	m, size := e.Model, max(200, 15*float64(min(len(theta), 100)))
	if e.pace > 0 {
		size = langevinSize
	}
	chains := sample.NewEnsemble(e.job, m, theta).Guard()
	chains.Stage = "measuring how the networks mix"
	var err error
	if e.far, err = phase.Find(e.job, m, theta); err == nil {
		chains.Move(theta, e.far.Near())
		e.pilot, err = chains.Draw(size)
	}
	if errors.Is(err, sample.ErrFilled) {
		err = errors.New("near the posterior's centre the simulated networks fill up with ties, " +
			"so the model is degenerate; try gwesp and gwdegree with a small fixed decay")
	}
	if err != nil {
		return newton.Point{}, err
	}
	e.setAuxiliary(theta, chains)
	mean, information := e.pilot.Moments()
	if e.Sides > 0 {
		information = e.steadied(theta, information, size)
	}
	return newton.Point{Gradient: floats.SubTo(mean, e.pilot.Observed(), mean), Information: information}, nil
}

// auxiliaryTaus is the length of an auxiliary chain, in autocorrelation times.
// The pull of the observed graph falls about sevenfold in each.
//
// What counts is its pull on the coefficients. Where those mix faster than the slowest statistic, as [sample.Sample.Lead] says,
// leastAuxiliaryTaus of that statistic's time will do. That is trusted with no second phase in sight, and from regularDyads on.
const auxiliaryTaus, leastAuxiliaryTaus, regularDyads = 2.5, 1.25, 500

func (e *engine) setAuxiliary(theta []float64, chains *sample.Ensemble) {
	m, thin, taus := e.Model, float64(e.pilot.Thin), auxiliaryTaus
	e.typicalTau = 0
	typical := e.pilot.Series
	if e.far == nil && e.Sides == 0 && m.Varying() >= regularDyads {
		typical, taus = e.pilot.Influence(), max(auxiliaryTaus/e.pilot.Lead(), leastAuxiliaryTaus)
	}
	for _, series := range typical {
		e.typicalTau += thin * diagnose.Tau(diagnose.Split(series, e.pilot.Chains)) / float64(len(theta))
	}
	a := &auxiliary{model: m, kernel: auxiliaryKernel(m, theta), observed: m.ObservedRow(), ceiling: chains.Ceiling,
		ends: phase.Ends(m), baseLogLik: e.base.LogLik,
		sweeps: int(math.Ceil(taus * min(thin*e.pilot.Tau, float64(chains.Slowest())))), stride: max(1, int(e.typicalTau/2))}
	if tau := thin * e.pilot.Tau; e.pace > 0 && tau > 1 { // the pull falls by (τ − 1)/(τ + 1) in a sweep, which for a short τ is faster
		a.sweeps = min(a.sweeps, max(int(math.Ceil(2*taus/math.Log((tau+1)/(tau-1)))), 2))
	}
	// On a tiny network the posterior is wide, and mixing in its tails is far slower than at θ.
	// Given degrees it is slower still, since most switches are refused and no jump helps.
	leastSteps := 1000
	if m.Space.FixesDegrees() {
		leastSteps = 4000
	}
	a.sweeps = max(a.sweeps, leastSteps/a.kernel.Steps())
	for _, end := range a.ends {
		if m.Dyads() <= model.SmallDyads {
			a.anchors = append(a.anchors, a.kernel.(*chain.Kernel).Anchor(end.Complete))
		}
	}
	e.aux = a
}

// auxiliaryKernel returns a kernel whose chains are each a [sampler.Auxiliary]. It sweeps a pool as one graph.
func auxiliaryKernel(m *model.Model, theta []float64) sampler.Kernel {
	if m.Counting != nil {
		return sample.KernelAt(m, theta)
	}
	return chain.NewKernel(m, theta, len(m.Observed))
}

// typical returns the mean of some points, or for a curved model, whose
// posterior may bend away from its mean, the point nearest to it.
func (e *engine) typical(points [][]float64) []float64 {
	if !e.Model.Curved() {
		return centre(points)
	}
	mean, covariance := moments(points, model.EachNode(e.Fixed()))
	around, best, least := newStudent(mean, newton.Inverse(covariance, nil), 1), 0, math.Inf(1)
	for i, x := range points {
		if distance := floats.Norm(around.whiten(x), 2); distance < least {
			best, least = i, distance
		}
	}
	return slices.Clone(points[best])
}

// refit fits the guide to draws from the posterior that are worth so many independent ones.
func (e *engine) refit(points [][]float64, worth float64) error {
	if e.Sides == 0 {
		e.guide = e.guide.refitted(e.Target, points, worth)
		if e.far == nil && !e.sluggish() {
			return nil
		}
		_, err := e.survey(e.typical(points)) // near a second phase, mixing changes fast with θ
		return err
	}
	theta := e.theta(e.typical(points))
	at, err := e.survey(theta)
	if err != nil {
		return err
	}
	e.guide = e.expansion(theta, at)
	return e.recentre(points)
}

func (s *student) covariance() *mat.SymDense {
	var root mat.TriDense
	var precision mat.SymDense
	root.SetRawTriangular(s.root)
	precision.SymOuterK(1, &root)
	return newton.Inverse(&precision, nil)
}

// recentre makes the guide's score right on average over the posterior, and not
// only at its centre. The likelihood of an effect is skewed, and the errors add up over nodes.
func (e *engine) recentre(points [][]float64) error {
	count := 48
	if e.exact == nil {
		count = 600
	}
	linears, err := e.each(count, "shaping the proposals", func(c comparer, _ *rng.Stream, i int) []float64 {
		theta := e.theta(points[i*len(points)/count])
		linear := newton.Times(e.guide.information, theta)
		x, samples := c.(*exchange)
		if !samples {
			return floats.AddTo(linear, linear, e.exact.Eval(theta, true).Gradient)
		}
		x.impute(theta)
		if x.aim(theta); !x.run(theta, x.sweeps) || !x.near() {
			return nil
		}
		return floats.AddTo(linear, linear, x.score(theta))
	})
	if linears = slices.DeleteFunc(linears, func(linear []float64) bool { return len(linear) == 0 }); len(linears) > count/2 {
		e.guide.linear, e.guide.known = centre(linears), nil
		if e.pace > 0 {
			e.setPace(centre(points), linears)
		}
	}
	return err
}

// score returns the observed statistics less those of the chain's graph. If that was drawn at θ, their mean is the score there.
func (e *exchange) score(theta []float64) []float64 {
	observed := e.model.Reduce(theta, e.data)
	return floats.SubTo(observed, observed, e.model.Reduce(theta, e.chain.Row(nil)))
}

// near reports whether the chain is inside every wall.
func (e *exchange) near() bool {
	return !slices.ContainsFunc(e.ends, func(end phase.End) bool { return !end.Wall.Holds(e.chain.Count()) })
}

// each shares tasks among fixed streams, so that the results do not follow the workers.
func (e *engine) each(count int, stage string, task func(c comparer, r *rng.Stream, i int) []float64) ([][]float64, error) {
	parts := 2 * e.job.Chains()
	results, streams, meter := make([][]float64, count), make([]*rng.Stream, parts), e.job.Meter(stage, count)
	for part := range streams {
		streams[part] = e.job.Rand.Split()
	}
	return job.Step(e.job, func() ([][]float64, error) {
		return results, e.job.Parallel(parts, func(part int) error {
			r := *streams[part]
			c := e.newComparer(&r)
			for i := part; i < count && e.job.Err() == nil; i += parts {
				results[i] = task(c, &r, i)
				meter.Add(1)
			}
			return nil
		})
	})
}
