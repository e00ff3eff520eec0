// Package phase finds the second phases of a model: nearly complete or nearly
// empty graphs that hold a chain for so long that it never weighs them against
// the graphs near the observed one.
//
// A wall, halfway between the observed number of ties and the far one, splits
// the sample space. Chains sample the near side, and importance sampling weighs the far side.
package phase

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Far is the graphs beyond a wall.
type Far struct {
	Wall *chain.Wall
	// Kind is "nearly complete" or "nearly empty", whichever weighs more.
	Kind string
	// Rows are statistics of such graphs. At any θ nearby, their share of the
	// normalising constant is Σ exp(Offsets[i] + η(θ)·Rows[i]).
	Rows    [][]float64
	Offsets []float64
	// LogZ is the log of that share at the θ of the search, and Error its Monte Carlo error.
	LogZ, Error float64
}

// SweptDyads is the size up to which dense graphs are sampled. Beyond it they are weighed by formula.
const SweptDyads = 5000

// Find returns the second phases at θ, or nil if a chain leaves them by itself.
func Find(j *job.Job, m *model.Model, theta []float64) (*Far, error) {
	if m.Space != model.Free || m.Independent() {
		return nil, nil
	}
	far := &Far{Wall: &chain.Wall{Most: m.Dyads()}, LogZ: math.Inf(-1)}
	tables := m.NewTables(theta)
	for _, end := range Ends(m) {
		logZ, stable := end.Weigh(tables, theta)
		if !stable {
			continue
		}
		part := &Far{Rows: [][]float64{end.row}, Offsets: []float64{logZ - m.LogWeight(theta, end.row)}, LogZ: logZ}
		if !end.Complete || m.Dyads() <= SweptDyads {
			kernel := chain.NewKernel(m, theta, len(m.Observed))
			c, anchor := kernel.NewChain(tables, j.Rand.Split()), kernel.Anchor(end.Complete)
			if c.CopyFrom(anchor); leaves(j, c, min(max(1_000_000/kernel.Steps(), 200), 1000), func() bool { return end.Wall.Holds(c.Count()) }) {
				continue
			}
			if m.Dyads() <= SweptDyads {
				part = end.sample(j, c, anchor, theta)
			}
		}
		far.join(end, part)
	}
	if far.Rows == nil || j.Err() != nil {
		return nil, j.Err()
	}
	return far, nil
}

// leaves sweeps until a condition holds, and reports whether it came to.
func leaves(j *job.Job, c *chain.Chain, sweeps int, left func() bool) bool {
	for range sweeps {
		if c.Sweep(); left() || j.Err() != nil {
			return true
		}
	}
	return false
}

// sample weighs the far side by importance sampling, with single Gibbs sweeps from its anchor.
func (e End) sample(j *job.Job, c *chain.Chain, anchor *ties.Set, theta []float64) *Far {
	m := c.Model
	draws := min(max(400_000/m.Dyads(), 100), 8000)
	part, eta := &Far{}, m.Eta(nil, theta, m.Width())
	logWeights := make([]float64, draws)
	for i := 0; i < draws && j.Err() == nil; i++ {
		logChance := c.DrawNear(anchor)
		if logWeights[i] = math.Inf(-1); !e.Wall.Holds(c.Count()) {
			row, offset := c.Row(nil), -logChance-math.Log(float64(draws))
			part.Rows, part.Offsets = append(part.Rows, row), append(part.Offsets, offset)
			logWeights[i] = offset + model.DotRow(eta, row)
		}
	}
	part.LogZ = floats.LogSumExp(logWeights)
	for i, x := range logWeights {
		logWeights[i] = math.Exp(x - part.LogZ)
	}
	part.Error = stat.StdDev(logWeights, nil) * math.Sqrt(float64(draws))
	return part
}

func (f *Far) join(end End, part *Far) {
	if part.Rows == nil {
		return
	}
	f.Wall.Least, f.Wall.Most = max(f.Wall.Least, end.Wall.Least), min(f.Wall.Most, end.Wall.Most)
	if part.LogZ > f.LogZ {
		f.Kind, f.Error = end.Kind(), part.Error
	}
	f.Rows, f.Offsets = append(f.Rows, part.Rows...), append(f.Offsets, part.Offsets...)
	f.LogZ = floats.LogSumExp([]float64{f.LogZ, part.LogZ})
}

// Empty reports whether nearly empty graphs are the greater part.
func (f *Far) Empty() bool { return f.Kind == End{}.Kind() }

// Near returns the wall that keeps a chain out of f, which may be nil.
func (f *Far) Near() *chain.Wall {
	if f == nil {
		return nil
	}
	return f.Wall
}
