// Package path computes normalising constants by path sampling (Gelman and Meng
// 1998; Hunter and Handcock 2006, section 5).
//
// The path is the straight line η(u) = η₀ + u(η₁ − η₀) in the natural
// parameters, from a base whose constant is known. Along it
//
//	d log Z / du = E[(η₁ − η₀)·s],  d² log Z / du² = Var[(η₁ − η₀)·s],
//
// so each point gives the integrand and its slope.
package path

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/phase"
)

// Value is a Monte Carlo estimate with its standard error.
type Value struct{ Value, Error float64 }

// DefaultError returns the Monte Carlo error that a log-likelihood aims at.
func DefaultError(m *model.Model) float64 {
	switch {
	case m.Dyads() <= 64:
		return 0.02
	case m.N <= model.WordNodes:
		return 0.08
	default:
		return 0.18 * math.Pow(max(1, float64(m.N)/500), 0.55)
	}
}

// LogLik returns the log-likelihood at θ, with any second phase counted in.
// Given degrees it is relative to the uniform distribution.
func LogLik(j *job.Job, m *model.Model, base closed.Base, theta []float64, target float64) (Value, error) {
	if m.Independent() && !m.Space.FixesDegrees() {
		return Value{Value: closed.New(m).Eval(theta, false).Value}, nil
	}
	far, err := phase.Find(j, m, theta)
	if err != nil {
		return Value{}, err
	}
	own := Value{Value: m.LogWeight(theta, m.ObservedRow())}
	if len(m.Unknown) > 0 { // the numerator is a normalising constant too: that of the graphs that agree with the data
		target /= math.Sqrt2
		if own, err = integrate(j, chain.NewKernel(m, theta, len(m.Observed)).Imputing(), base.Theta, theta, nil, target, "log-likelihood"); err != nil {
			return Value{}, err
		}
		own.Value += base.LogZ + base.LogLik
	}
	z, err := LogZ(j, m, base, theta, far.Near(), target, "log-likelihood")
	if far != nil {
		total := floats.LogSumExp([]float64{z.Value, far.LogZ})
		z = Value{total, math.Hypot(z.Error*math.Exp(z.Value-total), far.Error*math.Exp(far.LogZ-total))}
	}
	return Value{own.Value - z.Value, math.Hypot(own.Error, z.Error)}, err
}

// line is a path being integrated.
type line struct {
	job       *job.Job
	kernel    *chain.Kernel
	wall      *chain.Wall
	from, to  *model.Tables
	direction []float64
	// base and theta are the ends, and scorer, which may be nil, gives control variates between them.
	base, theta []float64
	scorer      *model.Scorer
	rule        rule
	points      []*point
	target      float64
	stage       string
}

// LogZ returns the log of the normalising constant of the graphs inside a wall,
// which may be nil. It stops at the target error, or at its budget of sweeps.
func LogZ(j *job.Job, m *model.Model, base closed.Base, theta []float64, wall *chain.Wall, target float64, stage string) (Value, error) {
	ratio, err := integrate(j, chain.NewKernel(m, theta, len(m.Observed)), base.Theta, theta, wall, target, stage)
	ratio.Value += base.LogZ
	return ratio, err
}

// integrate returns the log-ratio of the constants at θ and at the base, over the graphs that a kernel reaches.
func integrate(j *job.Job, k *chain.Kernel, base, theta []float64, wall *chain.Wall, target float64, stage string) (Value, error) {
	m := k.Model
	from, eta := m.Base(base)
	l := &line{job: j, kernel: k, wall: wall, target: target, stage: stage, from: from, to: m.NewTables(theta), direction: m.Eta(nil, theta, m.Width())}
	floats.Sub(l.direction, eta)
	if l.base, l.theta, l.rule = base, theta, rule(hermite{l}); wall == nil {
		l.scorer = k.Scorer(theta)
	}
	if !m.Bounded && (l.scorer != nil || m.N > 500) {
		l.rule = chebyshev{l}
	}
	for _, u := range l.rule.start() {
		l.points = append(l.points, l.newPoint(u))
	}
	for more := true; more; {
		if err := l.advance(); err != nil {
			return Value{}, err
		}
		more = l.rule.refine() || l.allot()
	}
	integral, inside := l.integral(), l.shareInside()
	return Value{integral.Value + inside.Value, math.Hypot(integral.Error, inside.Error)}, nil
}

// advance brings each point to the length that it wants, the longest first.
func (l *line) advance() error {
	const stepSize = 100_000_000 // bounds the updates at a point between two checkpoints
	order, total := slices.Clone(l.points), 0
	for _, p := range order {
		total += p.wanted - len(p.series)
	}
	slices.SortStableFunc(order, func(a, b *point) int { return (b.wanted - len(b.series)) - (a.wanted - len(a.series)) })
	meter, most := l.job.Meter(l.stage, total), max(stepSize/l.kernel.Steps(), 50)
	for {
		if order = slices.DeleteFunc(order, func(p *point) bool { return len(p.series) == p.wanted }); len(order) == 0 {
			return nil
		}
		all, err := job.Step(l.job, func() ([]stretch, error) {
			all := make([]stretch, len(order))
			return all, l.job.Parallel(len(order), func(i int) (err error) {
				all[i], err = order[i].run(l, min(order[i].wanted-len(order[i].series), most), meter)
				return err
			})
		})
		if err == nil {
			err = l.job.Parallel(len(order), func(i int) error { order[i].add(l, all[i]); return nil })
		}
		if err != nil {
			return err
		}
	}
}

func (l *line) integral() (sum Value) {
	for i, p := range l.points {
		a, b := l.rule.weights(i)
		sum.Value += a*p.mean + b*p.variance
		sum.Error = math.Hypot(sum.Error, p.error(a, b))
	}
	sum.Error = math.Hypot(sum.Error, l.rule.error())
	return sum
}

// allot shares out the further sweeps that the target needs, to each point by
// its part in the error, and reports whether there are any.
func (l *line) allot() (more bool) {
	spreads, total, variance := make([]float64, len(l.points)), 0.0, 0.0
	for i, p := range l.points {
		e := p.error(l.rule.weights(i))
		spreads[i], variance = e*math.Sqrt(float64(len(p.series))), variance+e*e
		total += spreads[i]
	}
	budget := min(max(4_000_000_000/l.kernel.Steps(), 200_000), 4_000_000) / len(l.points)
	for i, p := range l.points {
		wanted := int(l.rule.leastLength() * p.tau)
		if variance > l.target*l.target {
			wanted = max(wanted, int(min(1.1*spreads[i]*total/(l.target*l.target), 1e9)))
		}
		p.wanted = max(min(wanted, 6*len(p.series), budget), len(p.series))
		more = more || p.wanted > len(p.series)
	}
	return more
}

// shareInside returns the log of the base's probability inside the wall.
func (l *line) shareInside() Value {
	if l.wall == nil {
		return Value{}
	}
	c, draws, inside := l.kernel.NewChain(l.from, l.job.Rand.Split()), min(max(200_000/l.kernel.Steps(), 20), 10_000), 0.0
	for range draws {
		if c.Sweep(); l.wall.Holds(c.Count()) {
			inside++
		}
	}
	share := max(inside, 1) / float64(draws)
	return Value{math.Log(share), math.Sqrt((1 - share) / max(inside, 1))}
}
