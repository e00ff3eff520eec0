package closed

import (
	"encoding/binary"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Design is a set of dyads with the same change statistics in one graph.
type Design struct {
	Change      []model.Entry
	Count, Ties float64
	// LogOdds is that of a tie at the θ of the design.
	LogOdds float64
	// Noise is the variance of Count, if dyads were sampled.
	Noise float64
}

// Designs groups the free, observed dyads of a graph by their change statistics, which for
// a curve are the derivatives of the log-odds at θ.
func Designs(g *model.Graph, theta []float64) []Design {
	m := g.Model
	var dependent []int
	var slopes []*model.Tables
	for k, p := range m.Params {
		if !p.Stat.Dyadic() {
			dependent, slopes = append(dependent, k), append(slopes, m.Slope(theta, k))
		}
	}
	tables, index := m.NewTables(theta), map[string]int{}
	if len(m.Offsets) > 0 {
		slopes = append(slopes, tables) // so that dyads with different offsets stay apart
	}
	var designs []Design
	var key []byte
	changes := make([]float64, len(slopes))
	// Most dyads of a type in a sparse graph are alike, so the last of each saves a look-up.
	last, lastChanges := make([]int, len(m.Types)), make([][]float64, len(m.Types))
	g.Census(func(d *model.Dyad) {
		kind := d.Kind
		if _, open := slices.BinarySearchFunc(m.Unknown, ties.Pair{int32(d.Tail), int32(d.Head)}, ties.Compare); open && !d.Far || m.Types[kind].Pin != 0 {
			return
		}
		for s, slope := range slopes {
			changes[s] = g.Change(slope, d)
		}
		if lastChanges[kind] == nil || !slices.Equal(changes, lastChanges[kind]) {
			key = binary.LittleEndian.AppendUint32(key[:0], uint32(kind))
			for _, x := range changes {
				key = binary.LittleEndian.AppendUint64(key, math.Float64bits(x))
			}
			at, known := index[string(key)]
			if !known {
				at, index[string(key)] = len(designs), len(designs)
				change := slices.DeleteFunc(slices.Clone(m.Types[kind].Tie), func(e model.Entry) bool { return slices.Contains(dependent, e.Param) })
				for s, k := range dependent {
					change = append(change, model.Entry{Param: k, Value: changes[s]})
				}
				designs = append(designs, Design{Change: change, LogOdds: g.Change(tables, d)})
			}
			last[kind], lastChanges[kind] = at, append(lastChanges[kind][:0], changes...)
		}
		design := &designs[last[kind]]
		if design.Count += d.Count; d.Tied {
			design.Ties++
		} else if d.Sampled {
			design.Noise += d.Count * d.Count
		}
	})
	return designs
}

// Pseudo returns the pseudo-likelihood of Strauss and Ikeda (1990), made linear
// at θ. It has one more parameter at the end: an intercept, which stands in for
// a fixed number of ties and is otherwise to be held at zero.
func Pseudo(m *model.Model, theta []float64) *Likelihood {
	l := &Likelihood{observed: make([]float64, len(theta)+1), ties: -1}
	for _, d := range Designs(m.ObservedGraph(), theta) {
		tie := state{stats: append(d.Change, model.Entry{Param: len(theta), Value: 1}), offset: d.LogOdds - model.Dot(d.Change, theta), ties: 1}
		l.cells = append(l.cells, cell{d.Count, []state{{}, tie}})
		l.noise = append(l.noise, d.Noise)
		l.offset += d.Ties * tie.offset
		for _, x := range tie.stats {
			l.observed[x.Param] += d.Ties * x.Value
		}
	}
	return l
}

// SamplingVariance returns the variance that a sample of dyads adds to the score of a pseudo-likelihood, or nil if there was none.
func (l *Likelihood) SamplingVariance(theta []float64) *mat.SymDense {
	if slices.Max(l.noise) == 0 {
		return nil
	}
	variance := mat.NewSymDense(len(theta), nil)
	for i, noise := range l.noise {
		p, _ := l.cells[i].weigh(theta, 0)
		change := mat.NewVecDense(len(theta), nil)
		for _, e := range l.cells[i].states[1].stats {
			change.SetVec(e.Param, e.Value)
		}
		variance.SymRankOne(variance, noise*p[1]*p[1], change)
	}
	return variance
}
