package bayes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/phase"
)

// An exchange step on all random effects needs about three independent networks for each effect, for one effective draw. So on a
// large network they take Langevin steps, with the score from one auxiliary network each (Alquier et al. 2016):
//
//	x′ = x + a C (s(y) − s(Y) + ∇ log prior) + noise.
//
// C is the guide's covariance, and a is the pace. The noise has the variance (2a − a²) C, less what the guide expects of the score.
// No step is refused. For a normal posterior that the guide fits, that is exact at any pace. For another, the score still has a
// mean of zero, and a variance errs by a/2 times the share by which the guide misjudges the score's. The pace is set to keep that small.
const (
	// leastLangevin is the number of nodes from which the steps are taken.
	leastLangevin = 64
	// The pace is firstPace until the guide's misfit is measured, and at most mostPace. It lets a variance err by mostBias.
	firstPace, mostPace, mostBias = 0.08, 0.15, 0.02
	// An iteration takes stepsEach of them.
	stepsEach = 5
	// langevinSize is the effective size of a survey, which need give only the information about the main parameters.
	langevinSize = 300
)

// suitsLangevin reports whether the target may take those steps. Its priors must be those of the guide.
func (e *engine) suitsLangevin(o Options) bool {
	m := e.Model
	normal := func(s Scalar) bool {
		return s.Family == "" || s.Family == Normal && math.IsInf(s.Lower, -1) && math.IsInf(s.Upper, 1)
	}
	return e.exact == nil && e.Sides > 0 && m.N >= leastLangevin && o.AuxSweeps == 0 && !m.Curved() && !m.Incomplete() &&
		!slices.ContainsFunc(e.Scalars[:e.location()], func(s Scalar) bool { return !normal(s) })
}

// approach readies the engine for Langevin steps, and returns their start. It takes damped scoring steps from the mode of the
// pseudo-posterior. It returns nil if those meet a second phase, or do not settle. The exchange algorithm must then take over.
func (e *engine) approach() []float64 {
	const mostSteps, damping, settled = 15, 0.7, 1.5 // the last is in standard deviations
	x, box := e.start(), e.box()
	e.firstPenalty, e.pace = e.penalty(x), firstPace
	theta := e.theta(x)
	copy(theta, e.pseudoMode(box))
	for range mostSteps {
		if far, err := phase.Find(e.job, e.Model, theta); far != nil || err != nil {
			break
		}
		at, err := e.survey(slices.Clone(theta))
		if err != nil || e.pilot.Stuck {
			break
		}
		whole := e.firstPenalty.AddTo(newton.Point{Gradient: slices.Clone(at.Gradient), Information: copyOf(at.Information)}, theta)
		covariance := newton.Inverse(whole.Information, nil)
		step := newton.Times(covariance, whole.Gradient)
		standard := floats.DivTo(make([]float64, len(step)), step, newton.Deviations(covariance))
		if floats.Norm(standard, math.Inf(1)) < settled {
			e.firstGuide(x, at)
			return x
		}
		floats.AddScaled(theta, damping, step)
	}
	e.pace = 0
	return nil
}

func copyOf(a *mat.SymDense) *mat.SymDense {
	own := mat.NewSymDense(a.SymmetricDim(), nil)
	own.CopySym(a)
	return own
}

// pseudoMode returns the maximum in a box of the pseudo-likelihood, times the stand-in for the prior.
func (e *engine) pseudoMode(box newton.Problem) []float64 {
	const mostSteps = 12
	pseudo := closed.RoughPseudo(e.Model, e.base.Theta)
	box.Eval = func(theta []float64, derivatives bool) newton.Point {
		return e.firstPenalty.AddTo(evalPseudo(pseudo, theta, derivatives), theta)
	}
	return box.Maximise(e.base.Theta, mostSteps).X
}

// evalPseudo evaluates a pseudo-likelihood, and leaves out the intercept that it has beside θ.
func evalPseudo(pseudo *closed.Likelihood, theta []float64, derivatives bool) newton.Point {
	at := pseudo.Eval(append(slices.Clone(theta), 0), derivatives)
	if derivatives {
		at.Gradient, at.Information = at.Gradient[:len(theta)], copyOf(at.Information.SliceSym(0, len(theta)).(*mat.SymDense))
	}
	return at
}

// glide takes an iteration's Langevin steps, on all but h. Where the auxiliary
// network falls into another phase, the likelihood is next to zero, and the last step is taken back.
func (w *walker) glide(e *engine) {
	x, guide, before := w.comparer.(*exchange), e.guide.given(w.x), w.x
	for range stepsEach {
		theta := w.theta(w.x)
		x.aim(theta)
		var next []float64
		if x.sweep(x.sweeps) {
			next = w.langevinStep(e, guide, x.score(theta))
		}
		if next == nil {
			w.x = before
		} else {
			before, w.x = w.x, next
		}
	}
}

// langevinStep returns the point that a score leads to. It is nil if the score is so far from the guide's as to show another phase.
func (w *walker) langevinStep(e *engine, guide *student, score []float64) []float64 {
	// A score is that far if its squared length, in standard coordinates, is wildScore more than wildFactor times the usual.
	const wildScore, wildFactor = 100, 3
	a, theta := e.pace, w.theta(w.x)
	noise := make([]float64, len(guide.mean))
	for k := range noise {
		noise[k] = math.Sqrt(a*(2-a)) * w.rand.Normal()
	}
	// The score's variance is taken off the noise's to first order, which at such a pace is all but exact.
	// That comes to asking for the guide's score at a point a little off θ.
	off := slices.Clone(noise)
	blas64.Trsv(blas.Trans, guide.root, vector(off))
	floats.AddScaledTo(w.theta(off), theta, -1/(2*(2-a)), w.theta(off))

	// The guide's own pull is a shrinking of z. The surprise is by how much the score differs from the guide's.
	surprise := append(score, 0) // the likelihood does not depend on μ
	floats.Add(w.theta(surprise), newton.Times(e.guide.information, w.theta(off)))
	floats.Sub(w.theta(surprise), e.guide.linear)
	blas64.Trsv(blas.NoTrans, guide.root, vector(surprise))
	if floats.Dot(surprise, surprise) > wildScore+wildFactor*float64(len(surprise)) {
		return nil
	}
	z, next := guide.whiten(w.x), slices.Clone(w.x)
	floats.Scale(1-a, z)
	floats.AddScaled(z, a, surprise)
	floats.Add(z, noise)
	guide.place(next, z)
	return next
}

// setPace sets the pace from what some scores, at draws from the posterior, leave beside the guide's.
// The misfit is measured for each main parameter, and for all effects together.
func (e *engine) setPace(at []float64, rests [][]float64) {
	covariance, worst, ofEffects := e.guide.given(at).covariance(), 0.0, 0.0
	const judgedEffects = 40
	stride := max(e.Sides*e.Model.N/judgedEffects, 1)
	misfit := func(k int) float64 {
		response, moves := e.theta(mat.Row(nil, k, covariance)), make([]float64, len(rests))
		for i, rest := range rests {
			moves[i] = floats.Dot(response, rest)
		}
		return (stat.Variance(moves, nil) - floats.Dot(response, newton.Times(e.guide.information, response))) / covariance.At(k, k)
	}
	for _, k := range e.Main()[:e.Fixed()+1] {
		worst = max(worst, math.Abs(misfit(k)))
	}
	for at := range judgedEffects {
		ofEffects += misfit(e.Fixed()+at*stride%(e.Sides*e.Model.N)) / judgedEffects
	}
	e.pace = min(2*mostBias/max(worst, math.Abs(ofEffects)), mostPace)
}
