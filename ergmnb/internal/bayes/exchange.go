package bayes

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/phase"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// comparer compares the likelihood at two points. One goroutine may use it at a time.
type comparer interface {
	// logRatio returns log L(to)/L(from), or the log of an unbiased estimate of
	// the ratio. An estimate may pass through so many distributions between the two.
	logRatio(from, to []float64, bridges int) float64
}

// exactly is the comparer of a likelihood that can be computed. It remembers the values that a chain may ask for again.
type exactly struct {
	logLik func(theta []float64) float64
	points [2][]float64
	values [2]float64
}

func (e *exactly) logRatio(from, to []float64, _ int) float64 {
	if floats.Equal(from, e.points[1]) {
		e.points[0], e.points[1], e.values[0] = e.points[1], e.points[0], e.values[1]
	} else if !floats.Equal(from, e.points[0]) {
		e.points[0], e.values[0] = append(e.points[0][:0], from...), e.logLik(from)
	}
	e.points[1], e.values[1] = append(e.points[1][:0], to...), e.logLik(to)
	return e.values[1] - e.values[0]
}

// auxiliary is how auxiliary networks are drawn. Chains share it.
type auxiliary struct {
	model    *model.Model
	kernel   sampler.Kernel
	observed []float64
	// sweeps is the length of an auxiliary chain, and stride the sweeps on each bridge.
	sweeps, stride int
	ceiling        int
	ends           []phase.End
	anchors        []*ties.Set // nil on a network that is too large to jump on
	baseLogLik     float64
}

// exchange is the comparer of the exchange algorithm.
type exchange struct {
	*auxiliary
	chain    sampler.Auxiliary
	from, to *model.Tables
	gap, eta []float64
	row      []float64
	// imputer holds a state for the unknown dyads, and data is the row of the graph that it completes.
	imputer sampler.Chain
	data    []float64
}

func (a *auxiliary) newExchange(r *rng.Stream) *exchange {
	m := a.model
	e := &exchange{auxiliary: a, from: m.NewTables(m.Zero()), to: m.NewTables(m.Zero()), data: a.observed}
	if m.Incomplete() {
		e.imputer = a.kernel.Given().Start(m.Zero(), r.Split())
	}
	e.chain = a.kernel.Start(m.Zero(), r).(sampler.Auxiliary)
	return e
}

// binary returns the chain of a model of binary ties, for the moves that only those have.
func (e *exchange) binary() *chain.Chain { return e.chain.(*chain.Chain) }

// logGap returns the inner product of the gap with the statistics of the chain's graph.
func (e *exchange) logGap() float64 {
	e.row = e.chain.Row(e.row)
	return model.DotRow(e.gap, e.row)
}

// impute sets the tables from to θ, and draws the unknown dyads there: a Gibbs
// step, after which the exchange sees complete data.
func (e *exchange) impute(theta []float64) {
	if e.from.Fold(theta); e.imputer != nil {
		e.imputer.AimBetween(e.from, e.from, 0)
		for range 3 + 2*e.stride {
			e.imputer.Sweep()
		}
		e.data = e.imputer.Row(nil)
	}
}

// aim sets the chain to the observed graph and the distribution θ.
func (e *exchange) aim(theta []float64) {
	e.to.Fold(theta)
	e.chain.AimBetween(e.to, e.to, 0)
	if e.imputer == nil {
		e.chain.Reset()
	} else {
		e.chain.Load(e.imputer.List())
	}
}

// sweep takes some sweeps. It reports false if the graph fills up past the ceiling.
func (e *exchange) sweep(sweeps int) bool {
	for range sweeps {
		e.chain.Sweep()
		if e.ceiling > 0 && e.chain.Count() > e.ceiling {
			return false
		}
	}
	return true
}

// run is [exchange.sweep] that also tries to jump to each second phase that may weigh more than the observed graph.
func (e *exchange) run(theta []float64, sweeps int) bool {
	between := sweeps
	if e.model.Dyads() <= 200 {
		between = (sweeps + 2) / 3 // phases of a small graph overlap widely, and jumps are cheap
	}
	for left := sweeps - 1; left >= 0; left-- {
		if !e.sweep(1) {
			return false
		}
		if left%between != 0 {
			continue
		}
		for i, anchor := range e.anchors {
			if logZ, stable := e.ends[i].Weigh(e.to, theta); stable && logZ > e.model.LogWeight(theta, e.observed)-10 {
				e.binary().Jump(theta, anchor, e.ends[i].Wall)
			}
		}
	}
	return true
}

// setGap sets gap to η(from) − η(to), and returns its product with the observed statistics.
func (e *exchange) setGap(from, to []float64) float64 {
	m := e.model
	e.gap, e.eta = m.Eta(e.gap, from, m.Width()), m.Eta(e.eta, to, m.Width())
	floats.Sub(e.gap, e.eta)
	return model.DotRow(e.gap, e.data)
}

// logRatio draws a network at to, and carries it over the bridges towards from, as in annealed importance sampling.
func (e *exchange) logRatio(from, to []float64, bridges int) float64 {
	if !e.model.Proper(to) {
		return math.Inf(-1)
	}
	c := e.chain
	e.impute(from)
	e.aim(to)
	near := e.logNear(e.to, to)
	if near < -50 || !e.run(to, e.sweeps) {
		return math.Inf(-1)
	}
	own := e.setGap(from, to)
	sum := e.logGap()
	for k := 1; k <= bridges; k++ {
		c.AimBetween(e.to, e.from, float64(k)/float64(bridges+1))
		for range e.stride {
			if c.SweepReversibly(); e.ceiling > 0 && c.Count() > e.ceiling {
				return math.Inf(-1)
			}
		}
		sum += e.logGap()
	}
	return sum/float64(bridges+1) - own + near - e.logNear(e.from, from)
}

// logNear stands in for jumps on a large network. It is the log-probability of
// not being nearly complete, with the near phase weighed as in the base. That is
// crude, but the complete graph's weight rises so steeply that the cliff barely moves.
func (e *exchange) logNear(t *model.Tables, theta []float64) float64 {
	if e.anchors != nil || len(e.ends) == 0 || !e.ends[0].Complete {
		return 0
	}
	logZ, stable := e.ends[0].Weigh(t, theta)
	if !stable {
		return 0
	}
	return -floats.LogSumExp([]float64{0, logZ - e.model.LogWeight(theta, e.observed) + e.baseLogLik})
}
