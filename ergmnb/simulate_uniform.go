package ergmnb

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/job"
)

// UniformTestPlan is a plan for conditional uniform tests.
type UniformTestPlan struct {
	simulate  SimulatePlan
	functions []function
}

// function is a statistic that the user counts.
type function struct {
	name  string
	count func(Network) float64
}

// UniformTest plans a test of each of the model's statistics against its
// distribution over all networks with the observed number of ties, or degrees.
// The model must fix one or the other.
func (m Model) UniformTest() UniformTestPlan {
	p := UniformTestPlan{simulate: m.Simulate().Draws(4000)}
	p.simulate.plan.require(!m.space.None(), "a conditional uniform test needs a condition; add FixEdges or FixDegrees to the model")
	return p
}

// Seed is [MLEPlan.Seed].
func (p UniformTestPlan) Seed(seed uint64) UniformTestPlan {
	p.simulate = p.simulate.Seed(seed)
	return p
}

// Workers is [MLEPlan.Workers].
func (p UniformTestPlan) Workers(n int) UniformTestPlan { p.simulate = p.simulate.Workers(n); return p }

// Draws sets the number of networks, which is 4,000 by default, and is rounded up to a multiple of 4.
func (p UniformTestPlan) Draws(n int) UniformTestPlan {
	p.simulate.plan.requireCount("the number of draws", n, 20)
	p.simulate = p.simulate.Draws((n + job.UsualChains - 1) / job.UsualChains * job.UsualChains)
	return p
}

// Statistic also tests a function of the network. The networks are stored, and the function is applied anew in each run.
func (p UniformTestPlan) Statistic(name string, count func(Network) float64) UniformTestPlan {
	p.simulate.plan.require(count != nil, "the statistic %q has no function", name)
	p.simulate, p.functions = p.simulate.KeepNetworks(), append(slices.Clip(p.functions), function{name, count})
	return p
}

// Run draws the networks, and tests.
func (p UniformTestPlan) Run() (UniformTest, error) { return p.RunContext(context.Background()) }

// RunContext is Run with a context that can stop it.
func (p UniformTestPlan) RunContext(ctx context.Context) (test UniformTest, err error) {
	defer job.Recover(&err)
	asked := p.simulate.plan.model
	if err := asked.refuseCounts("a uniform test", "cut them with Threshold, or fit a model and use GOF"); err != nil {
		return test, err
	}
	bare := len(asked.calls) == 0 && p.functions != nil
	if bare {
		p.simulate.plan.model = asked.Triangle() // the chains need a statistic to judge their mixing by
	}
	compiled, err := p.simulate.plan.model.compile()
	if err != nil {
		return test, err
	}
	if len(compiled.Offsets) > 0 || len(asked.offsets()) > 0 && compiled.Space.Bounded() || compiled.Taper != nil {
		return test, errors.New("a uniform test gives every network the same weight, so it takes no offset, " +
			"no bound among its terms and no taper; drop them")
	}
	p.simulate.settings.Coef = compiled.Zero()
	drawn, err := p.simulate.RunContext(ctx)
	if err != nil {
		return test, err
	}
	if bare {
		drawn.Names, drawn.Observed, drawn.Stats = nil, nil, make([][]float64, len(drawn.Stats))
	}
	for _, f := range p.functions {
		drawn.Names, drawn.Observed = append(drawn.Names, f.name), append(drawn.Observed, f.count(asked.network))
		for i := range drawn.Stats {
			drawn.Stats[i] = append(drawn.Stats[i], f.count(drawn.Network(i)))
		}
	}
	test = UniformTest{origin: origin{model: asked, recipe: drawn.recipe},
		Names: drawn.Names, Observed: drawn.Observed, Warnings: drawn.Warnings}
	test.recipe.Method, test.recipe.Formula = "uniform-test", asked.String()
	if test.Sample, err = drawn.Chains(); err != nil {
		return UniformTest{}, err
	}
	for k := range test.Names {
		if err := test.add(k); err != nil {
			return UniformTest{}, err
		}
	}
	return test, nil
}

