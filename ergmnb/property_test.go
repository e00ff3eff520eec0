package ergmnb_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
)

// termPool has the terms that random models are made of.
type termPool struct{ undirected, directed, either []string }

var (
	usualTerms = termPool{
		undirected: []string{"triangle", "kstar(2)", "gwesp(0.5, fixed=TRUE)", "gwdegree(0.3, fixed=TRUE)", "degree(1)", "isolates",
			"cycle(4)", "esp(1)", "gwdsp(0.2, fixed=TRUE)"},
		directed: []string{"mutual", "ttriple", "ctriple", "istar(2)", "m2star", "odegree(1)", "gwesp(0.5, fixed=TRUE)", "asymmetric"},
		either:   []string{`nodematch("g")`, `nodecov("x")`, `nodematch("g", diff=TRUE)`},
	}
	rarerTerms = termPool{
		undirected: []string{"opentriad", "concurrentties", `F(~kstar(2), ~!nodematch("g"))`, `S(~gwesp(0.5, fixed=TRUE), ~x > 0)`,
			`Sum(list(~kstar(2), -2~triangle), "s")`},
		directed: []string{"intransitive", "Symmetrize(~edges)", `Symmetrize(~kstar(2), "upper")`, `S(~mutual, ~x > 0)`,
			`F(~ostar(2), ~!nodematch("g"))`},
		either: []string{`nodecovrange("x")`, `nodefactordistinct("g")`, `nodecov(~x^2/10)`, `S(~b1star(2), (x < 2) ~ (x >= 2))`},
	}
)

// randomCase draws a small network of any density, and a model that may well be awkward on it.
func randomCase(r *rand.Rand, from termPool) (oracle.Case, ergmnb.Model) {
	n, mark, density := 5+r.IntN(2), "-", 0.15+0.6*r.Float64()
	pool := from.undirected
	if r.IntN(3) == 0 {
		n, mark, pool = 4, ">", from.directed
	}
	pool = slices.Concat(pool, from.either)
	ties := []string{"0" + mark + "1"}
	for i := range n {
		for j := range n {
			if (i < j || mark == ">" && i > j) && (i != 0 || j != 1) && r.Float64() < density {
				ties = append(ties, fmt.Sprint(i, mark, j))
			}
		}
	}
	var terms []string
	for _, at := range r.Perm(len(pool))[:1+r.IntN(2)] {
		terms = append(terms, pool[at])
	}
	c := oracle.Case{Network: fmt.Sprint(n, ": ", strings.Join(ties, " ")),
		Space: []string{"", "", "", "edges", "edges", "degrees"}[r.IntN(6)]}
	if c.Space == "" {
		terms = append(terms, "edges")
	}
	c.Formula = strings.Join(terms, " + ")
	data := oracle.Network(c.Network)
	m := ergmnb.NewModel(tiny("012345"[:n], strings.Join(ties, " ")).WithNumbers("g", data.Attributes[0].Numbers).
		WithNumbers("x", data.Attributes[1].Numbers)).Formula(c.Formula)
	return c, map[string]ergmnb.Model{"": m, "edges": m.FixEdges(), "degrees": m.FixDegrees()}[c.Space]
}

// disagreement compares a fit with enumeration, and names the outcome.
func disagreement(table *oracle.Table, fit ergmnb.Fit, err error) (outcome, fault string) {
	best, se := table.MLE()
	exists := !slices.ContainsFunc(se, func(x float64) bool { return !(x < 1e3) })
	for k := 0; exists && k < len(best); k++ { // at a true maximum, two standard errors either way cost likelihood
		away := mat.Col(nil, k, newton.Inverse(table.Information(best), nil))
		for _, sign := range []float64{-2, 2} {
			exists = exists && table.LogLik(floats.AddScaledTo(make([]float64, len(best)), best,
				sign/se[k], away)) < table.LogLik(best)-0.01
		}
	}
	switch {
	case err != nil && exists:
		return "refused", fmt.Sprintf("refused, though the MLE is %.3f (%.3f): %v", best, se, err)
	case err != nil:
		return "refused", ""
	case math.IsInf(floats.Norm(fit.Coef, 1), 0) && (exists || len(fit.Warnings) == 0):
		return "infinite", fmt.Sprintf("infinite, though the MLE is %.3f (%.3f), or with no warning", best, se)
	case !fit.Converged && warns(fit.Warnings, "did not converge"):
		return "not converged", ""
	case math.IsNaN(fit.LogLik) && !warns(fit.Notes, "There is no log-likelihood"):
		return "fitted", "the log-likelihood is NaN"
	}
	theta := slices.Clone(fit.Coef)
	for k, x := range theta {
		if math.IsInf(x, 0) {
			theta[k], outcome = math.Copysign(300, x), "infinite"
		} else if math.IsNaN(x + fit.SE[k] + fit.MCSE[k]) {
			return "fitted", "a figure is NaN"
		}
	}
	// With infinite coefficients, the supremum is what can be compared.
	if got, most := table.LogLik(theta), table.LogLik(best); math.Abs(fit.LogLik-got) > 5*fit.LogLikMCSE+1e-3 || got < most-0.05 {
		return "fitted", fmt.Sprintf("the log-likelihood is %.3f, and at most %.3f", got, most)
	}
	if outcome == "" && warns(fit.Warnings, "edge of degeneracy") {
		return "on the edge", "" // its likelihood is the greatest, and it says that its errors are no guide
	}
	if outcome != "" {
		return outcome, ""
	}
	here := newton.Deviations(newton.Inverse(table.Information(theta), nil))
	for k := range best {
		if !exists || math.Abs(fit.Coef[k]-best[k]) > 5*fit.MCSE[k]+1e-3*se[k] || math.Abs(fit.SE[k]/here[k]-1) > 0.3 {
			return "fitted", fmt.Sprintf("the MLE is %.3f (%.3f)", best, se)
		}
	}
	return "fitted", ""
}

