package ties

import (
	"math/bits"
	"slices"
	"unsafe"
)

// inline is the number of neighbours that a cell holds itself.
const inline = 13

// fullFilter is the degree beyond which a filter rules out so little that it is not worth clearing its bits.
const fullFilter = 32

// cell is a node's list of neighbours. It fills one cache line, since on a large network a step waits mostly for memory.
type cell struct {
	// filter has bit j mod 64 set if some such j is a neighbour. On a long list it may have others set too.
	filter uint64
	degree int32
	// near are the neighbours. If there are too many, near[0] is the place of their list in spills.
	near [inline]int32
}

// countIn counts the neighbours that are in a row of bits, if the cell holds them itself. It reads every place, used
// or not, since the processor cannot foresee the end of a shorter loop, and that costs more.
func (c *cell) countIn(row []uint64) int {
	var found uint64
	for at := inline - 1; at >= 0; at-- {
		k := uint32(c.near[at])
		found = 2*found + row[k>>6]>>(k&63)&1
	}
	return bits.OnesCount64(found & (1<<(c.degree&63) - 1))
}

// lists holds the neighbours of every node.
type lists struct {
	cells  []cell
	spills [][]int32
	vacant []int32 // the places in spills that no node has

	// spreadRow holds, as bits, the neighbours of spreadNode, or nothing if that is −1.
	spreadRow  []uint64
	spreadNode int

	hubs hubs
}

func newLists(n int) lists {
	words := padded[uint64](8*n + 8)
	skip := -uintptr(unsafe.Pointer(&words[0])) % 64 / 8 // to start on a cache line
	return lists{cells: unsafe.Slice((*cell)(unsafe.Pointer(&words[skip])), n), spreadNode: -1}
}

// spread returns the neighbours of i as a row of bits, which is valid until the next call.
func (l *lists) spread(i int) []uint64 {
	if l.spreadNode != i {
		l.spreadAnew(i)
	}
	return l.spreadRow
}

func (l *lists) spreadAnew(i int) {
	if l.spreadRow == nil {
		l.spreadRow = padded[uint64](len(l.cells)/64 + 1)
	}
	l.clearSpread()
	for _, j := range l.List(i) {
		l.spreadRow[j>>6] |= 1 << (j & 63)
	}
	l.spreadNode = i
}

func (l *lists) clearSpread() {
	if l.spreadNode < 0 || l.spreadRow == nil {
		return
	}
	for _, j := range l.List(l.spreadNode) {
		l.spreadRow[j>>6] = 0
	}
	l.spreadNode = -1
}

// List returns the neighbours of i, in no order. It needs a layout with lists.
func (l *lists) List(i int) []int32 {
	c := &l.cells[i]
	if c.degree > inline {
		return l.spills[c.near[0]]
	}
	return c.near[:c.degree]
}

func (l *lists) listed(i, j int) bool {
	if l.cells[i].filter>>(j&63)&1 == 0 {
		return false
	}
	if row := l.hubRow(i); row != nil {
		return row[j>>6]>>(j&63)&1 != 0
	}
	return slices.Contains(l.List(i), int32(j))
}

func (l *lists) link(i, j int) {
	if i == l.spreadNode {
		l.spreadRow[j>>6] |= 1 << (j & 63)
	}
	c := &l.cells[i]
	if c.filter |= 1 << (j & 63); c.degree < inline {
		c.near[c.degree] = int32(j)
	} else {
		l.spill(c, int32(j))
	}
	if c.degree++; c.degree > inline {
		l.linkHub(i, j)
	}
}

func (l *lists) spill(c *cell, j int32) {
	if c.degree == inline {
		if len(l.vacant) == 0 {
			l.vacant, l.spills = append(l.vacant, int32(len(l.spills))), append(l.spills, make([]int32, 0, 32))
		}
		at := l.vacant[len(l.vacant)-1]
		l.vacant, l.spills[at] = l.vacant[:len(l.vacant)-1], append(l.spills[at][:0], c.near[:]...)
		c.near[0] = at
	}
	l.spills[c.near[0]] = append(l.spills[c.near[0]], j)
}

func (l *lists) unlink(i, j int) {
	if i == l.spreadNode {
		l.spreadRow[j>>6] &^= 1 << (j & 63)
	}
	c, list := &l.cells[i], l.List(i)
	last, filter := list[len(list)-1], uint64(0)
	if len(list) > fullFilter {
		list[slices.Index(list, int32(j))], filter = last, c.filter
	} else {
		for at, k := range list[:len(list)-1] {
			if k == int32(j) {
				k = last
			}
			list[at], filter = k, filter|1<<(k&63)
		}
	}
	list = list[:len(list)-1]
	l.unlinkHub(i, j)
	if c.filter, c.degree = filter, c.degree-1; c.degree > inline {
		l.spills[c.near[0]] = list
	} else if c.degree == inline {
		l.vacant = append(l.vacant, c.near[0])
		copy(c.near[:], list)
	}
}

func (l *lists) copyFrom(from *lists) {
	l.clearSpread()
	l.hubs.copyFrom(&from.hubs)
	copy(l.cells, from.cells)
	for len(l.spills) < len(from.spills) {
		l.spills = append(l.spills, nil)
	}
	l.vacant = append(l.vacant[:0], from.vacant...)
	for at := range l.spills {
		if at < len(from.spills) {
			l.spills[at] = append(l.spills[at][:0], from.spills[at]...)
		} else {
			l.vacant = append(l.vacant, int32(at))
		}
	}
}

// Disjoint reports that the filters of i in a and j in b rule out a common neighbour. It needs a layout with lists.
func Disjoint(a *Rows, i int, b *Rows, j int) bool { return a.cells[i].filter&b.cells[j].filter == 0 }
