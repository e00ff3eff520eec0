package ergmnb

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/formula"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/terms"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// DyadTerm adds your own statistic: the sum over ties of a weight, which gets the
// positions of two nodes. The weights become a covariate of the model's network, as by
// [Network.WithCovariateFunc]. On the model of a loaded result that lacks them, DyadTerm gives them again.
func (m Model) DyadTerm(name string, weight func(tail, head int) float64) Model {
	old, err := m.Network().read().Covariate(name)
	lacking := old.Computed && old.Function == nil
	if err == nil && !lacking {
		return m.fail(fmt.Errorf("the network already has a covariate %q; give the term another name", name))
	}
	m = m.on(m.Network().WithCovariateFunc(name, weight))
	if lacking {
		return m
	}
	return m.add("dyadterm", text(name))
}

// Change is a change statistic: how much a statistic would grow if the tie
// tail→head, which is absent from g, were added. Chains call it millions of
// times and in parallel, so it should be quick, and must not write to shared variables.
type Change func(g Graph, tail, head int) float64

// ChangeTerm adds your own statistic, which is 0 in the empty graph and has a
// change statistic. Check it with [CheckChange]. It works with every estimator of binary ties,
// but not inside the operators S, N or those of a series.
// Results of such a model are never stored, since an edit to a function cannot
// be seen. On the model of a loaded result, ChangeTerm gives the term its function again.
func (m Model) ChangeTerm(name string, change Change) Model {
	if change == nil || m.users[name] != nil {
		return m.fail(fmt.Errorf("the term %q has no function, or is added twice; give each term its own name and function", name))
	}
	users := map[string]Change{name: change}
	maps.Copy(users, m.users)
	m.users = users
	call := formula.Call{Name: "userterm", Args: []formula.Arg{text(name)}}
	if slices.ContainsFunc(m.calls, func(c formula.Call) bool { return c.String() == call.String() }) {
		return m
	}
	return m.add(call.Name, call.Args...)
}

// changes returns the user's change statistics as the engine calls them.
func (m Model) changes() map[string]terms.Change {
	changes := map[string]terms.Change{}
	for name, change := range m.users {
		changes[name] = func(g *model.Graph, tail, head int) float64 {
			x := change(Graph{g}, tail, head)
			if !(math.Abs(x) < model.MaxValue) {
				panic(job.Refusal{Err: fmt.Errorf("the term %q has the change %g at the dyad (%d, %d); it must be a finite number",
					name, x, tail, head)})
			}
			return x
		}
	}
	return changes
}

// checkSymmetry refuses a change statistic of an undirected network that tells the two ends apart.
func (m Model) checkSymmetry(compiled *model.Model) error {
	if m.users == nil || compiled.Directed {
		return nil
	}
	g, r, labels, changes := compiled.ObservedGraph(), rng.New(0), m.network.data.Labels, m.changes()
	for _, name := range slices.Sorted(maps.Keys(m.users)) {
		for range 200 {
			if i, j := r.IntN(g.N), r.IntN(g.N); m.network.data.Possible(i, j) && !g.Has(i, j) {
				if there, back := changes[name](g, i, j), changes[name](g, j, i); math.Abs(there-back) > 1e-9*(1+math.Abs(there)) {
					return fmt.Errorf("the network is undirected, but the term %q gives %g from %q to %q and %g back; "+
						"make it symmetric, and try CheckChange", name, there, labels[i], labels[j], back)
				}
			}
		}
	}
	return nil
}

// Graph is the state of a chain, as a [Change] reads it. Nodes are positions in
// [Network.Labels]. In an undirected graph, ties in and out are the same. The zero Graph has no ties.
type Graph struct{ g *model.Graph }

// NumNodes returns the number of nodes.
func (g Graph) NumNodes() int {
	if g.g == nil {
		return 0
	}
	return g.g.N
}

// Has reports whether there is a tie from tail to head.
func (g Graph) Has(tail, head int) bool { return g.g != nil && g.g.Has(g.node(tail), g.node(head)) }

// OutDegree returns the number of ties from a node.
func (g Graph) OutDegree(node int) int {
	if g.g == nil {
		return 0
	}
	return g.g.Out.Degree(g.node(node))
}

// InDegree returns the number of ties to a node.
func (g Graph) InDegree(node int) int {
	if g.g == nil {
		return 0
	}
	return g.g.In.Degree(g.node(node))
}

// SharedPartners returns the number of nodes k with tail→k→head.
func (g Graph) SharedPartners(tail, head int) int {
	if g.g == nil {
		return 0
	}
	return ties.Shared(g.g.Out, g.node(tail), g.g.In, g.node(head))
}

// Out returns the nodes that a node has ties to, in no order, for a range loop.
func (g Graph) Out(node int) func(yield func(int) bool) {
	if g.g == nil {
		return noNodes
	}
	return g.g.Out.Each(g.node(node))
}

// In returns the nodes that have ties to a node, in no order, for a range loop.
func (g Graph) In(node int) func(yield func(int) bool) {
	if g.g == nil {
		return noNodes
	}
	return g.g.In.Each(g.node(node))
}

func noNodes(func(int) bool) {}

func (g Graph) node(i int) int {
	if i < 0 || i >= g.g.N {
		panic(job.Refusal{Err: fmt.Errorf("your term asked for node %d, but the nodes run from 0 to %d", i, g.g.N-1)})
	}
	return i
}

// CheckChange tests a change statistic against a plain count of the statistic.
// It toggles dyads of a network and of random ones on its nodes, and returns an
// error that shows the first dyad where the two disagree.
func CheckChange(n Network, change Change, count func(Network) float64) (err error) {
	defer job.Recover(&err)
	if count == nil {
		return errors.New("there is no function that counts the statistic")
	}
	m, err := NewModel(n).ChangeTerm("checked", change).compile()
	if err != nil {
		return err
	}
	r := rng.New(0)
	counted := func(g *model.Graph) float64 {
		return count(n.edit(func(d *network.Data) error { d.Ties, d.Unknown = g.Pairs(), nil; return nil }))
	}
	g := m.ObservedGraph()
	for _, density := range []float64{-1, 0, 0.1, 0.3, 0.7} { // the first is the network itself
		for i, j := range ties.Dyads(m.N, m.Directed) {
			if tied := g.Has(i, j); density >= 0 && tied != (n.data.Possible(i, j) && r.Float64() < density*min(1, 100/float64(m.N))) {
				g.Toggle(i, j, tied)
			}
		}
		for range 60 {
			i, j := r.IntN(m.N), r.IntN(m.N)
			if !n.data.Possible(i, j) {
				continue
			}
			if g.Has(i, j) {
				g.Remove(i, j)
			}
			got, before := change(Graph{g}, i, j), counted(g)
			g.Add(i, j)
			if want := counted(g) - before; !(math.Abs(got-want) <= 1e-8*(1+math.Abs(before))) {
				return fmt.Errorf("adding the tie from %q to %q, in a network of %d ties, changes the count by %g, "+
					"but the change statistic gives %g",
					n.data.Labels[i], n.data.Labels[j], g.Count()-1, want, got)
			}
		}
	}
	return nil
}
