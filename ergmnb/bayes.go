package ergmnb

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/bayes"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
)

// BayesPlan is a plan for a posterior.
type BayesPlan struct {
	plan     plan
	settings bayesSettings
}

type bayesSettings struct {
	Priors []priorSpec `json:"priors"`
	bayes.Options
	// At most one of the papers' methods is set.
	Koskinen   *bayes.Koskinen   `json:"koskinen"`
	Thiemichen *bayes.Thiemichen `json:"thiemichen"`
}

// Bayes plans the posterior. The sampler is the exchange algorithm, or plain
// Metropolis–Hastings where the likelihood has a closed form. It tunes its
// proposals, measures how long its auxiliary chains must be, jumps to a second
// phase if there is one, and runs four chains until they agree.
func (m Model) Bayes() BayesPlan {
	return BayesPlan{m.plan(), bayesSettings{Options: bayes.Options{ESS: 1000}}}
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

// MaxIterations sets the budget of all chains together, after warm-up. By
// default it is from 20 to 400 times the effective size, by the cost of an iteration.
func (p BayesPlan) MaxIterations(n int) BayesPlan {
	p.plan.requireCount("the budget of iterations", n, 100)
	p.settings.MaxIterations = n
	return p
}

// AuxSweeps sets the length of each auxiliary chain, in place of the measured one. The result warns if it is too short.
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
		if err == nil {
			err = t.checkProper(j)
		}
		if err != nil {
			return Posterior{}, err
		}
		method, draws, err := p.settings.sample(j, t.Target)
		if err != nil {
			return Posterior{}, err
		}
		return newPosterior(method, t, draws, p.settings.ESS), nil
	})
}

func (s bayesSettings) sample(j *job.Job, t *bayes.Target) (method string, d bayes.Draws, err error) {
	switch {
	case (s.Koskinen != nil || s.Thiemichen != nil) && t.Model.Space != model.Free:
		err = fmt.Errorf("the papers' samplers toggle dyads, so they are not defined %s; use the default method", t.Model.Space.Given())
	case (s.Koskinen != nil || s.Thiemichen != nil) && len(t.Model.Unknown) > 0:
		err = errors.New("the papers' samplers need every dyad to be observed; use the default method")
	case s.Koskinen != nil && t.Sides > 0:
		err = errors.New("the algorithm of Koskinen has no random effects; use the default method, or Thiemichen")
	case s.Thiemichen != nil && t.Sides > 1:
		err = errors.New("the sampler of Thiemichen et al. has random effects for undirected networks only; use the default method")
	case s.Koskinen != nil:
		d, err = s.Koskinen.Sample(j, t)
		method = "Posterior by Koskinen's Algorithm 1"
	case s.Thiemichen != nil:
		d, err = s.Thiemichen.Sample(j, t)
		method = "Posterior by the sampler of Thiemichen et al."
	default:
		d, err = bayes.Sample(j, t, s.Options)
		if method = "Posterior by the exchange algorithm"; d.AuxSweeps == 0 {
			method = "Posterior with the exact likelihood"
		}
	}
	return method, d, err
}
