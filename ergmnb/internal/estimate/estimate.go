// Package estimate finds point estimates: exactly where the likelihood has a
// closed form, by pseudo-likelihood, and by Monte Carlo.
package estimate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Estimate is a fitted θ.
type Estimate struct {
	Theta      []float64
	Covariance *mat.SymDense
	// MCSE and TRatios are nil for a method that does not sample.
	MCSE, TRatios []float64
	Converged     bool
	// Unstable says that a warning is of a second phase.
	Unstable bool
	// Value is the maximum of a closed form, and ValueError what a sample of the dyads adds to it.
	Value, ValueError float64
	// Sample was drawn at or very near Theta, and Typical is one of its graphs.
	Sample          *sample.Sample
	Typical         ties.List
	Log             []Round
	Warnings, Notes []string

	// phase, which may be nil, is one that a single network of a pool has.
	phase *unweighed
}

// cover sets the covariance from the information. A decay on its bound has
// none, and the others are given it.
func (e *Estimate) cover(m *model.Model, information *mat.SymDense) {
	held := onBound(m, e.Theta)
	e.Covariance = newton.Inverse(information, held)
	for k, p := range m.Params {
		if se := math.Sqrt(e.Covariance.At(k, k)); p.Decay && se > max(1.5, e.Theta[k]) {
			e.Warnings = append(e.Warnings, fmt.Sprintf("%s is not identified: its standard error is %.2g, "+
				"so the data say little about it. Fix it instead.", p.Name, se))
		}
		if !held[k] {
			continue
		}
		for j := range m.Params {
			e.Covariance.SetSym(j, k, math.NaN())
		}
		e.Warnings = append(e.Warnings, fmt.Sprintf("%s ran to %g, the end of its range, "+
			"so it is not identified and has no standard error. "+
			"Fix it instead.", p.Name, e.Theta[k]))
	}
}

func onBound(m *model.Model, theta []float64) []bool {
	held := make([]bool, len(theta))
	for k, p := range m.Params {
		held[k] = theta[k] <= p.Lower || theta[k] >= p.Upper
	}
	return held
}

// holdDecays keeps the decays at their values in θ.
func holdDecays(m *model.Model, problem newton.Problem, theta []float64) {
	for k, p := range m.Params {
		if p.Decay {
			problem.Lower[k], problem.Upper[k] = theta[k], theta[k]
		}
	}
}
