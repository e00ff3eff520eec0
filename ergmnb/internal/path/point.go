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
)

// point is a place on the path. Between runs it keeps only the ties of its chain, which saves a large network's memory.
type point struct {
	u      float64
	state  chain.State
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
	return &point{u: u, state: chain.State{Pairs: l.kernel.Model.Observed, Rand: *l.job.Rand.Split()}, wanted: min(max(200_000/l.kernel.Steps(), int(1.5*l.rule.leastLength())), 1000)}
}

// stretch is what a point gains in a step.
type stretch struct {
	Series []float64
	Scores [][]float64
	State  chain.State
}

// run sweeps on from the point's state.
func (p *point) run(l *line, sweeps int, meter *job.Meter) (s stretch, err error) {
	m, theta := l.kernel.Model, slices.Clone(l.base)
	floats.AddScaled(theta, p.u, floats.SubTo(make([]float64, len(theta)), l.theta, l.base))
	c := l.kernel.NewChain(m.NewTables(m.Zero()), &p.state.Rand)
	c.Tables.Blend(l.from, l.to, p.u)
	c.Wall = l.wall
	c.Restore(p.state)
	for settling := l.settling(len(p.series)); len(s.Series) < sweeps; settling-- {
		if err := l.job.Err(); err != nil {
			return s, err
		}
		if c.Sweep(); c.Count() > 20*len(m.Observed)+10*m.N && m.N > 200 {
			return s, errors.New("the log-likelihood cannot be computed: at these coefficients the simulated networks fill up with ties, so the model is degenerate")
		}
		if settling > 0 {
			continue
		}
		if s.Series = append(s.Series, c.LogWeight(l.direction)); l.scorer != nil && !p.plain {
			s.Scores = append(s.Scores, l.controls(l.scorer.Score(c.Graph, theta)))
		}
		if len(s.Series)%4 == 0 {
			meter.Add(4)
		}
	}
	s.State = c.State()
	return s, nil
}

// add takes a stretch in, and drops the control variates if they do not pay.
func (p *point) add(l *line, s stretch) {
	p.series, p.scores, p.state = append(p.series, s.Series...), append(p.scores, s.Scores...), s.State
	if p.measure(); p.controls != nil && float64(len(p.kept)) > 30*p.tau && math.Pow(diagnose.MeanError([][]float64{p.kept})/p.error(1, 0), 2) < l.scorer.Worth() {
		p.plain, p.scores, p.controls = true, nil, nil
		p.measure()
	}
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
