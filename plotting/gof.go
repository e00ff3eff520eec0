package plotting

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ergmnb/lab/ergmnb"
)

// GOF draws a panel for each feature of a check of goodness of fit. A box holds
// the middle half of the simulated counts, and its whiskers 95% of them. Where
// the observed line leaves the whiskers, the model misses. Model statistics, and your own, are in
// standard deviations from their simulated means, and triads on the scale log₁₀(1 + count).
func GOF(g ergmnb.GOF) Figure {
	figure := Figure{description: "goodness of fit", drawing: gofDrawing{g}}
	if r := g.Model().TaperScale(); r != 0 {
		return figure.Title(fmt.Sprintf("Goodness of fit of the model tapered at r = %g", r))
	}
	return figure
}

type gofDrawing struct{ check ergmnb.GOF }

func (d gofDrawing) page() (page, error) {
	g := d.check
	if err := g.Table().Err(); err != nil {
		return page{}, fmt.Errorf("goodness of fit: %w", err)
	}
	rows, columns := (len(g.Panels)+1)/2, min(len(g.Panels), 2)
	p := page{panels: make([][]*plot.Plot, rows), width: 5 * float64(columns), height: 2.9*float64(rows) + 0.4,
		key: []entry{areaEntry("simulated", blend(white, skyBlue, 0.6)), lineEntry("observed", solid(ink, 1.4))}}
	for i := range p.panels {
		p.panels[i] = make([]*plot.Plot, columns)
	}
	for i, feature := range g.Panels {
		p.panels[i/2][i%2] = boxPanel(feature)
	}
	return p, nil
}

// rescaled returns the label of a feature's axis, and the function that puts one of its counts there.
func rescaled(feature ergmnb.GOFPanel, i int) (label string, place func(float64) float64) {
	switch feature.Unit {
	case "value":
		mean, sd := stat.MeanStdDev(feature.Simulated[i], nil)
		return "sds from the mean", func(x float64) float64 { return (x - mean) / max(sd, 1e-9*(1+math.Abs(mean))) }
	case "triads":
		return "log10(1 + triads)", func(x float64) float64 { return math.Log10(1 + x) }
	default:
		return feature.Unit, func(x float64) float64 { return x }
	}
}

func boxPanel(feature ergmnb.GOFPanel) *plot.Plot {
	label, _ := rescaled(feature, 0)
	p, edge := newPanel(feature.Name, label), solid(blue, 0.9)
	if feature.Unit == "triads" && len(feature.Labels[0]) == 1 {
		p.X.Label.Text += ": ties in the triad"
	}
	var xs, observed []float64
	low, high := 0.0, 0.0
	for i, draws := range feature.Simulated {
		_, place := rescaled(feature, i)
		sorted, x := slices.Sorted(slices.Values(draws)), float64(i)
		q := func(share float64) float64 { return place(stat.Quantile(share, stat.Empirical, sorted, nil)) }
		left, right := x-0.3, x+0.3
		p.Add(line([]float64{x, x}, []float64{q(0.025), q(0.975)}, edge), box(left, right, q(0.25), q(0.75)),
			line([]float64{left, right}, []float64{q(0.5), q(0.5)}, edge))
		xs, observed = append(xs, x), append(observed, place(feature.Observed[i]))
		low, high = min(low, q(0.025), observed[i]), max(high, q(0.975), observed[i])
	}
	dot := groupSymbol(0, 2)
	dot.fill = ink
	p.Add(line(xs, observed, solid(ink, 1.4)), points(xs, observed, dot))
	p.X.Min, p.X.Max, p.X.Tick.Marker = -0.6, float64(len(xs))-0.4, numberedTicks(feature.Labels)
	if strings.Contains(feature.Labels[len(xs)-1], "–") { // ranges of counts, which need more room
		p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/4, draw.XRight, draw.YCenter
	}
	if feature.Unit == "value" && len(xs) > 1 || feature.Unit == "triads" && len(xs) > 4 {
		slantNames(&p.X, feature.Labels)
	}
	p.Y.Min, p.Y.Max = extent{}.with(low, high).padded()
	return p
}

func box(left, right, bottom, top float64) layer {
	return func(c draw.Canvas, p *plot.Plot) {
		corners := []vg.Point{locate(c, p, left, bottom), locate(c, p, right, bottom), locate(c, p, right, top), locate(c, p, left, top)}
		c.FillPolygon(blend(white, skyBlue, 0.6), corners)
		c.StrokeLines(solid(blue, 0.9), append(corners, corners[0]))
	}
}

// numberedTicks labels as many of a row of numbers as a panel has room for, and always a last label that is a word.
func numberedTicks(labels []string) (ticks plot.ConstantTicks) {
	every, last := (len(labels)+15)/16, len(labels)-1
	worded := labels[last] == "no path"
	for i, label := range labels {
		if kept := worded && i == last; !kept && (i%every != 0 || worded && float64(last-i) < 0.1*float64(len(labels))) {
			label = ""
		}
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: clean(label, longestName)})
	}
	return ticks
}

// slantNames labels an axis with names that lean, so that they do not collide.
func slantNames(axis *plot.Axis, names []string) {
	var ticks plot.ConstantTicks
	for i, name := range names {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: clean(name, 22) + " "})
	}
	axis.Tick.Marker, axis.Tick.Label.Rotation, axis.Tick.Label.XAlign, axis.Tick.Label.YAlign = ticks, math.Pi/4, draw.XRight, draw.YCenter
}
