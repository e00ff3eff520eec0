// Package terms is the catalogue of model terms. One registry says what each
// term is called, which arguments it takes, where it applies, and which
// statistics it makes.
package terms

import (
	"fmt"
	"maps"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/formula"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// term is an entry of the registry.
type term struct {
	// params are the arguments that we support, in R's order. A "-" keeps the
	// position of one that we do not.
	params []string
	only   direction
	// instead is the advice for a network of the other direction.
	instead string
	// build reads the arguments and adds the statistics. It need not check for
	// errors, since a call that has failed gives harmless values.
	build func(c *call)
}

type direction string

const (
	directed   direction = "directed"
	undirected direction = "undirected"
)

var registry = map[string]term{}

// aliases are R's other names for terms.
var aliases = map[string]string{
	"triangles": "triangle", "nodemain": "nodecov", "ttriad": "ttriple", "ctriad": "ctriple",
	"desp": "esp", "dgwesp": "gwesp",
}

// maxStats bounds the size of a model, whose estimators hold a matrix of that order.
const maxStats = 2000

// Names returns the names of all terms, in order.
func Names() []string { return slices.Sorted(maps.Keys(registry)) }

// Compile returns the statistics of a formula on a network.
func Compile(net *network.Data, calls []formula.Call) ([]model.Stat, error) {
	var stats []model.Stat
	for _, source := range calls {
		c := &call{source: source, net: net}
		if c.build(); c.err != nil {
			return nil, fmt.Errorf("%s: %w", shorten(source.String()), c.err)
		}
		if stats = append(stats, c.stats...); len(stats) > maxStats {
			return nil, fmt.Errorf("%s: a model may have at most %d statistics", shorten(source.String()), maxStats)
		}
	}
	return stats, nil
}

func shorten(text string) string { return words.Shorten(text, 100) }

func (c *call) build() {
	name := c.source.Name
	if full, ok := aliases[name]; ok {
		name = full
	}
	t, known := registry[name]
	if !known {
		c.fail("no such term%s The terms are %s", words.Suggest(name, Names()), joinAll(Names()))
		return
	}
	if t.only != "" && (t.only == directed) != c.net.Directed {
		c.fail("this term needs a network that is %s, and this one is not; %s", t.only, t.instead)
		return
	}
	if c.bind(t.params); c.err == nil {
		t.build(c)
	}
	if c.err == nil && len(c.stats) == 0 {
		c.fail("this term has no statistics here; an attribute with a single level leaves none beside the reference")
	}
}
