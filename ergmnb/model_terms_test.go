package ergmnb_test

import (
	"flag"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/terms"
)

func meetings() ergmnb.Network {
	return tiny("abcdXYZ", "a-X b-X c-X a-Y b-Y c-Z d-Z").WithText("kind", strings.Split("pppp___", "")).
		WithNumbers("mode", []float64{1, 1, 1, 1, 2, 2, 2}).
		WithNumbers("age", []float64{20, 30, 20, 40, math.NaN(), math.NaN(), math.NaN()}).
		WithNumbers("size", []float64{1, 2, 1, 2, 1, 2, 3}).TwoMode("mode")
}

// formulaOnly lists the terms that have no method, so that the builder stays easy to browse.
const formulaOnly = " Curve F I Label N NodematchFilter Offset S Sum Symmetrize attrcov b1covrange " +
	"b1factordistinct b1mindegree b1starmix " +
	"b1twostar b2covrange b2factordistinct b2mindegree b2starmix b2twostar coincidence concurrentties dyadcov hamming intransitive " +
	"isolatededges localtriangle mm nearsimmelian nodecovrange nodefactordistinct nodeicovrange nodeifactordistinct nodeocovrange " +
	"nodeofactordistinct opentriad simmelian simmelianties smalldiff threetrail transitive " +
	"atmost equalto greaterthan ininterval smallerthan "

func TestTheBuilderReachesEveryTermAndPrintsItBack(t *testing.T) {
	firm := ergmnb.NewModel(datasets.Lazega().WithCovariateFunc("w", func(i, j int) float64 { return float64(i + j) }))
	nodal := func(m ergmnb.Model, attribute string, side ...ergmnb.Option) ergmnb.Model {
		return m.NodeCov(attribute).With(side...).NodeFactor(attribute).With(side...).
			With(ergmnb.AllLevels()).Sociality().With(side...).With(ergmnb.Nodes()).
			KStar(2).With(side...).With(ergmnb.Within(attribute)).Degree(1).With(side...).With(ergmnb.By(attribute), ergmnb.LevelsAt(-1)).
			DegreeRange(1, 3).With(side...).GWDegree(0.5).With(side...).With(ergmnb.By(attribute))
	}
	models := []ergmnb.Model{
		nodal(firm, "office").Edges().Density().MeanDegree().Isolates().EdgeCov("w").Concurrent().
			DegreePower().AltKStar(2).Cycle(4).TwoPath().Balance().
			Triangle().With(ergmnb.Within("office"), ergmnb.Diff()).TriadCensus().With(ergmnb.Levels("2")).
			ESP(1).DSP(1).NSP(1).GWESP(1).GWDSP(1).CurvedGWNSP().
			NodeMix("office").With(ergmnb.Cells(2, 3)).AbsDiffCat("school").AbsDiff("age").
			With(ergmnb.Pow(2)).NodeMatch("office", "gender").NodeCov("age").NodeMatch("school").Interact().
			NodeCov("years").Offset(0.1).MaxOutDegree(20).DyadTerm("own", func(i, j int) float64 { return float64(i * j) }),
	}
	for _, side := range []ergmnb.Option{ergmnb.Out(), ergmnb.In()} {
		models = append(models, nodal(ergmnb.NewModel(datasets.KrackhardtAdvice()), "level", side).
			DegreePower().With(side).Mutual().With(ergmnb.Within("level")).Asymmetric().
			TTriple().CTriple().M2Star().TransitiveTies().CyclicalTies().ESP(1).
			With(ergmnb.Partners(ergmnb.RTP)).SignedDiff("age").With(ergmnb.Reversed(), ergmnb.Sign(ergmnb.PositiveOnly)))
	}
	for _, side := range []ergmnb.Option{ergmnb.FirstMode(), ergmnb.SecondMode()} {
		models = append(models, nodal(ergmnb.NewModel(meetings()), "size", side).Concurrent().
			With(side).NodeMatch("size").With(side).DSP(1).With(side).CurvedGWDSP().With(side))
	}
	monks := ergmnb.NewModel(datasets.Sampson())
	models = append(models, monks.Form(monks.Edges()).Persist(monks.Edges()).Diss(monks.Mutual()).
		Cross(monks.Edges()).Change(monks.Edges()).
		Memory().DelayedReciprocity().TimeTrend())
	all := " userterm "
	for _, m := range models {
		again := ergmnb.NewModel(m.Network()).Formula(m.String())
		if a, b := ergmnb.Must(m.Stats()), ergmnb.Must(again.Stats()); a.String() != b.String() || again.String() != m.String() {
			t.Errorf("%v reads back as %v", m, again)
		}
		all += strings.ReplaceAll(m.String(), "(", " ") + " "
	}
	liking := ergmnb.NewModel(datasets.SampsonLiking())
	counts := liking.Sum().NonZero().AtLeast(2).CMP().TransitiveWeights().CyclicalWeights().SenderCovar().ReceiverCovar().Binary(1,
		liking.Mutual())
	all += " " + strings.ReplaceAll(counts.NodeCovar().String(), "(", " ") + formulaOnly
	for _, name := range terms.Names() {
		if !strings.Contains(all, " "+name+" ") {
			t.Errorf("the builder did not reach %s", name)
		}
	}
}

