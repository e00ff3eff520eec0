package chain

import (
	"math"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

// weighted proposes dyads in proportion to their probability under the dyadic
// terms alone, so that few proposals are wasted on ties that the covariates rule out.
type weighted struct {
	model     *model.Model
	tails     rng.Alias   // over classes
	heads     []rng.Alias // over classes, for each class of tail
	weight    []float64   // by dyad type
	logWeight []float64
	logTotal  []float64 // of the dyads from one node, by its class
	total     float64
	logInt    []float64
}

func newWeighted(m *model.Model, theta []float64, tieCount int) *weighted {
	logOdds := m.NewTables(theta).Dyad
	target := min(max(float64(tieCount), 0.5), float64(m.Dyads())-0.5)
	shift := m.Intercept(logOdds, target)
	w := &weighted{model: m, logWeight: make([]float64, len(logOdds)), logInt: make([]float64, m.N+1)}
	for i := range w.logInt {
		w.logInt[i] = math.Log(float64(i))
	}
	// The floor keeps every dyad within reach at a θ far from the one given.
	free, _ := m.Free()
	floor := target / max(free, 1) / 50
	weight := make([]float64, len(logOdds))
	w.weight = weight
	for kind, x := range logOdds {
		if weight[kind] = model.Logistic(x+shift) + floor; m.Types[kind].Pin < 0 {
			weight[kind] *= 1e-9
		}
		w.logWeight[kind] = math.Log(weight[kind])
	}
	classes := len(m.Members)
	tails, heads := make([]float64, classes), make([]float64, classes)
	for a := range classes {
		sum := 0.0
		for b := range classes {
			heads[b] = weight[m.TypeOf[a*classes+b]] * float64(len(m.Members[b]))
			sum += heads[b]
		}
		w.heads, w.logTotal = append(w.heads, rng.NewAlias(heads)), append(w.logTotal, math.Log(sum))
		tails[a] = sum * float64(len(m.Members[a]))
		w.total += tails[a]
	}
	w.tails = rng.NewAlias(tails)
	return w
}

func (w *weighted) member(classes rng.Alias, r *rng.Stream) int {
	members := w.model.Members[classes.Draw(r)]
	return int(members[r.IntN(len(members))])
}

// head draws a head for a tail. It may draw the tail itself.
func (w *weighted) head(tail int, r *rng.Stream) int {
	return w.member(w.heads[w.model.Class[tail]], r)
}

// logHead returns the log-probability of a draw of head.
func (w *weighted) logHead(tail, head int) float64 {
	return w.logWeight[w.model.Type(tail, head)] - w.logTotal[w.model.Class[tail]]
}

// dyad draws an ordered pair, with probability exp(logWeight)/total.
func (w *weighted) dyad(r *rng.Stream) (tail, head int) {
	tail = w.member(w.tails, r)
	return tail, w.head(tail, r)
}
