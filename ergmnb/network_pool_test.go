package ergmnb_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

// sitesOf returns the model of a pool whose networks each have some copies of a small one, with no ties between the copies.
// A network of several is too large to enumerate, and yet the likelihood is a power of one copy's.
func sitesOf(c oracle.Case, copies ...int) (m ergmnb.Model, total float64) {
	var sites []float64
	for site, count := range copies {
		sites = append(sites, slices.Repeat([]float64{float64(site)}, count*len(oracle.Network(c.Network).Labels))...)
		total += float64(count)
	}
	n := copiesOf(c, int(total)).WithNumbers("site", sites).GroupedBy("site")
	return ergmnb.NewModel(n).Formula(c.Formula).Constraints(`~blockdiag("copy")`), total
}

func TestFitsOfManyNetworksMatchEnumeration(t *testing.T) {
	calibration := oracle.NewCalibration(t)
	for _, test := range []struct {
		oracle.Case
		copies []int
		note   string
	}{
		{oracle.Case{Network: oracle.Graph6, Formula: `edges + nodematch("g") + gwesp(0.3, fixed=TRUE)`}, []int{2, 3, 2}, "Converged"},
		{oracle.Case{Network: oracle.Graph5, Formula: `edges + triangle`}, []int{1, 3, 1, 1, 4, 1}, "4 small networks is exact"},
		{oracle.Case{Network: oracle.Digraph4, Formula: `N(~edges + mutual + ttriple)`}, []int{1, 1, 2, 20}, "2 small networks is exact"},
		{oracle.Case{Network: oracle.Graph5 + " 1?4", Formula: `edges + triangle`}, []int{3, 1, 1, 3}, "2 small networks is exact"},
	} {
		t.Run(test.String(), func(t *testing.T) {
			t.Parallel()
			one := test.Case
			one.Formula = strings.TrimSuffix(strings.TrimPrefix(one.Formula, "N(~"), map[bool]string{true: ")"}[one.Formula[0] == 'N'])
			exact := oracle.Enumerate(one.Model())
			theta, se := exact.MLE()
			m, times := sitesOf(test.Case, test.copies...)
			for _, seed := range seeds(6, 100) {
				fit := ergmnb.Must(m.MLE().Seed(seed).Run())
				if !warns(fit.Notes, test.note) || len(fit.Warnings) > 0 {
					t.Errorf("got %v", fit)
				}
				for k := range theta {
					calibration.Add(fmt.Sprint(test.Case, ", ", fit.Names[k]), (fit.Coef[k]-theta[k])/fit.MCSE[k])
					within(t, "s.e.", fit.SE[k]*math.Sqrt(times)/se[k], 1, 0.2)
				}
				calibration.Add(fmt.Sprint(test.Case, ", log-likelihood"), (fit.LogLik-times*exact.LogLik(fit.Coef))/fit.LogLikMCSE)
			}
			l := ergmnb.Must(m.LogLik(theta...).Run())
			within(t, "log-likelihood", l.Value, times*exact.LogLik(theta), 4*l.MCSE)
			robbins := ergmnb.Must(m.RobbinsMonro().SkipLogLik().Run())
			for k := range theta {
				within(t, "Robbins–Monro", robbins.Coef[k], theta[k], 4*robbins.MCSE[k])
			}
		})
	}
}

func TestAPoolOfSmallNetworksIsExact(t *testing.T) {
	t.Parallel()
	const copies = 12
	c := oracle.Case{Network: oracle.Graph6, Formula: `edges + gwesp(0.3, fixed=TRUE)`}
	exact := oracle.Enumerate(c.Model())
	theta, se := exact.MLE()
	m := ergmnb.NewModel(copiesOf(c, copies).GroupedBy("copy")).Formula(c.Formula)
	fit, posterior := ergmnb.Must(m.MLE().Run()), ergmnb.Must(m.Bayes().Run())
	mean, _, logEvidence := poolPosterior(exact, copies)
	for k := range theta {
		within(t, "estimate", fit.Coef[k], theta[k], 1e-4)
		within(t, "s.e.", fit.SE[k], se[k]/math.Sqrt(copies), 1e-4)
		within(t, "posterior mean", posterior.Mean[k], mean[k], 4*posterior.MCSE[k])
	}
	within(t, "log-likelihood", fit.LogLik, copies*exact.LogLik(theta), 1e-6)
	evidence := ergmnb.Must(posterior.Evidence().Run())
	within(t, "evidence", evidence.Value, logEvidence, 4*evidence.MCSE)
	if fit.Method != "Exact MLE, by enumeration" || posterior.AuxSweeps != 0 {
		t.Errorf("got %v\n%v", fit, posterior)
	}
}

