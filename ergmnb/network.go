package ergmnb

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// Network is an immutable graph or digraph with labelled nodes, node attributes
// and dyadic covariates. A mistake in building one is kept: see [Network.Err].
type Network struct {
	data *network.Data
	err  error
}

// NewNetwork returns an undirected network. Each tie names two labels, and is given once.
func NewNetwork(labels []string, ties [][2]string) Network { return newNetwork(labels, ties, false) }

// Numbered returns the labels "1" to n, for a network to simulate on. Beyond 50 million it returns none, which [NewNetwork] refuses.
func Numbered(n int) []string {
	if n > mostNumbered {
		return nil
	}
	labels := make([]string, max(n, 0))
	for i := range labels {
		labels[i] = strconv.Itoa(i + 1)
	}
	return labels
}

// mostNumbered is more nodes than any fit could take.
const mostNumbered = 50_000_000

// NewDirectedNetwork returns a directed network. Each tie names its sender, then its receiver.
func NewDirectedNetwork(labels []string, ties [][2]string) Network {
	return newNetwork(labels, ties, true)
}

func newNetwork(labels []string, named [][2]string, directed bool) Network {
	return Network{data: &network.Data{Directed: directed, Labels: slices.Clone(labels)}}.edit(func(d *network.Data) (err error) {
		d.Ties, err = findPairs(d, named)
		slices.SortFunc(d.Ties, ties.Compare)
		return err
	})
}

func findPairs(d *network.Data, named [][2]string) ([]ties.Pair, error) {
	index := indexOf(d.Labels)
	pairs := make([]ties.Pair, len(named))
	for t, tie := range named {
		for end, label := range tie {
			node, known := index[label]
			if !known {
				return nil, fmt.Errorf("the tie from %q to %q: no node has the label %q%s",
					tie[0], tie[1], label, words.Suggest(label, d.Labels))
			}
			pairs[t][end] = node
		}
		if p := pairs[t]; !d.Directed && p[0] > p[1] {
			pairs[t] = ties.Pair{p[1], p[0]}
		}
	}
	return pairs, nil
}

// edit changes a shallow copy, so change must not write to the slices that it finds there.
func (n Network) edit(change func(d *network.Data) error) Network {
	if n.Err() != nil {
		return n
	}
	d := *n.data
	if err := change(&d); err != nil {
		return Network{err: err}
	}
	if err := d.Check(); err != nil {
		return Network{err: err}
	}
	return Network{data: &d}
}

// Err returns the first mistake in building the network. Every plan on the network returns it too.
func (n Network) Err() error {
	if n.data == nil && n.err == nil {
		return errors.New("the network is empty; make one with NewNetwork, or with package datasets")
	}
	return n.err
}

// Named returns the network with a name, for the titles of tables and figures.
func (n Network) Named(name string) Network {
	return n.edit(func(d *network.Data) error { d.Name = name; return nil })
}

// WithNote returns the network with a note, such as its source, that shows with it.
func (n Network) WithNote(note string) Network {
	return n.edit(func(d *network.Data) error { d.Notes = append(slices.Clip(d.Notes), note); return nil })
}

// WithNumbers returns the network with a numeric attribute, in node order. NaN
// is a blank. An attribute of the same name is replaced.
func (n Network) WithNumbers(name string, values []float64) Network {
	if slices.ContainsFunc(values, func(x float64) bool { return math.IsInf(x, 0) }) {
		return n.edit(func(*network.Data) error {
			return fmt.Errorf("attribute %q has an infinite value; give a finite one, or NaN for a blank", name)
		})
	}
	return n.with(network.Attribute{Name: name, Numbers: slices.Clone(values)})
}

// WithText returns the network with a text attribute, in node order. The empty
// text is a blank. An attribute of the same name is replaced.
func (n Network) WithText(name string, values []string) Network {
	return n.with(network.Attribute{Name: name, Text: slices.Clone(values)})
}

// WithGroups returns the network with a new attribute that is 1 where a test
// holds for a numeric one, 0 where it does not, and blank where that is blank.
func (n Network) WithGroups(name, from string, test func(float64) bool) Network {
	values, err := n.quantity(from)
	if err != nil || test == nil {
		return Network{err: cmp.Or(err, fmt.Errorf("the groups %q need a test", name))}
	}
	for i, x := range values {
		if values[i] = 0 * x; test(x) {
			values[i]++
		}
	}
	return n.WithNumbers(name, values)
}

