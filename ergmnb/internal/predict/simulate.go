// Package predict works out what a model implies at given coefficients, or over a
// posterior: networks, the probabilities of ties, and marginal effects.
package predict

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/estimate"
	"github.com/ergmnb/lab/ergmnb/internal/identify"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Simulation is the settings of draws at one θ.
type Simulation struct {
	Draws    int  `json:"draws"`
	BurnIn   int  `json:"burn_in"`  // −1 to measure it
	Interval int  `json:"interval"` // 0 to measure it
	Networks bool `json:"networks"`
}

// How a simulation picks what it was not told.
const (
	// A first burn-in of firstBurnIn sweeps fits the proposals to the density. A pilot of the effective size pilotSize follows.
	firstBurnIn, pilotSize = 31, 100
	// intervalTaus is the interval, in the pilot's autocorrelation times.
	intervalTaus = 1.2
	// Above ceilingNodes, a network has filled up at so many ties for each observed one, or for each node if that is more.
	ceilingNodes, ceilingPerTie, ceilingPerNode = 300, 4, 100
)

// Run draws networks from chains that start at the observed one, and returns them with their warnings.
func (s Simulation) Run(j *job.Job, m *model.Model, theta []float64) (*sample.Sample, []string, error) {
	chains := sample.NewEnsemble(j, m, theta)
	chains.Ceiling = ceilingOf(m)
	drawn, err := s.draw(chains)
	if err != nil || j.Err() != nil {
		return nil, nil, filled(j, err, chains.Ceiling)
	}
	all, _ := chains.Chains()
	for _, c := range all {
		if err := requireRoom(m, c.List()); err != nil {
			return nil, nil, err
		}
	}
	return drawn, slices.Concat(identify.Caveats(m), estimate.Instability(j, drawn), estimate.PhaseWarnings(j, m, theta)), j.Err()
}

// requireRoom returns an error if a graph has a count so near the greatest possible one that the distribution must have been cut off.
func requireRoom(m *model.Model, graph ties.List) error {
	const near = ties.MaxCount / 2
	if m.Counting == nil || m.Counting.Bounded() || slices.Max(append(graph.Counts, 0)) < near {
		return nil
	}
	return fmt.Errorf("at these coefficients the simulated counts grow to the limit of %d, so they would be wrong; lower a coefficient, "+
		"or use terms that grow more slowly", ties.MaxCount)
}

func (s Simulation) draw(chains *sample.Ensemble) (*sample.Sample, error) {
	burnIn, interval, stuck := s.BurnIn, s.Interval, false
	if burnIn < 0 {
		burnIn = firstBurnIn
	}
	chains.Stage = "burn-in"
	if err := chains.BurnIn(burnIn); err != nil {
		return nil, err
	}
	if s.BurnIn < 0 || interval == 0 {
		pilot, err := chains.Draw(pilotSize)
		if err != nil {
			return nil, err
		}
		stuck = pilot.Stuck
		interval = cmp.Or(interval, min(int(math.Ceil(intervalTaus*pilot.SweepsPerDraw())), chains.Slowest()))
	}
	chains.Stage, chains.Thin, chains.KeepGraphs = "simulating", interval, s.Networks
	drawn, err := chains.Take((s.Draws + job.UsualChains - 1) / job.UsualChains)
	if err != nil {
		return nil, err
	}
	drawn.Stuck = stuck
	return drawn, nil
}
