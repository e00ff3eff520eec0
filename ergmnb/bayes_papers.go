package ergmnb

import (
	"context"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/bayes"
	"github.com/ergmnb/lab/ergmnb/internal/chain"
)

// classic keeps the prior and the seed for a paper's method, which runs for a set length.
func (p BayesPlan) classic() BayesPlan {
	p.plan.require(p.settings.Options == p.plan.model.Bayes().settings.Options,
		"ESS, Chains, MaxIterations and AuxSweeps belong to the default sampler; set Iterations and Steps on the paper's method")
	p.settings.ESS = 100
	return p
}

// KoskinenPlan is a plan for a posterior by Algorithm 1 of Koskinen (2004).
type KoskinenPlan struct {
	bayes    BayesPlan
	settings bayes.Koskinen
}

// Koskinen picks that paper's algorithm, with this plan's prior. It is a random
// walk whose acceptance ratio is estimated by importance sampling from a chain
// of graphs. It is right only as that chain grows long, and the result warns if it is too short.
func (p BayesPlan) Koskinen() KoskinenPlan {
	return KoskinenPlan{p.classic(), bayes.Koskinen{Iterations: 10_000, Steps: 10_000, BurnIn: 4000,
		Moves: chain.Moves{Hamming: 0.02, Complement: 0.0005}}}
}

// Seed is [MLEPlan.Seed].
func (p KoskinenPlan) Seed(seed uint64) KoskinenPlan { p.bayes = p.bayes.Seed(seed); return p }

// Workers is [MLEPlan.Workers].
func (p KoskinenPlan) Workers(n int) KoskinenPlan { p.bayes = p.bayes.Workers(n); return p }

// Iterations sets the number of draws of all chains together. The default is the paper's 10,000.
func (p KoskinenPlan) Iterations(n int) KoskinenPlan {
	p.bayes.plan.requireCount("the number of iterations", n, 100)
	p.settings.Iterations = n
	return p
}

// Steps sets the length of each chain of graphs, and how many of its steps are
// burn-in. The defaults are the paper's 10,000 and 4,000.
func (p KoskinenPlan) Steps(steps, burnIn int) KoskinenPlan {
	p.bayes.plan.requireCount("the burn-in", burnIn, 0)
	p.bayes.plan.requireCount("the number of steps", steps, burnIn+2)
	p.settings.Steps, p.settings.BurnIn = steps, burnIn
	return p
}

// Moves sets the chances that a step proposes a graph from a Hamming
// neighbourhood, three dyads away on average, or the complement. Other steps
// toggle one dyad. The paper gives no chances; the defaults are 0.02 and 0.0005.
func (p KoskinenPlan) Moves(hamming, complement float64) KoskinenPlan {
	p.bayes.plan.require(hamming >= 0 && complement >= 0 && complement < 1 && hamming+complement <= 1,
		"the chances of the moves are %g and %g; give two of at least 0 that sum to at most 1, and not the complement alone",
		hamming, complement)
	p.settings.Moves = chain.Moves{Hamming: hamming, Complement: complement}
	return p
}

// Coupled adds a Metropolis-coupled chain of graphs for each power, which
// samples the distribution raised to it. Give falling powers between 1 and 0.
func (p KoskinenPlan) Coupled(powers ...float64) KoskinenPlan {
	above := 1.0
	for _, power := range powers {
		p.bayes.plan.require(power > 0 && power < above, "the powers of coupled chains are %g; give falling ones between 1 and 0", powers)
		above = power
	}
	p.settings.Heats = slices.Clone(powers)
	return p
}

// Run samples the posterior.
func (p KoskinenPlan) Run() (Posterior, error) { return p.RunContext(context.Background()) }

// RunContext is Run with a context that can stop it.
func (p KoskinenPlan) RunContext(ctx context.Context) (Posterior, error) {
	return p.whole().RunContext(ctx)
}

func (p KoskinenPlan) whole() BayesPlan {
	p.bayes.settings.Koskinen = &p.settings
	return p.bayes
}

// ThiemichenPlan is a plan for a posterior by Algorithm 1 of Thiemichen et al. (2016).
type ThiemichenPlan struct {
	bayes    BayesPlan
	settings bayes.Thiemichen
}

