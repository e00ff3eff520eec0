package model

import (
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Counter defines a histogram beyond the built-in ones, by what a new tie does to
// it. The sampler reads that as a change statistic, and [Graph.Row] replays it
// over all ties. Statistics whose counters have one name share the work.
type Counter struct {
	Name string
	Bins int
	// Empty is the histogram of the empty graph, where it is not zero.
	Empty map[int]float64
	// Add tells d how the histogram changes when tail→head, now absent, is added.
	Add func(g *Graph, tail, head int, d *Delta)
	// Direct, which may be nil, is a faster form of the same histogram.
	Direct Direct
	// Clustered marks a count that depends on shared partners, and Costly one that is very slow in a dense graph.
	Clustered, Costly bool
}

// Direct reads a counter's histogram from a graph as it stands. No tie is then lifted for a step, and no graph built for a count.
type Direct interface {
	// Change returns what a tie adds to a sum of values by bin. Tied is 1 if the graph has the tie, and else 0.
	Change(g *Graph, values []float64, tail, head, tied int) float64
	// Count writes the histogram to counts, which are zero.
	Count(g *Graph, counts []float64)
}

// Delta receives changes to a histogram. It either makes them, or weighs them.
type Delta struct {
	counts, values []float64
	sum            float64
	// undoing says that changes to the counts are reversed.
	undoing bool
}

// sign returns what a change to the counts is multiplied by.
func (d *Delta) sign() float64 { return 1 - 2*float64(flag(d.undoing)) }

// Undo takes off what a tie, now absent, would add to a counter's histogram.
func (d *Delta) Undo(counter *Counter, g *Graph, tail, head int) {
	d.sum, d.undoing = -d.sum, !d.undoing
	counter.Add(g, tail, head, d)
	d.sum, d.undoing = -d.sum, !d.undoing
}

// Add adds to a bin.
func (d *Delta) Add(bin int, times float64) {
	if d.counts != nil {
		d.counts[bin] += d.sign() * times
	} else {
		d.sum += times * d.values[bin]
	}
}

// Step moves one item up by a bin.
func (d *Delta) Step(bin int) {
	if d.counts == nil {
		d.sum += d.values[bin+1] - d.values[bin]
		return
	}
	d.counts[bin] -= d.sign()
	d.counts[bin+1] += d.sign()
}

// Reads reports whether changes to a range of bins matter, so that a counter can skip those that do not.
func (d *Delta) Reads(from, to int) bool {
	return d.counts != nil || slices.ContainsFunc(d.values[from:to], func(value float64) bool { return value != 0 })
}

// Weigh returns what a tie adds to another counter's histogram, under some weights. It leaves the delta as it was.
func (d *Delta) Weigh(counter *Counter, weights []float64, g *Graph, tail, head int) float64 {
	own := *d
	*d = Delta{values: weights}
	counter.Add(g, tail, head, d)
	sum := d.sum
	*d = own
	return sum
}

// Of returns the counter's histogram of a graph, where it is not zero.
func (c *Counter) Of(nodes Nodes, pairs []ties.Pair) map[int]float64 {
	g := &Graph{Set: ties.New(nodes.N, nodes.Directed, ties.LayoutFor(nodes.N, len(pairs)), nil)}
	d := &Delta{counts: make([]float64, c.Bins)}
	for _, p := range pairs {
		c.Add(g, int(p[0]), int(p[1]), d)
		g.Add(int(p[0]), int(p[1]))
	}
	histogram := map[int]float64{}
	for bin, count := range d.counts {
		if count += c.Empty[bin]; count != 0 {
			histogram[bin] = count
		}
	}
	return histogram
}

// Around returns the neighbours of i in some rows. Loops that nest must give different depths.
func (g *Graph) Around(rows *ties.Rows, i, depth int) []int32 {
	if g.Layout != ties.Bits {
		return rows.List(i)
	}
	for len(g.nested) <= depth {
		g.nested = append(g.nested, make([]int32, g.N))
	}
	return rows.Neighbours(i, g.nested[depth])
}

// Tallies returns a zero for each node. A caller may count in them, and must leave them zero.
func (g *Graph) Tallies() []int32 {
	if g.tallies == nil {
		g.tallies = make([]int32, g.N)
	}
	return g.tallies
}

// countersLogOdds is the counters' part of [Graph.LogOdds].
func (g *Graph) countersLogOdds(t *Tables, tail, head int, tied bool) (x float64) {
	indirect := false
	for c, counter := range g.Model.counters {
		switch values := t.Value[builtIn+c]; {
		case values == nil:
		case counter.Direct != nil:
			x += counter.Direct.Change(g, values, tail, head, int(flag(tied)))
		default:
			indirect = true
		}
	}
	if indirect {
		x += g.indirectLogOdds(t, tail, head, tied)
	}
	return x
}

// indirectLogOdds is that of the counters with no direct form, which need the tie to be absent.
func (g *Graph) indirectLogOdds(t *Tables, tail, head int, tied bool) float64 {
	if tied {
		g.Remove(tail, head)
	}
	g.delta = Delta{}
	for c, counter := range g.Model.counters {
		if g.delta.values = t.Value[builtIn+c]; g.delta.values != nil && counter.Direct == nil {
			counter.Add(g, tail, head, &g.delta)
		}
	}
	if tied {
		g.Add(tail, head)
	}
	return g.delta.sum
}

// countCounters counts the counters' histograms.
func (g *Graph) countCounters() {
	m := g.Model
	for c, counter := range m.counters {
		counts := slices.Grow(g.counts[builtIn+c][:0], counter.Bins)[:counter.Bins]
		clear(counts)
		if g.counts[builtIn+c] = counts; counter.Direct != nil {
			counter.Direct.Count(g, counts)
			continue
		}
		for bin, count := range counter.Empty {
			counts[bin] = count
		}
	}
	if m.hasIndirect() {
		g.replay()
	}
	for c := range m.counters {
		counts := &g.counts[builtIn+c]
		for len(*counts) > 0 && (*counts)[len(*counts)-1] == 0 {
			*counts = (*counts)[:len(*counts)-1]
		}
	}
}

// hasIndirect reports whether a counter has no direct form.
func (m *Model) hasIndirect() bool {
	return slices.ContainsFunc(m.counters, func(c *Counter) bool { return c.Direct == nil })
}

// replay adds the ties to an empty graph one by one, and to the histograms of the counters with no direct form.
func (g *Graph) replay() {
	m := g.Model
	if g.twin == nil || g.twin.Layout != g.Layout {
		g.twin, g.empty = m.NewGraph(ties.New(g.N, g.Directed, g.Layout, nil)), ties.New(g.N, g.Directed, g.Layout, nil)
	}
	g.twin.CopyFrom(g.empty)
	for i := range g.N {
		for _, j := range g.Out.Neighbours(i, g.scratch) {
			if !g.Directed && i > int(j) {
				continue
			}
			for c, counter := range m.counters {
				if g.delta = (Delta{counts: g.counts[builtIn+c]}); counter.Direct == nil {
					counter.Add(g.twin, i, int(j), &g.delta)
				}
			}
			g.twin.Add(i, int(j))
		}
	}
}
