package scan

import (
	"math/bits"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Order lists the blocks that have a free dyad, by their tails and then their heads. Each pair is in one of its earlier node.
type Order []block

// block is the pairs of a tail with some of the [Lanes] heads from the first on.
type block struct {
	tail, first uint8
	lanes       uint16
	// place is that of the first head in the tables by class and head.
	place uint32
}

// cursor is where a pass over the blocks has got to.
type cursor struct {
	order Order
	// at is the block in hand, of which some lanes are left. The pass adds step to it until it comes to end.
	at, step, end int
	lanes         uint16
	// there and back are the lanes in which the block's dyads from the tail, and to it, were drawn to change.
	there, back uint16
	scoring     bool
}

// The reasons for which a pass stops.
const (
	ended = iota
	changed
	// tooHard says that the vector code cannot do the block in hand.
	tooHard
)

// OrderOf returns the order of a model that a grid covers. It is nil if a pair has one dyad that is held and one that is not.
func OrderOf(m *model.Model) (order Order) {
	for i, j := range ties.Dyads(m.N, false) {
		free := m.Types[m.ClassType(i, j)].Pin == 0
		if free != (m.Types[m.ClassType(j, i)].Pin == 0) {
			return nil
		}
		if !free {
			continue
		}
		first := j - j%Lanes
		if last := len(order) - 1; last < 0 || int(order[last].tail) != i || int(order[last].first) != first {
			order = append(order, block{tail: uint8(i), first: uint8(first), place: uint32(m.ClassOf(i)*widthOf(m) + first)})
		}
		order[len(order)-1].lanes |= 1 << (j % Lanes)
	}
	return order
}

// A Mover decides on a change that a sweep has drawn, and makes it by [Grid.Shift]. Each step is +1 for a birth, −1 for a death, or 0.
// The first is that of i→j, and the second, in a digraph, that of j→i.
type Mover interface {
	MovePair(i, j, there, back int)
}

// Sweep draws each pair in turn from its conditional distribution. With no mover, it makes every change itself.
//
// After a change, the later lanes of its block are drawn again. They keep their random numbers, on which nothing has yet depended.
func (g *Grid) Sweep(order Order, backward bool, r *rng.Stream, mover Mover) {
	g.drawUniforms(len(order), r)
	g.begin(order, backward, false)
	for g.findChange() {
		b, lane := order[g.at], firstOf(g.there|g.back, backward)
		g.lanes = beyond(g.lanes, lane, backward)
		i, j := int(b.tail), int(b.first)+lane
		there, back := int(g.there>>lane&1)*(1-2*g.has(g.out, i, j)), int(g.back>>lane&1)*(1-2*g.has(g.in, i, j))
		switch {
		case mover != nil:
			mover.MovePair(i, j, there, back)
		case there&back != 0:
			g.Shift(i, j, there)
			g.Shift(j, i, back)
		default: // the ends change places if it is the tie back, by sums that save a branch
			swap := (j - i) * (back & 1)
			g.Shift(i+swap, j-swap, there+back)
		}
	}
}

func (g *Grid) begin(order Order, backward, scoring bool) {
	g.cursor = cursor{order: order, step: 1, end: len(order), scoring: scoring}
	if backward {
		g.at, g.step, g.end = len(order)-1, -1, -1
	}
	g.lanes = order[g.at].lanes
}

// advance turns to the next block, and reports whether there is one.
func (g *Grid) advance() bool {
	if g.at += g.step; g.at != g.end {
		g.lanes = g.order[g.at].lanes
	}
	return g.at != g.end
}

func (g *Grid) drawUniforms(blocks int, r *rng.Stream) {
	g.uniforms = slices.Grow(g.uniforms[:0], blocks*Lanes/2)[:blocks*Lanes/2]
	own, uniforms := *r, g.uniforms
	for at := range uniforms {
		uniforms[at] = own.Uint64()
	}
	*r = own
}

// findChange goes on until a pair is drawn to change, and reports whether one was.
func (g *Grid) findChange() bool {
	for {
		if reason := g.pass(); reason != tooHard {
			return reason == changed
		}
		if g.drawByLanes() {
			return true
		}
		if !g.advance() {
			return false
		}
	}
}

// drawByLanes draws the lanes that are left of the block in hand until one changes, and reports whether one did.
func (g *Grid) drawByLanes() bool {
	b, backward := g.order[g.at], g.step < 0
	for lanes := g.lanes &^ g.surelyNull(b); lanes != 0; {
		lane := firstOf(lanes, backward)
		var there, back int
		if g.directed {
			there, back = g.drawPair(b, lane)
		} else {
			there = g.drawDyad(b, lane)
		}
		if there|back != 0 {
			g.there, g.back = uint16(there)<<lane, uint16(back)<<lane
			return true
		}
		lanes &^= 1 << lane
	}
	return false
}

// firstOf returns the first of some lanes, in the direction of a sweep.
func firstOf(lanes uint16, backward bool) int {
	if backward {
		return (bits.Len16(lanes) - 1) & (Lanes - 1)
	}
	return bits.TrailingZeros16(lanes) & (Lanes - 1)
}

// beyond returns those of some lanes that come after one, in the direction of a sweep.
func beyond(lanes uint16, lane int, backward bool) uint16 {
	if backward {
		return lanes & (1<<lane - 1)
	}
	return lanes &^ (2<<lane - 1)
}
