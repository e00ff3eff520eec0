package plotting_test

import (
	"slices"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/plotting"
)

func TestGOFKeepsEveryObservedCountInView(t *testing.T) {
	g := ergmnb.Must(ergmnb.Must(ergmnb.NewModel(datasets.Karate()).Edges().MLE().Run()).GOF().Run())
	panels := slices.Concat(ergmnb.Must(plotting.GOF(g).Plots())...)
	for i, feature := range g.Panels[:3] {
		if p := panels[i]; p.X.Label.Text != feature.Name || p.Y.Max < slices.Max(feature.Observed) ||
			p.X.Max < float64(len(feature.Labels)-1) {
			t.Errorf("%s: the panel %q reaches (%g, %g)", feature.Name, p.X.Label.Text, p.X.Max, p.Y.Max)
		}
	}
	if _, err := plotting.GOF(ergmnb.GOF{}).Plots(); err == nil {
		t.Error("an empty result gave no error")
	}
}
