package ergmnb_test

import (
	"fmt"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

func ExampleModel_MLE() {
	fit := ergmnb.Must(ergmnb.NewModel(datasets.Florentine()).Edges().NodeCov("wealth").MLE().Run())
	fit.Show()
	// Output:
	// Exact MLE
	// Florentine marriages: 16 nodes, 20 undirected ties
	// edges + nodecov("wealth")
	//
	// term            estimate     s.e.      z       p
	// edges             -2.595    0.536  -4.84  <0.001
	// nodecov.wealth   0.01055  0.00467   2.26   0.024
	//
	// Log-likelihood -51.554; AIC 107.1; BIC 112.7.
}

func ExampleModel_Stats() {
	stats := ergmnb.Must(ergmnb.NewModel(datasets.Lazega()).Formula("edges + triangle + kstar(2)").Stats())
	fmt.Println(stats.Names, stats.Values)
	// Output: [edges triangle kstar2] [115 120 926]
}

func ExampleModel_Simulate() {
	drawn := ergmnb.Must(ergmnb.NewModel(datasets.Karate()).GWESP(0.5).FixEdges().Simulate(0.7).Draws(10).KeepNetworks().Run())
	fmt.Println(len(drawn.Stats), "draws; the first has", drawn.Network(0).NumTies(), "ties")
	// Output: 10 draws; the first has 78 ties
}

func ExampleNewNetwork() {
	team := ergmnb.NewNetwork([]string{"Ana", "Bo", "Cy"}, [][2]string{{"Ana", "Bo"}}).WithText("floor", []string{"first", "first", "second"})
	fmt.Println(team.Degrees(), team.Err())
	// Output: [1 1 0] <nil>
}
