package model

import (
	"encoding/binary"
	"fmt"
	"math"
)

const (
	// WordNodes is the most nodes whose rows fit one machine word. On such a
	// network each node is its own class, which saves the sampler a look-up.
	WordNodes = 64
	// maxClasses bounds the table of dyad types, which has an entry for each pair of classes.
	maxClasses = 4000
)

// Entry is one element of a sparse vector over the parameters.
type Entry struct {
	Param int
	Value float64
}

// DyadType is a set of dyads that every dyadic statistic weighs alike.
type DyadType struct {
	Tie, Mutual []Entry
	// Pin is +1 if these ties are always present, −1 if never, and 0 if they are free.
	Pin float64
	// Offset and MutualOffset are what the pairwise offsets add to the log-odds.
	Offset, MutualOffset float64
	// Count is the number of such dyads. Ties of them are tied in the observed network, and Unknown were not observed.
	Count, Ties, Unknown float64
	// Example is one such dyad.
	Example [2]int32
}

// Type returns the index in Types of a dyad.
func (m *Model) Type(tail, head int) int32 {
	return m.TypeOf[int(m.Class[tail])*len(m.Members)+int(m.Class[head])]
}

// ClassPairs returns the number of dyads from class a to class b. In an
// undirected network each is counted at a ≤ b.
func (m *Model) ClassPairs(a, b int) float64 {
	return pairsBetween(float64(len(m.Members[a])), float64(len(m.Members[b])), a, b, m.Directed)
}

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

func (m *Model) classify() error {
	m.groupNodes()
	classes := len(m.Members)
	if classes > maxClasses {
		return fmt.Errorf("the model's attributes split the nodes into %d kinds, and the limit is %d; round a continuous attribute, or drop a term that reads one", classes, maxClasses)
	}
	m.TypeOf = make([]int32, classes*classes)
	index := map[string]int32{}
	var key []byte
	var t DyadType
	for a, tails := range m.Members {
		for b, heads := range m.Members {
			count := m.ClassPairs(a, b)
			if count == 0 {
				continue
			}
			if err := m.describe(&t, int(tails[0]), int(heads[len(heads)-1])); err != nil {
				return err
			}
			key = t.appendKey(key[:0])
			at, known := index[string(key)]
			if !known {
				at = int32(len(m.Types))
				index[string(key)] = at
				m.Types = append(m.Types, DyadType{Tie: append([]Entry(nil), t.Tie...), Mutual: append([]Entry(nil), t.Mutual...), Pin: t.Pin,
					Offset: t.Offset, MutualOffset: t.MutualOffset, Example: [2]int32{tails[0], heads[len(heads)-1]}})
			}
			m.Types[at].Count += count
			m.TypeOf[a*classes+b] = at
			if !m.Directed {
				m.TypeOf[b*classes+a] = at
			}
		}
	}
	for _, tie := range m.Observed {
		m.Types[m.Type(int(tie[0]), int(tie[1]))].Ties++
	}
	for _, dyad := range m.Unknown {
		m.Types[m.Type(int(dyad[0]), int(dyad[1]))].Unknown++
	}
	return nil
}

// groupNodes refines the partition of the nodes by the key of each statistic.
func (m *Model) groupNodes() {
	m.Class = make([]int32, m.N)
	classes := 1
	refine := func(key []int) {
		if key == nil || classes == m.N {
			return
		}
		index := map[[2]int]int32{}
		for i, code := range key {
			pair := [2]int{int(m.Class[i]), code}
			if _, known := index[pair]; !known {
				index[pair] = int32(len(index))
			}
			m.Class[i] = index[pair]
		}
		classes = len(index)
	}
	if m.N <= WordNodes {
		refine(EachNode(m.N))
	}
	for _, s := range m.Stats {
		refine(s.Key)
	}
	for _, p := range m.Pinned {
		refine(p.Stat.Key)
	}
	for _, o := range m.Offsets {
		refine(o.Stat.Key)
	}
	m.Members = make([][]int32, classes)
	for i, c := range m.Class {
		m.Members[c] = append(m.Members[c], int32(i))
	}
}

// EachNode returns the [Stat.Key] that tells all n nodes apart.
func EachNode(n int) []int {
	key := make([]int, n)
	for i := range key {
		key[i] = i
	}
	return key
}

func (m *Model) describe(t *DyadType, tail, head int) error {
	*t = DyadType{Tie: t.Tie[:0], Mutual: t.Mutual[:0]}
	for _, p := range m.Pinned {
		if x := p.Stat.Dyad(tail, head); x != 0 {
			t.Pin = math.Copysign(1, x*p.Sign)
			break
		}
	}
	if t.Pin < 0 {
		return nil // the statistics need not be defined where there can be no tie
	}
	for k := range m.Params {
		s := m.Params[k].Stat
		if s.Dyad != nil {
			x := s.Dyad(tail, head)
			if !(math.Abs(x) <= MaxValue) {
				return fmt.Errorf("%s: a dyad has the value %g, which is too large to compute with; rescale the attribute", s.Term, x)
			}
			t.Tie = appendNonZero(t.Tie, k, x)
		}
		if s.Mutual != nil {
			t.Mutual = appendNonZero(t.Mutual, k, s.Mutual(tail, head))
		}
	}
	for _, o := range m.Offsets {
		if o.Stat.Dyad != nil {
			t.Offset += o.Coef * o.Stat.Dyad(tail, head)
		}
		if o.Stat.Mutual != nil {
			t.MutualOffset += o.Coef * o.Stat.Mutual(tail, head)
		}
	}
	return nil
}

// MaxValue bounds the weights of a statistic, so that its variance stays finite.
const MaxValue = 1e100

func appendNonZero(entries []Entry, param int, x float64) []Entry {
	if x == 0 {
		return entries
	}
	return append(entries, Entry{param, x})
}

func (t *DyadType) appendKey(key []byte) []byte {
	key = append(key, byte(t.Pin+1))
	key = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(key, math.Float64bits(t.Offset)), math.Float64bits(t.MutualOffset))
	for _, entries := range [][]Entry{t.Tie, t.Mutual} {
		for _, e := range entries {
			key = binary.LittleEndian.AppendUint32(key, uint32(e.Param))
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(e.Value))
		}
	}
	return key
}

// Dot returns the inner product of a sparse vector with θ.
func Dot(entries []Entry, theta []float64) float64 {
	sum := 0.0
	for _, e := range entries {
		sum += e.Value * theta[e.Param]
	}
	return sum
}

// Logistic turns log-odds into a probability.
func Logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// ExpectedTies returns the mean number of ties if the dyads of each type are
// independent, with the given log-odds plus a shift.
func (m *Model) ExpectedTies(logOdds []float64, shift float64) float64 {
	sum := 0.0
	for kind, x := range logOdds {
		sum += m.Types[kind].Count * Logistic(x+shift)
	}
	return sum
}

// Intercept returns the shift at which [Model.ExpectedTies] meets a target.
func (m *Model) Intercept(logOdds []float64, target float64) float64 {
	low, high := -1.0, 1.0
	for ; low > -Certain/4 && m.ExpectedTies(logOdds, low) > target; low *= 2 {
		high = low
	}
	for ; high < Certain/4 && m.ExpectedTies(logOdds, high) < target; high *= 2 {
		low = high
	}
	for high-low > 1e-4 {
		if mid := (low + high) / 2; m.ExpectedTies(logOdds, mid) < target {
			low = mid
		} else {
			high = mid
		}
	}
	return (low + high) / 2
}
