package sample

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// sweep moves one chain, and any that imputes beside it.
func (e *Ensemble) sweep(i int) error {
	e.chains[i].Sweep()
	if err := e.Check(e.chains[i]); err != nil {
		return err
	}
	if e.imputers != nil {
		e.imputers[i].Sweep()
	}
	return e.job.Err()
}

// Check returns an error if a chain has passed the ceiling or the floor.
func (e *Ensemble) Check(c sampler.Chain) error {
	switch {
	case e.Ceiling > 0 && c.Count() > e.Ceiling:
		return ErrFilled
	case c.Count() < e.Floor:
		return ErrEmptied
	}
	return nil
}

// stretch is what one chain gives in a step.
type stretch struct {
	Rows, Given, Controls [][]float64
	Graphs                []ties.List
	Chain, Imputer        sampler.State
}

// stepSize bounds the updates of a chain between two checkpoints.
const stepSize = 100_000_000

// reportEvery is the most sweeps between two reports of progress.
const reportEvery = 64

// record adds draws from each chain to a sample, or discards them if it is nil.
func (e *Ensemble) record(s *Sample, draws, thin int, meter *job.Meter) error {
	e.Sweeps += len(e.chains) * draws * thin
	for part := max(stepSize/thin/e.kernel.Steps(), 1); draws > 0; draws -= part {
		all, err := job.Step(e.job, func() ([]stretch, error) {
			all := make([]stretch, len(e.chains))
			return all, e.job.Parallel(len(e.chains), func(i int) error {
				return e.run(i, &all[i], s != nil, min(part, draws), thin, meter)
			})
		})
		if err != nil {
			return err
		}
		for i, own := range all {
			e.chains[i].Restore(own.Chain)
			if e.imputers != nil {
				e.imputers[i].Restore(own.Imputer)
			}
			if s != nil {
				s.rows[i], s.given[i] = append(s.rows[i], own.Rows...), append(s.given[i], own.Given...)
				s.controls[i], s.graphs[i] = append(s.controls[i], own.Controls...), append(s.graphs[i], own.Graphs...)
			}
		}
	}
	return nil
}

func (e *Ensemble) run(i int, into *stretch, keep bool, draws, thin int, meter *job.Meter) error {
	c, own := e.chains[i], stretch{}
	var row []float64
	for range draws {
		var score []float64 // summed over the sweeps, since each one's noise is in the draw
		for sweep := range thin {
			if (sweep+1)%reportEvery == 0 {
				meter.Add(reportEvery)
			}
			if err := e.sweep(i); err != nil {
				return err
			}
			if keep && e.scorer != nil {
				latest := c.Score(e.scorer, e.theta)
				floats.Add(latest[:len(score)], score)
				score = latest
			}
		}
		meter.Add(thin % reportEvery)
		if !keep {
			continue
		}
		row = c.Row(row)
		own.Rows = append(own.Rows, slices.Clone(row))
		if e.imputers != nil {
			own.Given = append(own.Given, e.imputers[i].Row(nil))
		}
		if e.scorer != nil {
			own.Controls = append(own.Controls, e.scorer.Controls(score))
		}
		if e.KeepGraphs {
			own.Graphs = append(own.Graphs, c.List())
		}
	}
	own.Chain = c.State()
	if e.imputers != nil {
		own.Imputer = e.imputers[i].State()
	}
	*into = own
	return nil
}
