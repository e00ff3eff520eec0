package chain

import (
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Budgets count work, and never seconds, so that one seed gives one result. A unit of work takes very roughly a microsecond.
// These are the prices, from profiles of real networks.
const (
	// The steps on one-word rows, on other rows of bits, and under a constraint.
	wordStep, denseStep, constrainedStep = 0.025, 0.04, 0.15
	// A scan has a price for each dyad, and for each tie.
	scanStep, scanTie = 0.003, 0.12
	// partnerStep is what a step on bits costs more for each shared partner.
	partnerStep = 0.017
	// A sparse sweep has a price for each tie, and for each node.
	sparseTie, sparseNode = 0.8, 0.4
	// A step of [Chain.turnoverSweep] has a price, and so has each tie, which a draw recounts.
	turnoverStep, recountedTie = 0.3, 0.15
	// quadFactor is for a sparse sweep whose rows are so short that one unrolled loop compares two.
	quadFactor = 0.45
	// Counters and the partners of a digraph multiply the price.
	countedFactor, directedFactor = 2.5, 1.8
	// drawPrice is that of recording a draw from the smallest graph.
	drawPrice = 1.5
)

// cost returns the work of a sweep.
func (k *Kernel) cost() float64 {
	m, steps := k.Model, float64(k.moves[0].steps)
	cost, others := 0.0, constrainedStep*(float64(k.Steps())-steps)
	switch {
	case k.onWords && m.Taper == nil:
		return drawPrice + wordStep*steps + others
	case k.blocks != nil && m.Taper == nil:
		return drawPrice + scanStep*steps + scanTie*float64(k.tieCount) + others
	case !m.Space.Toggles() || k.list != nil:
		cost = constrainedStep * steps
	case k.turnover.used:
		cost = turnoverStep*steps + recountedTie*float64(k.tieCount)
	case k.start.Layout == ties.Bits:
		density := float64(k.tieCount) / float64(m.Dyads())
		cost = (denseStep + partnerStep*density*density*float64(m.N)) * steps
	default:
		cost = sparseTie*float64(k.tieCount) + sparseNode*float64(m.N)
		if k.start.Out.InQuads() {
			cost *= quadFactor
		}
	}
	cost += others
	if m.HasCounters() {
		cost *= countedFactor
	} else if m.Directed {
		cost *= directedFactor
	}
	return drawPrice + cost
}

// Afford is that of [sampler.Kernel].
func (k *Kernel) Afford(work float64) int { return sampler.Afford(k.Model, work, k.cost()) }
