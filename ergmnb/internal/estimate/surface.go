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
// observed graph adds nothing to the gradient, and keeps the surface bounded. If
// dyads are unknown, a sample given the data takes its place, in the first term too.
type surface struct {
	sample  *sample.Sample
	far     *phase.Far
	rows    [][]float64
	offsets []float64
	// controlled is the part of a draw's offset that is due to control variates.
	controlled []float64
	// The sample is the rows before drawn, and the second phase those from near on.
	drawn, near int
	width       int
	// nearLogZ is the log of the near phase's normalising constant, if there is a far one.
	nearLogZ float64
}

// newSurface needs the log of the near phase's normalising constant only if there is a far one.
func newSurface(s *sample.Sample, far *phase.Far, nearLogZ float64) *surface {
	f := &surface{sample: s, far: far, nearLogZ: nearLogZ, rows: slices.Concat(s.Rows, s.Given),
		drawn: len(s.Rows), near: len(s.Rows) + len(s.Given)}
	eta := s.Model.Eta(nil, s.Theta, sample.Width(f.rows))
	for i, row := range f.rows {
		shares := float64(f.drawn + 1)
		if i >= f.drawn {
			shares *= float64(len(s.Given))
		}
		f.offsets = append(f.offsets, -model.DotRow(eta, row)-math.Log(shares))
	}
	f.controlled = s.Controls.LogWeights(f.drawn)
	floats.Add(f.offsets[:f.drawn], f.controlled)
	if far != nil {
		f.rows = append(f.rows, far.Rows...)
		for _, offset := range far.Offsets {
			f.offsets = append(f.offsets, offset-nearLogZ)
		}
	}
	f.width = sample.Width(f.rows)
	return f
}

// renewed returns the surface after its sample has grown.
func (f *surface) renewed() *surface { return newSurface(f.sample, f.far, f.nearLogZ) }

// plain returns the surface without its control variates. Those improve a mean, but they make a
// variance too small, by about one part in the number of draws for each of them.
func (f *surface) plain() *surface {
	own := *f
	own.offsets, own.controlled = slices.Clone(f.offsets), make([]float64, f.drawn)
	floats.Sub(own.offsets[:f.drawn], f.controlled)
	return &own
}

// size returns the effective size of the sample, with any gain from control variates.
func (f *surface) size() float64 { return f.sample.ESS() * f.sample.Gain }

// weighing is the rows' probabilities at one θ.
type weighing struct {
	// all sums to 1 over the rows, and given over those of the data.
	all, given []float64
}

// weigh returns the surface's value at θ, the rows' probabilities there, and the
// support: the share of the sample that still counts.
func (f *surface) weigh(theta []float64) (value float64, w weighing, support float64) {
	eta, logs := f.sample.Model.Eta(nil, theta, f.width), make([]float64, len(f.rows))
	for i, row := range f.rows {
		logs[i] = f.offsets[i] + model.DotRow(eta, row)
	}
	all, total := normalised(logs)
	given, own := normalised(logs[f.drawn:f.near])
	near, _ := normalised(append(logs[:f.drawn], own))
	return own - total, weighing{all, given}, min(share(near), share(given))
}

func normalised(logs []float64) (weights []float64, logSum float64) {
	top, weights := floats.Max(logs), make([]float64, len(logs))
	for i, x := range logs {
		weights[i] = math.Exp(x - top)
	}
	sum := floats.Sum(weights)
	floats.Scale(1/sum, weights)
	return weights, top + math.Log(sum)
}

// share returns the effective number of normalised weights, over their number.
func share(weights []float64) float64 {
	return 1 / floats.Dot(weights, weights) / float64(len(weights))
}

// centred returns the statistics at θ of weighted rows, from the first given on, less their mean; and the mean.
func (f *surface) centred(theta []float64, first int, weights []float64) (*mat.Dense, []float64) {
	jacobian, total := f.sample.Model.Jacobian(theta, f.width), floats.Sum(weights)
	table, mean := mat.NewDense(len(weights), len(theta), nil), make([]float64, len(theta))
	for i, w := range weights {
		jacobian.Reduce(table.RawRowView(i), f.rows[first+i])
		floats.AddScaled(mean, w/total, table.RawRowView(i))
	}
	for i := range weights {
		floats.Sub(table.RawRowView(i), mean)
	}
	return table, mean
}

