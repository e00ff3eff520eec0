package model

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

// mixture is the proposal of a model whose table of classes does not tell all. It draws a head by the table, or among the
// tail's listed dyads, or among the nodes that resemble the tail in something that the table leaves out.
// The shares of these sources are fitted to the dyads' probabilities by importance sampling and EM (Cappé et al. 2008).
type mixture struct {
	sources []source
	shares  []float64
	pick    rng.Alias
}

// source is one way to draw a head. Where it has none to offer, it draws the tail.
type source interface {
	head(tail int, r *rng.Stream) int
	chance(tail, head int) float64
}

const (
	// The fit has a draw for each tie, but from leastTrials to mostTrials, and takes emSteps steps.
	leastTrials, mostTrials, emSteps = 2000, 20_000, 20
	// A source that gets less than leastShare is dropped. One without which some dyads are out of reach gets at least that.
	leastShare = 0.08
	// Continuous attributes are cut into binFactor bins, then each of those likewise, and so on down to bins of leastBin nodes.
	binFactor, leastBin = 6, 30
)

func newMixture(p *Proposal, t *Tables, shift float64, tieCount int) *mixture {
	m := p.model
	sources := []source{byClass{p}}
	if m.irregular != nil && m.irregular.anyFree {
		sources = append(sources, byList{m.irregular})
	}
	if m.irregular != nil && m.irregular.blocks != nil {
		sources = append(sources, m.irregular.blocks)
	}
	needed := len(sources)
	sources = append(sources, m.likenesses()...)
	fitted := fitShares(sources, t, shift, min(max(tieCount, leastTrials), mostTrials))
	x := &mixture{}
	for at, share := range fitted {
		if at < needed || share >= leastShare {
			x.sources, x.shares = append(x.sources, sources[at]), append(x.shares, max(share, leastShare))
		}
	}
	if len(x.sources) == 1 && p.appeal == nil {
		return nil // the classes tell all that matters
	}
	floats.Scale(1/floats.Sum(x.shares), x.shares)
	x.pick = rng.NewAlias(x.shares)
	return x
}

// fitShares returns the shares at which a mixture of sources is closest to the probabilities of the free dyads.
func fitShares(sources []source, t *Tables, shift float64, trials int) []float64 {
	m, r := t.model, rng.New(0)
	shares := slices.Repeat([]float64{1 / float64(len(sources))}, len(sources))
	var chances [][]float64
	var weights []float64
	for trial := 0; trial < trials && len(sources) > 1; trial++ {
		tail := r.IntN(m.N)
		head := sources[trial%len(sources)].head(tail, r)
		if head == tail || m.Pin(tail, head) != 0 {
			continue
		}
		own := make([]float64, len(sources))
		for at, s := range sources {
			own[at] = s.chance(tail, head)
		}
		chances = append(chances, own)
		weights = append(weights, Logistic(t.own(m.Type(tail, head), tail, head)+shift)/floats.Sum(own))
	}
	for step := 0; step < emSteps && floats.Sum(weights) > 0; step++ {
		next := make([]float64, len(sources))
		for at, own := range chances {
			if mixed := floats.Dot(shares, own); mixed > 0 {
				floats.AddScaled(next, weights[at]/mixed, own)
			}
		}
		floats.Mul(shares, next)
		floats.Scale(1/floats.Sum(shares), shares)
	}
	return shares
}

func (x *mixture) head(tail int, r *rng.Stream) int {
	if len(x.sources) == 1 {
		return x.sources[0].head(tail, r)
	}
	return x.sources[x.pick.Draw(r)].head(tail, r)
}

func (x *mixture) chance(tail, head int) (chance float64) {
	for at, s := range x.sources {
		chance += x.shares[at] * s.chance(tail, head)
	}
	return chance
}

// byClass draws a class by the table, and a node of it by its appeal.
type byClass struct{ *Proposal }

func (p byClass) head(tail int, r *rng.Stream) int {
	classes := &p.model.classes
	class := p.heads[classes.of[tail]].Draw(r)
	if p.members == nil {
		return int(classes.members[class][r.IntN(len(classes.members[class]))])
	}
	return int(classes.members[class][p.members[class].Draw(r)])
}

func (p byClass) chance(tail, head int) float64 {
	return p.weight[p.model.ClassType(tail, head)] * p.appealOf(head) / p.rowTotal[p.model.classes.of[tail]]
}

// byList draws one of the tail's listed dyads.
type byList struct{ *irregular }

func (l byList) head(tail int, r *rng.Stream) int {
	list := l.from(tail)
	if len(list) == 0 {
		return tail
	}
	return int(list[r.IntN(len(list))].head)
}

func (l byList) chance(tail, head int) float64 {
	if _, found := l.listedKind(tail, head); !found {
		return 0
	}
	return 1 / float64(len(l.from(tail)))
}

// As a source, a partition draws a node of the tail's group.
func (p *partition) head(tail int, r *rng.Stream) int {
	members := p.members[p.of[tail]]
	return int(members[r.IntN(len(members))])
}

func (p *partition) chance(tail, head int) float64 {
	if p.of[tail] != p.of[head] {
		return 0
	}
	return 1 / float64(len(p.members[p.of[tail]]))
}

// findLikenesses groups the nodes by each key that is left out of the table: by its codes, and by bins of them from coarse to fine.
// Each grouping is within blocks, and is also made within classes.
func (m *Model) findLikenesses() (sources []source) {
	var stats []*Stat
	if m.irregular != nil {
		stats = slices.Clone(m.irregular.holders)
	}
	for at := 0; m.loose != nil && at < len(m.loose.ties); at++ {
		stats = append(stats, m.loose.ties[at].stat)
	}
	blocks, seen := m.blocks(), map[*int]bool{}
	within := []partition{blocks}
	if len(m.classes.members) > 1 {
		classes := make([]int, m.N)
		for i, class := range m.classes.of {
			classes[i] = int(class)
		}
		within = append(within, blocks.refined(classes))
	}
	for _, s := range stats {
		if seen[&s.Key[0]] {
			continue
		}
		seen[&s.Key[0]] = true
		for _, key := range binnings(s.Key) {
			for _, whole := range within {
				if groups := whole.refined(key); 2*len(groups.members) <= m.N {
					sources = append(sources, &groups)
				}
			}
		}
	}
	return sources
}

// binnings returns a key, and keys for bins of its codes that have about equal numbers of nodes.
func binnings(key []int) [][]int {
	order := EachNode(len(key))
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(key[i], key[j]) })
	below, levels := make([]int, len(key)), 1 // how many nodes have a lower code
	for place, i := range order[1:] {
		if previous := order[place]; key[i] == key[previous] {
			below[i] = below[previous]
		} else {
			below[i], levels = place+1, levels+1
		}
	}
	keys := [][]int{key}
	for bins := binFactor; bins < levels && bins*leastBin <= len(key); bins *= binFactor {
		binned := make([]int, len(key))
		for i := range binned {
			binned[i] = below[i] * bins / len(key)
		}
		keys = append(keys, binned)
	}
	return keys
}
