package plotting

import (
	"math"
	"testing"

	"github.com/ergmnb/lab/ergmnb"
)

func TestCoefficientsShareRowsByName(t *testing.T) {
	seen := look(t, Coefficients(
		estimated{"MLE", []ergmnb.Estimate{estimate("edges", 1), estimate("gwesp", 2), estimate("nodematch", math.Inf(-1))}},
		estimated{"MPLE", []ergmnb.Estimate{estimate("gwesp", 4)}},
	))
	seen.wantTexts(t, "MLE", "MPLE", "nodematch", "← −∞")
	if seen.panels[0][0].X.Min > 0 {
		t.Error("the axis misses zero")
	}
	edges, gwesp, other := seen.dots[0], seen.dots[1], seen.dots[2]
	if ratio := float64((other.at.X - gwesp.at.X) / (gwesp.at.X - edges.at.X)); math.Abs(ratio-2) > 1e-9 {
		t.Errorf("the values 1, 2 and 4 are spaced in the ratio %v", ratio)
	}
	if dodge := gwesp.at.Y - other.at.Y; dodge <= 0 || dodge > (edges.at.Y-gwesp.at.Y)/2 || other.fill == gwesp.fill {
		t.Errorf("two estimates of gwesp are %v and %v", gwesp, other)
	}
}

func TestCompareTellsEqualLabelsApart(t *testing.T) {
	fit := estimated{"MLE", []ergmnb.Estimate{estimate("edges", -3), estimate("gwesp", 2)}}
	seen := look(t, Compare("gwesp", fit, fit))
	seen.wantTexts(t, "MLE (1)", "MLE (2)")
	if x := seen.panels[0][0].X; x.Min < 1.7 || x.Max > 2.3 {
		t.Errorf("the axis runs from %v to %v", x.Min, x.Max)
	}
}

func TestCaterpillarIsSorted(t *testing.T) {
	texts := look(t, Caterpillar([]ergmnb.Estimate{estimate("low", -1), estimate("high", 3), estimate("middle", 1)})).texts
	if texts["high"].Min.Y <= texts["middle"].Min.Y || texts["middle"].Min.Y <= texts["low"].Min.Y {
		t.Errorf("the names are at %v", texts)
	}
}
