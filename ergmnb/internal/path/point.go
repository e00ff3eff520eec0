package path

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// point is a place on the path. Between runs it keeps only the ties of its chain, which saves a large network's memory.
type point struct {
	u      float64
	rand   rng.Stream
	pairs  []ties.Pair
	series []float64   // the integrand after each sweep
	scores [][]float64 // its control variates, if the line has a scorer
	wanted int
	// plain says that the control variates did not pay here.
	plain bool

	kept                []float64 // series less its burn-in
	controls            *diagnose.Controls
	mean, variance, tau float64
}

func (l *line) newPoint(u float64) *point {
	return &point{u: u, rand: *l.job.Rand.Split(), wanted: min(max(200_000/l.kernel.Steps(), int(1.5*l.rule.leastLength())), 1000)}
}

// resume returns the point's chain, where it stopped.
func (p *point) resume(l *line) *chain.Chain {
	m := l.kernel.Model
	tables := m.NewTables(m.Zero())
	tables.Blend(l.from, l.to, p.u)
	c := l.kernel.NewChain(tables, &p.rand)
	if c.Wall = l.wall; p.series != nil {
		c.Load(p.pairs)
	}
	return c
}

func (p *point) advance(l *line, meter *job.Meter) error {
	if len(p.series) == p.wanted {
		return nil
	}
	c, m, theta := p.resume(l), l.kernel.Model, slices.Clone(l.base)
	floats.AddScaled(theta, p.u, floats.SubTo(make([]float64, len(theta)), l.theta, l.base))
	for settling := l.settling(len(p.series)); len(p.series) < p.wanted; settling-- {
		if err := l.job.Err(); err != nil {
			return err
		}
		if c.Sweep(); c.Count() > 20*len(m.Observed)+10*m.N && m.N > 200 {
			return errors.New("the log-likelihood cannot be computed: at these coefficients the simulated networks fill up with ties, so the model is degenerate")
		}
		if settling > 0 {
			continue
		}
		if p.series = append(p.series, c.LogWeight(l.direction)); l.scorer != nil && !p.plain {
			p.scores = append(p.scores, l.controls(l.scorer.Score(c.Graph, theta)))
		}
		if len(p.series)%4 == 0 {
			meter.Add(4)
		}
	}
	p.pairs, p.rand = c.Pairs(), c.Rand
	if p.measure(); p.controls != nil && float64(len(p.kept)) > 30*p.tau && math.Pow(diagnose.MeanError([][]float64{p.kept})/p.error(1, 0), 2) < l.scorer.Worth() {
		p.plain, p.scores, p.controls = true, nil, nil
		p.measure()
	}
	return nil
}

// settling returns the sweeps that a new chain takes before it records. The observed graph may lie hundreds of standard deviations away.
func (l *line) settling(recorded int) int {
	if recorded > 0 {
		return 0
	}
	return 12
}

// controls puts first the score in the direction of the line, which follows the integrand most closely.
func (l *line) controls(score []float64) []float64 {
	along := floats.Dot(score[1:], l.theta) - floats.Dot(score[1:], l.base)
	return append([]float64{along}, l.scorer.Controls(score)...)
}

func (p *point) measure() {
	quarter := len(p.series) / 4
	p.tau = diagnose.Tau([][]float64{p.series[quarter:]})
	first := min(quarter, int(6*p.tau))
	if p.kept = p.series[first:]; p.scores != nil {
		p.controls = diagnose.NewControls(p.scores[first:], 1, p.tau)
	}
	p.mean, p.variance = stat.Mean(p.controls.Adjust(p.kept), nil), stat.Variance(p.kept, nil)
}

// error returns the Monte Carlo error of a × mean + b × variance.
func (p *point) error(a, b float64) float64 {
	influence := make([]float64, len(p.kept))
	for i, x := range p.kept {
		x -= p.mean
		influence[i] = x * (a + b*x)
	}
	return p.controls.MeanError(influence, 1)
}
