package model

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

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
	// Start is the ties of a graph of the sample space that agrees with the data.
	// They are the observed ones, unless a constraint asks for more.
	Start       []ties.Pair
	startCounts []int32
	// Counting is nil unless the ties are counts.
	Counting *Counting
	// Taper is nil unless the model is tapered.
	Taper *Restraint
	// Beside, if set, is the log-likelihood of networks that share θ, and are held in this model. A search adds it to the model's own.
	Beside Likelihood

	// Types are the distinct kinds of dyad, and TypeOf finds one by tail's and head's class. PairTypes is set if there is reciprocity.
	Types     []DyadType
	TypeOf    []int32
	PairTypes []PairType
	classes   partition
	// spaceBlocks groups the nodes by the blocks of the space, whether or not the classes tell those apart.
	spaceBlocks partition
	// irregular and loose hold what that table leaves out. Each may be nil, and fine says that one is not.
	irregular   *irregular
	loose       *loose
	fine        bool
	untabulated bool
	// holders are statistics that are not zero at the dyads that the space holds.
	holders []*Stat
	// likenesses is [Model.findLikenesses], worked out when a proposal first asks.
	likenesses func() []source

	HasMutual, HasTriads bool
	// Forbids says that an offset forbids a count of dependence.
	Forbids bool
	// Divided says that the graphs that offsets forbid may cut the others apart.
	Divided bool
	// Uses tells which histograms some statistic reads.
	Uses     [histograms]bool
	partners []Histogram
	weights  [][]float64 // of each fixed histogram statistic, by parameter
	counters []*Counter
	// known holds the offsets that are not pairwise, with their weights.
	known        []Offset
	knownWeights [][]float64
	// slots is the length of a row before its histograms.
	slots  int
	curves []int // the coefficients of curved statistics; each decay follows its own
	// cachePays is [Model.cachesPartners], worked out when a chain first asks.
	cachePays func() bool
	// division is [Model.divide], of the model without any taper.
	division func() (*Division, error)
}

// New compiles a model.
func New(spec Spec) (*Model, error) { return compile(&Model{Spec: spec}) }

// NewUntabulated is [New] with no room in the table of classes.
// A small model then takes the way of a large one, where a test can enumerate it.
func NewUntabulated(spec Spec) (*Model, error) { return compile(&Model{Spec: spec, untabulated: true}) }

func compile(m *Model) (*Model, error) {
	m.Stats, m.cachePays = slices.Clone(m.Stats), sync.OnceValue(m.cachesPartners)
	for i := range m.Stats {
		m.addParams(&m.Stats[i])
	}
	m.likenesses, m.division = sync.OnceValue(m.findLikenesses), sync.OnceValues(m.divide)
	for _, o := range m.Offsets {
		m.addOffset(o)
	}
	if len(m.counters) > maxCounters {
		return nil, fmt.Errorf("the model needs %d different histograms of degrees, partners, triads or cycles, "+
			"and the limit is %d; drop some terms", len(m.counters), maxCounters)
	}
	m.slots = len(m.Params)
	if m.hasOffsetSlots() {
		m.slots += offsetSlots
	}
	for h := OTP; h <= ISP; h++ {
		if m.Uses[h] {
			m.partners = append(m.partners, h)
		}
	}
	if err := m.classify(); err != nil {
		return nil, err
	}
	if err := m.findStart(); err != nil {
		return nil, err
	}
	if m.Reference != nil {
		m.compileCounts()
	}
	if m.TaperScale > 0 {
		return m.Tapered(m.TaperScale), nil
	}
	return m, nil
}

func (m *Model) addOffset(o Offset) {
	weights := m.use(&o.Stat)
	if o.Stat.Pairwise() {
		return
	}
	m.known, m.knownWeights = append(m.known, o), append(m.knownWeights, weights)
	if o.Coef == Forbid {
		// If the count only grows with the ties, every graph that it allows is joined to the empty one.
		grows := o.Stat.Over <= InDegree && slices.IsSorted(weights)
		m.Forbids = true
		m.Divided = m.Divided || !grows || !m.Space.Toggles() || m.Space.HasLeast()
	}
}

// Tapered returns the model with the taper of scale r, in place of any that it has.
func (m *Model) Tapered(r float64) *Model {
	tapered := *m
	tapered.TaperScale, tapered.slots = r, len(m.Params)+offsetSlots
	tapered.Taper = NewTaper(m, m.Restrained(m.ObservedRow()), r)
	return &tapered
}

// offsetSlots is how many elements of a row hold what offsets and a taper add to the log-weight.
const offsetSlots = 2

// hasOffsetSlots reports whether rows have those.
func (m *Model) hasOffsetSlots() bool { return len(m.Offsets) > 0 || m.TaperScale > 0 }

