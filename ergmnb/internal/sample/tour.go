package sample

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// NewTour returns chains that sample a mixture, by simulated tempering (Geyer and Thompson 1995): before each sweep,
// a chain draws its θₖ given its graph. They start where another ensemble is, whose θ should lie in the midst of the
// mixture, and have had so many sweeps of burn-in. The wall may be nil.
func NewTour(j *job.Job, x *Mixture, from *Ensemble, wall *sampler.Wall, burnIn int) (*Ensemble, error) {
	e := newEnsemble(j, from.model, from.theta, func(m *model.Model, theta []float64, tieCount int, typical ...[]ties.Pair) sampler.Kernel {
		return tourKernel{Tune(m, theta, tieCount, typical...), x}
	}).Guard()
	for i, c := range e.chains {
		c.Load(from.chains[i].List())
	}
	e.Control, e.Stage = true, "simulating the likelihood"
	e.Move(from.theta, wall)
	return e, e.record(nil, 1, burnIn, e.meter(0, burnIn))
}

type tourKernel struct {
	sampler.Kernel
	mixture *Mixture
}

func (k tourKernel) Start(theta []float64, r *rng.Stream) sampler.Chain {
	return &tourChain{Chain: k.Kernel.Start(theta, r), mixture: k.mixture, rand: *rng.New(r.State),
		shares: make([]float64, len(k.mixture.thetas)), surprise: make([]float64, len(theta))}
}

func (k tourKernel) Scorer(theta []float64, typical []ties.Pair, wall *sampler.Wall) sampler.Scorer {
	own := k.Kernel.Scorer(theta, typical, wall)
	if own == nil || own.HoldsDecays() {
		return nil
	}
	return tourScorer{own, len(theta)}
}

// tourScorer adds to a chain's control variates the surprise of each θ that it drew, which is as much of its noise as its sweeps are.
type tourScorer struct {
	sampler.Scorer
	params int
}

func (s tourScorer) Controls(score []float64) []float64 {
	return slices.Concat(score[:s.params], s.Scorer.Controls(score[s.params:]))
}

// Worth says that they are always kept. A tour is long, and it is only then that it has room for them all.
func (tourScorer) Worth() float64 { return 1 }

type tourChain struct {
	sampler.Chain
	mixture *Mixture
	rand    rng.Stream
	// theta is that of the last sweep, and surprise is theta less its expected value.
	theta, surprise []float64
	shares          []float64
	// row has the statistics of the graph, or is empty if they have not been counted.
	row []float64
}

func (c *tourChain) Sweep() {
	c.mixture.share(c.counted(), c.shares)
	clear(c.surprise)
	left := c.rand.Float64()
	for k, share := range c.shares {
		if left > 0 && share > 0 {
			c.theta = c.mixture.thetas[k]
		}
		left -= share
		floats.AddScaled(c.surprise, -share, c.mixture.thetas[k])
	}
	floats.Add(c.surprise, c.theta)
	c.Chain.Aim(c.theta)
	c.Chain.Sweep()
	c.row = c.row[:0]
}

func (c *tourChain) counted() []float64 {
	if len(c.row) == 0 {
		c.row = c.Chain.Row(c.row)
	}
	return c.row
}

func (c *tourChain) Row(storage []float64) []float64 { return append(storage[:0], c.counted()...) }

func (c *tourChain) Score(scorer sampler.Scorer, _ []float64) []float64 {
	return slices.Concat(c.surprise, c.Chain.Score(scorer.(tourScorer).Scorer, c.theta))
}

func (c *tourChain) Use(k sampler.Kernel) { c.Chain.Use(k.(tourKernel).Kernel) }

func (c *tourChain) Confine(wall *sampler.Wall) {
	c.Chain.Confine(wall)
	c.row = c.row[:0]
}

func (c *tourChain) Load(graph ties.List) {
	c.Chain.Load(graph)
	c.row = c.row[:0]
}

// Restore derives the stream for θ from that for the graph, so that a [sampler.State] is all that the chain needs.
func (c *tourChain) Restore(s sampler.State) {
	c.Chain.Restore(s)
	c.row, c.rand = c.row[:0], *rng.New(s.Rand.State)
}
