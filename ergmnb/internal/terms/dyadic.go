package terms

import (
	"math"
	"slices"
	"strconv"

	"github.com/ergmnb/lab/ergmnb/internal/formula"
	"github.com/ergmnb/lab/ergmnb/internal/model"
)

func init() {
	registry["edges"] = term{on: anyKind, meaning: "The number of ties.", build: func(c *call) { c.constant("edges", 1) }}
	registry["density"] = term{on: anyKind, meaning: "Ties over possible ties.", build: func(c *call) {
		c.constant("density", 1/float64(c.net.Dyads()))
	}}
	registry["meandeg"] = term{on: anyKind, meaning: "The mean degree; in a digraph, the mean out-degree.",
		build: func(c *call) { c.constant("meandeg", (2-one(c.net.Directed))/float64(c.nodes())) }}
	registry["edgecov"] = term{params: "x", on: anyKind, meaning: "The sum over ties of a dyadic covariate.",
		build: func(c *call) { c.covariate("edgecov.") }}
	registerSides(term{params: "attr", on: anyKind, meaning: "The sum over ties of a numeric attribute of their ends.", build: nodeCov},
		"nodecov", "nodeocov", "nodeicov", "b1cov", "b2cov")
	registerSides(term{params: "attr base levels", on: anyKind,
		meaning: "For each level but the first, the ends of ties at its nodes.", build: nodeFactor},
		"nodefactor", "nodeofactor", "nodeifactor", "b1factor", "b2factor")
	registerSides(term{params: "attr base levels nodes",
		meaning: "The degree of each node, less the first that has some ties and not all.", build: vertex},
		"sociality", "sender", "receiver", "b1sociality", "b2sociality")
	setParams("base nodes", "sender", "receiver")
	setParams("nodes", "b1sociality", "b2sociality")
	registry["smalldiff"] = term{params: "attr cutoff", on: anyKind, build: smallDiff,
		meaning: "The ties with |xᵢ − xⱼ| at most the cutoff, as R counts them; its help page says below it."}
	registry["hamming"] = term{params: "x cov", on: anyKind, build: hamming,
		meaning: "The dyads that differ from those of a covariate x, in which a tie is any value but 0, " +
			"or else from the observed network; " +
			"cov names a covariate of weights."}
	registry["dyadcov"] = term{params: "x", on: anyKind, build: dyadCov,
		meaning: "In a digraph, the sums of a covariate's upper triangle over the mutual pairs, those tied only from the later node " +
			"to the earlier (utri), and the reverse (ltri), as R counts them. Otherwise it is edgecov."}
	registry["absdiff"] = term{params: "attr pow", on: anyKind, meaning: "The sum over ties of |xᵢ − xⱼ| to a power.", build: absDiff}
	registry["absdiffcat"] = term{params: "attr base levels", on: anyKind,
		meaning: "For each value of |xᵢ − xⱼ| above 0, the ties with it.", build: absDiffCat}
	registry["diff"] = term{params: "attr pow dir sign.action", on: anyKind, build: difference,
		meaning: `The sum over ties of the tail's value less the head's, to a power. sign.action is "identity", "abs", "posonly" or "negonly".`}
}

