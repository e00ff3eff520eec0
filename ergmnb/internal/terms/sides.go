package terms

import (
	"slices"
	"strings"

	"github.com/ergmnb/lab/ergmnb/internal/model"
)

// side says which ends of a tie a term reads.
type side int

const (
	bothEnds side = iota
	tailEnd
	headEnd
	firstMode
	secondMode
)

// perSide is what a term's name, kinds and meaning have in place of #, for each side.
var perSide = [...]struct {
	letter string
	on     kinds
	phrase string
}{
	bothEnds:   {"", undirected | twoMode, ""},
	tailEnd:    {"o", directed, " It reads senders, or ties out."},
	headEnd:    {"i", directed, " It reads receivers, or ties in."},
	firstMode:  {"b1", twoMode, " It reads the first mode."},
	secondMode: {"b2", twoMode, " It reads the second mode."},
}

// sided maps a term that reads both ends to its names on each side.
var sided = map[string][]string{}

// registerSides registers a term under a name for each side, in their order. An empty name skips a side.
func registerSides(t term, names ...string) {
	if names[0] != "" {
		sided[names[0]] = names
	}
	for s, name := range names {
		if name == "" {
			continue
		}
		own := t
		own.side, own.meaning = side(s), t.meaning+perSide[s].phrase
		if s > 0 || t.on == 0 {
			own.on = perSide[s].on
		}
		own.instead = "its relatives are " +
			strings.Join(slices.DeleteFunc(slices.Clone(names), func(other string) bool { return other == "" || other == name }), ", ")
		registry[name] = own
	}
}

// setParams gives some relatives of a term parameters of their own.
func setParams(params string, names ...string) {
	for _, name := range names {
		t := registry[name]
		t.params = params
		registry[name] = t
	}
}

// reword changes a phrase in the meaning of some relatives of a term.
func reword(phrase, to string, names ...string) {
	for _, name := range names {
		t := registry[name]
		t.meaning = strings.Replace(t.meaning, phrase, to, 1)
		registry[name] = t
	}
}

// readingOn returns what a function reads on another side than the call's own.
func readingOn[T any](c *call, other side, read func() T) T {
	own := c.side
	defer func() { c.side = own }()
	c.side = other
	return read()
}

// factorOn is [call.factor] on another side.
func (c *call) factorOn(other side, param string) factor {
	return readingOn(c, other, func() factor { return c.factor(param) })
}

// neighbours returns the side on which the neighbours of the call's nodes are.
func (c *call) neighbours() side {
	if c.side < firstMode {
		return bothEnds
	}
	return firstMode + secondMode - c.side
}

// OnSide returns the name of a term's relative that reads one side: 1 for ties
// out, 2 for ties in, 3 and 4 for the modes. It is empty if there is none.
func OnSide(name string, s int) string {
	if names := sided[name]; s < len(names) {
		return names[s]
	}
	return ""
}

// prefix returns the letters that mark the call's side in R's names.
func (c *call) prefix() string { return perSide[c.side].letter }

// reads reports whether the call reads a node at all.
func (c *call) reads(i int) bool {
	return c.side < firstMode || c.net.Modes[i] == int(c.side-firstMode)+1
}

// ends reports whether the call reads the tail and the head of a tie.
func (c *call) ends(tail, head int) (readsTail, readsHead bool) {
	return c.side != headEnd && c.reads(tail), c.side != tailEnd && c.reads(head)
}

// sumEnds returns the weight that adds up a node's value over the ends that the call reads.
func (c *call) sumEnds(value func(node int) float64) func(i, j int) float64 {
	return func(i, j int) (sum float64) {
		tail, head := c.ends(i, j)
		if tail {
			sum += value(i)
		}
		if head {
			sum += value(j)
		}
		return sum
	}
}

// overEnds returns the statistic whose weight is [call.sumEnds], for a value that a key determines.
func (c *call) overEnds(key []int, value func(node int) float64) model.Stat {
	return model.Stat{Key: key, Dyad: c.sumEnds(value), Ends: func(i int) (asTail, asHead float64) {
		tail, head := c.ends(i, i)
		if tail {
			asTail = value(i)
		}
		if head {
			asHead = value(i)
		}
		return asTail, asHead
	}}
}

// oriented returns a weight of an ordered pair as one of a dyad. The tail of an
// undirected dyad is its node of the first mode, or else its earlier node.
func (c *call) oriented(weight func(tail, head int) float64) func(i, j int) float64 {
	return func(i, j int) float64 {
		if modes := c.net.Modes; modes != nil && modes[i] > modes[j] || modes == nil && !c.net.Directed && i > j {
			i, j = j, i
		}
		return weight(i, j)
	}
}
