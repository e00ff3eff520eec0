package ergmnb_test

import (
	"math"
	"strings"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

// survey has two groups of three, and each node may name two friends.
func survey(ties string) ergmnb.Model {
	return ergmnb.NewModel(tiny("abcdef", ties).WithText("g", strings.Split("xxxyyy", ""))).Edges().NodeMatch("g").MaxOutDegree(2)
}

// surveyLogLik is the survey's log-likelihood, which is a product over senders.
func surveyLogLik(edges, match, ties, matched float64) float64 {
	in, out := math.Exp(edges+match), math.Exp(edges)
	return edges*ties + match*matched - 6*math.Log(1+2*in+3*out+in*in+6*in*out+3*out*out)
}

func TestChainsMoveWhenNodesAreAtTheirBound(t *testing.T) {
	const eleven = "a>b a>c b>a b>d c>a c>b d>e d>f e>d e>a f>e"
	within(t, "matches among full nodes", ergmnb.Must(survey(eleven).Simulate(12, 0).Run()).Means()[1], 4.8, 0.25)
	l := ergmnb.Must(survey(eleven).LogLik(12, 0).LogLikError(0.1).Run())
	within(t, "log-likelihood", l.Value, surveyLogLik(12, 0, 11, 9), 4*l.MCSE)
	for _, seed := range seeds(3, 20) {
		fit := ergmnb.Must(survey(eleven).MLE().SkipLogLik().Seed(seed).Run())
		within(t, "log-likelihood at the MLE", surveyLogLik(fit.Coef[0], fit.Coef[1], 11, 9), surveyLogLik(-0.3, 2.4, 11, 9), 0.02)
	}
	sum, total := 0.0, 0.0
	for edges := -10.0; edges < 45; edges += 0.1 {
		for match := -3.0; match < 12; match += 0.1 {
			weight := math.Exp(surveyLogLik(edges, match, 12, 10) - (edges*edges+match*match)/200)
			sum, total = sum+weight*match, total+weight
		}
	}
	posterior := ergmnb.Must(survey(eleven + " f>d").Bayes().ESS(400).Run())
	within(t, "posterior mean", posterior.Mean[1], sum/total, 4*posterior.MCSE[1])
	wantError(t, errorOf(survey(eleven+" f>d").MLE().Run()), "no finite estimate", "FixOutDegrees")
}

func TestPseudoLikelihoodSeesABound(t *testing.T) {
	fit := ergmnb.Must(ergmnb.NewModel(tiny("abcdef", "a-b c-d")).Edges().MaxOutDegree(1).MPLE().Run())
	within(t, "two of the three dyads that can change are tied", fit.Coef[0], math.Ln2, 1e-5)
	if !math.IsNaN(fit.NullLogLik) {
		t.Errorf("the size of a bounded space is not known, but the null log-likelihood is %g", fit.NullLogLik)
	}
}

func TestBoundariesThatEveryEstimatorMustSee(t *testing.T) {
	wantError(t, errorOf(ergmnb.NewModel(tiny("abcdef", "a-b b-c c-d d-e e-f a-f")).Edges().KStar(2).RobbinsMonro().Run()),
		"no finite estimate")
	wantError(t, errorOf(ergmnb.NewModel(tiny("abcdef", "a-b c-d e-f")).Degree(1).FixEdges().RobbinsMonro().Run()), "no finite estimate")
	if fit := ergmnb.Must(ergmnb.NewModel(tiny("abcde", "")).Edges().MLE().Run()); !math.IsInf(fit.Coef[0], -1) ||
		fit.LogLik != 0 || !warns(fit.Warnings, "edges = -Inf") {
		t.Errorf("got %v", fit)
	}
}

func TestUsersTermsAreNotTakenOnTrust(t *testing.T) {
	families := ergmnb.NewModel(datasets.Florentine()).Edges()
	wantError(t, errorOf(families.ChangeTerm("u", func(g ergmnb.Graph, a, _ int) float64 { return float64(g.OutDegree(a)) }).
		MLE().Run()), "the network is undirected")
	small := ergmnb.Must(families.DyadTerm("u", func(a, b int) float64 { return float64(a + b) }).MLE().Run())
	large := ergmnb.Must(families.DyadTerm("u", func(a, b int) float64 { return float64(a * b % 3) }).NodeCov("wealth").MLE().Run())
	wantError(t, errorOf(ergmnb.LikelihoodRatio(small, large)), "must have all the terms")
}
