package ergmnb_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
)

// copiesOf returns so many copies of a small network side by side, with each node's copy in the attribute "copy".
func copiesOf(c oracle.Case, copies int) ergmnb.Network {
	d := oracle.Network(c.Network)
	size := len(d.Labels)
	labels, groups, copyOf := ergmnb.Numbered(copies*size), []float64{}, []float64{}
	var tied, unknown [][2]string
	for at := range copies {
		own := labels[at*size:]
		for _, p := range d.Ties {
			tied = append(tied, [2]string{own[p[0]], own[p[1]]})
		}
		for _, p := range d.Unknown {
			unknown = append(unknown, [2]string{own[p[0]], own[p[1]]})
		}
		groups, copyOf = append(groups, d.Attributes[0].Numbers...), append(copyOf, slices.Repeat([]float64{float64(at)}, size)...)
	}
	build := map[bool]func([]string, [][2]string) ergmnb.Network{false: ergmnb.NewNetwork, true: ergmnb.NewDirectedNetwork}[d.Directed]
	return build(labels, tied).WithUnknown(unknown).WithNumbers("g", groups).WithNumbers("copy", copyOf)
}

// poolOf returns a model of copies of a small network. They are blocks of one graph, which the engine cannot take apart.
func poolOf(t *testing.T, c oracle.Case, copies int) ergmnb.Model {
	m := ergmnb.NewModel(copiesOf(c, copies)).Formula(c.Formula).Constraints(`~blockdiag("copy")`)
	if m.Network().NumNodes() <= model.WordNodes {
		t.Fatal("the pool is too small to reach the sparse engine")
	}
	return m
}

// A pool of copies of one small network is large and sparse, so it takes the sparse sampler, the control variates
// and the rule for smooth paths. Yet its estimate is that of one copy, and its log-likelihood a multiple.
func TestLargeFitsMatchEnumeration(t *testing.T) {
	calibration := oracle.NewCalibration(t)
	for _, test := range []struct {
		oracle.Case
		copies int
	}{
		{oracle.Case{Network: oracle.Graph6, Formula: `edges + nodematch("g") + gwesp(0.3, fixed=TRUE)`}, 12},
		{oracle.Case{Network: oracle.Digraph4, Formula: `edges + mutual + ttriple`}, 20},
		{oracle.Case{Network: oracle.Graph6, Formula: `edges + triangle`}, 50},
		{oracle.Case{Network: oracle.Digraph4, Formula: `edges + mutual + istar(2)`}, 260},
	} {
		t.Run(test.String(), func(t *testing.T) {
			t.Parallel()
			exact, m, times := oracle.Enumerate(test.Model()), poolOf(t, test.Case, test.copies), float64(test.copies)
			theta, se := exact.MLE()
			for _, seed := range seeds(5, 100) {
				fit := ergmnb.Must(m.MLE().Seed(seed).Run())
				for k := range theta {
					calibration.Add(fmt.Sprint(test.Case, ", ", fit.Names[k]), (fit.Coef[k]-theta[k])/fit.MCSE[k])
					within(t, "s.e.", fit.SE[k]*math.Sqrt(times)/se[k], 1, 0.2)
					if !fit.Converged || fit.MCSE[k] > 0.042*fit.SE[k] {
						t.Errorf("got %v", fit)
					}
				}
				calibration.Add(fmt.Sprint(test.Case, ", log-likelihood"), (fit.LogLik-times*exact.LogLik(fit.Coef))/fit.LogLikMCSE)
			}
		})
	}
}

// 50,000 nodes have over a billion dyads, so this test ends only if nothing visits them all.
func TestNothingVisitsEveryDyad(t *testing.T) {
	t.Parallel()
	const n = 50_000
	labels, groups, list := make([]string, n), make([]float64, n), [][2]string{}
	for i := range labels {
		if labels[i], groups[i] = strconv.Itoa(i), float64(i/3%4); i%20 == 2 || i%50 == 3 {
			list = append(list, [2]string{labels[i-1], labels[i]}, [2]string{labels[i-2], labels[i]})
		}
	}
	m := ergmnb.NewModel(ergmnb.NewNetwork(labels, list).WithNumbers("g", groups)).Edges().NodeMatch("g")
	if fit := ergmnb.Must(m.GWESP(0.3).GWDegree(0.3).MPLE().Run()); !fit.Converged || fit.MCSE != nil {
		t.Errorf("got %v", fit)
	}
	wantError(t, errorOf(m.KStar(1).MLE().Run()), "collinear")
	check := ergmnb.Must(ergmnb.Must(m.MLE().Run()).GOF().Draws(20).Run())
	if distances := panel(check, "geodesic distance").Observed; !strings.Contains(check.String(),
		"estimated from 64 of the 50000 nodes") || distances[len(distances)-1] < 0.999*n*(n-1)/2 {
		t.Errorf("got %v", check)
	}
}

