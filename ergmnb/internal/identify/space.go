package identify

import (
	"fmt"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Space refuses a sample space that holds only the observed graph.
func Space(m *model.Model) error {
	if len(m.Unknown) > 0 && m.Space != model.Free {
		return fmt.Errorf("a model %s needs them all to be known, and %d dyads are unknown; drop the constraint", m.Space.Given(), len(m.Unknown))
	}
	g, alone := m.ObservedGraph(), false
	switch m.Space {
	case model.Edges:
		dyads, tied := m.Free()
		alone = tied == 0 || tied == dyads
	case model.OutDegrees:
		alone = allExtreme(g.Out, m.N)
	case model.InDegrees:
		alone = allExtreme(g.In, m.N)
	case model.Degrees:
		alone = !canSwitch(g, m.Observed)
	case model.Free:
		dyads, _ := m.Free()
		alone = dyads == 0
	}
	if alone {
		return fmt.Errorf("the sample space %s holds only the observed network, so there is nothing to estimate or to simulate; fix less", m.Space.Given())
	}
	return nil
}

func allExtreme(rows *ties.Rows, n int) bool {
	for i := range n {
		if d := rows.Degree(i); d != 0 && d != n-1 {
			return false
		}
	}
	return true
}

// canSwitch looks for a rectangle or a triad to switch. These moves connect the
// graphs with given degrees, so without one there is no other graph.
func canSwitch(g *model.Graph, pairs []ties.Pair) bool {
	vacant := func(i, j int32) bool {
		return i != j && !g.Has(int(i), int(j)) && g.Model.Types[g.Model.Type(int(i), int(j))].Pin == 0
	}
	return slices.ContainsFunc(pairs, func(p ties.Pair) bool {
		return slices.ContainsFunc(pairs, func(q ties.Pair) bool {
			if vacant(p[0], q[1]) && vacant(q[0], p[1]) {
				return true
			}
			if !g.Directed {
				return vacant(p[0], q[0]) && vacant(p[1], q[1])
			}
			return p[1] == q[0] && g.Has(int(q[1]), int(p[0])) && vacant(p[1], p[0]) && vacant(q[1], q[0]) && vacant(p[0], q[1])
		})
	})
}
