// Package gof counts the features by which simulated networks are compared with
// the observed one (Hunter, Goodreau and Handcock 2008).
package gof

import (
	"strconv"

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
}

// Features returns the features that suit a network.
func Features(d *network.Data) ([]Feature, error) {
	all := func(int) bool { return true }
	inMode := func(mode int) func(int) bool { return func(i int) bool { return d.Modes[i] == mode } }
	distance := Feature{"geodesic distance", "dyads", func(g *model.Graph) []float64 { return distances(d, g) }, func(bin int) string {
		if bin == 0 {
			return "no path"
		}
		return strconv.Itoa(bin)
	}}
	if d.Modes != nil {
		return []Feature{degrees("degree in the first mode", false, inMode(1)), degrees("degree in the second mode", false, inMode(2)),
			{"shared partners", "tied or untied pairs within a mode", func(g *model.Graph) []float64 { return modePartners(d, g) }, strconv.Itoa}, distance}, nil
	}
	features := []Feature{degrees("degree", false, all)}
	if d.Directed {
		features = []Feature{degrees("out-degree", false, all), degrees("in-degree", true, all)}
	}
	census, err := triadCensus(d)
	return append(features, Feature{"edgewise shared partners", "ties", tiePartners, strconv.Itoa}, distance, census), err
}

func tally(counts []float64, bin int) []float64 {
	for len(counts) <= bin {
		counts = append(counts, 0)
	}
	counts[bin]++
	return counts
}

func degrees(name string, incoming bool, counted func(node int) bool) Feature {
	return Feature{name, "nodes", func(g *model.Graph) (counts []float64) {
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
	}, strconv.Itoa}
}

func tiePartners(g *model.Graph) (counts []float64) {
	for _, p := range g.Pairs() {
		counts = tally(counts, ties.Shared(g.Out, int(p[0]), g.In, int(p[1])))
	}
	return counts
}

func modePartners(d *network.Data, g *model.Graph) (counts []float64) {
	for i, j := range ties.Dyads(g.N, false) {
		if d.Modes[i] == d.Modes[j] && together(d, i, j) {
			counts = tally(counts, ties.Shared(g.Out, i, g.Out, j))
		}
	}
	return counts
}

func together(d *network.Data, i, j int) bool { return d.Blocks == nil || d.Blocks[i] == d.Blocks[j] }

// distances counts the dyads at each distance, and in bin 0 those with no path, by a breadth-first search from each node.
func distances(d *network.Data, g *model.Graph) []float64 {
	counts, distance, queue := []float64{0}, make([]int, g.N), make([]int, 0, g.N)
	for source := range g.N {
		clear(distance)
		queue = append(queue[:0], source)
		for at := 0; at < len(queue); at++ {
			for next := range g.Out.Each(queue[at]) {
				if next != source && distance[next] == 0 {
					distance[next], queue = distance[queue[at]]+1, append(queue, next)
				}
			}
		}
		for target, steps := range distance {
			if (target > source || g.Directed && target < source) && together(d, source, target) {
				counts = tally(counts, steps)
			}
		}
	}
	return counts
}

func triadCensus(d *network.Data) (Feature, error) {
	spec, err := terms.Compile(d, []formula.Call{{Name: "triadcensus", Args: []formula.Arg{{Value: formula.Bool(true)}}}}, nil)
	if err != nil {
		return Feature{}, err
	}
	m, err := model.New(spec)
	return Feature{"triad census", "triads", func(g *model.Graph) []float64 { return m.NewGraph(g.Set).Row(nil) },
		func(bin int) string { return m.Params[bin].Name[len("triadcensus."):] }}, err
}
