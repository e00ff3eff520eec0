package bayes

import (
	"fmt"
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/job"
)

// Thiemichen holds the settings of Algorithm 1 of Thiemichen, Friel, Caimo and Kauermann (2016).
type Thiemichen struct {
	// Iterations are shared among the chains, and each has its own BurnIn.
	Iterations int `json:"iterations"`
	BurnIn     int `json:"burn_in"`
	// Steps is the length of a tie/no-tie chain.
	Steps      int     `json:"steps"`
	ProposalSD float64 `json:"proposal_sd"`
	EffectSD   float64 `json:"effect_sd"`
}

// tieNoTie is the exchange algorithm with the paper's auxiliary chain.
type tieNoTie struct {
	*exchange
	steps int
}

func (c tieNoTie) logRatio(from, to []float64, _ int) float64 {
	c.chain.Aim(to)
	c.binary().TieNoTie(c.steps)
	own := c.setGap(from, to)
	return c.logGap() - own
}

// Sample runs the algorithm, which spends an auxiliary network on θ and on each effect in turn.
func (o Thiemichen) Sample(j *job.Job, t *Target) (Draws, error) {
	e := newEngine(j, t)
	start, err := e.findMode()
	if err != nil {
		return Draws{}, err
	}
	aux, s := e.aux, newSampler(e, start)
	if aux == nil {
		aux = &auxiliary{model: t.Model, kernel: chain.NewKernel(t.Model, t.theta(start), len(t.Model.Observed)),
			observed: t.Model.ObservedRow()}
	}
	rates := map[*walker]*[3]float64{}
	for _, length := range []int{o.BurnIn, (o.Iterations + j.Chains() - 1) / j.Chains()} {
		s.restart(func(w *walker) comparer {
			rates[w] = new([3]float64)
			return tieNoTie{aux.newExchange(w.rand.Split()), o.Steps}
		})
		if err := s.advance("the sampler of Thiemichen et al.", length, 10_000,
			func(w *walker, _ int) { o.step(w, rates[w]) }); err != nil {
			return Draws{}, err
		}
	}
	d := s.result()
	if t.Sides > 0 {
		var sum [3]float64
		for _, w := range s.walkers {
			for i, count := range rates[w] {
				sum[i] += count / float64(d.Iterations)
			}
		}
		d.BlockAcceptance = sum[:]
		d.Notes = append(d.Notes, fmt.Sprintf("Acceptance rates: coefficients %.2f, mu %.2f, sigma2 %.2f.", sum[0], sum[1], sum[2]))
	}
	if e.exact == nil {
		d.Warnings, err = e.check(d.Points, func(x *exchange, _ []float64) { x.binary().TieNoTie(o.Steps) })
	}
	return d, err
}

// step is the paper's Steps 1 to 4, with the ratios of the last two turned the
// right way up. A variance below zero is rejected, which keeps its proposal symmetric.
func (o Thiemichen) step(w *walker, rates *[3]float64) {
	moved := func(from, to int, sd float64) []float64 {
		y := slices.Clone(w.x)
		for k := from; k < to; k++ {
			y[k] += sd * w.rand.Normal()
		}
		return y
	}
	if w.Fixed() > 0 {
		rates[0] += w.try(moved(0, w.Fixed(), o.ProposalSD), 0, 0)
	}
	if w.Sides == 0 {
		return
	}
	mu, h := w.location()-1, w.location()
	for k := w.Fixed(); k < mu; k++ {
		w.try(moved(k, k+1, o.EffectSD), 0, 0)
	}
	if y := moved(mu, h, o.EffectSD); w.rand.Accept(w.logPrior(y) - w.logPrior(w.x)) {
		w.x = y
		rates[1]++
	}
	y := slices.Clone(w.x)
	y[h] = math.Log(math.Exp(y[h]) + w.rand.Float64() - 0.5)
	if w.rand.Accept(w.logPrior(y) - y[h] - w.logPrior(w.x) + w.x[h]) {
		w.x = y
		rates[2]++
	}
}
