package terms

import (
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// This file has the terms that weigh a tie by the wave before, or by the time. They are those of Leifeld, Cranmer and Desmarais (2018).

func init() {
	registry["memory"] = term{params: "type lag", on: anyKind, build: memory,
		meaning: `In a series, ties by their dyad's state in the wave before. A tie there and none weigh 1 and −1 for "stability", ` +
			`1 and 0 for "autoregression", 0 and 1 for "innovation", and −1 and 0 for "loss". lag must be 1.`}
	registry["delrecip"] = term{params: "mutuality lag", on: directed, instead: "use memory", build: delayedReciprocity,
		meaning: "In a series, ties that return one of the wave before. With mutuality, each other tie counts −1. lag must be 1."}
	registry["timecov"] = term{params: "x minimum maximum", on: anyKind, build: timeTrend,
		meaning: "In a series, ties times the number of their transition, and times any covariate x. " +
			"Transitions before minimum or after maximum count 0."}
}

// previous returns the ties of the wave before, as a statistic.
func (c *call) previous() model.Stat {
	if lag := c.args["lag"]; c.has("lag") && !slices.Equal(lag.Numbers, []float64{1}) {
		c.fail("lag must be 1; give each wave the ties of an earlier one with WithTiesOf, and use edgecov")
	}
	if !c.requirePast() {
		return model.Stat{Dyad: nothing}
	}
	s, _ := c.covariateCalled(network.Previous)
	return s
}

func memory(c *call) {
	kind := c.choice("type", "stability", "autoregression", "innovation", "loss")
	weights := map[string]struct{ tied, untied float64 }{
		"stability": {1, -1}, "autoregression": {1, 0}, "innovation": {0, 1}, "loss": {-1, 0},
	}[kind]
	name := "memory"
	if kind != "stability" {
		name += "." + kind
	}
	c.add(name, mapped(c.previous(), func(x float64) float64 { return x*weights.tied + (1-x)*weights.untied }))
}

func delayedReciprocity(c *call) {
	c.previous()
	var back []ties.Pair
	for _, p := range c.net.Marked(network.Previous) {
		back = append(back, ties.Pair{p[1], p[0]})
	}
	slices.SortFunc(back, ties.Compare)
	if c.flag("mutuality") {
		c.add("delrecip.mutuality", mapped(listing(c.net, back), func(x float64) float64 { return 2*x - 1 }))
	} else {
		c.add("delrecip", listing(c.net, back))
	}
}

func timeTrend(c *call) {
	if !c.requirePast() {
		return
	}
	times, err := c.net.Attribute(network.Time)
	if c.check(err) && times.Numbers == nil {
		c.fail("the attribute %s must be numbers", network.Time)
	}
	first, last := c.number("minimum", 1, 1, math.MaxInt32), c.number("maximum", math.Inf(1), 1, math.MaxInt32)
	_, codes := times.Levels()
	name, s := "timecov", model.Stat{Key: codes, Dyad: func(tail, head int) float64 {
		time := max(times.Numbers[tail], times.Numbers[head]) // they differ only where there can be no tie
		return time * one(first <= time && time <= last)
	}}
	if c.has("x") {
		covariate, own := c.covariateStat("x")
		name, s = name+"."+own, product(s, covariate)
	}
	if c.has("minimum") {
		name += ".from" + rNumber(first)
	}
	if c.has("maximum") {
		name += ".to" + rNumber(last)
	}
	c.add(name, s)
}
