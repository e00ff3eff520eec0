package benchmarks

import (
	"fmt"
	"math"
	"testing"

	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

// stepTime returns the CPU seconds of a step of a model of edges and one term, near a network with a mean degree of 7.
// The term's coefficients are small, so that every model has about the same networks.
func stepTime(n ergmnb.Network, term string, seed uint64) float64 {
	const steps, smallCoef = 2_000_000, 0.001
	m := compiled(ergmnb.NewModel(n).Formula("edges + " + term))
	theta := make([]float64, len(m.Params))
	for k := range theta {
		theta[k] = smallCoef
	}
	theta[0] = math.Log(float64(len(m.Observed)) / (m.Varying() - float64(len(m.Observed))))
	kernel := chain.NewKernel(m, theta, len(m.Observed))
	c, sweeps := kernel.NewChain(m.NewTables(theta), rng.New(seed)), steps/kernel.Steps()+1
	return cpuSeconds(func() {
		for range sweeps {
			c.Sweep()
		}
	}) / float64(sweeps*kernel.Steps())
}

// twoModes returns a network like that of [grown], with ties only between its even nodes and its odd ones.
func twoModes(nodes int) ergmnb.Network {
	labels, kinds, r := ergmnb.Numbered(nodes), make([]string, nodes), rng.New(1)
	var list [][2]string
	for i := range nodes {
		kinds[i] = []string{"even", "odd"}[i%2]
		for j := i + 1; j < nodes; j += 2 {
			if r.Float64() < 2*grownDegree/float64(nodes) {
				list = append(list, [2]string{labels[i], labels[j]})
			}
		}
	}
	return ergmnb.NewNetwork(labels, list).WithText("kind", kinds).TwoMode("kind")
}

func BenchmarkStepsAgainstGWESP(b *testing.B) {
	sizes := []int{40, 150, 2000}
	fmt.Println("The time of a step over that of gwesp, on", sizes, "nodes:")
	for _, test := range []struct {
		term    string
		network func(nodes int) ergmnb.Network
	}{
		{"gwdsp(0.5, fixed=TRUE)", grown}, {"gwnsp(0.5, fixed=TRUE)", grown}, {`gwdegree(0.5, fixed=TRUE, attr="group")`, grown},
		{"gwb1degree(0.5, fixed=TRUE)", twoModes}, {"gwb1dsp(0.5, fixed=TRUE)", twoModes},
	} {
		fmt.Printf("| `%s` |", test.term)
		for _, nodes := range sizes {
			var ratios []float64
			for seed := range uint64(*seeds) {
				ratios = append(ratios, stepTime(test.network(nodes), test.term,
					seed)/stepTime(grown(nodes), "gwesp(0.5, fixed=TRUE)", seed))
			}
			fmt.Printf(" %s |", spread(ratios))
		}
		fmt.Println()
	}
}
