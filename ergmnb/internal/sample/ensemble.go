// Package sample draws graphs' statistics from parallel chains, and picks the
// burn-in, the thinning and the length from how well the chains mix.
package sample

import (
	"errors"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/counts"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// The errors of a chain that has passed a bound on its ties.
var (
	ErrFilled  = errors.New("the simulated networks fill up with ties")
	ErrEmptied = errors.New("the simulated networks lose their ties")
)

// Ensemble is a set of chains that keep their graphs from one sample to the next.
type Ensemble struct {
	// Thin is the number of sweeps between draws.
	Thin int
	// Sweeps counts the sweeps of all chains so far.
	Sweeps int
	// Budget, if set, is the count of Sweeps at which a sample stops growing.
	Budget int
	// Halt, if set, is asked whenever a sample has grown whether it should stop short.
	Halt func(*Sample) bool
	// Ceiling, if set, is the number of ties above which a run ends with [ErrFilled], and Floor that below which it ends with [ErrEmptied].
	Floor, Ceiling int
	// Nudged says that the last move of θ was well within a standard error, so that a short burn-in will do.
	Nudged bool
	// KeepGraphs makes samples hold the ties of each draw.
	KeepGraphs bool
	// Control makes samples hold control variates, where those pay.
	Control bool
	// Stage, if set, is the name under which progress is reported.
	Stage string

	job    *job.Job
	model  *model.Model
	tuner  sampler.Tuner
	kernel sampler.Kernel
	chains []sampler.Chain
	// imputers move only the unknown dyads, at the θ of the chains.
	imputers []sampler.Chain
	// home is the graph that the chains return to.
	home  ties.List
	theta []float64
	// tau is the autocorrelation time, in draws, that the next sample is expected to have.
	tau    float64
	scorer sampler.Scorer
}

// Tune returns a kernel for a model, as a [sampler.Tuner] does. It is the one place where estimators meet a kind of chain.
func Tune(m *model.Model, theta []float64, tieCount int, typical ...[]ties.Pair) sampler.Kernel {
	if m.Counting != nil {
		return counts.Tune(m, theta, tieCount)
	}
	return chain.Tune(m, theta, tieCount, typical...)
}

// KernelAt returns a kernel for graphs like the observed one, near θ.
func KernelAt(m *model.Model, theta []float64) sampler.Kernel { return Tune(m, theta, len(m.Observed)) }

// NewEnsemble starts chains at the observed network, with the distribution θ.
func NewEnsemble(j *job.Job, m *model.Model, theta []float64) *Ensemble {
	return newEnsemble(j, m, theta, Tune)
}

func newEnsemble(j *job.Job, m *model.Model, theta []float64, tuner sampler.Tuner) *Ensemble {
	e := &Ensemble{Thin: 1, job: j, model: m, tuner: tuner, home: m.StartList(), theta: slices.Clone(theta), tau: firstTau}
	e.kernel = tuner(m, theta, len(m.Observed))
	for range j.Chains() {
		e.chains = append(e.chains, e.kernel.Start(theta, j.Rand.Split()))
	}
	if m.Incomplete() {
		given := e.kernel.Given()
		for range j.Chains() {
			e.imputers = append(e.imputers, given.Start(theta, j.Rand.Split()))
		}
	}
	return e
}

// Guard sets the ceiling for an estimator, which has no use for graphs that are
// nothing like the observed one. If even those are cheap, it sets none.
func (e *Ensemble) Guard() *Ensemble {
	e.Ceiling = CeilingOf(e.model)
	return e
}

// CeilingOf returns the ceiling that [Ensemble.Guard] sets.
func CeilingOf(m *model.Model) int {
	const perTie, perNode = 4, 2
	if m.Small() {
		return 0
	}
	return perTie*len(m.Observed) + perNode*m.N + len(m.Unknown)
}

// Move changes the distribution, and the wall that confines it.
func (e *Ensemble) Move(theta []float64, wall *sampler.Wall) {
	if wall != nil && e.Ceiling > 0 && wall.Holds(e.Floor) && wall.Holds(min(e.Ceiling, e.model.Dyads())) {
		wall = nil // a run would end before it met the wall
	}
	e.theta = slices.Clone(theta)
	e.tune(len(e.model.Observed))
	e.scorer = nil
	if e.Control {
		e.scorer = e.kernel.Scorer(theta, e.home.Pairs, wall)
	}
	for i, c := range e.chains {
		e.aim(i, theta)
		c.Confine(wall)
	}
}

// aim sets the distribution of one chain, and of any that imputes beside it.
func (e *Ensemble) aim(i int, theta []float64) {
	e.chains[i].Aim(theta)
	if e.imputers != nil {
		e.imputers[i].Aim(theta)
	}
}

func (e *Ensemble) tune(tieCount int) {
	e.kernel = e.tuner(e.model, e.theta, tieCount, e.Graphs()...)
	for _, c := range e.chains {
		c.Use(e.kernel)
	}
}

// Chains returns the chains and any that impute, for a method that moves θ at every step.
func (e *Ensemble) Chains() (chains, imputers []sampler.Chain) { return e.chains, e.imputers }

// Graphs returns the ties that each chain has now.
func (e *Ensemble) Graphs() (graphs [][]ties.Pair) {
	for _, c := range e.chains {
		graphs = append(graphs, c.List().Pairs)
	}
	return graphs
}

// Settle moves all chains to a graph, and makes it their home.
func (e *Ensemble) Settle(home ties.List) {
	e.home = home
	e.Reset()
}

// Reset returns the chains to their home, which at first is the observed network.
func (e *Ensemble) Reset() {
	e.Thin, e.tau = 1, firstTau
	for _, c := range e.chains {
		c.Load(e.home)
	}
	for _, c := range e.imputers {
		c.Load(e.model.StartList())
	}
}

// BurnIn sweeps without recording, and fits the proposals to the density that the chains reach.
func (e *Ensemble) BurnIn(sweeps int) error {
	for done, part := 0, 1; done < sweeps; done, part = done+part, 2*part {
		if err := e.record(nil, 1, min(part, sweeps-done), e.meter(0, min(part, sweeps-done))); err != nil {
			return err
		}
		count := 0
		for _, c := range e.chains {
			count = max(count, c.Count())
		}
		e.tune(count)
	}
	return nil
}

// newSample returns a sample with no draws yet.
func (e *Ensemble) newSample() *Sample {
	byChain := func() [][][]float64 { return make([][][]float64, len(e.chains)) }
	return &Sample{Model: e.model, Theta: e.theta, Thin: e.Thin, Chains: len(e.chains),
		rows: byChain(), given: byChain(), controls: byChain(), graphs: make([][]ties.List, len(e.chains))}
}

// Take returns a number of draws from each chain, with the present thinning.
func (e *Ensemble) Take(draws int) (*Sample, error) {
	s := e.newSample()
	if err := e.record(s, draws, e.Thin, e.meter(0, draws*e.Thin)); err != nil {
		return nil, err
	}
	s.measure()
	return s, nil
}

// Watch returns up to a number of draws from each chain, with no burn-in. It ends early at the ceiling, and returns nil if that is at once.
func (e *Ensemble) Watch(draws int) *Sample {
	const atATime = 4
	s, meter := e.newSample(), e.meter(0, draws*e.Thin)
	for s.Length() < draws && e.record(s, atATime, e.Thin, meter) == nil {
	}
	if s.Length() == 0 {
		return nil
	}
	s.measure()
	return s
}

// meter reports progress towards a number of sweeps for each chain, of which some are done.
func (e *Ensemble) meter(done, total int) *job.Meter {
	return e.job.Meter(e.Stage, len(e.chains)*total).From(len(e.chains) * done)
}
