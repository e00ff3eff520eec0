package ergmnb_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
)

// A pool of copies of one small network is large and sparse, so it takes the sparse sampler, the control variates
// and the rule for smooth paths. Yet its estimate is that of one copy, and its log-likelihood a multiple.
func TestLargeFitsMatchEnumeration(t *testing.T) {
	for _, test := range []struct {
		oracle.Case
		copies int
	}{
		{oracle.Case{Network: oracle.Graph6, Formula: `edges + nodematch("g") + gwesp(0.3, fixed=TRUE)`}, 12},
		{oracle.Case{Network: oracle.Digraph4, Formula: `edges + mutual + ttriple`}, 20},
		{oracle.Case{Network: oracle.Graph6, Formula: `edges + triangle`}, 50},
	} {
		t.Run(test.String(), func(t *testing.T) {
			t.Parallel()
			exact, d := oracle.Enumerate(test.Model()), oracle.Network(test.Network)
			theta, se := exact.MLE()
			var list []string
			for _, tie := range d.Ties {
				list = append(list, fmt.Sprint(tie[0], map[bool]string{false: "-", true: ">"}[d.Directed], tie[1]))
			}
			one := tiny(strings.Join(d.Labels, ""), strings.Join(list, " ")).WithNumbers("g", d.Attributes[0].Numbers)
			m, times := ergmnb.NewModel(ergmnb.Pool(slices.Repeat([]ergmnb.Network{one}, test.copies)...)).Formula(test.Formula), float64(test.copies)
			if m.Network().NumNodes() <= model.WordNodes {
				t.Fatal("the pool is too small")
			}
			var coefs, logLiks []float64
			for _, seed := range seeds(4, 100) {
				fit := ergmnb.Must(m.MLE().Seed(seed).Run())
				k := int(seed) % len(theta)
				coefs = append(coefs, (fit.Coef[k]-theta[k])/fit.MCSE[k])
				logLiks = append(logLiks, (fit.LogLik-times*exact.LogLik(fit.Coef))/fit.LogLikMCSE)
				if within(t, "s.e.", fit.SE[k]*math.Sqrt(times)/se[k], 1, 0.2); !fit.Converged || fit.MCSE[k] > 0.042*fit.SE[k] {
					t.Errorf("got %v", fit)
				}
			}
			for what, z := range map[string][]float64{"estimates": coefs, "log-likelihoods": logLiks} {
				if err := oracle.Calibrated(z); err != nil {
					t.Errorf("%s: %v", what, err)
				}
				t.Log(what, stdDev(z))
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
	if distances := panel(check, "geodesic distance").Observed; !strings.Contains(check.String(), "estimated from 64 of the 50000 nodes") || distances[len(distances)-1] < 0.999*n*(n-1)/2 {
		t.Errorf("got %v", check)
	}
}

// Uneven degrees give gwdegree a negative coefficient, under which the empty network outweighs all that resemble the data.
func TestANearlyEmptyPhaseOfALargeNetworkIsReported(t *testing.T) {
	t.Parallel()
	nodes := ergmnb.NewModel(ergmnb.NewNetwork(ergmnb.Numbered(120), nil))
	uneven := ergmnb.Must(nodes.RandomEffects().Simulate(-1.6, 0.6).Draws(1).KeepNetworks().Run()).Network(0)
	fit := ergmnb.Must(ergmnb.NewModel(uneven).Edges().GWDegree(0.25).MLE().Accuracy(0.1).LogLikError(2).Run())
	observed := ergmnb.Must(fit.Model().Stats()).Values
	if empty := fit.Coef[0]*observed[0] + fit.Coef[1]*observed[1]; !warns(fit.Warnings, "nearly empty networks have a probability of about 1") || fit.LogLik > empty {
		t.Errorf("the empty network alone bounds the log-likelihood by %g, and we got %v", empty, fit)
	}
}
