package plotting

import (
	"fmt"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// withSection returns the legend with more entries, after a gap.
func (l legend) withSection(entries []entry) legend {
	if len(l) > 0 && len(entries) > 0 {
		l = append(l, entry{})
	}
	return append(l, entries...)
}

// markKinds makes squares of the second mode, and returns the legend of the modes and the unknown dyads.
func (f NetworkFigure) markKinds(d *diagram) (entries []entry, err error) {
	modes := f.network.Modes()
	for i, mode := range modes {
		if d.symbols[i].shape != 0 {
			return nil, fmt.Errorf("ColorBy(%q): shapes show the modes, so only colours can tell the values apart; "+
				"group them into at most %d", f.colorBy, len(okabeIto))
		}
		d.symbols[i].shape = mode - 1
	}
	if modes != nil {
		fill := skyBlue
		if f.colorBy != "" {
			fill = white
		}
		for shape, label := range []string{"first mode", "second mode"} {
			entries = append(entries, symbolEntry(label, outlined(symbol{shape: shape, fill: fill}, 4.5)))
		}
	}
	if len(f.network.Unknown()) > 0 {
		entries = append(entries, lineEntry("unknown dyad", unknownStyle(1)))
	}
	return entries, nil
}

// unknownStyle is fainter the more lines there are.
func unknownStyle(lines int) draw.LineStyle {
	style := dashed(translucent(darkGrey, min(0.45, max(0.06, 2.5/math.Sqrt(float64(lines))))), 0.6)
	style.Dashes = []vg.Length{2.5, 2.5}
	return style
}

// unknownDyads draws one line for a pair, whichever of its directions are unknown. They do not shape the layout.
func (d *diagram) unknownDyads(dyads [][2]int) layer {
	return func(c draw.Canvas, _ *plot.Plot) {
		nodes, style, drawn := d.nodes(c), unknownStyle(len(dyads)), map[[2]int]bool{}
		for _, dyad := range dyads {
			if drawn[dyad] = true; !drawn[[2]int{dyad[1], dyad[0]}] {
				from, to := nodes[dyad[0]].at, nodes[dyad[1]].at
				c.StrokeLine2(style, from.X, from.Y, to.X, to.Y)
			}
		}
	}
}
