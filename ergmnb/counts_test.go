package ergmnb_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
)

// spelledOut writes a network's counts as counted reads them.
func spelledOut(n ergmnb.Network) (text string) {
	labels, counts, arrow := n.Labels(), n.Counts(), map[bool]string{false: "-", true: ">"}[n.Directed()]
	for at, tie := range n.Ties() {
		text += fmt.Sprintf("%s%s%s:%v ", labels[tie[0]], arrow, labels[tie[1]], counts[at])
	}
	for _, dyad := range n.Unknown() {
		text += labels[dyad[0]] + arrow + labels[dyad[1]] + ":? "
	}
	return text + fmt.Sprint(n.HasCounts(), n.Err())
}

func TestCountsFollowTheirDyadsThroughDataWork(t *testing.T) {
	n := counted("abcd", "a>b:3 b>a:5 c>a:2 c>d:? d>c:4 b>d:? a>d:0")
	pooled := ergmnb.Pool(counted("ab", "a-b:2"), counted("abc", "b-c:7 a-c:1"))
	for want, got := range map[string]ergmnb.Network{
		"a>b:3 b>a:5 c>a:2 d>c:4 b>d:? c>d:? true <nil>": n,
		"c>a:2 d>c:4 c>d:? true <nil>":                   n.Without("b"),
		"a>b:3 c>a:2 d>c:4 b>d:? c>d:? true <nil>":       n.WithoutTie("b", "a"),
		"a-b:5 a-c:2 b-d:? c-d:? true <nil>":             n.Symmetrize("either"),
		"a-b:3 c-d:? true <nil>":                         n.Symmetrize("both"),
		"b>a:1 d>c:1 b>d:? c>d:? false <nil>":            n.Threshold(4),
		"a-b:1 a-c:6 true <nil>": tiny("abc", "a-b b-c").
			WithCounts([][2]string{{"c", "a"}, {"b", "c"}}, []float64{6, 0}),
		"2:a-2:c:1 2:b-2:c:7 true <nil>": pooled.Networks()[1],
		"a-b:2 true <nil>":               ergmnb.Series(counted("ab", "a-b:9"), counted("ab", "a-b:2")).Wave("2"),
	} {
		if spelledOut(got) != want {
			t.Errorf("got %s, want %s", spelledOut(got), want)
		}
	}
	if !slices.Equal(n.Strengths(), []float64{10, 8, 6, 4}) ||
		!slices.Equal(ergmnb.Must(n.CountDistribution().Numbers("dyads")), []float64{6, 1, 1, 1, 1}) {
		t.Error(n.Strengths(), n.CountDistribution())
	}
	if summary := n.Summary().String(); !warns([]string{summary}, "1.4 ") || !warns([]string{summary}, "2.46") {
		t.Errorf("the mean is 1.4 and the dispersion 2.457, but got %v", summary)
	}
	if zeros := ergmnb.Must(ergmnb.NewModel(n).Formula("equalto(0)").Stats()); zeros.Values[0] != 6 {
		t.Error(zeros)
	}
	women := datasets.SouthernWomen()
	incidence, shared := ergmnb.Must(women.Matrix()), mat.Dense{}
	shared.Mul(incidence, incidence)
	if sum := mat.Sum(shared.Slice(0, 18, 0, 18)) - float64(women.NumTies()); floats.Sum(women.Project(1).Counts()) != sum/2 {
		t.Errorf("got %v, want the sum %g", women.Project(1), sum/2)
	}
}

