package plotting

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// layer is a plot.Plotter that leaves the axes' ranges alone.
type layer func(c draw.Canvas, p *plot.Plot)

func (l layer) Plot(c draw.Canvas, p *plot.Plot) { l(c, p) }

func locate(c draw.Canvas, p *plot.Plot, x, y float64) vg.Point {
	return vg.Point{X: c.X(p.X.Norm(x)), Y: c.Y(p.Y.Norm(y))}
}

// line joins points, and breaks at one that is not finite.
func line(xs, ys []float64, style draw.LineStyle) layer {
	return func(c draw.Canvas, p *plot.Plot) {
		var run []vg.Point
		flush := func() {
			if len(run) > 1 {
				c.StrokeLines(style, c.ClipLinesXY(run)...)
			}
			run = nil
		}
		for i, x := range xs {
			if !finite(x) || !finite(ys[i]) {
				flush()
				continue
			}
			at := locate(c, p, x, ys[i])
			// The time to paint a jagged path grows with the square of its length.
			if run = append(run, at); len(run) > 128 && style.Dashes == nil {
				flush()
				run = append(run, at)
			}
		}
		flush()
	}
}

// area fills the space between zero and a line.
func area(xs, ys []float64, shade color.Color) layer {
	return func(c draw.Canvas, p *plot.Plot) {
		if len(xs) == 0 {
			return
		}
		outline := []vg.Point{locate(c, p, xs[len(xs)-1], 0), locate(c, p, xs[0], 0)}
		for i, x := range xs {
			outline = append(outline, locate(c, p, x, ys[i]))
		}
		c.FillPolygon(shade, c.ClipPolygonXY(outline))
	}
}

// vertical draws a line across a panel, if x is in its range.
func vertical(x float64, style draw.LineStyle) layer {
	return func(c draw.Canvas, p *plot.Plot) {
		if x >= p.X.Min && x <= p.X.Max {
			at := c.X(p.X.Norm(x))
			c.StrokeLine2(style, at, c.Min.Y, at, c.Max.Y)
		}
	}
}

// horizontal draws a line across a panel, if y is in its range.
func horizontal(y float64, style draw.LineStyle) layer {
	return func(c draw.Canvas, p *plot.Plot) {
		if y >= p.Y.Min && y <= p.Y.Max {
			at := c.Y(p.Y.Norm(y))
			c.StrokeLine2(style, c.Min.X, at, c.Max.X, at)
		}
	}
}

// gridLines draws a faint line at each labelled tick.
func gridLines(c draw.Canvas, p *plot.Plot) {
	for _, tick := range p.X.Tick.Marker.Ticks(p.X.Min, p.X.Max) {
		if !tick.IsMinor() {
			vertical(tick.Value, solid(lightGrey, 0.5))(c, p)
		}
	}
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		if !tick.IsMinor() {
			horizontal(tick.Value, solid(lightGrey, 0.5))(c, p)
		}
	}
}

// caption writes in the middle of a panel.
func caption(text string) layer {
	return func(c draw.Canvas, _ *plot.Plot) { write(c, text, c.Center(), labelSize, 0.5, darkGrey) }
}

// shapes is the number of shapes of a symbol: a circle, a square, a triangle and a diamond.
const shapes = 4

// symbol is the look of a point.
type symbol struct {
	shape      int
	radius     vg.Length // of the circle with the same area
	fill, edge color.NRGBA
}

// groupSymbol tells groups apart by colour, and beyond eight by shape.
func groupSymbol(i int, radius vg.Length) symbol {
	return symbol{shape: i / len(okabeIto) % shapes, radius: radius, fill: hue(i)}
}

func (s symbol) draw(c draw.Canvas, at vg.Point) {
	outline := s.outline(at)
	c.SetColor(s.fill)
	c.Fill(outline)
	if s.edge.A > 0 {
		c.SetLineStyle(solid(s.edge, min(0.7, s.radius/6)))
		c.Stroke(outline)
	}
}

func (s symbol) outline(at vg.Point) vg.Path {
	around := func(angle float64, radius vg.Length) vg.Point {
		sin, cos := math.Sincos(angle)
		return at.Add(vg.Point{X: vg.Length(sin), Y: vg.Length(cos)}.Scale(radius))
	}
	var path vg.Path
	if s.shape == 0 {
		// Four Bézier curves, since vgpdf draws arcs with a spoke.
		const bend, reach = 0.50460, 1.14237
		path.Move(around(0, s.radius))
		for quarter := range 4 {
			from, to := float64(quarter)*math.Pi/2, float64(quarter+1)*math.Pi/2
			path.CubeTo(around(from+bend, reach*s.radius), around(to-bend, reach*s.radius), around(to, s.radius))
		}
	} else {
		corners, start := [...]float64{1: 4, 2: 3, 3: 4}[s.shape], [...]float64{1: math.Pi / 4, 3: 0}[s.shape]
		turn := 2 * math.Pi / corners
		radius := s.radius * vg.Length(math.Sqrt(turn/math.Sin(turn)))
		path.Move(around(start, radius))
		for k := 1.0; k < corners; k++ {
			path.Line(around(start+k*turn, radius))
		}
	}
	path.Close()
	return path
}

// points draws a symbol at each finite point.
func points(xs, ys []float64, s symbol) layer {
	return func(c draw.Canvas, p *plot.Plot) {
		for i, x := range xs {
			if finite(x) && finite(ys[i]) {
				if at := locate(c, p, x, ys[i]); c.Contains(at) {
					s.draw(c, at)
				}
			}
		}
	}
}

func between(a, b vg.Point, share vg.Length) vg.Point { return a.Add(b.Sub(a).Scale(share)) }

func distance(a, b vg.Point) vg.Length {
	return vg.Length(math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)))
}

// frame outlines a panel's data.
func frame(c draw.Canvas, _ *plot.Plot) {
	c.SetLineStyle(solid(grey, 0.5))
	c.Stroke(c.Rectangle.Path())
}
