package chain

import "math/bits"

// sparseSweep visits each node. Its cost follows the ties, not the dyads.
func (c *Chain) sparseSweep(backward bool) {
	clustered, mutual := c.Model.Clustered(), c.Model.HasMutual
	for a := range c.N {
		i := inOrder(a, 0, c.N, backward)
		for move := range 3 {
			switch move = inOrder(move, 0, 3, backward); {
			case move == 0:
				c.birthsAndDeaths(i)
			case move == 1 && mutual:
				c.reciprocate(i)
			case move == 2 && clustered:
				c.closeAround(i)
			}
		}
	}
}

// birthsAndDeaths proposes, with equal chances, to drop one of a node's ties or
// to add one to a head drawn by its covariate odds.
func (c *Chain) birthsAndDeaths(i int) {
	w, effort := c.kernel.weighted, c.kernel.effort
	coins := c.Rand.Uint64() >> (64 - effort)
	heads := c.heads[:bits.OnesCount64(coins)]
	for at := range heads {
		heads[at] = int32(w.head(i, &c.Rand))
	}
	c.Warm(heads)
	c.Warm(c.Out.List(i))
	for range effort {
		degree, birth := c.Out.Degree(i), coins&1 == 1
		if coins >>= 1; birth {
			j := int(heads[0])
			if heads = heads[1:]; j != i && !c.Has(i, j) && c.Rand.Accept(c.LogOdds(c.Tables, i, j, false)-w.logHead(i, j)-w.logInt[degree+1]) {
				c.Add(i, j)
			}
		} else if degree > 0 {
			j := int(c.Out.List(i)[c.Rand.IntN(degree)])
			if c.Rand.Accept(w.logHead(i, j) + w.logInt[degree] - c.LogOdds(c.Tables, i, j, true)) {
				c.Remove(i, j)
			}
		}
	}
}

// reciprocate toggles ties that return a node's incoming ties. Those do not
// change meanwhile, so the proposal is symmetric.
func (c *Chain) reciprocate(i int) {
	senders := c.In.List(i)
	for range senders {
		c.toggle(i, int(senders[c.Rand.IntN(len(senders))]))
	}
}

// closeAround toggles ties between the neighbours of k, which opens and closes
// triangles. The ties of k do not change meanwhile, so the proposal is symmetric.
func (c *Chain) closeAround(k int) {
	degree := c.reach(k)
	for range min(degree*(degree-1)/2, degree) {
		a, b := c.Rand.IntN(degree), c.Rand.IntN(degree-1)
		if b == a {
			b = degree - 1
		}
		if i, j := c.neighbour(k, a), c.neighbour(k, b); i != j {
			c.toggle(i, j)
		}
	}
}

// reach counts the ties of k in both directions, and neighbour returns the far end of one.
func (c *Chain) reach(k int) int {
	if c.Directed {
		return c.Out.Degree(k) + c.In.Degree(k)
	}
	return c.Out.Degree(k)
}

func (c *Chain) neighbour(k, at int) int {
	out := c.Out.List(k)
	if at < len(out) {
		return int(out[at])
	}
	return int(c.In.List(k)[at-len(out)])
}

// toggle is the Metropolis step for one dyad.
func (c *Chain) toggle(i, j int) {
	tied := c.Has(i, j)
	logRatio := c.LogOdds(c.Tables, i, j, tied)
	if tied {
		logRatio = -logRatio
	}
	if c.Rand.Accept(logRatio) {
		c.Toggle(i, j, tied)
	}
}
