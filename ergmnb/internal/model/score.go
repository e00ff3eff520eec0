package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Scorer computes the pseudo-score of a graph drawn at θ,
//
//	Uₖ = Σ (y − p) Δsₖ over the dyads,
//
// where p is a tie's probability given the rest of the graph, and Δs its change statistic. U has mean zero, and
// follows the statistics closely, so it serves as a control variate for their means. Chains share a scorer.
type Scorer struct {
	model *Model
	// dependent are the parameters whose change statistics are not a dyad's own, with the tables that give them.
	dependent []int
	slopes    []*Tables
	// sampling is nil if the far dyads are grouped, or few.
	sampling *Sampling
	// list, if set, has all the free dyads.
	list []ties.Pair
	// cost is the time of a score, over that of a sweep.
	cost float64
}

// mostScoreCost is the cost beyond which control variates seldom gain enough.
const mostScoreCost = 5

// scoreCost returns about how many sweeps a score takes on graphs like a typical one. In a clustered
// model it visits the ends of every two-path, and a hub makes those far more than the ties.
func (m *Model) scoreCost(typical []ties.Pair) float64 {
	// The cost without two-paths, and that of each one for each tie. In a digraph they are not traced, and count in both directions.
	const least, undirectedPath, directedPath = 0.5, 0.04, 0.12
	reach, paths := make([]float64, m.N), 0.0
	for _, tie := range typical {
		reach[tie[0]]++
		reach[tie[1]]++
	}
	if m.Clustered() {
		paths = floats.Dot(reach, reach) / float64(max(len(typical), 1))
	}
	if m.Directed {
		return 2*least + directedPath*paths
	}
	return least + undirectedPath*paths
}

// Where far dyads cannot be grouped, a score draws scoreDraws of them for each tie, which takes about scoreDrawCost sweeps.
const scoreDraws, scoreDrawCost = 4, 1

// NewScorer returns a scorer with the decays of θ.
// It is nil if the score has no mean of zero, or costs too much on graphs like a typical one.
func (m *Model) NewScorer(theta []float64, typical []ties.Pair) *Scorer {
	s := &Scorer{model: m, cost: m.scoreCost(typical)}
	if !m.hasScore() || m.counters != nil || m.Groups() && !m.ObservedGraph().fewGroups() {
		return nil
	}
	if !m.Groups() {
		s.sampling, s.cost = m.NewSampling(theta, float64(scoreDraws*(len(typical)+1))), s.cost+scoreDrawCost
	}
	if s.cost > mostScoreCost {
		return nil
	}
	return s.sloped(theta)
}

// NewListScorer is [Model.NewScorer] for a model whose free dyads are all in a list, and are swept one by one. It may have counters.
func (m *Model) NewListScorer(theta []float64, free []ties.Pair) *Scorer {
	if !m.hasScore() {
		return nil
	}
	return (&Scorer{model: m, list: free, cost: 1}).sloped(theta)
}

func (s *Scorer) sloped(theta []float64) *Scorer {
	for k, p := range s.model.Params {
		if !p.Stat.Dyadic() && !p.Decay {
			s.dependent, s.slopes = append(s.dependent, k), append(s.slopes, s.model.Slope(theta, k))
		}
	}
	return s
}

// each visits dyads that stand for all that are free.
func (s *Scorer) each(g *Graph, r *rng.Stream, visit func(*Dyad)) {
	if s.list == nil {
		g.Census(s.sampling, r, visit)
		return
	}
	d := &Dyad{Count: 1}
	for _, p := range s.list {
		d.Tail, d.Head = int(p[0]), int(p[1])
		d.Kind, d.Tied = s.model.Type(d.Tail, d.Head), g.Has(d.Tail, d.Head)
		visit(d)
	}
}

// hasScore reports whether a dyad's log-odds is its offset plus θ times its change statistics, in every graph that a chain visits.
func (m *Model) hasScore() bool {
	plainOffsets := len(m.known) == 0 && !slices.ContainsFunc(m.Offsets, func(o Offset) bool { return o.Stat.Mutual != nil })
	return plainOffsets && m.Taper == nil && m.Space.Toggles() && !m.Space.Bounded() && !m.Incomplete()
}

// The sums that end a score are of y − p times two things that go into the log-odds. They are what dependence adds to it, what the
// dyad's own weights do, and the degrees of its ends. The degrees count only where each dyad is visited by itself.
const (
	byDegrees = iota
	byDependenceAndDegrees
	byDegreesTwice
	byDependenceTwice
	byDependenceAndOwn
	productCount
)