// No three nodes have just two ties, so the likelihood rises for ever as triangles gain on two-stars.
func TestSmallNetworksOnTheBoundaryGetADiagnosis(t *testing.T) {
	t.Parallel()
	small := []ergmnb.Network{tiny("abc", "a-b b-c a-c"), tiny("abc", "a-b"), tiny("abc", ""), tiny("abc", "b-c")}
	const formula = `edges + N(~kstar(2) + triangle, subset=~n == 3)`
	_ = wantDiagnosis(t, errorOf(ergmnb.NewModel(ergmnb.Pool(small...)).Formula(formula).MLE().Run()),
		ergmnb.Boundary, "no finite estimate")
	mixed := ergmnb.Pool(append(small, tiny("abcdefghi", "a-b b-c a-c c-d e-f g-h h-i a-i"))...)
	_ = wantDiagnosis(t, errorOf(ergmnb.NewModel(mixed).Formula(formula).MLE().Run()), ergmnb.Boundary, "no finite estimate")
}

// The complete graph on 16 nodes outweighs all others, and no chain from a sparse one finds it.
func TestASecondPhaseOfOneNetworkIsNamed(t *testing.T) {
	t.Parallel()
	m := ergmnb.NewModel(ergmnb.Pool(tiny("abcdefgh", ""), tiny("abcdefghijklmnop", ""), tiny("abcdefgh", ""))).Edges().Triangle()
	for triangle, want := range map[float64]bool{1: true, 0.3: false} {
		if s := ergmnb.Must(m.Simulate(-4, triangle).Draws(20).Run()); warns(s.Warnings, "network 2 of the pool, on 16 nodes") != want {
			t.Errorf("got %v", s)
		}
	}
	// Small cliques need a large coefficient of triangles, at which the one large network would be complete.
	cliques := tiny("abcdefghi", "a-b b-c a-c d-e e-f d-f g-h a-d")
	pool := ergmnb.Pool(append(slices.Repeat([]ergmnb.Network{cliques}, 20), tiny("abcdefghijklmnopqrstuvwxyz", "a-b b-c a-c x-y"))...)
	degenerate := ergmnb.NewModel(pool).Formula(`N(~edges, lm=~log(n)) + triangle`)
	d := wantDiagnosis(t, errorOf(degenerate.MLE().Run()), ergmnb.Degenerate, "network 21 of the pool, on 26 nodes")
	if curves, observed, err := d.Phases(); err != nil || observed != 4 || curves[1].X[0] != 325 {
		t.Errorf("got %v, %g, %v", curves, observed, err)
	}
	if fit := ergmnb.Must(degenerate.Tapered().MLE().SkipLogLik().Run()); warns(fit.Warnings, "of the pool") {
		t.Errorf("got %v", fit)
	}
}

func TestResidualsMatchEnumeration(t *testing.T) {
	t.Parallel()
	for _, c := range []oracle.Case{
		{Network: oracle.Graph5, Formula: `edges + triangle`}, {Network: oracle.Digraph4, Formula: `edges + mutual`},
	} {
		copies := []int{1, 4, 1}
		m, _ := sitesOf(c, copies...)
		fit := ergmnb.Must(m.MLE().Run())
		fit.Coef[0] -= 0.5 // away from the estimate, where no residual is zero
		r, exact := ergmnb.Must(fit.Residuals().Run()), oracle.Enumerate(c.Model())
		pearson := ergmnb.Must(r.Pearson())
		for k := range fit.Coef {
			const h = 1e-5
			moved := slices.Clone(fit.Coef)
			moved[k] += h
			one := (exact.LogLik(moved) - exact.LogLik(fit.Coef)) / h / math.Sqrt(exact.Information(fit.Coef).At(k, k))
			within(t, "an exact residual", pearson[k][0], one, 1e-4)
			within(t, "that of four copies", pearson[k][1], 2*one, 1e-4+4*r.MCSE*(1+math.Abs(2*one)))
		}
		if rows := ergmnb.Must(r.Tidy().Numbers("residual")); len(rows) != 6 || rows[0] != pearson[0][0] ||
			!slices.Equal(r.Networks, []string{"0", "1", "2"}) {
			t.Errorf("got %v", r.Tidy())
		}
	}
}

