package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/enumerate"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
)

// Enumerated settles, on a tiny network, whether an estimate that sampling did
// not find exists. It may rest on a few graphs that chains never reach.
func Enumerated(m *model.Model) (e Estimate, logLik float64, exists bool) {
	if m.Dyads() > 15 || m.Incomplete() || m.Curved() || m.Targeted || m.Counting != nil {
		return e, 0, false
	}
	table, observed := enumerate.New(m), m.ObservedRow()[:len(m.Params)]
	best := closed.Bounded(m, func(theta []float64, derivatives bool) newton.Point {
		at := newton.Point{Value: table.LogLik(theta)}
		if derivatives {
			_, chances := table.Weigh(theta)
			at.Gradient, at.Information = append([]float64(nil), observed...), table.Information(theta)
			for i, row := range table.Rows {
				floats.AddScaled(at.Gradient, -chances[i], row[:len(theta)])
			}
		}
		return at
	}).Maximise(m.Zero(), 200)
	e = Estimate{Theta: best.X, Converged: true,
		Warnings: []string{"Sampling found no estimate, so every network was visited. The estimate rests on networks that chains " +
			"from the observed one seldom reach: the model is close to degenerate. " + degeneracyRemedy(m)}}
	e.cover(m, best.Information)
	return e, best.Value, best.Converged && floats.Norm(best.Step, math.Inf(1)) < 1e-3 && floats.Max(newton.Deviations(e.Covariance)) < 1e3
}