func TestRandomModelsMatchEnumerationOrSayWhyNot(t *testing.T) {
	t.Parallel()
	checkRandomModels(t, usualTerms)
}

func TestRandomModelsOfRarerTermsAndOperatorsMatchEnumeration(t *testing.T) {
	t.Parallel()
	checkRandomModels(t, rarerTerms)
}

func checkRandomModels(t *testing.T, from termPool) {
	r, outcomes := rand.New(rand.NewPCG(1, 2)), map[string]int{}
	for range oracle.Effort(110, 800) {
		c, m := randomCase(r, from)
		fit, err := m.MLE().LogLikError(0.05).Workers(1).Run()
		outcome, fault := disagreement(oracle.Enumerate(c.Model()), fit, err)
		if outcomes[outcome]++; fault != "" {
			t.Errorf("%+v: %s\n%v", c.Network+" "+c.String(), fault, fit)
		}
	}
	if min(outcomes["fitted"], outcomes["refused"], outcomes["infinite"]) < 10 || outcomes["not converged"]*20 > outcomes["fitted"] {
		t.Errorf("the cases miss an outcome: %v", outcomes)
	}
}

func TestOrderOfNodesAndTermsDoesNotMatter(t *testing.T) {
	club := datasets.Karate()
	labels, ties := club.Labels(), [][2]string{}
	for _, tie := range club.Ties() {
		ties = append(ties, [2]string{labels[tie[1]], labels[tie[0]]})
	}
	slices.Reverse(labels)
	a := ergmnb.Must(ergmnb.NewModel(club).Edges().GWESP(0.3).Degree(2).MLE().Run())
	b := ergmnb.Must(ergmnb.NewModel(ergmnb.NewNetwork(labels, ties)).Degree(2).GWESP(0.3).Edges().MLE().Run())
	for k, name := range a.Names {
		within(t, name, b.Coef[2-k], a.Coef[k], 4*math.Hypot(a.MCSE[k], b.MCSE[2-k]))
	}
	within(t, "log-likelihood", b.LogLik, a.LogLik, 4*math.Hypot(a.LogLikMCSE, b.LogLikMCSE))
}

func TestADecayThatTheDataCannotTell(t *testing.T) {
	if fit := ergmnb.Must(ergmnb.NewModel(datasets.Florentine()).Edges().CurvedGWESP().MLE().
		Run()); !warns(fit.Warnings, "not identified") {
		t.Errorf("got %v", fit)
	}
}

func TestHardModelsEndWithAWarningOrADiagnosis(t *testing.T) {
	t.Parallel()
	for _, m := range []ergmnb.Model{
		ergmnb.NewModel(datasets.Karate()).Edges().KStar(2),
		ergmnb.NewModel(datasets.Lazega()).Edges().KStar(2).Triangle(),
		ergmnb.NewModel(datasets.EIES2()).Edges().Mutual().TTriple(),
	} {
		fit, err := m.MLE().SkipLogLik().Run()
		if d, found := errors.AsType[*ergmnb.Diagnosis](err); found {
			wantError(t, d, "observed against simulated", "Tapered()")
			within(t, "series to draw", float64(len(ergmnb.Must(d.Chains()).Series)), float64(len(ergmnb.Must(m.Stats()).Names)), 0)
		} else if err != nil || !warns(fit.Warnings, "Tapered()") {
			t.Errorf("%v: got %v, %v", m, fit, err)
		}
	}
}
