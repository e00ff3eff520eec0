package terms

import (
	"math"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// This file has the terms that read whom a node is tied to, beyond how many.

func init() {
	registerSides(term{params: "attr", on: anyKind, build: covariateRange,
		meaning: "The sum over nodes of the range of an attribute among their neighbours."},
		"nodecovrange", "nodeocovrange", "nodeicovrange", "b1covrange", "b2covrange")
	reword("neighbours.", "neighbours. As in R, a digraph adds the ranges out and in.", "nodecovrange")
	registerSides(term{params: "attr levels", on: anyKind, build: distinctLevels,
		meaning: "The sum over nodes of the number of levels among their neighbours."},
		"nodefactordistinct", "nodeofactordistinct", "nodeifactordistinct", "b1factordistinct", "b2factordistinct")
	registry["isolatededges"] = term{on: undirected | twoMode, meaning: "The ties whose ends have no other.", build: func(c *call) {
		c.add(c.name(), single(&model.Counter{Name: c.name()}, isolatedTies))
	}}
	registry["threetrail"] = term{params: "keep levels", on: anyKind, build: threeTrails,
		meaning: "The walks along three different ties. A digraph has four kinds, " +
			"by whether the first and last point as the middle one does."}
}

// overReadEnds returns the change statistic that sums, over the ends of a tie that the call reads, what that node gains by the other.
func (c *call) overReadEnds(gain func(g *model.Graph, rows *ties.Rows, node, other int) float64) Change {
	return func(g *model.Graph, tail, head int) (change float64) {
		readsTail, readsHead := c.ends(tail, head)
		if readsTail {
			change += gain(g, g.Out, tail, head)
		}
		if readsHead {
			change += gain(g, g.In, head, tail)
		}
		return change
	}
}

func covariateRange(c *call) {
	for _, a := range readingOn(c, c.neighbours(), func() []network.Attribute { return c.columns("attr") }) {
		name, x, _ := c.numeric(a)
		widening := func(g *model.Graph, rows *ties.Rows, node, other int) float64 {
			if rows.Degree(node) == 0 {
				return 0
			}
			least, most := math.Inf(1), math.Inf(-1)
			for _, k := range g.Around(rows, node, 0) {
				least, most = min(least, x[k]), max(most, x[k])
			}
			return max(least-x[other], x[other]-most, 0)
		}
		c.add(c.name()+"."+name, single(&model.Counter{Name: c.name() + "." + name}, c.overReadEnds(widening)))
	}
}

func distinctLevels(c *call) {
	f := c.narrowed(c.factorOn(c.neighbours(), "attr"), "levels", allLevels)
	bothWays := c.net.Directed && c.side == bothEnds
	isNew := func(g *model.Graph, rows *ties.Rows, node, other int) float64 {
		level := f.codes[other]
		if bothWays {
			return one(level >= 0 && f.countAround(g, g.Out, node, level)+f.countAround(g, g.In, node, level) == 0)
		}
		return one(level >= 0 && f.countAround(g, rows, node, level) == 0)
	}
	c.add(c.name()+"."+f.name, single(&model.Counter{Name: c.name() + f.id()}, c.overReadEnds(isNew)))
}

// countAround returns how many neighbours of a node have a level.
func (f factor) countAround(g *model.Graph, rows *ties.Rows, node, level int) (count int) {
	for _, k := range g.Around(rows, node, 0) {
		if f.codes[k] == level {
			count++
		}
	}
	return count
}

func isolatedTies(g *model.Graph, i, j int) float64 {
	change := one(g.Out.Degree(i) == 0 && g.Out.Degree(j) == 0)
	for _, end := range [2]int{i, j} {
		if g.Out.Degree(end) == 1 && g.Out.Degree(int(g.Around(g.Out, end, 0)[0])) == 1 {
			change--
		}
	}
	return change
}

// trailKinds are those of a digraph. A letter says whether a tie points to the right, along the trail.
var trailKinds = []string{"RRR", "RRL", "LRR", "LRL"}

func threeTrails(c *call) {
	if !c.net.Directed {
		if c.has("levels") {
			c.fail("an undirected network has one kind of trail, so drop levels")
		}
		c.add("threetrail", single(&model.Counter{Name: "threetrail"}, undirectedTrails))
		return
	}
	for _, at := range c.choose("levels", trailKinds, allLevels) {
		kind := trailKinds[at]
		own := trail{enters: kind[0] == 'R', leaves: kind[2] == 'R'}
		c.add("threetrail."+kind, single(&model.Counter{Name: "threetrail" + kind}, own.change))
	}
}

// undirectedTrails is the change in Σ (dᵢ − 1)(dⱼ − 1) over the ties.
func undirectedTrails(g *model.Graph, i, j int) float64 {
	change := g.Out.Degree(i) * g.Out.Degree(j)
	for _, end := range [2]int{i, j} {
		for _, k := range g.Around(g.Out, end, 0) {
			change += g.Out.Degree(int(k)) - 1
		}
	}
	return float64(change)
}

// trail is a kind of directed three-trail. Its first tie enters the tail of the middle one, or else comes out of it.
// Its last tie leaves the head of the middle one, or else goes into it.
type trail struct{ enters, leaves bool }

// change counts the trails in which a new tie is the middle one, the first and the last.
func (t trail) change(g *model.Graph, tail, head int) float64 {
	firsts, lasts := rowsOf(g, !t.enters), rowsOf(g, t.leaves)
	count := firsts.Degree(tail) * lasts.Degree(head)
	start, end := tail, head // the nodes at which the new tie would be a first one, and a last one
	if t.enters {
		start = head
	}
	if t.leaves {
		end = tail
	}
	for _, next := range g.Around(g.Out, start, 0) {
		count += lasts.Degree(int(next)) - int(one(!t.leaves)) // the middle tie is not the last too
	}
	for _, previous := range g.Around(g.In, end, 0) {
		count += firsts.Degree(int(previous)) - int(one(!t.enters))
	}
	if t.enters && t.leaves && g.Has(head, tail) {
		count-- // the tie back is not both the first and the last
	}
	return float64(count)
}
