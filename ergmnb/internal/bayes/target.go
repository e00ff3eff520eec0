// Package bayes samples posteriors of ERGMs, with or without nodal random
// effects, and computes their evidence.
//
// The likelihood's normalising constant is not known, so each step estimates a
// ratio of two constants from an auxiliary network: the exchange algorithm of
// Murray, Ghahramani and MacKay (2006). Where the likelihood has a closed form,
// the same samplers use that. Where it has few parameters, a [tour] simulates it once.
package bayes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
)

// Target is a posterior.
//
// A point of it is the model's θ, and with random effects also μ and then the
// spread h. The effects are the last elements of θ. For an undirected network h is
// log σ². For a digraph it is the senders' and the receivers' log σ², and atanh ρ.
type Target struct {
	Model *model.Model
	// Names has the name of each coordinate, and priors that of its prior, if it has one of its own.
	Names  []string
	priors []string
	// Scalars has an element for each parameter of the model, then for μ and each
	// variance. It is zero for an effect, and for a coordinate of a block.
	Scalars []Scalar
	Blocks  []Block
	// Sides is the number of effects that a node has: 0, 1 or 2.
	Sides int
}

// Fixed returns the number of parameters before the effects.
func (t *Target) Fixed() int { return len(t.Model.Params) - t.Sides*t.Model.N }

// location returns the number of coordinates before h.
func (t *Target) location() int { return len(t.Model.Params) + min(t.Sides, 1) }

// Size returns the number of coordinates of a point.
func (t *Target) Size() int { return t.location() + t.Sides*(t.Sides+1)/2 }

func (t *Target) theta(x []float64) []float64 { return x[:len(t.Model.Params)] }

// Main returns the coordinates that are not effects.
func (t *Target) Main() []int {
	return slices.Delete(model.EachNode(t.Size()), t.Fixed(), len(t.Model.Params))
}

// Natural turns coordinate k from the sampler's scale to the user's: σ², and ρ.
func (t *Target) Natural(k int, x float64) float64 {
	switch {
	case k < t.location():
		return x
	case k < t.location()+t.Sides:
		return math.Exp(x)
	default:
		return math.Tanh(x)
	}
}

// Internal undoes [Target.Natural].
func (t *Target) Internal(k int, x float64) float64 {
	switch {
	case k < t.location():
		return x
	case k < t.location()+t.Sides:
		return math.Log(x)
	default:
		return math.Atanh(x)
	}
}

func (t *Target) logPrior(x []float64) float64 { return t.logMainPrior(x) + t.logEffects(x) }

// logMainPrior is the log-density of all but the effects. The prior of ρ is uniform.
func (t *Target) logMainPrior(x []float64) (sum float64) {
	for k, s := range t.Scalars {
		if sum += s.LogDensity(t.Natural(k, x[k])); k >= t.location() {
			sum += x[k]
		}
	}
	for _, b := range t.Blocks {
		part := make([]float64, len(b.Index))
		for i, k := range b.Index {
			part[i] = x[k]
		}
		sum += b.Normal.LogProb(part)
	}
	if t.Sides == 2 {
		sum -= 2*math.Log(math.Cosh(x[len(x)-1])) + math.Ln2
	}
	if math.IsNaN(sum) {
		return math.Inf(-1)
	}
	return sum
}

// spread returns the precision matrix of one node's effects, and its log-determinant.
func (t *Target) spread(x []float64) (precision [2][2]float64, logDet float64) {
	h := x[t.location():]
	if t.Sides == 1 {
		return [2][2]float64{{math.Exp(-h[0])}}, -h[0]
	}
	stretch := math.Pow(math.Cosh(h[2]), 2) // 1/(1 − ρ²)
	cross := -stretch * math.Tanh(h[2]) * math.Exp(-(h[0]+h[1])/2)
	return [2][2]float64{{stretch * math.Exp(-h[0]), cross}, {cross, stretch * math.Exp(-h[1])}}, math.Log(stretch) - h[0] - h[1]
}

