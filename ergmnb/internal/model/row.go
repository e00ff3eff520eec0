package model

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Row returns the graph's sufficient statistics, reusing the storage of row.
//
// A row starts with an element for each parameter: its statistic, or zero for
// the two parameters of a curve. With offsets, two more hold what the pairwise
// and the other offsets add to the log-weight; a taper counts among the others. The curves' histograms follow, interleaved, from
// the count of 1 up to the largest that occurs. So no count is ever cut off, rows
// differ in length, and what lies past the end of one is zero.
func (g *Graph) Row(row []float64) []float64 {
	m := g.Model
	if m.Counting != nil {
		return m.addTaper(m.NewCountGraph().Load(g.counted, row))
	}
	row = grow(row[:0], m.slots)
	for h := range builtIn + len(m.counters) {
		g.counts[h] = g.counts[h][:0]
	}
	if m.counters != nil {
		g.countCounters()
	}
	var triads Triads
	for i := range g.N {
		g.countNode(i, &triads)
		heads := g.Out.Neighbours(i, g.scratch)
		g.Warm(heads)
		for _, j := range heads {
			if m.Directed || i < int(j) {
				g.countTie(i, int(j), row, &triads)
			}
		}
	}
	triads.Cyclic /= 3
	if !m.Directed {
		triads.Transitive /= 3
	}
	g.finish(row, triads)
	return m.addTaper(g.appendCurves(row))
}

// LogWeight returns the inner product of the graph's row with natural parameters.
func (g *Graph) LogWeight(eta []float64) float64 {
	g.row = g.Row(g.row)
	return DotRow(eta, g.row)
}

// Penalty returns what the offsets that are not pairwise add to the graph's log-weight, a taper aside.
func (g *Graph) Penalty() float64 {
	g.row = g.Row(g.row)
	return g.Model.OfOffsets(g.row)
}

// OfOffsets is [Graph.Penalty] for a graph's row.
func (m *Model) OfOffsets(row []float64) float64 {
	if m.Taper != nil {
		return row[len(m.Params)+1] + m.Taper.Penalty(m.Restrained(row))
	}
	return row[len(m.Params)+1]
}

// Breaks reports whether any of some graphs has a count that an offset forbids. Coefficients that are large enough outweigh [Forbid].
func (m *Model) Breaks(graphs ...[]ties.Pair) bool {
	const rounding = 1e-9
	spec := Spec{Nodes: m.Nodes, Space: m.Space, Observation: Observation{Observed: m.Observed}}
	for _, o := range m.Offsets {
		if o.Coef == Forbid {
			spec.Stats = append(spec.Stats, o.Stat)
		}
	}
	if spec.Stats == nil {
		return false
	}
	counts, err := New(spec)
	return err == nil && slices.ContainsFunc(graphs, func(pairs []ties.Pair) bool {
		return floats.Max(counts.GraphOf(pairs).Row(nil)) > rounding
	})
}

// ObservedHistogram returns the histogram that a statistic is summed over, in the observed network.
func (m *Model) ObservedHistogram(s *Stat) []float64 {
	g := m.ObservedGraph()
	g.Row(nil)
	return g.counts[s.Over]
}

func (g *Graph) countNode(i int, triads *Triads) {
	if g.Model.Uses[OutDegree] {
		g.tally(OutDegree, g.Out.Degree(i), 1)
	}
	if g.Model.Uses[InDegree] {
		g.tally(InDegree, g.In.Degree(i), 1)
	}
	triads.TwoPath += float64(g.Out.Degree(i) * g.In.Degree(i))
}

func (g *Graph) countTie(i, j int, row []float64, triads *Triads) {
	m := g.Model
	kind := m.Describe(m.Type(i, j), i, j, &g.dyad)
	for _, e := range kind.Tie {
		row[e.Param] += e.Value
	}
	if kind.Offset != 0 {
		row[len(m.Params)] += kind.Offset
	}
	if m.Directed && (m.HasMutual || m.HasTriads) && i < j && g.Has(j, i) {
		triads.TwoPath -= 2
		for _, e := range kind.Mutual {
			row[e.Param] += e.Value
		}
		if kind.MutualOffset != 0 {
			row[len(m.Params)] += kind.MutualOffset
		}
	}
	if m.HasTriads {
		triads.Transitive += float64(ties.Shared(g.Out, i, g.In, j))
		if m.Directed {
			triads.Cyclic += float64(ties.Shared(g.In, i, g.Out, j))
		}
	}
	for _, h := range m.partners {
		a, b := g.legs(h)
		g.tally(h, ties.Shared(a, i, b, j), 1)
	}
}

