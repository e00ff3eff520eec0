package chain

import (
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/scan"
)

// readGrid returns the chain's grid, which it makes true of its graph and its tables.
func (c *Chain) readGrid() *scan.Grid {
	if c.grid == nil {
		c.grid = scan.New(c.Model)
	}
	c.grid.Read(c.Set, c.Tables)
	return c.grid
}

// scanSweep is gibbsSweep by blocks. In a digraph it draws the two dyads of a pair together.
// Where ties tend to be returned, single toggles would pass only slowly between a null pair and a mutual one.
func (c *Chain) scanSweep(backward bool) {
	var mover scan.Mover
	if c.Wall != nil || c.restrained != nil {
		mover = c
	}
	c.readGrid().Sweep(c.kernel.blocks, backward, &c.Rand, mover)
}

// MovePair is that of [scan.Mover]. It puts the change to the wall and the restraint.
func (c *Chain) MovePair(i, j, there, back int) {
	if !c.Wall.Holds(c.Count() + there + back) {
		return
	}
	if back == 0 {
		i, j, there, back = j, i, back, there
	}
	if there != 0 {
		c.propose(i, j, there < 0, float64(there))
		c.grid.Shift(i, j, there)
	}
	c.propose(j, i, back < 0, float64(back))
	if c.restrained == nil || c.acceptsProposed(0) {
		c.grid.Shift(j, i, back)
	} else if there != 0 {
		c.grid.Shift(i, j, -there)
	}
}

// scanScore returns the control variates of [scan.Grid.Score].
func (c *Chain) scanScore() []float64 {
	grid, blocks := c.readGrid(), c.kernel.blocks
	if c.Wall != nil {
		blocks = grid.Within(blocks, c.Wall.Most-c.Count(), c.Count()-c.Wall.Least)
	}
	return grid.Score(blocks)
}

// scanScorer is the [sampler.Scorer] of chains that have a grid.
type scanScorer struct{ model *model.Model }

func (s scanScorer) Controls(score []float64) []float64 {
	sums, products := 1+len(s.model.Params), len(score)-scan.Products
	return slices.Concat(score[:1], score[sums:products], score[1:sums], score[products:])
}

// Worth allows for a score that takes a fifth of the time of a sweep and the count of its statistics.
func (scanScorer) Worth() float64 { return 1.2 }

func (scanScorer) HoldsDecays() bool { return false }

// scoresByScan reports whether the kernel has blocks, and a score would serve.
func (k *Kernel) scoresByScan() bool {
	return k.blocks != nil && k.Model.Taper == nil && k.Model.Varying() >= leastScored
}
