package terms

import (
	"fmt"
	"math"
	"strconv"

	"github.com/ergmnb/lab/ergmnb/internal/model"
)

func init() {
	const byOrWithin = "; with by, in each level, or with homophily counting only the ties within a level."
	registerSides(term{params: "k attr levels",
		meaning: "For each k, the k-stars Σᵢ C(dᵢ, k); with attr, those whose nodes share a level.", build: stars},
		"kstar", "ostar", "istar", "b1star", "b2star")
	registerSides(term{params: "d by homophily levels", meaning: "For each d, the nodes of that degree" + byOrWithin, build: degree},
		"degree", "odegree", "idegree", "b1degree", "b2degree")
	registerSides(term{params: "from to by homophily levels",
		meaning: "The nodes with a degree of at least from and below to" + byOrWithin, build: degreeRange},
		"degrange", "odegrange", "idegrange", "b1degrange", "b2degrange")
	registerSides(term{params: "by levels", meaning: "The nodes with two ties or more.", build: concurrent},
		"concurrent", "", "", "b1concurrent", "b2concurrent")
	registerSides(term{meaning: "The sum of the degrees to the power 1.5.", build: func(c *call) {
		c.add(c.name(), weighted(c.degrees(factor{}, factor{}), func(d int) float64 { return math.Pow(float64(d), 1.5) }))
	}}, "degree1.5", "odegree1.5", "idegree1.5")
	registerSides(term{params: "decay fixed attr cutoff levels", build: gwDegree,
		meaning: "eᵅ Σᵢ (1 − (1 − e⁻ᵅ)^dᵢ), with the decay α estimated unless fixed; with attr, in each level."},
		"gwdegree", "gwodegree", "gwidegree", "gwb1degree", "gwb2degree")
	registerSides(term{params: "d", meaning: "For each d, the nodes of at least that degree.", build: minDegree},
		"", "", "", "b1mindegree", "b2mindegree")
	registry["concurrentties"] = term{params: "by levels", on: undirected | twoMode, build: concurrentTies,
		meaning: "The ties of each node beyond its first; with by, in each level."}
	registry["altkstar"] = term{params: "lambda fixed", on: undirected | twoMode, instead: "use gwodegree and gwidegree",
		meaning: "S₂ − S₃/λ + S₄/λ² − …, where Sₖ counts k-stars, with λ estimated unless fixed.",
		build: func(c *call) {
			c.curve(alternating, model.Stat{Over: model.OutDegree}, "altkstar.", "altkstar", "altkstar#")
		}}
	registry["isolates"] = term{on: anyKind, meaning: "The nodes with no tie.", build: func(c *call) {
		c.add("isolates", weighted(c.degrees(factor{}, factor{}), func(d int) float64 { return one(d == 0) }))
	}}
}

// span is the number of bins for the degrees of one level.
func (c *call) span() int { return 2 * c.nodes() }

// degrees returns the histogram of degrees on the call's side. With by, each
// level has a span of bins. With within, only ties inside a level count.
func (c *call) degrees(by, within factor) model.Stat {
	total := c.net.Directed && c.side == bothEnds
	if by.codes == nil && within.codes == nil && c.side < firstMode && !total {
		return model.Stat{Over: map[bool]model.Histogram{false: model.OutDegree, true: model.InDegree}[c.side == headEnd]}
	}
	return model.Stat{Counter: c.degreeCounter(by, within)}
}

func (c *call) degreeCounter(by, within factor) *model.Counter {
	total := c.net.Directed && c.side == bothEnds
	counter := &model.Counter{Name: fmt.Sprint("degree", c.side, by.id(), within.id()),
		Bins: c.span() * max(len(by.levels), 1), Empty: map[int]float64{}}
	for i := range c.nodes() {
		if level := by.matches(i, i); level >= 0 && c.reads(i) {
			counter.Empty[level*c.span()]++
		}
	}
	if within.codes == nil {
		counter.Direct = c.levelDegrees(by)
	}
	counter.Add = func(g *model.Graph, tail, head int, d *model.Delta) {
		if within.matches(tail, head) < 0 {
			return
		}
		readsTail, readsHead := c.ends(tail, head)
		for end, node := range [2]int{tail, head} {
			if level := by.matches(node, node); level >= 0 && [2]bool{readsTail, readsHead}[end] {
				d.Step(level*c.span() + degreeOf(g, node, end == 1, total, within))
			}
		}
	}
	return counter
}

func degreeOf(g *model.Graph, node int, incoming, total bool, within factor) (degree int) {
	rows := g.Out
	if incoming {
		rows = g.In
	}
	if total {
		return g.Out.Degree(node) + g.In.Degree(node)
	}
	if within.codes == nil {
		return rows.Degree(node)
	}
	for _, other := range g.Around(rows, node, 0) {
		if within.matches(node, int(other)) >= 0 {
			degree++
		}
	}
	return degree
}

// homophily takes the place of the attribute in a name, and the attribute that of the level, if only ties within a level count.
const homophily = "homophily"

