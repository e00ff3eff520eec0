package plotting

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	markWidth   vg.Length = 24 // with the space after it
	entryHeight vg.Length = 14
	legendGap   vg.Length = 12
)

// entry is one line of a legend. Without a mark it is a heading.
type entry struct {
	label string
	// mark draws the sample, centred on a point. The canvas is that of the data.
	mark   func(c draw.Canvas, at vg.Point)
	height vg.Length // if it is more than a line
	extra  vg.Length // the width of what the mark writes
}

func symbolEntry(label string, s symbol) entry {
	return entry{label: clean(label, longestName), mark: s.draw}
}

func lineEntry(label string, style draw.LineStyle) entry {
	return entry{label: clean(label, longestName), mark: func(c draw.Canvas, at vg.Point) {
		c.StrokeLine2(style, at.X-8, at.Y, at.X+8, at.Y)
	}}
}

func areaEntry(label string, shade color.Color) entry {
	return entry{label: label, mark: func(c draw.Canvas, at vg.Point) {
		c.SetColor(shade)
		c.Fill(rectangle(at.X-8, at.Y-4.5, at.X+8, at.Y+4.5).Path())
	}}
}

func (e entry) size() vg.Point {
	size := vg.Point{X: textWidth(e.label, smallSize) + e.extra, Y: max(e.height, entryHeight)}
	if e.mark != nil {
		size.X += markWidth
	}
	return size
}

// draw draws the entry from its top left corner.
func (e entry) draw(c draw.Canvas, corner vg.Point) {
	at := corner.Sub(vg.Point{Y: e.size().Y / 2})
	if e.mark != nil {
		e.mark(c, at.Add(vg.Point{X: markWidth/2 - 2}))
		at.X += markWidth
	}
	if e.label != "" {
		write(c, e.label, at, smallSize, 0, ink)
	}
}

// legend stands to the right of a panel's data. It claims that room as a glyph
// at the end of the x axis would, so it stays with the panel wherever that is drawn.
type legend []entry

func (l legend) size() (size vg.Point) {
	for _, e := range l {
		size = vg.Point{X: max(size.X, e.size().X), Y: size.Y + e.size().Y}
	}
	return size
}

// inches returns the room that the legend needs.
func (l legend) inches() (width, height float64) {
	if len(l) == 0 {
		return 0, 0
	}
	return float64((l.size().X + legendGap) / vg.Inch), float64(l.size().Y / vg.Inch)
}

func (l legend) GlyphBoxes(*plot.Plot) []plot.GlyphBox {
	width, _ := l.inches()
	return []plot.GlyphBox{{X: 1, Rectangle: rectangle(0, 0, vg.Length(width)*vg.Inch, 0)}}
}

func (l legend) Plot(c draw.Canvas, _ *plot.Plot) {
	corner := vg.Point{X: c.Max.X + legendGap, Y: c.Center().Y + l.size().Y/2}
	if scale := float64(c.Size().Y / l.size().Y); scale > 0 && scale < 1 { // it is taller than the panel
		c.Push()
		defer c.Pop()
		c.Translate(vg.Point{X: corner.X, Y: c.Max.Y})
		c.Scale(scale, scale)
		corner = vg.Point{}
	}
	for _, e := range l {
		e.draw(c, corner)
		corner.Y -= e.size().Y
	}
}

// drawKey draws entries in centred lines at the top of a canvas, and returns their height.
func drawKey(c draw.Canvas, entries []entry) (height vg.Length) {
	for ; len(entries) > 0; height += entryHeight {
		n, width := 1, entries[0].size().X
		for ; n < len(entries) && width+legendGap+entries[n].size().X <= c.Size().X; n++ {
			width += legendGap + entries[n].size().X
		}
		corner := vg.Point{X: c.Center().X - width/2, Y: c.Max.Y - height}
		for _, e := range entries[:n] {
			e.draw(c, corner)
			corner.X += e.size().X + legendGap
		}
		entries = entries[n:]
	}
	return height
}
