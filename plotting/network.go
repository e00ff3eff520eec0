package plotting

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"

	"github.com/ergmnb/lab/ergmnb"
)

// NetworkFigure is a [Figure] of a network, whose nodes can show attributes.
type NetworkFigure struct {
	base            Figure
	network         ergmnb.Network
	colorBy, sizeBy string
	labels          bool
	// layout, unless it is nil, is shared with other figures.
	layout *layout
	// mostCount, if set, is the count that the widest tie of a gallery has.
	mostCount float64
}

// Network draws a network so that the distance between two nodes is as near as
// it can be to the length of the shortest path between them. The largest
// component comes first, then the smaller ones and the isolates; distances
// between components mean nothing. An arrow points to a tie's receiver. The
// second mode of a two-mode network is drawn as squares, and an unknown dyad as a
// faint dashed line. Counts are shown by the widths of the ties. The same network is always laid out in the same way.
func Network(n ergmnb.Network) NetworkFigure { return NetworkFigure{network: n} }

// ColorBy returns the figure with nodes coloured by an attribute, or by "degree" or "strength"
// if no attribute has that name. Text, and whole numbers with at most 8 values,
// get a colour for each value; in a one-mode network, text gets shapes too beyond 8, up
// to 32. Other numbers get a scale, which diverges from zero if they have both signs. A blank is grey.
func (f NetworkFigure) ColorBy(attribute string) NetworkFigure {
	f.colorBy = attribute
	return f
}

// SizeBy returns the figure with the nodes' areas growing evenly from the least value of a numeric attribute to
// the greatest, or of "degree" or "strength" if no attribute has that name. So values in a narrow range can be told apart
// too. A blank is a small cross.
func (f NetworkFigure) SizeBy(attribute string) NetworkFigure {
	f.sizeBy = attribute
	return f
}

// Labels returns the figure with the nodes' labels. Those that find no room are
// left out, and counted below the network.
func (f NetworkFigure) Labels() NetworkFigure {
	f.labels = true
	return f
}

// LayoutOf returns the figure with each node where it would be if the ties of some networks were drawn together. Nodes
// are matched by label. Figures with the layout of the same networks, such as the waves of a study, can be compared node by node.
func (f NetworkFigure) LayoutOf(networks ...ergmnb.Network) NetworkFigure {
	var err error
	f.layout, err = layoutOf(networks)
	f.base.err = cmp.Or(f.base.err, err)
	return f
}

// Title is [Figure.Title].
func (f NetworkFigure) Title(title string) NetworkFigure {
	f.base = f.base.Title(title)
	return f
}

// Size is [Figure.Size].
func (f NetworkFigure) Size(widthInches, heightInches float64) NetworkFigure {
	f.base = f.base.Size(widthInches, heightInches)
	return f
}

// Show is [Figure.Show].
func (f NetworkFigure) Show() { f.figure().Show() }

// Save is [Figure.Save].
func (f NetworkFigure) Save(path string) error { return f.figure().Save(path) }

// Plots is [Figure.Plots].
func (f NetworkFigure) Plots() ([][]*plot.Plot, error) { return f.figure().Plots() }

func (f NetworkFigure) figure() Figure {
	figure := f.base
	figure.description = fmt.Sprintf("%s, with %d nodes and %d ties", cmp.Or(f.network.Name(), "a network"),
		f.network.NumNodes(), f.network.NumTies())
	figure.drawing = f
	return figure
}

// diagram lays the network out, and returns its legend.
func (f NetworkFigure) diagram() (*diagram, legend, error) {
	n := f.network
	if err := n.Err(); err != nil {
		return nil, nil, err
	}
	d := &diagram{ties: n.Ties(), directed: n.Directed(), symbols: slices.Repeat([]symbol{{fill: skyBlue}}, n.NumNodes())}
	var key legend
	if f.colorBy != "" {
		entries, err := d.colorBy(withDegree(n, f.colorBy), f.colorBy)
		if err != nil {
			return nil, nil, fmt.Errorf("ColorBy(%q): %w", f.colorBy, err)
		}
		key = append(key, entries...)
	}
	if f.sizeBy != "" {
		entries, err := d.sizeBy(withDegree(n, f.sizeBy), f.sizeBy)
		if err != nil {
			return nil, nil, fmt.Errorf("SizeBy(%q): %w", f.sizeBy, err)
		}
		key = key.withSection(entries)
	}
	entries, err := f.markKinds(d)
	if err != nil {
		return nil, nil, err
	}
	key = key.withSection(entries).withSection(d.widthsByCount(n, f.mostCount))
	if f.labels {
		for _, label := range n.Labels() {
			d.labels = append(d.labels, clean(label, 24))
		}
	}
	if f.layout == nil {
		d.places, d.size = arrange(n.NumNodes(), d.ties, f.labels && !d.labelsInside())
		return d, key, nil
	}
	d.size = f.layout.size
	d.places, err = f.layout.placesOf(n)
	return d, key, err
}

func (f NetworkFigure) panel(d *diagram) *plot.Plot {
	p := newPanel("", "")
	hideAxes(p)
	p.Add(d.unknownDyads(f.network.Unknown()), d)
	return p
}

func (f NetworkFigure) page() (page, error) {
	d, key, err := f.diagram()
	if err != nil {
		return page{}, err
	}
	p, n := f.panel(d), f.network
	p.Add(key)
	if len(key) > 0 {
		p.Add(vertical(p.X.Max, solid(lightGrey, 0.8))) // or the legend's samples might pass for isolates
	}
	width := min(9, max(4, 4.2+0.3*math.Sqrt(float64(n.NumNodes()))))
	keyWidth, keyHeight := key.inches()
	shape := min(0.85, max(0.5, (d.size.Y+0.5)/(d.size.X+0.5)))
	return onePanel(p, width+keyWidth, max(width*shape, keyHeight)+0.4), nil
}

// withDegree adds the attribute "degree" or "strength" if that is the name, and the network has none.
func withDegree(n ergmnb.Network, name string) ergmnb.Network {
	if name == "degree" && !slices.Contains(n.Attributes(), name) {
		return n.WithNumbers(name, n.Degrees())
	} else if name == "strength" && !slices.Contains(n.Attributes(), name) {
		return n.WithNumbers(name, n.Strengths())
	}
	return n
}
