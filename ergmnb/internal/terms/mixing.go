package terms

import (
	"github.com/ergmnb/lab/ergmnb/internal/model"
)

func init() {
	registerSides(term{params: "attr diff keep levels", on: anyKind, build: nodeMatch,
		meaning: "The ties whose ends share a level. With diff, each level has its own."},
		"nodematch", "", "", "b1nodematch", "b2nodematch")
	setParams("attr diff keep alpha beta byb2attr levels", "b1nodematch")
	setParams("attr diff keep alpha beta byb1attr levels", "b2nodematch")
	reword("The ties whose ends share a level.", "The pairs of one mode's nodes that share a level, once for each common neighbour, "+
		"with R's discounts alpha and beta.", "b1nodematch", "b2nodematch")
	const allMutual = "every undirected tie is mutual, so drop the term"
	registry["mutual"] = term{params: "same by diff keep levels", on: directed, instead: allMutual, build: mutual,
		meaning: "The pairs tied both ways; with same, those within a level; with by, their ends at each level."}
	registry["asymmetric"] = term{params: "attr diff keep levels", on: directed, instead: allMutual, build: asymmetric,
		meaning: "The pairs tied one way only; with attr, those within a level."}
}

func (f factor) sharing(counted func(level int) bool) func(i, j int) float64 {
	return func(i, j int) float64 { return one(counted(f.matches(i, j))) }
}

func nodeMatch(c *call) {
	f := c.selected("attr", allLevels)
	if c.side == bothEnds {
		c.eachLevel("nodematch."+f.name, f, func(counted func(int) bool) model.Stat {
			return model.Stat{Key: f.codes, Dyad: f.sharing(counted)}
		})
		return
	}
	c.sharedNeighbours(f)
}

// binsOf returns the statistics of a counter that has a bin for each level.
func binsOf(counter *model.Counter) func(func(int) bool) model.Stat {
	return func(counted func(int) bool) model.Stat {
		return model.Stat{Counter: counter, Weight: func(level int) float64 { return one(counted(level)) }}
	}
}

// optional reads an attribute that a term may do without, and returns it with its mark in a name.
func (c *call) optional(param string) (f factor, mark string) {
	if c.needs(param, "diff", "levels"); !c.has(param) {
		return factor{levels: []string{""}}, ""
	}
	f = c.selected(param, allLevels)
	return f, "." + f.name
}

func mutual(c *call) {
	if c.has("by") {
		if c.has("same") || c.has("diff") {
			c.fail("by gives each level its own statistic, so it does not go with same or diff")
		}
		f := c.selected("by", allLevels)
		for at, level := range f.levels {
			c.add("mutual.by."+f.name+"."+level,
				model.Stat{Key: f.codes, Mutual: c.sumEnds(func(i int) float64 { return one(f.codes[i] == at) })})
		}
		return
	}
	f, mark := c.optional("same")
	if c.flag("diff") {
		mark = ".same" + mark
	}
	c.eachLevel("mutual"+mark, f, func(counted func(int) bool) model.Stat { return model.Stat{Key: f.codes, Mutual: f.sharing(counted)} })
}

func asymmetric(c *call) {
	f, mark := c.optional("attr")
	c.eachLevel("asymmetric"+mark, f, func(counted func(int) bool) model.Stat {
		return model.Stat{Key: f.codes, Dyad: f.sharing(counted), Mutual: func(i, j int) float64 { return -2 * f.sharing(counted)(i, j) }}
	})
}
