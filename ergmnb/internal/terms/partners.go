package terms

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// pairs says which pairs of nodes a histogram of shared partners is over.
type pairs string

const (
	tiedPairs   pairs = "esp"
	allPairs    pairs = "dsp"
	untiedPairs pairs = "nsp"
)

func init() {
	const types = ` In a digraph, type is "OTP", "ITP", "OSP", "ISP" or "RTP".`
	for over, noun := range map[pairs]string{tiedPairs: "ties", allPairs: "dyads", untiedPairs: "untied dyads"} {
		bins := term{params: "d type", on: oneMode, instead: "use b1dsp or b2dsp",
			meaning: "For each d, the " + noun + " with d shared partners." + types,
			build: func(c *call) {
				stat, suffix := c.partners(over)
				for _, d := range c.counts("d", 0) {
					c.add(c.prefix()+string(over)+suffix+strconv.Itoa(d), weighted(stat, equals(d)))
				}
			}}
		curve := term{params: "decay fixed cutoff type", on: oneMode, instead: "use gwb1dsp or gwb2dsp",
			meaning: "eᵅ Σ (1 − (1 − e⁻ᵅ)ᵏ) over the " + noun +
				", where k counts shared partners, with the decay α estimated unless fixed." + types,
			build: func(c *call) {
				stat, suffix := c.partners(over)
				name := c.prefix() + string(over) + suffix
				c.curve(geometric, stat, "gw"+name+".fixed.", "gw"+name, name+"#")
			}}
		if registry[string(over)], registry["gw"+string(over)] = bins, curve; over == allPairs {
			bins.on, curve.on = anyKind, anyKind
			registerSides(bins, "dsp", "", "", "b1dsp", "b2dsp")
			registerSides(curve, "gwdsp", "", "", "gwb1dsp", "gwb2dsp")
			reword(types, "", "b1dsp", "b2dsp", "gwb1dsp", "gwb2dsp")
			setParams("d", "b1dsp", "b2dsp")
			setParams("decay fixed cutoff", "gwb1dsp", "gwb2dsp")
		}
	}
	for name, kind := range map[string]string{"transitiveties": "OTP", "cyclicalties": "ITP"} {
		registry[name] = term{params: "attr levels", on: oneMode,
			meaning: "The ties that close at least one " +
				map[string]string{"OTP": "transitive triple", "ITP": "3-cycle"}[kind] + "; with attr, within a level.",
			build: func(c *call) {
				f, mark := c.optional("attr")
				c.add(name+mark, weighted(c.partnerStat(tiedPairs, kind, f), func(k int) float64 { return one(k > 0) }))
			}}
	}
}

// partners reads the type of partner, and returns the histogram with the suffix of its names.
func (c *call) partners(over pairs) (model.Stat, string) {
	if !c.net.Directed {
		if c.has("type") {
			c.fail("an undirected tie has one kind of shared partner, so drop the argument type")
		}
		return c.partnerStat(over, "OTP", factor{}), ""
	}
	kind := c.choice("type", "OTP", "ITP", "OSP", "ISP", "RTP")
	return c.partnerStat(over, kind, factor{}), "." + kind
}

func (c *call) partnerStat(over pairs, kind string, within factor) model.Stat {
	if !c.net.Directed {
		kind = "OTP"
	}
	if builtIn := slices.Index(partnerKinds, kind); builtIn > 0 && over == tiedPairs && within.codes == nil {
		return model.Stat{Over: model.Histogram(builtIn)}
	}
	return model.Stat{Counter: c.partnerCounter(over, kind, within)}
}

// partnerKinds names the built-in histograms of shared partners.
var partnerKinds = []string{model.OTP: "OTP", model.ITP: "ITP", model.OSP: "OSP", model.ISP: "ISP"}

func (c *call) partnerCounter(over pairs, kind string, within factor) *model.Counter {
	p := &partners{over: over, within: within, reads: c.reads, kind: kind, fromTail: kind == "OTP" ||
		kind == "OSP", fromHead: kind == "ITP" || kind == "OSP"}
	counter := &model.Counter{Name: fmt.Sprint(over, kind, c.side, within.id()), Bins: c.nodes(), Add: p.add, Clustered: c.net.Modes == nil}
	if over != tiedPairs {
		nodes, counted := 0, make([]bool, c.nodes())
		for i := range counted {
			counted[i] = c.reads(i)
			nodes += int(one(counted[i]))
		}
		dyads := float64(ties.DyadCount(nodes, c.net.Directed))
		counter.Empty = map[int]float64{0: dyads}
		if kind != "RTP" && within.codes == nil {
			counter.Direct = &dyadPartners{counted: counted, dyads: dyads, untiedOnly: over == untiedPairs,
				fromTail: p.fromTail, fromHead: p.fromHead}
		}
	}
	return counter
}

// partners counts a histogram of shared partners that is not built in.
type partners struct {
	over   pairs
	within factor
	reads  func(node int) bool
	kind   string
	// fromTail and fromHead say whether each leg runs from its end of the pair to the partner.
	fromTail, fromHead bool
}

func rowsOf(g *model.Graph, outgoing bool) *ties.Rows {
	if outgoing {
		return g.Out
	}
	return g.In
}

// count returns the shared partners of a pair.
func (p *partners) count(g *model.Graph, i, j int) (count int) {
	a, b := rowsOf(g, p.fromTail), rowsOf(g, p.fromHead)
	if p.kind != "RTP" && p.within.codes == nil {
		return ties.Shared(a, i, b, j)
	}
	for _, partner := range g.Around(a, i, 1) {
		k := int(partner)
		if b.Has(j, k) && p.within.matches(i, k) >= 0 && (p.kind != "RTP" || g.Has(i, k) && g.Has(j, k)) {
			count++
		}
	}
	return count
}

func (p *partners) add(g *model.Graph, tail, head int, d *model.Delta) {
	if p.within.matches(tail, head) < 0 {
		return
	}
	if p.over != allPairs {
		d.Add(p.count(g, tail, head), 1-2*one(p.over == untiedPairs))
	}
	switch {
	case !g.Directed:
		p.extend(g, tail, head, g.Out, true, d)
		p.extend(g, head, tail, g.Out, true, d)
	case p.kind != "RTP":
		p.extendAs(g, tail, head, p.fromTail, p.fromHead, true, d)
		p.extendAs(g, tail, head, p.fromHead, p.fromTail, false, d)
	case g.Has(head, tail):
		for _, first := range [2]bool{true, false} {
			p.extend(g, tail, head, g.Out, first, d)
			p.extend(g, head, tail, g.Out, first, d)
		}
	}
}

// extendAs takes the new tie as one leg, which runs from the pair or to it, and looks for the other.
func (p *partners) extendAs(g *model.Graph, tail, head int, outgoing, otherOutgoing, first bool, d *model.Delta) {
	if !outgoing {
		tail, head = head, tail
	}
	p.extend(g, tail, head, rowsOf(g, !otherOutgoing), first, d)
}

// extend gives a new partner to each pair of a node and a neighbour of that partner.
func (p *partners) extend(g *model.Graph, node, partner int, rows *ties.Rows, first bool, d *model.Delta) {
	if !p.reads(node) {
		return
	}
	for _, other := range g.Around(rows, partner, 0) {
		i, j := node, int(other)
		if i == j || p.within.matches(i, j) < 0 || p.kind == "RTP" && !g.Has(j, partner) {
			continue
		}
		if !first {
			i, j = j, i
		}
		if p.over == allPairs || g.Has(i, j) == (p.over == tiedPairs) {
			d.Step(p.count(g, i, j))
		}
	}
}