func (g *Graph) tally(h Histogram, count int, times float64) {
	if count >= len(g.counts[h]) {
		g.counts[h] = grow(g.counts[h], count+1)
	}
	g.counts[h][count] += times
}

// finish adds to each fixed statistic its triads and its weighted histogram.
func (g *Graph) finish(row []float64, triads Triads) {
	m := g.Model
	value := func(s *Stat, weights []float64) float64 {
		ofTriads := s.Triads.Transitive*triads.Transitive + s.Triads.Cyclic*triads.Cyclic + s.Triads.TwoPath*triads.TwoPath
		return ofTriads + DotRow(weights, g.counts[s.Over])
	}
	for k := range m.Params {
		if s := m.Params[k].Stat; s.Dyad == nil {
			row[k] += value(s, m.weights[k])
		} else {
			row[k] += s.AtEmpty
		}
	}
	for i := range m.known {
		row[len(m.Params)+1] += m.known[i].Coef * value(&m.known[i].Stat, m.knownWeights[i])
	}
}

func (g *Graph) appendCurves(row []float64) []float64 {
	m := g.Model
	for c, k := range m.curves {
		counts := g.counts[m.Params[k].Stat.Over]
		row = grow(row, m.slots+(len(counts)-1)*len(m.curves))
		for count := 1; count < len(counts); count++ {
			row[m.bin(c, count)] = counts[count]
		}
	}
	return row
}

// CompleteRow returns the statistics of the complete graph, by formula. The model must have no counter, and hold no dyad.
// The sums of loose statistics are from a small sample.
func (m *Model) CompleteRow() []float64 {
	g := m.NewGraph(nil)
	n, row := float64(m.N), make([]float64, m.slots)
	add := func(kind *DyadType, count float64) {
		if len(m.Offsets) > 0 {
			row[len(m.Params)] += count * (kind.Offset + kind.MutualOffset/2)
		}
		for _, e := range kind.Tie {
			row[e.Param] += count * e.Value
		}
		for _, e := range kind.Mutual {
			row[e.Param] += count / 2 * e.Value
		}
	}
	for at := 0; m.loose == nil && at < len(m.Types); at++ {
		add(&m.Types[at], m.Types[at].Count)
	}
	for at := 0; m.loose != nil && at < len(m.loose.sketch); at++ {
		d := m.loose.sketch[at]
		tail, head := int(d.tail), int(d.head)
		add(m.Describe(m.Type(tail, head), tail, head, &g.dyad), d.count)
	}
	g.tally(OutDegree, m.N-1, n)
	g.tally(InDegree, m.N-1, n)
	for _, h := range m.partners {
		g.tally(h, m.N-2, float64(m.Dyads()))
	}
	triples := n * (n - 1) * (n - 2)
	if m.Directed {
		g.finish(row, Triads{triples, triples / 3, triples})
	} else {
		g.finish(row, Triads{Transitive: triples / 6})
	}
	return m.addTaper(g.appendCurves(row))
}

// bin returns where a row keeps a count of the c-th curve.
func (m *Model) bin(c, count int) int { return m.slots + (count-1)*len(m.curves) + c }

// Width returns the greatest length that a row can have.
func (m *Model) Width() int { return m.bin(0, m.N) }

// Summary names the elements of a row in the order of the formula, as R's summary does.
func (m *Model) Summary(row []float64) (names []string, values []float64) {
	c := 0
	for k, p := range m.Params {
		switch {
		case p.Stat.Curve == nil:
			names, values = append(names, p.Name), append(values, row[k])
		case p.Decay:
			curve := p.Stat.Curve
			mark := strings.LastIndex(curve.Bin, "#") + 1
			padded := grow(slices.Clone(row), m.bin(c, curve.Shown)+1)
			for count := 1; m.bin(c, count) < len(padded); count++ {
				names = append(names, fmt.Sprint(curve.Bin[:mark], count, curve.Bin[mark:]))
				values = append(values, padded[m.bin(c, count)])
			}
			c++
		}
	}
	return names, values
}

// DotRow returns the inner product of two vectors that continue with zeros.
func DotRow(a, b []float64) float64 {
	n := min(len(a), len(b))
	return floats.Dot(a[:n], b[:n])
}

// grow pads x with zeros to a length of at least n.
func grow(x []float64, n int) []float64 {
	for len(x) < n {
		x = append(x, 0)
	}
	return x
}
