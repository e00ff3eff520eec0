// Package closed holds the likelihoods that have a closed form: that of a model
// whose pairs of nodes are independent, free or given the number of ties, and
// the pseudo-likelihood of any model.
package closed

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Likelihood is a product over independent cells, each of which takes one of a few states.
type Likelihood struct {
	cells    []cell
	observed []float64
	// offset is the observed states' share of the offsets.
	offset float64
	// ties is the number of ties to condition on, or −1.
	ties float64
	// noise is the variance of each cell's count, in a pseudo-likelihood.
	noise []float64
}

// cell stands for count dyads, or pairs of dyads, that are alike.
type cell struct {
	count  float64
	states []state
}

type state struct {
	stats  []model.Entry
	offset float64
	ties   int
}

// New returns the likelihood of the model's pairwise statistics. It does not
// depend on the other parameters. The space must be free, or fix the number of ties.
func New(m *model.Model) *Likelihood {
	row, count := m.ObservedRow(), len(m.Params)
	l := &Likelihood{observed: row[:count], ties: -1}
	if len(m.Offsets) > 0 {
		l.offset = row[count]
	}
	for k, p := range m.Params {
		if !p.Stat.Pairwise() {
			l.observed[k] = 0
		}
	}
	if m.Space == model.Edges {
		l.ties = float64(len(m.Observed))
	}
	l.addUnknown(m)
	if m.HasMutual {
		l.addPairs(m)
		return l
	}
	for _, kind := range m.Types {
		l.cells = append(l.cells, cell{kind.Count, dyadStates(kind)})
	}
	return l
}

// addUnknown sums the likelihood over the states that the data leave open. That
// sum is a normaliser in the numerator, so it is a cell with a negative count.
func (l *Likelihood) addUnknown(m *model.Model) {
	g, index := m.ObservedGraph(), map[[3]int32]int{}
	for _, p := range m.Unknown {
		i, j := int(p[0]), int(p[1])
		there, back := m.Types[m.Type(i, j)], m.Types[m.Type(j, i)]
		key := [3]int32{m.Type(i, j)}
		if m.HasMutual {
			_, open := slices.BinarySearchFunc(m.Unknown, ties.Pair{p[1], p[0]}, ties.Compare)
			if open && i > j {
				continue
			}
			if !open {
				back.Pin = -1
			}
			if g.Has(j, i) { // the cell counts this tie, so the observed statistics must not
				back.Pin, l.offset = 1, l.offset-back.Offset
				for _, e := range back.Tie {
					l.observed[e.Param] -= e.Value
				}
			}
			key[1], key[2] = m.Type(j, i), int32(back.Pin)
		}
		if _, known := index[key]; !known {
			states := dyadStates(there)
			if m.HasMutual {
				states = pairStates(there, back)
			}
			index[key], l.cells = len(l.cells), append(l.cells, cell{states: states})
		}
		l.cells[index[key]].count--
	}
}

func dyadStates(kind model.DyadType) (states []state) {
	if kind.Pin <= 0 {
		states = append(states, state{})
	}
	if kind.Pin >= 0 {
		states = append(states, state{stats: kind.Tie, offset: kind.Offset, ties: 1})
	}
	return states
}

func (l *Likelihood) addPairs(m *model.Model) {
	classes, index := len(m.Members), map[[2]int32]int{}
	for a := range classes {
		for b := range classes {
			count := m.ClassPairs(a, b) / 2
			if count == 0 {
				continue
			}
			there, back := m.TypeOf[a*classes+b], m.TypeOf[b*classes+a]
			key := [2]int32{min(there, back), max(there, back)}
			if _, known := index[key]; !known {
				index[key] = len(l.cells)
				l.cells = append(l.cells, cell{states: pairStates(m.Types[there], m.Types[back])})
			}
			l.cells[index[key]].count += count
		}
	}
}

func pairStates(there, back model.DyadType) (states []state) {
	for _, s := range dyadStates(there) {
		for _, t := range dyadStates(back) {
			both := state{stats: slices.Concat(s.stats, t.stats), offset: s.offset + t.offset, ties: s.ties + t.ties}
			if both.ties == 2 {
				both.stats, both.offset = append(both.stats, there.Mutual...), both.offset+there.MutualOffset
			}
			states = append(states, both)
		}
	}
	return states
}

// weigh returns the probabilities of a cell's states, and the log of their normaliser.
func (c *cell) weigh(theta []float64, tilt float64) (p [4]float64, logZ float64) {
	top, sum := math.Inf(-1), 0.0
	for s := range c.states {
		at := &c.states[s]
		p[s] = at.offset + model.Dot(at.stats, theta) + tilt*float64(at.ties)
		top = max(top, p[s])
	}
	for s := range c.states {
		if p[s] == top {
			p[s] = 1
		} else {
			p[s] = math.Exp(p[s] - top)
		}
		sum += p[s]
	}
	for s := range c.states {
		p[s] /= sum
	}
	return p, top + math.Log(sum)
}

// LogZ returns the log of the normalising constant.
func (l *Likelihood) LogZ(theta []float64) float64 {
	logZ := l.offset + floats.Dot(theta, l.observed) - l.Eval(theta, false).Value
	for i := 0; i < len(l.cells) && l.cells[i].count < 0; i++ {
		_, open := l.cells[i].weigh(theta, 0)
		logZ -= l.cells[i].count * open
	}
	return logZ
}

// Eval returns the log-likelihood, and on request its derivatives.
func (l *Likelihood) Eval(theta []float64, derivatives bool) newton.Point {
	if l.ties >= 0 {
		return l.conditional(theta, derivatives)
	}
	var at newton.Point
	if derivatives {
		at = newton.NewPoint(len(theta))
		copy(at.Gradient, l.observed)
	}
	at.Value = l.offset + floats.Dot(theta, l.observed)
	for i := range l.cells {
		c := &l.cells[i]
		p, logZ := c.weigh(theta, 0)
		at.Value -= c.count * logZ
		if derivatives {
			addMoments(c, p[:], -c.count, c.count, at.Gradient, at.Information.RawSymmetric().Data)
		}
	}
	return at
}

// addMoments adds multiples of a cell's mean and covariance. The covariance is
// summed over pairs of states, which avoids cancellation where one state is nearly certain.
func addMoments[T float64 | complex128](c *cell, p []T, meanTimes, covarianceTimes T, mean, covariance []T) {
	add := func(a, b []model.Entry, weight T) {
		for _, x := range a {
			for _, y := range b {
				covariance[x.Param*len(mean)+y.Param] += weight * number[T](x.Value*y.Value)
			}
		}
	}
	for s, first := range c.states {
		for _, x := range first.stats {
			mean[x.Param] += meanTimes * p[s] * number[T](x.Value)
		}
		for t, second := range c.states[:s] {
			weight := covarianceTimes * p[s] * p[t]
			add(first.stats, first.stats, weight)
			add(second.stats, second.stats, weight)
			add(first.stats, second.stats, -weight)
			add(second.stats, first.stats, -weight)
		}
	}
}

func number[T float64 | complex128](x float64) (y T) {
	switch to := any(&y).(type) {
	case *float64:
		*to = x
	case *complex128:
		*to = complex(x, 0)
	}
	return y
}

// Scales returns the largest size that each of p statistics has in a cell. A
// coefficient times its scale is a change in log-odds.
func (l *Likelihood) Scales(p int) []float64 {
	scales := make([]float64, p)
	for _, c := range l.cells {
		for _, s := range c.states {
			for _, x := range s.stats {
				scales[x.Param] = max(scales[x.Param], math.Abs(x.Value))
			}
		}
	}
	return scales
}
