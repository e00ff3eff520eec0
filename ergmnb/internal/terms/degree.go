package terms

import (
	"strconv"

	"github.com/ergmnb/lab/ergmnb/internal/model"
)

func init() {
	const useSides = "use istar and ostar, which tell incoming ties from outgoing ones"
	registry["kstar"] = term{params: []string{"k"}, only: undirected, instead: useSides, build: stars("kstar", model.OutDegree)}
	registry["ostar"] = term{params: []string{"k"}, only: directed, instead: "use kstar", build: stars("ostar", model.OutDegree)}
	registry["istar"] = term{params: []string{"k"}, only: directed, instead: "use kstar", build: stars("istar", model.InDegree)}
	registry["degree"] = term{params: []string{"d"}, only: undirected, instead: useSides,
		build: func(c *call) { c.bins("degree", model.OutDegree) }}
	registry["gwdegree"] = term{params: []string{"decay", "fixed"}, only: undirected, instead: useSides,
		build: func(c *call) { c.curve(geometric, model.OutDegree, "gwdeg.fixed.", "gwdegree", "gwdegree#") }}
	registry["altkstar"] = term{params: []string{"lambda", "fixed"}, only: undirected, instead: useSides,
		build: func(c *call) { c.curve(alternating, model.OutDegree, "altkstar.", "altkstar", "altkstar#") }}
}

func stars(prefix string, over model.Histogram) func(*call) {
	return func(c *call) {
		for _, k := range c.counts("k", 1) {
			if choose(c.nodes()-1, k) > model.MaxValue {
				c.fail("stars of %d ties are too many to count on %d nodes; use gwdegree", k, c.nodes())
			}
			c.add(prefix+strconv.Itoa(k), model.Stat{Over: over, Weight: func(degree int) float64 { return choose(degree, k) }})
		}
	}
}

// choose returns the binomial coefficient.
func choose(n, k int) float64 {
	if k > n {
		return 0
	}
	ways := 1.0
	for i := range min(k, n-k) {
		ways = ways * float64(n-i) / float64(i+1)
	}
	return ways
}

// bins adds a statistic for each bin of a histogram that the argument d names.
func (c *call) bins(prefix string, over model.Histogram) {
	for _, d := range c.counts("d", 0) {
		c.add(prefix+strconv.Itoa(d), model.Stat{Over: over, Weight: func(count int) float64 { return one(count == d) }})
	}
}
