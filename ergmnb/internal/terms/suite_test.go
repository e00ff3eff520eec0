package terms_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ergmnb/lab/ergmnb/internal/formula"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
	"github.com/ergmnb/lab/ergmnb/internal/terms"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

func randomGraph(r *rand.Rand, n int, kind string, density float64) graph {
	directed := kind == "directed"
	a := graph{directed: directed, twoMode: kind == "two-mode", w: make([]float64, n*n)}
	for i := range n {
		a.y, a.g, a.x = append(a.y, make([]bool, n)), append(a.g, float64(i%3)), append(a.x, r.NormFloat64())
	}
	for i, j := range ties.Dyads(n, directed) {
		a.set(i, j, a.possible(i, j) && (r.Float64() < density || density > 0 && a.y[j][i] && r.Float64() < 0.4))
		if a.w[i*n+j] = float64(r.IntN(5)); !directed {
			a.w[j*n+i] = a.w[i*n+j]
		}
	}
	return a
}

func (a graph) possible(i, j int) bool { return i != j && (!a.twoMode || mode(i) != mode(j)) }

func (a graph) set(i, j int, tied bool) {
	if a.y[i][j] = tied; !a.directed {
		a.y[j][i] = tied
	}
}

// data returns the graph with node order[i] in place i.
func (a graph) data(order []int) *network.Data {
	n := len(order)
	d := &network.Data{Directed: a.directed, Attributes: []network.Attribute{{Name: "g"}, {Name: "x"}},
		Covariates: []network.Covariate{{Name: "w"}, {Name: "marked"}}}
	for _, i := range order {
		if a.twoMode {
			d.Modes = append(d.Modes, mode(i))
		}
		d.Labels = append(d.Labels, strconv.Itoa(i))
		d.Attributes[0].Numbers, d.Attributes[1].Numbers = append(d.Attributes[0].Numbers, a.g[i]), append(d.Attributes[1].Numbers, a.x[i])
		for _, j := range order {
			d.Covariates[0].Values = append(d.Covariates[0].Values, a.w[i*n+j])
			d.Covariates[1].Values = append(d.Covariates[1].Values, one(i != j && marked(a.w[i*n+j])))
		}
	}
	for i, j := range ties.Dyads(n, a.directed) {
		if a.y[order[i]][order[j]] {
			d.Ties = append(d.Ties, ties.Pair{int32(i), int32(j)})
		}
	}
	return d
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-7*(1+math.Abs(b)) }

// unit returns the θ at which the log-weight of a graph is the model's one statistic.
func unit(m *model.Model) []float64 {
	theta := m.Zero()
	theta[0] = 1
	return theta
}

func eachDefinition(t *testing.T, check func(t *testing.T, text, kind string, count func(graph) float64)) {
	for kind, sets := range map[string][]definitions{"undirected": {anyDirection, undirectedOnly},
		"directed": {anyDirection, directedOnly}, "two-mode": {twoModeOnly}} {
		for _, set := range sets {
			for text, count := range set {
				t.Run(kind+" "+text, func(t *testing.T) {
					t.Parallel()
					check(t, text, kind, count)
				})
			}
		}
	}
}

func TestStatisticsAndChangesMatchASlowRecount(t *testing.T) {
	eachDefinition(t, func(t *testing.T, text, kind string, count func(graph) float64) {
		r := rand.New(rand.NewPCG(1, 2))
		for _, size := range []struct {
			n, toggles int
			density    float64
		}{{7, 40, 0.4}, {12, 40, 0.15}, {64, 3, 0.1}, {65, 3, 0.6}, {127, 1, 0.04}, {129, 1, 0.05}, {270, 1, 0.02}} {
			if size.n > 200 && !oracle.Long || size.density > 0.5 && strings.HasPrefix(text, "cycle(") {
				continue
			}
			a := randomGraph(r, size.n, kind, size.density)
			m, want := oracle.Compile(a.data(model.EachNode(size.n)), text, ""), count(a)
			relabelled := oracle.Compile(a.data(r.Perm(size.n)), text, "")
			if got := relabelled.LogWeight(unit(m), relabelled.ObservedRow()); !near(got, want) {
				t.Fatalf("%d nodes, relabelled: got %g, want %g", size.n, got, want)
			}
			var graphs []*model.Graph
			for _, layout := range []ties.Layout{ties.Bits, ties.ListedBits, ties.Lists} {
				graphs = append(graphs, m.NewGraph(ties.New(m.N, m.Directed, layout, m.Observed)))
			}
			untabulated, err := model.NewUntabulated(m.Spec)
			if err != nil {
				t.Fatal(err)
			}
			graphs = append(graphs, untabulated.ObservedGraph())
			for range size.toggles {
				i := r.IntN(m.N)
				j := i
				for !a.possible(i, j) {
					j = r.IntN(m.N)
				}
				tied, before := a.y[i][j], want
				a.set(i, j, !tied)
				want = count(a)
				for layout, g := range graphs {
					tables := g.Model.NewTables(unit(m))
					first := g.LogOdds(tables, i, j, tied)
					g.Toggle(i, j, tied)
					change, second := (want-before)*(1-2*one(tied)), g.LogOdds(tables, i, j, !tied)
					if got := m.LogWeight(unit(m), g.Row(nil)); !near(got, want) || !near(first+want, change+want) || !near(first, second) {
						t.Fatalf("%d nodes, layout %d: statistic %g, want %g; changes %g and %g, want %g",
							m.N, layout, got, want, first, second, change)
					}
				}
			}
		}
	})
}

