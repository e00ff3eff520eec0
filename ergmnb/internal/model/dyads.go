package model

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Entry is one element of a sparse vector over the parameters.
type Entry struct {
	Param int
	Value float64
}

// Dot returns the inner product of a sparse vector with θ.
func Dot(entries []Entry, theta []float64) float64 {
	sum := 0.0
	for _, e := range entries {
		sum += e.Value * theta[e.Param]
	}
	return sum
}

// DyadType is a set of dyads that every tabulated statistic weighs alike.
type DyadType struct {
	Tie, Mutual []Entry
	// Pin is +1 if these ties are always present, −1 if never, and 0 if they are free.
	Pin float64
	// Offset and MutualOffset are what the pairwise offsets add to the log-odds.
	Offset, MutualOffset float64
	// Count is the number of such dyads. Ties of them are tied in the observed network, and Unknown were not observed.
	Count, Ties, Unknown float64
}

// PairType is the pairs of nodes of a digraph whose two dyads have the same types.
type PairType struct {
	There, Back int32
	Count       float64
}

// MaxValue bounds the weights of a statistic, so that its variance stays finite.
const MaxValue = 1e100

// Type returns the index in Types of a dyad.
func (m *Model) Type(tail, head int) int32 {
	if m.irregular != nil {
		return m.irregular.kind(m, tail, head)
	}
	return m.ClassType(tail, head)
}

// unlistedType is [Model.Type] for a dyad that is known not to be listed.
func (m *Model) unlistedType(tail, head int) int32 {
	if r := m.irregular; r != nil && (r.blocks != nil || len(r.holders) > 0) {
		return r.unlistedKind(m, tail, head)
	}
	return m.ClassType(tail, head)
}

// ClassType returns the type of most dyads between the classes of two nodes.
func (m *Model) ClassType(tail, head int) int32 {
	return m.TypeOf[int(m.classes.of[tail])*len(m.classes.members)+int(m.classes.of[head])]
}

// Classes returns the nodes of each class, in order, and ClassOf the class of a node.
func (m *Model) Classes() [][]int32   { return m.classes.members }
func (m *Model) ClassOf(node int) int { return int(m.classes.of[node]) }

// Tabulated reports whether [Model.ClassType] is the type of every dyad, and the tables have all of its own log-odds.
func (m *Model) Tabulated() bool { return !m.fine }

// Pin returns the [DyadType.Pin] of a dyad.
func (m *Model) Pin(tail, head int) float64 { return m.Types[m.Type(tail, head)].Pin }

// Varying returns the number of dyads that are not held, observed or not.
func (m *Model) Varying() (dyads float64) {
	for _, kind := range m.Types {
		if kind.Pin == 0 {
			dyads += kind.Count
		}
	}
	return dyads
}

// FreeDyads returns, in order, the dyads that are not held. It reports false if they cannot be found without a visit to a
// great many others.
func (m *Model) FreeDyads() (free []ties.Pair, found bool) {
	add := func(tail, head int) {
		if (m.Directed || tail < head) && m.Pin(tail, head) == 0 {
			free = append(free, m.Pair(tail, head))
		}
	}
	if m.N <= usualClasses {
		for tail, head := range ties.Dyads(m.N, m.Directed) {
			add(tail, head)
		}
		return free, true
	}
	for tail := range m.N {
		for _, dyad := range m.irregular.from(tail) {
			add(tail, int(dyad.head))
		}
	}
	return free, float64(len(free)) == m.Varying()
}

// Free returns the number of observed dyads that are not held, and how many of them are tied.
func (m *Model) Free() (dyads, tied float64) {
	for _, kind := range m.Types {
		if kind.Pin == 0 {
			dyads, tied = dyads+kind.Count-kind.Unknown, tied+kind.Ties
		}
	}
	return dyads, tied
}

// typist finds the types of a model's dyads.
type typist struct {
	*Model
	tabulated func(key []int) bool
	// weighers has the statistic of each parameter and offset, or nil where that is not in the table.
	weighers []*Stat
	index    map[string]int32
	key      []byte
	latest   DyadType
	err      error
}

