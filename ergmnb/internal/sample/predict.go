package sample

import (
	"math"

	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
)

const (
	// pilotSize is the effective size of a sample that only measures how fast chains mix.
	pilotSize = 100
	// slowestPrediction bounds the autocorrelation time, in sweeps, that the gap between predictions allows for.
	slowestPrediction = 1000
	// densestDegree is the ties for each node at which a large network with no data to go by has filled up.
	densestDegree = 100
)

// Prediction is the i-th network drawn, beside the data with any unknown dyads drawn at the same θ.
type Prediction struct {
	Chain, Index int
	Drawn, Data  *model.Graph
	Theta        []float64
}

// Predict draws one network at each θ, as good as independently, and returns the sweeps between two.
// The chains call visit in parallel, each with its own draws in order.
func Predict(j *job.Job, m *model.Model, thetas [][]float64, visit func(Prediction)) (sweeps int, err error) {
	e := NewEnsemble(j, m, thetas[0]).Guard()
	e.Stage = "measuring how the networks mix"
	if e.Ceiling > 0 && len(m.Observed) == 0 {
		e.Ceiling = densestDegree * m.N // there are no data to resemble
	}
	pilot, err := e.Draw(pilotSize)
	if err != nil {
		return 0, err
	}
	sweeps = int(math.Ceil(burnInTaus * min(pilot.SweepsPerDraw(), slowestPrediction)))
	meter := j.Meter("simulating", len(thetas))
	return sweeps, j.Parallel(j.Chains(), func(first int) error {
		p := Prediction{Chain: first, Data: m.ObservedGraph()}
		for p.Index = first; p.Index < len(thetas); p.Index += j.Chains() {
			p.Theta = thetas[p.Index]
			e.aim(first, p.Theta)
			for range sweeps {
				if err := e.sweep(first); err != nil {
					return err
				}
			}
			p.Drawn = m.GraphOfList(e.chains[first].List())
			if e.imputers != nil {
				p.Data = m.GraphOfList(e.imputers[first].List())
			}
			visit(p)
			meter.Add(1)
		}
		return nil
	})
}
