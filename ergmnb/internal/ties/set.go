// Package ties holds the mutable graph that a chain walks on, as bit rows for
// small or dense graphs and as neighbour lists for large sparse ones.
package ties

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"
)

// Pair is a tie or a dyad: tail, then head. An undirected one has its smaller node first.
type Pair [2]int32

// Compare orders pairs by tail, then head.
func Compare(a, b Pair) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) }

// Common counts the pairs that are in both of two lists, which are in order.
func Common(a, b []Pair) (count int) {
	for _, p := range a {
		if _, found := slices.BinarySearchFunc(b, p, Compare); found {
			count++
		}
	}
	return count
}

// Layout says how a [Set] is stored.
type Layout int

const (
	// Bits keeps one bit for each dyad.
	Bits Layout = iota
	// ListedBits adds neighbour lists, from which a proposal can draw.
	ListedBits
	// Lists keeps nothing that is sized by the number of dyads.
	Lists
)

// LayoutFor picks the fastest layout with lists for n nodes and so many ties.
func LayoutFor(n, ties int) Layout {
	// Bits pay where nodes have many neighbours to compare, as long as all rows stay in the processor's cache.
	const cachedNodes, tiesPerNode = 4096, 4
	words := (n + 63) / 64
	if words <= quadWords || words*n <= ties || n <= cachedNodes && ties >= tiesPerNode*n {
		return ListedBits
	}
	return Lists
}

// Set is a simple graph or digraph on the nodes 0 to N−1.
type Set struct {
	N        int
	Directed bool
	Layout   Layout
	// Out and In are the same rows in an undirected graph.
	Out, In *Rows
	// Toggled, if set, is told of each single change, once it is made. A copy of the set does not have it.
	Toggled func(tail, head int)

	count   int
	changes uint64
	_       [64]byte // keeps count out of another chain's cache line
}

// New returns the set of the given ties, which must be distinct and not loops.
func New(n int, directed bool, layout Layout, pairs []Pair) *Set {
	s := &Set{N: n, Directed: directed, Layout: layout, Out: newRows(n, layout)}
	s.In = s.Out
	if directed {
		s.In = newRows(n, layout)
	}
	for _, p := range pairs {
		s.Add(int(p[0]), int(p[1]))
	}
	return s
}

// Count returns the number of ties.
func (s *Set) Count() int { return s.count }

// Changes returns a number that grows whenever the ties change.
func (s *Set) Changes() uint64 { return s.changes }

// Has reports whether tail is tied to head.
func (s *Set) Has(tail, head int) bool { return s.Out.Has(tail, head) }

// Add adds a tie that is absent.
func (s *Set) Add(tail, head int) {
	s.Out.add(tail, head)
	s.In.add(head, tail)
	s.count++
	s.changes++
	if s.Toggled != nil {
		s.Toggled(tail, head)
	}
}

// Remove removes a tie that is present.
func (s *Set) Remove(tail, head int) {
	s.Out.remove(tail, head)
	s.In.remove(head, tail)
	s.count--
	s.changes++
	if s.Toggled != nil {
		s.Toggled(tail, head)
	}
}

// Toggle changes a dyad whose present state is tied.
func (s *Set) Toggle(tail, head int, tied bool) {
	if tied {
		s.Remove(tail, head)
	} else {
		s.Add(tail, head)
	}
}

// Shift is [Set.Toggle] for the layout [Bits], with no branch. The step is +1 for a tie that is absent, and −1 for one that is present.
// It does not tell [Set.Toggled].
func (s *Set) Shift(tail, head, step int) {
	out, in := s.Out, s.In
	out.bits[tail*out.words+head>>6] ^= 1 << (head & 63)
	in.bits[head*in.words+tail>>6] ^= 1 << (tail & 63)
	out.degree[tail] += int32(step)
	in.degree[head] += int32(step)
	s.count += step
	s.changes++
}

// Recount mends the degrees and the count after writes to [Rows.Words].
func (s *Set) Recount() {
	s.count = 0
	s.changes++
	for i := range s.N {
		d := bits.OnesCount64(s.Out.bits[i])
		s.Out.degree[i], s.In.degree[i] = int32(d), int32(bits.OnesCount64(s.In.bits[i]))
		s.count += d
	}
	if !s.Directed {
		s.count /= 2
	}
}

// CopyFrom makes s equal to a set of the same size and layout.
func (s *Set) CopyFrom(from *Set) {
	s.Out.copyFrom(from.Out)
	if s.Directed {
		s.In.copyFrom(from.In)
	}
	s.count = from.count
	s.changes++
}

// Clone returns a copy of s.
func (s *Set) Clone() *Set {
	c := New(s.N, s.Directed, s.Layout, nil)
	c.CopyFrom(s)
	return c
}

// Pairs returns the ties in order.
func (s *Set) Pairs() []Pair {
	pairs, scratch := make([]Pair, 0, s.count), make([]int32, s.N)
	for i := range int32(s.N) {
		first := len(pairs)
		for _, j := range s.Out.Neighbours(int(i), scratch) {
			if s.Directed || i < j {
				pairs = append(pairs, Pair{i, j})
			}
		}
		slices.SortFunc(pairs[first:], Compare)
	}
	return pairs
}

// Dyads yields every dyad on n nodes, in order.
func Dyads(n int, directed bool) iter.Seq2[int, int] {
	return func(yield func(tail, head int) bool) {
		for i := range n {
			first := i + 1
			if directed {
				first = 0
			}
			for j := first; j < n; j++ {
				if j != i && !yield(i, j) {
					return
				}
			}
		}
	}
}

// DyadCount returns the number of dyads on n nodes.
func DyadCount(n int, directed bool) int {
	if directed {
		return n * (n - 1)
	}
	return n * (n - 1) / 2
}

// Degrees returns how many of some ties go out of each of n nodes, and how many come in. If they have no direction, the two are one list.
func Degrees(n int, directed bool, pairs []Pair) (out, in []int) {
	out = make([]int, n)
	in = out
	if directed {
		in = make([]int, n)
	}
	for _, p := range pairs {
		out[p[0]]++
		in[p[1]]++
	}
	return out, in
}
