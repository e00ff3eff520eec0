package plotting

import (
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// labelsInside reports whether there are labels, and they are short and few enough to go in the nodes.
func (d *diagram) labelsInside() bool {
	return d.labels != nil && d.sizes == nil && len(d.labels) <= 80 &&
		!slices.ContainsFunc(d.labels, func(label string) bool { return utf8.RuneCountInString(label) > 2 })
}

func (d *diagram) labelInside(c draw.Canvas, nodes []node) {
	for i, n := range nodes {
		shade, fill := ink, d.symbols[i].fill
		if brightness := 0.3*float64(fill.R) + 0.59*float64(fill.G) + 0.11*float64(fill.B); brightness < 130 {
			shade = white
		}
		write(c, d.labels[i], n.at, 1.05*n.radius, 0.5, shade)
	}
}

// labelBeside gives each label, in order, the place round its node that covers
// no other node or label, and the fewest ties.
func (d *diagram) labelBeside(c draw.Canvas, nodes []node, order []int) {
	size := min(9, max(6, 3.5+d.radius(c)))
	var taken []vg.Rectangle
	for _, n := range nodes {
		taken = append(taken, around(n.at, vg.Point{X: n.radius, Y: n.radius}.Scale(0.85)))
	}
	omitted := 0
	for _, i := range order {
		half := vg.Point{X: textWidth(d.labels[i], size)/2 + 1, Y: size / 2}
		var best vg.Rectangle
		fewest := math.MaxInt
		for _, side := range []vg.Point{{Y: 1}, {Y: -1}, {X: 1}, {X: -1}, {X: 1, Y: 1}, {X: -1, Y: 1}, {X: 1, Y: -1}, {X: -1, Y: -1}} {
			reach := nodes[i].radius + 1.2
			if side.X != 0 && side.Y != 0 {
				reach = 0.86 * nodes[i].radius
			}
			box := around(nodes[i].at.Add(vg.Point{X: side.X * (reach + half.X), Y: side.Y * (reach + half.Y)}), half)
			if !c.Contains(box.Min) || !c.Contains(box.Max) || box.Min.Y < c.Min.Y+size ||
				slices.ContainsFunc(taken, func(other vg.Rectangle) bool { return overlap(box, other) }) {
				continue
			}
			if crossed := d.crossings(box, nodes); crossed < fewest {
				best, fewest = box, crossed
			}
		}
		if fewest == math.MaxInt {
			omitted++
			continue
		}
		taken = append(taken, best)
		if fewest > 0 {
			c.SetColor(translucent(white, 0.75))
			c.Fill(best.Path())
		}
		write(c, d.labels[i], between(best.Min, best.Max, 0.5), size, 0.5, ink)
	}
	if omitted > 0 {
		note := fmt.Sprintf("No room for %d of %d labels", omitted, len(nodes))
		write(c, note, vg.Point{X: c.Min.X, Y: c.Min.Y + 2}, 8, 0, darkGrey)
	}
}

// crossings counts the ties that pass through a box.
func (d *diagram) crossings(box vg.Rectangle, nodes []node) int {
	centre, half := between(box.Min, box.Max, 0.5), box.Size().Scale(0.5)
	count := 0
	for _, t := range d.ties {
		a, b := nodes[t[0]].at, nodes[t[1]].at
		if !overlap(box, rectangle(min(a.X, b.X), min(a.Y, b.Y), max(a.X, b.X), max(a.Y, b.Y))) {
			continue
		}
		normal := vg.Point{X: a.Y - b.Y, Y: b.X - a.X}
		offset := normal.Dot(centre.Sub(a))
		if max(offset, -offset) < half.X*max(normal.X, -normal.X)+half.Y*max(normal.Y, -normal.Y) {
			count++
		}
	}
	return count
}

func around(centre, half vg.Point) vg.Rectangle {
	return vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}
}

func overlap(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}
