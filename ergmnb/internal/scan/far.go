package scan

import (
	"math"
	"math/bits"
)

// With no vector code, a sweep saves most of its work by looking at the random numbers first. That changes none of its draws.

// logThree is rounded up. A pair has three states with a tie.
const logThree = 1.1

// tieBound returns a log-odds below which some random bits surely give no tie.
func tieBound(random uint32) float32 { return tieBounds[random>>(32-boundBits)] }

// boundBits is how many of them it reads.
const boundBits = 10

var tieBounds = func() (table [1 << boundBits]float32) {
	const rounding = 0.01
	for first := range table {
		table[first] = float32(math.Log(float64(first)/float64(len(table))) - rounding)
	}
	return table
}()

// farLanes returns the lanes that are left of the block in hand whose pairs have no tie, and no neighbour in common.
func (g *Grid) farLanes(b block) uint16 {
	i, first := int(b.tail), int(b.first)
	near, in := g.tiesIn(g.out, i, first)|g.tiesIn(g.in, i, first), g.row(g.in, i)
	for w, out := range g.row(g.out, i) {
		for word := out | in[w]; word != 0; word &= word - 1 {
			k := w<<6 + bits.TrailingZeros64(word)
			near |= g.tiesIn(g.out, k, first) | g.tiesIn(g.in, k, first)
		}
	}
	return g.lanes &^ near
}

// tiesIn returns a node's ties in a block, with a bit for each lane.
func (g *Grid) tiesIn(rows []uint64, i, first int) uint16 {
	return uint16(rows[i*g.stride+first>>6] >> (first & 63))
}

// surelyNull returns far lanes of the block in hand that will be drawn to stay null. Their log-odds need no search for partners.
func (g *Grid) surelyNull(b block) (lanes uint16) {
	i, sends, receives := int(b.tail), g.outByNode[0], g.inByNode[0]
	for far := g.farLanes(b); far != 0; far &= far - 1 {
		lane := bits.TrailingZeros16(far) & (Lanes - 1)
		j, place, least := int(b.first)+lane, int(b.place)+lane, tieBound(g.randomBits(lane))
		if !g.directed {
			lanes |= uint16(flag(g.thereOdds[place]+g.value[0]+(sends[i]+sends[j]) < least)) << lane
			continue
		}
		there := g.thereOdds[place] + (g.value[0] + float32(g.triads[2]*float32(g.ins[i]+g.outs[j]))) + (sends[i] + receives[j])
		back := g.backOdds[place] + (g.value[0] + float32(g.triads[2]*float32(g.ins[j]+g.outs[i]))) + (sends[j] + receives[i])
		least -= logThree
		lanes |= uint16(flag(there < least)&flag(back < least)&flag(there+back+g.mutualOdds[place] < least)) << lane
	}
	return lanes
}
