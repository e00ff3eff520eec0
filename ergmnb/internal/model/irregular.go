package model

import (
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// irregular finds the types of the dyads that the table of classes does not give.
type irregular struct {
	// listed has, for each node, the listed dyads from it, by their heads. It is nil if there are none.
	listed [][]listedDyad
	// hints has a bit for the last digits of each of those heads, which rules most other dyads out with no search.
	hints []uint64
	// anyFree says that some listed dyad can change.
	anyFree bool
	// blocks is set if the table has no room for the space's blocks, and holders has those that it has no room for.
	blocks  *partition
	holders []*Stat
	// barred is the type of the dyads that those hold.
	barred int32
}

type listedDyad struct{ head, kind int32 }

// setAside keeps what the table cannot tell of a dyad's type.
func (t *typist) setAside(listed []ties.Pair) {
	r := &irregular{holders: slices.DeleteFunc(slices.Clone(t.holders), func(s *Stat) bool { return t.tabulated(s.Key) })}
	if !t.tabulated(t.Space.Blocks) {
		r.blocks = &t.spaceBlocks
	}
	if len(listed) == 0 && len(r.holders) == 0 && r.blocks == nil {
		return
	}
	t.irregular, r.barred = r, t.typeOf(0, 0, -1, nil)
	if len(listed) > 0 {
		r.listed, r.hints = make([][]listedDyad, t.N), make([]uint64, t.N)
	}
	for _, p := range listed { // these are in order, so each node's heads are too
		tail, head := int(p[0]), int(p[1])
		kind := t.typeOf(tail, head, t.ownPin(tail, head), (*Stat).own)
		if r.list(tail, head, kind); !t.Directed {
			r.list(head, tail, kind)
		}
		r.anyFree = r.anyFree || t.Types[kind].Pin == 0
	}
}

func (r *irregular) list(tail, head int, kind int32) {
	r.listed[tail] = append(r.listed[tail], listedDyad{int32(head), kind})
	r.hints[tail] |= 1 << (head & 63)
}

func (r *irregular) kind(m *Model, tail, head int) int32 {
	if kind, found := r.listedKind(tail, head); found {
		return kind
	}
	return r.unlistedKind(m, tail, head)
}

func (r *irregular) listedKind(tail, head int) (kind int32, found bool) {
	if r == nil || r.hints == nil || r.hints[tail]>>(head&63)&1 == 0 {
		return 0, false
	}
	list := r.listed[tail]
	low, high := 0, len(list)
	for low < high {
		if middle := (low + high) / 2; int(list[middle].head) < head {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low == len(list) || int(list[low].head) != head {
		return 0, false
	}
	return list[low].kind, true
}

// from returns the listed dyads from a node. A nil irregular has none.
func (r *irregular) from(tail int) []listedDyad {
	if r == nil || r.listed == nil {
		return nil
	}
	return r.listed[tail]
}

// unlistedKind returns the type that a dyad would have if it were not listed.
func (r *irregular) unlistedKind(m *Model, tail, head int) int32 {
	if r.blocks != nil && r.blocks.of[tail] != r.blocks.of[head] {
		return r.barred
	}
	for _, s := range r.holders {
		if s.usual(tail, head) != 0 {
			return r.barred
		}
	}
	return m.ClassType(tail, head)
}

// blocks returns a partition whose groups hold all the dyads that can vary.
func (m *Model) blocks() partition {
	if m.irregular == nil || m.irregular.blocks == nil {
		return wholeOf(m.N)
	}
	return *m.irregular.blocks
}

// countPairs counts the pairs of nodes by their types. Only a holder that is not tabulated makes it visit each.
func (r *irregular) countPairs(m *Model, add func(there, back int32, pairs float64)) {
	between := ties.DyadCount(m.N, false)
	blocks := m.blocks()
	for _, block := range blocks.members {
		between -= ties.DyadCount(len(block), false)
		if len(r.holders) == 0 {
			m.countClassPairs(m.byClass(block), add)
			continue
		}
		for a, b := range ties.Dyads(len(block), false) {
			i, j := int(block[a]), int(block[b])
			add(r.unlistedKind(m, i, j), r.unlistedKind(m, j, i), 1)
		}
	}
	add(r.barred, r.barred, float64(between))
	for i, list := range r.listed {
		for _, dyad := range list {
			j := int(dyad.head)
			if _, both := r.listedKind(j, i); both && i > j {
				continue
			}
			add(r.unlistedKind(m, i, j), r.unlistedKind(m, j, i), -1)
			add(dyad.kind, r.kind(m, j, i), 1)
		}
	}
}

// byClass groups some nodes by their classes.
func (m *Model) byClass(nodes []int32) (groups [][]int32) {
	place := map[int32]int{}
	for _, i := range nodes {
		class := m.classes.of[i]
		if _, known := place[class]; !known {
			place[class] = len(groups)
			groups = append(groups, nil)
		}
		groups[place[class]] = append(groups[place[class]], i)
	}
	return groups
}
