package ergmnb

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
)

// predict executes a plan that simulates from a fitted model.
func predict[R Result](ctx context.Context, p plan, method string, of fittedModel, draws int, compute func(*job.Job, fitted) (R, error)) (none R, err error) {
	defer job.Recover(&err)
	if err := p.model.Err(); err != nil {
		return none, err
	}
	f, err := of.fitted()
	if err != nil {
		return none, err
	}
	return execute(ctx, p, method, f.prediction(draws), func(j *job.Job) (R, error) {
		result, err := compute(j, f)
		if errors.Is(err, sample.ErrExploded) {
			err = fmt.Errorf("%w, so the fitted model is degenerate, and fits nothing", err)
		}
		return result, err
	})
}

// PredictivePlan is a plan to draw networks from a posterior predictive distribution.
type PredictivePlan struct {
	plan     plan
	of       Posterior
	draws    int
	networks bool
}

// Simulate plans draws of networks, each at its own draw from the posterior, random effects included.
func (p Posterior) Simulate() PredictivePlan { return PredictivePlan{p.model.plan(), p, 1000, false} }

// Seed is [MLEPlan.Seed].
func (p PredictivePlan) Seed(seed uint64) PredictivePlan { p.plan.seed = seed; return p }

// Workers is [MLEPlan.Workers].
func (p PredictivePlan) Workers(n int) PredictivePlan { p.plan.setWorkers(n); return p }

// Draws is [SimulatePlan.Draws].
func (p PredictivePlan) Draws(n int) PredictivePlan {
	p.plan.requireCount("the number of draws", n, 1)
	p.draws = n
	return p
}

// KeepNetworks is [SimulatePlan.KeepNetworks].
func (p PredictivePlan) KeepNetworks() PredictivePlan { p.networks = true; return p }

// Run draws the networks.
func (p PredictivePlan) Run() (Simulation, error) { return p.RunContext(context.Background()) }

// RunContext is Run with a context that can stop it.
func (p PredictivePlan) RunContext(ctx context.Context) (Simulation, error) {
	method := "predict"
	if p.networks {
		method = "predict-networks"
	}
	return predict(ctx, p.plan, method, p.of, p.draws, func(j *job.Job, f fitted) (s Simulation, err error) {
		names, count := f.statistics(f.centre())
		s = Simulation{Names: names, Observed: make([]float64, len(names)), Stats: make([][]float64, p.draws), Warnings: f.warnings}
		if p.networks {
			s.Ties = make([][][2]int32, p.draws)
		}
		observed := make([][]float64, p.draws)
		s.Interval, err = sample.Predict(j, f.compiled, f.spaced(p.draws), func(at sample.Prediction) {
			if s.Stats[at.Index], observed[at.Index] = count(at.Drawn), count(at.Data); p.networks {
				s.Ties[at.Index] = plainPairs(at.Drawn.Pairs())
			}
		})
		for i := 0; i < p.draws && err == nil; i++ {
			floats.AddScaled(s.Observed, 1/float64(i+1), floats.SubTo(observed[i], observed[i], s.Observed)) // a running mean keeps a constant exact
		}
		return s, err
	})
}
