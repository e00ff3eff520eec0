package ergmnb

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/predict"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// ProbabilitiesPlan is a plan for the probability of every tie.
type ProbabilitiesPlan struct {
	plan  plan
	of    fittedModel
	draws int
}

// maxProbabilityNodes bounds a result that has an element for each dyad.
const maxProbabilityNodes = 2000

// Probabilities plans the conditional and the marginal probability of every tie, on up to 2,000 nodes.
func (f Fit) Probabilities() ProbabilitiesPlan { return ProbabilitiesPlan{f.model.plan(), f, 1000} }

// Probabilities is [Fit.Probabilities], averaged over the posterior.
func (p Posterior) Probabilities() ProbabilitiesPlan {
	return ProbabilitiesPlan{p.model.plan(), p, 1000}
}

// Seed is [MLEPlan.Seed].
func (p ProbabilitiesPlan) Seed(seed uint64) ProbabilitiesPlan { p.plan.seed = seed; return p }

// Workers is [MLEPlan.Workers].
func (p ProbabilitiesPlan) Workers(n int) ProbabilitiesPlan { p.plan.setWorkers(n); return p }

// Draws sets the number of simulated networks, which is 1,000 by default.
func (p ProbabilitiesPlan) Draws(n int) ProbabilitiesPlan {
	p.plan.requireCount("the number of draws", n, 20)
	p.draws = n
	return p
}

// Run computes the probabilities.
func (p ProbabilitiesPlan) Run() (Probabilities, error) { return p.RunContext(context.Background()) }

// RunContext is Run with a context that can stop it.
func (p ProbabilitiesPlan) RunContext(ctx context.Context) (Probabilities, error) {
	n := p.plan.model.network.NumNodes()
	p.plan.require(n <= maxProbabilityNodes,
		"a probability for every dyad is limited to %d nodes, and there are %d; use Explain for one tie", maxProbabilityNodes, n)
	p.plan.model = p.plan.model.fail(p.plan.model.refuseTaper("its taper is centred on the very ties to be predicted; " +
		"use the simulated networks of Simulate"))
	p.plan.model = p.plan.model.fail(p.plan.model.refuseCounts("a tie's probability", "use the simulated networks of Simulate"))
	return fromFit(ctx, p.plan, "probabilities", p.of, p.draws, func(j *job.Job, f fitted) (Probabilities, error) {
		chances, err := predict.TieProbabilities(j, f.compiled, f.spaced(p.draws))
		if err != nil {
			return Probabilities{}, err
		}
		for tail, head := range ties.Dyads(n, true) {
			if !f.model.network.data.Possible(tail, head) {
				chances.Conditional[tail][head], chances.Marginal[tail][head] = math.NaN(), math.NaN()
			}
		}
		return Probabilities{Conditional: chances.Conditional, Marginal: chances.Marginal, MCSE: chances.MCSE, Warnings: f.warnings}, nil
	})
}

// Probabilities holds the probability of each tie, by tail and head in node order. NaN marks a pair that can have none.
type Probabilities struct {
	origin

	// Conditional is given all other observed dyads. For an unknown dyad it is the model's best guess.
	// Given the ties or the degrees no tie can change by itself, and it is NaN.
	Conditional [][]float64 `json:"conditional"`
	// Marginal is the share of the model's networks that have the tie.
	Marginal [][]float64 `json:"marginal"`
	// MCSE is the largest Monte Carlo error in Marginal.
	MCSE     float64  `json:"mcse"`
	Warnings []string `json:"warnings"`
}

func (p Probabilities) check() error {
	n := p.model.network.NumNodes()
	return shape(n > 0 && allOf(n, p.Conditional, p.Marginal) && allOf(n, p.Conditional...) && allOf(n, p.Marginal...))
}

// Save writes the probabilities as JSON that [Load] reads.
func (p Probabilities) Save(path string) error { return save(path, p, p.origin) }

// Table returns what [Probabilities.Show] shows: the five least likely ties, and the five most likely absent or unknown ones.
func (p Probabilities) Table() Table { return p.table(5) }

// FullTable has a row for every dyad, the most surprising of each kind first.
func (p Probabilities) FullTable() Table { return p.table(math.MaxInt) }

func (p Probabilities) table(most int) Table {
	if err := notRun(p.check()); err != nil {
		return Table{err: err}
	}
	d, t, rank := p.model.network.data, p.heading("Tie probabilities"), p.Conditional
	if !p.model.space.Toggles() {
		rank = p.Marginal
	}
	states := []string{"tie", "no tie", "unknown"}
	groups := make([][][2]int, len(states))
	for i, j := range ties.Dyads(len(d.Labels), d.Directed) {
		state := 1
		if _, open := slices.BinarySearchFunc(d.Unknown, ties.Pair{int32(i), int32(j)}, ties.Compare); open {
			state = 2
		} else if d.Has(i, j) {
			state = 0
		}
		if d.Possible(i, j) {
			groups[state] = append(groups[state], [2]int{i, j})
		}
	}
	t.Columns, t.Warnings = []string{"from", "to", "observed", "conditional", "marginal"}, p.Warnings
	t.Verbatim = []int{1}
	for state, dyads := range groups {
		slices.SortStableFunc(dyads, func(a, b [2]int) int {
			return (1 - 2*min(state, 1)) * cmp.Compare(rank[a[0]][a[1]], rank[b[0]][b[1]])
		})
		for _, at := range dyads[:min(most, len(dyads))] {
			t.Rows = append(t.Rows, []string{d.Labels[at[0]], d.Labels[at[1]], states[state],
				display.Number(p.Conditional[at[0]][at[1]], 3),
				display.Number(p.Marginal[at[0]][at[1]], min(3, display.Decimals(p.MCSE, 1)))})
		}
	}
	t.Notes = []string{"The conditional probability is given the other observed dyads; " +
		"the marginal one is over all of the model's networks."}
	if p.MCSE > 0 {
		t.Notes[0] += fmt.Sprintf(" Its Monte Carlo error is at most %.1g.", p.MCSE)
	}
	if len(t.Rows) < d.Dyads() {
		t.Notes = append(t.Notes, "These are the dyads that surprise the model most. FullTable has them all.")
	}
	return Table{table: t}
}

// Show shows the dyads that surprise the model most.
func (p Probabilities) Show() { p.Table().Show() }

// String returns what [Probabilities.Show] shows, as text.
func (p Probabilities) String() string { return p.Table().String() }