func (f *surface) covariance(theta []float64, first int, weights []float64) ([]float64, *mat.SymDense) {
	table, mean := f.centred(theta, first, weights)
	total, covariance := floats.Sum(weights), &mat.SymDense{}
	for i, w := range weights {
		floats.Scale(math.Sqrt(w/total), table.RawRowView(i))
	}
	covariance.SymOuterK(1, table.T())
	const rounding = 1e-24 // of the squared mean, in the variance of a statistic that did not vary
	for k, x := range mean {
		if covariance.At(k, k) < rounding*x*x {
			covariance.SetSym(k, k, 0)
		}
	}
	return mean, covariance
}

// moments returns the score and the Fisher information, equations (3.3) and (3.4)
// of Hunter and Handcock (2006), less the information that unknown dyads withhold.
func (f *surface) moments(theta []float64, w weighing) newton.Point {
	mean, information := f.covariance(theta, 0, w.all)
	observed, missing := f.covariance(theta, f.drawn, w.given)
	const partStep = 0.1 // far from the maximum the difference may not be definite, and only a part is taken off
	for part := 1.0; len(w.given) > 1 && part > partStep; part -= partStep {
		var rest mat.SymDense
		rest.ScaleSym(-part, missing)
		rest.AddSym(&rest, information)
		if new(mat.Cholesky).Factorize(&rest) {
			information = &rest
			break
		}
	}
	return newton.Point{Gradient: floats.SubTo(mean, observed, mean), Information: information}
}

// spread returns the covariance of the statistics at θ, in both phases.
func (f *surface) spread(theta []float64) *mat.SymDense {
	_, w, _ := f.weigh(theta)
	return f.withBeside(theta, w.all)
}

// withBeside returns the covariance of weighted rows, with that of any networks beside the model.
func (f *surface) withBeside(theta, weights []float64) *mat.SymDense {
	mean, covariance := f.covariance(theta, 0, weights)
	return f.sample.Model.AddBeside(newton.Point{Gradient: mean, Information: covariance}, theta).Information
}

// at returns the score and the information at θ, of both phases or of the near one.
func (f *surface) at(theta []float64, both bool) newton.Point {
	_, weights, _ := f.weigh(theta)
	if !both {
		weights.all = weights.all[:f.near]
	}
	return f.sample.Model.AddBeside(f.moments(theta, weights), theta)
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
	_, w, _ := f.weigh(theta)
	inverse, mcse := newton.Inverse(f.curvature(theta), onBound(f.sample.Model, theta)), make([]float64, len(theta))
	add := func(first int, weights []float64, controls *diagnose.Controls) {
		table, _ := f.centred(theta, first, weights)
		for i, weight := range weights {
			if controls != nil {
				weight /= math.Exp(f.controlled[i])
			}
			floats.Scale(weight*float64(len(weights)), table.RawRowView(i))
		}
		var influence mat.Dense
		influence.Mul(inverse, table.T())
		for k := range mcse {
			mcse[k] = math.Hypot(mcse[k], controls.MeanError(influence.RawRowView(k), f.sample.Chains))
		}
	}
	add(0, w.all[:f.drawn], f.sample.Controls)
	if len(w.given) > 1 {
		add(f.drawn, w.given, nil)
	}
	return mcse
}

// recession returns a direction in which no draw is more likely than the observed
// graph, if the climb ended on one. The observed statistics then lie on the
// edge of the sample, and the surface rises for ever.
func (f *surface) recession(best newton.Result) []float64 {
	_, w, _ := f.weigh(best.X)
	weights := append(make([]float64, f.drawn), w.given...) // centres the draws on the data
	gaps, _ := f.centred(best.X, 0, weights)
	rise := newton.Times(gaps, best.Step)
	// In log-weight, the next step takes some draws at least this far below the data, and none above them but for rounding.
	const leastFall, mostRise = -0.3, 0.01
	if !best.Converged || floats.Min(rise) > leastFall || floats.Max(rise) > mostRise {
		return nil
	}
	direction := slices.Clone(best.Step)
	for k := range direction {
		direction[k] *= floats.Norm(mat.Col(nil, k, gaps), math.Inf(1))
	}
	return direction
}

// constant names the statistics of a combination that has one value in the sample
// and in the data, if there is one. The surface is then level in that direction.
func (f *surface) constant() (names []string) {
	const determined = 1e10 // the factor by which the other statistics inflate the variance of a coefficient
	m, theta := f.sample.Model, f.sample.Theta
	_, w, _ := f.weigh(theta)
	covariance := f.withBeside(theta, w.all[:f.near])
	inverse := newton.Inverse(covariance, decaysOf(m))
	for k, p := range m.Params {
		if variance := covariance.At(k, k); !p.Decay && (variance == 0 || variance*inverse.At(k, k) > determined) {
			names = append(names, p.Name)
		}
	}
	return names
}
