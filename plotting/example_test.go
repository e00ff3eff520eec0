package plotting_test

import (
	"fmt"

	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/plotting"
)

func ExampleNetwork() {
	trio := ergmnb.NewNetwork([]string{"Ana", "Bo", "Cy"}, [][2]string{{"Ana", "Bo"}, {"Bo", "Cy"}}).
		WithText("office", []string{"Boston", "Boston", "Hartford"})
	plotting.Network(trio).ColorBy("office").SizeBy("degree").Labels().Show()
	// Output: [Figure: a network, with 3 nodes and 2 ties. Use Save to write it to a file.]
}

func ExampleRow() {
	curve := ergmnb.Curve{XLabel: "draws", YLabel: "error", X: []float64{100, 1000, 10000}, Y: []float64{0.3, 0.1, 0.03}}
	lines := plotting.Lines(curve)
	panels := ergmnb.Must(plotting.Row(lines.Title("Plain"), lines.LogX().LogY().Title("Logarithmic")).Plots())
	for _, panel := range panels[0] {
		fmt.Println(panel.Title.Text)
	}
	// Output:
	// Plain
	// Logarithmic
}
