package estimate

import (
	"fmt"
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// The chains have condensed if each has a node with more than hubFactor times the ties of any in the data, and hubMargin
// more. The greatest degree of a graph that is merely random seldom exceeds the observed one by both.
const hubFactor, hubMargin = 2, 20

// condensation returns the greatest degree in the data, and the least among the chains of their greatest, if the chains have condensed.
// With counts, many ties say only that the model has too few zeros.
func (s *search) condensation() (observed, simulated int, found bool) {
	if s.model.Counting != nil {
		return 0, 0, false
	}
	observed, simulated = slices.Max(degrees(s.model, s.model.Observed)), math.MaxInt
	for _, graph := range s.chains.Graphs() {
		simulated = min(simulated, slices.Max(degrees(s.model, graph)))
	}
	return observed, simulated, simulated > hubFactor*observed && simulated > observed+hubMargin
}

// degrees returns, for each node of a graph, the greater of its ties out and its ties in.
func degrees(m *model.Model, graph []ties.Pair) []int {
	out, in := ties.Degrees(m.N, m.Directed, graph)
	for i := range out {
		out[i] = max(out[i], in[i])
	}
	return out
}

// hubs warns of an estimate at which the chains have condensed.
func (s *search) hubs() []string {
	observed, simulated, found := s.condensation()
	if !found {
		return nil
	}
	return []string{fmt.Sprintf("The model meets the observed statistics by way of a hub: its networks have a node with about %d "+
		"ties, where the data have none with more than %d. "+
		"Chains do not pass between different numbers of hubs, so the errors hold for this number alone, and another seed may find "+
		"another. "+
		"Check the degrees with GOF; a bound on them, as by MaxOutDegree, rules hubs out.", simulated, observed)}
}

// hubPhase returns the evidence that an untapered model has left networks like the data for a phase with a hub, or nil. The steered chain
// started at the data and kept their statistics, so it was no wrong θ that took it there.
func (s *search) hubPhase() *Phases {
	observed, simulated, found := s.condensation()
	if !found || s.steering == nil || s.model.Taper != nil {
		return nil
	}
	if slices.Max(degrees(s.model, s.steering.Chain.Pairs)) <= hubFactor*observed {
		return nil
	}
	nodes := make([]float64, s.model.N) // the share of all nodes that have each degree
	for _, graph := range s.chains.Graphs() {
		for _, degree := range degrees(s.model, graph) {
			nodes[degree] += 1 / float64(s.model.N*s.job.Chains())
		}
	}
	parts := []Part{{Label: "other nodes"}, {Label: "hubs"}}
	for count, share := range nodes {
		part := &parts[0]
		if count > hubFactor*observed {
			part = &parts[1]
		}
		if count > 0 && share > 0 {
			part.Values, part.LogChance = append(part.Values, float64(count)), append(part.LogChance, math.Log(share))
		}
	}
	return &Phases{Statistic: "degree (dashed: the greatest observed)", Observed: float64(observed), Parts: parts,
		finding: fmt.Sprintf("it has a second phase that takes over. A chain that started at the data, and was held at their "+
			"statistics, grew a hub and kept it: "+
			"the model's networks have a node with about %d ties, where the data have none with more than %d. In that phase it mixes "+
			"too slowly to fit", simulated, observed)}
}
