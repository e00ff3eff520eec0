package path

import (
	"errors"

	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/job"
)

// point is a place on the path, with its own chain.
type point struct {
	u      float64
	chain  *chain.Chain
	series []float64 // the integrand after each sweep
	wanted int

	kept                []float64 // series less its burn-in
	mean, variance, tau float64
}

func (l *line) newPoint(u float64) *point {
	m := l.kernel.Model
	tables := m.NewTables(m.Zero())
	tables.Blend(l.from, l.to, u)
	c := l.kernel.NewChain(tables, l.job.Rand.Split())
	c.Wall = l.wall
	return &point{u: u, chain: c, wanted: min(max(200_000/l.kernel.Steps(), 100), 1000)}
}

func (p *point) advance(l *line, meter *job.Meter) error {
	if len(p.series) == p.wanted {
		return nil
	}
	m := p.chain.Model
	for len(p.series) < p.wanted {
		if err := l.job.Err(); err != nil {
			return err
		}
		if p.chain.Sweep(); p.chain.Count() > 20*len(m.Observed)+10*m.N && m.N > 200 {
			return errors.New("the log-likelihood cannot be computed: at these coefficients the simulated networks fill up with ties, so the model is degenerate")
		}
		p.series = append(p.series, p.chain.LogWeight(l.direction))
		if len(p.series)%16 == 0 {
			meter.Add(16)
		}
	}
	quarter := len(p.series) / 4
	p.tau = diagnose.Tau([][]float64{p.series[quarter:]})
	p.kept = p.series[min(quarter, 10+int(6*p.tau)):]
	p.mean, p.variance = stat.MeanVariance(p.kept, nil)
	return nil
}

// error returns the Monte Carlo error of a × mean + b × variance.
func (p *point) error(a, b float64) float64 {
	influence := make([]float64, len(p.kept))
	for i, x := range p.kept {
		x -= p.mean
		influence[i] = x * (a + b*x)
	}
	return diagnose.MeanError([][]float64{influence})
}
