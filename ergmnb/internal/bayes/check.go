package bayes

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

// check asks whether longer auxiliary chains would move the posterior, and returns a warning if so.
//
// At draws from the posterior it makes an auxiliary network, by the sampler's own
// method if one is given, and then runs on, with jumps between phases, for twice
// the default length. To first order, a bias b in the statistics moves the
// posterior mean by its covariance times b.
func (e *engine) check(points [][]float64, own func(x *exchange, theta []float64)) ([]string, error) {
	const count, clip = 600, 6
	m := e.Model
	mean, covariance := moments(points, model.EachNode(len(m.Params)))
	sd, longer := newton.Deviations(covariance), 2*max(e.aux.sweeps, int(auxiliaryTaus*e.pilot.Tau*float64(e.pilot.Thin)))
	offset := func(x *exchange, theta []float64) []float64 { // of the chain's graph from the data, in posterior sds
		gap := m.Reduce(theta, x.chain.Row(nil))
		floats.Sub(gap, m.Reduce(theta, x.data))
		return floats.DivTo(gap, newton.Times(covariance, gap), sd)
	}
	shifts, err := e.each(count, "checking the auxiliary chains", func(c comparer, _ *rng.Stream, i int) []float64 {
		x, theta := c.(*exchange), e.theta(points[i*len(points)/count])
		x.impute(theta)
		if x.aim(theta); own != nil {
			own(x, theta)
		} else {
			x.run(theta, x.sweeps)
		}
		first := offset(x, theta)
		x.run(theta, longer)
		second := offset(x, theta)
		shift, wild := floats.SubTo(make([]float64, len(theta)), first, second), 0.0
		if floats.Norm(shift[:e.Fixed()], math.Inf(1)) > clip {
			// A change of phase is no small bias. It rules this θ out, or if it is a change back, in.
			wild = math.Copysign(1, floats.Norm(second, 2)-floats.Norm(first, 2))
			for k := range shift {
				shift[k] = wild * (mean[k] - theta[k]) / sd[k]
			}
		}
		return append(shift, wild)
	})
	if err != nil {
		return nil, err
	}
	worst, name := 0.0, ""
	if stat.Mean(Column(shifts, len(sd)), nil) > 0.15 {
		name = "all coefficients"
	}
	for k, p := range m.Params[:e.Fixed()] {
		shift, spread := stat.MeanStdDev(Column(shifts, k), nil)
		if size := math.Abs(shift); size > 0.05+3*spread/math.Sqrt(count) && size > worst {
			worst, name = size, p.Name
		}
	}
	if name == "" {
		return nil, nil
	}
	return []string{fmt.Sprintf("The auxiliary chains are too short: longer ones, which also try a second phase, "+
		"would move the mean of %s. "+
		"Do not rely on this posterior; use the default method with its own length, or a model that mixes better.", name)}, nil
}