// classify sorts the dyads into types, and sets aside what no table can hold.
func (m *Model) classify() error {
	m.holders, m.spaceBlocks = m.findHolders(), wholeOf(m.N).refined(m.Space.Blocks)
	listed := m.listedDyads()
	t := &typist{Model: m, tabulated: m.chooseClasses(len(listed) > 0), weighers: m.weighers(), index: map[string]int32{}}
	if err := m.loosen(t.weighers, t.tabulated); err != nil {
		return err
	}
	eachNode := len(m.classes.members) == m.N
	t.fillTable(eachNode, listed)
	if !eachNode {
		t.setAside(listed)
	}
	m.fine = m.irregular != nil || m.loose != nil
	m.countTypes()
	for _, tie := range m.Observed {
		m.Types[m.Type(int(tie[0]), int(tie[1]))].Ties++
	}
	for _, dyad := range m.Unknown {
		m.Types[m.Type(int(dyad[0]), int(dyad[1]))].Unknown++
	}
	if t.err != nil {
		return t.err
	}
	return m.checkLoose()
}

// fillTable gives each pair of classes its type. If each node is a class of its own, that is exact even for listed dyads.
func (t *typist) fillTable(eachNode bool, listed []ties.Pair) {
	members := t.classes.members
	t.TypeOf = make([]int32, len(members)*len(members))
	for a, tails := range members {
		for b, heads := range members {
			tail, head := int(tails[0]), int(heads[len(heads)-1])
			switch {
			case !t.Directed && a > b:
				t.TypeOf[a*len(members)+b] = t.TypeOf[b*len(members)+a]
			case tail == head: // there is no such dyad
			case eachNode:
				t.TypeOf[a*len(members)+b] = t.typeOf(tail, head, t.ownPin(tail, head), (*Stat).own)
			default:
				if t.HasMutual { // a mutual pair has no weight "as if it were not listed"
					tail, head = unlistedBetween(tails, heads, listed)
				}
				t.TypeOf[a*len(members)+b] = t.typeOf(tail, head, t.usualPin(tail, head), (*Stat).usual)
			}
		}
	}
}

// unlistedBetween returns a dyad from one class to another that is not listed, or any if all are.
func unlistedBetween(tails, heads []int32, listed []ties.Pair) (tail, head int) {
	for _, i := range tails {
		for _, j := range slices.Backward(heads) {
			if i != j && !contains(listed, ties.Pair{i, j}) {
				return int(i), int(j)
			}
		}
	}
	return int(tails[0]), int(heads[len(heads)-1])
}

// ownPin returns the pin of a dyad, by the definition of the space.
func (t *typist) ownPin(tail, head int) float64 {
	if t.Space.holds(tail, head) {
		return float64(2*flag(t.IsTied(t.Pair(tail, head))) - 1)
	}
	for _, p := range t.Space.Pinned {
		if x := p.Stat.Dyad(tail, head); x != 0 {
			return math.Copysign(1, x*p.Sign)
		}
	}
	return 0
}

// usualPin returns the pin of the dyads between two classes, as far as the table tells.
// Ties that are held are listed, so the rest are absent.
func (t *typist) usualPin(tail, head int) float64 {
	if t.Space.apart(tail, head) && t.tabulated(t.Space.Blocks) {
		return -1
	}
	for _, s := range t.holders {
		if t.tabulated(s.Key) && s.usual(tail, head) != 0 {
			return -1
		}
	}
	return 0
}

// typeOf returns the type of a dyad with a pin, given a way to read the statistics. It adds the type if it is new.
func (t *typist) typeOf(tail, head int, pin float64, read func(s *Stat, tail, head int) float64) int32 {
	kind := &t.latest
	*kind = DyadType{Tie: kind.Tie[:0], Mutual: kind.Mutual[:0], Pin: pin}
	for k, s := range t.weighers {
		if s == nil || pin < 0 { // the statistics need not be defined where there can be no tie
			continue
		}
		if s.Dyad != nil {
			x := read(s, tail, head)
			if t.err == nil {
				t.err = checkValue(s, x)
			}
			t.addTie(kind, k, x)
		}
		if s.Mutual != nil {
			t.addMutual(kind, k, s.Mutual(tail, head))
		}
	}
	t.key = kind.appendKey(t.key[:0])
	at, known := t.index[string(t.key)]
	if !known {
		at = int32(len(t.Types))
		t.index[string(t.key)] = at
		t.Types = append(t.Types, *kind)
		kind.Tie, kind.Mutual = nil, nil
	}
	return at
}

