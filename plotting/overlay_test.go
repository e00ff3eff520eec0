package plotting_test

import (
	"strings"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/plotting"
)

func TestOverlaySpansEveryResult(t *testing.T) {
	m := ergmnb.NewModel(datasets.Karate()).Edges()
	sparse, dense := ergmnb.Must(m.Simulate(-2).Run()), ergmnb.Must(m.Simulate(0).Run())
	panel := ergmnb.Must(plotting.Overlay("edges", sparse, dense).Plots())[0][0]
	if panel.X.Min > sparse.Means()[0]-15 || panel.X.Max < dense.Means()[0]+20 || panel.X.Label.Text != "edges" {
		t.Errorf("the axis %q runs from %g to %g", panel.X.Label.Text, panel.X.Min, panel.X.Max)
	}
	if _, err := plotting.Overlay("triangle", sparse).Plots(); err == nil || !strings.Contains(err.Error(), "triangle") {
		t.Errorf("got %v", err)
	}
}
