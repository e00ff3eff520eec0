package model

import "github.com/ergmnb/lab/ergmnb/internal/ties"

// partnerCache keeps the number of shared partners of every tie, for one kind of partner. A change statistic
// then needs only to find the ties that a dyad gives a partner to, and not to count their partners again.
type partnerCache struct {
	kind   Histogram
	counts tally

	// The dyad that was last looked at, with its own partners, and the slots of the ties that it gives a partner to.
	// A move asks for these up to three times: for its odds, for its change statistics, and to be made.
	dyad uint64
	own  int
	legs []int
}

// partnerCaches are a graph's caches, with the state of the graph that they are true of.
type partnerCaches struct {
	byKind  [ISP + 1]*partnerCache
	set     *ties.Set
	changes uint64
}

// cachesPartners reports whether caches pay: where the ties have a shared partner each on average, and rows are not so short
// that a recount takes a few instructions. Most counters rule them out, since they change the graph to read it.
func (m *Model) cachesPartners() bool {
	if len(m.partners) == 0 || m.hasIndirect() || m.N >= 1<<nodeBits {
		return false
	}
	g, partners := m.ObservedGraph(), 0
	if m.N <= WordNodes || g.Out.InQuads() {
		return false
	}
	a, b := g.legs(m.partners[0])
	for _, tie := range m.Observed {
		partners += ties.Shared(a, int(tie[0]), b, int(tie[1]))
	}
	return partners >= len(m.Observed) && partners > 0
}

// Cached reports whether the caches are true of the graph. Any change but by [Graph.Flip] ends that.
func (g *Graph) Cached() bool { return g.caches.set == g.Set && g.caches.changes == g.Changes() }

// CachePartners readies the graph for a long run of calls to [Graph.LogOdds] and [Graph.Flip], if caches pay.
func (g *Graph) CachePartners() {
	if g.Model.cachePays() && !g.Cached() {
		g.fillCaches()
	}
}

func (g *Graph) fillCaches() {
	for _, kind := range g.Model.partners {
		if g.caches.byKind[kind] == nil {
			g.caches.byKind[kind] = &partnerCache{kind: kind}
		}
		cache := g.caches.byKind[kind]
		cache.counts.reset(g.Count())
		cache.dyad = 0
		a, b := g.legs(kind)
		for i := range g.N {
			for j := range g.Out.Each(i) {
				if g.Directed || i < j {
					cache.counts.insert(tieKey(i, j), ties.Shared(a, i, b, j))
				}
			}
		}
	}
	g.caches.set, g.caches.changes = g.Set, g.Changes()
}

// Flip is Toggle that keeps any caches true.
func (g *Graph) Flip(tail, head int, tied bool) {
	if !g.Cached() {
		g.Toggle(tail, head, tied)
		return
	}
	for _, kind := range g.Model.partners {
		g.caches.byKind[kind].flip(g, tail, head, tied)
	}
	g.Toggle(tail, head, tied)
	g.caches.changes = g.Changes()
}

func (g *Graph) key(tail, head int) uint64 {
	if g.Directed {
		return tieKey(tail, head)
	}
	return tieKey(min(tail, head), max(tail, head))
}

// look finds a dyad's own partners, and the ties that it gives a partner to.
func (c *partnerCache) look(g *Graph, tail, head int, tied bool) {
	dyad := g.key(tail, head)
	if c.dyad == dyad {
		return
	}
	c.dyad, c.legs = dyad, c.legs[:0]
	if !g.Directed {
		partners := ties.Partners(g.scratch[:0], g.Out, tail, g.Out, head)
		for _, k := range partners {
			c.legs = append(c.legs, c.counts.find(g.key(tail, int(k))), c.counts.find(g.key(head, int(k))))
		}
		c.own = len(partners)
		return
	}
	a, b := g.legs(c.kind)
	if tied {
		c.own = c.counts.count(c.counts.find(dyad))
	} else {
		c.own = ties.Shared(a, tail, b, head)
	}
	i, viaA, reverseA := g.asLeg(a, tail, head)
	j, viaB, reverseB := g.asLeg(b, tail, head)
	for _, k := range ties.Partners(g.scratch[:0], g.Out, i, reverseB, viaA) {
		c.legs = append(c.legs, c.counts.find(tieKey(i, int(k))))
	}
	for _, k := range ties.Partners(g.scratch[:0], g.In, j, reverseA, viaB) {
		c.legs = append(c.legs, c.counts.find(tieKey(int(k), j)))
	}
}

// logOdds returns the share of this kind of partner in a dyad's log-odds. Own is 1 if the dyad is tied now, and else 0.
func (c *partnerCache) logOdds(g *Graph, t *Tables, tail, head, own int) float64 {
	c.look(g, tail, head, own == 1)
	x, gain := t.Value[c.kind][c.own], t.Gain[c.kind]
	for _, slot := range c.legs {
		x += gain[c.counts.count(slot)-own]
	}
	return x
}

// flip follows a toggle that is about to be made.
func (c *partnerCache) flip(g *Graph, tail, head int, tied bool) {
	c.look(g, tail, head, tied)
	if tied {
		for _, slot := range c.legs {
			c.counts.slots[slot]--
		}
		c.counts.remove(c.dyad)
	} else {
		for _, slot := range c.legs {
			c.counts.slots[slot]++
		}
		c.counts.insert(c.dyad, c.own)
	}
	c.dyad = 0
}
