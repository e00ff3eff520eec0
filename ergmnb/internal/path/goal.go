package path

import (
	"math"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Goal says when path sampling stops: at a Monte Carlo error, or at the end of a budget.
type Goal struct {
	Error float64
	// Work is the budget, in the units of [sampler.Kernel.Afford].
	Work float64
	// Elastic says that the budget is longer if control variates gain much.
	Elastic bool
	// Typical is a graph drawn at the far end of the path, which saves burn-in. If it is nil, the observed one stands in.
	Typical *ties.List
	// Stage is the name under which progress is reported.
	Stage string
}

// The budgets. A search weighs its phases in every round. A log-likelihood that nobody asked for should not take longer than its fit;
// an error that was asked for is worth a wait.
const (
	weighingWork = 1e6
	defaultWork  = 9e6
	bridgeWork   = 60e6
	askedWork    = 300e6
)

// Where control variates shrink the variance by ampleGain, more draws make room for more of them, and the goal is soon reached.
// An elastic budget is then elasticFactor times as long.
const ampleGain, elasticFactor = 10, 4

// Default returns the goal of a log-likelihood for which no error was asked.
func Default(m *model.Model) Goal {
	return Goal{Error: DefaultError(m), Work: defaultWork, Elastic: true, Stage: "log-likelihood"}
}

// Within returns the goal of a log-likelihood with a given error.
func Within(mcse float64) Goal { return Goal{Error: mcse, Work: askedWork, Stage: "log-likelihood"} }

// defaultErrors are the knots of [DefaultError]. At a fixed number of sweeps the error grows as the root of
// the size, so these keep the sweeps about level.
var defaultErrors = []struct{ nodes, mcse float64 }{{8, 0.02}, {36, 0.075}, {64, 0.08}, {72, 0.18}, {500, 0.18}, {100_000, 3.3}}

// DefaultError returns the Monte Carlo error that a log-likelihood aims at. Its log is piecewise linear in that of the nodes.
func DefaultError(m *model.Model) float64 {
	nodes, next := max(float64(m.N), defaultErrors[0].nodes), 1
	for next < len(defaultErrors)-1 && defaultErrors[next].nodes < nodes {
		next++
	}
	from, to := defaultErrors[next-1], defaultErrors[next]
	share := math.Log(nodes/from.nodes) / math.Log(to.nodes/from.nodes)
	return from.mcse * math.Pow(to.mcse/from.mcse, share)
}