func checkValue(s *Stat, x float64) error {
	if !(math.Abs(x) <= MaxValue) {
		return fmt.Errorf("%s: a dyad has the value %g, which is too large to compute with; rescale the attribute", s.Term, x)
	}
	return nil
}

// addTie adds to a type the value of a statistic, which is numbered as in [Model.weighers].
func (m *Model) addTie(kind *DyadType, k int, x float64) {
	if k >= len(m.Params) {
		kind.Offset += m.Offsets[k-len(m.Params)].Coef * x
	} else if x != 0 {
		kind.Tie = append(kind.Tie, Entry{k, x})
	}
}

// addMutual is addTie for the value of a mutual pair.
func (m *Model) addMutual(kind *DyadType, k int, x float64) {
	if k >= len(m.Params) {
		kind.MutualOffset += m.Offsets[k-len(m.Params)].Coef * x
	} else if x != 0 {
		kind.Mutual = append(kind.Mutual, Entry{k, x})
	}
}

func (t *DyadType) appendKey(key []byte) []byte {
	key = append(key, byte(t.Pin+1))
	key = binary.LittleEndian.AppendUint64(key, math.Float64bits(t.Offset))
	key = binary.LittleEndian.AppendUint64(key, math.Float64bits(t.MutualOffset))
	key = binary.LittleEndian.AppendUint32(key, uint32(len(t.Tie)))
	for _, entries := range [][]Entry{t.Tie, t.Mutual} {
		for _, e := range entries {
			key = binary.LittleEndian.AppendUint32(key, uint32(e.Param))
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(e.Value))
		}
	}
	return key
}

// countTypes counts the dyads of each type, and with reciprocity the pairs of each two.
func (m *Model) countTypes() {
	index := map[[2]int32]int{}
	add := func(there, back int32, pairs float64) {
		m.Types[there].Count += pairs
		if m.Directed {
			m.Types[back].Count += pairs
		}
		if !m.HasMutual {
			return
		}
		both := [2]int32{min(there, back), max(there, back)}
		if _, known := index[both]; !known {
			index[both] = len(m.PairTypes)
			m.PairTypes = append(m.PairTypes, PairType{There: there, Back: back})
		}
		m.PairTypes[index[both]].Count += pairs
	}
	if m.irregular != nil {
		m.irregular.countPairs(m, add)
	} else {
		m.countClassPairs(m.classes.members, add)
	}
}

// countClassPairs counts the pairs among some nodes, which are grouped by class, by their types.
func (m *Model) countClassPairs(groups [][]int32, add func(there, back int32, pairs float64)) {
	for a, first := range groups {
		for b, second := range groups[:a+1] {
			i, j := int(first[0]), int(second[0])
			if pairs := pairsBetween(float64(len(second)), float64(len(first)), b, a, false); pairs > 0 {
				add(m.ClassType(i, j), m.ClassType(j, i), pairs)
			}
		}
	}
}

// pairsBetween returns the dyads from the group a to the group b, given their sizes. In an undirected network each is counted at a ≤ b.
func pairsBetween(tails, heads float64, a, b int, directed bool) float64 {
	switch {
	case a == b && directed:
		return tails * (tails - 1)
	case a == b:
		return tails * (tails - 1) / 2
	case a > b && !directed:
		return 0
	}
	return tails * heads
}

// listedDyads returns, in order, the dyads that may differ from the rest of their classes: those that a statistic
// lists, and those that are held with a tie.
func (m *Model) listedDyads() (listed []ties.Pair) {
	for _, s := range slices.Concat(m.weighers(), m.holders) {
		listed = append(listed, s.Listed...)
	}
	for _, p := range slices.Concat(m.Observed, m.Unknown) {
		tail, head := int(p[0]), int(p[1])
		if m.Space.apart(tail, head) || slices.ContainsFunc(m.holders, func(s *Stat) bool { return s.Dyad(tail, head) != 0 }) {
			listed = append(listed, p)
		}
	}
	slices.SortFunc(listed, ties.Compare)
	return slices.Compact(listed)
}
