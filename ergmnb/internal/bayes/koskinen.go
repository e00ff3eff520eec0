package bayes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
)

// Koskinen holds the settings of Algorithm 1 of Koskinen (2004).
type Koskinen struct {
	Iterations int `json:"iterations"`
	// Steps is the length of each graph chain, of which BurnIn are discarded.
	Steps  int         `json:"steps"`
	BurnIn int         `json:"burn_in"`
	Moves  chain.Moves `json:"moves"`
	// Heats are the powers of the distribution that Metropolis-coupled chains sample, beside the chain at 1.
	Heats []float64 `json:"heats"`
}

// importance is the comparer of the paper's (3.4): the mean of exp((η − η′)·s(Y)) over a chain at η′.
type importance struct {
	Koskinen
	*exchange
	ladder     []*chain.Chain // the first is the exchange's own
	etas       [][]float64
	difference *model.Tables
	terms      []float64
	// halves are the log-ratios from the two halves of the last chain.
	halves [2]float64
}

func (k Koskinen) newImportance(x *exchange) *importance {
	m := x.model
	c := &importance{Koskinen: k, exchange: x, ladder: []*chain.Chain{x.binary()}, etas: make([][]float64, 1+len(k.Heats)),
		difference: m.NewTables(m.Zero())}
	for range k.Heats {
		c.ladder = append(c.ladder, x.kernel.(*chain.Kernel).NewChain(m.NewTables(m.Zero()), x.binary().Rand.Split()))
	}
	return c
}

// burnIn starts every chain of the ladder at the observed graph, and discards its first steps.
func (c *importance) burnIn(theta []float64) {
	m := c.model
	c.aim(theta)
	c.difference.Difference(c.to, c.to)
	for level, heat := range append([]float64{1}, c.Heats...) {
		c.etas[level] = m.Eta(c.etas[level], theta, m.Width())
		floats.Scale(heat, c.etas[level])
		c.ladder[level].Tables.Blend(c.difference, c.to, heat)
		c.ladder[level].Reset()
	}
	for range c.BurnIn {
		c.step()
	}
}

// step moves each chain, and now and then proposes that two neighbours trade graphs.
func (c *importance) step() (moved, traded bool) {
	for level := len(c.ladder) - 1; level >= 0; level-- {
		moved = c.ladder[level].Step(c.Moves, c.etas[level])
	}
	if r := &c.binary().Rand; len(c.Heats) > 0 && r.IntN(50) == 0 {
		at := r.IntN(len(c.Heats))
		a, b := c.ladder[at], c.ladder[at+1]
		if r.Accept(b.LogWeight(c.etas[at]) + a.LogWeight(c.etas[at+1]) - a.LogWeight(c.etas[at]) - b.LogWeight(c.etas[at+1])) {
			a.Trade(b)
			traded = at == 0
		}
	}
	return moved, traded
}

func (c *importance) logRatio(from, to []float64, _ int) float64 {
	c.burnIn(to)
	c.from.Fold(from)
	c.difference.Difference(c.from, c.to)
	own := c.setGap(from, to)
	term := c.logGap() - own
	c.terms = c.terms[:0]
	for range c.Steps - c.BurnIn {
		if moved, traded := c.step(); moved || traded {
			change, known := c.binary().Changed(c.difference)
			if term += change; traded || !known {
				term = c.logGap() - own
			}
		}
		c.terms = append(c.terms, term)
	}
	middle := len(c.terms) / 2
	c.halves = [2]float64{logMean(c.terms[:middle]), logMean(c.terms[middle:])}
	return logMean(c.halves[:])
}

// logMean returns the log of the mean of exp(x). Runs of one value cost one exponential.
func logMean(x []float64) float64 {
	top, sum, last, weight := floats.Max(x), 0.0, math.NaN(), 0.0
	for _, value := range x {
		if value != last {
			last, weight = value, math.Exp(value-top)
		}
		sum += weight
	}
	return top + math.Log(sum/float64(len(x)))
}

// Sample runs the algorithm. Its normal proposal has the covariance of a test
// run, for which it takes the default sampler's warm-up.
func (k Koskinen) Sample(j *job.Job, t *Target) (Draws, error) {
	e := newEngine(j, t)
	start, err := e.findMode()
	if err != nil {
		return Draws{}, err
	}
	s := newSampler(e, start)
	if err := s.warmUp(Options{}); err != nil {
		return Draws{}, err
	}
	halves := map[*walker]*[][3]float64{}
	step := func(w *walker, _ int) { k.step(w, e.guide.fixed, halves[w]) }
	for _, length := range []int{k.Iterations / 10, k.Iterations} {
		s.restart(func(w *walker) comparer {
			if halves[w] = new([][3]float64); e.exact != nil {
				return s.ownComparer(w)
			}
			return k.newImportance(e.aux.newExchange(w.rand.Split()))
		})
		if err := s.advance("Koskinen's algorithm", (length+j.Chains()-1)/j.Chains(), 10_000, step); err != nil {
			return Draws{}, err
		}
	}
	d := s.result()
	for _, w := range s.walkers {
		d.Halves = append(d.Halves, *halves[w]...)
	}
	if e.exact == nil {
		d.Warnings, err = e.check(d.Points, func(x *exchange, theta []float64) { k.newImportance(x).burnIn(theta) })
	}
	return d, err
}

// step is one random-walk step. It records the length of the jump in the covariance norm, and the acceptance probability by each half.
func (k Koskinen) step(w *walker, around *student, halves *[][3]float64) {
	z, y, jump := around.whiten(w.x), slices.Clone(w.x), 0.0
	for i := range z {
		move := 1.5 / math.Sqrt(float64(len(z))) * w.rand.Normal()
		z[i], jump = z[i]+move, math.Hypot(jump, move)
	}
	around.place(y, z)
	prior := w.logPrior(y) - w.logPrior(w.x)
	w.try(y, 0, 0)
	if c, estimates := w.comparer.(*importance); estimates && !math.IsInf(prior, -1) {
		*halves = append(*halves, [3]float64{jump, math.Exp(min(prior+c.halves[0], 0)), math.Exp(min(prior+c.halves[1], 0))})
	}
}
