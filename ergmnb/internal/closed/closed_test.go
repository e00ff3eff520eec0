package closed

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/ergmnb/lab/ergmnb/internal/oracle"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

func TestLikelihoodMatchesEnumeration(t *testing.T) {
	for _, c := range []oracle.Case{
		{Network: oracle.Graph6, Formula: `edges + nodematch("g") + absdiff("x")`},
		{Network: oracle.Graph6, Formula: `nodematch("g") + absdiff("x")`, Space: "edges"},
		{Network: oracle.Digraph4, Formula: `edges + mutual + sender`},
		{Network: oracle.Digraph4, Formula: `mutual + receiver + nodematch("g")`, Space: "edges"},
		{Network: oracle.Digraph4 + " 2?1 2?3 3?2 3?1",
			Formula: `edges + asymmetric("g") + offset(mutual, 0.7) + offset(nodeocov("x"), -0.2)`},
		{Network: oracle.TwoMode7 + " 1?4", Formula: `edges + b1cov("x")`},
		{Network: oracle.TwoMode7, Formula: `b2cov("x") + offset(b1cov("x"), 0.3)`, Space: "edges"},
		{Network: oracle.Digraph4 + " 2?1 3?2", Formula: `edges + mutual(same="g") + edgecov("w"):nodecov("x")`,
			Space: `blockdiag("half")`},
		{Network: oracle.Digraph4, Formula: `edges + mutual + edgecov("w")`, Space: `Dyads(fix=~nodeofactor("g"))`},
		{Network: oracle.Graph6 + " 0?3", Formula: `edges + absdiff("x")`, Space: `fixallbut(w)`},
	} {
		m := c.Model()
		table, both := oracle.Enumerate(m), []*Likelihood{New(m), New(c.Untabulated())}
		rapid.Check(t, func(t *rapid.T) {
			theta := rapid.SliceOfN(rapid.Float64Range(-3, 3), len(m.Params), len(m.Params)).Draw(t, "theta")
			at := both[rapid.IntRange(0, 1).Draw(t, "untabulated")].Eval(theta, true)
			if want := table.LogLik(theta); math.Abs(at.Value-want) > 1e-8 {
				t.Fatalf("%v: value %g, want %g", c, at.Value, want)
			}
			if want := fd.Gradient(nil, table.LogLik, theta,
				&fd.Settings{Formula: fd.Central}); !floats.EqualApprox(at.Gradient, want, 1e-5) {
				t.Fatalf("%v: gradient %g, want %g", c, at.Gradient, want)
			}
			if want := table.Information(theta); !mat.EqualApprox(at.Information, want, 1e-7) {
				t.Fatalf("%v: information %v, want %v", c, at.Information, want)
			}
		})
		if got, want := NullLogLik(c.Untabulated()), table.LogLik(m.Zero()); m.Offsets == nil && math.Abs(got-want) > 1e-9 {
			t.Errorf("%v: null log-likelihood %g, want %g", c, got, want)
		}
	}
}

func TestPseudoLikelihoodIsTheProductOfConditionals(t *testing.T) {
	m := oracle.Case{Network: oracle.Digraph5, Formula: `edges + mutual + nodecov("x") + gwesp(fixed=FALSE) + istar(2)`}.Model()
	slow := func(theta []float64) (sum float64) {
		g := m.ObservedGraph()
		own := m.LogWeight(theta, g.Row(nil))
		for i, j := range ties.Dyads(m.N, true) {
			tied := g.Has(i, j)
			g.Toggle(i, j, tied)
			sum -= math.Log1p(math.Exp(m.LogWeight(theta, g.Row(nil)) - own))
			g.Toggle(i, j, !tied)
		}
		return sum
	}
	theta := []float64{-1, 0.8, 0.1, 0.4, 0.6, -0.2}
	at := Pseudo(m, theta, nil).Eval(append(theta, 0), true)
	if math.Abs(at.Value-slow(theta)) > 1e-9 ||
		!floats.EqualApprox(at.Gradient[:6], fd.Gradient(nil, slow, theta, &fd.Settings{Formula: fd.Central}), 1e-6) {
		t.Errorf("got %v, want the value %g", at, slow(theta))
	}
}
