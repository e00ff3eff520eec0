package model

import (
	"math/bits"

	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Graph is a set of ties as a model sees it. One goroutine may use it at a time.
type Graph struct {
	*ties.Set
	Model *Model
	// counted has the ties with their counts, in a model of counts. Such a graph is only read: a chain has a [CountGraph].
	counted ties.List

	scratch []int32
	row     []float64
	counts  [histograms][]float64
	marks   []uint8 // zero between calls
	survey  survey
	dyad    DyadType // the storage of [Model.Describe]
	caches  partnerCaches

	// What counters work with.
	delta   Delta
	nested  [][]int32
	tallies []int32
	twin    *Graph
	empty   *ties.Set
	mirrors []*mirror
}

// NewGraph wraps a set of ties.
func (m *Model) NewGraph(set *ties.Set) *Graph {
	g := &Graph{Set: set, Model: m, scratch: make([]int32, m.N+32)}
	for h, used := range m.Uses {
		if used {
			g.counts[h] = make([]float64, 0, min(m.N, 256)+16)
		}
	}
	return g
}

// Plain returns a graph that no model weighs.
func (n Nodes) Plain(list ties.List) *Graph {
	return &Graph{Set: ties.New(n.N, n.Directed, ties.LayoutFor(n.N, len(list.Pairs)), list.Pairs), counted: list}
}

// List returns the ties, with any counts.
func (g *Graph) List() ties.List {
	if g.counted.Counts != nil {
		return g.counted
	}
	return ties.List{Pairs: g.Pairs()}
}

// Warm starts to fetch what a step will need of some nodes of a large graph.
func (g *Graph) Warm(nodes []int32) {
	if g.N < ties.Uncached || g.Layout == ties.Bits {
		return
	}
	ties.Prefetch(g.Model.classes.of, nodes)
	g.Out.Prefetch(nodes)
	if g.Directed {
		g.In.Prefetch(nodes)
	}
}

// LogOdds returns the log-odds of the tie tail→head given all other dyads.
// The caller says whether it is tied now.
func (g *Graph) LogOdds(t *Tables, tail, head int, tied bool) float64 {
	m, own := g.Model, 0
	if tied {
		own = 1
	}
	kind := m.ClassType(tail, head)
	x := t.Dyad[kind]
	if m.fine {
		kind = m.Type(tail, head)
		x = t.own(kind, tail, head)
	}
	if m.counters != nil {
		x += g.countersLogOdds(t, tail, head, tied)
	}
	if !m.Directed {
		return x + g.undirected(t, tail, head, own)
	}
	out, in := g.Out, g.In
	returned := 0
	if (t.Mutual != nil || t.hasTriads) && out.Has(head, tail) {
		returned = 1
		if t.Mutual != nil {
			x += t.mutual(kind, tail, head)
		}
	}
	if t.hasTriads {
		transitive := ties.Shared(out, tail, in, head) + ties.Shared(out, tail, out, head) + ties.Shared(in, tail, in, head)
		x += t.Triads[0]*float64(transitive) + t.Triads[1]*float64(ties.Shared(in, tail, out, head)) +
			t.Triads[2]*float64(in.Degree(tail)+out.Degree(head)-2*returned)
	}
	if gain := t.Gain[OutDegree]; gain != nil {
		x += gain[out.Degree(tail)-own]
	}
	if gain := t.Gain[InDegree]; gain != nil {
		x += gain[in.Degree(head)-own]
	}
	for _, h := range m.partners {
		if t.Gain[h] != nil {
			x += g.directedPartners(t, h, tail, head, own)
		}
	}
	return x
}

// PairLogOdds returns the log-odds of ties both ways against none, given all other dyads. The caller says whether the pair
// is mutual now; if not, it must be null. The model must have no counter, since then only reciprocity links the two dyads.
func (g *Graph) PairLogOdds(t *Tables, tail, head int, mutual bool) float64 {
	link := t.mutual(g.Model.Type(tail, head), tail, head)
	x := g.LogOdds(t, tail, head, mutual) + g.LogOdds(t, head, tail, mutual)
	if mutual {
		return x - link // each of the two has counted it
	}
	return x + link
}

func (g *Graph) undirected(t *Tables, i, j, own int) (x float64) {
	rows := g.Out
	if gain := t.Gain[OutDegree]; gain != nil {
		x = gain[rows.Degree(i)-own] + gain[rows.Degree(j)-own]
	}
	if t.Gain[OTP] == nil {
		if t.hasTriads {
			x += t.Triads[0] * float64(ties.Shared(rows, i, rows, j))
		}
		return x
	}
	if g.Cached() {
		cache := g.caches.byKind[OTP]
		x += cache.logOdds(g, t, i, j, own)
		return x + t.Triads[0]*float64(cache.own)
	}
	if rows.InQuads() {
		a, b, gain, count := rows.Quad(i), rows.Quad(j), t.Gain[OTP], 0
		for w := range a {
			for both := a[w] & b[w]; both != 0; both &= both - 1 {
				partner := rows.Quad(w<<6 + bits.TrailingZeros64(both))
				x += gain[a.Shared(partner)-own] + gain[b.Shared(partner)-own]
				count++
			}
		}
		return x + t.Triads[0]*float64(count) + t.Value[OTP][count]
	}
	if g.Layout == ties.Lists && !rows.IsHub(i) && !rows.IsHub(j) {
		return x + g.listedPartners(t, i, j, own)
	}
	partners := ties.Partners(g.scratch[:0], rows, i, rows, j)
	x += t.Triads[0]*float64(len(partners)) + t.Value[OTP][len(partners)]
	gain := t.Gain[OTP]
	for _, k := range partners {
		x += gain[ties.Shared(rows, i, rows, int(k))-own] + gain[ties.Shared(rows, j, rows, int(k))-own]
	}
	return x
}

// legs returns the rows a and b such that the partners of i→j are a(i) ∩ b(j).
func (g *Graph) legs(h Histogram) (a, b *ties.Rows) {
	switch h {
	case OTP:
		return g.Out, g.In
	case ITP:
		return g.In, g.Out
	case OSP:
		return g.Out, g.Out
	default:
		return g.In, g.In
	}
}

// asLeg reads tail→head as a leg in the given rows: it joins the end of some
// other tie to a partner. It also returns the rows of the other direction.
func (g *Graph) asLeg(rows *ties.Rows, tail, head int) (end, partner int, reverse *ties.Rows) {
	if rows == g.Out {
		return tail, head, g.In
	}
	return head, tail, g.Out
}

// directedPartners adds up the tie's own partners and those it gives, as either leg, to other ties.
func (g *Graph) directedPartners(t *Tables, h Histogram, tail, head, own int) float64 {
	if g.Cached() {
		return g.caches.byKind[h].logOdds(g, t, tail, head, own)
	}
	a, b := g.legs(h)
	gain := t.Gain[h]
	x := t.Value[h][ties.Shared(a, tail, b, head)]
	i, viaA, reverseA := g.asLeg(a, tail, head)
	j, viaB, reverseB := g.asLeg(b, tail, head)
	if a.InQuads() {
		gains := func(ends, legs, row *ties.Quad, far *ties.Rows) {
			for w := range ends {
				for both := ends[w] & legs[w]; both != 0; both &= both - 1 {
					x += gain[row.Shared(far.Quad(w<<6+bits.TrailingZeros64(both)))-own]
				}
			}
		}
		gains(g.Out.Quad(i), reverseB.Quad(viaA), a.Quad(i), b)
		gains(g.In.Quad(j), reverseA.Quad(viaB), b.Quad(j), a)
		return x
	}
	for _, k := range ties.Partners(g.scratch[:0], g.Out, i, reverseB, viaA) {
		x += gain[ties.Shared(a, i, b, int(k))-own]
	}
	for _, k := range ties.Partners(g.scratch[:0], g.In, j, reverseA, viaB) {
		x += gain[ties.Shared(b, j, a, int(k))-own]
	}
	return x
}

// EndLogOdds returns what triads and histograms add to the log-odds of any tie
// in the complete graph, or in the empty one. It leaves counters out.
func (m *Model) EndLogOdds(t *Tables, complete bool) (x float64) {
	others := 0
	if complete {
		others = m.N - 2
	}
	ends := 2.0
	x = t.Triads[0]
	if m.Directed {
		x, ends = 3*t.Triads[0]+t.Triads[1]+2*t.Triads[2], 1
	}
	x *= float64(others)
	for _, h := range []Histogram{OutDegree, InDegree} {
		if m.Uses[h] {
			x += ends * t.Gain[h][others]
		}
	}
	for _, h := range m.partners {
		x += t.Value[h][others] + 2*float64(others)*t.Gain[h][max(others-1, 0)]
	}
	return x
}
