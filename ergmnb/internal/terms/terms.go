// Package terms is the catalogue of model terms. One registry says what each
// term is called, what it means, which arguments it takes, where it applies, and
// which statistics it makes.
package terms

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ergmnb/lab/ergmnb/internal/formula"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// term is an entry of the registry.
type term struct {
	// params are the arguments that we support, in R's order. A "-" keeps the
	// position of one that we do not.
	params string
	on     kinds
	side   side
	// meaning is what the term counts, and instead the advice for a network of another kind.
	meaning, instead string
	// build reads the arguments and adds the statistics. It need not check for
	// errors, since a call that has failed gives harmless values.
	build func(c *call)
}

// kinds is a set of kinds of network.
type kinds int

const (
	undirected kinds = 1 << iota
	directed
	twoMode

	oneMode = undirected | directed
	anyKind = oneMode | twoMode
)

func (k kinds) String() string {
	var names []string
	for bit, name := range []string{"undirected", "directed", "two-mode"} {
		if k>>bit&1 == 1 {
			names = append(names, name)
		}
	}
	return strings.Join(names, " or ")
}

func kindOf(net *network.Data) kinds {
	switch {
	case net.Directed:
		return directed
	case net.Modes != nil:
		return twoMode
	default:
		return undirected
	}
}

var registry = map[string]term{}

// aliases are R's other names for terms.
var aliases = map[string]string{
	"triangles": "triangle", "nodemain": "nodecov", "ttriad": "ttriple", "ctriad": "ctriple",
	"match": "nodematch", "threepath": "threetrail", "Parametrise": "Curve", "Parametrize": "Curve", "Passthrough": "I",
	"desp": "esp", "ddsp": "dsp", "dnsp": "nsp", "dgwesp": "gwesp", "dgwdsp": "gwdsp", "dgwnsp": "gwnsp",
}

// maxStats bounds the size of a model, whose estimators hold a matrix of that order.
const maxStats = 2000

// Names returns the names of all terms, in order.
func Names() []string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(registry)), maps.Keys(countRegistry))
	slices.Sort(names)
	return slices.Compact(names)
}

// Entry describes a term.
type Entry struct{ Usage, Meaning, Networks string }

// Describe returns the entry of a term.
func Describe(name string) Entry {
	t, isBinary := registry[name]
	counted, isCounted := countRegistry[name]
	if !isBinary {
		t = counted
	}
	e := Entry{t.usage(name), t.meaning, t.on.String()}
	if t.on == anyKind {
		e.Networks = "any"
	}
	if !isBinary {
		e.Networks += ", of counts"
	} else if isCounted {
		e.Meaning += " With counts, " + counted.usage(name) + ": " + counted.meaning
	}
	others := slices.DeleteFunc(slices.Sorted(maps.Keys(aliases)), func(alias string) bool { return aliases[alias] != name })
	if len(others) > 0 {
		e.Meaning += " Also called " + strings.Join(others, " or ") + "."
	}
	return e
}

func (t term) usage(name string) string {
	if name == formula.Offset { // its first argument is a term, and has no name
		t.params = "term " + t.params
	}
	if params := slices.DeleteFunc(strings.Fields(t.params), func(p string) bool { return p == "-" }); len(params) > 0 {
		return name + "(" + strings.Join(params, ", ") + ")"
	}
	return name
}

// Compile returns a formula's model of a network, with no constraint but any bounds in the formula.
// Users holds the functions of users' terms.
func Compile(net *network.Data, calls []formula.Call, users map[string]Change) (model.Spec, error) {
	spec := bare(net)
	for _, source := range calls {
		c := &call{source: source, net: net, users: users}
		c.build()
		if c.err == nil {
			c.splitOnRequest()
			c.join(&spec)
		}
		if c.err == nil && len(spec.Stats)+len(spec.Offsets) > maxStats {
			c.fail("a model may have at most %d statistics", maxStats)
		}
		if c.err != nil {
			return spec, fmt.Errorf("%s: %w", shorten(source.String()), c.err)
		}
	}
	return spec, nil
}

// Count returns the model whose statistics are those that R's summary gives for one term. They include any that are offsets.
func Count(net *network.Data, source formula.Call, users map[string]Change) model.Spec {
	spec, c := bare(net), &call{source: source, net: net, users: users, counting: true}
	c.build()
	spec.Stats = c.stats
	return spec
}

// Dependent returns the statistics of a term that are not plain sums over ties: those of dependence, and those of single nodes.
// A term that cannot be built has none.
func Dependent(net *network.Data, source formula.Call) []model.Stat {
	if slices.Contains([]string{"edgecov", "dyadterm", formula.Offset, formula.Interaction}, source.Name) {
		return nil // to build these may take a pass over all dyads
	}
	c := &call{source: source, net: net}
	c.build()
	if c.err != nil {
		return nil
	}
	return slices.DeleteFunc(c.stats, func(s model.Stat) bool { return s.Dyadic() && !s.Vertex })
}

// bare returns the model of a network that has no terms. It holds the dyads within a mode, those between the networks of a pool,
// and those that a transition omits.
func bare(net *network.Data) model.Spec {
	spec := model.Spec{
		Nodes:       model.Nodes{N: len(net.Labels), Directed: net.Directed, Modes: net.Modes, Networks: net.Blocks, Units: unitsOf(net)},
		Space:       model.Space{Blocks: net.Blocks},
		Observation: model.Observation{Observed: net.Ties, Counts: net.Counts, Unknown: net.Unknown},
	}
	if net.Counted { // a range with an end suits a model that is only counted
		spec.Reference = &model.Reference{Family: model.DiscUnif, Most: ties.MaxCount}
	}
	if modes := net.Modes; modes != nil {
		spec.Space.Held = []model.Stat{{Key: modes, Dyad: func(i, j int) float64 { return one(modes[i] == modes[j]) }}}
	}
	if omitted := net.Marked(network.Omitted); omitted != nil {
		spec.Space.Held = append(spec.Space.Held, listing(net, omitted))
	}
	return spec
}

func shorten(text string) string { return words.Shorten(text, 100) }

func (c *call) build() {
	name := c.source.Name
	if full, ok := aliases[name]; ok {
		name = full
	}
	t, known := registry[name]
	if name == formula.Interaction {
		t, known = term{on: anyKind, build: interaction}, true
	}
	if c.net.Counted {
		t, known = countTerm(name, t, known)
	}
	switch _, isCounted := countRegistry[name]; {
	case !known && isCounted:
		c.fail("this term is for counts, and these ties are present or absent; read the values with Counts (--counts), " +
			"or give them with WithCounts. Inside B, all terms are binary")
		return
	case !known:
		c.fail("this term is not known or not supported%s The command ergmnb terms, or ergmnb.Terms in Go, lists those that are",
			words.Suggest(name, Names()))
		return
	case t.on&kindOf(c.net) == 0:
		c.fail("this term needs a network that is %s, and this one is %s%s", t.on, kindOf(c.net), strings.TrimSuffix("; "+t.instead, "; "))
		return
	}
	c.run(t)
	if c.err == nil && len(c.stats)+len(c.offsets)+len(c.space.Bounds) == 0 {
		c.fail("this term has no statistics here; an attribute with a single level leaves none beside the reference")
	}
}

// run binds the call's arguments, and builds it.
func (c *call) run(t term) {
	c.side = t.side
	params := strings.Fields(t.params)
	c.bind(params)
	c.translateOlder(params)
	if c.err == nil {
		t.build(c)
	}
}