// UniformTest holds conditional uniform tests. Each p-value counts the observed network as one more draw, so none is zero.
type UniformTest struct {
	origin

	Names    []string  `json:"names"`
	Observed []float64 `json:"observed"`
	// PLower and PUpper are the chances of a value at most, and at least, the observed one.
	PLower []float64 `json:"p_lower"`
	PUpper []float64 `json:"p_upper"`
	// P is twice the lesser of the two, and MCSE its Monte Carlo error.
	P        []float64 `json:"p"`
	MCSE     []float64 `json:"mcse"`
	Warnings []string  `json:"warnings"`
	Sample   Chains    `json:"sample"`
}

// tails returns the chances of a draw at most, and at least, a value, which itself counts as a draw.
func tails(series []float64, value float64) (lower, upper float64) {
	slack, n := 1e-9*(1+math.Abs(value)), float64(len(series)+1)
	lower, upper = 1, 1
	for _, x := range series {
		if x <= value+slack {
			lower++
		}
		if x >= value-slack {
			upper++
		}
	}
	return lower / n, upper / n
}

func (t *UniformTest) add(k int) error {
	series := t.Sample.Series[k]
	lower, upper := tails(series, t.Observed[k])
	if math.IsNaN(stat.Mean(series, nil) + t.Observed[k]) {
		return fmt.Errorf("%s: the statistic is not a number for some networks; give it a value for all", t.Names[k])
	}
	if lower == 1 && upper == 1 {
		return fmt.Errorf("%s: the statistic is the same in every network drawn %s, so there is nothing to test; drop it",
			t.Names[k], t.model.space.Given())
	}
	p := min(lower, upper)
	t.PLower, t.PUpper, t.P = append(t.PLower, lower), append(t.PUpper, upper), append(t.P, min(2*p, 1))
	t.MCSE = append(t.MCSE, 2*math.Sqrt(p*(1-p)/min(diagnose.ESS(diagnose.Split(series, t.Sample.Count)), float64(len(series)))))
	return nil
}

func (t UniformTest) check() error {
	n := len(t.Names)
	return shape(n > 0 && allOf(n, t.Observed, t.PLower, t.PUpper, t.P, t.MCSE) && len(t.Sample.Series) == n && t.Sample.wellFormed())
}

// Chains returns the draws, with the observed values as the reference. Package plotting draws them with Density.
func (t UniformTest) Chains() (Chains, error) { return t.Sample, notRun(t.check()) }

// Save writes the tests as JSON that [Load] reads.
func (t UniformTest) Save(path string) error { return save(path, t, t.origin) }

// Table returns what [UniformTest.Show] shows.
func (t UniformTest) Table() Table {
	if err := notRun(t.check()); err != nil {
		return Table{err: err}
	}
	shown := t.heading("Conditional uniform test")
	shown.Warnings = t.Warnings
	shown.Columns = []string{"statistic", "observed", "mean", "sd", "P(≤ observed)", "P(≥ observed)", "two-sided p"}
	for k, name := range t.Names {
		mean, sd := stat.MeanStdDev(t.Sample.Series[k], nil)
		shown.Rows = append(shown.Rows, []string{name, display.Short(t.Observed[k], 5),
			display.Number(mean, display.Decimals(sd, 2)), display.Number(sd, display.Decimals(sd, 2)),
			display.Number(t.PLower[k], 4), display.Number(t.PUpper[k], 4), withError(t.P[k], t.MCSE[k])})
	}
	shown.Notes = []string{fmt.Sprintf("From %d networks, all equally likely; no p-value can be below 1 in %d. ± is Monte Carlo error.",
		len(t.Sample.Series[0]), len(t.Sample.Series[0])+1)}
	return Table{table: shown}
}

// Show shows the tests.
func (t UniformTest) Show() { t.Table().Show() }

// String returns what [UniformTest.Show] shows, as text.
func (t UniformTest) String() string { return t.Table().String() }
