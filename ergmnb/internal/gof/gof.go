// Package gof counts the features by which simulated networks are compared with
// the observed one (Hunter, Goodreau and Handcock 2008).
package gof

import (
	"strconv"
	"strings"

	"github.com/ergmnb/lab/ergmnb/internal/formula"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/terms"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Feature is a histogram of a graph. Counts may end early, and are zero from there.
type Feature struct {
	// Name is what a bin stands for, and Unit what is counted.
	Name, Unit string
	Count      func(g *model.Graph) []float64
	// Label names a bin.
	Label func(bin int) string
	// Note says how the count is approximate, if it is.
	Note string
}

// Features returns the features that suit a network. One of counts has its own, and then those of its dyads that are not zero.
func Features(d *network.Data) ([]Feature, error) {
	if d.Counted {
		binary, err := Features(d.Binary())
		return append(ofCounts(d), binary...), err
	}
	all := func(int) bool { return true }
	inMode := func(mode int) func(int) bool { return func(i int) bool { return d.Modes[i] == mode } }
	distance := newGeodesics(d).feature()
	if d.Modes != nil {
		return []Feature{degrees("degree in the first mode", false, inMode(1)), degrees("degree in the second mode", false, inMode(2)),
			{Name: "shared partners", Unit: "pairs within a mode",
				Count: func(g *model.Graph) []float64 { return modePartners(d, g) }, Label: strconv.Itoa}, distance}, nil
	}
	features := []Feature{degrees("degree", false, all)}
	if d.Directed {
		features = []Feature{degrees("out-degree", false, all), degrees("in-degree", true, all)}
	}
	census, err := triadCensus(d)
	return append(features, Feature{Name: "edgewise shared partners", Unit: "ties", Count: tiePartners, Label: strconv.Itoa},
		distance, census), err
}

func tally(counts []float64, bin int) []float64 {
	for len(counts) <= bin {
		counts = append(counts, 0)
	}
	counts[bin]++
	return counts
}

func degrees(name string, incoming bool, counted func(node int) bool) Feature {
	return Feature{Name: name, Unit: "nodes", Label: strconv.Itoa, Count: func(g *model.Graph) (counts []float64) {
		rows := g.Out
		if incoming {
			rows = g.In
		}
		for i := range g.N {
			if counted(i) {
				counts = tally(counts, rows.Degree(i))
			}
		}
		return counts
	}}
}

func tiePartners(g *model.Graph) (counts []float64) {
	for _, p := range g.Pairs() {
		counts = tally(counts, ties.Shared(g.Out, int(p[0]), g.In, int(p[1])))
	}
	return counts
}

// modePartners counts the pairs of one mode by their shared partners. It walks the two-paths, and takes the pairs with none as the rest.
func modePartners(d *network.Data, g *model.Graph) []float64 {
	counts, shared, met := []float64{0}, make([]int, g.N), map[[2]int]int{}
	var reached []int
	for i := range g.N {
		counts[0] += float64(met[[2]int{block(d, i), d.Modes[i]}])
		met[[2]int{block(d, i), d.Modes[i]}]++
		for k := range g.Out.Each(i) {
			for j := range g.Out.Each(k) {
				if j < i {
					if shared[j]++; shared[j] == 1 {
						reached = append(reached, j)
					}
				}
			}
		}
		for _, j := range reached {
			counts, shared[j] = tally(counts, shared[j]), 0
		}
		counts[0], reached = counts[0]-float64(len(reached)), reached[:0]
	}
	return counts
}

func block(d *network.Data, i int) int {
	if d.Blocks == nil {
		return 0
	}
	return d.Blocks[i]
}

func triadCensus(d *network.Data) (Feature, error) {
	census := formula.Call{Name: "triadcensus", Args: []formula.Arg{{Value: formula.Bool(true)}}}
	if d.HasPast() && d.Blocks != nil { // no triad spans two transitions
		census = formula.Call{Name: "Cross", Args: []formula.Arg{{Value: formula.String(census.String())}}}
	}
	spec, err := terms.Compile(d, []formula.Call{census}, nil)
	if err != nil {
		return Feature{}, err
	}
	m, err := model.New(spec)
	return Feature{Name: "triad census", Unit: "triads", Count: func(g *model.Graph) []float64 { return m.NewGraph(g.Set).Row(nil) },
		Label: func(bin int) string { return m.Params[bin].Name[strings.LastIndex(m.Params[bin].Name, ".")+1:] }}, err
}