func (n Network) with(a network.Attribute) Network {
	return n.edit(func(d *network.Data) error { setAttribute(d, a); return nil })
}

// put returns a copy of items with item in the place of the one that matches, or at the end.
func put[T any](items []T, item T, matches func(T) bool) []T {
	items = slices.Clone(items)
	if at := slices.IndexFunc(items, matches); at >= 0 {
		items[at] = item
		return items
	}
	return append(items, item)
}

// WithoutTie returns the network less one tie, with a note that says so.
func (n Network) WithoutTie(tail, head string) Network {
	return n.edit(func(d *network.Data) error {
		pairs, err := findPairs(d, [][2]string{{tail, head}})
		if err != nil {
			return err
		}
		if !slices.Contains(d.Ties, pairs[0]) {
			return fmt.Errorf("there is no tie from %q to %q to remove", tail, head)
		}
		*d = d.Keeping(func(tie ties.Tie) bool { return tie.Pair != pairs[0] })
		return nil
	}).WithNote(fmt.Sprintf("The tie from %q to %q was removed.", tail, head))
}

// read returns the data, which are empty after a mistake.
func (n Network) read() *network.Data {
	if n.data == nil {
		return &network.Data{}
	}
	return n.data
}

// Name returns the network's name, which may be empty.
func (n Network) Name() string { return n.read().Name }

// Directed reports whether ties have a direction.
func (n Network) Directed() bool { return n.read().Directed }

// NumNodes returns the number of nodes.
func (n Network) NumNodes() int { return len(n.read().Labels) }

// NumTies returns the number of ties.
func (n Network) NumTies() int { return len(n.read().Ties) }

// Labels returns the nodes' labels. Their order is the node order of every other method.
func (n Network) Labels() []string { return slices.Clone(n.read().Labels) }

// Notes returns the network's source, and what was merged, dropped, filled or derived since.
func (n Network) Notes() []string { return slices.Clone(n.read().Notes) }

// Ties returns the ties as positions in [Network.Labels], sorted.
func (n Network) Ties() [][2]int { return positions(n.read().Ties) }

// Has reports whether there is a tie from tail to head, which are positions in [Network.Labels].
func (n Network) Has(tail, head int) bool { return n.read().Has(tail, head) }

// Degrees returns the number of ties of each node, incoming and outgoing together.
func (n Network) Degrees() []float64 {
	degrees := make([]float64, n.NumNodes())
	for _, p := range n.read().Ties {
		degrees[p[0]]++
		degrees[p[1]]++
	}
	return degrees
}

// Attributes returns the names of the node attributes.
func (n Network) Attributes() []string {
	var names []string
	for _, a := range n.read().Attributes {
		names = append(names, a.Name)
	}
	return names
}

func (n Network) attribute(name string) (network.Attribute, error) {
	if err := n.Err(); err != nil {
		return network.Attribute{}, err
	}
	return n.data.Attribute(name)
}

// Numbers returns a numeric attribute, with NaN for a blank.
func (n Network) Numbers(attribute string) ([]float64, error) {
	a, _ := n.attribute(attribute)
	if _, logical := a.AsNumbers(); logical && a.Numbers == nil {
		return nil, fmt.Errorf("the attribute %q holds TRUE and FALSE as text; read it with Text, or Derive one of 1 and 0 from it",
			attribute)
	}
	return n.quantity(attribute)
}

// quantity is Numbers, but that TRUE and FALSE count as 1 and 0.
func (n Network) quantity(attribute string) ([]float64, error) {
	a, err := n.attribute(attribute)
	numbers, numeric := a.AsNumbers()
	if !numeric {
		return nil, cmp.Or(err, fmt.Errorf("the attribute %q holds text, not numbers; read it with Text", attribute))
	}
	return slices.Clone(numbers), nil
}

// Text returns any attribute as text, with the empty text for a blank.
func (n Network) Text(attribute string) ([]string, error) {
	a, err := n.attribute(attribute)
	if err != nil {
		return nil, err
	}
	values := make([]string, n.NumNodes())
	for i := range values {
		values[i] = a.Value(i)
	}
	return values, nil
}

// Levels returns the distinct values of an attribute, in the order that terms use.
func (n Network) Levels(attribute string) ([]string, error) {
	a, err := n.attribute(attribute)
	levels, _ := a.Levels()
	return levels, err
}
