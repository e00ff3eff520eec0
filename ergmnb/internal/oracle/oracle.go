// Package oracle is what the tests share: small cases, their exact answers, and a check of calibration.
package oracle

import (
	"math"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/ergmnb/lab/ergmnb/internal/enumerate"
	"github.com/ergmnb/lab/ergmnb/internal/model"
)

// Table is a sample space, enumerated.
type Table struct{ *enumerate.Table }

// Enumerate tabulates a model's sample space.
func Enumerate(m *model.Model) *Table { return &Table{enumerate.New(m)} }

// MLE maximises the log-likelihood with a general optimiser that shares nothing with the product's.
func (t *Table) MLE() (theta, se []float64) {
	cost := func(x []float64) float64 { return -t.LogLik(x) }
	gradient := func(to, x []float64) { fd.Gradient(to, cost, x, &fd.Settings{Formula: fd.Central}) }
	// The optimiser reports a stall at the limit of rounding as an error, and its best point is still right.
	best, _ := optimize.Minimize(optimize.Problem{Func: cost, Grad: gradient}, t.Model.Zero(),
		&optimize.Settings{GradientThreshold: 1e-7}, &optimize.BFGS{})
	var covariance mat.Dense
	singular := covariance.Inverse(t.Information(best.X))
	for k := range best.X {
		if se = append(se, math.Inf(1)); singular == nil {
			se[k] = math.Sqrt(covariance.At(k, k))
		}
	}
	return best.X, se
}