// Thiemichen picks that paper's sampler, with this plan's prior: the exchange
// algorithm with a tie/no-tie chain from the observed network, once for the
// coefficients and once for each random effect. Such a chain does not find a
// second phase, and the result warns if that matters.
func (p BayesPlan) Thiemichen() ThiemichenPlan {
	return ThiemichenPlan{p.classic(), bayes.Thiemichen{Iterations: 30_000, BurnIn: 1000, Steps: 3000, ProposalSD: 0.05, EffectSD: 0.7}}
}

// Seed is [MLEPlan.Seed].
func (p ThiemichenPlan) Seed(seed uint64) ThiemichenPlan { p.bayes = p.bayes.Seed(seed); return p }

// Workers is [MLEPlan.Workers].
func (p ThiemichenPlan) Workers(n int) ThiemichenPlan { p.bayes = p.bayes.Workers(n); return p }

// Iterations sets the number of draws of all chains together. The default is the paper's 30,000.
func (p ThiemichenPlan) Iterations(n int) ThiemichenPlan {
	p.bayes.plan.requireCount("the number of iterations", n, 100)
	p.settings.Iterations = n
	return p
}

// BurnIn sets the iterations that each chain discards. The default is the paper's 1,000.
func (p ThiemichenPlan) BurnIn(n int) ThiemichenPlan {
	p.bayes.plan.requireCount("the burn-in", n, 0)
	p.settings.BurnIn = n
	return p
}

// Steps sets the length of each auxiliary chain. The default is the paper's 3,000.
func (p ThiemichenPlan) Steps(n int) ThiemichenPlan {
	p.bayes.plan.requireCount("the number of steps", n, 1)
	p.settings.Steps = n
	return p
}

// ProposalSD sets the standard deviations of the normal proposals for each
// coefficient, and for each effect and μ. The defaults are 0.05 and 0.7.
func (p ThiemichenPlan) ProposalSD(coefficients, effects float64) ThiemichenPlan {
	p.bayes.plan.require(min(coefficients, effects) > 0 && coefficients+effects < 1e100,
		"the proposals have the sds %g and %g; give finite ones above 0", coefficients, effects)
	p.settings.ProposalSD, p.settings.EffectSD = coefficients, effects
	return p
}

// Run samples the posterior.
func (p ThiemichenPlan) Run() (Posterior, error) { return p.RunContext(context.Background()) }

// RunContext is Run with a context that can stop it.
func (p ThiemichenPlan) RunContext(ctx context.Context) (Posterior, error) {
	return p.whole().RunContext(ctx)
}

func (p ThiemichenPlan) whole() BayesPlan {
	p.bayes.settings.Thiemichen = &p.settings
	return p.bayes
}

// SplitHalves is Koskinen's check of the estimated acceptance probability: for
// each proposal, the estimates from the two halves of the chain of graphs.
type SplitHalves struct {
	// Distance is the length of the proposed jump, in the norm of the posterior's covariance.
	Distance []float64 `json:"distance"`
	First    []float64 `json:"first"`
	Second   []float64 `json:"second"`
}

// ByDistance returns the differences against the distance, where neither estimate is 1: the paper's Figure 1.
func (h SplitHalves) ByDistance() Curve {
	return h.differences("jump distance, in the covariance norm", func(i int) (float64, bool) {
		return h.Distance[i], max(h.First[i], h.Second[i]) < 1
	})
}

// ByAcceptance returns the differences against the mean of the two estimates, which shows what the paper's Figure 2 does.
func (h SplitHalves) ByAcceptance() Curve {
	return h.differences("estimated acceptance probability", func(i int) (float64, bool) { return (h.First[i] + h.Second[i]) / 2, true })
}

func (h SplitHalves) differences(label string, x func(int) (float64, bool)) Curve {
	c := Curve{Label: "proposals", XLabel: label, YLabel: "second half − first half"}
	for i := range min(len(h.Distance), len(h.First), len(h.Second)) {
		if value, kept := x(i); kept {
			c.X, c.Y = append(c.X, value), append(c.Y, h.Second[i]-h.First[i])
		}
	}
	return c
}
