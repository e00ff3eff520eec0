package ergmnb

import (
	"cmp"
	"context"

	"github.com/ergmnb/lab/ergmnb/internal/estimate"
	"github.com/ergmnb/lab/ergmnb/internal/infer"
	"github.com/ergmnb/lab/ergmnb/internal/job"
)

// MLEPlan is a plan for the maximum likelihood estimate.
type MLEPlan struct {
	plan     plan
	settings infer.Settings
}

// MLE plans the maximum likelihood estimate. It is exact if pairs of nodes are
// independent, or for a pool of small networks. Otherwise it is the Monte Carlo MLE of Hunter and Handcock (2006),
// with the log-likelihood by path sampling. It needs no start values and no tuning.
// A fit that it returns has converged. If there is none, the error is a [*Diagnosis].
func (m Model) MLE() MLEPlan {
	return MLEPlan{m.plan(), infer.Settings{Accuracy: estimate.DefaultAccuracy}}
}

// Model returns the model to fit.
func (p MLEPlan) Model() Model { return p.plan.model }

// Seed sets the seed, which is 1 by default. One seed gives one result on any number of workers.
func (p MLEPlan) Seed(seed uint64) MLEPlan { p.plan.seed = seed; return p }

// Workers limits the number of cores. The default, 0, uses all.
func (p MLEPlan) Workers(n int) MLEPlan { p.plan.setWorkers(n); return p }

// Chains sets the number of Markov chains, which is 4 by default. The search can use as many cores as it has chains.
// Each chain needs a burn-in of its own, so more chains than cores only add work. Unlike Workers, it changes a seed's digits.
func (p MLEPlan) Chains(n int) MLEPlan {
	p.settings.Chains = p.plan.chainsSetting(n)
	return p
}

// Accuracy bounds each Monte Carlo error, as a share of the standard error. The
// default is 0.04. Half the error takes four times as long.
func (p MLEPlan) Accuracy(share float64) MLEPlan {
	p.plan.requireAccuracy(share)
	p.settings.Accuracy = share
	return p
}

func (p *plan) requireAccuracy(share float64) {
	p.require(share >= 0.002 && share <= 0.2, "the accuracy is %g; give a share of the standard error from 0.002 to 0.2", share)
}

// LogLikError sets the Monte Carlo error that the log-likelihood aims at. The
// default grows with the nodes: 0.02 at 8, 0.08 from 36 to 64, 0.18 from 72 to 500, and 3.3 at 100,000.
// It has a short budget, which a slow model may end well above that. An error that is set gets 8 to 30 times as long.
func (p MLEPlan) LogLikError(mcse float64) MLEPlan {
	p.plan.requireError(mcse)
	p.settings.LogLikError = mcse
	return p
}

func (p *plan) requireError(mcse float64) {
	p.require(mcse > 0 && mcse <= 100, "the Monte Carlo error to aim at is %g; give a number above 0, up to 100", mcse)
}

// Effort multiplies the budget of the search, for a fit that ended with the diagnosis [Budget], or short of its accuracy. The default is 1.
func (p MLEPlan) Effort(times float64) MLEPlan {
	p.plan.require(times >= 0.01 && times <= 1000, "the effort is %g; give a factor from 0.01 to 1000", times)
	p.settings.Effort = times
	return p
}

// RobustErrors gives the fit of a pool standard errors that hold even if its networks differ in ways that the model lacks. They come
// from the spread between the networks, by a jackknife, so they need many: 30 or more. The log-likelihood, and any
// test that rests on it, still take the model as true.
func (p MLEPlan) RobustErrors() MLEPlan { p.settings.Robust = true; return p }

// SkipLogLik leaves out the log-likelihood where it would need sampling.
func (p MLEPlan) SkipLogLik() MLEPlan { p.settings.SkipLogLik = true; return p }

// Run fits the model.
func (p MLEPlan) Run() (Fit, error) { return p.RunContext(context.Background()) }

// RunContext is Run with a context that can stop it.
func (p MLEPlan) RunContext(ctx context.Context) (Fit, error) {
	return execute(ctx, p.plan, "mle", p.settings, func(j *job.Job) (Fit, error) {
		compiled, err := p.plan.model.compileTargeted(j)
		if err != nil {
			return Fit{}, err
		}
		return newFit(infer.MLE(j, compiled, p.settings))
	})
}

// MPLEPlan is a plan for the maximum pseudo-likelihood estimate.
type MPLEPlan struct {
	plan plan
	// settings is nil unless there is a bootstrap.
	settings *bootstrapSettings
}

type bootstrapSettings struct {
	Replicates int `json:"replicates"`
}

// MPLE plans the maximum pseudo-likelihood estimate: a logistic regression of
// each dyad on its change statistics. It is quick and needs no seed, but where
// ties depend on each other it is biased, and its standard errors are unreliable.
func (m Model) MPLE() MPLEPlan { return MPLEPlan{plan: m.plan()} }

// Model returns the model to fit.
func (p MPLEPlan) Model() Model { return p.plan.model }

// Bootstrap takes the errors and the intervals from so many replicates, 1,000 as a rule, as R's btergm does. Each is the estimate
// from the transitions of a series, or the networks of a pool, drawn with replacement. Of many short series, whole ones are drawn.
// That needs many of them, and a fit to fewer than 30 warns.
func (p MPLEPlan) Bootstrap(replicates int) MPLEPlan {
	const least, most = 100, 100_000
	p.plan.require(replicates >= least && replicates <= most, "the number of replicates is %d; give a number from %d to %d",
		replicates, least, most)
	p.settings = &bootstrapSettings{replicates}
	return p
}

// Seed is [MLEPlan.Seed], for a bootstrap.
func (p MPLEPlan) Seed(seed uint64) MPLEPlan { p.plan.seed = seed; return p }

// Workers is [MLEPlan.Workers].
func (p MPLEPlan) Workers(n int) MPLEPlan { p.plan.setWorkers(n); return p }

// Run fits the model.
func (p MPLEPlan) Run() (Fit, error) { return p.RunContext(context.Background()) }

// RunContext is Run with a context that can stop it.
func (p MPLEPlan) RunContext(ctx context.Context) (Fit, error) {
	return execute(ctx, p.plan, "mple", p.settings, func(j *job.Job) (Fit, error) {
		whole, err := p.plan.model.compile()
		if err == nil {
			err = p.plan.model.refuseTaper("a pseudo-likelihood looks only at networks next to the observed one, " +
				"where a taper does nothing; drop the taper, or use the MLE")
		}
		if err != nil {
			return Fit{}, err
		}
		return newFit(infer.MPLE(j, whole, cmp.Or(p.settings, &bootstrapSettings{}).Replicates))
	})
}