func TestTermMistakesNameTheirCause(t *testing.T) {
	firm, events := ergmnb.NewModel(datasets.Lazega()), ergmnb.NewModel(meetings())
	gaps := ergmnb.NewModel(datasets.KrackhardtAdvice().WithNonResponse("3"))
	for want, m := range map[string]ergmnb.Model{
		"tripercent: this term is not known or not supported":     firm.Formula("edges + tripercent"),
		"must be one statistic of single dyads":                   firm.Formula(`F(~edges, ~triangle)`),
		"this needs many networks":                                firm.Formula(`N(~edges)`),
		"picks no node":                                           firm.Formula(`S(~edges, ~age > 200)`),
		"is on both sides":                                        firm.Formula(`S(~edges, (age > 40) ~ (age < 50))`),
		"give each decay with fixed=TRUE":                         firm.Formula(`Sum(~gwesp(fixed=FALSE), "s")`),
		`map must be "rep"`:                                       firm.Formula(`Curve(~edges, "a")`),
		"levels has replaced base":                                firm.Formula(`nodefactor("office", base=1, levels=2)`),
		"only terms of single dyads can interact":                 firm.Formula(`triangle:nodecov("age")`),
		"the argument diff needs the argument attr":               firm.Triangle().With(ergmnb.Diff()),
		"no relative for the option In":                           firm.Triangle().With(ergmnb.In()),
		"an offset needs its coefficient":                         firm.Formula("offset(edges) + triangle"),
		"would be impossible; mend the data":                      firm.Edges().NodeMatch("office").Offset(math.Inf(-1)),
		"relax the bound":                                         firm.Edges().MaxOutDegree(5),
		"at most 2000 statistics":                                 firm.Formula("degree(1:50000)"),
		`b2cov("age"): the attribute "age" is blank for node "X"`: events.NodeCov("age").With(ergmnb.SecondMode()),
		"a two-mode network has none":                             events.Triangle(),
		"dyads are unknown; drop the constraint":                  gaps.Mutual().FixEdges(),
		"cannot have a tie":                                       ergmnb.NewModel(datasets.Lazega().TwoMode("gender")).Edges(),
	} {
		wantError(t, errorOf(m.MLE().Run()), want)
	}
	wantError(t, errorOf(gaps.Edges().Mutual().MPLE().Run()), "some are unknown")
}

func TestReciprocatedPartnersUnderEveryRelabelling(t *testing.T) {
	for _, order := range []string{"1234", "1243", "2134", "2341", "3142", "3412", "4213", "4321"} {
		m := ergmnb.NewModel(tiny(order, "1>2 2>1 2>3 3>1 3>2 4>1 4>3")).ESP(1).With(ergmnb.Partners(ergmnb.RTP))
		within(t, order, ergmnb.Must(m.Stats()).Values[0], 1, 0)
	}
}

func TestDyadsThatDoNotCount(t *testing.T) {
	logit := func(m ergmnb.Model, ties, dyads float64) {
		t.Helper()
		fit := ergmnb.Must(m.Edges().MLE().Run())
		within(t, m.String(), fit.Coef[0], math.Log(ties/(dyads-ties)), 1e-5)
		within(t, "s.e.", fit.SE[0], math.Sqrt(1/ties+1/(dyads-ties)), 1e-5)
		within(t, "null log-likelihood", fit.NullLogLik, -dyads*math.Ln2, 1e-9)
	}
	path := tiny("abcd", "a-b b-c c-d")
	marked := path.WithCovariateFunc("far", func(i, j int) float64 { return max(math.Abs(float64(i-j))-2, 0) }).
		WithCovariateFunc("first", func(i, j int) float64 { return max(2-float64(i+j), 0) })
	logit(ergmnb.NewModel(meetings()), 7, 12)
	logit(ergmnb.NewModel(path.WithUnknown([][2]string{{"d", "a"}, {"a", "c"}})), 3, 4)
	logit(ergmnb.NewModel(marked).Forbid("far"), 3, 5)
	logit(ergmnb.NewModel(marked).Require("first"), 2, 5)
	logit(ergmnb.NewModel(ergmnb.Pool(path, tiny("abc", "a-b"))), 4, 9)
	within(t, "an attribute blank on the other mode",
		ergmnb.Must(ergmnb.NewModel(meetings()).NodeCov("age").With(ergmnb.FirstMode()).Stats()).Values[0], 180, 0)
}

