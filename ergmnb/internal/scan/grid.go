// Package scan gives the conditional distributions of the dyads of a graph of up to [MostNodes] nodes, [Lanes] at a time.
//
// One at a time, a dyad costs mostly the branches that a processor fails to foresee, in the loop over its shared partners. So a
// block of dyads with one tail is taken together, in one loop over that tail's neighbours. Where the processor has AVX2 or
// AVX-512, vector instructions do each step for the whole block. Elsewhere Go does the same sums in the same order, with the same digits.
//
// The sums are in single precision, which keeps a log-odds to about six digits.
package scan

import (
	"math/bits"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

const (
	// MostNodes keeps a count of shared partners within a byte.
	MostNodes = 256
	// Lanes is the number of dyads in a block.
	Lanes = 16
	// shortTable is how many entries of a table two vector registers hold.
	shortTable = 2 * Lanes
	// largest bounds the entries of the tables, so that no sum of them overflows.
	largest = 1e20
	// negligible is far below the rounding of a log-odds. A smaller entry counts as zero, so that a geometric table ends level.
	negligible = 1e-9
)

// Grid is a graph and a model's tables, laid out for blocks. One goroutine may use it at a time.
type Grid struct {
	// gain is that of the shared partners of the kind [model.OTP], from its second entry on, and value their value.
	gain, value []float32
	// mostCount is the greatest count of partners for which the first shortTable entries of both are enough.
	mostCount uint32
	triads    [3]float32
	// gainPlanes and valuePlanes have those entries for AVX2.
	gainPlanes, valuePlanes planes

	// out and in are the graph's rows of bits. Each starts stride words after the last. A search for partners reads so many words of one.
	out, in       []uint64
	stride, words int
	// sent has the shared partners of each tie, by tail and head, and received has them by head and tail. A row has width entries.
	sent, received []uint8
	width          int

	// outs and ins are the nodes' degrees, and outGain and inGain the gains of a degree, from their second entries on.
	outs, ins       []int32
	outGain, inGain []float32
	// outByNode and inByNode have each node's gain: first for a tie that is absent, then for one that is present.
	// In an undirected graph the two directions are the same.
	outByNode, inByNode [2][]float32

	// These are by the class of a tail, and by head. The odds are the dyadic parts of the log-odds: of the tie to the head,
	// of that from it, and of both. The sums are those of the residuals of the two dyads.
	thereOdds, backOdds, mutualOdds, thereSums, backSums []float32
	// sums are the other sums of a score, with a part for each lane. byType is where it collects the former.
	sums   [sumCount][Lanes]float32
	byType []float64

	cursor
	// uniforms has 32 random bits for each lane of each block.
	uniforms []uint64

	model                   *model.Model
	directed, keepsPartners bool
	// dyad and mutual are the tables that the odds were filled from.
	dyad, mutual []float64
	// The counts of partners are true of the set after so many changes.
	set     *ties.Set
	changes uint64
	_       [64]byte // keeps those out of another chain's cache line
}

// Covers reports whether a grid can hold a model.
func Covers(m *model.Model) bool {
	otherPartners := slices.Contains(m.Uses[model.ITP:], true)
	return m.N <= MostNodes && m.Tabulated() && !m.HasCounters() && !otherPartners && !m.Space.Bounded()
}

// widthOf returns the number of nodes, rounded up to whole blocks.
func widthOf(m *model.Model) int { return (m.N + Lanes - 1) / Lanes * Lanes }

// New returns a grid for a model that it covers.
func New(m *model.Model) *Grid {
	g := &Grid{model: m, directed: m.Directed, keepsPartners: m.Uses[model.OTP], width: widthOf(m), byType: make([]float64, len(m.Types))}
	table := func() []float32 { return make([]float32, max(m.N, shortTable)+1) }
	byNode := func() [2][]float32 { return [2][]float32{make([]float32, g.width), make([]float32, g.width)} }
	byClass := func() []float32 { return make([]float32, len(m.Classes())*g.width) }
	g.gain, g.value, g.outGain, g.outByNode = table(), table(), table(), byNode()
	g.sent, g.thereOdds, g.thereSums = make([]uint8, m.N*g.width), byClass(), byClass()
	g.received, g.inGain, g.inByNode = g.sent, g.outGain, g.outByNode
	if m.Directed {
		g.received, g.inGain, g.inByNode = make([]uint8, m.N*g.width), table(), byNode()
		g.backOdds, g.mutualOdds, g.backSums = byClass(), byClass(), byClass()
	}
	if m.Clustered() {
		g.words = (m.N + model.WordNodes - 1) / model.WordNodes
	}
	return g
}

// Read makes the grid true of a graph in the layout [ties.Bits], and of some tables. The graph may then change only by [Grid.Shift].
func (g *Grid) Read(set *ties.Set, t *model.Tables) {
	g.out, g.stride = set.Out.AllBits()
	g.in, _ = set.In.AllBits()
	g.outs, g.ins = set.Out.Degrees(), set.In.Degrees()
	g.readTables(t)
	if !slices.Equal(g.dyad, t.Dyad) || !slices.Equal(g.mutual, t.Mutual) {
		g.readDyads(t)
	}
	for node := range set.N {
		g.readDegrees(node, node)
	}
	if g.set != set || g.changes != set.Changes() {
		g.set, g.changes = set, set.Changes()
		g.countPartners()
	}
}

// single rounds an entry of a table.
func single(x float64) float32 {
	switch {
	case x > largest:
		return largest
	case x < -largest:
		return -largest
	case x < negligible && x > -negligible:
		return 0
	}
	return float32(x)
}

func copySingle(to []float32, from []float64) {
	for at, x := range from {
		to[at] = single(x)
	}
}

func (g *Grid) readTables(t *model.Tables) {
	copySingle(g.triads[:], t.Triads[:])
	copySingle(g.value, t.Value[model.OTP])
	copySingle(g.gain[1:], t.Gain[model.OTP])
	copySingle(g.outGain[1:], t.Gain[model.OutDegree])
	copySingle(g.inGain[1:], t.Gain[model.InDegree])
	if vectors == avx2 {
		g.gainPlanes.fill(g.gain[1:])
		g.valuePlanes.fill(g.value)
	}
	const last = shortTable - 1
	g.mostCount = MostNodes
	for count := shortTable; count < g.model.N; count++ {
		if g.value[count] != g.value[last] || g.gain[1+count] != g.gain[1+last] {
			g.mostCount = last
			break
		}
	}
}

func (g *Grid) readDyads(t *model.Tables) {
	m := g.model
	g.dyad, g.mutual = append(g.dyad[:0], t.Dyad...), append(g.mutual[:0], t.Mutual...)
	for class, members := range m.Classes() {
		tail := int(members[0])
		for head := tail + 1; head < m.N; head++ {
			kind, place := m.ClassType(tail, head), class*g.width+head
			g.thereOdds[place] = single(t.Dyad[kind])
			if m.Directed {
				g.backOdds[place] = single(t.Dyad[m.ClassType(head, tail)])
			}
			if t.Mutual != nil {
				g.mutualOdds[place] = single(t.Mutual[kind])
			}
		}
	}
}

// readDegrees looks up the gains of one node's ties out, and of another's ties in.
func (g *Grid) readDegrees(tail, head int) {
	out, in := g.outs[tail], g.ins[head]
	g.outByNode[0][tail], g.outByNode[1][tail] = g.outGain[1+out], g.outGain[out]
	g.inByNode[0][head], g.inByNode[1][head] = g.inGain[1+in], g.inGain[in]
}

func (g *Grid) countPartners() {
	for tail := 0; g.keepsPartners && tail < g.set.N; tail++ {
		for head := range g.set.Out.Each(tail) {
			g.setPartners(tail, head)
		}
	}
}

func (g *Grid) setPartners(tail, head int) {
	partners := uint8(common(g.row(g.out, tail), g.row(g.in, head)))
	g.sent[tail*g.width+head], g.received[head*g.width+tail] = partners, partners
}

// row returns the words of a node's row that a search for partners reads.
func (g *Grid) row(rows []uint64, node int) []uint64 { return rows[node*g.stride:][:g.words] }

// common counts the nodes that are in both rows.
func common(a, b []uint64) (both int) {
	for w, word := range a {
		both += bits.OnesCount64(word & b[w])
	}
	return both
}

// Shift adds a tie that is absent, if the step is +1, or removes one that is present, if it is −1.
func (g *Grid) Shift(tail, head, step int) {
	if g.keepsPartners {
		g.givePartners(tail, head, uint8(step))
	}
	g.set.Shift(tail, head, step)
	g.changes = g.set.Changes()
	g.readDegrees(tail, head)
}

// givePartners adds a step to the count of each tie to which tail→head gives a partner, and counts its own.
func (g *Grid) givePartners(tail, head int, step uint8) {
	sent, received, width := g.sent, g.received, g.width
	fromHead, toTail, toHead := g.row(g.out, head), g.row(g.in, tail), g.row(g.in, head)
	for w, fromTail := range g.row(g.out, tail) {
		// One loop serves both lists, since in an undirected graph they are the same. A node that is on one alone adds zero for the other.
		heads, tails := fromTail&fromHead[w], toTail[w]&toHead[w]
		for either := heads | tails; either != 0; either &= either - 1 {
			at := bits.TrailingZeros64(either) & 63
			k, first, second := w<<6+at, step&-uint8(heads>>at&1), step&-uint8(tails>>at&1)
			sent[tail*width+k] += first
			received[k*width+tail] += first
			sent[k*width+head] += second
			received[head*width+k] += second
		}
	}
	g.setPartners(tail, head)
}
