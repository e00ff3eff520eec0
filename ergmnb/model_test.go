package ergmnb_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

func TestBranchesDoNotShareTerms(t *testing.T) {
	base := ergmnb.NewModel(datasets.Lazega()).Edges().NodeCov("age").NodeMatch("office")
	a, b, c := base.Triangle(), base.KStar(2, 3), base.With(ergmnb.Diff(), ergmnb.Levels("1", "2"))
	const stem = `edges + nodecov("age") + nodematch("office"`
	got := []string{base.String(), a.String(), b.String(), c.String()}
	if want := []string{stem + `)`, stem + `) + triangle`, stem + `) + kstar(2:3)`,
		stem + `, diff=TRUE, levels=c("1", "2"))`}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestFigureOneOfHunterAndHandcock(t *testing.T) {
	stats := ergmnb.Must(ergmnb.NewModel(tiny("12345", "1-2 2-3 2-4 3-4 3-5 4-5")).Degree(0, 1, 2, 3, 4).
		ESP(0, 1, 2, 3).KStar(2, 3).Triangle().Stats())
	if want := []float64{0, 1, 1, 3, 0, 1, 4, 1, 0, 10, 3, 2}; !slices.Equal(stats.Values, want) {
		t.Errorf("got %v", stats)
	}
}

func TestMistakesNameTheirCause(t *testing.T) {
	firm, managers := ergmnb.NewModel(datasets.Lazega()), ergmnb.NewModel(datasets.KrackhardtAdvice())
	small := tiny("abc", "a-b")
	for want, m := range map[string]ergmnb.Model{
		`nodematch("ofice"): no attribute "ofice"; did you mean "office"?`:                                                             firm.NodeMatch("ofice"),
		`trangle: this term is not known or not supported; did you mean "triangle"?`:                                                   firm.Formula("edges + trangle"),
		`mutual: this term needs a network that is directed`:                                                                           firm.Mutual(),
		`kstar(2): this term needs a network that is undirected or two-mode, and this one is directed; its relatives are ostar, istar`: managers.KStar(2),
		`the argument diff is not supported`:                                                                                           firm.Edges().With(ergmnb.Diff()),
		`add the term first`:                                                                                                           firm.With(ergmnb.Diff()),
		`decay must be one number from 0`:                                                                                              firm.GWESP(math.NaN()),
		`k must be given`:                                                                                                              firm.KStar(),
		`no level "4"`:                                                                                                                 firm.NodeFactor("office").With(ergmnb.Levels("4")),
		`the model has no terms`:                                                                                                       firm,
		`the network is empty`:                                                                                                         {},
		`only a directed network`:                                                                                                      firm.Triangle().FixInDegrees(),
		`edges: the statistic edges is the same in every network given the number of ties`:                                             firm.Edges().Triangle().FixEdges(),
		`ostar(2): the statistic ostar2 is the same in every network given the degrees`:                                                managers.Mutual().OStar(2).FixDegrees(),
		`edges + kstar(1:2): these statistics are collinear (kstar1 = 2 × edges)`:                                                      ergmnb.NewModel(datasets.Florentine()).Edges().KStar(1, 2),
		`holds only the observed network`:                                                                                              ergmnb.NewModel(tiny("abcd", "a-b a-c a-d")).Triangle().FixDegrees(),
		`nodecov("x"): the attribute "x" is blank for node "b"`:                                                                        ergmnb.NewModel(small.WithNumbers("x", []float64{1, math.NaN(), 2})).NodeCov("x"),
		`must be numeric, but node "b" has the text "two"`:                                                                             ergmnb.NewModel(small.WithText("x", []string{"1", "two", "3"})).AbsDiff("x"),
		`has 1 values for 3 nodes`:                                                                                                     ergmnb.NewModel(small.WithNumbers("x", []float64{1})).Edges(),
		`is 2 × 2, but the network has 3 nodes`:                                                                                        ergmnb.NewModel(small.WithCovariate("w", mat.NewDense(2, 2, nil))).Edges(),
		`is 0 × 0`:                                                                                                                     ergmnb.NewModel(small.WithCovariate("w", nil)).Edges(),
		`no node has the label "z"`:                                                                                                    ergmnb.NewModel(tiny("ab", "a-z")).Edges(),
		`is given twice`:                                                                                                               ergmnb.NewModel(tiny("ab", "a-b b-a")).Edges(),
		`is tied to itself`:                                                                                                            ergmnb.NewModel(tiny("ab", "a-a")).Edges(),
		`no tie from "a" to "c"`:                                                                                                       ergmnb.NewModel(small.WithoutTie("a", "c")).Edges(),
	} {
		wantError(t, errorOf(m.MLE().Run()), want)
	}
	m := firm.Edges().CurvedGWESP()
	wantError(t, errorOf(m.MLE().Accuracy(0).Run()), "the accuracy is 0")
	wantError(t, errorOf(m.MLE().Workers(-1).Run()), "workers is -1")
	wantError(t, errorOf(m.MLE().Profile("decay", 1).Run()), `no decay "decay"`, "gwesp.decay")
	wantError(t, errorOf(m.Simulate(-2).Run()), "3 parameters (edges, gwesp, gwesp.decay), but got 1 value")
	wantError(t, errorOf(m.Simulate(-2, 1, -1).Run()), "gwesp.decay is -1")
	wantError(t, errorOf(m.Simulate(-2, 0, 1).Draws(0).Run()), "draws is 0")
	wantError(t, errorOf(m.LogLik(math.Inf(1), 0, 1).Run()), "edges is +Inf")
	wantError(t, errorOf(managers.Mutual().FixDegrees().MPLE().Run()), "pseudo-likelihood is not defined given the degrees")
}

func TestZeroValuesDoNotPanic(t *testing.T) {
	for _, r := range []ergmnb.Result{ergmnb.Fit{}, ergmnb.Simulation{}, ergmnb.LogLik{},
		ergmnb.Profile{}, ergmnb.Posterior{}, ergmnb.Evidence{}, ergmnb.UniformTest{}, ergmnb.GOF{}} {
		if r.String() == "" || r.Save(t.TempDir()+"/x.json") == nil {
			t.Errorf("%T shows nothing, or saves", r)
		}
	}
	wantError(t, errorOf(ergmnb.MLEPlan{}.Run()), "network is empty")
	wantError(t, errorOf(ergmnb.Deviances(ergmnb.Fit{})), "empty")
}

func TestAFormulaMayHaveRsShortNamesAndDoubledPlusSigns(t *testing.T) {
	firm := ergmnb.NewModel(datasets.Lazega())
	short := ergmnb.Must(firm.Formula("net ~ + edges +\n+ gwesp(0.5, fix=TRUE) + + nodematch(at='office', d=TRUE)").Stats())
	full := ergmnb.Must(firm.Edges().GWESP(0.5).NodeMatch("office").With(ergmnb.Diff()).Stats())
	if short.String() != full.String() {
		t.Errorf("got %v, want %v", short, full)
	}
	wantError(t, firm.Formula(`nodemix("office", lev=1)`).Err(), "could be levels or levels2")
	wantError(t, firm.Formula(`edges + +`).Err(), "expected the name of a term")
}

func TestNonResponseWarnsOfTiesThatWereSent(t *testing.T) {
	n := tiny("abc", "a>b c>a")
	if !warns(n.WithNonResponse("a").Notes(), "have sent 1 tie") || len(n.WithNonResponse("b").Notes()) > 0 {
		t.Errorf("got %v", n.WithNonResponse("a"))
	}
}
