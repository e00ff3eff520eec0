package ties

import (
	"math/bits"
	"slices"
)

// quadWords is the width of a row of 65 to 256 nodes, which one unrolled loop serves.
const quadWords = 4

// Rows holds, for each node, its neighbours in one direction: as bits, as lists, or as both.
type Rows struct {
	bits   []uint64
	words  int     // in a row of bits, or 0
	degree []int32 // nil if there are lists
	lists
}

func newRows(n int, layout Layout) *Rows {
	r := &Rows{}
	if layout != Lists {
		if r.words = (n + 63) / 64; r.words > 1 {
			r.words = max(r.words, quadWords)
		}
		r.bits = padded[uint64](max(n*r.words, 64))
	}
	if layout == Bits {
		r.degree = padded[int32](n)
	} else {
		r.lists = newLists(n)
	}
	if layout == Lists {
		r.hubs = newHubs(n)
	}
	return r
}

// padded keeps the hot slices of two chains out of each other's cache lines.
func padded[T any](n int) []T { return Large[T](n + 64)[32 : 32+n : 32+n] }

// Degree returns the number of neighbours of i.
func (r *Rows) Degree(i int) int {
	if r.degree == nil {
		return int(r.cells[i].degree)
	}
	return int(r.degree[i])
}

// Has reports whether j is a neighbour of i.
func (r *Rows) Has(i, j int) bool {
	if r.words == 0 {
		return r.listed(i, j)
	}
	return r.bits[i*r.words+j>>6]>>(j&63)&1 != 0
}

// HasAmongMany is [Rows.Has] for one of a run of calls with the same i, here or to [Shared].
func (r *Rows) HasAmongMany(i, j int) bool {
	if r.words > 0 || r.IsHub(i) {
		return r.Has(i, j)
	}
	return r.spread(i)[j>>6]>>(j&63)&1 != 0
}

// AllBits returns all rows, each of which starts so many words after the last.
func (r *Rows) AllBits() (rows []uint64, stride int) { return r.bits, r.words }

// Degrees returns those of all nodes, in the layout [Bits].
func (r *Rows) Degrees() []int32 { return r.degree }

// Neighbours returns the neighbours of i, in scratch if the layout has no lists.
func (r *Rows) Neighbours(i int, scratch []int32) []int32 {
	if r.cells != nil {
		return r.List(i)
	}
	return Partners(scratch[:0], r, i, r, i)
}

// Quad is a row of a set of 65 to 256 nodes.
type Quad [quadWords]uint64

// InQuads reports whether each row is exactly a [Quad].
func (r *Rows) InQuads() bool { return r.words == quadWords }

// Quad returns the row of i, if the rows are in quads.
func (r *Rows) Quad(i int) *Quad { return (*Quad)(r.bits[i*quadWords:]) }

// Shared counts the nodes in both rows.
func (a *Quad) Shared(b *Quad) int {
	return bits.OnesCount64(a[0]&b[0]) + bits.OnesCount64(a[1]&b[1]) + bits.OnesCount64(a[2]&b[2]) + bits.OnesCount64(a[3]&b[3])
}

// Each returns the neighbours of i for a range loop.
func (r *Rows) Each(i int) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		if r.cells != nil {
			for _, j := range r.List(i) {
				if !yield(int(j)) {
					return
				}
			}
			return
		}
		for w, word := range r.row(i) {
			for ; word != 0; word &= word - 1 {
				if !yield(w<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Words returns the rows of a [Bits] set of at most 64 nodes. A caller that
// writes to them must call [Set.Recount].
func (r *Rows) Words() *[64]uint64 { return (*[64]uint64)(r.bits) }

func (r *Rows) add(i, j int) {
	if r.words > 0 {
		r.bits[i*r.words+j>>6] |= 1 << (j & 63)
	}
	if r.degree == nil {
		r.link(i, j)
	} else {
		r.degree[i]++
	}
}

func (r *Rows) remove(i, j int) {
	if r.words > 0 {
		r.bits[i*r.words+j>>6] &^= 1 << (j & 63)
	}
	if r.degree == nil {
		r.unlink(i, j)
	} else {
		r.degree[i]--
	}
}

func (r *Rows) copyFrom(from *Rows) {
	copy(r.bits, from.bits)
	copy(r.degree, from.degree)
	r.lists.copyFrom(&from.lists)
}

// Shared counts the nodes that are neighbours both of i in a and of j in b.
// On lists, a run of calls is fastest if they have the same a and i.
func Shared(a *Rows, i int, b *Rows, j int) int {
	switch {
	case a.words == 1:
		return bits.OnesCount64(a.bits[i] & b.bits[j])
	case a.words == quadWords:
		return a.Quad(i).Shared(b.Quad(j))
	case a.words == 0 && b.cells[j].degree <= inline && !a.IsHub(i):
		return b.cells[j].countIn(a.spread(i))
	case a.cells != nil && Disjoint(a, i, b, j):
		return 0
	}
	count := 0
	if list, row := listAndRow(a, i, b, j); row != nil {
		for _, k := range list {
			count += int(row[k>>6] >> (k & 63) & 1)
		}
		return count
	}
	x, y := a.row(i), b.row(j)
	for w := range x {
		count += bits.OnesCount64(x[w] & y[w])
	}
	return count
}

// Partners appends to dst the nodes that [Shared] counts.
func Partners(dst []int32, a *Rows, i int, b *Rows, j int) []int32 {
	if a.cells != nil && Disjoint(a, i, b, j) {
		return dst
	}
	if list, row := listAndRow(a, i, b, j); row != nil {
		found := len(dst)
		dst = slices.Grow(dst, len(list))[:found+len(list)]
		for _, k := range list { // each is written down, and kept if it is in the row, since a branch would cost more
			dst[found] = k
			found += int(row[k>>6] >> (k & 63) & 1)
		}
		return dst[:found]
	}
	x, y := a.row(i), b.row(j)
	for w := range x {
		for both := x[w] & y[w]; both != 0; both &= both - 1 {
			dst = append(dst, int32(w<<6+bits.TrailingZeros64(both)))
		}
	}
	return dst
}

// listAndRow returns the neighbours of one node as a list, and those of the other as bits.
// The row is nil if it is faster to compare both as bits.
func listAndRow(a *Rows, i int, b *Rows, j int) (list []int32, row []uint64) {
	switch {
	case a.cells == nil:
		return nil, nil
	case a.words == 0 && b.IsHub(j) && a.Degree(i) < b.Degree(j):
		return a.List(i), b.hubRow(j)
	case a.words == 0 && a.IsHub(i):
		return b.List(j), a.hubRow(i)
	case a.words == 0:
		return b.List(j), a.spread(i)
	case min(a.Degree(i), b.Degree(j)) >= a.words:
		return nil, nil
	case a.Degree(i) < b.Degree(j):
		return a.List(i), b.row(j)
	default:
		return b.List(j), a.row(i)
	}
}

func (r *Rows) row(i int) []uint64 { return r.bits[i*r.words:][:r.words] }
