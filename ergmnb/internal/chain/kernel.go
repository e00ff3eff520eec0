// Package chain runs Markov chains on binary graphs. It is the engine's [sampler.Tuner].
//
// The unit of work is a sweep, which gives each tie a few chances to change. A [Kernel] is a list of
// moves, picked by what the sample space conserves and by the density. A sweep calls each move once,
// and the move takes all its steps in a loop of its own.
package chain

import (
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
	"github.com/ergmnb/lab/ergmnb/internal/scan"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Kernel is a way to move, tuned near one θ and valid at every θ. Chains share it.
type Kernel struct {
	Model *model.Model

	moves []move
	// onWords says that the first move has a form for one-word rows.
	onWords bool

	// start is the observed network, with any unknown dyads filled in as far as the bounds demand.
	start    *ties.Set
	proposal *model.Proposal
	order    [2][]wordDyad // forward and backward, for one-word sweeps
	blocks   scan.Order    // nil unless the main move is a scan
	sparse   sparseMoves
	turnover turnover
	draw     dyadDraw // for one-word swaps
	// effort is the births and deaths for a node, or the swaps, in a sweep.
	effort int
	// theta and tieCount are what the kernel was tuned for.
	theta    []float64
	tieCount int
	// list, if set, has all the dyads that move.
	list []ties.Pair
	// unknown is set if only those dyads move.
	unknown *ties.Set
}

// move is one kind of step. Each leaves the distribution as it is, and run backward undoes it in the sense of detailed balance.
type move struct {
	run func(c *Chain, backward bool)
	// onWords, if set, is a faster form for one-word rows and no restraint.
	onWords func(c *Chain, backward bool)
	// steps is about how many dyads it updates.
	steps int
}

// Tune is the package's [sampler.Tuner].
func Tune(m *model.Model, theta []float64, tieCount int, typical ...[]ties.Pair) sampler.Kernel {
	if d, err := m.Division(); err == nil && len(d.Parts) > 0 {
		return newProduct(m, d, theta, tieCount, typical)
	}
	return NewKernel(m, theta, tieCount).follow(typical)
}

// A sweep over all dyads beats a sparse one at up to gibbsRange dyads for each tie, and a scan at up to scanRange.
const gibbsRange, scanRange = 12, 64

// NewKernel picks a kernel for graphs with about the given number of ties.
func NewKernel(m *model.Model, theta []float64, tieCount int) *Kernel {
	layout, dyadsPerTie := ties.Bits, gibbsRange
	if scan.Covers(m) && m.Space.AllDyadsFree() && m.Space.Toggles() {
		dyadsPerTie = scanRange
	}
	if m.N > model.WordNodes && m.Dyads() > dyadsPerTie*tieCount {
		layout = ties.LayoutFor(m.N, tieCount)
	}
	return NewKernelOn(m, theta, tieCount, layout)
}

// NewKernelOn returns the kernel that belongs to a layout: the dense one for
// [ties.Bits], and the sparse one for a layout with lists.
func NewKernelOn(m *model.Model, theta []float64, tieCount int, layout ties.Layout) *Kernel {
	const leastTies, stepsPerTie = 4, 2
	k := &Kernel{Model: m, start: ties.New(m.N, m.Directed, layout, m.Start), theta: slices.Clone(theta), tieCount: tieCount}
	k.effort = stepsPerTie * max(tieCount, leastTies)
	k.onWords = layout == ties.Bits && fitsWords(m)
	k.moves = []move{k.mainMove()}
	k.onWords = k.moves[0].onWords != nil
	k.addExchanges()
	if k.turnover.used && m.HasMutual {
		k.moves = append(k.moves, move{run: (*Chain).reciprocateAll, steps: tieCount})
	}
	if forbidsAsymmetry(m) && !k.sparse.pairs {
		k.moves = append(k.moves, move{run: (*Chain).pairSweep, steps: m.Dyads() / 2})
	}
	if needsTrails(m) {
		k.moves = append(k.moves, k.trails(len(m.Observed)+m.N))
	}
	return k
}

// mainMove returns the simplest move that keeps what the space conserves.
func (k *Kernel) mainMove() move {
	tails, heads := heldEnds(k.Model)
	switch {
	case k.Model.Space.FixesOnlyTies():
		return k.swaps()
	case tails && heads:
		return k.switches()
	case tails || heads:
		return k.rewirings(tails)
	case k.findsFewFree():
		return move{run: (*Chain).listSweep, steps: len(k.list)}
	case k.start.Layout == ties.Bits:
		return k.gibbs()
	case k.holdsManyTies():
		return k.turnovers()
	default:
		return k.sparseSteps()
	}
}

// findsFewFree lists the free dyads, if most others are held and there are few for each tie, as among the ties that may persist.
func (k *Kernel) findsFewFree() bool {
	const heldPerFree = 3
	m := k.Model
	if k.onWords || m.Varying() > float64(gibbsRange*k.tieCount) || heldPerFree*m.Varying() > float64(m.Dyads()) {
		return false
	}
	if free, found := m.FreeDyads(); found {
		k.list = free
	}
	return k.list != nil
}

// heldEnds reports whether the space conserves something of the degrees at the tails of ties, and at their heads.
// In a two-mode network the tail is the node of the first mode.
func heldEnds(m *model.Model) (tails, heads bool) {
	c := m.Space.Conserved
	return c&(model.OutDegrees|model.OutDistribution|model.FirstModeDegrees) != 0,
		c&(model.InDegrees|model.InDistribution|model.SecondModeDegrees) != 0
}

// needsTrails reports whether the main move may fail to reach all of the space, or may seldom find a step that it can take.
func needsTrails(m *model.Model) bool {
	tails, heads := heldEnds(m)
	return m.Space.Bounded() || m.Forbids || m.Doubt() != "" || tails && heads && m.HoldsPossibleDyads()
}

// propose returns the kernel's proposal. Only the building of a kernel may call it.
func (k *Kernel) propose() *model.Proposal {
	if k.proposal == nil {
		k.proposal = k.Model.NewProposal(k.theta, k.tieCount)
	}
	return k.proposal
}

// Scorer is that of [sampler.Kernel].
func (k *Kernel) Scorer(theta []float64, typical []ties.Pair, wall *sampler.Wall) sampler.Scorer {
	if k.scoresByScan() {
		return scanScorer{k.Model}
	}
	if wall != nil {
		return nil
	}
	if own := k.wedgeScorer(typical); own != nil {
		return own
	}
	if own := k.scorer(theta, typical); own != nil {
		return own
	}
	return nil
}

func (k *Kernel) scorer(theta []float64, typical []ties.Pair) *model.Scorer {
	switch {
	case k.unknown != nil:
		return nil
	case k.start.Layout == ties.Bits && k.list == nil:
		return k.denseScorer(theta)
	case k.list != nil:
		return k.Model.NewListScorer(theta, k.list)
	}
	return k.Model.NewScorer(theta, typical)
}

// leastScored is the fewest dyads of a dense graph whose sums of residuals are near enough to normal to serve as control variates.
const leastScored = 100

// denseScorer returns the scorer of a dense graph that is swept dyad by dyad, or nil.
func (k *Kernel) denseScorer(theta []float64) *model.Scorer {
	free, found := k.Model.FreeDyads()
	if !found || k.onWords || len(free) < leastScored {
		return nil
	}
	return k.Model.NewListScorer(theta, free)
}

// Imputing returns the kernel that moves only the unknown dyads, on this kernel's layout.
func (k *Kernel) Imputing() *Kernel {
	const trailsPerDyad = 2
	m := k.Model
	given := &Kernel{Model: m, start: k.start, list: m.Unknown, unknown: ties.New(m.N, m.Directed, ties.Lists, m.Unknown)}
	given.moves = []move{{run: (*Chain).listSweep, steps: len(m.Unknown)}}
	if m.Space.Bounded() || m.Forbids {
		given.moves = append(given.moves, given.trails(trailsPerDyad*len(m.Unknown)))
	}
	return given
}

// Given is [Kernel.Imputing] for an estimator.
func (k *Kernel) Given() sampler.Kernel { return k.Imputing() }

// Start is [Kernel.NewChain] for an estimator.
func (k *Kernel) Start(theta []float64, r *rng.Stream) sampler.Chain {
	return k.NewChain(k.Model.NewTables(theta), r)
}

// Steps returns about how many dyads a sweep updates.
func (k *Kernel) Steps() (steps int) {
	for _, own := range k.moves {
		steps += own.steps
	}
	return steps
}
