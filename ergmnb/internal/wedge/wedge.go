// Package wedge gives the control variates of a sparse graph with no directions, in one pass over its two-paths, or wedges.
//
// A dyad's residual is its value less its probability, given the rest of the graph. Times anything that the rest decides, it has a
// mean of zero. Nearly all dyads are far: they have no tie and no shared partner, so their odds follow from the classes and the degrees
// of their ends. The pass first counts every dyad as far, by groups of nodes, and then corrects that for the near ones.
package wedge

import (
	"math"
	"math/bits"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Covers reports whether a pass can score a model.
func Covers(m *model.Model) bool {
	return !m.Directed && m.Tabulated() && !m.HasCounters() && m.Taper == nil && m.Space.Toggles() && !m.Space.Bounded() && !m.Incomplete()
}

// Cost returns about how many sweeps a score takes on graphs like a typical one.
// It visits every two-path, and a hub makes those far more than the ties.
func Cost(m *model.Model, typical []ties.Pair) float64 {
	// The price of a tie, of a two-path and of a pair of groups, in what a sweep spends on a tie.
	const tie, twoPath, groupPair = 0.15, 0.05, 0.02
	degrees, _ := ties.Degrees(m.N, false, typical)
	paths, groups := 0.0, map[[2]int]bool{}
	for i, degree := range degrees {
		if m.Clustered() {
			paths += float64(degree*(degree-1)) / 2
		}
		if !m.Uses[model.OutDegree] {
			degree = 0
		}
		groups[[2]int{m.ClassOf(i), degree}] = true
	}
	pairs := float64(len(groups)*len(groups)) / 2
	return tie + (twoPath*paths+groupPair*pairs)/float64(len(typical)+m.N/2)
}

// Pass is the storage of a pass. One goroutine may use it at a time.
type Pass struct {
	model  *model.Model
	tables *model.Tables
	rows   *ties.Rows

	// The factors of the odds: by the type of a dyad, by the degree of an end, by its two-paths, and by the shared partners of a leg.
	ofType            []float64
	ofDegree, ofPaths []factor
	ofLeg             []factor
	// earlier has, for each node, its neighbours that the pass has been to. They lie from the node's start to its end.
	earlier []leg
	spans   []span
	// near has the dyads of the node in hand with earlier ones. A slot of the hash table holds a place in it, plus one.
	near  []dyad
	slots []int32

	sums   [sumCount]float64
	byType []typeSums
}

// factor is a part of a log-odds, with its exponential. Products of those save an exponential for each dyad.
type factor struct{ log, odds float64 }

func factorOf(logOdds float64) factor { return factor{logOdds, math.Exp(logOdds)} }

func (f factor) times(other factor) factor { return factor{f.log + other.log, f.odds * other.odds} }

// leg is a tie as one end sees it: the other end, with its class and its degree, and the tie's shared partners.
type leg struct{ node, class, degree, partners int32 }

type span struct{ start, end int32 }

// dyad is a near dyad, as its later end sees it. Its legs are the ties that it gives a partner to.
type dyad struct {
	end         leg
	legs        factor
	tied, paths int32
}

// New returns a pass for a model that it covers.
func New(m *model.Model) *Pass {
	return &Pass{model: m, ofType: make([]float64, len(m.Types)), byType: make([]typeSums, len(m.Types)), spans: make([]span, m.N)}
}

// Score returns the sum of the residuals, then for each parameter their sum times its dyadic weights, and then the other sums.
// The graph must have neighbour lists.
func (p *Pass) Score(graph *ties.Set, t *model.Tables) []float64 {
	p.read(graph, t)
	p.addAllAsFar()
	for i := range graph.N {
		p.lookAhead(i)
		p.findNear(i)
		p.correctNear(i)
	}
	return p.collect()
}

// read empties the lists of earlier neighbours, and works out the factors up to the greatest degree.
func (p *Pass) read(graph *ties.Set, t *model.Tables) {
	p.rows, p.tables = graph.Out, t
	start, greatest := int32(0), 0
	for i := range p.spans {
		degree := p.rows.Degree(i)
		p.spans[i], start, greatest = span{start, start}, start+int32(degree), max(greatest, degree)
	}
	if len(p.earlier) <= int(start) {
		const spareShare = 16 // one part in so many, so that a few more ties need no new storage
		p.earlier = ties.Large[leg](int(start + start/spareShare + 1))
	}
	entry := func(table []float64, at int) float64 {
		if table == nil {
			return 0
		}
		return table[at]
	}
	p.ofDegree, p.ofPaths, p.ofLeg = p.ofDegree[:0], p.ofPaths[:0], p.ofLeg[:0]
	for count := range greatest + 1 {
		value := entry(t.Value[model.OTP], count) - entry(t.Value[model.OTP], 0)
		p.ofDegree = append(p.ofDegree, factorOf(entry(t.Gain[model.OutDegree], count)))
		p.ofPaths = append(p.ofPaths, factorOf(value+t.Triads[0]*float64(count)))
		p.ofLeg = append(p.ofLeg, factorOf(entry(t.Gain[model.OTP], count)))
	}
	for kind, logOdds := range t.Dyad {
		p.ofType[kind] = math.Exp(logOdds + entry(t.Value[model.OTP], 0))
	}
}

// lookAhead asks the memory for what later nodes will need.
func (p *Pass) lookAhead(i int) {
	if len(p.spans) < ties.Uncached || i+2 >= len(p.spans) {
		return
	}
	p.rows.Prefetch(p.rows.List(i + 2))
	ties.Prefetch(p.spans, p.rows.List(i+2))
	for _, k := range p.rows.List(i + 1) {
		own := p.spans[k]
		ties.Prefetch(p.earlier, []int32{own.start, own.end})
	}
}

// findNear lists the near dyads of a node with earlier ones, and then makes the node an earlier neighbour of each of its own.
func (p *Pass) findNear(i int) {
	const slotsEach = 8 // so few dyads then meet in a slot that the processor foresees nearly every search
	neighbours, clustered := p.rows.List(i), p.model.Clustered()
	most := len(neighbours)
	for _, k := range neighbours {
		most += int(p.spans[k].end - p.spans[k].start)
	}
	size := 1 << bits.Len(uint(slotsEach*most))
	p.slots, p.near = slices.Grow(p.slots[:0], size)[:size], slices.Grow(p.near[:0], most)
	clear(p.slots)
	for _, tie := range p.earlier[p.spans[i].start:p.spans[i].end] {
		p.near = append(p.near, dyad{end: tie, legs: factor{0, 1}, tied: 1})
		*slotOf(tie.node, p.slots, p.near) = int32(len(p.near))
	}
	own := leg{node: int32(i), class: int32(p.model.ClassOf(i)), degree: int32(len(neighbours))}
	for _, k := range neighbours {
		via := &p.spans[k]
		if clustered {
			own.partners = int32(ties.Shared(p.rows, i, p.rows, int(k)))
			p.followLegs(own.partners, p.earlier[via.start:via.end])
		}
		p.earlier[via.end] = own
		via.end++
	}
}

// followLegs adds the two-paths that go on by each of some legs, from a first one with so many shared partners.
func (p *Pass) followLegs(firstPartners int32, seconds []leg) {
	ofLeg, slots, near := p.ofLeg, p.slots, p.near
	for _, second := range seconds {
		slot := slotOf(second.node, slots, near)
		if *slot == 0 {
			near = append(near, dyad{end: second, legs: ofLeg[firstPartners].times(ofLeg[second.partners]), paths: 1})
			*slot = int32(len(near))
			continue
		}
		d := &near[*slot-1]
		d.legs = d.legs.times(ofLeg[firstPartners-d.tied].times(ofLeg[second.partners-d.tied]))
		d.paths++
	}
	p.near = near
}

// slotOf returns the slot of the near dyad with a node, or the empty one that it would take.
func slotOf(node int32, slots []int32, near []dyad) *int32 {
	const golden = 0x9e3779b97f4a7c15
	for at := int(uint64(node) * golden >> 32); ; at++ {
		if slot := &slots[at&(len(slots)-1)]; *slot == 0 || near[*slot-1].end.node == node {
			return slot
		}
	}
}
