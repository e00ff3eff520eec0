package sample

import (
	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
)

// Predict draws one network at each θ, and measures it. It also measures the
// data, with any unknown dyads drawn at that θ. Each chain takes so many sweeps from one θ to the next.
func Predict(j *job.Job, m *model.Model, thetas [][]float64, sweeps int, measure func(g *model.Graph, theta []float64) [][]float64) (simulated, observed [][][]float64, err error) {
	e := NewEnsemble(j, m, thetas[0]).Guard()
	simulated, observed = make([][][]float64, len(thetas)), make([][][]float64, len(thetas))
	meter := j.Meter("goodness of fit", len(thetas))
	return simulated, observed, j.Parallel(Chains, func(first int) error {
		c, data := e.chains[first], (*chain.Chain)(nil)
		if e.imputers != nil {
			data = e.imputers[first]
		}
		for i := first; i < len(thetas); i += Chains {
			c.Tables.Fold(thetas[i])
			for sweep := 0; sweep < sweeps || i == first && sweep < 4*sweeps; sweep++ {
				if c.Sweep(); e.Ceiling > 0 && c.Count() > e.Ceiling {
					return ErrExploded
				} else if data != nil {
					data.Sweep()
				}
				if err := j.Err(); err != nil {
					return err
				}
			}
			if simulated[i] = measure(c.Graph, thetas[i]); data != nil {
				observed[i] = measure(data.Graph, thetas[i])
			} else if i == first || m.Curved() {
				observed[i] = measure(m.ObservedGraph(), thetas[i])
			} else {
				observed[i] = observed[first]
			}
			meter.Add(1)
		}
		return nil
	})
}
