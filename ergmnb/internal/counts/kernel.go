// Package counts runs Markov chains on graphs of counts. It is the engine's [sampler.Tuner] for a model with a reference.
//
// Real counts are mostly zeros, with a long tail. So a dyad moves between zero and any positive count in one step, and a positive
// count is drawn anew, or nudged by an amount of any size up to its own. No step costs more for a larger count, and a sweep of a
// sparse graph takes a few steps for each tie. Every sweep has detailed balance.
package counts

import (
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Kernel is a way to move, tuned near one θ and valid at every θ. Chains share it.
type Kernel struct {
	model *model.Model
	// list has all the dyads that move, if a sweep takes them in turn. Otherwise it takes so many steps, with births from the proposal.
	list     []dyad
	proposal *model.Proposal
	steps    int
	tieCount int
	// imputes says that only the unknown dyads move.
	imputes bool
	// observed is the share of the observed positive counts in each bin.
	observed []float64
	// likeObserved is the law with those shares, or nil if there is no tie.
	likeObserved *law
}

// dyad is a dyad with its type.
type dyad struct{ tail, head, kind int32 }

const (
	// A sweep takes every free dyad in turn if there are no more than listedPerTie for each tie, or fewDyads in all.
	listedPerTie, fewDyads = 10, 200
	// stepsPerTie is the length of any other sweep, as if there were at least leastTies.
	stepsPerTie, leastTies = 5, 8
)

// Tune returns a kernel for graphs near θ with about so many ties.
func Tune(m *model.Model, theta []float64, tieCount int) *Kernel {
	k := &Kernel{model: m, tieCount: tieCount, observed: observedBins(m.Counts)}
	if k.observed != nil {
		k.likeObserved = lawWith(slices.Clone(k.observed))
	}
	if m.Varying() > float64(max(listedPerTie*tieCount, fewDyads)) {
		k.proposal, k.steps = m.NewProposal(atOne(m, theta), tieCount), stepsPerTie*max(tieCount, leastTies)
		return k
	}
	m.GraphOf(nil).EachDyad(nil, nil, func(d *model.Dyad) { k.addToList(d.Tail, d.Head) })
	k.steps = len(k.list) + tieCount
	return k
}

func (k *Kernel) addToList(tail, head int) {
	if kind := k.model.Type(tail, head); k.model.Types[kind].Pin == 0 {
		k.list = append(k.list, dyad{int32(tail), int32(head), kind})
	}
}

// atOne returns the coefficients of the binary model whose log-odds are those of a count of 1 against 0.
func atOne(m *model.Model, theta []float64) []float64 {
	scaled := slices.Clone(theta)
	for k := range scaled {
		scaled[k] *= m.Counting.Form(m.Counting.FormOf[k], 1)
	}
	return scaled
}

// Given is that of [sampler.Kernel].
func (k *Kernel) Given() sampler.Kernel {
	given := &Kernel{model: k.model, imputes: true, observed: k.observed, steps: len(k.model.Unknown)}
	for _, p := range k.model.Unknown {
		given.addToList(int(p[0]), int(p[1]))
	}
	return given
}

// Start is that of [sampler.Kernel].
func (k *Kernel) Start(theta []float64, r *rng.Stream) sampler.Chain {
	c := newChain(k, r)
	c.Aim(theta)
	c.Reset()
	if !k.imputes {
		c.Restrain(k.model.Taper)
	}
	return c
}

// Steps is that of [sampler.Kernel].
func (k *Kernel) Steps() int { return max(k.steps, 1) }

// Afford is that of [sampler.Kernel].
func (k *Kernel) Afford(work float64) int {
	// The prices of a step from a list, of one that is drawn, of each neighbour that a statistic of two-paths reads, and of a draw.
	const listedStep, drawnStep, neighbour, draw = 0.04, 0.08, 0.015, 1.5
	price := listedStep
	if k.proposal != nil {
		price = drawnStep
	}
	if k.model.Counting.Closes {
		price += neighbour * float64(k.tieCount) / float64(k.model.N)
	}
	return sampler.Afford(k.model, work, draw+price*float64(k.steps))
}

// Slow is that of [sampler.Kernel].
func (k *Kernel) Slow() bool { return false }

// Scorer is that of [sampler.Kernel]. Counts have no control variates.
func (k *Kernel) Scorer([]float64, []ties.Pair, *sampler.Wall) sampler.Scorer { return nil }
