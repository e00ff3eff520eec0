package plotting

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"

	"github.com/ergmnb/lab/ergmnb"
)

// The most series that a figure draws unasked, and by name.
const mostUnnamed, mostNamed = 12, 36

// series is the draws of one quantity.
type series struct {
	name, quantity string
	draws          []float64 // one chain after another
	chains         int
	reference      float64 // NaN if there is none
}

func (s series) length() int { return len(s.draws) / s.chains }

func (s series) chain(i int) []float64 { return s.draws[i*s.length() : (i+1)*s.length()] }

// extent covers the draws and the reference.
func (s series) extent() extent { return extent{}.with(s.draws...).with(s.reference) }

// A view is a way to draw series, by its description.
type view string

const (
	tracesView    view = "traces and densities"
	densitiesView view = "densities"
	lagsView      view = "autocorrelations"
	pairsView     view = "pairs of series"
)

var views = map[view]func([]series) (page, error){
	tracesView: tracePage, densitiesView: densityPage, lagsView: autocorrelationPage, pairsView: pairsPage,
}

// seriesFigure returns a figure of the series that the names select.
func seriesFigure(what view, r ergmnb.Sampled, names []string) Figure {
	return Figure{description: string(what), drawing: seriesDrawing{what, r, slices.Clone(names)}}
}

type seriesDrawing struct {
	view   view
	result ergmnb.Sampled
	names  []string
}

func (d seriesDrawing) selected() (all []series, err error) {
	defer guard(&err)
	if d.result == nil {
		return nil, fmt.Errorf("%s: the result is nil; run the plan first", d.view)
	}
	chains, err := d.result.Chains()
	if err == nil {
		all, err = selectSeries(chains, d.names)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", d.view, err)
	}
	return all, nil
}

func (d seriesDrawing) page() (page, error) {
	all, err := d.selected()
	if err != nil {
		return page{}, err
	}
	return views[d.view](all)
}

func selectSeries(c ergmnb.Chains, names []string) ([]series, error) {
	switch {
	case len(c.Series) == 0 || len(c.Series[0]) == 0:
		return nil, errors.New("the result has no draws")
	case c.Count < 1 || len(c.Names) != len(c.Series) || len(c.Reference) > 0 && len(c.Reference) != len(c.Series):
		return nil, fmt.Errorf("the result has %d chains, %d series, %d names and %d references; "+
			"it needs a chain, and a name for each series",
			c.Count, len(c.Series), len(c.Names), len(c.Reference))
	case len(names) == 0 && len(c.Names) > mostUnnamed:
		return nil, fmt.Errorf("%d series are too many for one figure; give the names of those to draw, from %s",
			len(c.Names), list(c.Names))
	case len(names) > mostNamed:
		return nil, fmt.Errorf("%d series are too many for one figure; give at most %d names", len(names), mostNamed)
	}
	selected := make([]series, cmp.Or(len(names), len(c.Names)))
	for i := range selected {
		at := i
		if len(names) > 0 {
			if at = slices.Index(c.Names, names[i]); at < 0 {
				return nil, fmt.Errorf("no series is called %q; choose from %s", names[i], list(c.Names))
			}
		}
		s := series{clean(c.Names[at], longestName), cmp.Or(c.Quantity, "value"), c.Series[at], c.Count, math.NaN()}
		if len(c.Reference) > 0 {
			s.reference = c.Reference[at]
		}
		if len(s.draws) != len(c.Series[0]) || len(s.draws)%c.Count != 0 {
			return nil, fmt.Errorf("the %d draws of %q are not %d equal chains, as long as those of the other series",
				len(s.draws), s.name, c.Count)
		}
		if bad := slices.IndexFunc(s.draws, func(x float64) bool { return !finite(x) }); bad >= 0 {
			return nil, fmt.Errorf("draw %d of %q is %v, which cannot be drawn; give the names of the other series",
				bad+1, s.name, s.draws[bad])
		}
		selected[i] = s
	}
	return selected, nil
}

// list joins names for a message, and counts those beyond forty.
func list(names []string) string {
	const most = 40
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// referenceKey returns the legend of the reference, if any series has one.
func referenceKey(all []series, mark entry) []entry {
	if slices.ContainsFunc(all, func(s series) bool { return finite(s.reference) }) {
		return []entry{mark}
	}
	return nil
}

// gridOf gives each series a panel under its name. Only the outer panels keep the labels of their axes.
func gridOf(all []series, panel func(series) *plot.Plot) page {
	columns := min(len(all), 3)
	if len(all) == 4 {
		columns = 2
	} else if len(all) > 9 {
		columns = 4
	}
	rows := (len(all) + columns - 1) / columns
	p := page{panels: make([][]*plot.Plot, rows), width: [...]float64{1: 5, 7, 8.5, 9.5}[columns], height: 1.9*float64(rows) + 0.8}
	if len(all) == 1 {
		p.height = 3.3
	}
	for i := range p.panels {
		p.panels[i] = make([]*plot.Plot, columns)
	}
	for i, s := range all {
		q := panel(s)
		q.Title.Text = s.name
		if i%columns > 0 {
			q.Y.Label.Text = ""
		}
		if i+columns < len(all) {
			q.X.Label.Text = ""
		}
		p.panels[i/columns][i%columns] = q
	}
	return p
}

// thin returns the places of at most so many of n things, evenly spread from the first to the last.
func thin(n, most int) []int {
	places := make([]int, min(n, most))
	for i := range places {
		places[i] = i * (n - 1) / max(1, len(places)-1)
	}
	return places
}