// use notes what a statistic reads, and returns its fixed weights, if it has any.
func (m *Model) use(s *Stat) (weights []float64) {
	m.HasMutual = m.HasMutual || s.Mutual != nil
	m.HasTriads = m.HasTriads || s.Triads != Triads{}
	if s.Counter != nil {
		at := slices.IndexFunc(m.counters, func(c *Counter) bool { return c.Name == s.Counter.Name })
		if at < 0 {
			at, m.counters = len(m.counters), append(m.counters, s.Counter)
		}
		s.Over = Histogram(builtIn + min(at, maxCounters-1))
	}
	m.Uses[s.Over] = s.Over != 0
	if s.Weight != nil {
		weights = make([]float64, m.bins(int(s.Over)))
		for k := range weights {
			weights[k] = s.Weight(k)
		}
	}
	return weights
}

func (m *Model) bins(h int) int {
	if h < builtIn {
		return m.N
	}
	return m.counters[h-builtIn].Bins
}

func (m *Model) addParams(s *Stat) {
	m.weights = append(m.weights, m.use(s))
	m.Params = append(m.Params, Param{Name: s.Name, Stat: s, Lower: math.Inf(-1), Upper: math.Inf(1)})
	if c := s.Curve; c != nil {
		m.curves = append(m.curves, len(m.Params)-1)
		m.weights = append(m.weights, nil)
		m.Params = append(m.Params, Param{Name: c.Name, Stat: s, Decay: true, Lower: c.Lower, Upper: c.Upper})
	}
}

// HasCounters reports whether a histogram is not built in.
func (m *Model) HasCounters() bool { return len(m.counters) > 0 }

// Costly reports whether a histogram is very slow to count in a dense graph.
func (m *Model) Costly() bool {
	return slices.ContainsFunc(m.counters, func(c *Counter) bool { return c.Costly })
}

// FitsWords reports whether a row of the graph fits one machine word, and the table has an entry for each dyad.
func (m *Model) FitsWords() bool { return m.N <= WordNodes && !m.untabulated }

// SmallDyads is the most dyads at which it is affordable to sample the densest graphs.
const SmallDyads = 5000

// Small reports whether chains can afford to visit any graph of the sample space, the complete one too.
func (m *Model) Small() bool {
	const costlyNodes = 12
	return m.Dyads() <= SmallDyads && !(m.Costly() && m.N > costlyNodes)
}

// Curved reports whether a decay is to be estimated.
func (m *Model) Curved() bool { return len(m.curves) > 0 }

// Clustered reports whether the odds of a tie depend on shared partners.
func (m *Model) Clustered() bool {
	return m.HasTriads || len(m.partners) > 0 || slices.ContainsFunc(m.counters, func(c *Counter) bool { return c.Clustered })
}

// Independent reports whether different pairs of nodes are independent, but for any quantity that is conserved.
func (m *Model) Independent() bool {
	pairwise := !slices.ContainsFunc(m.Stats, func(s Stat) bool { return !s.Pairwise() })
	return pairwise && len(m.known) == 0 && m.TaperScale == 0 && !m.Space.Bounded()
}

// Logit reports whether single dyads are independent, so that the model is a logistic regression.
func (m *Model) Logit() bool {
	return m.Independent() && !m.HasMutual && m.Space.Toggles() && m.Counting == nil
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

// GraphOf returns the graph with some ties.
func (m *Model) GraphOf(pairs []ties.Pair) *Graph {
	return m.NewGraph(ties.New(m.N, m.Directed, ties.LayoutFor(m.N, len(pairs)), pairs))
}

// GraphOfList is [Model.GraphOf] for ties that may have counts.
func (m *Model) GraphOfList(list ties.List) *Graph {
	g := m.GraphOf(list.Pairs)
	g.counted = list
	return g
}

// ObservedGraph returns a fresh copy of the observed network.
func (m *Model) ObservedGraph() *Graph { return m.GraphOfList(m.ObservedList()) }

// StartList returns [Model.Start], with any counts.
func (m *Model) StartList() ties.List { return ties.List{Pairs: m.Start, Counts: m.startCounts} }

// LogObserved returns the log-weight of the observed graph. If dyads are unknown
// it is that of all graphs that agree with it, to first order in each such dyad.
func (m *Model) LogObserved(theta, observedRow []float64) float64 {
	sum := m.LogWeight(theta, observedRow)
	if m.Incomplete() && m.Counting == nil {
		g, t := m.ObservedGraph(), m.NewTables(theta)
		for _, p := range m.Unknown {
			if x := g.LogOdds(t, int(p[0]), int(p[1]), false); x < Certain/2 {
				sum += max(x, 0) + math.Log1p(math.Exp(-math.Abs(x)))
			}
		}
	}
	return sum
}

// ObservedRow returns the statistics of the observed network, with no tie at an unknown dyad, or the targets that stand in for them.
func (m *Model) ObservedRow() []float64 {
	row := m.ObservedGraph().Row(nil)
	if !m.Targeted {
		return row
	}
	if m.Taper != nil { // which is centred on the targets
		row[len(m.Params)+1] += m.Taper.Penalty(row)
	}
	for k, p := range m.Params {
		row[k] = p.Stat.Target
	}
	return row
}

// With returns the model with another observed graph.
func (m *Model) With(observed []ties.Pair) (*Model, error) {
	spec := m.Spec
	spec.Observed = observed
	return New(spec)
}
