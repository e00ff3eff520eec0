package chain

import (
	"slices"
	"testing"

	"github.com/ergmnb/lab/ergmnb/internal/oracle"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

func TestABracketChangesNoOutcome(t *testing.T) {
	const nodes, steps = 90, 60_000
	const formula = `edges + nodematch("g") + triangle + gwdegree(0.4, fixed=TRUE) + gwesp(0.5, fixed=TRUE) + esp(1)`
	m := oracle.Case{Network: "90:", Formula: formula}.Model()
	for _, theta := range [][]float64{{-4, 0.5, 0, 0.3, 0.9, 0}, {-2, 0.5, 0.05, -0.5, -0.4, 0.3}, {-1, 0, -0.1, 0, 0.2, -0.2}} {
		walk := func(bracketed bool) []ties.Pair {
			c, dyads := NewKernelOn(m, theta, nodes, ties.Lists).NewChain(m.NewTables(theta), rng.New(1)), rng.New(2)
			if bracketed {
				c.bracket = newBracket(c.Tables)
			}
			for range steps {
				if i, j := dyads.IntN(nodes), dyads.IntN(nodes); i != j {
					c.stepOne(i, j, c.Out.HasAmongMany(i, j), dyads.Normal())
				}
			}
			return c.Pairs()
		}
		if got, want := walk(true), walk(false); !brackets(m) || len(want) < nodes || !slices.Equal(got, want) {
			t.Errorf("at %v: %d ties with a bracket, and %d without", theta, len(got), len(want))
		}
	}
}
