package chain

import (
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
	"github.com/ergmnb/lab/ergmnb/internal/wedge"
)

// wedgeScorer is the [sampler.Scorer] of chains that a [wedge.Pass] scores. Its cost is the time of a score, over that of a sweep.
type wedgeScorer struct{ cost float64 }

func (wedgeScorer) Controls(score []float64) []float64 { return wedge.Controls(score) }

func (s wedgeScorer) Worth() float64 { return 1 + s.cost }

func (wedgeScorer) HoldsDecays() bool { return false }

// wedgeScorer returns that scorer for graphs like a typical one, or nil if it does not cover them, or would not pay.
func (k *Kernel) wedgeScorer(typical []ties.Pair) sampler.Scorer {
	const mostCost = 5
	if k.start.Layout == ties.Bits || k.list != nil || k.unknown != nil || !wedge.Covers(k.Model) {
		return nil
	}
	if cost := wedge.Cost(k.Model, typical); cost <= mostCost {
		return wedgeScorer{cost}
	}
	return nil
}

// wedgeScore returns the control variates of [wedge.Pass.Score].
func (c *Chain) wedgeScore() []float64 {
	if c.wedges == nil {
		c.wedges = wedge.New(c.Model)
	}
	return c.wedges.Score(c.Set, c.Tables)
}
