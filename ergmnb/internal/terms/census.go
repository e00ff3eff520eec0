package terms

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/ergmnb/lab/ergmnb/internal/formula"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

func init() {
	registry["triadcensus"] = term{params: "levels", on: oneMode, build: triadCensus,
		meaning: "The triads of each type of Davis and Leinhardt but the empty one; if undirected, " +
			"by their number of ties. levels counts from 0."}
	registry["balance"] = term{on: oneMode, meaning: "The triads of types 102 and 300; if undirected, those with one tie or three.",
		build: func(c *call) {
			types, over := c.census()
			c.add("balance", weighted(over, func(t int) float64 {
				return one(slices.Contains([]string{"1", "3", "102", "300"}, types[t]))
			}))
		}}
	registry["nearsimmelian"] = term{on: directed, meaning: "The triads that lack one tie of three mutual pairs.", build: func(c *call) {
		types, over := c.census()
		c.add(c.name(), weighted(over, equals(slices.Index(types, "210"))))
	}}
}

// triadTypes has an example of each directed type, as ties among the nodes a, b and c.
var triadTypes = [][2]string{
	{"003", ""}, {"012", "ab"}, {"102", "ab ba"}, {"021D", "ba bc"}, {"021U", "ab cb"},
	{"021C", "ab bc"}, {"111D", "ab ba cb"}, {"111U", "ab ba bc"},
	{"030T", "ab cb ac"}, {"030C", "ab bc ca"}, {"201", "ab ba bc cb"}, {"120D", "ba bc ac ca"},
	{"120U", "ab cb ac ca"}, {"120C", "ab bc ac ca"},
	{"210", "ab bc cb ac ca"}, {"300", "ab ba bc cb ac ca"},
}

// triadBit is the bit of a tie in the code of a triad of the nodes 0, 1 and 2.
var triadBit = [3][3]uint8{{0, 1, 4}, {2, 0, 16}, {8, 32, 0}}

// census returns the names of the types of triad, and their histogram.
func (c *call) census() (names []string, over model.Stat) {
	var typeOf [64]int
	for t, example := range triadTypes {
		names = append(names, example[0])
		for _, order := range [][3]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
			code := uint8(0)
			for _, tie := range strings.Fields(example[1]) {
				code |= triadBit[order[tie[0]-'a']][order[tie[1]-'a']]
			}
			if typeOf[code] = t; !c.net.Directed {
				typeOf[code] = bits.OnesCount8(code) / 2
			}
		}
	}
	added := triadBit[0][1]
	if !c.net.Directed {
		names, added = []string{"0", "1", "2", "3"}, added|triadBit[1][0]
	}
	add := func(g *model.Graph, i, j int, d *model.Delta) {
		arc := func(a, b int, bit uint8) uint8 { return bit * uint8(one(g.Has(a, b))) }
		own, apart := arc(j, i, 2), float64(g.N-2)
		// A third node is met once for each tie that it has to the pair, and counts at the first.
		for at, rows := range [4]*ties.Rows{g.Out, g.In, g.Out, g.In} {
			for _, third := range g.Around(rows, [4]int{i, i, j, j}[at], 0) {
				k := int(third)
				if code := arc(i, k, 4) | arc(k, i, 8) | arc(j, k, 16) | arc(k, j, 32); k != i &&
					k != j && bits.TrailingZeros8(code) == at+2 {
					d.Add(typeOf[own|code], -1)
					d.Add(typeOf[own|code|added], 1)
					apart--
				}
			}
		}
		d.Add(typeOf[own], -apart)
		d.Add(typeOf[own|added], apart)
	}
	return names, model.Stat{Counter: &model.Counter{Name: "census", Bins: len(names),
		Empty: map[int]float64{0: choose(c.nodes(), 3)}, Add: add, Clustered: true}}
}

func triadCensus(c *call) {
	types, over := c.census()
	if v := c.args["levels"]; v.Numbers != nil && !v.AsIs && v.Numbers[0] >= 0 {
		positions := slices.Clone(v.Numbers)
		for at := range positions {
			positions[at]++
		}
		c.args["levels"] = formula.Number(positions...)
	}
	for _, t := range c.choose("levels", types, allButFirst) {
		c.add(fmt.Sprint("triadcensus.", types[t]), weighted(over, equals(t)))
	}
}