// At the default accuracy a standard error has a Monte Carlo error of some 5% itself, so these fits ask for more.
func TestPoolingCopiesMultipliesTheLikelihood(t *testing.T) {
	fit := func(n ergmnb.Network) ergmnb.Fit {
		return ergmnb.Must(ergmnb.NewModel(n).Edges().NodeCov("wealth").GWESP(0.5).MLE().Accuracy(0.01).Run())
	}
	one, five := fit(datasets.Florentine()), fit(ergmnb.Pool(slices.Repeat([]ergmnb.Network{datasets.Florentine()}, 5)...))
	for k, name := range one.Names {
		within(t, name, five.Coef[k], one.Coef[k], 4*math.Hypot(one.MCSE[k], five.MCSE[k]))
		within(t, "s.e.", five.SE[k]*math.Sqrt(5), one.SE[k], 0.08*one.SE[k])
	}
	within(t, "log-likelihood", five.LogLik, 5*one.LogLik, 0.02+4*math.Hypot(5*one.LogLikMCSE, five.LogLikMCSE))
}

func TestUsersTerms(t *testing.T) {
	t.Setenv("ERGMNB_STORE", t.TempDir())
	families := ergmnb.NewModel(datasets.Florentine()).Edges()
	closes := func(g ergmnb.Graph, tail, head int) (count float64) {
		for k := range g.Out(tail) {
			if g.Has(k, head) {
				count++
			}
		}
		return count
	}
	twice := func(g ergmnb.Graph, tail, head int) float64 { return 2 * float64(g.SharedPartners(tail, head)) }
	triangles := func(n ergmnb.Network) float64 { return ergmnb.Must(ergmnb.NewModel(n).Triangle().Stats()).Values[0] }
	if err := ergmnb.CheckChange(families.Network(), closes, triangles); err != nil {
		t.Error(err)
	}
	wantError(t, ergmnb.CheckChange(families.Network(), twice, triangles), "changes the count by 1, but the change statistic gives 2")

	own, want := families.ChangeTerm("mine", closes), ergmnb.Must(families.Triangle().MLE().Run())
	fit := ergmnb.Must(own.MLE().Run())
	for _, got := range []float64{fit.Coef[1], ergmnb.Must(own.RobbinsMonro().Run()).Coef[1],
		2 * ergmnb.Must(families.ChangeTerm("mine", twice).MLE().Run()).Coef[1]} {
		within(t, "coefficient", got, want.Coef[1], 0.2*want.SE[1])
	}
	within(t, "pseudo-likelihood", ergmnb.Must(own.MPLE().Run()).Coef[1], ergmnb.Must(families.Triangle().MPLE().Run()).Coef[1], 1e-6)
	posterior := ergmnb.Must(families.Triangle().Bayes().Run())
	within(t, "posterior mean", ergmnb.Must(own.Bayes().Run()).Mean[1], posterior.Mean[1], 0.2*posterior.SD[1])

	path := filepath.Join(t.TempDir(), "fit.json")
	_ = fit.Save(path)
	loaded := ergmnb.Must(ergmnb.Load[ergmnb.Fit](path))
	wantError(t, errorOf(loaded.Simulate().Run()), `give it with ChangeTerm("mine"`)
	within(t, "with its function again", ergmnb.Must(loaded.Model().ChangeTerm("mine", closes).Stats()).Values[1], 3, 0)

	weighted := func(scale float64) float64 {
		return ergmnb.Must(families.DyadTerm("gap", func(i, j int) float64 { return scale * float64(i+j) }).MLE().Run()).Coef[1]
	}
	within(t, "an edited weight", 2*weighted(2), weighted(1), 1e-6)
	wantError(t, errorOf(families.ChangeTerm("bad", func(ergmnb.Graph, int, int) float64 { return math.NaN() }).MLE().Run()),
		`the term "bad" has the change NaN`)
	wantError(t, errorOf(families.ChangeTerm("bad", func(g ergmnb.Graph, i, _ int) float64 { return float64(g.InDegree(i + 99)) }).
		MLE().Run()), "asked for node")
}

var writeReference = flag.Bool("reference", false, "rewrite the table in docs/terms.md")

func TestTheManualListsEveryTerm(t *testing.T) {
	const page, header = "../docs/terms.md", "| Term | Networks | Meaning |\n|---|---|---|\n"
	intro, table, _ := strings.Cut(string(ergmnb.Must(os.ReadFile(page))), header)
	var want strings.Builder
	for _, name := range terms.Names() {
		e := terms.Describe(name)
		want.WriteString("| `" + e.Usage + "` | " + e.Networks + " | " + strings.ReplaceAll(e.Meaning, "|", `\|`) + " |\n")
	}
	if *writeReference {
		_ = os.WriteFile(page, []byte(intro+header+want.String()), 0o600)
	} else if table != want.String() {
		t.Error("the table is out of date; run go test ./ergmnb -run TheManual -reference")
	}
	if found := ergmnb.Terms("Two-Mode partners").String(); !strings.Contains(found, "gwb1dsp") || strings.Contains(found, "gwesp") {
		t.Errorf("the search found %s", found)
	}
}
