package scan

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/enumerate"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

const (
	undirectedTerms = `edges + nodematch("g") + triangle + gwdegree(0.4, fixed=TRUE) + gwesp(%g, fixed=TRUE)`
	directedTerms   = `edges + nodeicov("g") + mutual + mutual(same="half") + ttriple + ctriple + m2star + gwidegree(0.4, fixed=TRUE) +
		gwodegree(0.7, fixed=TRUE) + gwesp(%g, fixed=TRUE)`
)

// randomCase draws a model with a graph. Dense ones have counts of partners beyond the short tables, which a large decay makes matter.
func randomCase(r *rng.Stream) (*model.Model, *model.Tables) {
	n, density := []int{3, 17, 64, 65, 130, MostNodes}[r.IntN(6)], []float64{0.02, 0.15, 0.7}[r.IntN(3)]
	data, terms := oracle.Network(strconv.Itoa(n)+":"), undirectedTerms
	if data.Directed = r.IntN(2) == 0; data.Directed {
		terms = directedTerms
	}
	for i, j := range ties.Dyads(n, data.Directed) {
		if r.Float64() < density {
			data.Ties = append(data.Ties, ties.Pair{int32(i), int32(j)})
		}
	}
	m := oracle.Compile(data, fmt.Sprintf(terms, []float64{0.3, 2.5}[r.IntN(2)]), "")
	theta := make([]float64, len(m.Params))
	for k, p := range m.Params {
		if theta[k] = r.Normal() / 2; p.Stat.Triads != (model.Triads{}) {
			theta[k] /= float64(n)
		}
	}
	theta[0] += math.Log(density / (1 - density))
	return m, m.NewTables(theta)
}

func gridOf(m *model.Model, t *model.Tables, pairs []ties.Pair) (*Grid, *ties.Set) {
	g, set := New(m), ties.New(m.N, m.Directed, ties.Bits, pairs)
	g.Read(set, t)
	return g, set
}

// The log-odds are read after a sweep, so they also show that the counts of partners have followed its changes.
func TestLanesHaveTheLogOddsOfTheModel(t *testing.T) {
	r := rng.New(1)
	for range oracle.Effort(30, 300) {
		m, tables := randomCase(r)
		g, set := gridOf(m, tables, m.Observed)
		g.Sweep(OrderOf(m), r.IntN(2) == 0, r, nil)
		graph := m.GraphOf(set.Pairs())
		for _, b := range OrderOf(m) {
			lane := firstOf(b.lanes, r.IntN(2) == 0)
			i, j := int(b.tail), int(b.first)+lane
			var there, back side
			got, want := 0.0, graph.LogOdds(tables, i, j, graph.Has(i, j))
			if !m.Directed {
				g.weighDyad(&there, b, lane)
				got = float64(there.logOdds)
			} else if both := g.weighPair(&there, &back, b, lane); back.tied == 1 {
				got = float64(both - back.logOdds)
			} else {
				got = float64(there.logOdds)
			}
			if math.Abs(got-want) > 1e-5*(10+math.Abs(want)) {
				t.Fatalf("%d nodes, directed %v: the dyad %d, %d has %g, want %g", m.N, m.Directed, i, j, got, want)
			}
		}
	}
}

func TestVectorsAndLanesGiveTheSameDigits(t *testing.T) {
	if bestVectors() == noVectors {
		t.Skip("this processor runs no vector code")
	}
	defer func() { vectors = bestVectors() }()
	r := rng.New(2)
	for range oracle.Effort(30, 300) {
		m, tables := randomCase(r)
		run := func(code vectorCode) (graph []ties.Pair, scores []float64) {
			vectors = code
			g, set := gridOf(m, tables, m.Observed)
			own, first := *r, g.Score(OrderOf(m))
			g.Sweep(OrderOf(m), false, &own, nil)
			g.Sweep(OrderOf(m), true, &own, nil)
			return set.Pairs(), append(first, g.Score(OrderOf(m))...)
		}
		wantGraph, wantScores := run(noVectors)
		for code := avx2; code <= bestVectors(); code++ {
			if graph, scores := run(code); !slices.Equal(graph, wantGraph) || !slices.Equal(scores, wantScores) {
				t.Fatalf("code %d, %d nodes, directed %v: %d ties against %d, and the scores\n%v\n%v",
					code, m.N, m.Directed, len(graph), len(wantGraph), scores, wantScores)
			}
		}
	}
}

func TestScoresHaveAMeanOfZeroInsideAWall(t *testing.T) {
	const least, most = 3, 7
	for network, terms := range map[string]string{oracle.Graph5: undirectedTerms, oracle.Digraph4: directedTerms} {
		m, r := oracle.Case{Network: network, Formula: fmt.Sprintf(terms, 0.5)}.Model(), rng.New(3)
		theta := make([]float64, len(m.Params))
		for k := range theta {
			theta[k] = r.Normal() / 3
		}
		mean, total, size := make([]float64, 1+len(theta)+sumCount), 0.0, 0.0
		enumerate.Visit(m, func(_ uint32, graph *model.Graph) {
			if count := graph.Count(); least <= count && count <= most {
				g, _ := gridOf(m, m.NewTables(theta), graph.Pairs())
				score, weight := g.Score(g.Within(OrderOf(m), most-count, count-least)), math.Exp(m.LogWeight(theta, graph.Row(nil)))
				floats.AddScaled(mean, weight, score)
				total, size = total+weight, size+weight*floats.Norm(score, 1)
			}
		})
		if floats.Norm(mean, 1)/total > 1e-4 || size/total < 1 {
			t.Errorf("%s: the mean is %v over %g, and the mean size %g", network, mean, total, size/total)
		}
	}
}

func TestExpHasSixDigits(t *testing.T) {
	for x := float32(-20); x < 20; x += 0.001 {
		if ratio := float64(exp(x)) / math.Exp(float64(x)); math.Abs(ratio-1) > 2e-6 {
			t.Fatalf("at %g the ratio is %g", x, ratio)
		}
	}
}

func BenchmarkVectorsAgainstLanes(b *testing.B) {
	defer func() { vectors = bestVectors() }()
	const nodes = 100
	data := oracle.Network(strconv.Itoa(nodes) + ":")
	m := oracle.Compile(data, `edges + nodematch("g") + gwesp(0.5, fixed=TRUE)`, "")
	for code, name := range []string{"portable", "AVX2", "AVX-512"}[:bestVectors()+1] {
		b.Run(name, func(b *testing.B) {
			vectors = vectorCode(code)
			g, _ := gridOf(m, m.NewTables([]float64{-4, 0.5, 0.7}), nil)
			for order, r := OrderOf(m), rng.New(1); b.Loop(); {
				g.Sweep(order, false, r, nil)
				g.Score(order)
			}
		})
	}
}