// Over all that the known dyads might be, each weighed by its probability, a residual has a mean of 0 and a variance of 1.
func TestResidualsWithUnknownDyadsAreStandardised(t *testing.T) {
	t.Parallel()
	known, theta := strings.Fields("a-b a-c b-c c-d"), []float64{-0.5, 0.8}
	var networks []ergmnb.Network
	for pattern := range 1 << len(known) {
		var tied []string
		for at, tie := range known {
			if pattern>>at&1 == 1 {
				tied = append(tied, tie)
			}
		}
		networks = append(networks, tiny("abcd", strings.Join(tied, " ")).WithUnknown([][2]string{{"a", "d"}, {"b", "d"}}))
	}
	fit := ergmnb.Must(ergmnb.NewModel(ergmnb.Pool(networks...)).Edges().Triangle().MLE().Run())
	fit.Coef = theta
	for _, residuals := range ergmnb.Must(ergmnb.Must(fit.Residuals().Run()).Pearson()) {
		mean, variance := 0.0, 0.0
		for at, n := range networks {
			l := ergmnb.Must(ergmnb.NewModel(ergmnb.Pool(n)).Edges().Triangle().LogLik(theta...).Run())
			mean, variance = mean+math.Exp(l.Value)*residuals[at], variance+math.Exp(l.Value)*residuals[at]*residuals[at]
		}
		within(t, "mean", mean, 0, 0.03)
		within(t, "variance", variance, 1, 0.06)
	}
}

func TestANetworkThatNoTermReadsIsUniform(t *testing.T) {
	t.Parallel()
	read := []ergmnb.Network{tiny("abcd", "a-b b-c a-c c-d"), tiny("abcd", "a-b b-c"), tiny("abcd", "a-d")}
	without := ergmnb.Must(ergmnb.NewModel(ergmnb.Pool(read...)).Edges().Triangle().MLE().Run())
	all := ergmnb.NewModel(ergmnb.Pool(append(read, tiny("ab", "a-b"))...)).Formula(`N(~edges + triangle, subset=~n > 2)`)
	fit := ergmnb.Must(all.MLE().Run())
	within(t, "log-likelihood", fit.LogLik, without.LogLik-math.Ln2, 1e-8)
	if r := ergmnb.Must(fit.Residuals().Run()); !math.IsNaN(r.Observed[0][3]) {
		t.Errorf("got %v", r.Tidy())
	}
}

// unequal returns networks of 8 nodes whose log-odds of a tie are normal about −0.5.
func unequal(count int, sd float64, r *rng.Stream) (networks []ergmnb.Network) {
	labels := ergmnb.Numbered(8)
	for at := range count {
		logOdds, list := -0.5+sd*r.Normal(), [][2]string{}
		for pair := range 64 {
			if pair/8 < pair%8 && r.Odds(logOdds) {
				list = append(list, [2]string{labels[pair/8], labels[pair%8]})
			}
		}
		networks = append(networks, ergmnb.NewNetwork(labels, list).WithConstant("treated", at%2 == 0))
	}
	return networks
}

func TestRobustErrorsMatchTheSpreadOverSamples(t *testing.T) {
	t.Parallel()
	fitOf := func(networks []ergmnb.Network) ergmnb.MLEPlan {
		return ergmnb.NewModel(ergmnb.Pool(networks...)).Formula(`N(~edges, lm=~treated)`).MLE()
	}
	const count, samples = 40, 150
	r := rng.New(1)
	var effects, robust, usual []float64
	for range samples {
		plan := fitOf(unequal(count, 1, r))
		fit := ergmnb.Must(plan.RobustErrors().Run())
		effects, robust, usual = append(effects, fit.Coef[1]), append(robust, fit.SE[1]), append(usual, ergmnb.Must(plan.Run()).SE[1])
	}
	within(t, "robust over true", floats.Sum(robust)/samples/stdDev(effects), 1, 3.5/math.Sqrt(2*samples))
	if ratio := floats.Sum(usual) / samples / stdDev(effects); ratio > 0.6 {
		t.Errorf("the networks hardly differ: the model's own errors are %.2f of the true ones", ratio)
	}

	networks := unequal(count, 1, r)
	fit, squares := ergmnb.Must(fitOf(networks).RobustErrors().Run()), 0.0
	for at := range networks {
		without := ergmnb.Must(fitOf(slices.Delete(slices.Clone(networks), at, at+1)).Run())
		squares += math.Pow(without.Coef[1]-fit.Coef[1], 2)
	}
	within(t, "one step over a refit", fit.SE[1]/math.Sqrt(squares*(count-1)/count), 1, 0.02)
	if few := ergmnb.Must(fitOf(networks[:8]).RobustErrors().Run()); !warns(few.Warnings, "only 8 networks") || len(fit.Warnings) > 0 {
		t.Errorf("got %v", few)
	}
}

