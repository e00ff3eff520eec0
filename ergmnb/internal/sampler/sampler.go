// Package sampler is all that an estimator knows of a Markov chain. It says nothing of how a
// graph is stored or moved, so one estimator serves every layout and sample space.
package sampler

import (
	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Tuner returns a kernel for graphs near θ with about so many ties, which resemble any typical ones.
type Tuner func(m *model.Model, theta []float64, tieCount int, typical ...[]ties.Pair) Kernel

// Kernel is a way to move, tuned near one θ and valid at every θ. Chains share it.
type Kernel interface {
	// Start returns a chain at the observed network, with the distribution θ.
	Start(theta []float64, r *rng.Stream) Chain
	// Given returns the kernel that moves only the unknown dyads.
	Given() Kernel
	// Steps returns about how many dyads a sweep updates.
	Steps() int
	// Afford returns the sweeps that a budget of work pays for.
	Afford(work float64) int
	// Slow reports whether the typical graphs showed that chains will take long to settle.
	Slow() bool
	// Scorer returns what gives a chain its control variates, or nil where they are not defined or would not pay.
	// The chains will be inside the wall, which may be nil.
	Scorer(theta []float64, typical []ties.Pair, wall *Wall) Scorer
}

// Afford returns the sweeps at a cost that a budget of work pays for. The budget is that of a network
// of up to 10,000 ties and nodes. A larger one gets more in proportion.
func Afford(m *model.Model, work, cost float64) int {
	const budgetedSize = 10_000
	size := max(len(m.Observed), m.N, budgetedSize)
	return int(work * float64(size) / budgetedSize / cost)
}

// Scorer stands for the control variates of a kernel's chains.
type Scorer interface {
	// Controls orders a score by the likely use of its elements.
	Controls(score []float64) []float64
	// Worth returns the factor by which a score at every sweep must shrink a variance to pay for itself.
	Worth() float64
	// HoldsDecays reports whether it serves only a θ with the decays that it was made for.
	HoldsDecays() bool
}

// Chain is one Markov chain. One goroutine may use it at a time.
type Chain interface {
	Target
	// Sweep gives each tie a few chances to change.
	Sweep()
	// Activity sweeps a chain with a restraint, and returns ½ Σ Δ Δᵀ over the moves made, with their number. Δ is what a move adds
	// to the statistics. In one sweep, a small change δ in θ shifts the statistics by about this matrix times δ.
	Activity() (activity *mat.SymDense, moves int)
	// Use changes the kernel for another of the same tuner, and keeps the graph.
	Use(Kernel)

	// Row returns the statistics of the graph, reusing the storage of a row.
	Row(storage []float64) []float64
	// Restrained returns those that the chain's restraint reads, without a recount. They are valid until it moves.
	Restrained() []float64
	// Score returns the control variates of a graph that was drawn at θ.
	Score(scorer Scorer, theta []float64) []float64
	// Count returns the number of ties, which among counts are the dyads that are not zero. List returns the graph.
	Count() int
	List() ties.List

	// Load moves the chain to a graph of its sample space.
	Load(ties.List)
	State() State
	// Restore sets the state. Moves may depend on how a graph was built, so a chain that must match a restored one restores its own state.
	Restore(State)
}

// Auxiliary is a chain that the exchange algorithm can use.
type Auxiliary interface {
	Chain
	// Reset returns it to the observed network.
	Reset()
	// SweepReversibly takes a sweep that has detailed balance.
	SweepReversibly()
}

// Target sets the distribution of a chain. It may change between sweeps.
type Target interface {
	Aim(theta []float64)
	// AimBetween aims at the point a share u of the way between two distributions, in their natural parameters.
	AimBetween(from, to *model.Tables, u float64)
	// Restrain sets the restraint, which may be nil. A new chain has the model's taper.
	Restrain(*model.Restraint)
	// Confine keeps the chain inside a wall, which may be nil. A chain that is outside returns to the observed network.
	Confine(*Wall)
}

// State is all that a chain needs to go on.
type State struct {
	ties.List
	Rand rng.Stream
}

// Wall bounds the number of ties, to keep a chain in one phase.
type Wall struct{ Least, Most int }

// Holds reports whether a number of ties is inside the wall. A nil wall holds all.
func (w *Wall) Holds(count int) bool { return w == nil || w.Least <= count && count <= w.Most }

// Within returns the wall that holds what both do. The first may be nil.
func (w *Wall) Within(other *Wall) *Wall {
	if w == nil {
		return other
	}
	return &Wall{Least: max(w.Least, other.Least), Most: min(w.Most, other.Most)}
}