func TestWhatCountsCannotBeIsRefusedByName(t *testing.T) {
	n, pair := counted("abcd", "a-b:3 b-c:7 c-d:1"), [][2]string{{"a", "b"}}
	m := ergmnb.NewModel(n)
	fit := ergmnb.Must(m.Sum().MLE().Run())
	for want, err := range map[string]error{
		`from "a" to "b" is -1`:             n.WithCounts(pair, []float64{-1}).Err(),
		"is 2.5, and a count is a whole":    n.WithCounts(pair, []float64{2.5}).Err(),
		"is +Inf":                           n.WithCounts(pair, []float64{math.Inf(1)}).Err(),
		"given twice":                       n.WithCounts([][2]string{{"a", "b"}, {"b", "a"}}, []float64{1, 2}).Err(),
		"0 counts for 1 dyad":               n.WithCounts(pair, nil).Err(),
		"every zero":                        n.Threshold(0).Err(),
		"only one has counts":               ergmnb.Pool(n, n.Threshold(1)).Err(),
		`from "b" to "c" is 7, and the ref`: m.Sum().Binomial(4).Err(),
		"the count is 0 in 3 dyads":         m.Sum().DiscUnif(1, 9).Err(),
		`did you mean "Poisson"`:            m.Reference("poisson").Err(),
		"trials must be given":              m.Reference("~Binomial").Err(),
		"b must be given":                   m.DiscUnif(3, 3).Err(),
		"a reference is for counts":         ergmnb.NewModel(n.Threshold(1)).Edges().Poisson().Err(),
		"this term is for counts":           ergmnb.NewModel(n.Threshold(1)).Sum().Err(),
		`write B(~triangle, "nonzero")`:     m.Triangle().Err(),
		`give the form "nonzero"`:           m.Formula("B(~triangle)").Err(),
		"0 for zero":                        m.Formula("B(~triangle, ~atmost(2))").Err(),
		"0 or 1 for a count":                m.Formula("B(~triangle, ~sum)").Err(),
		"fixed=TRUE":                        m.Binary(1, m.CurvedGWESP()).Err(),
		"only hold dyads":                   m.Sum().FixEdges().Err(),
		"the only infinite offset":          m.Sum().AtLeast(9).Offset(math.Inf(-1)).Err(),
		"random effects":                    errorOf(m.Sum().RandomEffects().Bayes().Run()),
		"pseudo-likelihood is for ties":     errorOf(m.Sum().MPLE().Run()),
		"enumeration is for ties":           errorOf(m.Sum().Enumerate().Run()),
		"probability is for ties":           errorOf(fit.Probabilities().Run()),
		"marginal effect is for ties":       fit.MarginalEffects().Err(),
		"collinear":                         errorOf(m.Binomial(7).Sum().Formula("atleast(1:7)").MLE().Run()),
		"grow to the limit":                 errorOf(m.Sum().Simulate(25).Draws(4).Run()),
		"wave 2: at these coefficients":     errorOf(m.Formula(`sum + memory(transform="identity")`).Forward(4, 0.5, 0.5).Draws(2).Run()),
		"nested":                            errorOf(ergmnb.LikelihoodRatio(fit, ergmnb.Must(m.Geometric().Sum().NonZero().MLE().Run()))),
	} {
		wantError(t, err, want)
	}
}

func TestTheBuildersOfCountsWriteRsTerms(t *testing.T) {
	m := ergmnb.NewModel(datasets.SampsonLiking())
	built := m.Sum().SumOfPowers(0.5).NonZero().AtLeast(2, 3).CMP().SenderCovar().ReceiverCovar().
		NodeMatch("group").With(ergmnb.ByNonZero()).
		Binary(1, m.Mutual()).Binary(2, m.TTriple())
	want := m.Formula(`sum + sum(pow=0.5) + nonzero + atleast(2:3) + CMP + nodeocovar(TRUE, "sqrt") + nodeicovar(TRUE, "sqrt") + ` +
		`nodematch("group", form="nonzero") + B(~mutual, "nonzero") + B(~ttriple, ~atleast(2))`)
	if got, want := ergmnb.Must(built.Stats()), ergmnb.Must(want.Stats()); got.String() != want.String() {
		t.Errorf("got %v, want %v", got, want)
	}
}

// With one trial a count is a binary tie, so the two engines must agree, on a large sparse network with a continuous covariate too.
func TestCountsOfOneTrialAreBinaryTies(t *testing.T) {
	t.Parallel()
	ages := make([]float64, 420)
	for i := range ages {
		ages[i] = math.Sin(float64(i))
	}
	n := drawn(len(ages), false, "edges + gwesp(0.3, fixed=TRUE)", 1, -5.2, 0.9).WithNumbers("age", ages)
	binary, counts := ergmnb.NewModel(n), ergmnb.NewModel(n.WithCounts(nil, nil)).Binomial(1)
	for _, closure := range []string{"", " + gwesp(0.3, fixed=TRUE)"} {
		want := ergmnb.Must(binary.Formula(`edges + absdiff("age")` + closure).MLE().Accuracy(0.1).LogLikError(0.5).Run())
		got := ergmnb.Must(counts.Formula(`B(~edges + absdiff("age")` + closure + `, "nonzero")`).
			MLE().Accuracy(0.1).LogLikError(0.5).Run())
		for k, name := range got.Names {
			within(t, name, got.Coef[k], want.Coef[k], 4*math.Hypot(got.MCSE[k], want.MCSE[k])+1e-6)
		}
		within(t, "log-likelihood", got.LogLik, want.LogLik, 4*math.Hypot(got.LogLikMCSE, want.LogLikMCSE)+1e-6)
	}
}

