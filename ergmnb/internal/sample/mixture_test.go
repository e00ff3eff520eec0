package sample

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/oracle"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

func TestNormaliseAgreesWithLogSumExp(t *testing.T) {
	r := rng.New(1)
	for range 200 {
		logs := []float64{math.Inf(-1), 20 * r.Normal(), 20 * r.Normal(), r.Normal()}
		shares, want := slices.Clone(logs), floats.LogSumExp(logs)
		if got := Normalise(shares); math.Abs(got-want) > 1e-8 || math.Abs(shares[3]-math.Exp(logs[3]-want)) > 1e-8 {
			t.Fatalf("%v gives %g and %v", logs, got, shares)
		}
	}
}

// With edges alone, the log of the normalising constant is the number of dyads times log(1 + e^θ).
func TestAFittedMixtureFindsItsConstants(t *testing.T) {
	const dyads = 45
	m, r := oracle.Case{Network: "10:", Formula: "edges"}.Model(), rng.New(1)
	thetas, counts := [][]float64{{-0.6}, {-0.3}, {0.1}}, []float64{3000, 1000, 2000}
	var rows [][]float64
	for k, theta := range thetas {
		for range int(counts[k]) {
			row := []float64{0}
			for range dyads {
				if r.Odds(theta[0]) {
					row[0]++
				}
			}
			rows = append(rows, row)
		}
	}
	x := FitMixture(m, thetas, make([]float64, 3), counts, rows)
	miss := func(k int) float64 {
		return x.constants[k] + math.Log(counts[k]) - dyads*math.Log1p(math.Exp(thetas[k][0]))
	}
	if math.Abs(miss(1)-miss(0)) > 0.1 || math.Abs(miss(2)-miss(0)) > 0.1 {
		t.Errorf("the constants miss by %g, %g and %g", miss(0), miss(1), miss(2))
	}
}
