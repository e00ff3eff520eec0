package ergmnb

import (
	"context"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/bayes"
	"github.com/ergmnb/lab/ergmnb/internal/job"
)

// BayesPlan is a plan for a posterior.
type BayesPlan struct {
	plan     plan
	settings bayes.Settings
}

// RandomEffects gives each node an effect φᵢ ~ N(μ, σ²), which adds to the
// log-odds of each of its ties (Thiemichen et al. 2016). The effects account for
// differences between nodes that no attribute records. μ takes the place of edges,
// as half its coefficient. The model needs no other term, and is fitted by [Model.Bayes].
//
// In a digraph each node has a sender and a receiver effect. Both have the mean
// μ; each has its own variance, and their correlation ρ has a uniform prior.
func (m Model) RandomEffects() Model { m.random = true; return m }

// Bayes plans the posterior. It runs Metropolis–Hastings on the likelihood where that has a closed form, and else
// on one that it simulates once for the whole posterior. Where neither serves, it uses the exchange algorithm, with Langevin
// steps for many random effects. It tunes its proposals, weighs any second phase, and runs chains until they agree.
func (m Model) Bayes() BayesPlan {
	return BayesPlan{m.plan(), bayes.Settings{Options: bayes.Options{ESS: 1000}}}
}

// Model returns the model to fit.
func (p BayesPlan) Model() Model { return p.plan.model }

// Seed is [MLEPlan.Seed].
func (p BayesPlan) Seed(seed uint64) BayesPlan { p.plan.seed = seed; return p }

// Workers is [MLEPlan.Workers].
func (p BayesPlan) Workers(n int) BayesPlan { p.plan.setWorkers(n); return p }

// Prior sets the prior of the named parameters, in place of any earlier one.
// With no names it is on all coefficients and μ, or if it is a prior for a variance, on σ².
func (p BayesPlan) Prior(prior Prior, names ...string) BayesPlan {
	p.plan.model = p.plan.model.fail(prior.err)
	p.plan.require(prior.spec.Family != "", "the prior is empty; make one with a function such as NormalPrior")
	prior.spec.Names = append([]string(nil), names...)
	p.settings.Priors = append(slices.Clip(p.settings.Priors), prior.spec)
	return p
}

// ESS sets the bulk effective sample size that each parameter must pass, which is 1,000 by default.
func (p BayesPlan) ESS(size int) BayesPlan {
	p.plan.require(size >= 100 && size <= 1_000_000, "the effective sample size is %d; give one from 100 to 1,000,000", size)
	p.settings.ESS = float64(size)
	return p
}

// Chains sets the number of Markov chains, which is 4 by default, as [MLEPlan.Chains] does.
func (p BayesPlan) Chains(n int) BayesPlan {
	p.settings.Chains = p.plan.chainsSetting(n)
	return p
}

// MaxIterations sets the budget of all chains together, after warm-up. By
// default it is from 20 to 400 times the effective size, by the cost of an iteration.
func (p BayesPlan) MaxIterations(n int) BayesPlan {
	p.plan.requireCount("the budget of iterations", n, 100)
	p.settings.MaxIterations = n
	return p
}

// AuxSweeps asks for the exchange algorithm, unless the likelihood has a closed form, and sets the length of each
// auxiliary chain in place of the measured one. The result warns if that is too short.
func (p BayesPlan) AuxSweeps(sweeps int) BayesPlan {
	p.plan.requireCount("the number of auxiliary sweeps", sweeps, 1)
	p.settings.AuxSweeps = sweeps
	return p
}

// Run samples the posterior.
func (p BayesPlan) Run() (Posterior, error) { return p.RunContext(context.Background()) }

// RunContext is Run with a context that can stop it.
func (p BayesPlan) RunContext(ctx context.Context) (Posterior, error) {
	return execute(ctx, p.plan, "bayes", p.settings, func(j *job.Job) (Posterior, error) {
		t, err := p.plan.model.target(p.settings.Priors)
		if err != nil {
			return Posterior{}, err
		}
		method, draws, err := p.settings.Run(j, t)
		if err != nil {
			return Posterior{}, err
		}
		return newPosterior(method, t, draws, p.settings.ESS), nil
	})
}

// target compiles the model's posterior under some priors, of which a later one replaces an earlier.
func (m Model) target(priors []bayes.Prior) (*bayes.Target, error) {
	t, err := m.defaultTarget()
	for at := 0; err == nil && at < len(priors); at++ {
		err = t.SetPrior(priors[at])
	}
	return t, err
}

func (m Model) defaultTarget() (*bayes.Target, error) {
	err := m.refuseTaper("a taper is centred on the data, so it gives no prior model of them to update; drop the taper, or use the MLE")
	if err != nil {
		return nil, err
	}
	if !m.random {
		compiled, err := m.compile()
		if err != nil {
			return nil, err
		}
		return bayes.NewTarget(compiled)
	}
	spec, err := m.spec()
	if err != nil {
		return nil, err
	}
	t, err := bayes.NewEffectsTarget(spec, m.network.data.Labels)
	if err != nil {
		return nil, err
	}
	return t, m.checkSymmetry(t.Model)
}
