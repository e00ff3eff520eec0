package gof

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Up to allSources nodes, every distance is counted. Beyond, those from someSources nodes are.
const allSources, someSources = 2000, 64

// geodesics counts dyads by distance, with those that have no path in bin 0. If it
// samples its sources, they are the same in every graph, so a Monte Carlo p-value stays exact.
type geodesics struct {
	data    *network.Data
	sources []int
	sizes   map[int]int // of each network of a pool
}

func newGeodesics(d *network.Data) geodesics {
	c := geodesics{d, model.EachNode(len(d.Labels)), map[int]int{}}
	for i := range d.Labels {
		c.sizes[block(d, i)]++
	}
	if len(d.Labels) > allSources {
		c.sources = rand.New(rng.New(0)).Perm(len(d.Labels))[:someSources]
	}
	return c
}

func (c geodesics) feature() Feature {
	return Feature{Name: "geodesic distance", Unit: "dyads", Note: c.note(), Count: func(g *model.Graph) []float64 {
		return c.total(c.bySource(g.Set))
	},
		Label: func(bin int) string {
			if bin == 0 {
				return "no path"
			}
			return strconv.Itoa(bin)
		}}
}

// bySource returns the histogram of each source, by a breadth-first search.
func (c geodesics) bySource(g *ties.Set) (all [][]float64) {
	distance, queue := make([]int32, g.N), make([]int, 0, g.N)
	for _, source := range c.sources {
		counts := []float64{0}
		queue, distance[source] = append(queue[:0], source), 1
		for at := 0; at < len(queue); at++ {
			for next := range g.Out.Each(queue[at]) {
				if distance[next] == 0 {
					counts = tally(counts, int(distance[queue[at]]))
					distance[next], queue = distance[queue[at]]+1, append(queue, next)
				}
			}
		}
		for _, reached := range queue {
			distance[reached] = 0
		}
		counts[0] = float64(c.sizes[block(c.data, source)] - len(queue))
		all = append(all, counts)
	}
	return all
}

func (c geodesics) total(all [][]float64) (sum []float64) {
	times := float64(len(c.data.Labels)) / float64(len(c.sources))
	if !c.data.Directed {
		times /= 2
	}
	for _, counts := range all {
		sum = append(sum, make([]float64, max(len(counts)-len(sum), 0))...)
		floats.AddScaled(sum[:len(counts)], times, counts)
	}
	return sum
}

func (c geodesics) note() string {
	n := len(c.data.Labels)
	if len(c.sources) == n {
		return ""
	}
	all := c.bySource(ties.New(n, c.data.Directed, ties.Lists, c.data.Ties))
	worst, each, series := 0.0, 0.0, make([]float64, len(all))
	for bin := range c.total(all) {
		for s, counts := range all {
			if series[s] = 0; bin < len(counts) {
				series[s] = counts[bin]
			}
		}
		worst, each = max(worst, stat.StdDev(series, nil)), each+stat.Mean(series, nil)
	}
	return fmt.Sprintf("Geodesic distances are estimated from %d of the %d nodes, the same in every network. "+
		"That adds a standard error of up to %.1f%% of all dyads to a count.",
		len(all), n, 100*worst/each/math.Sqrt(float64(len(all))))
}
