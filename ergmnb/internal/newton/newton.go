// Package newton maximises smooth functions by Fisher scoring, and holds the
// linear algebra that goes with it. Nothing here depends on the units of a coordinate.
package newton

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Point is a function's value, and on request its gradient and its information,
// which stands for the negative Hessian.
type Point struct {
	Value       float64
	Gradient    []float64
	Information *mat.SymDense
}

// NewPoint returns a point of zeros in p dimensions.
func NewPoint(p int) Point {
	return Point{Gradient: make([]float64, p), Information: mat.NewSymDense(p, nil)}
}

// Quadratic is the function −½ (x − Centre)ᵀ Precision (x − Centre), such as a normal log-density.
type Quadratic struct {
	Centre    []float64
	Precision *mat.SymDense
}

// AddTo adds the function at x to a point. A nil function adds nothing.
func (q *Quadratic) AddTo(at Point, x []float64) Point {
	if q == nil {
		return at
	}
	gap := floats.SubTo(make([]float64, len(x)), q.Centre, x)
	slope := Times(q.Precision, gap)
	if at.Value -= floats.Dot(gap, slope) / 2; at.Gradient != nil {
		floats.Add(at.Gradient, slope)
		at.Information.AddSym(at.Information, q.Precision)
	}
	return at
}

// Problem is a function to maximise in a box.
type Problem struct {
	// Eval may give the value −Inf, to fence off a region.
	Eval func(x []float64, derivatives bool) Point
	// A coordinate with equal bounds is held.
	Lower, Upper []float64
}

// Result is where a search ended.
type Result struct {
	Point
	X []float64
	// Step is the scoring step from X. If it is long though the search converged, the supremum is at infinity.
	Step      []float64
	Converged bool
}

// Maximise climbs from start for up to a number of steps.
func (p Problem) Maximise(start []float64, steps int) Result {
	r := Result{X: slices.Clone(start)}
	for step := 0; ; step++ {
		r.Point = p.Eval(r.X, true)
		r.Step = p.Step(r.X, r.Point)
		gain := floats.Dot(r.Step, r.Gradient)
		r.Converged = gain < 1e-10
		if r.Converged || step == steps || math.IsNaN(gain) {
			return r
		}
		next := p.search(r)
		if next == nil {
			r.Converged = gain < 1e-9*(1+math.Abs(r.Value)) // the gain is lost in rounding
			return r
		}
		r.X = next
	}
}

// search halves the step until the value rises, and returns nil if it never does.
func (p Problem) search(r Result) []float64 {
	x := make([]float64, len(r.X))
	for length := 1.0; length > 1e-12; length /= 2 {
		for k := range x {
			x[k] = min(max(r.X[k]+length*r.Step[k], p.Lower[k]), p.Upper[k])
		}
		if p.Eval(x, false).Value > r.Value {
			return x
		}
	}
	return nil
}

// Step returns the scoring step from x, which holds each coordinate that presses against its bound.
func (p Problem) Step(x []float64, at Point) []float64 {
	held := make([]bool, len(x))
	hold := func(direction []float64) (changed bool) {
		for k := range x {
			if !held[k] && (x[k] <= p.Lower[k] && direction[k] <= 0 || x[k] >= p.Upper[k] && direction[k] >= 0) {
				held[k], changed = true, true
			}
		}
		return changed
	}
	hold(at.Gradient)
	for {
		if step := Times(Inverse(at.Information, held), at.Gradient); !hold(step) {
			return step
		}
	}
}
