package scan

import (
	"math"
	"math/bits"
)

// This file says what one lane of a block computes, and the assembly does the same for all lanes at once. To keep their digits
// equal, every product is converted before it is added, which stops a compiler from fusing the two steps.

// side is a dyad's log-odds given the rest of the graph, with its parts.
type side struct {
	// tied is 1 if the dyad has a tie, and else 0. Paths counts the two-paths from its tail to its head.
	tied, paths                    int
	logOdds, ofPartners, ofDegrees float32
}

// has returns 1 if the rows have the tie, and else 0.
func (g *Grid) has(rows []uint64, i, j int) int { return int(rows[i*g.stride+j>>6] >> (j & 63) & 1) }

// legs goes through the nodes k that are neighbours of both i and j in some rows. To each of two sides it adds the gain of one tie:
// for the first that of i with k, and for the second that of j with k.
func (g *Grid) legs(rows []uint64, partners []uint8, i, j int, first, second *side) (shared int) {
	ofFirst, ofSecond, other := first.ofPartners, second.ofPartners, g.row(rows, j)
	for w, word := range g.row(rows, i) {
		for both := word & other[w]; both != 0; both &= both - 1 {
			k := w<<6 + bits.TrailingZeros64(both)
			ofFirst += g.gain[1+int(partners[i*g.width+k])-first.tied]
			ofSecond += g.gain[1+int(partners[j*g.width+k])-second.tied]
			shared++
		}
	}
	first.ofPartners, second.ofPartners = ofFirst, ofSecond
	return shared
}

// weighDyad describes a dyad of an undirected graph.
func (g *Grid) weighDyad(d *side, b block, lane int) {
	i, j := int(b.tail), int(b.first)+lane
	d.tied = g.has(g.out, i, j)
	second := side{tied: d.tied}
	d.paths = g.legs(g.out, g.sent, i, j, d, &second)
	d.ofPartners = d.ofPartners + second.ofPartners + g.value[d.paths] + float32(g.triads[0]*float32(d.paths))
	d.ofDegrees = g.outGain[1+int(g.outs[i])-d.tied] + g.outGain[1+int(g.outs[j])-d.tied]
	d.logOdds = g.thereOdds[int(b.place)+lane] + d.ofPartners + d.ofDegrees
}

// weighPair describes the two dyads of a pair, each without the other, and returns the log-odds of both ties against none.
// Nothing but reciprocity links the two.
func (g *Grid) weighPair(there, back *side, b block, lane int) (both float32) {
	i, j, place := int(b.tail), int(b.first)+lane, int(b.place)+lane
	there.tied, back.tied = g.has(g.out, i, j), g.has(g.in, i, j)
	there.paths, back.paths = common(g.row(g.out, i), g.row(g.in, j)), common(g.row(g.in, i), g.row(g.out, j))
	alike := g.legs(g.out, g.sent, i, j, there, back)
	alike += g.legs(g.in, g.received, i, j, back, there)
	g.finish(there, back, i, j, alike, g.thereOdds[place])
	g.finish(back, there, j, i, alike, g.backOdds[place])
	return there.logOdds + back.logOdds + g.mutualOdds[place]
}

// finish adds the rest to the legs of tail→head. Alike counts the nodes that both ends send to, or receive from.
func (g *Grid) finish(d, reverse *side, tail, head, alike int, dyadic float32) {
	twoPaths := int(g.ins[tail]+g.outs[head]) - 2*reverse.tied
	triads := float32(g.triads[0]*float32(d.paths+alike)) + float32(g.triads[1]*float32(reverse.paths)) +
		float32(g.triads[2]*float32(twoPaths))
	d.ofPartners = d.ofPartners + g.value[d.paths] + triads
	d.ofDegrees = g.outGain[1+int(g.outs[tail])-d.tied] + g.inGain[1+int(g.ins[head])-d.tied]
	d.logOdds = dyadic + d.ofPartners + d.ofDegrees
}

// shares divides an interval among the four states of a pair, in the order: only there, both, only back, none. It has their ends.
type shares struct{ onlyThere, anyThere, anyTie, total float32 }

func sharesOf(there, back, both float32) (s shares) {
	top, none := float32(0), float32(1)
	if there > 0 || back > 0 || both > 0 {
		top = max(there, back, both)
		none = exp(-top)
	}
	s.onlyThere = exp(there - top)
	s.anyThere = s.onlyThere + exp(both-top)
	s.anyTie = s.anyThere + exp(back-top)
	s.total = s.anyTie + none
	return s
}

// randomBits returns those of a lane of the block in hand.
func (g *Grid) randomBits(lane int) uint32 {
	return uint32(g.uniforms[g.at*Lanes/2+lane>>1] >> (lane & 1 * 32))
}

// uniform returns the random number of a lane, which is above 0 and at most 1.
func (g *Grid) uniform(lane int) float32 {
	return float32(int32(g.randomBits(lane)>>1|1)) * constants.unit
}

