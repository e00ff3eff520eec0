package diagnose

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Controls are series with a known mean of zero, which take their own noise out of the mean of another series.
//
// The regression is on sums over windows as long as the chains' memory, so it removes the slow part of the
// noise, which is the part that a mean keeps. A nil Controls removes nothing.
type Controls struct {
	chains, window int
	// raw are combinations of the series given, whose centred sums over windows are orthonormal.
	raw, sums [][]float64
	// spare is the share of the independent windows that the regression leaves.
	spare float64
}

// NewControls takes, for each draw of equally long chains, its controls in order of use. It keeps as many as draws
// with the autocorrelation time tau support, and returns nil if that is none.
func NewControls(draws [][]float64, chains int, tau float64) *Controls {
	const windowsEach = 8
	if len(draws) == 0 {
		return nil
	}
	c := &Controls{chains: chains, window: max(1, min(int(1.5*tau-2), len(draws)/chains/4))}
	windows := float64(len(draws)) / max(float64(c.window), tau/2, 1)
	for k := 0; k < len(draws[0]) && float64(windowsEach*(len(c.raw)+1)) <= windows; k++ {
		raw := make([]float64, len(draws))
		for i, draw := range draws {
			raw[i] = draw[k]
		}
		sums := c.smooth(raw)
		whole := floats.Norm(sums, 2)
		for at, earlier := range c.sums {
			share := floats.Dot(sums, earlier)
			floats.AddScaled(sums, -share, earlier)
			floats.AddScaled(raw, -share, c.raw[at])
		}
		if rest := floats.Norm(sums, 2); rest > 1e-5*whole && rest > 1e-6 {
			c.raw, c.sums = append(c.raw, floats.ScaleTo(raw, 1/rest, raw)), append(c.sums, floats.ScaleTo(sums, 1/rest, sums))
		}
	}
	if c.spare = 1 - float64(len(c.raw)+1)/windows; c.raw == nil {
		return nil
	}
	return c
}

// smooth returns the sums of a centred series over windows, which wrap around within each chain.
func (c *Controls) smooth(series []float64) []float64 {
	mean, sums := floats.Sum(series)/float64(len(series)), make([]float64, 0, len(series))
	for _, x := range Split(series, c.chains) {
		sum := floats.Sum(x[:c.window]) - float64(c.window)*mean
		for i := range x {
			sums = append(sums, sum)
			sum += x[(i+c.window)%len(x)] - x[i]
		}
	}
	return sums
}

// Adjust returns a series less its regression on the controls. Its mean is the better estimate.
func (c *Controls) Adjust(series []float64) []float64 {
	if c == nil {
		return series
	}
	sums, adjusted := c.smooth(series), append([]float64(nil), series...)
	for at, raw := range c.raw {
		floats.AddScaled(adjusted, -floats.Dot(sums, c.sums[at]), raw)
	}
	return adjusted
}

// MeanError returns the Monte Carlo standard error of the mean of an adjusted series, allowing for the fit of the regression.
func (c *Controls) MeanError(series []float64, chains int) float64 {
	if c == nil {
		return MeanError(Split(series, chains))
	}
	return MeanError(Split(c.Adjust(series), chains)) / c.spare
}

// LogWeights returns, for each draw, the log of a weight near 1. Any weighted mean is then that of [Controls.Adjust].
func (c *Controls) LogWeights(draws int) []float64 {
	weights := make([]float64, draws)
	if c == nil {
		return weights
	}
	length := draws / c.chains
	for at, raw := range c.raw {
		total := floats.Sum(raw)
		for i, sum := range c.sums[at] {
			for lag := range c.window {
				weights[i/length*length+(i+lag)%length] -= total * sum
			}
		}
	}
	for i, w := range weights {
		weights[i] = math.Log(max(1+w, 0.02))
	}
	return weights
}