func TestWhatNeedsIndependentNetworksSaysSo(t *testing.T) {
	t.Parallel()
	networks := unequal(6, 0.2, rng.New(1))
	m := ergmnb.NewModel(ergmnb.Pool(networks...)).Edges()
	for want, model := range map[string]ergmnb.Model{
		"this is one network":                ergmnb.NewModel(networks[0]).Edges(),
		"its taper is on the sums":           m.Tapered(),
		"a total over all networks":          ergmnb.NewModel(m.Network()).Triangle().FixEdges(),
		"say nothing of single networks":     m.TargetStats(50),
		"rests on one network alone":         m.Formula(`N(~edges, subset=~.NetworkID == 1)`),
		"are 2 networks for 2 coefficients":  ergmnb.NewModel(ergmnb.Pool(networks[:2]...)).Edges().KStar(2),
		"put that term in N(~…), which coun": m.Formula("triadcensus(1)"),
	} {
		wantError(t, errorOf(model.MLE().SkipLogLik().RobustErrors().Run()), "no robust errors", want)
	}
	wantError(t, errorOf(ergmnb.Must(ergmnb.NewModel(networks[0]).Edges().MLE().Run()).Residuals().Run()), "no residuals", "GroupedBy")
}

func TestGroupedBy(t *testing.T) {
	n := tiny("abcdef", "a-c c-e b-d").WithText("class", strings.Split("yxyxyz", "")).WithUnknown([][2]string{{"a", "e"}, {"a", "b"}})
	pool := n.GroupedBy("class")
	parts := pool.Networks()
	if len(parts) != 3 || parts[1].Name() != "y" || !slices.Equal(parts[1].Labels(), []string{"a", "c", "e"}) || parts[1].NumTies() != 2 ||
		len(pool.Unknown()) != 1 || !warns(pool.Notes(), "settles 1 unknown dyad") || !slices.Equal(pool.Labels(), n.Labels()) {
		t.Errorf("got %v and %v", pool, parts)
	}
	wantError(t, parts[2].Err(), "at least two nodes")
	if again := ergmnb.Pool(parts[:2]...); again.Err() != nil || again.NumTies() != 3 {
		t.Errorf("got %v", again)
	}
	within(t, "the log-odds of 3 in 4", ergmnb.Must(ergmnb.NewModel(tiny("abcdefg", "a-c c-e b-d").
		WithText("class", strings.Split("yxyxyzw", "")).GroupedBy("class")).Edges().MLE().Run()).Coef[0], math.Log(3), 2e-5) // scoring stops within 1e-5 s.e.
	for want, wrong := range map[string]ergmnb.Network{
		`joined by 1 tie, such as that of "c" in 1 and "e" in 2`: n.WithNumbers("floor", []float64{1, 1, 1, 1, 2, 2}).GroupedBy("floor"),
		`blank for node "f"`:          n.WithText("class", []string{"y", "x", "y", "x", "y", ""}).GroupedBy("class"),
		"a pool already":              pool.GroupedBy("class"),
		`is called "network"`:         n.WithConstant("network", 1).GroupedBy("class"),
		"is given a []int; give one ": n.WithConstant("year", []int{1}),
	} {
		wantError(t, wrong.Err(), want)
	}
}

func TestAPoolKeepsOnlyTheCovariatesWithinItsNetworks(t *testing.T) {
	one := tiny("abcd", "a-b b-c").WithCovariateFunc("gap", func(i, j int) float64 { return math.Abs(float64(i - j)) })
	const copies = 2000
	pool := ergmnb.Pool(slices.Repeat([]ergmnb.Network{one}, copies)...)
	within(t, "edgecov", ergmnb.Must(ergmnb.NewModel(pool).EdgeCov("gap").Stats()).Values[0], 2*copies, 0)
}
