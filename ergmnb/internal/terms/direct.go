package terms

import (
	"math/bits"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// This file has the [model.Direct] forms of the counters that most models use.

// levelDegrees is the histogram of degrees by level, or on one mode.
type levelDegrees struct {
	// starts has each node's first bin, or −1 if it is not counted.
	starts []int
	// ofTails and ofHeads say which ends of a tie count. In a digraph, a degree is then of the ties out, in, or both.
	ofTails, ofHeads bool
}

func (c *call) levelDegrees(by factor) *levelDegrees {
	d := &levelDegrees{starts: make([]int, c.nodes()), ofTails: c.side != headEnd, ofHeads: c.side != tailEnd}
	for i := range d.starts {
		d.starts[i] = -1
		if level := by.matches(i, i); level >= 0 && c.reads(i) {
			d.starts[i] = level * c.span()
		}
	}
	return d
}

func (d *levelDegrees) bin(g *model.Graph, node int) int {
	bin := d.starts[node]
	if d.ofTails {
		bin += g.Out.Degree(node)
	}
	if d.ofHeads && g.Directed {
		bin += g.In.Degree(node)
	}
	return bin
}

func (d *levelDegrees) Change(g *model.Graph, values []float64, tail, head, tied int) (change float64) {
	if d.ofTails && d.starts[tail] >= 0 {
		change = gainAt(values, d.bin(g, tail)-tied)
	}
	if d.ofHeads && d.starts[head] >= 0 {
		change += gainAt(values, d.bin(g, head)-tied)
	}
	return change
}

func (d *levelDegrees) Count(g *model.Graph, counts []float64) {
	for node, start := range d.starts {
		if start >= 0 {
			counts[d.bin(g, node)]++
		}
	}
}

// gainAt returns what an item gains by moving up from a bin.
func gainAt(values []float64, bin int) float64 { return values[bin+1] - values[bin] }

// dyadPartners is the histogram of the shared partners of all dyads, or of the untied ones.
type dyadPartners struct {
	// counted marks the nodes whose dyads count, and dyads is the number of those.
	counted    []bool
	dyads      float64
	untiedOnly bool
	// fromTail and fromHead say whether each leg runs from its end of the dyad to the partner.
	fromTail, fromHead bool
}

func (p *dyadPartners) Change(g *model.Graph, values []float64, tail, head, tied int) (change float64) {
	if p.untiedOnly {
		change = -values[ties.Shared(rowsOf(g, p.fromTail), tail, rowsOf(g, p.fromHead), head)]
	}
	if !g.Directed {
		return change + p.gains(g, values, tail, head, true, tied) + p.gains(g, values, head, tail, true, tied)
	}
	for _, isTail := range [2]bool{true, false} {
		if outgoing := isTail && p.fromTail || !isTail && p.fromHead; outgoing {
			change += p.gains(g, values, tail, head, isTail, tied)
		} else {
			change += p.gains(g, values, head, tail, isTail, tied)
		}
	}
	return change
}

// gains adds up what the dyads of a node, as their tail or as their head, gain by a new partner. Tied is 1 if they have it already.
func (p *dyadPartners) gains(g *model.Graph, values []float64, node, partner int, isTail bool, tied int) (sum float64) {
	if !p.counted[node] {
		return 0
	}
	ownLegs, otherOutgoing := rowsOf(g, p.fromTail), p.fromHead
	if !isTail {
		ownLegs, otherOutgoing = rowsOf(g, p.fromHead), p.fromTail
	}
	otherLegs, dyads := rowsOf(g, otherOutgoing), rowsOf(g, isTail)
	if g.N <= model.WordNodes && g.Layout != ties.Lists {
		own, rows := ownLegs.Words()[node&63], otherLegs.Words()
		others := rowsOf(g, !otherOutgoing).Words()[partner&63] &^ (1 << (node & 63))
		if p.untiedOnly {
			others &^= dyads.Words()[node&63]
		}
		for ; others != 0; others &= others - 1 {
			sum += gainAt(values, bits.OnesCount64(own&rows[bits.TrailingZeros64(others)&63])-tied)
		}
		return sum
	}
	others := g.Around(rowsOf(g, !otherOutgoing), partner, 0)
	g.Warm(others)
	inQuads := ownLegs.InQuads()
	for _, other := range others {
		switch {
		case int(other) == node || p.untiedOnly && dyads.HasAmongMany(node, int(other)):
		case inQuads: // this is ties.Shared, without the call
			sum += gainAt(values, ownLegs.Quad(node).Shared(otherLegs.Quad(int(other)))-tied)
		default:
			sum += gainAt(values, ties.Shared(ownLegs, node, otherLegs, int(other))-tied)
		}
	}
	return sum
}

func (p *dyadPartners) Count(g *model.Graph, counts []float64) {
	if g.N <= model.WordNodes && g.Layout != ties.Lists {
		p.countEachDyad(g, counts)
	} else {
		p.countByPaths(g, counts)
	}
}

func (p *dyadPartners) countEachDyad(g *model.Graph, counts []float64) {
	firstLegs, secondLegs := rowsOf(g, p.fromTail), rowsOf(g, p.fromHead)
	for tail, head := range ties.Dyads(g.N, g.Directed) {
		if p.counted[tail] && p.counted[head] && !(p.untiedOnly && g.Has(tail, head)) {
			counts[ties.Shared(firstLegs, tail, secondLegs, head)]++
		}
	}
}

// countByPaths follows the two-paths from each tail. The dyads that none leads to have no partner.
func (p *dyadPartners) countByPaths(g *model.Graph, counts []float64) {
	paths, firstLegs, secondLegs := g.Tallies(), rowsOf(g, p.fromTail), rowsOf(g, !p.fromHead)
	for tail, counted := range p.counted {
		if !counted {
			continue
		}
		partners := g.Around(firstLegs, tail, 0)
		for _, partner := range partners {
			for _, head := range g.Around(secondLegs, int(partner), 1) {
				paths[head]++
			}
		}
		for _, partner := range partners {
			for _, head := range g.Around(secondLegs, int(partner), 1) {
				if isDyad := int(head) > tail || g.Directed && int(head) < tail; isDyad && !(p.untiedOnly && g.Has(tail, int(head))) {
					counts[paths[head]]++ // a head that is met again counts in the bin 0, which is set below
				}
				paths[head] = 0
			}
		}
	}
	counts[0] = p.dyads
	if p.untiedOnly {
		counts[0] -= float64(g.Count())
	}
	for _, count := range counts[1:] {
		counts[0] -= count
	}
}
