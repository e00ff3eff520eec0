package terms

import (
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/formula"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Change is a user's change statistic: what the tie tail→head, now absent, would add.
type Change func(g *model.Graph, tail, head int) float64

func init() {
	registry[formula.Offset] = term{params: "coef", on: anyKind, build: offset,
		meaning: "offset(term, coef) holds a term's coefficients at known values. −Inf forbids what the term counts, and Inf on a term of dyads requires their ties."}
	registry["bd"] = term{params: "- maxout maxin", on: anyKind, build: bound,
		meaning: "Not a statistic: it allows only networks with no degree, or out-degree, above maxout, and no in-degree above maxin."}
	registry["dyadterm"] = term{params: "x", on: anyKind, meaning: "Your own weight for each dyad, from Model.DyadTerm.", build: func(c *call) { c.covariate("") }}
	registry["userterm"] = term{params: "name", on: anyKind, meaning: "Your own change statistic, from Model.ChangeTerm.", build: userTerm}
}

func userTerm(c *call) {
	name := c.text("name")
	change := c.users[name]
	if change == nil {
		c.fail("this term is a Go function, which no file holds; give it with ChangeTerm(%q, …)", name)
		return
	}
	s := single(&model.Counter{Name: "user " + name, Clustered: true}, change)
	s.Signed = true
	c.add(name, s)
}

// part builds a term inside an operator.
func (c *call) part(source formula.Call) []model.Stat {
	inner := &call{source: source, net: c.net, users: c.users}
	if inner.build(); inner.err != nil {
		c.fail("%w", inner.err)
	} else if inner.offsets != nil {
		c.fail("%s has no statistic to use here", source.Name)
	}
	return inner.stats
}

func interaction(c *call) {
	products := []model.Stat{{Dyad: func(_, _ int) float64 { return 1 }}}
	for _, source := range c.source.Parts {
		stats := c.part(source)
		if slices.ContainsFunc(stats, func(s model.Stat) bool { return !s.Dyadic() }) {
			c.fail("%s depends on other ties, and only terms of single dyads can interact", source.Name)
		}
		if len(products)*len(stats) > maxStats {
			c.fail("a model may have at most %d statistics", maxStats)
		}
		if c.err != nil {
			return
		}
		var next []model.Stat
		for _, b := range stats {
			for _, a := range products {
				next = append(next, model.Stat{Name: a.Name + ":" + b.Name, Key: crossed(a.Key, b.Key), Dyad: func(i, j int) float64 { return a.Dyad(i, j) * b.Dyad(i, j) }})
			}
		}
		products = next
	}
	for _, s := range products {
		c.add(s.Name[1:], s)
	}
}

// crossed returns the key that tells apart all nodes that either of two does.
func crossed(a, b []int) []int {
	if a == nil || b == nil {
		return append(a, b...)
	}
	key := make([]int, len(a))
	for i := range key {
		key[i] = (a[i]+1)*(len(a)+1) + b[i] + 1
	}
	places := slices.Compact(slices.Sorted(slices.Values(key)))
	for i, code := range key {
		key[i], _ = slices.BinarySearch(places, code)
	}
	return key
}

func offset(c *call) {
	if len(c.source.Parts) != 1 {
		c.fail("write offset(term, coefficient)")
		return
	}
	stats, coef := c.part(c.source.Parts[0]), c.args["coef"].Numbers
	if c.err == nil && len(coef) != len(stats) && len(coef) != 1 {
		c.fail("an offset needs its coefficient, which R takes apart as offset.coef; write offset(term, -Inf), with one value, or one for each of its %d statistics", len(stats))
	}
	for at := 0; c.err == nil && at < len(stats); at++ {
		s, x := stats[at], coef[at%len(coef)]
		if s.Curve != nil || math.IsNaN(x) || math.Abs(x) > 1e6 && !math.IsInf(x, 0) {
			c.fail("an offset needs a fixed decay, and a coefficient from -1e6 to 1e6, or an infinite one")
		}
		s.Name = "offset(" + s.Name + ")"
		c.offsets = append(c.offsets, model.Offset{Stat: s, Coef: x})
	}
}

func bound(c *call) {
	if !c.has("maxout") && !c.has("maxin") || c.has("maxin") && !c.net.Directed {
		c.fail("give maxout, or in a digraph maxout or maxin")
	}
	for at, param := range []string{"maxout", "maxin"} {
		if c.has(param) {
			most := c.number(param, 1, 1, math.MaxInt32)
			excess := model.Stat{Over: model.OutDegree + model.Histogram(at), Weight: func(d int) float64 { return max(float64(d)-math.Floor(most), 0) }}
			c.offsets = append(c.offsets, model.Offset{Stat: excess, Coef: math.Inf(-1)})
		}
	}
}

// join adds the call's statistics and offsets to a model.
func (c *call) join(spec *model.Spec) {
	spec.Stats = append(spec.Stats, c.stats...)
	for _, o := range c.offsets {
		switch {
		case !math.IsInf(o.Coef, 0):
			spec.Offsets = append(spec.Offsets, o)
		case o.Stat.Dyadic():
			pin := model.Pin{Stat: o.Stat, Sign: math.Copysign(1, o.Coef)}
			c.checkPin(pin)
			spec.Pinned = append(spec.Pinned, pin)
		case o.Coef > 0 || o.Stat.Signed:
			c.fail("only a term of single dyads can have the coefficient Inf, and only a count -Inf")
		default:
			alone, err := model.New(model.Spec{N: spec.N, Directed: spec.Directed, Observed: spec.Observed, Stats: []model.Stat{o.Stat}, Pinned: impossible(c.net)})
			if err != nil || alone.ObservedRow()[0] != 0 {
				c.fail("the observed network has what this forbids, so it would be impossible; relax the bound, or drop it")
			}
			spec.Offsets = append(spec.Offsets, model.Offset{Stat: o.Stat, Coef: model.Forbid})
		}
	}
}

// checkPin makes sure that an infinite offset allows the observed network.
func (c *call) checkPin(pin model.Pin) {
	for i, j := range ties.Dyads(c.nodes(), c.net.Directed) {
		if !c.net.Possible(i, j) {
			continue
		}
		if x := pin.Sign * pin.Stat.Dyad(i, j); x != 0 && (x > 0) != c.net.Has(i, j) {
			c.fail("this holds the dyad from %q to %q in a state that was not observed, so the network would be impossible; mend the data or the offset", c.net.Labels[i], c.net.Labels[j])
			return
		}
	}
}
