package diagnose

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Controls are series with a known mean of zero, which take their own noise out of the mean of another series.
//
// The regression is on sums over windows as long as the chains' memory, so it removes the slow part of the
// noise, which is the part that a mean keeps. A nil Controls removes nothing.
type Controls struct {
	chains, window int
	// raw are combinations of the series given, whose centred sums over windows are orthonormal.
	raw, sums [][]float64
	// inflation is the factor by which the fit of the regression widens the error of a mean.
	inflation float64
	// close says that these are of [CloseControls].
	close bool
}

const (
	// A control is kept for each windowsEach independent windows.
	windowsEach = 8
	// The chains' memory is often longer than their autocorrelation time shows. So windows grow
	// to longestWindow such times, as far as that leaves ampleWindows for each control.
	longestWindow, ampleWindows = 6, 16
	// A control's leverage is the square of its mean, over its variance among the windows. Beyond mostLeverage, the sample has
	// missed the rare draws that bring that mean to zero, and a regression would have to reach far beyond what it has seen.
	mostLeverage = 1
	// Controls are close if they leave no more than the share mostLeft of a variance. One is then kept for each drawsEach draws.
	mostLeft, drawsEach = 0.2, 3
)

// NewControls takes, for each draw of equally long chains, its controls in order of use. It keeps as many as draws
// with the autocorrelation time tau support, and returns nil if that is none.
func NewControls(draws [][]float64, chains int, tau float64) *Controls {
	if len(draws) == 0 {
		return nil
	}
	window := max(min(windowFor(len(draws), len(draws[0]), tau), len(draws)/chains/4), 1)
	windows := float64(len(draws)) / max(float64(window), tau/2, 1)
	return regress(draws, chains, window, windows, int(windows/windowsEach))
}

// CloseControls is [NewControls] for the draws of a large network, whose statistics are close to normal. If the controls
// follow each series closely, draw by draw, the regression needs no windows. A short sample then has room for more of them.
func CloseControls(draws [][]float64, chains int, tau float64, series ...[]float64) *Controls {
	windowed := NewControls(draws, chains, tau)
	c := regress(draws, chains, 1, float64(len(draws)), len(draws)/drawsEach)
	if c == nil || windowed != nil && len(windowed.raw) >= len(c.raw) {
		return windowed
	}
	spare := 1 - float64(len(c.raw)+1)/float64(len(draws))
	for _, x := range series {
		if stat.Variance(c.Adjust(x), nil)/spare > mostLeft*stat.Variance(x, nil) {
			return windowed
		}
	}
	c.close = true
	return c
}

// regress returns up to most controls, for sums over windows of which so many are independent. It returns nil if none is of use.
func regress(draws [][]float64, chains, window int, windows float64, most int) *Controls {
	c, leverage := &Controls{chains: chains, window: window}, 0.0
	for k := 0; len(c.raw) < most && k < len(draws[0]); k++ {
		raw := make([]float64, len(draws))
		for i, draw := range draws {
			raw[i] = draw[k]
		}
		leverage += c.add(raw)
	}
	if c.raw == nil {
		return nil
	}
	spare := 1 - float64(len(c.raw)+1)/windows
	c.inflation = math.Sqrt(max(1/spare, 1+leverage) / spare)
	return c
}

// windowFor returns the length of a window, for so many draws of so many controls.
func windowFor(draws, controls int, tau float64) int {
	shortest := int(1.5*tau - 2)
	return max(shortest, min(draws/(ampleWindows*controls), int(longestWindow*tau)))
}

// add keeps what the earlier controls leave of one more, if that is of use, and returns its leverage.
func (c *Controls) add(raw []float64) (leverage float64) {
	const rounding, tiny = 1e-5, 1e-6
	sums := c.smooth(raw)
	whole := floats.Norm(sums, 2)
	for at, earlier := range c.sums {
		share := floats.Dot(sums, earlier)
		floats.AddScaled(sums, -share, earlier)
		floats.AddScaled(raw, -share, c.raw[at])
	}
	rest := floats.Norm(sums, 2)
	leverage = math.Pow(float64(c.window)*floats.Sum(raw)/rest, 2) / float64(len(raw))
	if !(rest > rounding*whole && rest > tiny && leverage < mostLeverage) {
		return 0
	}
	c.raw, c.sums = append(c.raw, floats.ScaleTo(raw, 1/rest, raw)), append(c.sums, floats.ScaleTo(sums, 1/rest, sums))
	return leverage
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
	if c.close {
		return c.closeError(series)
	}
	// What a regression leaves has quick swings that cancel in a mean. Blocks take those out, which Tau cannot.
	const blocksInWindow = 4
	return MeanError(blockMeans(Split(c.Adjust(series), chains), max(c.window/blocksInWindow, 1))) * c.inflation
}

// closeError is [Controls.MeanError] for close controls. In short chains, their regression takes out some of the slow noise
// by chance. So the autocorrelation time of what it leaves is raised halfway, in ratio, to that of the series.
func (c *Controls) closeError(series []float64) float64 {
	left := Split(c.Adjust(series), c.chains)
	slower := max(Tau(Split(series, c.chains))/Tau(left), 1)
	return MeanError(left) * math.Sqrt(math.Sqrt(slower)) * c.inflation
}

// LogWeights returns, for each draw, the log of a weight near 1. Any weighted mean is then that of [Controls.Adjust].
func (c *Controls) LogWeights(draws int) []float64 {
	weights := make([]float64, draws)
	if c == nil {
		return weights
	}
	// A weight that would be negative is raised to leastWeight. Close controls leave so little error that the others must make up for that.
	const leastWeight, mostRounds = 0.02, 50
	floats.AddConst(1, weights)
	for range mostRounds {
		c.balance(weights)
		raised := floats.Min(weights) < leastWeight
		for i, w := range weights {
			weights[i] = max(w, leastWeight)
		}
		if !raised || !c.close {
			break
		}
	}
	if c.close { // each round of raising adds weight, which would count against a second phase
		floats.Scale(float64(draws)/floats.Sum(weights), weights)
	}
	for i, w := range weights {
		weights[i] = math.Log(w)
	}
	return weights
}

// balance changes the weights of the draws, so that each control has a weighted mean of zero.
func (c *Controls) balance(weights []float64) {
	length, byWindow := len(weights)/c.chains, make([]float64, len(weights))
	for at, raw := range c.raw {
		floats.AddScaled(byWindow, -floats.Dot(raw, weights), c.sums[at])
	}
	for i, share := range byWindow {
		for lag := range c.window {
			weights[i/length*length+(i+lag)%length] += share
		}
	}
}
