package plotting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// smoother estimates densities for one series, so that its chains are treated alike.
type smoother struct {
	extent
	sorted    []float64
	barWidth  float64 // if a histogram is drawn
	bandwidth float64
}

// newSmoother chooses a bar for each value if the draws take a few whole ones.
// Otherwise it chooses a Gaussian kernel by Silverman's rule, but no narrower
// than the gaps between whole values, which would show as a comb.
func newSmoother(draws []float64) smoother {
	s := smoother{extent: extent{}.with(draws...), sorted: slices.Sorted(slices.Values(draws))}
	if s.flat() {
		low, high := s.padded()
		s.barWidth = (high - low) / 2
		return s
	}
	gap := 0.0
	if isWhole(draws) {
		for _, x := range draws {
			for rest := x - s.low; rest != 0; { // Euclid's algorithm
				gap, rest = rest, math.Mod(gap, rest)
			}
		}
		if (s.high-s.low)/gap <= 30 {
			s.barWidth = gap
			return s
		}
	}
	spread := stat.StdDev(draws, nil)
	if quartiles := s.quantile(0.75) - s.quantile(0.25); quartiles > 0 {
		spread = min(spread, quartiles/1.34)
	}
	s.bandwidth = max(0.9*spread*math.Pow(float64(len(draws)), -0.2), gap, (s.high-s.low)/(gridPoints-1))
	return s
}

func (s smoother) quantile(p float64) float64 { return stat.Quantile(p, stat.Empirical, s.sorted, nil) }

const gridPoints = 256

// density returns the outline of the density of some of the draws.
func (s smoother) density(draws []float64) (xs, ys []float64) {
	if s.barWidth > 0 {
		return s.histogram(draws)
	}
	step := (s.high - s.low) / (gridPoints - 1)
	var mass [gridPoints]float64
	for _, x := range draws {
		at := (x - s.low) / step
		below := min(int(at), gridPoints-2)
		mass[below] += float64(below+1) - at
		mass[below+1] += at - float64(below)
	}
	var kernel [2 * gridPoints]float64
	for i := range kernel {
		z := float64(i) * step / s.bandwidth
		kernel[i] = math.Exp(-z*z/2) / (math.Sqrt(2*math.Pi) * s.bandwidth * float64(len(draws)))
	}
	xs, ys = make([]float64, gridPoints), make([]float64, gridPoints)
	for i := range xs {
		xs[i] = s.low + float64(i)*step
		for j, m := range mass {
			// Mass is reflected at the extremes, so none of a variance falls below zero.
			ys[i] += m * (kernel[max(i-j, j-i)] + kernel[i+j] + kernel[2*(gridPoints-1)-i-j])
		}
	}
	return xs, ys
}

// histogram returns the outline of bars that are centred on the values.
func (s smoother) histogram(draws []float64) (xs, ys []float64) {
	bar := func(x float64) int { return int(math.Round((x - s.low) / s.barWidth)) }
	heights := make([]float64, bar(s.high)+1)
	for _, x := range draws {
		heights[bar(x)] += 1 / (s.barWidth * float64(len(draws)))
	}
	left := s.low - s.barWidth/2
	xs, ys = []float64{left}, []float64{0}
	for i, height := range heights {
		xs = append(xs, left+float64(i)*s.barWidth, left+float64(i+1)*s.barWidth)
		ys = append(ys, height, height)
	}
	return append(xs, xs[len(xs)-1]), append(ys, 0)
}

// central returns the part of an outline over the central 95% of the draws.
func (s smoother) central(xs, ys []float64) (partX, partY []float64) {
	low, high := s.quantile(0.025)-s.barWidth/2, s.quantile(0.975)+s.barWidth/2
	for i := 1; i < len(xs); i++ {
		if xs[i] == xs[i-1] || xs[i] < low || xs[i-1] > high {
			continue
		}
		for _, x := range []float64{max(low, xs[i-1]), min(high, xs[i])} {
			partX = append(partX, x)
			partY = append(partY, ys[i-1]+(ys[i]-ys[i-1])*(x-xs[i-1])/(xs[i]-xs[i-1]))
		}
	}
	return partX, partY
}