func TestDyadsThatAreAllZeroOrHeldAreSetAside(t *testing.T) {
	n := counted("abcde", "a-b:3 b-c:1 a-c:2 d-e:9").WithText("side", []string{"x", "x", "x", "y", "y"})
	m := ergmnb.NewModel(n)
	fit := ergmnb.Must(m.Formula(`nodemix("side", levels2=TRUE)`).MLE().Run())
	if !floats.EqualApprox([]float64{fit.Coef[0], fit.Coef[2]}, []float64{math.Log(2), math.Log(9)}, 1e-6) || !math.IsInf(fit.Coef[1], -1) {
		t.Errorf("got %v", fit)
	}
	held := m.Sum().Constraints(`Dyads(fix=~nodefactor("side"))`)
	within(t, "with the second side held", ergmnb.Must(held.MLE().Run()).Coef[0], math.Log(2), 1e-6)
	for _, drawn := range ergmnb.Must(held.Simulate(1).Draws(8).KeepNetworks().Run()).Networks() {
		if cells := ergmnb.Must(drawn.Matrix()); cells.At(3, 4) != 9 || cells.At(0, 4) != 0 {
			t.Errorf("got %s", spelledOut(drawn))
		}
	}
}

func TestOtherEstimatorsFitCounts(t *testing.T) {
	t.Parallel()
	m := ergmnb.NewModel(datasets.SampsonLiking()).Sum().NonZero().Mutual()
	want := ergmnb.Must(m.MLE().LogLikError(0.1).Run())
	// A taper is centred on the data, so a weak one leaves the estimate where it is, and a strong one widens its errors.
	tapered := ergmnb.Must(m.TaperedBy(10).MLE().SkipLogLik().Run())
	for _, got := range []ergmnb.Fit{ergmnb.Must(m.RobbinsMonro().SkipLogLik().Run()), tapered} {
		for k, name := range got.Names {
			within(t, got.Method+", "+name, got.Coef[k], want.Coef[k], 0.25*want.SE[k])
		}
	}
	if strong := ergmnb.Must(m.TaperedBy(1).MLE().LogLikError(0.2).Run()); !strong.Converged ||
		strong.LogLik < want.LogLik || strong.SE[0] < want.SE[0] {
		t.Errorf("got %v beside %v", strong, want)
	}
	smaller := ergmnb.Must(ergmnb.NewModel(m.Network()).Sum().NonZero().MLE().Run())
	test := ergmnb.Must(ergmnb.LikelihoodRatio(smaller, want))
	within(t, "the likelihood ratio", test.Statistic, 2*(want.LogLik-smaller.LogLik), 4*math.Hypot(test.MCSE, 2*want.LogLikMCSE))
}

func TestGoodnessOfFitShowsOverdispersion(t *testing.T) {
	t.Parallel()
	m := ergmnb.NewModel(longTailed()).Sum().NonZero()
	missed, met := ergmnb.Must(ergmnb.Must(m.MLE().Run()).GOF().Run()), ergmnb.Must(ergmnb.Must(m.Geometric().MLE().Run()).GOF().Run())
	if !warns(missed.Warnings, "overdispersed") || len(met.Warnings) > 0 {
		t.Errorf("got the warnings %q and %q", missed.Warnings, met.Warnings)
	}
	if misses := fmt.Sprint(missed.Misses()); !strings.Contains(misses, "with the count") {
		t.Error(misses)
	}
	if dependent := ergmnb.Must(m.Geometric().Mutual().MLE().Accuracy(0.15).SkipLogLik().Run()); len(dependent.Warnings) > 0 {
		t.Errorf("got %v", dependent)
	}
	n, byName := m.Network(), map[string][]float64{}
	for _, panel := range met.Panels {
		byName[panel.Name] = panel.Observed
	}
	all := append(n.Counts(), make([]float64, 870-n.NumTies())...)
	if !floats.EqualApprox(byName["dispersion"], []float64{float64(870 - n.NumTies()), stat.PopVariance(all, nil), slices.Max(all)},
		1e-9) ||
		floats.Sum(byName["count"]) != float64(n.NumTies()) || floats.Sum(byName["in-strength"]) != 30 {
		t.Errorf("got %v", byName)
	}
}

