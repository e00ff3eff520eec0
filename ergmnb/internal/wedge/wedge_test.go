package wedge

import (
	"math"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/enumerate"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

var formulas = []string{
	`edges + nodematch("g") + triangle + gwdegree(0.4, fixed=TRUE) + gwesp(0.5, fixed=TRUE) + esp(0)`,
	`edges + nodefactor("g") + gwesp(fixed=FALSE)`,
	`edges + nodematch("g") + kstar(2) + offset(triangle, -0.2)`,
	`edges + degree(1) + offset(nodematch("g"), -Inf)`,
}

func randomTheta(m *model.Model, r *rng.Stream) []float64 {
	theta := m.Zero()
	for k, p := range m.Params {
		if !p.Decay {
			theta[k] = r.Normal() / 3
		}
	}
	return theta
}

func TestScoresHaveAMeanOfZero(t *testing.T) {
	for _, formula := range formulas {
		m := oracle.Case{Network: "5:", Formula: formula}.Model()
		theta, pass := randomTheta(m, rng.New(1)), New(m)
		mean, total, size := make([]float64, 1+len(theta)+sumCount), 0.0, 0.0
		enumerate.Visit(m, func(_ uint32, graph *model.Graph) {
			score := pass.Score(ties.New(m.N, false, ties.Lists, graph.Pairs()), m.NewTables(theta))
			weight := math.Exp(m.LogWeight(theta, graph.Row(nil)))
			floats.AddScaled(mean, weight, score)
			total, size = total+weight, size+weight*floats.Norm(score, 1)
		})
		if !Covers(m) || !(floats.Norm(mean, 1)/total < 1e-10) || size/total < 1 {
			t.Errorf("%s: the mean is %v over %g, and the mean size %g", formula, mean, total, size/total)
		}
	}
}

// The graphs have a hub, whose list spills and whose two-paths fill the hash table.
func TestScoresAreThoseOfAVisitToEveryDyad(t *testing.T) {
	r := rng.New(2)
	for range oracle.Effort(12, 100) {
		n := 20 + r.IntN(150)
		data := oracle.Network(strconv.Itoa(n) + ":")
		for i, j := range ties.Dyads(n, false) {
			if r.Float64() < 4/float64(n) || i == 3 && r.Float64() < 0.7 {
				data.Ties = append(data.Ties, ties.Pair{int32(i), int32(j)})
			}
		}
		m := oracle.Compile(data, formulas[r.IntN(3)], "")
		tables, graph := m.NewTables(randomTheta(m, r)), m.ObservedGraph()
		want := make([]float64, 3)
		for i, j := range ties.Dyads(n, false) {
			tied, degrees := graph.Has(i, j), float64(graph.Out.Degree(i)+graph.Out.Degree(j))
			residual := -model.Logistic(graph.LogOdds(tables, i, j, tied))
			if tied {
				residual, degrees = residual+1, degrees-2
			}
			floats.AddScaled(want, residual, []float64{1, degrees, float64(ties.Shared(graph.Out, i, graph.Out, j))})
		}
		score := New(m).Score(ties.New(n, false, []ties.Layout{ties.Lists, ties.ListedBits}[r.IntN(2)], data.Ties), tables)
		sums := score[1+len(m.Params):]
		if got := []float64{score[0], sums[byDegrees], sums[byPaths]}; !floats.EqualApprox(got, want, 1e-9) {
			t.Fatalf("%d nodes: got %v, want %v", n, got, want)
		}
	}
}
