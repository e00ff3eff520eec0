package terms

import (
	"maps"
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/formula"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Change is a user's change statistic: what the tie tail→head, now absent, would add.
type Change func(g *model.Graph, tail, head int) float64

func init() {
	registry[formula.Offset] = term{params: "coef", on: anyKind, build: offset,
		meaning: "Holds a term's coefficients at known values. −Inf forbids what the term counts, " +
			"and Inf on a term of dyads requires their ties."}
	registry["bd"] = boundsTerm
	registry["dyadterm"] = term{params: "x", on: anyKind, meaning: "Your own weight for each dyad, from Model.DyadTerm.",
		build: func(c *call) { c.covariate("") }}
	registry["userterm"] = term{params: "name", on: anyKind, meaning: "Your own change statistic, from Model.ChangeTerm.", build: userTerm}
}

func userTerm(c *call) {
	name := c.text("name")
	change := c.users[name]
	if change == nil {
		c.fail("this term is a Go function, which no file holds; give it with ChangeTerm(%q, …), and outside S, N and the operators of a "+
			"series", name)
		return
	}
	s := single(&model.Counter{Name: "user " + name, Clustered: true}, change)
	s.Signed = true
	c.add(name, s)
}

// part builds a term inside an operator.
func (c *call) part(source formula.Call) []model.Stat { return c.partIn(source, c.net) }

func (c *call) partIn(source formula.Call, net *network.Data) []model.Stat {
	inner := c.inside(source, net)
	inner.build()
	if inner.err != nil {
		c.fail("%w", inner.err)
	} else if inner.offsets != nil || inner.space.Bounded() {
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
				both := product(a, b)
				both.Name, both.Form = a.Name+":"+b.Name, b.Form
				if c.net.Counted && (b.AtEmpty != 0 || a.Name != "" && a.FormOrSum().Name != b.FormOrSum().Name) {
					c.fail("with counts, terms that interact must have the same form, and count no zeros")
				}
				next = append(next, both)
			}
		}
		products = next
	}
	for _, s := range products {
		c.add(s.Name[1:], s)
	}
}

func offset(c *call) {
	if len(c.source.Parts) != 1 {
		c.fail("write offset(term, coefficient)")
		return
	}
	stats, coef := c.part(c.source.Parts[0]), c.args["coef"].Numbers
	if c.err == nil && len(coef) != len(stats) && len(coef) != 1 {
		c.fail("an offset needs its coefficient, which R takes apart as offset.coef; write offset(term, "+
			"-Inf), with one value, or one for each of its %d statistics", len(stats))
	}
	for at := 0; c.err == nil && at < len(stats); at++ {
		s := stats[at]
		s.Name = "offset(" + s.Name + ")"
		c.addOffset(s, coef[at%len(coef)])
	}
}

// addOffset adds a statistic with a known coefficient.
func (c *call) addOffset(s model.Stat, coef float64) {
	if s.Curve != nil || math.IsNaN(coef) || math.Abs(coef) > 1e6 && !math.IsInf(coef, 0) {
		c.fail("an offset needs a fixed decay, and a coefficient from -1e6 to 1e6, or an infinite one")
	}
	if c.net.Counted {
		s = c.countOffset(s, coef)
	}
	if c.counting {
		c.add(s.Name, s)
	} else {
		c.offsets = append(c.offsets, model.Offset{Stat: s, Coef: coef})
	}
}

// join adds the call's statistics, offsets and constraints to a model.
func (c *call) join(spec *model.Spec) {
	spec.Stats = append(spec.Stats, c.stats...)
	space := &spec.Space
	space.Blocks = crossed(space.Blocks, c.space.Blocks)
	space.Held, space.Pinned = append(space.Held, c.space.Held...), append(space.Pinned, c.space.Pinned...)
	space.Bounds = append(space.Bounds, c.space.Bounds...)
	for _, o := range c.offsets {
		switch {
		case !math.IsInf(o.Coef, 0):
			spec.Offsets = append(spec.Offsets, o)
		case o.Stat.Dyadic():
			pin := model.Pin{Stat: o.Stat, Sign: math.Copysign(1, o.Coef)}
			c.checkPin(pin)
			space.Pinned = append(space.Pinned, pin)
		case o.Coef > 0 || o.Stat.Signed:
			c.fail("only a term of single dyads can have the coefficient Inf, and only a count -Inf")
		default:
			counted := bare(c.net)
			counted.Stats = []model.Stat{o.Stat}
			alone, err := model.New(counted)
			if err != nil || alone.ObservedRow()[0] != 0 {
				c.fail("the observed network has what this forbids, so it would be impossible; " +
					"give a finite coefficient, or drop the offset")
			}
			spec.Offsets = append(spec.Offsets, model.Offset{Stat: o.Stat, Coef: model.Forbid})
		}
	}
}

// checkPin makes sure that a pin allows the observed network. It may give a state to a dyad that is unknown.
func (c *call) checkPin(pin model.Pin) {
	data := bare(c.net)
	check := func(i, j int) {
		dyad := data.Pair(i, j)
		if !c.net.Possible(i, j) || data.IsUnknown(dyad) {
			return
		}
		if x := pin.Sign * pin.Stat.Dyad(i, j); x != 0 && (x > 0) != data.IsTied(dyad) {
			c.fail("this holds the dyad from %q to %q in a state that was not observed, so the network would be impossible; "+
				"mend the data, or drop this", c.net.Labels[i], c.net.Labels[j])
		}
	}
	for _, p := range slices.Concat(c.net.Ties, pin.Stat.Listed) {
		check(int(p[0]), int(p[1]))
	}
	if !c.mayRequire(pin) {
		return
	}
	for i, j := range ties.Dyads(c.nodes(), c.net.Directed) {
		if pin.Sign*pin.Stat.Dyad(i, j) > 0 {
			check(i, j)
		}
		if c.err != nil {
			return
		}
	}
}

// mayRequire reports whether a pin may require a tie that it does not list. It tries the first and the last node of each code.
func (c *call) mayRequire(pin model.Pin) bool {
	key := c.withModes(pin.Stat.Key)
	if key == nil {
		key = make([]int, c.nodes())
	}
	first, last := map[int]int{}, map[int]int{}
	for i, code := range key {
		if _, known := first[code]; !known {
			first[code] = i
		}
		last[code] = i
	}
	usual := pin.Stat.Usual()
	tails, heads := slices.Collect(maps.Values(first)), slices.Collect(maps.Values(last))
	for _, i := range tails {
		if slices.ContainsFunc(heads, func(j int) bool { return i != j && pin.Sign*usual(i, j) > 0 }) {
			return true
		}
	}
	return false
}
