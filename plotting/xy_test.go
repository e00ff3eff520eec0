package plotting

import (
	"math"
	"testing"

	"github.com/ergmnb/lab/ergmnb"
)

func TestLinesMakeRoomForBarsAndCountGaps(t *testing.T) {
	seen := look(t, Lines(ergmnb.Curve{XLabel: "decay", X: []float64{1, 2, 3}, Y: []float64{0, math.Inf(-1), 1}, MCSE: []float64{2, 0, 0}}))
	seen.wantTexts(t, "decay", "not finite: 1")
	if y := seen.panels[0][0].Y; y.Min > -4 || y.Max < 4 || len(seen.dots) != 2 {
		t.Errorf("%d points between %v and %v", len(seen.dots), y.Min, y.Max)
	}
}

func TestLogarithmicAxes(t *testing.T) {
	powers := []float64{1, 10, 100}
	dots := look(t, Lines(ergmnb.Curve{X: powers, Y: powers, MCSE: []float64{5, 0, 0}}).LogX().LogY()).dots
	if off := distance(dots[1].at, between(dots[0].at, dots[2].at, 0.5)); off > 1e-6 {
		t.Errorf("10 is %v points from halfway between 1 and 100", off)
	}
}

func TestScatterDrawsALonePointLargeAndOnTop(t *testing.T) {
	cloud := autoregressive(0, 500, "x", "y").chains.Series
	dots := look(t, Scatter(ergmnb.Curve{X: []float64{0}, Y: []float64{0}}, ergmnb.Curve{X: cloud[0], Y: cloud[1]})).dots
	_, _, _, opacity := dots[0].fill.RGBA()
	if lone := dots[500]; lone.fill != hue(0) || lone.radius < 2*dots[0].radius || opacity > 0x8000 {
		t.Errorf("the lone point is %v, and one of the cloud %v", lone, dots[0])
	}
}
