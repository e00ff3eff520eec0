package diagnose

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/oracle"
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

// closeDraws returns four short chains of a series, with 20 controls. Their sum is the series, but for noise of the given size.
func closeDraws(r *rng.Stream, noise float64) (series []float64, controls [][]float64) {
	const length, count, rho = 25, 20, 0.5
	state := make([]float64, count+1)
	for range 4 * length {
		for k := range state {
			state[k] = rho*state[k] + r.Normal()
		}
		series = append(series, floats.Sum(state[:count])+noise*state[count])
		controls = append(controls, slices.Clone(state[:count]))
	}
	return series, controls
}

// A path takes the regression's mean, and a fit the weighted one. They differ where a weight would be negative, so both are checked.
func TestCloseControlsServeAShortSample(t *testing.T) {
	const runs = 400
	r, calibration := rng.New(1), oracle.NewCalibration(t)
	var windowed, adjusted []float64
	for range runs {
		series, controls := closeDraws(r, 0.5)
		tau := Tau(Split(series, 4))
		c := CloseControls(controls, 4, tau, series)
		mean, meanError, weights := stat.Mean(c.Adjust(series), nil), c.MeanError(series, 4), c.LogWeights(len(series))
		for i, w := range weights {
			weights[i] = math.Exp(w)
		}
		if got := stat.Mean(weights, nil); math.Abs(got-1) > 1e-9 {
			t.Fatalf("the mean weight is %g", got)
		}
		calibration.Add("regression", mean/meanError)
		calibration.Add("weights", stat.Mean(series, weights)/meanError)
		windowed = append(windowed, stat.Mean(NewControls(controls, 4, tau).Adjust(series), nil))
		adjusted = append(adjusted, mean)
	}
	if gain := floats.Dot(windowed, windowed) / floats.Dot(adjusted, adjusted); gain < 4 {
		t.Errorf("the gain over windows is %g", gain)
	}
}

func TestControlsThatLeaveMuchNoiseAreNotClose(t *testing.T) {
	series, controls := closeDraws(rng.New(1), 10)
	if c := CloseControls(controls, 4, Tau(Split(series, 4)), series); c != nil && c.close {
		t.Error("controls that explain a sixth of the variance count as close")
	}
}
