package ergmnb_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// indicated enumerates a model with one more statistic, which is the tie from i to j.
func indicated(m ergmnb.Model, i, j int) ergmnb.Enumeration {
	return ergmnb.Must(m.DyadTerm("tie", func(tail, head int) float64 {
		if tail == i && head == j || !m.Network().Directed() && tail == j && head == i {
			return 1
		}
		return 0
	}).Enumerate().Run())
}

func TestTieProbabilitiesMatchEnumeration(t *testing.T) {
	graph, digraph := tiny("abcdef", "a-b a-c b-c c-d d-e b-d e-f"), tiny("abcd", "a>b b>a b>c a>c d>a")
	for name, m := range map[string]ergmnb.Model{
		"clustered":   ergmnb.NewModel(graph.WithNumbers("x", []float64{0, 1, 2, 3, 4, 5})).Edges().NodeCov("x").GWESP(0.3),
		"directed":    ergmnb.NewModel(digraph).Edges().Mutual().TTriple(),
		"constrained": ergmnb.NewModel(graph.WithNumbers("x", []float64{0, 3, 1, 5, 2, 4})).AbsDiff("x").Triangle().FixEdges(),
	} {
		fit := ergmnb.Must(m.MLE().SkipLogLik().Run())
		got := ergmnb.Must(fit.Probabilities().Draws(4000).Run())
		for _, dyad := range [][2]int{{0, 1}, {0, 3}, {2, 3}} {
			i, j := dyad[0], dyad[1]
			exact := ergmnb.Must(indicated(m, i, j).Distribution("tie", append(slices.Clone(fit.Coef), 0)...))
			within(t, name+": marginal", got.Marginal[i][j], exact.Y[1], 4*got.MCSE)
			if conditional := got.Conditional[i][j]; name == "constrained" != math.IsNaN(conditional) {
				t.Errorf("%s: the conditional probability is %g", name, conditional)
			}
		}
		if got.MCSE > 0.01 || !math.IsNaN(got.Marginal[1][1]) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestConditionalProbabilitiesAverageOverUnknownDyads(t *testing.T) {
	known := "a-b a-c b-c c-d d-e e-f"
	model := func(list string, unknown ...[2]string) ergmnb.Model {
		return ergmnb.NewModel(tiny("abcdef", list).WithUnknown(unknown)).Edges().GWESP(0.3)
	}
	open := [][2]string{{"b", "d"}, {"c", "e"}}
	fit := ergmnb.Must(model(known, open...).MLE().SkipLogLik().Run())
	got := ergmnb.Must(fit.Probabilities().Draws(8000).Run())
	logLik := func(m ergmnb.Model) float64 { return ergmnb.Must(ergmnb.Must(m.Enumerate().Run()).LogLik(fit.Coef...)) }
	own := logLik(fit.Model())
	within(t, "an unknown dyad", got.Conditional[1][3], math.Exp(logLik(model(known+" b-d", open[1]))-own), 0.01)
	within(t, "an absent tie", got.Conditional[0][3], logistic(logLik(model(known+" a-d", open...))-own), 0.01)
	within(t, "a tie", got.Conditional[2][3], logistic(own-logLik(model(strings.Replace(known, "c-d", "", 1), open...))), 0.01)
	wantError(t, fit.Explain("a", "b").Err(), "2 are unknown")
}

func TestExplainSplitsTheLogOdds(t *testing.T) {
	m := ergmnb.NewModel(datasets.Lazega()).Formula(`edges + nodematch("office") + gwesp(0.7, fixed=TRUE)`)
	fit := ergmnb.Must(m.MLE().SkipLogLik().Accuracy(0.2).Run())
	labels, tie := m.Network().Labels(), m.Network().Ties()[20]
	tail, head := labels[tie[0]], labels[tie[1]]
	with, without := ergmnb.Must(m.Stats()).Values,
		ergmnb.Must(ergmnb.NewModel(m.Network().WithoutTie(tail, head)).Formula(m.String()).Stats()).Values
	shares, sum, variance := fit.Explain(tail, head).Estimates(), 0.0, 0.0
	for k, coef := range fit.Coef {
		within(t, shares[k].Name, shares[k].Value, coef*(with[k]-without[k]), 1e-9)
		sum += shares[k].Value
		for j := range fit.Coef {
			variance += (with[k] - without[k]) * (with[j] - without[j]) * fit.Cov[k][j]
		}
	}
	within(t, "log-odds", shares[3].Value, sum, 1e-9)
	within(t, "its s.e.", shares[3].SE, math.Sqrt(variance), 1e-6)
	within(t, "probability", shares[4].Value, ergmnb.Must(fit.Probabilities().Draws(20).Run()).Conditional[tie[0]][tie[1]], 1e-9)
	within(t, "its interval", shares[4].High, logistic(sum+1.959964*math.Sqrt(variance)), 1e-6)
	wantError(t, fit.Explain(tail, "nobody").Err(), `no node has the label "nobody"`)
	wantError(t, fit.Explain(tail, tail).Err(), "cannot have a tie")
	wantError(t, ergmnb.Fit{}.OddsRatios().Err(), "not the result of a run")
}

func TestMarginalEffectsMatchTheClosedForm(t *testing.T) {
	m := ergmnb.NewModel(datasets.Lazega()).Edges().NodeMatch("office")
	fit := ergmnb.Must(m.MLE().Run())
	same := 0.0
	offices := ergmnb.Must(m.Network().Text("office"))
	for i := range offices {
		for j := range i {
			if offices[i] == offices[j] {
				same += 1.0 / 630
			}
		}
	}
	apart, together := logistic(fit.Coef[0]), logistic(fit.Coef[0]+fit.Coef[1])
	effect := fit.MarginalEffects().Estimates()[0]
	within(t, "the effect", effect.Value, fit.Coef[1]*(same*together*(1-together)+(1-same)*apart*(1-apart)), 1e-9)
	ratio := fit.OddsRatios().Estimates()[1]
	within(t, "the odds ratio", ratio.Value, together/(1-together)/(apart/(1-apart)), 1e-9)
	within(t, "its interval", ratio.Low, math.Exp(fit.Coef[1]-1.959964*fit.SE[1]), 1e-9)

	// With a vague prior and 630 dyads, the draws give what the delta method does.
	posterior := ergmnb.Must(m.Bayes().Run())
	averaged := posterior.MarginalEffects().Estimates()[0]
	within(t, "the posterior effect", averaged.Value, effect.Value, 0.2*effect.SE)
	within(t, "its sd", averaged.SE, effect.SE, 0.1*effect.SE)
	predicted := ergmnb.Must(posterior.Simulate().KeepNetworks().Run())
	sd := math.Sqrt(2 * 630 * (same*together*(1-together) + (1-same)*apart*(1-apart))) // half of the variance is that of θ
	within(t, "the predictive sd of the ties", stdDev(ergmnb.Must(predicted.Series("edges"))), sd, 0.1*sd)
	if predicted.Observed[0] != 115 || float64(predicted.Networks()[7].NumTies()) != predicted.Stats[7][0] {
		t.Errorf("got %v", predicted)
	}
	wantError(t, ergmnb.Must(ergmnb.NewModel(m.Network()).NodeMatch("office").FixEdges().MLE().Run()).
		MarginalEffects().Err(), "given the number of ties")
}

func TestExplainShowsRandomEffectsAndCurves(t *testing.T) {
	club := ergmnb.NewModel(datasets.Karate())
	labels := club.Network().Labels()
	shares := ergmnb.Must(club.RandomEffects().Bayes().ESS(100).Run()).Explain(labels[0], labels[33]).Estimates()
	if len(shares) != 4 || shares[1].Name != "effect of "+labels[33] || shares[3].Value < 0.5 {
		t.Errorf("the two leaders: %v", shares)
	}
	curved := ergmnb.Must(ergmnb.NewModel(datasets.Lazega()).Edges().CurvedGWESP().MLE().SkipLogLik().Accuracy(0.2).Run())
	shares = curved.Explain(labels[1], labels[16]).Estimates()
	within(t, "a curved term's share", shares[0].Value+shares[1].Value, shares[2].Value, 1e-9)
	if ratios := curved.OddsRatios().Estimates(); len(ratios) != 2 {
		t.Errorf("a decay has no odds ratio: %v", ratios)
	}
}