// drawDyad draws an undirected dyad, and returns 1 if it changes.
func (g *Grid) drawDyad(b block, lane int) int {
	var d side
	if g.weighDyad(&d, b, lane); d.logOdds < tieBound(g.randomBits(lane)) {
		return d.tied
	}
	odds := exp(d.logOdds)
	return d.tied ^ flag(g.uniform(lane)*(1+odds) <= odds)
}

// drawPair draws the two dyads of a pair together, and returns 1 for each that changes.
func (g *Grid) drawPair(b block, lane int) (changesThere, changesBack int) {
	var there, back side
	both, least := g.weighPair(&there, &back, b, lane), tieBound(g.randomBits(lane))-logThree
	if there.logOdds < least && back.logOdds < least && both < least {
		return there.tied, back.tied
	}
	s := sharesOf(there.logOdds, back.logOdds, both)
	place := g.uniform(lane) * s.total
	return there.tied ^ flag(place <= s.anyThere), back.tied ^ flag(place > s.onlyThere)&flag(place <= s.anyTie)
}

func (g *Grid) scoreDyad(b block, lane int) {
	var d side
	g.weighDyad(&d, b, lane)
	odds, degrees := exp(d.logOdds), int(g.outs[b.tail]+g.outs[int(b.first)+lane])-2*d.tied
	g.addResidual(lane, float32(d.tied)-odds/(1+odds), &d, degrees, g.thereOdds[b.place:], g.thereSums[b.place:])
}

func (g *Grid) scorePair(b block, lane int) {
	var there, back side
	both, i, j := g.weighPair(&there, &back, b, lane), b.tail, int(b.first)+lane
	s, degrees := sharesOf(there.logOdds, back.logOdds, both), int(g.outs[i]+g.outs[j]+g.ins[i]+g.ins[j])-2*(there.tied+back.tied)
	ofThere, ofBack := float32(there.tied)-s.anyThere/s.total, float32(back.tied)-(s.anyTie-s.onlyThere)/s.total
	g.addResidual(lane, ofThere, &there, degrees, g.thereOdds[b.place:], g.thereSums[b.place:])
	g.addResidual(lane, ofBack, &back, degrees, g.backOdds[b.place:], g.backSums[b.place:])
	g.sums[byReturns][lane] += float32(ofThere*float32(back.paths)) + float32(ofBack*float32(there.paths))
	g.sums[ofMutual][lane] += float32(there.tied&back.tied) - (s.anyThere-s.onlyThere)/s.total
}

func (g *Grid) addResidual(lane int, residual float32, d *side, degrees int, dyadOdds, byLane []float32) {
	add := func(sum int, x, by float32) float32 {
		product := float32(x * by)
		g.sums[sum][lane] += product
		return product
	}
	byLane[lane] += residual
	withPartnersOdds := add(byPartnersOdds, residual, d.ofPartners)
	add(byPartnersOddsAndDegrees, withPartnersOdds, float32(degrees))
	withDegreesOdds := add(byDegreesOdds, residual, d.ofDegrees)
	add(byDegreesOddsTwice, withDegreesOdds, d.ofDegrees)
	add(byDegreesOddsAndDegrees, withDegreesOdds, float32(degrees))
	withDegrees := add(byDegrees, residual, float32(degrees))
	add(byDegreesTwice, withDegrees, float32(degrees))
	withValue := add(byValue, residual, g.value[d.paths])
	add(byValueAndDyadOdds, withValue, dyadOdds[lane])
	add(byValueAndDegrees, withValue, float32(degrees))
	add(byPaths, residual, float32(d.paths))
}

func flag(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// numbers are the constants of all implementations.
type numbers struct {
	// least and most bound the argument of exp, far beyond any chance that a random number can meet.
	least, most float32
	// log2e turns it into a power of two. Adding rounder to that leaves the nearest integer in the last bits of the sum.
	log2e, rounder float32
	// series has the terms of the Taylor series of 2ˣ.
	series [7]float32
	// unit turns 31 random bits into a share.
	unit float32
	// last is the last place in a short table, and one is for vectors of integers.
	last, one uint32
}

const ln2, ln2Cubed = math.Ln2, math.Ln2 * math.Ln2 * math.Ln2

var constants = numbers{least: -60, most: 60, log2e: math.Log2E, rounder: 3 << 22, unit: 0x1p-31, last: shortTable - 1, one: 1,
	series: [7]float32{1, ln2, ln2 * ln2 / 2, ln2Cubed / 6, ln2Cubed * ln2 / 24, ln2Cubed * ln2 * ln2 / 120, ln2Cubed * ln2Cubed / 720}}

// exp returns eˣ, to about six digits.
func exp(x float32) float32 {
	const mantissaBits = 23
	if x < constants.least {
		x = constants.least
	} else if x > constants.most {
		x = constants.most
	}
	power := float32(x * constants.log2e)
	rounded := power + constants.rounder
	rest, c := power-(rounded-constants.rounder), &constants.series
	square := float32(rest * rest)
	low := c[0] + float32(rest*c[1]) + float32(square*(c[2]+float32(rest*c[3])))
	high := c[4] + float32(rest*c[5]) + float32(square*c[6])
	return math.Float32frombits(math.Float32bits(low+float32(float32(square*square)*high)) + math.Float32bits(rounded)<<mantissaBits)
}
