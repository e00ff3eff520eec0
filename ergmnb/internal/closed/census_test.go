package closed

import (
	"math"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// clustered returns a network whose ties mostly join nearby nodes, with one hub.
func clustered(n int, directed bool) *network.Data {
	d, set, r := &network.Data{Directed: directed, Attributes: []network.Attribute{{Name: "g"}, {Name: "x"}, {Name: "town"}}},
		ties.New(n, directed, ties.Lists, nil), rng.New(1)
	for i := range n {
		d.Labels, d.Attributes[0].Numbers = append(d.Labels, strconv.Itoa(i)), append(d.Attributes[0].Numbers, float64(r.IntN(3)))
		d.Attributes[1].Numbers, d.Attributes[2].Numbers = append(d.Attributes[1].Numbers, r.Normal()),
			append(d.Attributes[2].Numbers, float64(i/2))
		for _, j := range []int{(i + 1 + r.IntN(4)) % n, (i + n - 1 - r.IntN(4)) % n, r.IntN(n), i % (n / 20) * n} {
			if j < n && j != i && !set.Has(i, j) {
				set.Add(i, j)
			}
		}
	}
	d.Ties = set.Pairs()
	return d
}

// slowScore sums the pseudo-score over every dyad.
func slowScore(g *model.Graph, theta []float64) []float64 {
	m, score := g.Model, make([]float64, len(theta))
	tables := m.NewTables(theta)
	for k := range theta {
		slope := m.Slope(theta, k)
		for i, j := range ties.Dyads(m.N, m.Directed) {
			tied := g.Has(i, j)
			residual := -model.Logistic(g.LogOdds(tables, i, j, tied))
			if tied {
				residual++
			}
			score[k] += residual * g.LogOdds(slope, i, j, tied)
		}
	}
	return score
}

func TestGroupedDyadsGiveWhatAllDyadsDo(t *testing.T) {
	for formula, directed := range map[string]bool{
		`edges + nodematch("g") + gwesp(0.3, fixed=TRUE)`:                                                      false,
		`nodefactor("g") + triangle + esp(0:1) + gwdegree(0.5, fixed=TRUE)`:                                    false,
		`edges + nodecov("x") + absdiff("x") + gwesp(0.3, fixed=TRUE) + kstar(2)`:                              false,
		`edges + nodeicov("x") + diff("x") + mutual + ttriple`:                                                 true,
		`edges + kstar(2) + offset(nodematch("g"), -1)`:                                                        false,
		`edges + mutual + nodeifactor("g") + gwesp(0.2, fixed=TRUE) + esp(0, type="ISP") + esp(1, type="ITP")`: true,
		`edges + ttriple + ctriple + m2star + odegree(2) + gwidegree(0.5, fixed=TRUE)`:                         true,
	} {
		m := oracle.Compile(clustered(300, directed), formula, "")
		theta := make([]float64, len(m.Params))
		for k := range theta {
			theta[k] = 0.1 * math.Sin(float64(k+1))
		}
		want := slowScore(m.NewGraph(ties.New(m.N, directed, ties.Bits, m.Observed)), theta)
		if got := Pseudo(m, theta, nil).Eval(append(theta, 0), true).Gradient; !floats.EqualApprox(got[:len(theta)], want, 1e-9) {
			t.Errorf("%s: the pseudo-likelihood's score is %v, want %v", formula, got, want)
		}
		scorer := m.NewScorer(theta, nil)
		for layout := ties.Bits; layout <= ties.Lists && scorer != nil && !m.Loose(); layout++ {
			if got := scorer.Score(m.NewGraph(ties.New(m.N, directed, layout, m.Observed)),
				theta, nil); !floats.EqualApprox(got[1:][:len(want)], want, 1e-9) {
				t.Errorf("%s, layout %d: the score is %v, want %v", formula, layout, got[1:], want)
			}
		}
		if scorer == nil && !m.Uses[model.OutDegree] {
			t.Errorf("%s has no scorer", formula)
		}
	}
}

// Each network gives one z-score for the value and one for each element of the score.
func TestSampledDyadsReportTheirError(t *testing.T) {
	calibration := oracle.NewCalibration(t)
	for formula, directed := range map[string]bool{
		`edges + nodecov("x") + absdiff("x") + nodematch("town")`: false,
		`edges + mutual + nodeocov("x") + absdiff("x")`:           true,
		`edges + absdiff("x") + gwesp(0.2, fixed=TRUE)`:           false,
		`edges + nodematch("g") + gwdsp(0.2, fixed=TRUE)`:         false,
	} {
		for at := range oracle.Effort(12, 60) {
			m := oracle.Compile(clustered(520+at, directed), formula, "")
			theta := []float64{-4, 0.3, -0.1, 0.5, 0}[:len(m.Params)+1]
			theta[len(m.Params)] = 0
			sampling := m.NewSampling(theta[:len(m.Params)], 10_000)
			exact, sampled := Pseudo(m, theta[:len(m.Params)], nil), Pseudo(m, theta[:len(m.Params)], sampling)
			if m.Independent() {
				exact, sampled, theta = New(m), Sampled(m, sampling), theta[:len(m.Params)]
			}
			want := exact.Eval(theta, true)
			got, noise := sampled.EvalNoisy(theta)
			calibration.Add(formula+", value", (got.Value-want.Value)/math.Sqrt(noise.Value))
			for k, p := range m.Params {
				if variance := noise.Score.At(k, k); variance > 0 {
					calibration.Add(formula+", "+p.Name, (got.Gradient[k]-want.Gradient[k])/math.Sqrt(variance))
				} else if math.Abs(got.Gradient[k]-want.Gradient[k]) > 1e-6 {
					t.Errorf("%s: %s has no noise, but is %g for %g", formula, p.Name, got.Gradient[k], want.Gradient[k])
				}
			}
		}
	}
}

func TestASampledScoreHasTheMeanOfTheExactOne(t *testing.T) {
	m, theta := oracle.Compile(clustered(400, false), `edges + nodecov("x") + absdiff("x") + gwesp(0.2, fixed=TRUE)`, ""),
		[]float64{-4, 0.3, -0.5, 0.5}
	g, scorer, r := m.ObservedGraph(), m.NewScorer(theta, m.Observed), rng.New(1)
	scores := make([][]float64, len(theta))
	for range 200 {
		for k, x := range scorer.Score(g, theta, r)[1:][:len(theta)] {
			scores[k] = append(scores[k], x)
		}
	}
	for k, want := range slowScore(g, theta) {
		if mean, sd := stat.MeanStdDev(scores[k], nil); math.Abs(mean-want) > 4*sd/math.Sqrt(200)+1e-6 || k == 0 && sd == 0 {
			t.Errorf("%s: the mean is %g with the sd %g, want %g", m.Params[k].Name, mean, sd, want)
		}
	}
}
