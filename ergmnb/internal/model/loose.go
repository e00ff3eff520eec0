package model

import (
	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

// loose holds the dyadic statistics that the table has no room for. They are numbered as in [Model.weighers].
type loose struct {
	// has marks them.
	has []bool
	// ends has, for each node as a tail and as a head, its values of those that are a sum over the two ends. It is nil if none is.
	ends [2][][]Entry
	// ties and mutuals are the others.
	ties, mutuals []pairFunction
	// sketch is a uniform sample of the free dyads that are not listed, with all that are. Only rough sums use it.
	sketch []weighedDyad
}

type pairFunction struct {
	weigher int
	stat    *Stat
	value   func(tail, head int) float64
}

// weighedDyad stands for so many dyads.
type weighedDyad struct {
	tail, head int32
	count      float64
}

const (
	asTail = iota
	asHead
)

// Loose reports whether some dyadic statistic is not in the table. A sum over all dyads must then visit each, or sample them.
func (m *Model) Loose() bool { return m.loose != nil }

// IsLoose reports whether a parameter's statistic is one of those.
func (m *Model) IsLoose(param int) bool { return m.loose != nil && m.loose.has[param] }

// HasLooseOffset reports whether an offset's statistic is.
func (m *Model) HasLooseOffset() bool {
	for at := range m.Offsets {
		if m.IsLoose(len(m.Params) + at) {
			return true
		}
	}
	return false
}

// loosen takes over the statistics whose keys are not tabulated, and leaves nil in their places.
func (m *Model) loosen(weighers []*Stat, tabulated func(key []int) bool) error {
	for k, s := range weighers {
		if tabulated(s.Key) {
			continue
		}
		if m.loose == nil {
			m.loose = &loose{has: make([]bool, len(weighers))}
		}
		l := m.loose
		l.has[k], weighers[k] = true, nil
		if s.Mutual != nil {
			l.mutuals = append(l.mutuals, pairFunction{k, s, s.Mutual})
		}
		if s.Ends != nil {
			if err := l.addEnds(m.N, k, s); err != nil {
				return err
			}
		} else if s.Dyad != nil {
			l.ties = append(l.ties, pairFunction{k, s, s.Dyad})
		}
	}
	return nil
}

func (l *loose) addEnds(nodes, weigher int, s *Stat) error {
	if l.ends[asTail] == nil {
		l.ends = [2][][]Entry{make([][]Entry, nodes), make([][]Entry, nodes)}
	}
	for i := range nodes {
		tail, head := s.Ends(i)
		for side, x := range [2]float64{tail, head} {
			if err := checkValue(s, x); err != nil {
				return err
			}
			if x != 0 {
				l.ends[side][i] = append(l.ends[side][i], Entry{weigher, x})
			}
		}
	}
	return nil
}

// checkLoose draws the sketch, and checks the functions of pairs on it and on the ties.
func (m *Model) checkLoose() error {
	if m.loose == nil {
		return nil
	}
	m.drawSketch()
	dyads := m.loose.sketch[:len(m.loose.sketch):len(m.loose.sketch)]
	for _, tie := range m.Observed {
		dyads = append(dyads, weighedDyad{tail: tie[0], head: tie[1]})
	}
	for _, f := range m.loose.ties {
		for _, d := range dyads {
			if err := checkValue(f.stat, f.value(int(d.tail), int(d.head))); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *Model) drawSketch() {
	const draws = 20_000
	r, blocks, l := rng.New(0), m.blocks(), m.loose
	unlisted := m.Varying()
	for i := range m.N {
		for _, dyad := range m.irregular.from(i) {
			if m.Types[dyad.kind].Pin == 0 && (m.Directed || i < int(dyad.head)) {
				l.sketch = append(l.sketch, weighedDyad{int32(i), dyad.head, 1})
				unlisted--
			}
		}
	}
	first, total := len(l.sketch), 0.0
	for range draws {
		tail := r.IntN(m.N)
		block := blocks.members[blocks.of[tail]]
		head := int(block[r.IntN(len(block))])
		if _, listed := m.irregular.listedKind(tail, head); head != tail && !listed && m.Pin(tail, head) == 0 {
			l.sketch = append(l.sketch, weighedDyad{int32(tail), int32(head), float64(len(block))})
			total += float64(len(block))
		}
	}
	for at := first; at < len(l.sketch); at++ {
		l.sketch[at].count *= unlisted / total
	}
}

// Describe returns all that the pairwise statistics make of a dyad whose type is given. The result may be in the storage given.
func (m *Model) Describe(kind int32, tail, head int, storage *DyadType) *DyadType {
	if m.loose == nil {
		return &m.Types[kind]
	}
	return m.describeLoose(&m.Types[kind], tail, head, storage)
}

func (m *Model) describeLoose(tabulated *DyadType, tail, head int, whole *DyadType) *DyadType {
	if tabulated.Pin < 0 {
		return tabulated
	}
	whole.Tie, whole.Mutual = whole.Tie[:0], whole.Mutual[:0]
	for _, e := range tabulated.Tie { // for so few, a loop is quicker than a copy
		m.addTie(whole, e.Param, e.Value)
	}
	whole.Mutual = append(whole.Mutual, tabulated.Mutual...)
	whole.Pin, whole.Offset, whole.MutualOffset = tabulated.Pin, tabulated.Offset, tabulated.MutualOffset
	l := m.loose
	if l.ends[asTail] != nil {
		m.addEnds(whole, l.ends[asTail][tail], l.ends[asHead][head])
	}
	for _, f := range l.ties {
		m.addTie(whole, f.weigher, f.value(tail, head))
	}
	for _, f := range l.mutuals {
		m.addMutual(whole, f.weigher, f.value(tail, head))
	}
	return whole
}

// addEnds adds the sum of two sparse vectors, whose entries are in order.
func (m *Model) addEnds(kind *DyadType, a, b []Entry) {
	for len(a) > 0 || len(b) > 0 {
		switch {
		case len(b) == 0 || len(a) > 0 && a[0].Param < b[0].Param:
			m.addTie(kind, a[0].Param, a[0].Value)
			a = a[1:]
		case len(a) == 0 || b[0].Param < a[0].Param:
			m.addTie(kind, b[0].Param, b[0].Value)
			b = b[1:]
		default:
			m.addTie(kind, a[0].Param, a[0].Value+b[0].Value)
			a, b = a[1:], b[1:]
		}
	}
}

// looseTables is the part of [Tables] for the loose statistics.
type looseTables struct {
	// ends has what each node adds to the log-odds as a tail and as a head. Ties and mutuals are the coefficients of the functions.
	ends          [2][]float64
	ties, mutuals []float64
	// read says that they may hold more than zeros.
	read bool
}

// foldLoose sets the loose tables, given a coefficient for each of [Model.weighers].
func (t *Tables) foldLoose(coef []float64) {
	l := t.model.loose
	for side, nodes := range l.ends {
		for i, entries := range nodes {
			t.loose.ends[side][i] = Dot(entries, coef)
		}
	}
	for at, f := range l.ties {
		t.loose.ties[at] = coef[f.weigher]
	}
	for at, f := range l.mutuals {
		t.loose.mutuals[at] = coef[f.weigher]
	}
}

// Own returns what the dyadic statistics add to the log-odds of a dyad.
func (t *Tables) Own(tail, head int) float64 {
	if t.model.fine {
		return t.own(t.model.Type(tail, head), tail, head)
	}
	return t.Dyad[t.model.ClassType(tail, head)]
}

// own returns what the dyadic statistics add to the log-odds of a dyad whose type is given.
func (t *Tables) own(kind int32, tail, head int) float64 {
	if !t.loose.read {
		return t.Dyad[kind]
	}
	return t.Dyad[kind] + t.looseOwn(kind, tail, head)
}

func (t *Tables) looseOwn(kind int32, tail, head int) (x float64) {
	m := t.model
	if m.Types[kind].Pin < 0 {
		return 0
	}
	if len(t.loose.ends[asTail]) > 0 {
		x = t.loose.ends[asTail][tail] + t.loose.ends[asHead][head]
	}
	for at, coef := range t.loose.ties {
		x += coef * m.loose.ties[at].value(tail, head)
	}
	return x
}

// mutual returns what a tie back adds to the log-odds of a dyad whose type is given. The tables must have Mutual.
func (t *Tables) mutual(kind int32, tail, head int) float64 {
	x := t.Mutual[kind]
	for at, coef := range t.loose.mutuals {
		x += coef * t.model.loose.mutuals[at].value(tail, head)
	}
	return x
}

// Barred reports whether a dyad can have no tie.
func (t *Tables) Barred(tail, head int) bool { return t.Dyad[t.model.Type(tail, head)] < -Certain/2 }

// EachOwn visits sets of dyads that together stand for all that are free, until it is told to stop. It gives their number, what the
// dyadic statistics add to their log-odds, and what a tie back would. With loose statistics they are a small sample.
func (t *Tables) EachOwn(visit func(count, own, mutual float64) (goOn bool)) {
	m := t.model
	each := func(count float64, kind int32, tail, head int) bool {
		mutual := 0.0
		if t.Mutual != nil {
			mutual = t.mutual(kind, tail, head)
		}
		return visit(count, t.own(kind, tail, head), mutual)
	}
	if m.loose != nil {
		for _, d := range m.loose.sketch {
			if !each(d.count, m.Type(int(d.tail), int(d.head)), int(d.tail), int(d.head)) {
				return
			}
		}
		return
	}
	for kind := range m.Types {
		if own := &m.Types[kind]; own.Pin == 0 && own.Count > 0 && !each(own.Count, int32(kind), 0, 0) {
			return
		}
	}
}

// looseSums adds up the loose statistics of many dyads, each with a weight.
// Those that are sums over two ends need only each node's total weight.
type looseSums struct {
	*loose
	coef   *looseTables
	byNode [2][]float64
	// latest has the functions' values at the dyad whose log-odds was last asked for, and byFunction their sums.
	latest, byFunction []float64
}

// newLooseSums returns empty sums, or nil if no statistic is loose.
func (m *Model) newLooseSums(theta []float64) *looseSums {
	l := m.loose
	if l == nil {
		return nil
	}
	nodes, functions := len(l.ends[asTail]), len(l.ties)
	return &looseSums{
		loose: l, coef: &m.NewTables(theta).loose, byNode: [2][]float64{make([]float64, nodes), make([]float64, nodes)},
		latest: make([]float64, functions), byFunction: make([]float64, functions),
	}
}

// logOdds returns what the loose statistics add to a dyad's log-odds.
func (s *looseSums) logOdds(tail, head int) (x float64) {
	if s.ends[asTail] != nil {
		x = s.coef.ends[asTail][tail] + s.coef.ends[asHead][head]
	}
	for at := range s.ties {
		s.latest[at] = s.ties[at].value(tail, head)
		x += s.coef.ties[at] * s.latest[at]
	}
	return x
}

// add adds the dyad whose log-odds was last asked for.
func (s *looseSums) add(tail, head int, weight float64) {
	if s.ends[asTail] != nil {
		s.byNode[asTail][tail] += weight
		s.byNode[asHead][head] += weight
	}
	for at, value := range s.latest {
		s.byFunction[at] += weight * value
	}
}

// addTo adds the sums to a vector that has an entry for each parameter.
func (s *looseSums) addTo(sums []float64) {
	add := func(weigher int, x float64) {
		if weigher < len(sums) { // else it is an offset
			sums[weigher] += x
		}
	}
	for side, nodes := range s.ends {
		for i, entries := range nodes {
			for _, e := range entries {
				add(e.Param, s.byNode[side][i]*e.Value)
			}
		}
	}
	for at, f := range s.ties {
		add(f.weigher, s.byFunction[at])
	}
}