// Uneven degrees give gwdegree a negative coefficient, under which the empty network outweighs all that resemble the data.
// One rule holds on both sides of 64 nodes: that phase counts, so no estimate is less likely than edges alone.
func TestANearlyEmptyPhaseCountsAtAnySize(t *testing.T) {
	t.Parallel()
	for _, n := range []int{60, 70, 120} {
		nodes := ergmnb.NewModel(ergmnb.NewNetwork(ergmnb.Numbered(n), nil))
		uneven := ergmnb.Must(nodes.RandomEffects().Simulate(-1.6, 0.6).Draws(1).KeepNetworks().Run()).Network(0)
		edges := ergmnb.NewModel(uneven).Edges()
		fit, err := edges.GWDegree(0.25).MLE().Accuracy(0.1).LogLikError(0.5).Run()
		if d, found := errors.AsType[*ergmnb.Diagnosis](err); found && d.Cause() == ergmnb.Degenerate {
			continue
		} else if err != nil {
			t.Fatalf("%d nodes: %v", n, err)
		}
		observed, slack := ergmnb.Must(fit.Model().Stats()).Values, 4*fit.LogLikMCSE
		empty := fit.Coef[0]*observed[0] + fit.Coef[1]*observed[1] // the bound that the empty network alone puts on the log-likelihood
		if fit.LogLik > empty+slack || fit.LogLik < ergmnb.Must(edges.MLE().Run()).LogLik-slack {
			t.Errorf("%d nodes: the bound is %g, and we got %v", n, empty, fit)
		}
		if n == 120 && !warns(fit.Warnings, "nearly empty networks") {
			t.Errorf("no word of the second phase: %v", fit)
		}
	}
}

// The posterior of a pool is the prior times a power of one copy's likelihood.
// Its auxiliary chains are as short as those of a real network.
// The larger pool has more than 5,000 dyads, where they no longer jump, and the largest more blocks than the table of classes has room for.
func TestLargePosteriorsAndEvidencesMatchEnumeration(t *testing.T) {
	calibration := oracle.NewCalibration(t)
	for _, test := range []struct {
		oracle.Case
		copies int
	}{
		{oracle.Case{Network: oracle.Graph6, Formula: `edges + gwesp(0.3, fixed=TRUE)`}, 12},
		{oracle.Case{Network: oracle.Digraph4, Formula: `edges + ttriple`}, 20},
		{oracle.Case{Network: oracle.Graph5, Formula: `edges + triangle`}, 260},
	}[:oracle.Effort(2, 3)] {
		t.Run(test.String(), func(t *testing.T) {
			t.Parallel()
			mean, sd, logEvidence := poolPosterior(oracle.Enumerate(test.Model()), float64(test.copies))
			for _, seed := range seeds(9, 12) {
				p := ergmnb.Must(poolOf(t, test.Case, test.copies).Bayes().ESS(oracle.Effort(200, 500)).Seed(seed).Run())
				for k, name := range p.Names {
					calibration.Add(fmt.Sprint(test.Case, ", ", name), (p.Mean[k]-mean[k])/p.MCSE[k])
					within(t, "sd", p.SD[k]/sd[k], 1, 4/math.Sqrt(p.ESS[k]))
				}
				e := ergmnb.Must(p.Evidence().Run())
				calibration.Add(fmt.Sprint(test.Case, ", evidence"), (e.Value-logEvidence)/e.MCSE)
				if len(e.Warnings) > 0 || warns(e.Notes, "stay in the phase of the data") != (p.Model().Network().NumNodes() > 72) {
					t.Errorf("got %v", e)
				}
			}
		})
	}
}

// poolPosterior integrates over a grid of two coefficients, under the default prior.
func poolPosterior(one *oracle.Table, copies float64) (mean, sd [2]float64, logEvidence float64) {
	const reach, cells = 7, 141 // standard errors each way
	centre, se := one.MLE()
	var points [2][]float64
	var weights []float64
	for at := range cells * cells {
		theta, logWeight := make([]float64, 2), 0.0
		for k, place := range [2]int{at % cells, at / cells} {
			width := 2 * reach * se[k] / math.Sqrt(copies) / cells
			theta[k] = centre[k] + width*float64(place-cells/2)
			points[k], logWeight = append(points[k], theta[k]), logWeight+math.Log(width)+distuv.Normal{Sigma: 10}.LogProb(theta[k])
		}
		weights = append(weights, logWeight+copies*one.LogLik(theta))
	}
	logEvidence = floats.LogSumExp(weights)
	for i, x := range weights {
		weights[i] = math.Exp(x - logEvidence)
	}
	for k := range points {
		mean[k], sd[k] = stat.PopMeanStdDev(points[k], weights)
	}
	return mean, sd, logEvidence
}
