package scan

import (
	"math/bits"
	"slices"
)

// A dyad's residual is its value less its probability, given the rest of the graph. Times anything that the rest decides, it has a
// mean of zero. So sums of such products are control variates, like the pseudo-score of a [model.Scorer]. Here they are by the parts of
// the log-odds, and by the change statistics of two-stars and triangles, which are most of what any smooth statistic is made of.
// Products of two of those follow. They about halve what the others leave of the variance.
const (
	// A residual times what partners and triads add to the log-odds, times what degrees do, and times the value of its own partners.
	byPartnersOdds = iota
	byDegreesOdds
	byValue
	// A residual times the degrees of the dyad's ends, times its two-paths, and times those that lead back.
	byDegrees
	byPaths
	byReturns
	// The residual of a pair's being tied both ways.
	ofMutual
	// A residual times two of those. The dyad's odds are the dyadic part of its log-odds.
	byValueAndDyadOdds
	byValueAndDegrees
	byDegreesOddsTwice
	byDegreesTwice
	byDegreesOddsAndDegrees
	byPartnersOddsAndDegrees
	sumCount
)

// Products is how many of the last sums of a score are by a product.
const Products = sumCount - byValueAndDyadOdds

// Score returns the sum of the residuals, then for each parameter their sum times its dyadic weights, and then the other sums.
func (g *Grid) Score(order Order) []float64 {
	g.begin(order, false, true)
	for g.pass() == tooHard {
		for b := order[g.at]; g.lanes != 0; g.lanes &= g.lanes - 1 {
			if lane := bits.TrailingZeros16(g.lanes); g.directed {
				g.scorePair(b, lane)
			} else {
				g.scoreDyad(b, lane)
			}
		}
		if !g.advance() {
			break
		}
	}
	return g.collect()
}

// Within returns the order less the pairs that are not free to take every state, where the number of
// ties may grow by only so many, or shrink by so many.
func (g *Grid) Within(order Order, roomAbove, roomBelow int) Order {
	dyads := 1 + flag(g.directed)
	if min(roomAbove, roomBelow) >= dyads {
		return order
	}
	order = slices.Clone(order)
	for at, b := range order {
		there, back := g.tiesIn(g.out, int(b.tail), int(b.first)), g.tiesIn(g.in, int(b.tail), int(b.first))
		for lane := range Lanes {
			if tied := int(there>>lane&1) + (dyads-1)*int(back>>lane&1); tied > roomBelow || dyads-tied > roomAbove {
				order[at].lanes &^= 1 << lane
			}
		}
	}
	return order
}

// collect returns a score from the sums, and clears them.
func (g *Grid) collect() []float64 {
	m := g.model
	for class, members := range m.Classes() {
		tail := int(members[0])
		for head := tail + 1; head < m.N; head++ {
			g.byType[m.ClassType(tail, head)] += float64(g.thereSums[class*g.width+head])
			if m.Directed {
				g.byType[m.ClassType(head, tail)] += float64(g.backSums[class*g.width+head])
			}
		}
	}
	score := make([]float64, 1+len(m.Params)+sumCount)
	for kind, residual := range g.byType {
		score[0] += residual
		for _, e := range m.Types[kind].Tie {
			score[1+e.Param] += residual * e.Value
		}
	}
	for at, lanes := range g.sums {
		for _, sum := range lanes {
			score[1+len(m.Params)+at] += float64(sum)
		}
	}
	clear(g.byType)
	clear(g.thereSums)
	clear(g.backSums)
	clear(g.sums[:])
	return score
}
