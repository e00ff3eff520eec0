package sample

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/ergmnb/internal/model"
)

// Mixture is a distribution of graphs that spans many values of θ. A graph with the statistics s has the weight
//
//	Σₖ exp(η(θₖ)·s − cₖ).
//
// That is known exactly, whatever the cₖ. If they are near the logs of the normalising constants, each θₖ has about the same share.
type Mixture struct {
	thetas, etas [][]float64
	constants    []float64
}

// NewMixture returns the mixture of some θₖ, with their cₖ.
func NewMixture(m *model.Model, thetas [][]float64, constants []float64) *Mixture {
	x := &Mixture{thetas: thetas, constants: constants}
	for _, theta := range thetas {
		x.etas = append(x.etas, m.Eta(nil, theta, m.Width()))
	}
	return x
}

// FitMixture returns the mixture that some rows were drawn from, given how many came from each θₖ and a guess at the logs of
// their normalising constants. It moves those towards the estimate of Geyer (1994),
// at which each θₖ has its own count as its share of the rows.
func FitMixture(m *model.Model, thetas [][]float64, guesses, counts []float64, rows [][]float64) *Mixture {
	const rounds = 40
	constants := make([]float64, len(thetas))
	for k, count := range counts {
		constants[k] = guesses[k] - math.Log(max(count, math.Exp(negligible)))
	}
	x, shares := NewMixture(m, thetas, constants), mat.NewDense(len(rows), len(thetas), nil)
	for i, row := range rows {
		x.share(row, shares.RawRowView(i))
	}
	factors, totals := slices.Repeat([]float64{1}, len(thetas)), make([]float64, len(thetas))
	for range rounds {
		clear(totals)
		for i := range rows {
			own := shares.RawRowView(i)
			floats.AddScaled(totals, 1/floats.Dot(own, factors), own)
		}
		for k, total := range totals {
			factors[k] = max(counts[k], math.Exp(negligible)) / max(total, math.Exp(2*negligible))
		}
	}
	for k, factor := range factors {
		constants[k] -= math.Log(factor)
	}
	return x
}

// LogWeights returns the log of the weight of each of some rows.
func (x *Mixture) LogWeights(rows [][]float64) []float64 {
	logWeights, shares := make([]float64, len(rows)), make([]float64, len(x.thetas))
	for i, row := range rows {
		logWeights[i] = x.share(row, shares)
	}
	return logWeights
}

// Visits returns each θₖ, with how many of some rows it has in its shares.
func (x *Mixture) Visits(rows [][]float64) (thetas [][]float64, visits []float64) {
	visits, shares := make([]float64, len(x.thetas)), make([]float64, len(x.thetas))
	for _, row := range rows {
		x.share(row, shares)
		floats.Add(visits, shares)
	}
	return x.thetas, visits
}

// share writes down the share of each θₖ in the weight of a row, and returns the log of that weight.
func (x *Mixture) share(row, shares []float64) float64 {
	for k, eta := range x.etas {
		shares[k] = model.DotRow(eta, row) - x.constants[k]
	}
	return Normalise(shares)
}

// negligible is the log of the least weight that is told from others, beside a weight of 1.
const negligible = -25

// Normalise turns logs of weights into shares of their sum, and returns the log of that sum.
func Normalise(logs []float64) (logSum float64) {
	top, sum := floats.Max(logs), 0.0
	for i, x := range logs {
		logs[i] = decay(top - x)
		sum += logs[i]
	}
	floats.Scale(1/sum, logs)
	return top + math.Log(sum)
}

// decays has e⁻ˣ at decaySteps places in each unit.
const decaySteps = 64

var decays = func() (table [1 - negligible*decaySteps]float64) {
	for at := range table {
		table[at] = math.Exp(-float64(at) / decaySteps)
	}
	return table
}()

// decay returns e⁻ˣ to eight digits, for an x from zero on. A posterior needs millions, and this is several times as fast as [math.Exp].
func decay(x float64) float64 {
	if !(x < -negligible) {
		x = -negligible
	}
	at := int(x * decaySteps)
	rest := float64(at)/decaySteps - x
	return decays[at] * (1 + rest*(1+rest*(1.0/2+rest*(1.0/6))))
}
