package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/phase"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
)

// surface is the log-likelihood near a sample's θ₀, up to a constant, by
// importance sampling (Geyer and Thompson 1992):
//
//	η(θ)·s(y) − log Σᵢ exp(offsetᵢ + η(θ)·s(Yᵢ)).
//
// The rows are the sample, then the observed graph, then any second phase. The
// observed graph adds nothing to the gradient, and keeps the surface bounded.
type surface struct {
	sample   *sample.Sample
	far      *phase.Far
	observed []float64
	rows     [][]float64
	offsets  []float64
	near     int // the number of rows that are not of the second phase
	width    int
}

// newSurface needs the log of the near phase's normalising constant only if there is a far one.
func newSurface(s *sample.Sample, observed []float64, far *phase.Far, nearLogZ float64) *surface {
	f := &surface{sample: s, far: far, observed: observed, rows: append(slices.Clip(s.Rows), observed), near: len(s.Rows) + 1}
	eta := s.Model.Eta(nil, s.Theta, sample.Width(f.rows))
	for _, row := range f.rows {
		f.offsets = append(f.offsets, -model.DotRow(eta, row)-math.Log(float64(f.near)))
	}
	if far != nil {
		f.rows = append(f.rows, far.Rows...)
		for _, offset := range far.Offsets {
			f.offsets = append(f.offsets, offset-nearLogZ)
		}
	}
	f.width = sample.Width(f.rows)
	return f
}

// weigh returns the surface's value at θ, the rows' probabilities there, and the
// support: the share of the sample that still counts.
func (f *surface) weigh(theta []float64) (value float64, weights []float64, support float64) {
	eta := f.sample.Model.Eta(nil, theta, f.width)
	weights = make([]float64, len(f.rows))
	for i, row := range f.rows {
		weights[i] = f.offsets[i] + model.DotRow(eta, row)
	}
	total, top := floats.LogSumExp(weights), floats.Max(weights[:f.near])
	sum, squares := 0.0, 0.0
	for i, x := range weights {
		if weights[i] = math.Exp(x - total); i < f.near {
			w := math.Exp(x - top)
			sum, squares = sum+w, squares+w*w
		}
	}
	return model.DotRow(eta, f.observed) - total, weights, sum * sum / squares / float64(f.near)
}

// gaps returns the statistics at θ of the first rows, less the observed ones.
func (f *surface) gaps(theta []float64, rows int) *mat.Dense {
	jacobian, observed := f.sample.Model.Jacobian(theta, f.width), make([]float64, len(theta))
	jacobian.Reduce(observed, f.observed)
	gaps := mat.NewDense(rows, len(theta), nil)
	for i, row := range f.rows[:rows] {
		jacobian.Reduce(gaps.RawRowView(i), row)
		floats.Sub(gaps.RawRowView(i), observed)
	}
	return gaps
}

// moments returns the score and the Fisher information of weighted rows,
// equations (3.3) and (3.4) of Hunter and Handcock (2006).
func (f *surface) moments(theta, weights []float64) newton.Point {
	at, gaps, total := newton.NewPoint(len(theta)), f.gaps(theta, len(weights)), floats.Sum(weights)
	for i, w := range weights {
		floats.AddScaled(at.Gradient, -w/total, gaps.RawRowView(i))
	}
	for i, w := range weights {
		floats.Add(gaps.RawRowView(i), at.Gradient)
		floats.Scale(math.Sqrt(w/total), gaps.RawRowView(i))
	}
	at.Information.SymOuterK(1, gaps.T())
	return at
}

// at returns the score and the information at θ, of both phases or of the near one.
func (f *surface) at(theta []float64, both bool) newton.Point {
	_, weights, _ := f.weigh(theta)
	if !both {
		weights = weights[:f.near]
	}
	return f.moments(theta, weights)
}

// curvature returns the negative Hessian, which for a curve differs from the information.
func (f *surface) curvature(theta []float64) *mat.SymDense {
	m, at := f.sample.Model, f.at(theta, true)
	curvature := mat.NewSymDense(len(theta), nil)
	curvature.CopySym(at.Information)
	for k, p := range m.Params {
		if !p.Decay {
			continue
		}
		const h = 1e-4
		moved := slices.Clone(theta)
		moved[k] += h
		for j, slope := range f.at(moved, true).Gradient {
			curvature.SetSym(j, k, (at.Gradient[j]-slope)/h)
		}
	}
	if !new(mat.Cholesky).Factorize(curvature) {
		return at.Information
	}
	return curvature
}

// errors returns the Monte Carlo standard errors of a maximum: the sandwich of
// Hunter and Handcock's (3.10), with each coordinate's own autocorrelation.
func (f *surface) errors(theta []float64) []float64 {
	_, weights, _ := f.weigh(theta)
	draws := f.near - 1
	centre, gaps := f.at(theta, false).Gradient, f.gaps(theta, draws)
	for i := range draws {
		floats.Add(gaps.RawRowView(i), centre)
		floats.Scale(weights[i]*float64(draws), gaps.RawRowView(i))
	}
	var influence mat.Dense
	influence.Mul(newton.Inverse(f.curvature(theta), onBound(f.sample.Model, theta)), gaps.T())
	mcse := make([]float64, len(theta))
	for k := range mcse {
		mcse[k] = diagnose.MeanError(diagnose.Split(influence.RawRowView(k), sample.Chains))
	}
	return mcse
}

// recession returns a direction in which no draw is more likely than the observed
// graph, if the climb ended on one. The observed statistics then lie on the
// edge of the sample, and the surface rises for ever.
func (f *surface) recession(best newton.Result) []float64 {
	gaps := f.gaps(best.X, f.near)
	rise := newton.Times(gaps, best.Step)
	if !best.Converged || floats.Min(rise) > -0.3 || floats.Max(rise) > 0.01 {
		return nil
	}
	direction := slices.Clone(best.Step)
	for k := range direction {
		direction[k] *= floats.Norm(mat.Col(nil, k, gaps), math.Inf(1))
	}
	return direction
}
