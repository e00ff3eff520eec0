package ergmnb

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// described starts a table that describes the known ties.
func (n Network) described(title string, columns ...string) Table {
	if err := n.Err(); err != nil {
		return Table{err: err}
	}
	t := Table{table: display.Table{Title: title, Subtitle: n.subtitle(), Columns: columns}}
	if len(n.data.Unknown) > 0 {
		return t.Note("These figures count the known ties alone. A fit averages over the unknown dyads.")
	}
	return t
}

// Summary returns the figures to look at before modelling: density, degrees, reciprocity, transitivity and components.
func (n Network) Summary() Table {
	t := n.described("Summary", "measure", "value", "meaning")
	if t.err != nil {
		return t
	}
	d, degrees, parts := n.data, n.Degrees(), n.Components()
	row := func(name string, x float64, meaning string) { t = t.Row(name, display.Short(x, 3), meaning) }
	row("density", float64(len(d.Ties))/float64(d.Dyads()-len(d.Unknown)), "the share of dyads that are tied")
	row("mean degree", stat.Mean(degrees, nil),
		map[bool]string{false: "ties for each node", true: "ties for each node, in and out together"}[d.Directed])
	row("largest degree", slices.Max(degrees), d.Labels[slices.Index(degrees, slices.Max(degrees))])
	g := ties.New(len(d.Labels), d.Directed, ties.LayoutFor(len(d.Labels), len(d.Ties)), d.Ties)
	returned, closed, paths := 0.0, 0.0, 0.0
	for i := range g.N {
		paths += float64(g.In.Degree(i) * g.Out.Degree(i))
		for j := range g.Out.Each(i) {
			if closed += float64(ties.Shared(g.Out, i, g.In, j)); g.Has(j, i) {
				returned++
			}
		}
	}
	if d.Directed {
		row("reciprocity", returned/float64(len(d.Ties)), "the share of ties that are returned")
	}
	if d.Modes == nil {
		row("transitivity", closed/(paths-returned), "the share of two-paths that a tie closes")
	}
	row("components", float64(len(parts)), "groups with no tie between them")
	row("largest component", float64(len(parts[0])), "nodes")
	row("isolates", float64(len(slices.DeleteFunc(parts, func(part []int) bool { return len(part) > 1 }))), "nodes with no tie")
	return n.describeCounts(t)
}

// Components returns the groups of nodes that ties join, in either direction, as positions in [Network.Labels]. The largest is first.
func (n Network) Components() (parts [][]int) {
	g, seen := ties.New(n.NumNodes(), n.Directed(), ties.Lists, n.read().Ties), make([]bool, n.NumNodes())
	for first := range seen {
		if seen[first] {
			continue
		}
		part := []int{first}
		seen[first] = true
		for at := 0; at < len(part); at++ {
			for _, next := range slices.Concat(g.Out.List(part[at]), g.In.List(part[at])) {
				if !seen[next] {
					seen[next], part = true, append(part, int(next))
				}
			}
		}
		slices.Sort(part)
		parts = append(parts, part)
	}
	slices.SortStableFunc(parts, func(a, b []int) int { return cmp.Compare(len(b), len(a)) })
	return parts
}

// DegreeDistribution returns the number of nodes of each degree: one curve, or two for
// out- and in-degrees, or for two modes. It counts the known ties.
func (n Network) DegreeDistribution() []Curve {
	d, labels := n.read(), []string{"degree"}
	if d.Directed {
		labels = []string{"out-degree", "in-degree"}
	} else if d.Modes != nil {
		labels = []string{"first mode", "second mode"}
	}
	g, curves := ties.New(len(d.Labels), d.Directed, ties.Lists, d.Ties), make([]Curve, len(labels))
	for side, rows := range []*ties.Rows{g.Out, g.In}[:len(labels)] {
		c := Curve{Label: labels[side], XLabel: "degree", YLabel: "nodes"}
		for i := range g.N {
			if d.Modes == nil || d.Modes[i] == side+1 {
				for len(c.X) <= rows.Degree(i) {
					c.X, c.Y = append(c.X, float64(len(c.X))), append(c.Y, 0)
				}
				c.Y[rows.Degree(i)]++
			}
		}
		curves[side] = c
	}
	return curves
}

// Mixing returns the ties between each two values of an attribute, with the density of those dyads
// in brackets. In a directed network the rows send.
func (n Network) Mixing(attribute string) Table {
	a, err := n.attribute(attribute)
	if err != nil {
		return Table{err: err}
	}
	const most = 40
	levels, codes := a.Levels()
	if len(levels) > most {
		return Table{err: fmt.Errorf("%q has %d values, and a mixing matrix shows at most %d; group them, as with WithGroups",
			attribute, len(levels), most)}
	}
	values := len(levels)
	if slices.Contains(codes, -1) {
		levels = append(levels, "(blank)")
	}
	for i, code := range codes {
		codes[i] = (code + len(levels)) % len(levels)
	}
	t := n.described("Mixing by "+attribute, append([]string{attribute, "nodes"}, levels...)...)
	tied, unknown, possible := n.mix(codes, n.data.Ties), n.mix(codes, n.data.Unknown), n.possible(codes)
	for r, level := range levels {
		row := []string{level, strconv.Itoa(len(slices.DeleteFunc(slices.Clone(codes), func(code int) bool { return code != r })))}
		for c := range levels {
			cell, at := "", [2]int{r, c}
			if known := possible[at] - unknown[at]; known > 0 {
				cell = fmt.Sprintf("%.0f (%s)", tied[at], display.Short(tied[at]/known, 2))
			}
			row = append(row, cell)
		}
		t.table.Rows = append(t.table.Rows, row)
	}
	within := 0.0
	for r := range values {
		within += tied[[2]int{r, r}]
	}
	if n.Directed() {
		t = t.Note("Rows send, and columns receive.")
	}
	return t.Note(fmt.Sprintf("Ties, and in brackets the share of those dyads that are tied. %.0f of %s join two nodes of one value.",
		within, words.Count(n.NumTies(), "tie")))
}

// mix counts pairs by the codes of their ends, in both orders if they have no direction.
func (n Network) mix(codes []int, pairs []ties.Pair) map[[2]int]float64 {
	counts := map[[2]int]float64{}
	for _, p := range pairs {
		a, b := codes[p[0]], codes[p[1]]
		if counts[[2]int{a, b}]++; !n.Directed() && a != b {
			counts[[2]int{b, a}]++
		}
	}
	return counts
}

// possible is mix for all dyads that can be tied. It counts groups of alike nodes, and visits no dyad.
func (n Network) possible(codes []int) map[[2]int]float64 {
	type group struct{ code, mode int }
	d, blocks := n.data, map[int]map[group]float64{}
	for i, code := range codes {
		block, g := 0, group{code, 0}
		if d.Blocks != nil {
			block = d.Blocks[i]
		}
		if d.Modes != nil {
			g.mode = d.Modes[i]
		}
		if blocks[block] == nil {
			blocks[block] = map[group]float64{}
		}
		blocks[block][g]++
	}
	counts := map[[2]int]float64{}
	for _, sizes := range blocks {
		for a, tails := range sizes {
			for b, heads := range sizes {
				if a == b {
					heads--
				}
				if a.code == b.code && !d.Directed {
					heads /= 2
				}
				if d.Modes == nil || a.mode != b.mode {
					counts[[2]int{a.code, b.code}] += tails * heads
				}
			}
		}
	}
	return counts
}
