package chain

import (
	"math"
	"math/bits"

	"github.com/ergmnb/lab/ergmnb/internal/model"
)

// How a sparse sweep shares out its steps. These trade time against mixing, and have no effect on the distribution.
const (
	// leastEffort is the births and deaths proposed at a node of an empty graph, and mostEffort what one random word has coins for.
	leastEffort, mostEffort = 5, 64
	// Where closures move most ties, a node gets closedEffort births and deaths, and one more for each tiesPerEffort of its ties.
	closedEffort, tiesPerEffort = 7, 3
	// fringeEffort is the further steps at a node of a digraph with few ties. The other steps then shrink to one part in coreSaving,
	// since the core of such a graph mixes much faster than its fringe.
	fringeEffort, coreSaving = 40, 2
	// leastFringe is the least bound on "few" at which that pays. Below it the fringe would be most of the graph.
	leastFringe = 4
	// leastReciprocity is the share of ties that must be returned for steps on pairs to pay, and pairShare
	// the share of steps that they then get.
	leastReciprocity, pairShare = 0.5, 0.5
)

// sparseMoves is what a sparse sweep does at each node.
type sparseMoves struct {
	list []func(c *Chain, node int)
	// paces are those of the fringe, for the ties out and in, or for the two modes. Either may be nil.
	paces [2]*pace
	// valley says that they cross a valley of degrees.
	valley bool
	// tiesPerClosure is how many of a node's ties earn one step among its neighbours.
	tiesPerClosure int
	// pairs says that some steps toggle both dyads of a pair.
	pairs bool
	// logCount has the log of each degree.
	logCount []float64
}

// sparseSteps returns the move for a sparse graph in which dyads can change by themselves.
func (k *Kernel) sparseSteps() move {
	m, moves := k.Model, &k.sparse
	k.propose()
	moves.logCount = make([]float64, m.N+1)
	for count := range moves.logCount {
		moves.logCount[count] = math.Log(float64(count))
	}
	moves.list = append(moves.list, (*Chain).birthsAndDeaths)
	k.shareCore(1)
	halfDegree := k.tieCount / m.N / 2
	if m.Directed && halfDegree >= leastFringe && (m.Uses[model.OutDegree] || m.Uses[model.InDegree]) {
		k.setPaces(evenPace(halfDegree, fringeEffort), evenPace(halfDegree, fringeEffort))
		k.shareCore(coreSaving)
	}
	if m.HasMutual {
		moves.list = append(moves.list, (*Chain).reciprocate)
		moves.pairs = !m.HasCounters() && (k.reciprocity() >= leastReciprocity || forbidsAsymmetry(m))
	}
	if m.Clustered() {
		moves.list = append(moves.list, (*Chain).closeAround)
	}
	return move{run: (*Chain).sparseSweep, steps: 2 * k.effort * m.N}
}

// shareCore sets the births, deaths and closures of a sweep to one part in so many of the usual.
func (k *Kernel) shareCore(parts int) {
	m := k.Model
	effort := min(leastEffort+2*k.tieCount/m.N, mostEffort)
	if m.Clustered() {
		effort = min(effort, closedEffort+k.tieCount/(tiesPerEffort*m.N))
	}
	k.effort, k.sparse.tiesPerClosure = max(effort/parts, 1), parts
	if m.Directed {
		k.sparse.tiesPerClosure *= 2 // a neighbour that is tied both ways counts twice
	}
}

// reciprocity returns the share of the observed ties that are returned.
func (k *Kernel) reciprocity() float64 {
	returned := 0
	for _, tie := range k.Model.Observed {
		if k.start.Has(int(tie[1]), int(tie[0])) {
			returned++
		}
	}
	return float64(returned) / float64(max(len(k.Model.Observed), 1))
}

// sparseSweep visits each node. Its cost follows the ties, not the dyads.
func (c *Chain) sparseSweep(backward bool) {
	c.CachePartners()
	if brackets(c.Model) {
		c.bracket = newBracket(c.Tables)
	}
	moves := c.kernel.sparse.list
	c.lookAhead(inOrder(0, 0, c.N, backward))
	for a := range c.N {
		i := inOrder(a, 0, c.N, backward)
		if a+1 < c.N {
			c.lookAhead(inOrder(a+1, 0, c.N, backward))
		}
		for at := range moves {
			moves[inOrder(at, 0, len(moves), backward)](c, i)
		}
	}
	c.bracket.used = false
}

// births has a coin for each of a node's births and deaths, which is 1 for a birth, and a head for each birth.
type births struct {
	coins uint64
	heads [mostEffort]int32
}

// lookAhead draws the births of the next node, which do not depend on the graph. The memory can then fetch
// what its steps will need, while those of the node in hand are taken.
func (c *Chain) lookAhead(i int) {
	own := &c.births[i%2]
	own.coins = c.Rand.Uint64() >> (64 - c.kernel.effort)
	heads := own.heads[:bits.OnesCount64(own.coins)]
	for at := range heads {
		heads[at] = int32(c.kernel.proposal.Head(i, &c.Rand))
	}
	c.Warm(heads)
	c.Warm(c.Out.List(i))
}

// birthsAndDeaths proposes, with equal chances, to drop one of a node's ties or
// to add one to a head drawn by its covariate odds.
func (c *Chain) birthsAndDeaths(i int) {
	proposal, logCount := c.kernel.proposal, c.kernel.sparse.logCount
	coins, heads := c.births[i%2].coins, c.births[i%2].heads[:]
	for range c.kernel.effort {
		degree, birth := c.Out.Degree(i), coins&1 == 1
		coins >>= 1
		if birth {
			j := int(heads[0])
			heads = heads[1:]
			if j != i && !c.Out.HasAmongMany(i, j) {
				c.step(i, j, false, proposal.LogHead(i, j)+logCount[degree+1])
			}
		} else if degree > 0 {
			j := int(c.Out.List(i)[c.Rand.IntN(degree)])
			c.step(i, j, true, proposal.LogHead(i, j)+logCount[degree])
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
// Several steps in a row have the same tail, whose neighbours are then at hand.
func (c *Chain) closeAround(k int) {
	const stepsWithOneTail = 4
	degree := c.reach(k)
	per := c.kernel.sparse.tiesPerClosure
	steps := min(degree*(degree-1)/2, (degree+per-1)/per)
	runs := (steps + stepsWithOneTail - 1) / stepsWithOneTail
	for range runs {
		a := c.Rand.IntN(degree)
		i := c.neighbour(k, a)
		for range (steps + runs - 1) / runs { // equal runs, so that the steps are as likely in the reverse order
			b := c.Rand.IntN(degree - 1)
			if b == a {
				b = degree - 1
			}
			if j := c.neighbour(k, b); i != j {
				c.step(i, j, c.Out.HasAmongMany(i, j), 0)
			}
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
