package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Bound limits each node's ties to some of the others.
type Bound struct {
	// Incoming says that it counts a digraph's ties in, and not its ties out.
	Incoming bool
	// Among marks the nodes whose ties count. If it is nil, all do.
	Among []bool
	// Least and Most have an element for each node.
	Least, Most []int32
}

// Unbounded is the [Bound.Most] of a node that may have any number of ties.
const Unbounded = math.MaxInt32

// Count returns the ties of a node that the bound counts.
func (b *Bound) Count(set *ties.Set, node int) (count int32) {
	rows := set.Out
	if b.Incoming {
		rows = set.In
	}
	if b.Among == nil {
		return int32(rows.Degree(node))
	}
	for other := range rows.Each(node) {
		count += flag(b.Among[other])
	}
	return count
}

// excess returns by how many ties a count is outside a node's bound.
func (b *Bound) excess(node int, count int32) int32 {
	return max(b.Least[node]-count, count-b.Most[node], 0)
}

// rise returns what a node's excess gains if its count of ties with another changes by a step.
func (b *Bound) rise(set *ties.Set, node, other int, step int32) int32 {
	if b.Among != nil && !b.Among[other] {
		return 0
	}
	count := b.Count(set, node)
	return b.excess(node, count+step) - b.excess(node, count)
}

// excessRise returns what a toggle adds to the number of ties by which the graph is outside some bounds.
func (g *Graph) excessRise(bounds []Bound, tail, head int, tied bool) (rise int32) {
	step := 1 - 2*flag(tied)
	for at := range bounds {
		b := &bounds[at]
		if !b.Incoming {
			rise += b.rise(g.Set, tail, head, step)
		}
		if b.Incoming || !g.Directed {
			rise += b.rise(g.Set, head, tail, step)
		}
	}
	return rise
}

// MayToggle reports whether a graph inside the model's bounds is still inside after a toggle. The caller says whether the dyad is tied now.
func (g *Graph) MayToggle(tail, head int, tied bool) bool {
	bounds := g.Model.Space.Bounds
	return bounds == nil || g.excessRise(bounds, tail, head, tied) == 0
}

// InBounds reports whether a node is inside the model's bounds.
func (g *Graph) InBounds(node int) bool {
	for at := range g.Model.Space.Bounds {
		b := &g.Model.Space.Bounds[at]
		if b.excess(node, b.Count(g.Set, node)) > 0 {
			return false
		}
	}
	return true
}

// findStart ties the unknown dyads that are always present, and then others until each node has as many ties as it must.
func (m *Model) findStart() error {
	m.Start = m.Observed
	present := slices.DeleteFunc(slices.Clone(m.Unknown), func(p ties.Pair) bool { return m.Pin(int(p[0]), int(p[1])) <= 0 })
	if !m.Incomplete() || !m.Space.HasLeast() && len(present) == 0 {
		return nil
	}
	g, ends := m.GraphOf(slices.Concat(m.Observed, present)), 2
	if m.Directed {
		ends = 1
	}
	for ; ends > 0; ends-- { // a tie that serves both its ends comes first
		for _, p := range m.Unknown {
			tail, head := int(p[0]), int(p[1])
			if !g.Has(tail, head) && m.Pin(tail, head) >= 0 && int(g.excessRise(m.Space.Bounds, tail, head, false)) <= -ends {
				g.Add(tail, head)
			}
		}
	}
	for node := range m.N {
		if !g.InBounds(node) {
			return fmt.Errorf("no states were found for the unknown dyads that bring node %d inside its bounds; relax the lower bound",
				node+1)
		}
	}
	m.Start = g.Pairs()
	return nil
}

// HasLeast reports whether some node must have a tie.
func (s Space) HasLeast() bool {
	return slices.ContainsFunc(s.Bounds, func(b Bound) bool { return slices.Max(b.Least) > 0 })
}

// HasMost reports whether some node has an upper bound.
func (s Space) HasMost() bool {
	return slices.ContainsFunc(s.Bounds, func(b Bound) bool { return slices.Min(b.Most) < Unbounded })
}

// TiesInBounds returns limits on the number of ties that follow from the bounds on whole degrees.
func (m *Model) TiesInBounds() (least, most float64) {
	most, ends := float64(m.Dyads()), 2.0
	if m.Directed {
		ends = 1
	}
	for _, b := range m.Space.Bounds {
		low, high := 0.0, 0.0
		for node := range m.N {
			low, high = low+float64(b.Least[node]), high+float64(b.Most[node])
		}
		if least = max(least, low/ends); b.Among == nil {
			most = min(most, high/ends)
		}
	}
	return least, most
}

// boundsOverlap reports whether two bounds of one direction are on sets that are neither disjoint nor nested.
func (m *Model) boundsOverlap() bool {
	for at, a := range m.Space.Bounds {
		for _, b := range m.Space.Bounds[:at] {
			if a.Incoming == b.Incoming && a.Among != nil && b.Among != nil && overlap(a.Among, b.Among) {
				return true
			}
		}
	}
	return false
}

func overlap(a, b []bool) bool {
	var both, onlyA, onlyB bool
	for i := range a {
		both = both || a[i] && b[i]
		onlyA = onlyA || a[i] && !b[i]
		onlyB = onlyB || b[i] && !a[i]
	}
	return both && onlyA && onlyB
}

// Relaxed returns the model of the pairwise statistics, and on request their offsets. In place of bounds
// it has a penalty of [Forbid] for each tie by which a graph is outside them. A path that fades the
// penalty in gives the probability that the base has inside the bounds.
func (m *Model) Relaxed(pairwiseOffsets bool) (*Model, error) {
	spec, bounds := m.Spec, m.Space.Bounds
	lacking := 0.0
	for _, b := range bounds {
		for _, least := range b.Least {
			lacking += float64(least)
		}
	}
	excess := &Counter{Name: "excess", Bins: 1, Empty: map[int]float64{0: lacking}, Add: func(g *Graph, tail, head int, d *Delta) {
		d.Add(0, float64(g.excessRise(bounds, tail, head, false)))
	}}
	spec.Space.Bounds, spec.TaperScale = nil, 0
	spec.Stats = slices.DeleteFunc(slices.Clone(spec.Stats), func(s Stat) bool { return !s.Pairwise() })
	spec.Offsets = slices.DeleteFunc(slices.Clone(spec.Offsets), func(o Offset) bool { return !o.Stat.Pairwise() || !pairwiseOffsets })
	spec.Offsets = append(spec.Offsets, Offset{Stat{Counter: excess, Weight: func(int) float64 { return 1 }}, Forbid})
	relaxed, err := New(spec)
	if err == nil {
		relaxed.Divided = false // trails join the graphs inside bounds
		relaxed.Start = m.Start
	}
	return relaxed, err
}
