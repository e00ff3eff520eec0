package diagnose

import (
	"math"
	"testing"

	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

func autoregressive(n int, rho float64) []float64 {
	r, series, x := rng.New(1), make([]float64, n), 0.0
	for i := range series {
		x = rho*x + math.Sqrt(1-rho*rho)*r.Normal()
		series[i] = x
	}
	return series
}

func TestTauOfAnAutoregression(t *testing.T) {
	for _, rho := range []float64{0, 0.5, 0.9, 0.995} {
		series, want := autoregressive(800_000, rho), (1+rho)/(1-rho)
		if got := Tau(Split(series, 4)); math.Abs(got/want-1) > 0.2 {
			t.Errorf("ρ = %g: τ = %g, want %g", rho, got, want)
		}
	}
}

func TestRankSeesChainsThatDisagree(t *testing.T) {
	series := autoregressive(8000, 0.5)
	if r := Rank(series, 4); r.RHat > 1.01 || math.Abs(r.Bulk*3/8000-1) > 0.2 || r.Tail < r.Bulk/2 {
		t.Errorf("chains that agree: %+v", r)
	}
	for name, change := range map[string]func(float64) float64{"shifted": func(x float64) float64 { return x + 1 }, "wider": func(x float64) float64 { return 3 * x }} {
		series := autoregressive(8000, 0.5)
		for i := range 2000 {
			series[i] = change(series[i])
		}
		if r := Rank(series, 4); r.RHat < 1.05 {
			t.Errorf("one chain %s: %+v", name, r)
		}
	}
}
