package predict

import (
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Ties holds the probability of each tie, by tail and head. It is NaN for a node with itself.
type Ties struct {
	// Conditional is given all other observed dyads, and is NaN if no dyad can change by itself.
	Conditional, Marginal [][]float64
	// MCSE is the largest Monte Carlo error in Marginal.
	MCSE float64
}

// chanceSums adds up what the draws say of one dyad.
type chanceSums struct{ marginal, squares, conditional float64 }

// TieProbabilities draws a network at each θ, and averages over them.
func TieProbabilities(j *job.Job, m *model.Model, thetas [][]float64) (Ties, error) {
	var sums [job.UsualChains][]chanceSums
	for c := range sums {
		sums[c] = make([]chanceSums, m.Dyads())
	}
	if _, err := sample.Predict(j, m, thetas, func(at sample.Prediction) { addChances(sums[at.Chain], at) }); err != nil {
		return Ties{}, err
	}
	p, draws, dyad := Ties{Marginal: blankMatrix(m.N), Conditional: blankMatrix(m.N)}, float64(len(thetas)), 0
	for i, j := range ties.Dyads(m.N, m.Directed) {
		var mean chanceSums
		for _, own := range sums {
			mean.marginal += own[dyad].marginal / draws
			mean.squares += own[dyad].squares / draws
			mean.conditional += own[dyad].conditional / draws
		}
		dyad++
		const rounding = 1e-12
		if variance := mean.squares - mean.marginal*mean.marginal; variance > rounding {
			p.MCSE = max(p.MCSE, math.Sqrt(variance/draws))
		}
		p.Marginal[i][j], p.Conditional[i][j] = mean.marginal, conditional(m, m.Pair(i, j), mean.conditional)
		if !m.Directed {
			p.Marginal[j][i], p.Conditional[j][i] = p.Marginal[i][j], p.Conditional[i][j]
		}
	}
	return p, nil
}

// addChances adds what one draw says of each dyad. Where it can, it takes a tie's
// probability given the rest of the drawn graph, which varies far less than the tie itself.
func addChances(sums []chanceSums, at sample.Prediction) {
	m, dyad := at.Drawn.Model, 0
	tables := m.NewTables(at.Theta)
	for i, j := range ties.Dyads(m.N, m.Directed) {
		s, chance := &sums[dyad], 0.0
		dyad++
		if m.Space.Toggles() {
			chance = model.Logistic(logOdds(at.Drawn, tables, i, j))
			s.conditional += conditionalTerm(at.Data, tables, i, j)
		} else if at.Drawn.Has(i, j) {
			chance = 1
		}
		s.marginal, s.squares = s.marginal+chance, s.squares+chance*chance
	}
}

// logOdds returns the log-odds of a tie given the rest of a graph. It is infinite if a bound keeps the dyad as it is.
func logOdds(g *model.Graph, tables *model.Tables, tail, head int) float64 {
	tied := g.Has(tail, head)
	switch {
	case g.MayToggle(tail, head, tied):
		return g.LogOdds(tables, tail, head, tied)
	case tied:
		return math.Inf(1)
	}
	return math.Inf(-1)
}

// conditionalTerm returns what one completion of the data adds to the mean that [conditional] reads. The unknown dyads were
// drawn given the known ones. So for a known dyad the term is the odds of its other state, whose mean undoes that.
func conditionalTerm(data *model.Graph, tables *model.Tables, tail, head int) float64 {
	m, x := data.Model, logOdds(data, tables, tail, head)
	switch {
	case !m.Incomplete() || m.IsUnknown(m.Pair(tail, head)):
		return model.Logistic(x)
	case data.Has(tail, head):
		return math.Exp(-x)
	}
	return math.Exp(x)
}

// conditional turns the mean of [conditionalTerm] into a probability.
func conditional(m *model.Model, dyad ties.Pair, mean float64) float64 {
	switch {
	case !m.Space.Toggles():
		return math.NaN()
	case !m.Incomplete() || m.IsUnknown(dyad):
		return mean
	case m.IsTied(dyad):
		return 1 / (1 + mean)
	}
	return 1 / (1 + 1/mean)
}

func blankMatrix(n int) [][]float64 {
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = slices.Repeat([]float64{math.NaN()}, n)
	}
	return rows
}

// MeanSlope returns the function of θ that gives the mean of p(1 − p) over the free dyads of the observed network, where p is a tie's
// probability given the rest. It is quickest near a centre. Where the dyads cannot be grouped, it is the mean over a sample.
func MeanSlope(m *model.Model, centre []float64) func(theta []float64) float64 {
	const finer = 10 // than a rough sample, whose noise is about a standard error
	g, sampling := m.ObservedGraph(), m.NewSampling(centre, finer*m.RoughDraws())
	free, _ := m.Free()
	slopeOf := func(d *closed.Design, shift float64) float64 {
		p := model.Logistic(d.LogOdds + shift)
		return d.Count * p * (1 - p) / free
	}
	if m.Curved() || m.Loose() && m.Candidates() > m.RoughDraws() {
		return func(theta []float64) (mean float64) {
			closed.EachDesign(g, theta, sampling, func(d *closed.Design) { mean += slopeOf(d, 0) })
			return mean
		}
	}
	designs := closed.Designs(g, centre, sampling)
	return func(theta []float64) (mean float64) {
		for at := range designs {
			d := &designs[at]
			mean += slopeOf(d, model.Dot(d.Change, theta)-model.Dot(d.Change, centre))
		}
		return mean
	}
}
