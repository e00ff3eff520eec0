package chain

// toggle is the Metropolis step for one dyad.
func (c *Chain) toggle(tail, head int) { c.stepOne(tail, head, c.Has(tail, head), 0) }

// step is the Metropolis–Hastings step that toggles a dyad, or at times the reverse dyad with it.
// Bias is the log of the chance to propose the birth of the tie, over the chance to propose its death.
func (c *Chain) step(tail, head int, tied bool, bias float64) {
	if c.takesPair() {
		c.stepPair(tail, head, tied, bias)
	} else {
		c.stepOne(tail, head, tied, bias)
	}
}

// takesPair draws whether a step is on both dyads of a pair.
func (c *Chain) takesPair() bool { return c.kernel.sparse.pairs && c.Rand.Float64() < pairShare }

// stepOne reports whether it toggled the dyad.
func (c *Chain) stepOne(tail, head int, tied bool, bias float64) bool {
	if c.bracket.used {
		return c.stepInBracket(tail, head, tied, bias)
	}
	if c.bounded && !c.MayToggle(tail, head, tied) {
		return false
	}
	logOdds := c.LogOdds(c.Tables, tail, head, tied) - bias
	if !c.Rand.Accept(signOf(tied)*logOdds) || !c.allows(tail, head, tied) {
		return false
	}
	c.Flip(tail, head, tied)
	return true
}

// stepPair makes a null pair mutual, or a mutual one null. Where most ties are returned, single toggles are slow to do either.
func (c *Chain) stepPair(tail, head int, tied bool, bias float64) {
	sign := signOf(tied)
	if c.Has(head, tail) != tied || !c.Wall.Holds(c.Count()+2*int(sign)) {
		return
	}
	if c.bounded && !(c.MayToggle(tail, head, tied) && c.MayToggle(head, tail, tied)) { // the two count towards different bounds
		return
	}
	if !c.Rand.Accept(sign * (c.PairLogOdds(c.Tables, tail, head, tied) - bias)) {
		return
	}
	c.propose(head, tail, tied, sign)
	c.Flip(head, tail, tied)
	c.propose(tail, head, tied, sign)
	if c.acceptsProposed(0) {
		c.Flip(tail, head, tied)
	} else {
		c.Flip(head, tail, !tied)
	}
}

// signOf returns −1 for the death of a tie, and +1 for a birth.
func signOf(tied bool) float64 {
	if tied {
		return -1
	}
	return 1
}
