package terms

import (
	"cmp"

	"github.com/ergmnb/lab/ergmnb/internal/formula"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// This file has the operators that count terms in another graph: some ties, some nodes, or the ties without their directions.

func init() {
	registry["F"] = term{params: "formula filter", on: anyKind, build: filterOperator,
		meaning: `Terms among the ties that pass a filter: a term of single dyads, as in ~nodematch("class"), ~!… or ~absdiff("age") < 2.`}
	registry["NodematchFilter"] = term{params: "formula attrname", on: anyKind, build: nodeMatchFilter,
		meaning: "Terms among the ties within the levels of an attribute."}
	registry["S"] = term{params: "formula attrs", on: anyKind, build: subgraphOperator,
		meaning: "Terms among the nodes that an expression picks; with two, as in a ~ b, in the two-mode network of the ties from a to b."}
	registry["Symmetrize"] = term{params: "formula rule", on: directed, instead: "give the terms by themselves", build: symmetrizeOperator,
		meaning: `Terms in the undirected network with a tie where either direction has one ("weak"), both do ("strong"), or ` +
			`that from the earlier node does ("upper") or that from the later ("lower").`}
}

// view is the graph that an operator counts in.
type view struct {
	*model.View
	net *network.Data
	// pairwise returns a pairwise statistic of that graph as one of the whole.
	pairwise func(model.Stat) model.Stat
	// losesTies says that a new tie of the whole may take one from that graph.
	losesTies bool
}

func newView(net *network.Data, rule model.Rule, place func(tail, head int) (graph, i, j int)) view {
	return view{View: model.NewView([]model.Nodes{{N: len(net.Labels), Directed: net.Directed}}, rule, place), net: net}
}

// noGraph is the place of a tie that a view does not show.
const noGraph = -1

// show returns a statistic of the view's graph as one of the whole. The id tells the view from any other in the model.
func (v view) show(id string, s model.Stat) model.Stat {
	if v.net.Counted {
		return v.showCounts(s)
	}
	if s.Pairwise() {
		shown := v.pairwise(s)
		shown.Name, shown.AtEmpty, shown.Signed = s.Name, shown.AtEmpty+s.AtEmpty, shown.Signed || s.Signed
		return shown
	}
	s = asCounter(v.net, s)
	own, shown := s.Counter, *s.Counter
	shown.Direct = nil // which would read the whole graph
	shown.Name = id + "~" + own.Name
	shown.Add = func(g *model.Graph, tail, head int, d *model.Delta) {
		switch seen, _, i, j := g.Seen(v.View, tail, head); {
		case seen == nil:
		case v.losesTies && seen.Has(i, j):
			seen.Remove(i, j)
			d.Undo(own, seen, i, j)
			seen.Add(i, j)
		default:
			own.Add(seen, i, j, d)
		}
	}
	s.Counter, s.Within, s.Layer = &shown, nil, nil
	return s
}

// addInView adds the terms of the argument formula, as a view shows them, with a prefix to their names.
func (c *call) addInView(v view, prefix string) {
	c.addAll(c.buildAll(c.termsIn("formula"), v.net), func(s model.Stat) model.Stat {
		return renamed(v.show(prefix, s), func(name string) string { return prefix + "~" + name })
	})
}

// filtered returns the view of the ties at which a dyadic statistic is 1. It must be 0 at all others.
func (c *call) filtered(filter model.Stat) view {
	net := c.net.Keeping(func(tie ties.Tie) bool { return filter.Dyad(int(tie.Pair[0]), int(tie.Pair[1])) != 0 })
	v := newView(&net, model.EachTie, func(tail, head int) (graph, i, j int) {
		if filter.Dyad(tail, head) == 0 {
			return noGraph, 0, 0
		}
		return 0, tail, head
	})
	eachNode := model.EachNode(c.nodes())
	v.pairwise = func(s model.Stat) model.Stat {
		shown := product(filter, withDyad(s))
		if s.Mutual == nil {
			return shown
		}
		shown.Mutual = func(i, j int) float64 { return filter.Dyad(i, j) * filter.Dyad(j, i) * s.Mutual(i, j) }
		if shown.Unlisted != nil {
			shown.Key, shown.Listed, shown.Unlisted = eachNode, nil, nil // a mutual pair cannot be listed
		}
		return shown
	}
	return v
}

// withDyad returns a pairwise statistic with a weight for ties, which is zero if it had none.
func withDyad(s model.Stat) model.Stat {
	if s.Dyad == nil {
		s.Dyad = nothing
	}
	return s
}

func filterOperator(c *call) {
	given := c.args["filter"].Tilde
	if given == nil || given.Left != "" {
		c.fail(`give the filter as a term after a tilde, as in F(~triangle, ~nodematch("class"))`)
		return
	}
	filter, err := formula.ParseFilter(given.Right)
	if !c.check(err) {
		return
	}
	stats := c.partIn(filter.Term, c.net.Binary())
	if c.err == nil && (len(stats) != 1 || !stats[0].Dyadic()) {
		c.fail("the filter %s must be one statistic of single dyads; pick one level, or join several with Sum", filter.Term)
	}
	if c.err == nil {
		c.addInView(c.filtered(mapped(stats[0], func(x float64) float64 { return one(filter.Keeps(x)) })), "F("+filter.Name+")")
	}
}

func nodeMatchFilter(c *call) {
	f := c.factor("attrname")
	c.addInView(c.filtered(model.Stat{Key: f.codes, Dyad: f.sharing(anyLevel)}), "NodematchFilter("+f.name+")")
}

// symmetrized returns the view of a digraph without its directions, by one of R's rules.
func (c *call) symmetrized(rule string) view {
	shows := func(tail, head int) bool {
		return rule != "upper" && rule != "lower" || (tail < head) == (rule == "upper")
	}
	arcs := c.net.Keeping(func(tie ties.Tie) bool { return shows(int(tie.Pair[0]), int(tie.Pair[1])) })
	arcs.Unknown = nil
	net, joins := arcs.Symmetrized(rule == "strong"), map[string]model.Rule{"weak": model.EitherTie, "strong": model.BothTies}[rule]
	v := newView(&net, joins, func(tail, head int) (graph, i, j int) {
		if !shows(tail, head) {
			return noGraph, 0, 0
		}
		return 0, tail, head
	})
	eachNode := model.EachNode(c.nodes())
	v.pairwise = func(s model.Stat) model.Stat {
		shown := model.Stat{Key: s.Key, Signed: !s.Constant()}
		if s.Unlisted != nil || joins == model.EachTie {
			shown.Key = eachNode
		}
		switch joins {
		case model.BothTies:
			shown.Mutual = s.Dyad
		case model.EitherTie:
			shown.Dyad, shown.Mutual = s.Dyad, func(i, j int) float64 { return -s.Dyad(i, j) }
		default:
			shown.Dyad = func(tail, head int) float64 { return one(shows(tail, head)) * s.Dyad(tail, head) }
		}
		return shown
	}
	return v
}

func symmetrizeOperator(c *call) {
	rule := c.choice("rule", "weak", "strong", "upper", "lower", "max", "min")
	rule = cmp.Or(map[string]string{"max": "weak", "min": "strong"}[rule], rule)
	c.addInView(c.symmetrized(rule), "Symmetrize("+rule+")")
}
