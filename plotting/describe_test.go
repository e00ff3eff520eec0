package plotting

import (
	"strings"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

func TestAHeatMapHoldsEveryTie(t *testing.T) {
	labels, ring := make([]string, 500), [][2]string{}
	for i := range labels {
		if labels[i] = strings.Repeat("n", i+1); i > 0 {
			ring = append(ring, [2]string{labels[i-1], labels[i]})
		}
	}
	for want, n := range map[int]ergmnb.Network{2 * 115: datasets.Lazega(),
		102: datasets.KrackhardtFriendship(), 2 * 499: ergmnb.NewNetwork(labels, ring)} {
		h, got := ergmnb.Must(newHeatMap(n, n.Attributes())), 0
		for _, row := range h.tied {
			for _, ties := range row {
				got += ties
			}
		}
		if got != want {
			t.Errorf("%s: %d ties are drawn, want %d", n.Name(), got, want)
		}
	}
	if h := ergmnb.Must(newHeatMap(datasets.Lazega(), []string{"office"})); len(h.groups) != 3 || h.ends[0] != 22 {
		t.Errorf("the offices are %v, and end at %v", h.groups, h.ends)
	}
}

func TestDescriptiveFiguresKeepMistakes(t *testing.T) {
	firm := datasets.Lazega()
	drawn := ergmnb.Must(ergmnb.NewModel(firm).Edges().Simulate(-1).Draws(30).Run())
	for want, f := range map[string]Drawable{
		"add KeepNetworks": Gallery(firm, drawn.Networks()...),
		"room for 1 to 24": Gallery(firm, make([]ergmnb.Network, 24)...),
		"this is a scale":  Gallery(firm).ColorBy("age"),
		`mean "office"`:    Adjacency(firm, "ofice"),
		"network is empty": Degrees(ergmnb.Network{}),
	} {
		if _, err := f.Plots(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
