package phase

import (
	"math"

	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/model"
)

// End is the complete or the empty graph, with a wall between it and the observed one.
type End struct {
	Complete bool
	Wall     *chain.Wall

	model *model.Model
	row   []float64
	count float64
	// designs stands in where no formula gives the log-odds at the end.
	designs []closed.Design
}

// Ends returns the ends of a free sample space that are apart from the observed graph.
func Ends(m *model.Model) (ends []End) {
	if m.Space != model.Free || m.Independent() {
		return nil
	}
	observed, kernel := len(m.Observed), chain.NewKernel(m, m.Zero(), len(m.Observed))
	for _, complete := range []bool{true, false} {
		e := End{Complete: complete, model: m}
		switch {
		case complete && len(m.Pinned) == 0 && !m.HasCounters():
			e.row, e.count = m.CompleteRow(), float64(m.Dyads())
		case complete && (m.Dyads() > 4*SweptDyads || m.Costly() && m.N > 12):
			continue
		default:
			g := m.NewGraph(kernel.Anchor(complete))
			e.row, e.count = g.Row(nil), float64(g.Count())
			if m.HasCounters() || complete {
				e.designs = closed.Designs(g, m.Zero())
			}
		}
		middle := (observed + int(e.count)) / 2
		if e.Wall = (&chain.Wall{Least: middle, Most: m.Dyads()}); complete {
			e.Wall = &chain.Wall{Most: middle}
		}
		if math.Abs(e.count-float64(observed)) >= 4 {
			ends = append(ends, e)
		}
	}
	return ends
}

// Kind describes the graphs near the end.
func (e End) Kind() string {
	if e.Complete {
		return "nearly complete"
	}
	return "nearly empty"
}

// Exact reports whether [End.Weigh] is close for a stable phase, and not only a guide.
func (e End) Exact() bool { return e.Complete && e.designs == nil && e.model.Dyads() >= 100 }

// LogWeight returns η(θ)·s for the end itself, a lower bound on the log of the normalising constant.
func (e End) LogWeight(theta []float64) float64 { return e.model.LogWeight(theta, e.row) }

// Weigh returns the log-weight of the graphs near the end, as if each dyad
// left it independently of the others, and whether they stay beyond the wall. If not, the weight means nothing.
func (e End) Weigh(t *model.Tables, theta []float64) (logZ float64, stable bool) {
	m := e.model
	logZ = e.LogWeight(theta)
	count := e.count
	shared, sign := m.EndLogOdds(t, e.Complete), 1.0
	if e.Complete {
		sign = -1
	}
	product := 1.0 // of single dyads' normalisers, which saves a logarithm for each
	leave := func(dyads, logOdds float64) {
		x := sign * logOdds
		odds, chance := math.Exp(-math.Abs(x)), 1.0
		if logZ += dyads * max(x, 0); x < 0 {
			chance = odds
		}
		if count += sign * dyads * chance / (1 + odds); dyads == 1 && product < 1e100 {
			product *= 1 + odds
		} else {
			logZ += dyads * math.Log1p(odds)
		}
	}
	for _, d := range e.designs {
		leave(d.Count, d.LogOdds+model.Dot(d.Change, theta))
	}
	for kind := 0; e.designs == nil && kind < len(m.Types) && !e.Wall.Holds(int(count)); kind++ {
		x := t.Dyad[kind] + shared
		if e.Complete && m.HasMutual {
			x += t.Mutual[kind]
		}
		if m.Types[kind].Pin == 0 {
			leave(m.Types[kind].Count, x)
		}
	}
	return logZ + math.Log(product), !e.Wall.Holds(int(count)) && (!e.Complete || m.Dyads() <= SweptDyads || count > 0.98*e.count)
}
