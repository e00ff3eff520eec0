package closed

import (
	"math"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
)

// Base is a member of a model's family whose normalising constant is known.
// Estimators start there, and so do paths.
type Base struct {
	Theta        []float64
	LogZ, LogLik float64
}

// NewBase fits the pairwise statistics alone, with a slight ridge that keeps
// the fit finite. Given degrees it is the uniform distribution, whose constant is
// not known and is taken as 1.
func NewBase(m *model.Model) Base { return NewPenalisedBase(m, nil) }

// NewPenalisedBase is [NewBase] with a penalty on the fit, such as a prior.
func NewPenalisedBase(m *model.Model, penalty *newton.Quadratic) Base {
	if m.Space.FixesDegrees() {
		return Base{Theta: m.Zero()}
	}
	l := New(m)
	ridged := l.Ridged(len(m.Params))
	theta := Pairwise(m, func(x []float64, derivatives bool) newton.Point { return penalty.AddTo(ridged(x, derivatives), x) }).Maximise(m.Zero(), 100).X
	return Base{theta, l.LogZ(theta), l.Eval(theta, false).Value}
}

// Pairwise is [Bounded] with all but the pairwise statistics left out of the model.
func Pairwise(m *model.Model, eval func([]float64, bool) newton.Point) newton.Problem {
	problem := Bounded(m, eval)
	for k, zero := range m.Zero() {
		if !m.Params[k].Stat.Pairwise() {
			problem.Lower[k], problem.Upper[k] = zero, zero
		}
	}
	return problem
}

// Ridged returns the log-likelihood less a penalty that matters only where the data leave a coefficient unbounded.
func (l *Likelihood) Ridged(p int) func([]float64, bool) newton.Point {
	scales := l.Scales(p)
	return func(theta []float64, derivatives bool) newton.Point {
		at := l.Eval(theta, derivatives)
		for k, scale := range scales {
			precision := 1e-3 * scale * scale
			at.Value -= precision * theta[k] * theta[k] / 2
			if derivatives {
				at.Gradient[k] -= precision * theta[k]
				at.Information.SetSym(k, k, at.Information.At(k, k)+precision)
			}
		}
		return at
	}
}

// Bounded returns the problem of maximising a function over the model's parameter space.
func Bounded(m *model.Model, eval func([]float64, bool) newton.Point) newton.Problem {
	problem := newton.Problem{Eval: eval}
	for _, p := range m.Params {
		problem.Lower, problem.Upper = append(problem.Lower, p.Lower), append(problem.Upper, p.Upper)
	}
	return problem
}

// NullLogLik returns the log-likelihood of the uniform distribution on the
// sample space. Given degrees it is zero, since all else is relative to it.
// Under a bound it is NaN, since the size of the space is not known.
func NullLogLik(m *model.Model) float64 {
	dyads, count := m.Free()
	if m.Bounded && !m.Space.FixesDegrees() {
		return math.NaN()
	}
	switch m.Space {
	case model.Free:
		return -dyads * math.Ln2
	case model.Edges:
		return logFactorial(count) + logFactorial(dyads-count) - logFactorial(dyads)
	default:
		return 0
	}
}

func logFactorial(n float64) float64 {
	value, _ := math.Lgamma(n + 1)
	return value
}
