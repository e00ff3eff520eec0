package chain

import (
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
	"github.com/ergmnb/lab/ergmnb/internal/scan"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
	"github.com/ergmnb/lab/ergmnb/internal/wedge"
)

// Chain is one Markov chain, and a [sampler.Chain]. One goroutine may use it at a time.
type Chain struct {
	*model.Graph
	// Tables is the distribution that the chain samples. It may change between sweeps.
	Tables *model.Tables
	Rand   rng.Stream
	// Wall, if set, keeps the chain to the graphs inside it.
	Wall *sampler.Wall

	// restrained is nil unless the chain has a restraint.
	restrained *model.Tracker
	bounded    bool

	kernel  *Kernel
	pairs   []ties.Pair // the ties, kept only if something is conserved
	first   []int32     // where each node's outgoing ties start in pairs, given the degrees
	scratch []int32
	births  [2]births // of the node in hand and the next, in turn
	spare   *ties.Set
	draft   draft
	grid    *scan.Grid
	wedges  *wedge.Pass
	bracket bracket
	soft    *model.Tables // what tunnel works with
	_       [64]byte      // keeps Rand out of another chain's cache line
}

// NewChain starts a chain at the observed network.
func (k *Kernel) NewChain(tables *model.Tables, r *rng.Stream) *Chain {
	m := k.Model
	c := &Chain{Graph: m.NewGraph(k.start.Clone()), Tables: tables, Rand: *r, kernel: k, bounded: m.Space.Bounded()}
	c.scratch = make([]int32, c.N+32)
	c.list(m.Start)
	if k.unknown == nil {
		c.Restrain(m.Taper)
	}
	return c
}

// Aim sets the distribution to θ.
func (c *Chain) Aim(theta []float64) { c.Tables.Fold(theta) }

// AimBetween is that of [sampler.Target].
func (c *Chain) AimBetween(from, to *model.Tables, u float64) { c.Tables.Blend(from, to, u) }

// Confine is that of [sampler.Target].
func (c *Chain) Confine(wall *sampler.Wall) {
	c.Wall = wall
	if !wall.Holds(c.Count()) {
		c.Reset()
	}
}

// Score is that of [sampler.Chain].
func (c *Chain) Score(scorer sampler.Scorer, theta []float64) []float64 {
	switch own := scorer.(type) {
	case *model.Scorer:
		return own.Score(c.Graph, theta, &c.Rand)
	case wedgeScorer:
		return c.wedgeScore()
	}
	return c.scanScore()
}

// Reset returns the chain to the observed network.
func (c *Chain) Reset() {
	c.CopyFrom(c.kernel.start)
	c.list(c.Model.Start)
}

// Load moves the chain to a graph of its sample space.
func (c *Chain) Load(graph ties.List) {
	c.CopyFrom(ties.New(c.N, c.Directed, c.Layout, graph.Pairs))
	c.list(graph.Pairs)
}

// State returns the chain's state.
func (c *Chain) State() sampler.State { return sampler.State{List: c.List(), Rand: c.Rand} }

// Restore sets the state of a chain. It sets the order of the neighbour lists too, on which moves depend.
func (c *Chain) Restore(s sampler.State) {
	c.Load(s.List)
	c.Rand = s.Rand
}

// list keeps the ties, which are in the order of their tails, for the moves that draw one.
func (c *Chain) list(pairs []ties.Pair) {
	if c.Model.Space.Toggles() {
		return
	}
	if c.first == nil {
		c.first, c.pairs = make([]int32, c.N+1), make([]ties.Pair, 0, len(pairs)+16)
	}
	c.pairs = append(c.pairs[:0], pairs...)
	for i := range c.N {
		c.first[i+1] = c.first[i] + int32(c.Out.Degree(i))
	}
}

// listAgain is list after a move that has not kept the list.
func (c *Chain) listAgain() {
	if c.Model.Space.Toggles() {
		return
	}
	pairs := c.pairs[:0]
	for i := range c.N {
		for _, j := range c.Out.Neighbours(i, c.scratch) {
			if c.Directed || i < int(j) {
				pairs = append(pairs, pair(i, int(j)))
			}
		}
	}
	c.list(pairs)
}

// Use changes the kernel for another of this package, and keeps the graph.
func (c *Chain) Use(other sampler.Kernel) {
	k := other.(*Kernel)
	if k.start.Layout != c.Layout {
		c.Set, c.spare = ties.New(c.N, c.Directed, k.start.Layout, c.Pairs()), nil
	}
	c.kernel = k
}

// Sweep takes one sweep.
func (c *Chain) Sweep() {
	if c.ignoresWall() {
		c.SweepReversibly()
	} else {
		c.sweep(false)
	}
	if c.Model.Divided {
		c.tunnel()
	}
}

// SweepReversibly takes a sweep in a random direction, which gives it detailed
// balance. So undoing a sweep that crosses the wall samples the graphs inside.
func (c *Chain) SweepReversibly() {
	if !c.ignoresWall() {
		c.sweep(c.coin())
		return
	}
	c.remember()
	c.sweep(c.coin())
	if !c.Wall.Holds(c.Count()) {
		c.CopyFrom(c.spare)
	}
}

// ignoresWall reports whether the chain has a wall that its steps do not look at, as those on one-word rows do not.
func (c *Chain) ignoresWall() bool { return c.Wall != nil && c.kernel.onWords && c.restrained == nil }

// sweep takes the kernel's moves, in a direction.
func (c *Chain) sweep(backward bool) {
	if c.restrained != nil {
		c.restrained.Stats() // counts them now if the graph was replaced, and not in the middle of a move
	}
	moves := c.kernel.moves
	for at := range moves {
		own := &moves[inOrder(at, 0, len(moves), backward)]
		if own.onWords != nil && c.restrained == nil {
			own.onWords(c, backward)
		} else {
			own.run(c, backward)
		}
	}
}

// remember copies the graph to spare.
func (c *Chain) remember() {
	if c.spare == nil {
		c.spare = c.Clone()
	}
	c.spare.CopyFrom(c.Set)
}

func (c *Chain) coin() bool { return int64(c.Rand.Uint64()) < 0 }

func pair(tail, head int) ties.Pair { return ties.Pair{int32(tail), int32(head)} }
