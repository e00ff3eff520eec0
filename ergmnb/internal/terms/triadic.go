package terms

import (
	"fmt"
	"strconv"

	"github.com/ergmnb/lab/ergmnb/internal/formula"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

func init() {
	const within = "; with attr, those within a level."
	registry["triangle"] = term{params: "attr diff levels", on: oneMode, instead: "a two-mode network has none, so use cycle(4) or gwb1dsp",
		meaning: "Triangles; in a digraph, transitive triples plus 3-cycles" + within,
		build:   triads(model.Triads{Transitive: 1, Cyclic: 1})}
	registry["ttriple"] = term{params: "attr diff levels", on: directed, instead: "use triangle",
		meaning: "Transitive triples i→j→k, i→k" + within, build: triads(model.Triads{Transitive: 1})}
	registry["ctriple"] = term{params: "attr diff levels", on: directed, instead: "use triangle",
		meaning: "3-cycles i→j→k→i" + within, build: triads(model.Triads{Cyclic: 1})}
	registry["m2star"] = term{on: directed, instead: "use kstar(2)", meaning: "Mixed two-stars i→j→k with k ≠ i.", build: twoPaths}
	registry["twopath"] = term{on: anyKind, meaning: "Paths of two ties: m2star in a digraph, and otherwise kstar(2).", build: twoPaths}
	registry["cycle"] = term{params: "k semi", on: anyKind, build: cycles,
		meaning: "For each k up to 8, the cycles of that length; with semi, whatever the directions of their ties."}
	registry["transitive"] = term{on: directed, instead: "use triangle", build: triads(model.Triads{Transitive: 1}),
		meaning: "Transitive triples, as R counts them; its help page says triads."}
	registry["intransitive"] = term{on: directed, instead: "use opentriad", build: triads(model.Triads{Transitive: -1, TwoPath: 1}),
		meaning: "Two-paths i→j→k without i→k, as R counts them; its help page says triads."}
	registry["opentriad"] = term{on: undirected | twoMode, instead: "use intransitive", meaning: "Two-paths that no tie closes.",
		build: func(c *call) {
			c.add(c.name(), model.Stat{Over: model.OutDegree, Weight: starsOfTwo, Triads: model.Triads{Transitive: -3}})
		}}
	registry["localtriangle"] = term{params: "x", on: oneMode, build: localTriangles,
		meaning: "The triangles whose ties are all at dyads where a covariate is not 0."}
	registry["simmelian"] = term{on: directed, instead: "use triangle", meaning: "The triads in which all three pairs are mutual.",
		build: func(c *call) { c.add(c.name(), c.symmetrized("strong").show(c.name(), triangles)) }}
	registry["simmelianties"] = term{on: directed, instead: "use transitiveties",
		meaning: "The ties that are in a triad of three mutual pairs.",
		build: func(c *call) {
			bothTies := model.Stat{Over: model.OTP, Weight: func(partners int) float64 { return 2 * one(partners > 0) }}
			c.add(c.name(), c.symmetrized("strong").show(c.name(), bothTies))
		}}
}

func triads(weights model.Triads) func(*call) {
	return func(c *call) {
		f, mark := c.optional("attr")
		if f.codes == nil {
			c.add(c.name(), model.Stat{Triads: weights})
			return
		}
		counter := &model.Counter{Name: c.name() + f.id(), Bins: len(f.levels), Clustered: true,
			Add: func(g *model.Graph, i, j int, d *model.Delta) {
				level := f.matches(i, j)
				if level < 0 {
					return
				}
				shared := func(a, b *ties.Rows) (count float64) {
					for _, k := range g.Around(a, i, 0) {
						count += one(f.codes[k] == level && b.Has(j, int(k)))
					}
					return count
				}
				if d.Add(level, weights.Transitive*shared(g.Out, g.In)); g.Directed {
					d.Add(level, weights.Transitive*(shared(g.Out, g.Out)+shared(g.In, g.In))+weights.Cyclic*shared(g.In, g.Out))
				}
			}}
		c.eachLevel(c.name()+mark, f, binsOf(counter))
	}
}

func twoPaths(c *call) {
	if c.net.Directed {
		c.add(c.name(), model.Stat{Triads: model.Triads{TwoPath: 1}})
	} else {
		c.add(c.name(), model.Stat{Over: model.OutDegree, Weight: starsOfTwo})
	}
}

var triangles = model.Stat{Triads: model.Triads{Transitive: 1, Cyclic: 1}}

func starsOfTwo(degree int) float64 { return choose(degree, 2) }

func localTriangles(c *call) {
	near, name := c.covariateStat("x")
	c.add("localtriangle."+name, c.filtered(mapped(near, isNotZero)).show(c.source.String(), triangles))
}

func cycles(c *call) {
	if c.flag("semi") && c.net.Directed {
		v := c.symmetrized("weak")
		inner := c.inside(formula.Call{Name: "cycle", Args: []formula.Arg{{Value: c.args["k"]}}}, v.net)
		inner.build()
		c.check(inner.err)
		for _, s := range inner.stats {
			c.add("semi"+s.Name, v.show("semi", s))
		}
		return
	}
	for _, k := range c.counts("k", 3-int(one(c.net.Directed))) {
		name := "cycle" + strconv.Itoa(k)
		switch {
		case k > 8:
			c.fail("cycles longer than 8 take too long to count")
		case k == 2:
			c.add(name, model.Stat{Mutual: func(_, _ int) float64 { return 1 }})
		case k == 3:
			c.add(name, model.Stat{Triads: model.Triads{Transitive: one(!c.net.Directed), Cyclic: 1}})
		default:
			c.add(name, single(&model.Counter{Name: fmt.Sprint("cycle", k), Costly: true}, func(g *model.Graph, tail, head int) float64 {
				return paths(g, &[8]int{tail, head}, 2, k)
			}))
		}
	}
}

// single returns the statistic that is zero in the empty graph, and has a change statistic.
func single(counter *model.Counter, change func(g *model.Graph, tail, head int) float64) model.Stat {
	counter.Bins, counter.Add = 1, func(g *model.Graph, tail, head int, d *model.Delta) { d.Add(0, change(g, tail, head)) }
	return model.Stat{Counter: counter, Weight: func(int) float64 { return 1 }}
}

// paths counts the ways to continue a path of distinct nodes into a cycle of k.
func paths(g *model.Graph, path *[8]int, length, k int) (count float64) {
	last := path[length-1]
	if length == k-1 {
		count = float64(ties.Shared(g.Out, last, g.In, path[0]))
		for _, node := range path[1 : length-1] {
			count -= one(g.Has(last, node) && g.Has(node, path[0]))
		}
		return count
	}
next:
	for _, node := range g.Around(g.Out, last, length) {
		for _, seen := range path[:length] {
			if seen == int(node) {
				continue next
			}
		}
		path[length] = int(node)
		count += paths(g, path, length+1, k)
	}
	return count
}
