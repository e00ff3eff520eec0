package plotting

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// finite reports whether x can be drawn. Beyond 10¹⁵⁰ its square could not be computed.
func finite(x float64) bool { return math.Abs(x) <= 1e150 }

func isWhole(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return finite(x) && x != math.Round(x) })
}

// extent is the range of the finite values that it has seen.
type extent struct {
	low, high float64
	seen      bool
}

func (e extent) with(values ...float64) extent {
	for _, x := range values {
		switch {
		case !finite(x):
		case e.seen:
			e.low, e.high = min(e.low, x), max(e.high, x)
		default:
			e = extent{x, x, true}
		}
	}
	return e
}

// flat reports whether the values differ by no more than rounding.
func (e extent) flat() bool { return e.high-e.low <= max(1e-12*math.Abs(e.high), 1e-150) }

// padded returns the range of an axis that shows the values.
func (e extent) padded() (low, high float64) {
	pad := 0.04 * (e.high - e.low)
	if e.flat() {
		pad = max(1, 0.1*math.Abs(e.high))
	}
	return e.low - pad, e.high + pad
}

// fitter is a source of ticks that adapts to the length of its axis.
type fitter interface {
	fitted(axis *plot.Axis, length vg.Length, horizontal bool) plot.Ticker
}

// numberTicks marks multiples of 1, 2 or 5 times a power of ten.
type numberTicks struct {
	most  int
	whole bool // no tick falls between whole numbers
	log   bool
}

func (t numberTicks) Ticks(low, high float64) []plot.Tick {
	if !(high > low) || math.IsInf(high-low, 0) {
		return nil
	}
	if t.log && low > 0 && high/low > 8 {
		return t.logTicks(low, high)
	}
	var values []float64
	power := int(math.Floor(math.Log10((high-low)/float64(t.most)))) - 1
	if t.whole {
		power = max(0, power)
	}
	for i := 0; i < 12; i++ {
		step := [...]float64{1, 2, 5}[i%3] * math.Pow10(power+i/3)
		first, last := math.Ceil(low/step), math.Floor(high/step)
		if n := int(last-first) + 1; n <= t.most {
			for k := range n {
				values = append(values, (first+float64(k))*step+0) // adding zero turns −0 into 0
			}
			return labelled(values, power+i/3)
		}
	}
	return nil
}

// labelled writes multiples of a power of ten, all with the same digits.
func labelled(values []float64, power int) []plot.Tick {
	ticks := make([]plot.Tick, len(values))
	for i, x := range values {
		label := strconv.FormatFloat(x, 'f', max(0, -power), 64)
		if largest := max(-values[0], values[len(values)-1]); largest >= 1e7 && power >= 4 || largest < 1e-4 {
			label = scientific(x)
		}
		ticks[i] = plot.Tick{Value: x, Label: strings.Replace(label, "-", "−", 1)}
	}
	return ticks
}

// scientific writes 2.5e8, or 0.
func scientific(x float64) string {
	if x == 0 {
		return "0"
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', 12, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return strings.ReplaceAll(strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")+"e"+strconv.Itoa(power), "-", "−")
}

// logTicks marks powers of ten, and their multiples by 2 and 5 if there is room.
func (t numberTicks) logTicks(low, high float64) []plot.Tick {
	first, last := int(math.Floor(math.Log10(low))), int(math.Floor(math.Log10(high)))
	decades := math.Log10(high) - math.Log10(low)
	stride := int(decades)/t.most + 1
	var ticks []plot.Tick
	for power := first; power <= last; power++ {
		for _, digit := range []float64{1, 2, 3, 4, 5, 6, 7, 8, 9} {
			tick := plot.Tick{Value: digit * math.Pow10(power)}
			if tick.Value < low || tick.Value > high || digit > 1 && decades > 6 {
				continue
			}
			if digit == 1 && power%stride == 0 || (digit == 2 || digit == 5) && 3*decades <= float64(t.most) {
				tick.Label = strconv.FormatFloat(tick.Value, 'f', max(0, -power), 64)
				if low < 1e-5 || high >= 1e7 {
					tick.Label = scientific(tick.Value)
				}
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

func (t numberTicks) fitted(axis *plot.Axis, length vg.Length, horizontal bool) plot.Ticker {
	roomy := 2 + int(length/45)
	if !horizontal {
		roomy = 2 + int(length/32)
	}
	t.most = min(max(3, roomy), 9)
	// One tick gives no scale, so more are allowed if they do not touch.
	for t.most < 5 && len(t.Ticks(axis.Min, axis.Max)) < 2 {
		t.most++
	}
	for t.most > 1 && t.collide(axis, length, horizontal) {
		t.most--
	}
	return t
}

func (t numberTicks) collide(axis *plot.Axis, length vg.Length, horizontal bool) bool {
	end := vg.Length(math.Inf(-1))
	for _, tick := range t.Ticks(axis.Min, axis.Max) {
		if tick.IsMinor() {
			continue
		}
		at, half := length*vg.Length(axis.Norm(tick.Value)), axis.Tick.Label.Font.Size/2
		if horizontal {
			half = axis.Tick.Label.Width(tick.Label)/2 + 2
		}
		if at-half < end {
			return true
		}
		end = at + half
	}
	return false
}

// nameTicks names rows from the top down. Row i is at the height −i.
type nameTicks struct {
	names  []string
	stride int
}

func (t nameTicks) Ticks(_, _ float64) []plot.Tick {
	var ticks []plot.Tick
	for i := 0; i < len(t.names); i += t.stride {
		ticks = append(ticks, plot.Tick{Value: -float64(i), Label: clean(t.names[i], longestName)})
	}
	return ticks
}

// fitted uses smaller type for close rows, and then names only some.
func (t nameTicks) fitted(axis *plot.Axis, length vg.Length, _ bool) plot.Ticker {
	pitch := max(length, 1) / vg.Length(len(t.names))
	axis.Tick.Label.Font.Size = min(smallSize, max(6.5, 0.9*pitch))
	t.stride = int(math.Ceil(float64(axis.Tick.Label.Font.Size / pitch)))
	return t
}
