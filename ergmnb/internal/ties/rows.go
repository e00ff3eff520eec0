package ties

import (
	"math/bits"
	"slices"
)

// filterWords is the width of a node's row in the [Lists] layout, where the row
// only filters: bit j mod 256 is set if some such j is a neighbour.
const filterWords = 4

// Rows holds, for each node, its neighbours in one direction.
type Rows struct {
	bits   []uint64
	words  int
	mask   int // folds a node into a filter row; all ones where rows are exact
	lists  [][]int32
	degree []int32
}

func newRows(n int, layout Layout) *Rows {
	r := &Rows{words: (n + 63) / 64, mask: -1, degree: padded[int32](n)}
	if r.words > 1 {
		r.words = max(r.words, filterWords) // one unrolled loop then serves up to 256 nodes
	}
	if layout == Lists {
		r.words, r.mask = filterWords, filterWords*64-1
	}
	r.bits = padded[uint64](max(n*r.words, 64))
	if layout != Bits {
		const room = 8
		r.lists = make([][]int32, n)
		arena := padded[int32](n * room)
		for i := range r.lists {
			r.lists[i] = arena[i*room : i*room : (i+1)*room]
		}
	}
	return r
}

// padded keeps the hot slices of two chains out of each other's cache lines.
func padded[T any](n int) []T { return make([]T, n+64)[32 : 32+n : 32+n] }

// Degree returns the number of neighbours of i.
func (r *Rows) Degree(i int) int { return int(r.degree[i]) }

func (r *Rows) bit(i, j int) uint64 {
	j &= r.mask
	return r.bits[i*r.words+j>>6] >> (j & 63) & 1
}

// Has reports whether j is a neighbour of i.
func (r *Rows) Has(i, j int) bool {
	return r.bit(i, j) != 0 && (r.mask < 0 || slices.Contains(r.lists[i], int32(j)))
}

// List returns the neighbours of i, in no order. It needs a layout with lists.
func (r *Rows) List(i int) []int32 { return r.lists[i] }

// Neighbours returns the neighbours of i, in scratch if the layout has no lists.
func (r *Rows) Neighbours(i int, scratch []int32) []int32 {
	if r.lists != nil {
		return r.lists[i]
	}
	return Partners(scratch[:0], r, i, r, i)
}

// Quad is a row of a set of 65 to 256 nodes.
type Quad [filterWords]uint64

// InQuads reports whether each row is exactly a [Quad].
func (r *Rows) InQuads() bool { return r.words == filterWords && r.mask < 0 }

// Quad returns the row of i, if the rows are in quads.
func (r *Rows) Quad(i int) *Quad { return (*Quad)(r.bits[i*filterWords:]) }

// Shared counts the nodes in both rows.
func (a *Quad) Shared(b *Quad) int {
	return bits.OnesCount64(a[0]&b[0]) + bits.OnesCount64(a[1]&b[1]) + bits.OnesCount64(a[2]&b[2]) + bits.OnesCount64(a[3]&b[3])
}

// Each returns the neighbours of i for a range loop.
func (r *Rows) Each(i int) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		if r.lists != nil {
			for _, j := range r.lists[i] {
				if !yield(int(j)) {
					return
				}
			}
			return
		}
		for w, word := range r.bits[i*r.words:][:r.words] {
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
	f := j & r.mask
	r.bits[i*r.words+f>>6] |= 1 << (f & 63)
	r.degree[i]++
	if r.lists != nil {
		r.lists[i] = append(r.lists[i], int32(j))
	}
}

func (r *Rows) remove(i, j int) {
	r.degree[i]--
	f := j & r.mask
	if r.lists != nil {
		list := r.lists[i]
		if r.mask < 0 {
			list[slices.Index(list, int32(j))] = list[len(list)-1]
			r.lists[i] = list[:len(list)-1]
			r.bits[i*r.words+j>>6] &^= 1 << (j & 63)
			return
		}
		at, twins := 0, 0
		for x, k := range list {
			if int(k) == j {
				at = x
			}
			if int(k)&r.mask == f {
				twins++
			}
		}
		list[at] = list[len(list)-1]
		r.lists[i] = list[:len(list)-1]
		if twins > 1 {
			return
		}
	}
	r.bits[i*r.words+f>>6] &^= 1 << (f & 63)
}

func (r *Rows) copyFrom(from *Rows) {
	copy(r.bits, from.bits)
	copy(r.degree, from.degree)
	for i := range r.lists {
		r.lists[i] = append(r.lists[i][:0], from.lists[i]...)
	}
}

// disjoint reports that the filters of i in a and j in b rule out a common neighbour.
func disjoint(a *Rows, i int, b *Rows, j int) bool {
	x, y := (*[filterWords]uint64)(a.bits[i*filterWords:]), (*[filterWords]uint64)(b.bits[j*filterWords:])
	return x[0]&y[0]|x[1]&y[1]|x[2]&y[2]|x[3]&y[3] == 0
}

// Shared counts the nodes that are neighbours both of i in a and of j in b.
func Shared(a *Rows, i int, b *Rows, j int) int {
	count := 0
	if a.mask < 0 {
		if a.words == 1 {
			return bits.OnesCount64(a.bits[i] & b.bits[j])
		}
		if a.words == filterWords {
			return a.Quad(i).Shared(b.Quad(j))
		}
		x, y := a.bits[i*a.words:][:a.words], b.bits[j*a.words:][:a.words]
		for w := range x {
			count += bits.OnesCount64(x[w] & y[w])
		}
		return count
	}
	if disjoint(a, i, b, j) {
		return 0
	}
	for _, k := range a.lists[i] {
		if b.Has(j, int(k)) {
			count++
		}
	}
	return count
}

// Partners appends to dst the nodes that [Shared] counts.
func Partners(dst []int32, a *Rows, i int, b *Rows, j int) []int32 {
	if a.mask < 0 {
		x, y := a.bits[i*a.words:][:a.words], b.bits[j*a.words:][:a.words]
		for w := range x {
			for both := x[w] & y[w]; both != 0; both &= both - 1 {
				dst = append(dst, int32(w<<6+bits.TrailingZeros64(both)))
			}
		}
		return dst
	}
	if disjoint(a, i, b, j) {
		return dst
	}
	for _, k := range a.lists[i] {
		if b.Has(j, int(k)) {
			dst = append(dst, k)
		}
	}
	return dst
}
