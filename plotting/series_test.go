package plotting

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ergmnb/lab/ergmnb"
)

func TestDensityOfNormalDraws(t *testing.T) {
	draws := autoregressive(0, 50_000, "a").chains.Series[0]
	smooth := newSmoother(draws)
	xs, ys := smooth.density(draws)
	for i, x := range xs {
		if want := distuv.UnitNormal.Prob(x); math.Abs(ys[i]-want) > 0.015 {
			t.Fatalf("the density at %.2f is %.3f, want %.3f", x, ys[i], want)
		}
	}
	whole, central := integrate.Trapezoidal(xs, ys), integrate.Trapezoidal(smooth.central(xs, ys))
	if math.Abs(whole-1) > 1e-3 || math.Abs(central-0.95) > 0.005 {
		t.Errorf("the area is %.4f, and %.4f is shaded", whole, central)
	}
}

func TestWholeNumbersDoNotLookLikeAComb(t *testing.T) {
	for _, spread := range []float64{1, 5} { // a histogram, and a kernel
		draws := autoregressive(0, 200_000, "a").chains.Series[0]
		for i, x := range draws {
			draws[i] = 2 * math.Round(spread*x)
		}
		xs, ys := newSmoother(draws).density(draws)
		for i, x := range xs {
			if want := distuv.UnitNormal.Prob(x/(2*spread)) / (2 * spread); math.Abs(x) <= 2*spread && math.Abs(ys[i]/want-1) > 0.35 {
				t.Fatalf("spread %v: the density at %.1f is %.3f, want about %.3f", spread, x, ys[i], want)
			}
		}
	}
}

func TestAutocorrelationsOfAnAutoregression(t *testing.T) {
	s := ergmnb.Must(selectSeries(autoregressive(0.8, 100_000, "a").chains, nil))[0]
	for lag, rho := range autocorrelations(s, 10) {
		if want := math.Pow(0.8, float64(lag)); math.Abs(rho-want) > 0.02 {
			t.Errorf("lag %d: %.3f, want %.3f", lag, rho, want)
		}
	}
}

func TestAFarReferenceIsInRange(t *testing.T) {
	r := autoregressive(0, 100, "a", "b")
	r.chains.Reference = []float64{50, -50}
	trace, density, pairs := look(t, Trace(r)), look(t, Density(r)), look(t, Pairs(r))
	if trace.panels[0][0].Y.Max < 50 || trace.panels[1][1].X.Min > -50 || density.panels[0][0].X.Max < 50 ||
		pairs.panels[1][0].X.Max < 50 || pairs.panels[1][0].Y.Min > -50 {
		t.Error("an axis misses the reference")
	}
	trace.wantTexts(t, "chain 2", "reference", "draw", "statistic")
}

func TestNamesSelectSeriesInTheirOrder(t *testing.T) {
	seen := look(t, Trace(autoregressive(0, 100, "a", "b", "c"), "c", "a"))
	var titles []string
	for _, row := range seen.panels {
		titles = append(titles, row[0].Title.Text)
	}
	if !slices.Equal(titles, []string{"c", "a"}) {
		t.Errorf("the rows are %v", titles)
	}
	if upper, lower := seen.tiles[0].data, seen.tiles[2].data; upper.Min.X != lower.Min.X || upper.Min.Y <= lower.Max.Y {
		t.Errorf("the traces are at %v and %v", upper, lower)
	}
}

func TestLongTracesAreThinned(t *testing.T) {
	p := ergmnb.Must(Trace(autoregressive(0.5, 200_000, "a")).page())
	if size := len(ergmnb.Must(p.encode(".svg"))); size > 100_000 || p.panels[0][0].X.Max < 100_000 {
		t.Errorf("%d bytes, and draws up to %v", size, p.panels[0][0].X.Max)
	}
}