// Score returns the sum of y − p, after it U for each parameter, with zero for a decay, and then the sums by products.
// The graph's distribution must have the coefficients θ, and the scorer's decays. If dyads are sampled, the mean is still zero.
func (s *Scorer) Score(g *Graph, theta []float64, r *rng.Stream) []float64 {
	m, dyadic := s.model, slices.Clone(theta)
	for _, k := range s.dependent {
		dyadic[k] = 0
	}
	own, byType := make([]float64, len(m.Types)), make([]float64, len(m.Types))
	for at := range m.Types {
		own[at] = m.Types[at].logOdds(dyadic)
	}
	total, score, changes := 0.0, make([]float64, 1+len(theta)+productCount), make([]float64, len(s.slopes))
	products := score[1+len(theta):]
	if g.survey.chances == nil {
		g.survey.chances = new(logistics)
	}
	chances, sums := g.survey.chances, make([]float64, len(theta))
	loose := m.newLooseSums(dyadic)
	s.each(g, r, func(d *Dyad) {
		if m.Types[d.Kind].Pin != 0 {
			return
		}
		x := own[d.Kind]
		if loose != nil {
			x += loose.logOdds(d.Tail, d.Head)
		}
		dependence := 0.0
		for at, slope := range s.slopes {
			changes[at] = g.Change(slope, d)
			dependence += changes[at] * theta[s.dependent[at]]
		}
		x += dependence
		residual := float64(flag(d.Tied))
		if loose != nil { // hardly two dyads have one log-odds
			residual -= d.Count * Logistic(x)
			loose.add(d.Tail, d.Head, residual)
		} else {
			residual -= d.Count * chances.at(x)
		}
		total += residual
		products[byDependenceTwice] += residual * dependence * dependence
		products[byDependenceAndOwn] += residual * dependence * (x - dependence)
		if s.list != nil {
			degrees := float64(g.Out.Degree(d.Tail) + g.In.Degree(d.Head) - 2*int(flag(d.Tied)))
			products[byDegrees] += residual * degrees
			products[byDependenceAndDegrees] += residual * degrees * dependence
			products[byDegreesTwice] += residual * degrees * degrees
		}
		byType[d.Kind] += residual
		for at, k := range s.dependent {
			score[1+k] += residual * changes[at]
		}
	})
	for at, residual := range byType {
		m.Types[at].addTo(sums, residual)
	}
	if loose != nil {
		loose.addTo(sums)
	}
	score[0] = total
	for k, p := range m.Params {
		if p.Stat.Dyadic() {
			score[1+k] = sums[k]
		}
	}
	return score
}

// logOdds returns what a type's offset and its weights of a tie add to the log-odds at θ.
func (t *DyadType) logOdds(theta []float64) float64 { return t.Offset + Dot(t.Tie, theta) }

// addTo adds a multiple of a type's weights of a tie to a vector.
func (t *DyadType) addTo(sums []float64, times float64) {
	for _, e := range t.Tie {
		sums[e.Param] += times * e.Value
	}
}

// Controls orders a score by the likely use of its elements: the ties, the terms of dependence, and the rest.
func (s *Scorer) Controls(score []float64) []float64 {
	return append(s.model.Controls(score), score[len(score)-productCount:]...)
}

// Controls is [Scorer.Controls] for a score with no products.
func (m *Model) Controls(score []float64) []float64 {
	controls := score[:1:1]
	for k, p := range m.Params {
		if !p.Stat.Dyadic() && !p.Decay {
			controls = append(controls, score[1+k])
		}
	}
	for k, p := range m.Params {
		if p.Stat.Dyadic() {
			controls = append(controls, score[1+k])
		}
	}
	return controls
}

// HoldsDecays reports whether the scorer serves only a θ with the decays that it was made for.
func (s *Scorer) HoldsDecays() bool { return s.model.Curved() }

// Worth returns the factor by which a score at every sweep must shrink a variance to pay for itself.
func (s *Scorer) Worth() float64 { return 1 + s.cost }

// logistics remembers values of [Logistic], since the dyads of a sparse graph have few different log-odds.
type logistics [2048]struct{ x, value float64 }

func (l *logistics) at(x float64) float64 {
	known := &l[math.Float64bits(x)*0x9e3779b97f4a7c15>>53]
	if known.x != x || known.value == 0 {
		known.x, known.value = x, Logistic(x)
	}
	return known.value
}
