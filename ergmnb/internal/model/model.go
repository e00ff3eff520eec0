package model

import (
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Spec is what a model is built from.
type Spec struct {
	N        int
	Directed bool
	Observed []ties.Pair
	Space    Space
	Stats    []Stat
	// Pinned are dyadic statistics with an infinite coefficient. Each holds the
	// dyads that it reads, unless an earlier one does.
	Pinned []Pin
}

// Pin is a statistic whose coefficient is Sign × Inf.
type Pin struct {
	Stat Stat
	Sign float64
}

// Param is a coordinate of θ: a statistic's coefficient, or a curve's decay.
type Param struct {
	Name         string
	Stat         *Stat
	Decay        bool
	Lower, Upper float64
}

// Model is a compiled [Spec]. It is read-only, and chains share it.
type Model struct {
	Spec
	Params []Param

	// Class groups the nodes that no dyadic statistic tells apart.
	Class   []int32
	Members [][]int32
	// Types are the distinct kinds of dyad, and TypeOf finds one by tail's and head's class.
	Types  []DyadType
	TypeOf []int32

	HasMutual, HasTriads bool
	// Uses tells which histograms some statistic reads.
	Uses     [histograms]bool
	partners []Histogram
	weights  [][]float64 // of each fixed histogram statistic, by parameter
	curves   []int       // the coefficients of curved statistics; each decay follows its own
}

// New compiles a model.
func New(spec Spec) (*Model, error) {
	m := &Model{Spec: spec}
	for i := range m.Stats {
		m.addParams(&m.Stats[i])
	}
	for h := OTP; h < histograms; h++ {
		if m.Uses[h] {
			m.partners = append(m.partners, h)
		}
	}
	if err := m.classify(); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *Model) addParams(s *Stat) {
	m.HasMutual = m.HasMutual || s.Mutual != nil
	m.HasTriads = m.HasTriads || s.Triads != Triads{}
	m.Uses[s.Over] = s.Over != 0
	var weights []float64
	if s.Weight != nil {
		weights = make([]float64, m.N)
		for k := range weights {
			weights[k] = s.Weight(k)
		}
	}
	m.weights = append(m.weights, weights)
	m.Params = append(m.Params, Param{Name: s.Name, Stat: s, Lower: math.Inf(-1), Upper: math.Inf(1)})
	if c := s.Curve; c != nil {
		m.curves = append(m.curves, len(m.Params)-1)
		m.weights = append(m.weights, nil)
		m.Params = append(m.Params, Param{Name: c.Name, Stat: s, Decay: true, Lower: c.Lower, Upper: c.Upper})
	}
}

// Dyads returns the number of dyads.
func (m *Model) Dyads() int { return ties.DyadCount(m.N, m.Directed) }

// Curved reports whether a decay is to be estimated.
func (m *Model) Curved() bool { return len(m.curves) > 0 }

// Clustered reports whether the odds of a tie depend on shared partners.
func (m *Model) Clustered() bool { return m.HasTriads || len(m.partners) > 0 }

// Independent reports whether different pairs of nodes are independent, the sample space aside.
func (m *Model) Independent() bool {
	return !slices.ContainsFunc(m.Stats, func(s Stat) bool { return !s.Pairwise() })
}

// Names returns the names of the parameters.
func (m *Model) Names() []string {
	names := make([]string, len(m.Params))
	for k, p := range m.Params {
		names[k] = p.Name
	}
	return names
}

// Zero returns the θ of the uniform distribution, with each decay at its start value.
func (m *Model) Zero() []float64 {
	theta := make([]float64, len(m.Params))
	for _, k := range m.curves {
		theta[k+1] = m.Params[k].Stat.Curve.Start
	}
	return theta
}

// ObservedGraph returns a fresh copy of the observed network.
func (m *Model) ObservedGraph() *Graph {
	return m.NewGraph(ties.New(m.N, m.Directed, ties.LayoutFor(m.N, len(m.Observed)), m.Observed))
}

// ObservedRow returns the statistics of the observed network.
func (m *Model) ObservedRow() []float64 { return m.ObservedGraph().Row(nil) }
