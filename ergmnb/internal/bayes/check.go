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
// method if one is given, and then runs on, with jumps between phases, for three
// times the default length. To first order, a bias b in the statistics moves the
// posterior mean by its covariance times b.
func (e *engine) check(points [][]float64, own func(x *exchange, theta []float64)) ([]string, error) {
	const count, clip = 600, 4
	m := e.Model
	_, covariance := moments(points, model.EachNode(len(m.Params)))
	sd, longer := newton.Deviations(covariance), 3*max(e.aux.sweeps, int(auxiliaryTaus*e.pilot.Tau*float64(e.pilot.Thin)))
	shifts, err := e.each(count, "checking the auxiliary chains", func(c comparer, _ *rng.Stream, i int) []float64 {
		x, theta := c.(*exchange), e.theta(points[i*len(points)/count])
		if x.aim(theta); own != nil {
			own(x, theta)
		} else {
			x.run(theta, x.sweeps)
		}
		bias := m.Reduce(theta, x.chain.Row(nil))
		x.run(theta, longer)
		floats.Sub(bias, m.Reduce(theta, x.chain.Row(nil)))
		shift := newton.Times(covariance, bias)
		for k := range shift {
			shift[k] = min(max(shift[k]/sd[k], -clip), clip) // a change of phase must not swamp the rest
		}
		return shift
	})
	if err != nil {
		return nil, err
	}
	worst, name := 0.0, ""
	for k, p := range m.Params[:e.Fixed()] {
		mean, spread := stat.MeanStdDev(Column(shifts, k), nil)
		if size := math.Abs(mean); size > 0.05+3*spread/math.Sqrt(count) && size > worst {
			worst, name = size, p.Name
		}
	}
	if name == "" {
		return nil, nil
	}
	return []string{fmt.Sprintf("The auxiliary chains are too short: longer ones, which also try a second phase, would move the mean of %s. "+
		"Do not rely on this posterior; use the default method with its own length, or a model that mixes better.", name)}, nil
}