func one(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

func (c *call) constant(name string, weight float64) {
	c.add(name, model.Stat{Dyad: func(_, _ int) float64 { return weight }})
}

func nodeCov(c *call) {
	for _, a := range c.columns("attr") {
		name, x, key := c.numeric(a)
		c.add(c.name()+"."+name, c.overEnds(key, func(i int) float64 { return x[i] }))
	}
}

// name returns the term's own name, if the call used an alias.
func (c *call) name() string {
	if full, ok := aliases[c.source.Name]; ok {
		return full
	}
	return c.source.Name
}

func nodeFactor(c *call) {
	f := c.selected("attr", allButFirst)
	for at, level := range f.levels {
		c.add(c.name()+"."+f.name+"."+level, c.overEnds(f.codes, func(i int) float64 { return one(f.codes[i] == at) }))
	}
}

func vertex(c *call) {
	key, degrees, possible := model.EachNode(c.nodes()), make([]float64, c.nodes()), c.nodes()-1
	for _, tie := range c.net.Ties {
		tail, head := c.ends(int(tie[0]), int(tie[1]))
		degrees[tie[0]] += one(tail)
		degrees[tie[1]] += one(head)
	}
	nodes := slices.DeleteFunc(slices.Clone(key), func(i int) bool { return !c.reads(i) })
	labels := make([]string, len(nodes))
	for at, i := range nodes {
		labels[at] = c.net.Labels[i]
	}
	if c.side >= firstMode {
		possible = c.nodes() - len(nodes)
	}
	// The reference must have a finite parameter of its own.
	reference := max(0, slices.IndexFunc(nodes, func(i int) bool { return degrees[i] > 0 && degrees[i] < float64(possible) }))
	within, mark := c.optional("attr")
	for _, at := range c.choose("nodes", labels, formula.Number(-float64(reference+1))) {
		own := c.overEnds(key, func(i int) float64 { return one(i == nodes[at]) })
		own.Vertex = true
		if within.codes != nil {
			own = product(own, model.Stat{Dyad: within.sharing(anyLevel)})
			own.Key = key
		}
		c.add(c.name()+strconv.Itoa(nodes[at]+1)+mark, own)
	}
}

// power reads pow, and returns it with its mark in a name.
func (c *call) power() (pow float64, mark string) {
	if pow = c.number("pow", 1, 0, 100); pow != 1 {
		mark = rNumber(pow)
	}
	return pow, mark
}

func absDiff(c *call) {
	name, x, key := c.quantity("attr")
	pow, mark := c.power()
	gap := func(i, j int) float64 { return math.Pow(math.Abs(x[i]-x[j]), pow) }
	if pow == 1 {
		gap = func(i, j int) float64 { return math.Abs(x[i] - x[j]) }
	}
	c.add("absdiff"+mark+"."+name, model.Stat{Key: key, Dyad: gap})
}

func smallDiff(c *call) {
	name, x, key := c.quantity("attr")
	if !c.has("cutoff") {
		c.fail("give the cutoff, as in smalldiff(%q, 2)", name)
	}
	cutoff := c.number("cutoff", 0, 0, math.Inf(1))
	c.add("smalldiff."+name+rNumber(cutoff), model.Stat{Key: key, Dyad: func(i, j int) float64 {
		return one(math.Abs(x[i]-x[j]) <= cutoff)
	}})
}

func absDiffCat(c *call) {
	name, x, key := c.quantity("attr")
	gap := func(a, b float64) float64 { // rounded, so that 0.3 − 0.1 and 0.4 − 0.2 are one level
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(math.Abs(a-b), 'g', 12, 64), 64)
		return rounded
	}
	values := slices.Compact(slices.Sorted(slices.Values(x)))
	if len(values) > maxStats {
		c.fail("the attribute has %d values, and a model may have at most %d statistics; use absdiff", len(values), maxStats)
		return
	}
	var gaps []float64
	for at, a := range values {
		for _, b := range values[:at] {
			gaps = append(gaps, gap(a, b))
		}
	}
	gaps = slices.Compact(slices.Sorted(slices.Values(gaps)))
	levels := make([]string, len(gaps))
	for at, g := range gaps {
		levels[at] = rNumber(g)
	}
	for _, at := range c.choose("levels", levels, allLevels) {
		c.add("absdiff."+name+"."+levels[at], model.Stat{Key: key, Dyad: func(i, j int) float64 {
			return one(gap(x[i], x[j]) == gaps[at])
		}})
	}
}

func difference(c *call) {
	attribute, x, key := c.quantity("attr")
	pow, mark := c.power()
	dir, action := c.choice("dir", "t-h", "tail-head", "b1-b2", "h-t", "head-tail", "b2-b1"),
		c.choice("sign.action", "identity", "abs", "posonly", "negonly")
	sign := 1 - 2*one(slices.Contains([]string{"h-t", "head-tail", "b2-b1"}, dir))
	if pow != math.Trunc(pow) && (action == "identity" || action == "negonly") {
		c.fail(`a negative difference has no power of %g; use a whole power, or sign.action="abs"`, pow)
	}
	name := "diff" + mark + map[string]string{"identity": "." + dir, "abs": ".abs",
		"posonly": ".posonly." + dir, "negonly": ".negonly." + dir}[action]
	if kindOf(c.net) == undirected {
		key = model.EachNode(c.nodes()) // the order of the nodes decides which is the tail
	}
	c.add(name+"."+attribute, model.Stat{Key: key, Dyad: c.oriented(func(tail, head int) float64 {
		d := sign * (x[tail] - x[head])
		switch action {
		case "abs":
			d = math.Abs(d)
		case "posonly":
			d = max(d, 0)
		case "negonly":
			d = min(d, 0)
		}
		if pow == 0 {
			return one(d > 0) - one(d < 0)
		}
		return math.Pow(d, pow)
	})})
}
