package terms

import (
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/formula"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// This file has the operators of a series. Each counts terms in a graph that is made of a wave and the one before.

func init() {
	const arguments = " lm, subset and offset are as in N, with .Time for the number of the transition."
	add := func(operator overNetworks, meaning string) {
		registry[operator.name] = term{params: "formula lm subset - - offset label", on: anyKind, meaning: meaning, build: func(c *call) {
			if c.requirePast() && c.net.Blocks == nil {
				c.fail("this counts over a whole series, so it cannot stand inside another operator that does")
			} else if c.err == nil {
				c.addOver(operator)
			}
		}}
	}
	add(union.operator("Form"), "In a series, terms among the ties of a wave or the one before: a model of the ties that form."+arguments)
	add(intersection.operator("Persist"), "In a series, terms among the ties of both a wave and the one before: "+
		"a model of the ties that last."+arguments)
	add(dissolution(), "In a series, Persist with its signs reversed: a model of the ties that end.")
	add(changed.operator("Change"), "In a series, terms among the dyads that differ between a wave and the one before."+arguments)
	add(overNetworks{name: "Cross", own: "Cross~", build: func(c *call, sources []formula.Call) built {
		return c.buildAll(sources, c.net).mapped(func(s model.Stat) model.Stat { return prefixed(s, "Cross~") })
	}}, "In a series, terms among the ties of each wave but the first, as a term with no operator is."+arguments)
}

// requirePast fails unless the network has a wave before it, and reports whether the call has no error.
func (c *call) requirePast() bool {
	if !c.net.HasPast() {
		c.fail("this needs a series of waves; make one with Series, or read one with Wave (--wave COLUMN)")
	}
	return c.err == nil
}

// combination makes one graph of two waves. Where the earlier has no tie it has the later one's state y times formed,
// and elsewhere it has base + kept × y.
type combination struct {
	formed, base, kept float64
	side               model.Side
}

var (
	union        = combination{formed: 1, base: 1, kept: 0, side: model.Formation}
	intersection = combination{formed: 0, base: 0, kept: 1, side: model.Persistence}
	changed      = combination{formed: 1, base: 1, kept: -1}
)

func (k combination) operator(name string) overNetworks {
	return overNetworks{name: name, own: name + "~", build: func(c *call, sources []formula.Call) built {
		t := c.newTransition(k)
		return c.buildAll(sources, t.net).mapped(func(s model.Stat) model.Stat { return t.show(prefixed(s, name+"~"), name) })
	}}
}

func prefixed(s model.Stat, prefix string) model.Stat {
	return renamed(s, func(name string) string { return prefix + name })
}

// dissolution is Persist with its signs reversed. A curved statistic keeps its histogram, and has its weights reversed,
// unless that histogram is to be shown.
func dissolution() overNetworks {
	operator := intersection.operator("Persist")
	persist := operator.build
	operator.name, operator.negated = "Diss", true
	operator.build = func(c *call, sources []formula.Call) built {
		return persist(c, sources).mapped(func(s model.Stat) model.Stat {
			switch {
			case s.Curve == nil:
			case c.counting:
				s.Counter = reversed(s.Counter)
			default:
				curve, weight := *s.Curve, s.Curve.Weight
				curve.Weight = func(count int, decay float64) float64 { return -weight(count, decay) }
				s.Curve, s.Layer.Stat.Curve = &curve, &curve
			}
			return s
		})
	}
	return operator
}

// reversed returns the counter of a histogram with its signs reversed.
func reversed(own *model.Counter) *model.Counter {
	counter := *own
	counter.Name, counter.Empty, counter.Direct = "-"+own.Name, map[int]float64{}, nil
	for bin, count := range own.Empty {
		counter.Empty[bin] = -count
	}
	counter.Add = func(g *model.Graph, tail, head int, d *model.Delta) { d.Undo(own, g, tail, head) }
	return &counter
}

// transition is a combination of one network with the wave before it.
type transition struct {
	combination
	view
	previous   []ties.Pair
	isPrevious *ties.Set
	// atEmpty are the ties of the combination when the later wave has none, and histograms remembers those of its counters.
	atEmpty    []ties.Pair
	histograms map[string]map[int]float64
}

func (c *call) newTransition(k combination) *transition {
	c.covariateCalled(network.Previous) // which an operator outside may have made unfit for the network
	t := &transition{combination: k, previous: c.net.Marked(network.Previous), histograms: map[string]map[int]float64{}}
	t.isPrevious = ties.New(c.nodes(), c.net.Directed, ties.LayoutFor(c.nodes(), 0), t.previous)
	if k.base == 1 {
		t.atEmpty = t.previous
	}
	net := *c.net
	net.Ties = slices.Compact(slices.SortedFunc(slices.Values(slices.Concat(net.Ties, t.previous)), ties.Compare))
	net.Ties = slices.DeleteFunc(net.Ties, func(p ties.Pair) bool {
		i, j := int(p[0]), int(p[1])
		return t.intercept(i, j)+t.slope(i, j)*one(c.net.Has(i, j)) == 0
	})
	t.view = newView(&net, model.EachTie, func(tail, head int) (graph, i, j int) {
		if t.slope(tail, head) == 0 {
			return noGraph, 0, 0
		}
		return 0, tail, head
	})
	t.View, t.pairwise, t.losesTies = t.From(t.atEmpty), t.showPairwise, k.kept < 0
	return t
}

// The combination's state at a dyad is its intercept plus its slope times the state in the later wave.
func (t *transition) intercept(i, j int) float64 { return t.base * one(t.isPrevious.Has(i, j)) }

func (t *transition) slope(i, j int) float64 {
	if t.isPrevious.Has(i, j) {
		return t.kept
	}
	return t.formed
}

// show returns a statistic of the combination as one of the later wave.
func (t *transition) show(s model.Stat, id string) model.Stat {
	shown := t.view.show(id, s)
	if counter := shown.Counter; counter != nil && t.atEmpty != nil {
		if t.histograms[counter.Name] == nil {
			nodes := model.Nodes{N: len(t.net.Labels), Directed: t.net.Directed}
			t.histograms[counter.Name] = asCounter(t.net, s).Counter.Of(nodes, t.atEmpty)
		}
		counter.Empty = t.histograms[counter.Name]
	}
	if shown.Vertex = s.Vertex; t.side != 0 {
		shown.Layer = &model.Layer{Side: t.side, Stat: &s, Previous: t.previous}
	}
	return shown
}

// showPairwise multiplies out a pairwise statistic of the combination. A tie back that only the earlier wave has goes to the
// tie's own weight.
func (t *transition) showPairwise(s model.Stat) model.Stat {
	s = withDyad(s)
	usual, listed := s.Usual(), slices.Concat(s.Listed, t.previous)
	shown := model.Stat{Key: s.Key,
		Dyad:     func(i, j int) float64 { return t.slope(i, j) * s.Dyad(i, j) },
		Unlisted: func(i, j int) float64 { return t.formed * usual(i, j) },
	}
	for _, p := range t.atEmpty {
		shown.AtEmpty += s.Dyad(int(p[0]), int(p[1]))
	}
	if s.Mutual != nil {
		shown.Dyad = func(i, j int) float64 { return t.slope(i, j) * (s.Dyad(i, j) + t.intercept(j, i)*s.Mutual(i, j)) }
		shown.Mutual = func(i, j int) float64 { return t.slope(i, j) * t.slope(j, i) * s.Mutual(i, j) }
		for _, p := range t.previous {
			i, j := int(p[0]), int(p[1])
			shown.AtEmpty += t.intercept(i, j) * t.intercept(j, i) * s.Mutual(i, j) / 2 // each such pair is met twice
			listed = append(listed, ties.Pair{p[1], p[0]})
		}
	}
	slices.SortFunc(listed, ties.Compare)
	shown.Listed = slices.Compact(listed)
	return shown
}

// requireSameActors fails if a transition has statistics of single nodes, which go by their places, and other nodes than the first has.
func (e *each) requireSameActors(row int) {
	first, err := e.networks[0].Attribute(network.Actor)
	if err != nil || !slices.ContainsFunc(e.stats[row], func(s model.Stat) bool { return s.Vertex }) {
		return
	}
	if own, _ := e.networks[row].Attribute(network.Actor); !slices.Equal(own.Text, first.Text) {
		e.fail("a term of single nodes needs the same nodes in the same order, and %q and %q differ; "+
			"use nodefactor, nodeofactor or nodeifactor of %q, which is each node's label", e.networks[0].Name, e.networks[row].Name,
			network.Actor)
	}
}

// unitsOf returns what may be taken as independent in a series: its transitions, or whole series if there are more of those than
// any has transitions. Transitions of one series share whatever sets it apart, so series are the safer choice where they are enough.
func unitsOf(net *network.Data) model.Units {
	if !net.HasPast() || net.Blocks == nil {
		return model.Units{}
	}
	series, err := net.Attribute(network.SeriesAttribute)
	times, _ := net.Attribute(network.Time)
	names, codes := series.Levels()
	if err != nil || times.Numbers == nil || float64(len(names)) <= slices.Max(times.Numbers) {
		return model.Units{Noun: "transition"}
	}
	units := model.Units{Noun: "series", Of: make([]int, slices.Max(net.Blocks)+1)}
	for i, block := range net.Blocks {
		units.Of[block] = codes[i]
	}
	return units
}
