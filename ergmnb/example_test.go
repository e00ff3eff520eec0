package ergmnb_test

import (
	"fmt"
	"os"

	"gonum.org/v1/gonum/stat"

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
	team := ergmnb.NewNetwork([]string{"Ana", "Bo", "Cy"}, [][2]string{{"Ana", "Bo"}}).
		WithText("floor", []string{"first", "first", "second"})
	fmt.Println(team.Degrees(), team.Err())
	// Output: [1 1 0] <nil>
}

func ExampleModel_Bayes() {
	posterior := ergmnb.Must(ergmnb.NewModel(datasets.Florentine()).Edges().Triangle().Bayes().Run())
	triangle := posterior.Estimates()[1]
	fmt.Println("converged:", posterior.Converged, "the interval holds zero:", triangle.Low < 0 && triangle.High > 0)
	// Output: converged: true the interval holds zero: true
}

func ExampleCompare() {
	club := ergmnb.NewModel(datasets.Karate()).Edges()
	both := ergmnb.Must(ergmnb.Compare(ergmnb.Must(club.Bayes().Evidence().Run()),
		ergmnb.Must(club.NodeMatch("club").Bayes().Evidence().Run())))
	fmt.Printf("%.3f\n", both.Probability)
	// Output: [0.000 1.000]
}

func ExampleModel_Enumerate() {
	all := ergmnb.Must(ergmnb.NewModel(ergmnb.NewNetwork(ergmnb.Numbered(3), nil)).Edges().Enumerate().Run())
	fmt.Printf("%v %.3f\n", all.Counts, ergmnb.Must(all.Probabilities(0)))
	// Output: [1 3 3 1] [0.125 0.375 0.375 0.125]
}

func ExampleFit_GOF() {
	fit := ergmnb.Must(ergmnb.NewModel(datasets.Karate()).Edges().MLE().Run())
	triads := ergmnb.Must(fit.GOF().Run()).Only("triad census").Panels[0]
	fmt.Println(triads.Observed[3], "triangles are too many for chance:", triads.P[3] < 0.05)
	// Output: 45 triangles are too many for chance: true
}

func ExampleFit_Explain() {
	fit := ergmnb.Must(ergmnb.NewModel(datasets.Florentine()).Edges().NodeCov("wealth").MLE().Run())
	for _, share := range fit.Explain("Medici", "Strozzi").Estimates() {
		fmt.Printf("%s %.2f\n", share.Name, share.Value)
	}
	// Output:
	// edges -2.59
	// nodecov.wealth 2.63
	// log-odds 0.03
	// probability 0.51
}

func ExampleNewStudy() {
	dir := ergmnb.Must(os.MkdirTemp("", "study"))
	defer os.RemoveAll(dir)
	m := ergmnb.NewModel(ergmnb.NewNetwork(ergmnb.Numbered(60), nil)).Edges()
	results := ergmnb.Must(ergmnb.NewStudy(dir).Replicate("sparse", 100, m.Simulate(-2).Then("fit", m.MLE())).Run())
	fmt.Printf("%.1f\n", stat.Mean(ergmnb.Must(results.Groups("fit", "edges"))[0].Values, nil))
	// Output: -2.0
}
