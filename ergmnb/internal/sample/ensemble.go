// Package sample draws graphs' statistics from parallel chains, and picks the
// burn-in, the thinning and the length from how well the chains mix.
package sample

import (
	"errors"
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
)

// Chains is the number of chains. It does not follow the cores, so that results do not.
const Chains = 4

// ErrExploded says that a chain on a large network became far denser than the observed one.
var ErrExploded = errors.New("the simulated networks fill up with ties")

// Ensemble is a set of chains that keep their graphs from one sample to the next.
type Ensemble struct {
	// Thin is the number of sweeps between draws.
	Thin int
	// Sweeps counts the sweeps of all chains so far.
	Sweeps int
	// Ceiling, if set, is the number of ties at which a run ends with [ErrExploded].
	Ceiling int
	// KeepGraphs makes samples hold the ties of each draw.
	KeepGraphs bool
	// Control makes samples hold control variates, where those pay.
	Control bool
	// Stage, if set, is the name under which progress is reported.
	Stage string

	job    *job.Job
	model  *model.Model
	kernel *chain.Kernel
	chains []*chain.Chain
	// imputers move only the unknown dyads, and share the tables of the chains.
	imputers []*chain.Chain
	theta    []float64
	tau      float64
	scorer   *model.Scorer
}

// NewEnsemble starts chains at the observed network, with the distribution θ.
func NewEnsemble(j *job.Job, m *model.Model, theta []float64) *Ensemble {
	e := &Ensemble{Thin: 1, job: j, model: m, kernel: chain.NewKernel(m, theta, len(m.Observed)), theta: slices.Clone(theta), tau: 2}
	for range Chains {
		e.chains = append(e.chains, e.kernel.NewChain(m.NewTables(theta), j.Rand.Split()))
	}
	for i := 0; i < Chains && len(m.Unknown) > 0; i++ {
		e.imputers = append(e.imputers, e.kernel.Imputing().NewChain(e.chains[i].Tables, j.Rand.Split()))
	}
	return e
}

// Guard sets the ceiling for an estimator, which has no use for graphs that are
// nothing like the observed one. On a small network they cost little, and it sets none.
func (e *Ensemble) Guard() *Ensemble {
	if e.model.N > model.WordNodes || e.model.Costly() && e.model.N > 12 {
		e.Ceiling = 4*len(e.model.Observed) + 2*e.model.N + len(e.model.Unknown)
	}
	return e
}

// Move changes the distribution, and the wall that confines it.
func (e *Ensemble) Move(theta []float64, wall *chain.Wall) {
	e.theta = slices.Clone(theta)
	e.tune(len(e.model.Observed))
	if e.scorer = nil; e.Control && wall == nil {
		e.scorer = e.kernel.Scorer(theta)
	}
	for _, c := range e.chains {
		c.Tables.Fold(theta)
		if c.Wall = wall; !wall.Holds(c.Count()) {
			c.Reset()
		}
	}
}

func (e *Ensemble) tune(tieCount int) {
	e.kernel = chain.NewKernel(e.model, e.theta, tieCount)
	for _, c := range e.chains {
		c.Use(e.kernel)
	}
}

// Chains returns the chains and any that impute, for a method that moves θ at every step.
func (e *Ensemble) Chains() (chains, imputers []*chain.Chain) { return e.chains, e.imputers }

// Reset returns the chains to the observed network.
func (e *Ensemble) Reset() {
	e.Thin, e.tau = 1, 2
	for _, c := range slices.Concat(e.chains, e.imputers) {
		c.Reset()
	}
}

// Slowest returns the autocorrelation time, in sweeps, beyond which chains count as stuck.
func (e *Ensemble) Slowest() int { return min(max(100_000/e.kernel.Steps(), 500), 2000) }

// BurnIn sweeps without recording, and fits the proposals to the density that the chains reach.
func (e *Ensemble) BurnIn(sweeps int) error {
	for done, part := 0, 1; done < sweeps; done, part = done+part, 2*part {
		if err := e.record(nil, 1, min(part, sweeps-done)); err != nil {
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

// Take returns a number of draws from each chain, with the present thinning.
func (e *Ensemble) Take(draws int) (*Sample, error) {
	s := &Sample{Model: e.model, Theta: e.theta, Thin: e.Thin}
	if err := e.record(s, draws, e.Thin); err != nil {
		return nil, err
	}
	s.measure()
	return s, nil
}

// Draw returns a sample in which every statistic has the given effective size,
// unless the chains are stuck. While draws are far from independent it discards
// them, which serves as burn-in, and thins more.
func (e *Ensemble) Draw(size float64) (*Sample, error) {
	if e.tau < 2 && e.Thin > 1 {
		e.Thin, e.tau = (2*e.Thin)/3, 1.5*e.tau
	}
	for {
		if err := e.record(nil, int(4*e.tau), e.Thin); err != nil {
			return nil, err
		}
		s, err := e.Take(max(48, int(min(size, 400)*e.tau/Chains/2)))
		if err != nil {
			return nil, err
		}
		most := e.Slowest() / 6
		if s.Tau < 7 || e.Thin >= most {
			return s, e.Extend(s, size)
		}
		e.Thin, e.tau = min(int(math.Ceil(float64(e.Thin)*s.Tau/4)), most), 4
	}
}

// Extend lengthens the latest sample to an effective size, unless the chains are stuck.
func (e *Ensemble) Extend(s *Sample, size float64) error {
	most := int(size * min(float64(e.Slowest()/e.Thin), 60) / Chains)
	tooSlow := func() bool { return s.Tau*float64(e.Thin) > float64(e.Slowest()) }
	for s.ESS() < size && s.Length() < most && !(tooSlow() && s.ESS() > 250) {
		wanted := min(int(1.08*size*s.Tau/Chains)+1, 3*s.Length(), most)
		if err := e.record(s, max(wanted-s.Length(), 8), e.Thin); err != nil {
			return err
		}
		s.measure()
	}
	if e.scorer != nil && s.Gain < e.scorer.Worth() {
		e.Control, e.scorer = false, nil
	}
	s.Stuck, e.tau = s.ESS() < size && tooSlow() || s.ESS() < size/2, min(s.Tau, 8)
	if s.Tau > 8 && !s.Stuck {
		e.Thin, e.tau = min(int(float64(e.Thin)*s.Tau/4), e.Slowest()/6), 4
	}
	return nil
}