// byLevel calls add for each level of an optional attribute. Add gets the
// attribute's name and the level, and a way to make a statistic from weights of degrees.
func (c *call) byLevel(param string, add func(attribute, level string, stat func(weight func(int) float64) model.Stat)) {
	if c.needs(param, "homophily"); c.flag("homophily") {
		f := readingOn(c, bothEnds, func() factor { return c.selected(param, allLevels).withRest() })
		add(homophily, f.name, func(weight func(int) float64) model.Stat { return weighted(c.degrees(factor{}, f), weight) })
		return
	}
	f, _ := c.optional(param)
	over := c.degrees(f, factor{})
	for at, level := range f.levels {
		add(f.name, level, func(weight func(int) float64) model.Stat {
			return weighted(over, func(bin int) float64 { return one(bin/c.span() == at) * weight(bin%c.span()) })
		})
	}
}

func stars(c *call) {
	side := c.side
	c.side = bothEnds // all nodes of a star must share the level, on both modes
	f, mark := c.optional("attr")
	c.side = side
	over := c.degrees(factor{}, f)
	for _, k := range c.counts("k", 1) {
		if choose(c.nodes()-1, k) > model.MaxValue {
			c.fail("stars of %d ties are too many to count on %d nodes; use gwdegree", k, c.nodes())
		}
		c.add(c.name()+strconv.Itoa(k)+mark, weighted(over, func(degree int) float64 { return choose(min(degree, c.nodes()), k) }))
	}
}

// choose returns the binomial coefficient.
func choose(n, k int) float64 {
	if k > n {
		return 0
	}
	ways := 1.0
	for i := range min(k, n-k) {
		ways = ways * float64(n-i) / float64(i+1)
	}
	return ways
}

func equals(d int) func(int) float64 { return func(count int) float64 { return one(count == d) } }

func degree(c *call) {
	c.byLevel("by", func(attribute, level string, stat func(func(int) float64) model.Stat) {
		for _, d := range c.counts("d", 0) {
			name := c.name() + strconv.Itoa(d)
			if attribute != "" {
				name = fmt.Sprintf("%sdeg%d.%s.%s", c.prefix(), d, attribute, level)
			}
			c.add(name, stat(equals(d)))
		}
	})
}

// joined returns R's mark for a level in the names that put no dot before it.
func joined(attribute, level string) string {
	if attribute == "" {
		return ""
	}
	return "." + attribute + level
}

func degreeRange(c *call) {
	from, to := c.counts("from", 0), c.args["to"].Numbers
	if !c.has("to") {
		to = []float64{math.Inf(1)}
	}
	count := max(len(from), len(to))
	if len(from) != count && len(from) != 1 || len(to) != count && len(to) != 1 || len(from) == 0 {
		c.fail("from and to must be numbers of one length, or one of them a single number")
		return
	}
	c.byLevel("by", func(attribute, level string, stat func(func(int) float64) model.Stat) {
		for at := range count {
			low, high := from[at%len(from)], to[at%len(to)]
			if !(high > float64(low)) || high != math.Trunc(high) {
				c.fail("each to must be a whole number above its from, or Inf")
			}
			name := fmt.Sprintf("%sdeg%dto%s", c.prefix(), low, rNumber(high))
			if math.IsInf(high, 1) {
				name = fmt.Sprintf("%sdeg%d+", c.prefix(), low)
			}
			mark := joined(attribute, level)
			if c.flag("homophily") {
				mark = "." + attribute + "." + level
			}
			c.add(name+mark, stat(func(d int) float64 { return one(d >= low && float64(d) < high) }))
		}
	})
}

func concurrent(c *call) {
	c.byLevel("by", func(attribute, level string, stat func(func(int) float64) model.Stat) {
		c.add(c.name()+joined(attribute, level), stat(func(d int) float64 { return one(d >= 2) }))
	})
}

func concurrentTies(c *call) {
	c.byLevel("by", func(attribute, level string, stat func(func(int) float64) model.Stat) {
		c.add(c.name()+joined(attribute, level), stat(func(d int) float64 { return float64(max(d-1, 0)) }))
	})
}

func minDegree(c *call) {
	over := c.degrees(factor{}, factor{})
	for _, least := range c.counts("d", 0) {
		c.add(c.prefix()+"mindeg"+strconv.Itoa(least), weighted(over, func(d int) float64 { return one(d >= least) }))
	}
}

func gwDegree(c *call) {
	short := "gw" + c.prefix() + "deg"
	if c.needs("attr", "levels"); !c.has("attr") {
		c.curve(geometric, c.degrees(factor{}, factor{}), short+".fixed.", c.name(), c.name()+"#")
		return
	}
	if !c.flag("fixed") || !c.has("decay") {
		c.fail("with attr the decay cannot be estimated; give it, with fixed=TRUE")
	}
	decay := c.number("decay", 0, geometric.least, geometric.most)
	c.byLevel("attr", func(attribute, level string, stat func(func(int) float64) model.Stat) {
		c.add(short+rNumber(decay)+"."+attribute+"."+level, stat(func(d int) float64 { return geometric.Weight(d, decay) }))
	})
}
