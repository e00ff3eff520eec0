package plotting

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"

	"github.com/ergmnb/lab/ergmnb"
)

// largestGallery is the number of panels that stay legible.
const largestGallery = 24

// Gallery draws an observed network, and after it others on its nodes, such as
// those of [ergmnb.Simulation.Networks]. Each has its own layout, but for [GalleryFigure.SharedLayout]. There is room for 24 in all.
func Gallery(observed ergmnb.Network, others ...ergmnb.Network) GalleryFigure {
	return GalleryFigure{networks: append([]ergmnb.Network{observed}, others...)}
}

// GalleryFigure is a [Figure] of several networks.
type GalleryFigure struct {
	base     Figure
	networks []ergmnb.Network
	colorBy  string
	shared   bool
	// marksChanges says that the networks are waves.
	marksChanges bool
}

// ColorBy is [NetworkFigure.ColorBy], with one legend for all panels.
func (f GalleryFigure) ColorBy(attribute string) GalleryFigure { f.colorBy = attribute; return f }

// SharedLayout returns the figure with each node at one place in all panels, as by [NetworkFigure.LayoutOf] all the networks.
// The first panel then has its network's name too, as suits waves.
func (f GalleryFigure) SharedLayout() GalleryFigure { f.shared = true; return f }

// Title is [Figure.Title].
func (f GalleryFigure) Title(title string) GalleryFigure { f.base = f.base.Title(title); return f }

// Size is [Figure.Size].
func (f GalleryFigure) Size(widthInches, heightInches float64) GalleryFigure {
	f.base = f.base.Size(widthInches, heightInches)
	return f
}

// Show is [Figure.Show].
func (f GalleryFigure) Show() { f.figure().Show() }

// Save is [Figure.Save].
func (f GalleryFigure) Save(path string) error { return f.figure().Save(path) }

// Plots is [Figure.Plots].
func (f GalleryFigure) Plots() ([][]*plot.Plot, error) { return f.figure().Plots() }

func (f GalleryFigure) figure() Figure {
	figure := f.base
	figure.description, figure.drawing = "the observed network beside others", f
	if f.marksChanges {
		figure.description = "the waves of a series, with the ties formed and lost"
	}
	return figure
}

func (f GalleryFigure) page() (page, error) {
	count := len(f.networks)
	if count == 0 || count > largestGallery {
		return page{}, fmt.Errorf("a gallery has room for 1 to %d networks, and got %d; draw fewer, as with Draws(5)",
			largestGallery, count)
	}
	columns := min(count, max(3, int(math.Ceil(math.Sqrt(float64(count))))))
	side := min(3.2, 1.7+0.12*math.Sqrt(float64(f.networks[0].NumNodes())))
	if f.marksChanges { // the marks need more room than the shape of a network does
		side = 9.5 / float64(max(columns, 2))
	}
	rows := (count + columns - 1) / columns
	gallery := page{width: (side + 0.35) * float64(columns), height: side*0.9*float64(rows) + 0.3}
	panels := make([]*plot.Plot, rows*columns)
	var shared *layout
	if f.shared {
		var err error
		if shared, err = layoutOf(f.networks); err != nil {
			return page{}, err
		}
	}
	mostCount := 0.0
	for _, n := range f.networks {
		mostCount = slices.Max(append(n.Counts(), mostCount))
	}
	for i, n := range f.networks {
		one := Network(n).ColorBy(f.colorBy)
		one.layout, one.mostCount = shared, mostCount
		d, key, err := one.diagram()
		if err != nil {
			return page{}, err
		}
		if slices.ContainsFunc(key, func(e entry) bool { return e.extra > 0 }) {
			return page{}, fmt.Errorf("ColorBy(%q): a gallery colours groups, and this is a scale; make groups with WithGroups", f.colorBy)
		}
		if f.marksChanges && i > 0 {
			d.markChanges(f.networks[i-1], n)
		}
		panels[i] = one.panel(d)
		panels[i].Add(layer(frame))
		if i == 0 {
			gallery.key = key
		}
		switch title := &panels[i].Title; {
		case f.marksChanges && strings.Trim(n.Name(), "0123456789") == "":
			title.Text = clean("Wave "+n.Name(), longestName)
		case f.shared:
			title.Text = clean(cmp.Or(n.Name(), fmt.Sprint("Network ", i+1)), longestName)
		case i == 0:
			title.Text, title.TextStyle.Color = "Observed", vermillion
		default:
			title.Text = clean(cmp.Or(n.Name(), fmt.Sprint("Network ", i)), longestName)
		}
	}
	if f.marksChanges {
		gallery.key = append(gallery.key, changesLegend()...)
	}
	gallery.panels = slices.Collect(slices.Chunk(panels, columns))
	return gallery, nil
}
