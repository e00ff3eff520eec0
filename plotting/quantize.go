package plotting

import (
	"cmp"
	"image"
	"image/color"
	"image/draw"
	"maps"
	"math"
	"slices"
)

// quantize reduces an opaque image to 256 colours, which makes its PNG much
// smaller. Notebooks keep their figures, so that counts.
func quantize(source image.Image) *image.Paletted {
	full := image.NewRGBA(source.Bounds())
	draw.Draw(full, full.Rect, source, full.Rect.Min, draw.Src)
	counts := map[color.RGBA]int{}
	eachRun(full, func(shade color.RGBA, from, to int) { counts[shade] += to - from })
	shades := slices.SortedFunc(maps.Keys(counts), func(a, b color.RGBA) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a.R, b.R), cmp.Compare(a.G, b.G), cmp.Compare(a.B, b.B))
	})
	palette := choosePalette(shades)
	reduced := image.NewPaletted(full.Rect, nil)
	for _, shade := range palette {
		reduced.Palette = append(reduced.Palette, shade)
	}
	places := make(map[color.RGBA]uint8, len(shades))
	for _, shade := range shades {
		place, _ := nearest(palette, shade)
		places[shade] = uint8(place)
	}
	eachRun(full, func(shade color.RGBA, from, to int) {
		place := places[shade]
		for i := from; i < to; i++ {
			reduced.Pix[i] = place
		}
	})
	return reduced
}

// eachRun visits each run of equal pixels.
func eachRun(m *image.RGBA, visit func(shade color.RGBA, from, to int)) {
	pixel := func(i int) [4]uint8 { return [4]uint8(m.Pix[4*i:]) }
	for from, to := 0, 0; from < len(m.Pix)/4; from = to {
		p := pixel(from)
		for to < len(m.Pix)/4 && pixel(to) == p {
			to++
		}
		visit(color.RGBA{p[0], p[1], p[2], 255}, from, to)
	}
}

// choosePalette takes the shades in order, the commonest first, and passes over
// those near one already taken. It widens "near" until 256 are enough.
func choosePalette(shades []color.RGBA) []color.RGBA {
	for tolerance := 8; ; tolerance += tolerance / 2 {
		var palette []color.RGBA
		for _, shade := range shades {
			if _, gap := nearest(palette, shade); gap > tolerance {
				if palette = append(palette, shade); len(palette) > 256 {
					break
				}
			}
		}
		if len(palette) <= 256 {
			return palette
		}
	}
}

// nearest returns the place of the closest colour, and its squared distance.
func nearest(palette []color.RGBA, shade color.RGBA) (place, gap int) {
	gap = math.MaxInt
	for i, p := range palette {
		r, g, b := int(p.R)-int(shade.R), int(p.G)-int(shade.G), int(p.B)-int(shade.B)
		if d := r*r + g*g + b*b; d < gap {
			place, gap = i, d
		}
	}
	return place, gap
}