func TestLaggedCountsAreThoseOfTheWaveBefore(t *testing.T) {
	series := ergmnb.Series(counted("abc", "a>b:3 b>c:8"), counted("abc", "a>b:2 b>a:5 c>b:1"), counted("ab", "a>b:4"))
	got := ergmnb.Must(ergmnb.NewModel(series).Memory().DelayedReciprocity().
		Formula(`memory(transform="identity") + memory("nonzero") + delrecip(transform="sqrt") + timecov + Cross(~mutual, lm=~.Time)`).
		Stats())
	want := []float64{2*math.Log(4) + 4*math.Log(3), 5*math.Log(4) + math.Log(9) + 4*math.Log(6), 2*3 + 4*2, 2,
		5*math.Sqrt(3) + math.Sqrt(8) + 4*math.Sqrt(5), 8 + 2*4, 2, 2}
	if !floats.EqualApprox(got.Values, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
	m := ergmnb.NewModel(series)
	wantError(t, m.Form(m.Sum()).Err(), "memory and delrecip")
}

func TestPanelsOfCountsGiveBackTheirCoefficients(t *testing.T) {
	t.Parallel()
	const terms = "sum + nonzero + memory + delrecip + mutual"
	truth, errors := []float64{-0.2, -2, 0.5, 0.2, 0.3}, oracle.NewCalibration(t)
	for _, seed := range seeds(14, 60) {
		forecast := ergmnb.Must(ergmnb.NewModel(datasets.SampsonLiking()).Formula(terms).Forward(3, truth...).Draws(1).Seed(seed).Run())
		fit := ergmnb.Must(ergmnb.NewModel(forecast.Series(0)).Formula(terms).MLE().Accuracy(0.15).SkipLogLik().Run())
		for k, coef := range truth {
			errors.Add("a panel", (fit.Coef[k]-coef)/fit.SE[k])
		}
	}
}

// With memory alone each count is Poisson with the mean exp(θ₁)(1 + x)^θ₂, so the second step's mean is a sum over the first's counts.
func TestCountsGoForwardAsTheirFormulaSays(t *testing.T) {
	const draws = 2000
	forecast := ergmnb.Must(ergmnb.NewModel(counted("ab", "a-b:15")).Sum().Memory().Forward(2, 0.2, 0.5).Draws(draws).Run())
	first, second, chance := math.Exp(0.2)*4, 0.0, math.Exp(-math.Exp(0.2)*4)
	for y := 0.0; y < 60; y++ {
		second, chance = second+chance*math.Exp(0.2)*math.Sqrt(1+y), chance*first/(y+1)
	}
	totals := ergmnb.Must(forecast.Tidy().Numbers("total"))
	for step, want := range []float64{first, second} {
		var own []float64
		for draw := range draws {
			own = append(own, totals[2*draw+step])
		}
		within(t, "mean count", stat.Mean(own, nil), want, 4*stdDev(own)/math.Sqrt(draws))
	}
}

func TestCountsAndTheirResultsOpenWhole(t *testing.T) {
	m := countCases["unknown dyads"].model(1)
	fit := ergmnb.Must(m.MLE().Accuracy(0.2).Run())
	roundTrip(t, "fit", "format-6", fit)
	roundTrip(t, "simulation", "format-6", ergmnb.Must(fit.Simulate().Draws(4).KeepNetworks().Run()))
	roundTrip(t, "forecast", "format-6", ergmnb.Must(ergmnb.NewModel(counted("abc", "a-b:15")).
		Sum().Memory().Forward(2, 0, 0.5).Draws(2).Run()))
	for _, path := range ergmnb.Must(filepath.Glob("testdata/format-6/*")) {
		if !bytes.Contains(ergmnb.Must(os.ReadFile(path)), []byte(`"version":6`)) {
			t.Error(path, "has another version")
		}
	}
	loaded := ergmnb.Must(ergmnb.Load[ergmnb.Simulation]("testdata/format-6/simulation.json"))
	if loaded.Model().ReferenceMeasure() != "DiscUnif(0, 3)" || floats.Sum(loaded.Network(2).Counts()) != loaded.Stats[2][0] {
		t.Errorf("got %v", loaded)
	}
}

func TestCountsGoIntoAStudy(t *testing.T) {
	m := ergmnb.NewModel(datasets.KarateContexts()).Geometric().Sum()
	fit := ergmnb.Must(m.MLE().Run())
	var again []float64
	for _, row := range ergmnb.Must(ergmnb.NewStudy(t.TempDir()).Replicate("again", 30, fit.Simulate().Then("fit", m.MLE())).Run()).Rows {
		if row.Failure != "" {
			t.Fatal(row)
		} else if row.Quantity == "sum" && row.Step == "fit" {
			again = append(again, row.Value)
		}
	}
	within(t, "mean", stat.Mean(again, nil), fit.Coef[0], 4*fit.SE[0]/math.Sqrt(30))
	within(t, "spread", stdDev(again)/fit.SE[0], 1, 0.5)
}
