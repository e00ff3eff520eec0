package plotting

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ergmnb/lab/ergmnb"
)

// XYFigure is a [Figure] of curves, whose axes can be made logarithmic.
type XYFigure struct {
	base       Figure
	curves     []ergmnb.Curve
	joined     bool
	logX, logY bool
	// observed, unless it is nil, is a value of x to mark.
	observed *float64
}

// Lines draws curves as lines, with their points if there are at most 40. Bars,
// or a band on a longer curve, reach two Monte Carlo standard errors each way:
// a wiggle within them is noise. The first curve names the axes. A point that is
// not finite leaves a gap, and the legend counts such points.
func Lines(curves ...ergmnb.Curve) XYFigure {
	return XYFigure{base: Figure{description: "lines"}, curves: cloneCurves(curves), joined: true}
}

// Scatter draws curves as points, translucent if there are many, so that darker
// means denser. A curve of at most three points, such as the observed
// statistics among simulated ones, is drawn large and on top. Axes, bars and
// points that are not finite are as in [Lines].
func Scatter(curves ...ergmnb.Curve) XYFigure {
	return XYFigure{base: Figure{description: "scatter plot"}, curves: cloneCurves(curves)}
}

func cloneCurves(curves []ergmnb.Curve) []ergmnb.Curve {
	curves = slices.Clone(curves)
	for i, c := range curves {
		curves[i].X, curves[i].Y, curves[i].MCSE = slices.Clone(c.X), slices.Clone(c.Y), slices.Clone(c.MCSE)
	}
	return curves
}

// LogX returns the figure with a logarithmic x axis. Every x must be positive.
func (f XYFigure) LogX() XYFigure {
	f.logX = true
	return f
}

// LogY returns the figure with a logarithmic y axis. Every y must be positive.
func (f XYFigure) LogY() XYFigure {
	f.logY = true
	return f
}

// Title is [Figure.Title].
func (f XYFigure) Title(title string) XYFigure {
	f.base = f.base.Title(title)
	return f
}

// Size is [Figure.Size].
func (f XYFigure) Size(widthInches, heightInches float64) XYFigure {
	f.base = f.base.Size(widthInches, heightInches)
	return f
}

// Show is [Figure.Show].
func (f XYFigure) Show() { f.figure().Show() }

// Save is [Figure.Save].
func (f XYFigure) Save(path string) error { return f.figure().Save(path) }

// Plots is [Figure.Plots].
func (f XYFigure) Plots() ([][]*plot.Plot, error) { return f.figure().Plots() }

func (f XYFigure) figure() Figure {
	figure := f.base
	figure.drawing = f
	if len(f.curves) > 0 && f.curves[0].XLabel != "" && f.curves[0].YLabel != "" {
		figure.description = f.curves[0].YLabel + " against " + f.curves[0].XLabel
	}
	return figure
}

func (f XYFigure) page() (page, error) {
	if len(f.curves) == 0 {
		return page{}, errors.New("there is nothing to draw; give at least one curve")
	}
	p := newPanel(cmp.Or(f.curves[0].XLabel, "x"), cmp.Or(f.curves[0].YLabel, "y"))
	gaps, err := f.setAxes(p)
	if err != nil {
		return page{}, err
	}
	p.Add(layer(gridLines))
	var key legend
	var onTop []plot.Plotter
	for i, c := range f.curves {
		layers, sample := f.marks(i)
		if len(c.X) <= fewestPoints {
			onTop = append(onTop, layers...)
		} else {
			p.Add(layers...)
		}
		if len(f.curves) > 1 {
			key = append(key, sample)
		}
	}
	if f.observed != nil {
		p.Add(vertical(*f.observed, referenceLine()))
		key = append(key, lineEntry("observed", referenceLine()))
	}
	if gaps > 0 {
		key = append(key, entry{label: fmt.Sprint("not finite: ", gaps)})
	}
	p.Add(append(onTop, key)...)
	keyWidth, _ := key.inches()
	return onePanel(p, 5.5+keyWidth, 3.8), nil
}

func (f XYFigure) label(i int) string { return cmp.Or(f.curves[i].Label, fmt.Sprint("curve ", i+1)) }

// setAxes checks the curves, makes room for them, and counts the points that are not finite.
func (f XYFigure) setAxes(p *plot.Plot) (gaps int, err error) {
	var xs, ys extent
	wholeX, wholeY := true, true
	for i, c := range f.curves {
		if len(c.Y) != len(c.X) || len(c.MCSE) > 0 && len(c.MCSE) != len(c.X) {
			return 0, fmt.Errorf("%q has %d values of X, %d of Y and %d of MCSE; give as many of each, or no MCSE",
				f.label(i), len(c.X), len(c.Y), len(c.MCSE))
		}
		wholeX, wholeY = wholeX && isWhole(c.X), wholeY && isWhole(c.Y)
		for k, x := range c.X {
			switch y := c.Y[k]; {
			case !finite(x) || !finite(y):
				gaps++
			case f.logX && x <= 0 || f.logY && y <= 0:
				return 0, fmt.Errorf("%q has the point (%v, %v), but a logarithmic axis shows only positive values; "+
					"remove the point, or use a plain axis", f.label(i), x, y)
			default:
				low, high := errorBar(c, k)
				if f.logY && low <= 0 {
					low = y / 2
				}
				xs, ys = xs.with(x), ys.with(y, low, high)
			}
		}
	}
	if !xs.seen {
		return 0, errors.New("there is nothing to draw: no curve has a finite point")
	}
	if f.observed != nil {
		xs = xs.with(*f.observed)
	}
	setAxis(&p.X, xs, numberTicks{most: 6, whole: wholeX, log: f.logX})
	setAxis(&p.Y, ys, numberTicks{most: 6, whole: wholeY, log: f.logY})
	return gaps, nil
}

