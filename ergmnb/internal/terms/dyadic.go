package terms

import (
	"math"
	"slices"
	"strconv"

	"github.com/ergmnb/lab/ergmnb/internal/formula"
	"github.com/ergmnb/lab/ergmnb/internal/model"
)

// ends says which ends of a tie a node-level term reads.
type ends struct{ tail, head float64 }

var (
	bothEnds = ends{1, 1}
	tailEnd  = ends{tail: 1}
	headEnd  = ends{head: 1}
)

func init() {
	registry["edges"] = term{build: func(c *call) { c.add("edges", model.Stat{Dyad: always}) }}
	registry["mutual"] = term{only: directed, instead: "every undirected tie is mutual, so drop the term",
		build: func(c *call) { c.add("mutual", model.Stat{Mutual: always}) }}
	registry["nodecov"] = term{params: []string{"attr"}, build: nodeCov("nodecov", bothEnds)}
	registry["nodefactor"] = term{params: []string{"attr", "-", "levels"}, build: nodeFactor("nodefactor", bothEnds)}
	registry["nodematch"] = term{params: []string{"attr", "diff", "-", "levels"}, build: nodeMatch}
	registry["absdiff"] = term{params: []string{"attr", "pow"}, build: absDiff}
	registry["edgecov"] = term{params: []string{"x"}, build: edgeCov}
	registry["sociality"] = term{params: []string{"-", "-", "-", "nodes"}, only: undirected, instead: "use sender and receiver", build: vertex("sociality", bothEnds)}
	registry["sender"] = term{params: []string{"-", "nodes"}, only: directed, instead: "use sociality", build: vertex("sender", tailEnd)}
	registry["receiver"] = term{params: []string{"-", "nodes"}, only: directed, instead: "use sociality", build: vertex("receiver", headEnd)}
}

func always(_, _ int) float64 { return 1 }

func one(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// inLevel counts the ends of a tie whose code is level.
func (e ends) inLevel(codes []int, level int) func(i, j int) float64 {
	return func(i, j int) float64 { return e.tail*one(codes[i] == level) + e.head*one(codes[j] == level) }
}

func nodeCov(prefix string, e ends) func(*call) {
	return func(c *call) {
		name, x, key := c.quantity("attr")
		c.add(prefix+"."+name, model.Stat{Key: key, Dyad: func(i, j int) float64 { return e.tail*x[i] + e.head*x[j] }})
	}
}

func nodeFactor(prefix string, e ends) func(*call) {
	return func(c *call) {
		f := c.factor("attr")
		for _, level := range c.choose("levels", f.levels, allButFirst) {
			c.add(prefix+"."+f.name+"."+f.levels[level], model.Stat{Key: f.codes, Dyad: e.inLevel(f.codes, level)})
		}
	}
}

func vertex(prefix string, e ends) func(*call) {
	return func(c *call) {
		key := model.EachNode(c.nodes())
		for _, node := range c.choose("nodes", c.net.Labels, formula.Number(-float64(c.reference(e)+1))) {
			c.add(prefix+strconv.Itoa(node+1), model.Stat{Key: key, Dyad: e.inLevel(key, node), Vertex: true})
		}
	}
}

// reference returns the node that vertex parameters leave out: the first whose
// own would be finite, since it has some ties and not all.
func (c *call) reference(e ends) int {
	degrees := make([]float64, c.nodes())
	for _, tie := range c.net.Ties {
		degrees[tie[0]] += e.tail
		degrees[tie[1]] += e.head
	}
	return max(0, slices.IndexFunc(degrees, func(d float64) bool { return d > 0 && d < float64(c.nodes()-1) }))
}

func nodeMatch(c *call) {
	f := c.factor("attr")
	match := func(name string, levels ...int) {
		counted := make([]bool, len(f.levels))
		for _, level := range levels {
			counted[level] = true
		}
		c.add(name, model.Stat{Key: f.codes, Dyad: func(i, j int) float64 { return one(f.codes[i] == f.codes[j] && counted[f.codes[i]]) }})
	}
	chosen := c.choose("levels", f.levels, allLevels)
	if !c.flag("diff") {
		match("nodematch."+f.name, chosen...)
		return
	}
	for _, level := range chosen {
		match("nodematch."+f.name+"."+f.levels[level], level)
	}
}

func absDiff(c *call) {
	name, x, key := c.quantity("attr")
	pow, prefix := c.number("pow", 1, 0, 100), "absdiff"
	if pow != 1 {
		prefix += rNumber(pow)
	}
	c.add(prefix+"."+name, model.Stat{Key: key, Dyad: func(i, j int) float64 { return math.Pow(math.Abs(x[i]-x[j]), pow) }})
}

func edgeCov(c *call) {
	w, err := c.net.Covariate(c.text("x"))
	if err != nil {
		c.fail("%w", err)
		return
	}
	n, labels := c.nodes(), c.net.Labels
	for at, x := range w.Values {
		i, j := at/n, at%n
		if i != j && math.IsNaN(x) {
			c.fail("the covariate is blank from %q to %q; give every dyad a value", labels[i], labels[j])
		}
		if back := w.Values[j*n+i]; i > j && !c.net.Directed && x != back {
			c.fail("the network is undirected, but the covariate is %g from %q to %q and %g back; make it symmetric", x, labels[i], labels[j], back)
		}
	}
	c.add("edgecov."+w.Name, model.Stat{Key: model.EachNode(n), Dyad: func(i, j int) float64 { return w.Values[i*n+j] }})
}
