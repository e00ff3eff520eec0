package plotting

import (
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ergmnb/lab/ergmnb"
)

// colorBy colours the nodes, and returns the legend.
func (d *diagram) colorBy(n ergmnb.Network, attribute string) ([]entry, error) {
	levels, err := n.Levels(attribute)
	if err != nil {
		return nil, err
	}
	texts, _ := n.Text(attribute)
	numbers, _ := n.Numbers(attribute) // nil for text
	entries := []entry{{label: clean(attribute, longestName)}}
	switch most := shapes * len(okabeIto); {
	case numbers != nil && (len(levels) > len(okabeIto) || !isWhole(numbers)):
		scale := newColorScale(extent{}.with(numbers...))
		for i, x := range numbers {
			d.symbols[i].fill = scale.at(x)
		}
		entries = append(entries, scale.bar())
	case len(levels) > most:
		return nil, fmt.Errorf("%d values are too many to tell apart; group them into at most %d", len(levels), most)
	default:
		for i, text := range texts {
			d.symbols[i] = groupSymbol(max(0, slices.Index(levels, text)), 0)
		}
		for i, level := range levels {
			if numbers != nil {
				level = strings.Replace(level, "-", "−", 1)
			}
			entries = append(entries, symbolEntry(level, outlined(groupSymbol(i, 0), 4.5)))
		}
	}
	for i, text := range texts {
		if text == "" {
			d.symbols[i].fill = grey
		}
	}
	if slices.Contains(texts, "") {
		entries = append(entries, symbolEntry("blank", outlined(symbol{fill: grey}, 4.5)))
	}
	return entries, nil
}

// outlined is the look of a node.
func outlined(s symbol, radius vg.Length) symbol {
	s.radius, s.edge = radius, blend(s.fill, ink, 0.6)
	return s
}

// colorScale runs through evenly spaced colours.
type colorScale struct {
	extent
	stops []color.NRGBA
}

func newColorScale(values extent) colorScale {
	if values.flat() {
		values = values.with(values.padded())
	} else if values.low < 0 && values.high > 0 {
		return colorScale{values.with(-values.low, -values.high), []color.NRGBA{blue, {0xf7, 0xf7, 0xf7, 0xff}, vermillion}}
	}
	return colorScale{values, []color.NRGBA{ // viridis, from light to dark
		{0xfd, 0xe7, 0x25, 0xff}, {0x5e, 0xc9, 0x62, 0xff}, {0x21, 0x91, 0x8c, 0xff}, {0x3b, 0x52, 0x8b, 0xff}, {0x44, 0x01, 0x54, 0xff},
	}}
}

func (s colorScale) share(x float64) float64 { return min(1, max(0, (x-s.low)/(s.high-s.low))) }

func (s colorScale) at(x float64) color.NRGBA {
	if math.IsNaN(x) {
		return grey
	}
	place := s.share(x) * float64(len(s.stops)-1)
	below := min(int(place), len(s.stops)-2)
	return blend(s.stops[below], s.stops[below+1], place-float64(below))
}

func (s colorScale) bar() entry {
	const height, bands = 90, 45
	ticks := numberTicks{most: 7}.Ticks(s.low, s.high)
	e := entry{height: height + 12}
	for _, tick := range ticks {
		e.extra = max(e.extra, textWidth(tick.Label, smallSize))
	}
	e.mark = func(c draw.Canvas, at vg.Point) {
		level := func(share float64) vg.Length { return at.Y + height*vg.Length(share-0.5) }
		for i := range bands { // each reaches the top, so that no seam shows
			c.SetColor(s.at(s.low + (s.high-s.low)*(float64(i)+0.5)/bands))
			c.Fill(rectangle(at.X-6, level(float64(i)/bands), at.X+5, level(1)).Path())
		}
		for _, tick := range ticks {
			y := level(s.share(tick.Value))
			c.StrokeLine2(solid(darkGrey, 0.6), at.X+5, y, at.X+8, y)
			write(c, tick.Label, vg.Point{X: at.X + 11, Y: y}, smallSize, 0, ink)
		}
	}
	return e
}

// sizeBy sizes the nodes, and returns the legend.
func (d *diagram) sizeBy(n ergmnb.Network, attribute string) ([]entry, error) {
	if _, err := n.Levels(attribute); err != nil {
		return nil, err
	}
	numbers, err := n.Numbers(attribute)
	if err != nil {
		return nil, errors.New("the attribute holds text, and a size needs a number; show it with ColorBy")
	}
	values := extent{}.with(numbers...)
	size := func(x float64) vg.Length {
		const least, most = 0.45, 1.8 // times the usual radius
		if values.flat() {
			return vg.Length(1 + 0*x)
		}
		share := min(1, max(0, x-values.low)/(values.high-values.low))
		return vg.Length(math.Sqrt(least*least + share*(most*most-least*least)))
	}
	for _, x := range numbers {
		d.sizes = append(d.sizes, size(x))
	}
	samples := numberTicks{most: 4, whole: isWhole(numbers)}.Ticks(values.low, values.high)
	if len(samples) < 2 {
		samples = numberTicks{most: 6, whole: isWhole(numbers)}.Ticks(values.low, values.high)
	}
	if values.seen && values.flat() {
		samples = []plot.Tick{{Value: values.low, Label: fmt.Sprintf("%.6g", values.low)}}
	}
	entries := []entry{{label: clean(attribute, longestName)}}
	for _, sample := range samples {
		entries = append(entries, entry{label: sample.Label, height: 2*largestRadius*size(sample.Value) + 2,
			mark: func(c draw.Canvas, at vg.Point) {
				outlined(symbol{fill: white}, d.radius(c)*size(sample.Value)).draw(c, at)
			}})
	}
	if slices.ContainsFunc(numbers, math.IsNaN) {
		entries = append(entries, entry{label: "blank", mark: func(c draw.Canvas, at vg.Point) { cross(c, at, 3, darkGrey) }})
	}
	return entries, nil
}
