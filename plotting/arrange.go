package plotting

import (
	"fmt"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// draw draws the page on the whole of a canvas.
func (p page) draw(c draw.Canvas) error {
	c.SetColor(color.White)
	c.Fill(c.Rectangle.Path())
	c = draw.Crop(c, 8, -10, 8, -8)
	if p.title != "" {
		size := min(titleSize, titleSize*c.Size().X/textWidth(p.title, titleSize))
		write(c, p.title, vg.Point{X: c.Center().X, Y: c.Max.Y - 8}, size, 0.5, ink)
		c.Max.Y -= 22
	}
	if len(p.key) > 0 {
		c.Max.Y -= drawKey(c, p.key) + 4
	}
	// Ticks and type are fitted to the room that they leave, which settles in a few rounds.
	for range 2 {
		for _, t := range p.tiles(c) {
			t.fit()
		}
	}
	tiles := p.tiles(c)
	for _, t := range tiles {
		if size := t.data.Size(); !(size.X >= 12 && size.Y >= 12) {
			return fmt.Errorf("%.3g × %.3g inches leave no room for the data beside the labels; make the figure larger with Size",
				p.width, p.height)
		}
	}
	for _, t := range tiles {
		if label := &t.panel.Y.Label; label.Text != "" { // the labels of a column line up
			label.Padding += t.indent
			t.whole.Min.X -= t.indent
		}
		t.panel.Draw(draw.Canvas{Canvas: c.Canvas, Rectangle: t.whole})
	}
	return nil
}

// tile is a panel's place: all of it, and the part within its axes.
type tile struct {
	panel       *plot.Plot
	whole, data vg.Rectangle
	indent      vg.Length // from the left of its column
}

// tiles places the panels so that their axes line up. Unlike plot.Align, it allows columns of different widths.
func (p page) tiles(c draw.Canvas) []tile {
	rows, columns := len(p.panels), len(p.panels[0])
	across, down := make([]margins, columns), make([]margins, rows)
	own := map[[2]int][2]margins{}
	for i, row := range p.panels {
		for j, panel := range row {
			if panel == nil {
				continue
			}
			// A margin depends a little on the size, as a tick's label may stand out at the end of an axis.
			trial := draw.Canvas{Canvas: c.Canvas,
				Rectangle: vg.Rectangle{Max: vg.Point{X: c.Size().X / vg.Length(columns), Y: c.Size().Y / vg.Length(rows)}}}
			data := panel.DataCanvas(trial)
			x, y := margins{data.Min.X, trial.Max.X - data.Max.X}, margins{trial.Max.Y - data.Max.Y, data.Min.Y}
			own[[2]int{i, j}] = [2]margins{x, y}
			across[j], down[i] = across[j].union(x), down[i].union(y)
		}
	}
	gap := vg.Point{X: 14, Y: 8}
	if p.tight {
		gap = vg.Point{X: 10}
	}
	xs, ys := divide(c.Size().X, gap.X, across, p.shares), divide(c.Size().Y, gap.Y, down, nil)
	var tiles []tile
	for i, row := range p.panels {
		for j, panel := range row {
			if m, ok := own[[2]int{i, j}]; ok {
				data := rectangle(c.Min.X+xs[j][0], c.Max.Y-ys[i][1], c.Min.X+xs[j][1], c.Max.Y-ys[i][0])
				whole := rectangle(data.Min.X-m[0].before, data.Min.Y-m[1].after, data.Max.X+m[0].after, data.Max.Y+m[1].before)
				tiles = append(tiles, tile{panel, whole, data, across[j].before - m[0].before})
			}
		}
	}
	return tiles
}

// margins is the room that labels take on either side of the data.
type margins struct{ before, after vg.Length }

func (m margins) union(other margins) margins {
	return margins{max(m.before, other.before), max(m.after, other.after)}
}

// divide shares a length among the data of several panels, and returns where each starts and ends.
func divide(length, gap vg.Length, around []margins, shares []float64) [][2]vg.Length {
	if shares == nil {
		shares = slices.Repeat([]float64{1}, len(around))
	}
	free, total := length+gap, 0.0
	for i, m := range around {
		free -= m.before + m.after + gap
		total += shares[i]
	}
	spans := make([][2]vg.Length, len(around))
	at := vg.Length(0)
	for i, m := range around {
		start := at + m.before
		spans[i] = [2]vg.Length{start, start + free*vg.Length(shares[i]/total)}
		at = spans[i][1] + m.after + gap
	}
	return spans
}

// fit chooses ticks that do not collide, and shrinks the labels that are too long for the panel.
func (t tile) fit() {
	p, size := t.panel, t.data.Size()
	if marker, ok := p.X.Tick.Marker.(fitter); ok {
		p.X.Tick.Marker = marker.fitted(&p.X, size.X, true)
	}
	if marker, ok := p.Y.Tick.Marker.(fitter); ok {
		p.Y.Tick.Marker = marker.fitted(&p.Y, size.Y, false)
	}
	shrink(&p.Title.Text, &p.Title.TextStyle, t.whole.Size().X)
	shrink(&p.X.Label.Text, &p.X.Label.TextStyle, size.X+8)
	shrink(&p.Y.Label.Text, &p.Y.Label.TextStyle, size.Y+8)
}

// shrink makes a label fit by two lines, then by smaller type, and then by cutting its middle.
func shrink(label *string, style *text.Style, room vg.Length) {
	if *label == "" || style.Width(*label) <= room {
		return
	}
	if whole := *label; !strings.Contains(whole, "\n") {
		for at, r := range whole {
			if broken := whole[:at] + "\n" + whole[at+1:]; r == ' ' && style.Width(broken) < style.Width(*label) {
				*label = broken
			}
		}
	}
	style.Font.Size = max(7, style.Font.Size*min(1, 0.98*room/style.Width(*label)))
	lines := strings.Split(*label, "\n")
	for i, line := range lines {
		for keep := len([]rune(line)) - 1; keep > 4 && style.Width(lines[i]) > room; keep-- {
			lines[i] = clean(line, keep)
		}
	}
	*label = strings.Join(lines, "\n")
}

func rectangle(left, bottom, right, top vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{X: left, Y: bottom}, Max: vg.Point{X: right, Y: top}}
}