func TestFormulasForTheCompleteAndEmptyGraph(t *testing.T) {
	eachDefinition(t, func(t *testing.T, text, kind string, count func(graph) float64) {
		for _, density := range []float64{0, 1} {
			a := randomGraph(rand.New(rand.NewPCG(1, 2)), 6, kind, density)
			m := oracle.Compile(a.data(model.EachNode(6)), text, "")
			if m.HasCounters() || !m.Space.AllDyadsFree() {
				return // these have no formula, and are counted
			}
			if got := m.LogWeight(unit(m), m.CompleteRow()); density == 1 && !near(got, count(a)) {
				t.Errorf("complete graph: got %g, want %g", got, count(a))
			}
			tables := m.NewTables(unit(m))
			if got, want := m.EndLogOdds(tables, density == 1), m.ObservedGraph().
				LogOdds(tables, 0, 1, density == 1); !m.Independent() && !near(got, want) {
				t.Errorf("density %g: log-odds %g, want %g", density, got, want)
			}
		}
	})
}

func TestNSumsEachDefinitionOverTheNetworks(t *testing.T) {
	eachDefinition(t, func(t *testing.T, text, kind string, count func(graph) float64) {
		if strings.Contains(text, "fixed=FALSE") || strings.HasPrefix(text, "Offset") {
			return // an estimated decay and an offset take no weights
		}
		r := rand.New(rand.NewPCG(1, 2))
		graphs := []graph{randomGraph(r, 6, kind, 0.5), randomGraph(r, 9, kind, 0.3)}
		total := func() float64 { return 6*count(graphs[0]) + 9*count(graphs[1]) }
		m := oracle.Compile(pooled(t, graphs), "N(~"+text+", lm=~0+n)", "")
		g, tables := m.ObservedGraph(), m.NewTables(unit(m))
		for range 30 {
			at := r.IntN(2)
			a, first := graphs[at], 6*at
			i, j := r.IntN(len(a.y)), r.IntN(len(a.y))
			if !a.possible(i, j) {
				continue
			}
			tied, before := a.y[i][j], total()
			a.set(i, j, !tied)
			want, change := total(), g.LogOdds(tables, first+i, first+j, tied)*(1-2*one(tied))
			g.Toggle(first+i, first+j, tied)
			if got := m.LogWeight(unit(m), g.Row(nil)); !near(got, want) || !near(before+change, want) {
				t.Fatalf("statistic %g, and by its change %g, want %g", got, before+change, want)
			}
		}
	})
}

func TestCoincidenceCountsTheCommonNeighboursOfEachPair(t *testing.T) {
	a := randomGraph(rand.New(rand.NewPCG(1, 2)), 12, "two-mode", 0.6)
	var want []float64
	for i, j := range ties.Dyads(12, false) {
		if mode(i) == 2 && mode(j) == 2 {
			want = append(want, a.partners("OTP", i, j))
		}
	}
	m := oracle.Compile(a.data(model.EachNode(12)), "coincidence", "")
	for at, count := range want {
		theta := m.Zero()
		theta[at] = 1
		if got := m.LogWeight(theta, m.ObservedRow()); got != count {
			t.Errorf("pair %d: got %g, want %g", at+1, got, count)
		}
	}
}

func TestEveryTermHasADefinition(t *testing.T) {
	defined := map[string]bool{"offset": true, "bd": true, "userterm": true} // not statistics of their own
	for name := range strings.FieldsSeq("N coincidence Form Persist Diss Cross Change memory delrecip timecov") {
		defined[name] = true // these have tests of their own
	}
	for _, text := range slices.Concat(slices.Collect(maps.Keys(anyDirection)),
		slices.Collect(maps.Keys(undirectedOnly)), slices.Collect(maps.Keys(directedOnly)), slices.Collect(maps.Keys(twoModeOnly))) {
		calls, _ := formula.Parse(text)
		defined[calls[0].Name] = true
	}
	for _, name := range terms.Names() {
		if ofCounts := strings.HasSuffix(terms.Describe(name).Networks, "of counts"); !defined[name] && !ofCounts { // R's records hold those
			t.Errorf("%s is not in the suite", name)
		}
	}
}

// pooled returns some graphs as the networks of a pool.
func pooled(t *testing.T, graphs []graph) *network.Data {
	pool := &network.Data{Directed: graphs[0].directed, Attributes: []network.Attribute{{Name: "g"}, {Name: "x"}}}
	var parts []*network.Data
	for block, a := range graphs {
		part, first := a.data(model.EachNode(len(a.y))), int32(len(pool.Labels))
		for _, p := range part.Ties {
			pool.Ties = append(pool.Ties, ties.Pair{first + p[0], first + p[1]})
		}
		for _, label := range part.Labels {
			pool.Labels, pool.Blocks = append(pool.Labels, label), append(pool.Blocks, block)
		}
		for at := range pool.Attributes {
			pool.Attributes[at].Numbers = append(pool.Attributes[at].Numbers, part.Attributes[at].Numbers...)
		}
		pool.Modes, parts = append(pool.Modes, part.Modes...), append(parts, part)
	}
	for _, own := range parts[0].Covariates {
		whole, err := network.PoolCovariate(own.Name, parts)
		if err != nil {
			t.Fatal(err)
		}
		pool.Covariates = append(pool.Covariates, whole)
	}
	return pool
}