// logEffects is the log-density of the effects given μ and h.
func (t *Target) logEffects(x []float64) float64 {
	if t.Sides == 0 {
		return 0
	}
	n, effects, mu := t.Model.N, x[t.Fixed():], x[t.location()-1]
	precision, logDet := t.spread(x)
	squares := 0.0
	for a := range t.Sides {
		for b := range t.Sides {
			for i := range n {
				squares += precision[a][b] * (effects[a*n+i] - mu) * (effects[b*n+i] - mu)
			}
		}
	}
	return (float64(n)*(logDet-float64(t.Sides)*math.Log(2*math.Pi)) - squares) / 2
}

// normalPrior returns a normal stand-in for the prior of the coordinates before h, given the h of x.
func (t *Target) normalPrior(x []float64) *newton.Quadratic {
	q := &newton.Quadratic{Centre: make([]float64, t.location()), Precision: mat.NewSymDense(t.location(), nil)}
	add := func(i, j int, value float64) { q.Precision.SetSym(i, j, q.Precision.At(i, j)+value) }
	for k, s := range t.Scalars[:t.location()] {
		mean, precision := s.normal()
		q.Centre[k] = mean
		add(k, k, precision)
	}
	for _, b := range t.Blocks {
		var covariance mat.SymDense
		b.Normal.CovarianceMatrix(&covariance)
		precision, mean := newton.Inverse(&covariance, nil), b.Normal.Mean(nil)
		for i, k := range b.Index {
			q.Centre[k] = mean[i]
			for j, l := range b.Index[:i+1] {
				add(k, l, precision.At(i, j))
			}
		}
	}
	if t.Sides == 0 {
		return q
	}
	n, mu := t.Model.N, t.location()-1
	precision, _ := t.spread(x)
	for k := range t.Sides * n {
		a, row := k/n, precision[k/n][0]+precision[k/n][1]
		q.Centre[t.Fixed()+k] = q.Centre[mu]
		add(t.Fixed()+k, t.Fixed()+k, precision[a][a])
		add(t.Fixed()+k, mu, -row)
		if add(mu, mu, row); a == 1 {
			add(t.Fixed()+k, t.Fixed()+k-n, precision[0][1])
		}
	}
	return q
}

// start returns a point with no dependence, equal effects that give the observed density, and variances near 1.
func (t *Target) start() []float64 {
	m, x := t.Model, make([]float64, t.Size())
	copy(x, m.Zero())
	dyads, tied := m.Free()
	for k := t.Fixed(); t.Sides > 0 && k < t.location(); k++ {
		x[k] = math.Log((tied+0.5)/(dyads-tied+0.5)) / 2
	}
	for k, s := range t.Scalars {
		if value := t.Natural(k, x[k]); math.IsInf(s.LogDensity(value), -1) {
			inside, _ := s.normal()
			x[k] = t.Internal(k, inside)
		}
	}
	return x
}

// penalty is the normal stand-in for the prior of θ alone, with μ and h held at those of x.
func (t *Target) penalty(x []float64) *newton.Quadratic {
	q, p := t.normalPrior(x), len(t.Model.Params)
	precision := mat.NewSymDense(p, nil)
	precision.CopySym(q.Precision)
	for k := t.Fixed(); k < p; k++ {
		q.Centre[k] = x[p]
	}
	return &newton.Quadratic{Centre: q.Centre[:p], Precision: precision}
}

// box returns the range of θ that the model and the prior allow.
func (t *Target) box() newton.Problem {
	box := closed.Bounded(t.Model, nil)
	for k := range box.Lower {
		if s := t.Scalars[k]; s.Family != "" {
			box.Lower[k], box.Upper[k] = s.Lower, s.Upper
		}
		if p := t.Model.Params[k]; t.Model.Counting != nil {
			box.Lower[k], box.Upper[k] = max(box.Lower[k], p.Lower), min(box.Upper[k], p.Upper)
		}
	}
	return box
}