func setAxis(axis *plot.Axis, values extent, ticks numberTicks) {
	axis.Tick.Marker = ticks
	axis.Min, axis.Max = values.padded()
	if ticks.log {
		low, high := extent{}.with(math.Log(values.low), math.Log(values.high)).padded()
		axis.Min, axis.Max, axis.Scale = max(math.Exp(low), math.SmallestNonzeroFloat64), math.Exp(high), plot.LogScale{}
	}
}

// errorBar returns the ends of a point's bar, which has no length if the error is unknown.
func errorBar(c ergmnb.Curve, k int) (low, high float64) {
	if len(c.MCSE) == 0 || !finite(c.MCSE[k]) || c.MCSE[k] < 0 {
		return c.Y[k], c.Y[k]
	}
	return c.Y[k] - 2*c.MCSE[k], c.Y[k] + 2*c.MCSE[k]
}

// A curve is drawn large up to fewestPoints, and with points and bars up to fewPoints.
const fewestPoints, fewPoints = 3, 40

// marks returns what shows one curve in the panel, and in the legend.
func (f XYFigure) marks(i int) ([]plot.Plotter, entry) {
	c := f.curves[i]
	dot := groupSymbol(i, 2.6)
	layers := []plot.Plotter{errorBars(c, solid(hue(i), 0.9))}
	if f.joined {
		stroke := solid(hue(i), 1.5)
		if i >= len(okabeIto) {
			stroke = dashed(hue(i), 1.5)
		}
		sample := lineEntry(f.label(i), stroke)
		if len(c.X) > fewPoints {
			return []plot.Plotter{errorBand(c, i), line(c.X, c.Y, stroke)}, sample
		}
		if len(c.X) == 1 {
			dot.radius, dot.edge = 4.5, ink
			sample = symbolEntry(f.label(i), dot)
		}
		return append(layers, line(c.X, c.Y, stroke), points(c.X, c.Y, dot)), sample
	}
	if len(c.X) <= fewestPoints {
		dot.radius, dot.edge = 5.5, ink
	}
	sample := symbolEntry(f.label(i), dot)
	if len(c.X) > 100 {
		dot.radius, dot.fill = 1.9, translucent(dot.fill, cloudOpacity(len(c.X)))
	}
	return append(layers, points(c.X, c.Y, dot)), sample
}

func cloudOpacity(points int) float64 { return min(0.9, max(0.08, 10/math.Sqrt(float64(points)))) }

// barEnds returns a bar's ends on the canvas. On a logarithmic axis it stops at the bottom.
func barEnds(canvas draw.Canvas, p *plot.Plot, c ergmnb.Curve, k int) (bottom, top vg.Point) {
	low, high := errorBar(c, k)
	return locate(canvas, p, c.X[k], max(low, p.Y.Min)), locate(canvas, p, c.X[k], min(high, p.Y.Max))
}

func errorBars(c ergmnb.Curve, style draw.LineStyle) layer {
	return func(canvas draw.Canvas, p *plot.Plot) {
		for k := range c.MCSE {
			if !finite(c.X[k]) || !finite(c.Y[k]) {
				continue
			}
			if bottom, top := barEnds(canvas, p, c, k); top.Y > bottom.Y && canvas.ContainsX(top.X) {
				arm := vg.Point{X: 2}
				canvas.StrokeLines(style, []vg.Point{bottom, top}, []vg.Point{top.Sub(arm), top.Add(arm)},
					[]vg.Point{bottom.Sub(arm), bottom.Add(arm)})
			}
		}
	}
}

func errorBand(c ergmnb.Curve, group int) layer {
	return func(canvas draw.Canvas, p *plot.Plot) {
		var bottoms, tops []vg.Point
		for k := range len(c.MCSE) + 1 {
			if k < len(c.MCSE) && finite(c.X[k]) && finite(c.Y[k]) {
				bottom, top := barEnds(canvas, p, c, k)
				bottoms, tops = append(bottoms, bottom), append(tops, top)
			} else if len(tops) > 0 {
				slices.Reverse(tops)
				canvas.FillPolygon(translucent(hue(group), 0.22), canvas.ClipPolygonXY(append(bottoms, tops...)))
				bottoms, tops = nil, nil
			}
		}
	}
}
