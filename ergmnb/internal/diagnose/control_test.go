package diagnose

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

// An autoregression is driven by two noises, and the larger is known. Without it, a tenth of the variance of the mean is left.
func TestControlsRemoveTheNoiseThatTheyKnow(t *testing.T) {
	const length, rho, runs = 400, 0.8, 400
	r := rng.New(1)
	var raw, adjusted, z []float64
	for range runs {
		var series []float64
		var controls [][]float64
		for x := 0.0; len(series) < 4*length; {
			known := 3 * r.Normal()
			x = rho*x + known + r.Normal()
			series, controls = append(series, x), append(controls, []float64{known, 2 * known, r.Normal(), 0})
		}
		c := NewControls(controls, 4, Tau(Split(series, 4)))
		mean, weights := stat.Mean(c.Adjust(series), nil), c.LogWeights(len(series))
		for i, w := range weights {
			weights[i] = math.Exp(w)
		}
		if weighted := stat.Mean(series, weights); math.Abs(weighted-mean) > 0.05 {
			t.Fatalf("the weights give %g, and the regression %g", weighted, mean)
		}
		raw, adjusted, z = append(raw, stat.Mean(series, nil)), append(adjusted, mean), append(z, mean/c.MeanError(series, 4))
	}
	if gain, rms := floats.Dot(raw, raw)/floats.Dot(adjusted, adjusted),
		floats.Norm(z, 2)/math.Sqrt(runs); gain < 4 || rms > 1.15 || rms < 0.6 {
		t.Errorf("the gain is %g, and errors are %g times those reported", gain, rms)
	}
}
