package chain

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ergmnb/lab/ergmnb/internal/enumerate"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

var layouts = []ties.Layout{ties.Bits, ties.ListedBits, ties.Lists}

var cases = []struct {
	oracle.Case
	theta []float64
}{
	{oracle.Case{Network: oracle.Graph5, Formula: `edges + triangle + nodecov("x")`}, []float64{-1, 0.5, 0.1}},
	{oracle.Case{Network: oracle.Graph5, Formula: `edges + gwesp(fixed=FALSE) + gwdegree(0.4, fixed=TRUE)`},
		[]float64{-0.8, 0.5, 0.7, -0.6}},
	{oracle.Case{Network: oracle.Digraph4, Formula: `edges + mutual + ttriple + ctriple + istar(2) + ostar(2) + m2star`},
		[]float64{-0.9, 1, 0.3, -0.5, 0.2, -0.3, -0.1}},
	{oracle.Case{Network: oracle.Digraph4, Formula: `edges + nodematch("g") + gwesp(0.3, fixed=TRUE) + esp(1, type="OSP")`},
		[]float64{-1, 0.6, 0.4, -0.3}},
	{oracle.Case{Network: oracle.Graph6, Formula: `nodematch("g") + gwesp(0.5, fixed=TRUE)`, Space: "edges"}, []float64{1, 0.5}},
	{oracle.Case{Network: oracle.Digraph4, Formula: `mutual + ttriple + nodecov("x")`, Space: "edges"}, []float64{1, 0.5, -0.3}},
	{oracle.Case{Network: oracle.Graph7, Formula: `triangle + nodematch("g")`, Space: "degrees"}, []float64{0.6, 0.5}},
	{oracle.Case{Network: oracle.Digraph5, Formula: `mutual + ttriple + ctriple`, Space: "degrees"}, []float64{0.7, 0.3, -0.4}},
	{oracle.Case{Network: oracle.Digraph4, Formula: `mutual + istar(2)`, Space: "odegrees"}, []float64{0.7, 0.4}},
	{oracle.Case{Network: oracle.Digraph4, Formula: `mutual + ostar(2)`, Space: "idegrees"}, []float64{0.7, 0.4}},
	{oracle.Case{Network: oracle.TwoMode7, Formula: `edges + cycle(4) + b1star(2)`}, []float64{-0.5, 0.4, -0.3}},
	{oracle.Case{Network: oracle.TwoMode7, Formula: `gwb2dsp(0.5, fixed=TRUE)`, Space: "edges"}, []float64{0.6}},
	{oracle.Case{Network: oracle.TwoMode7, Formula: `absdiff("x")`, Space: "degrees"}, []float64{-0.3}},
	{oracle.Case{Network: oracle.Digraph4, Formula: `edges + bd(maxout=2) + gwnsp(0.5, fixed=TRUE) + balance`}, []float64{0.2, -0.3, 0.4}},
	{oracle.Case{Network: "5: 0-1 0-2 1-2", Formula: `edges + offset(degree(1), -Inf)`}, []float64{-0.5}},
	// With a taper: each kind of move, a curve, a counter, and an offset that divides the space.
	{oracle.Case{Network: oracle.Graph5, Formula: `edges + gwesp(fixed=FALSE) + nodecov("x")`, Taper: 1}, []float64{-0.8, 0.5, 0.7, 0.1}},
	{oracle.Case{Network: "4: 0>1 1>0 1>2 2>1 3>0", Formula: `edges + mutual + m2star + gwesp(0.3, fixed=TRUE)`, Taper: 1},
		[]float64{-1, 1.5, -0.2, 0.4}},
	{oracle.Case{Network: oracle.Graph6, Formula: `nodematch("g") + triangle`, Space: "edges", Taper: 0.7}, []float64{1, 0.5}},
	{oracle.Case{Network: oracle.Digraph5, Formula: `mutual + ttriple`, Space: "degrees", Taper: 0.7}, []float64{0.7, 0.3}},
	{oracle.Case{Network: oracle.TwoMode7, Formula: `edges + gwb1dsp(0.5, fixed=TRUE)`, Taper: 0.7}, []float64{-0.5, 0.4}},
	{oracle.Case{Network: "5: 0-1 0-2 1-2", Formula: `edges + offset(degree(1), -Inf)`, Taper: 1}, []float64{-0.5}},
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// misfit returns the p-value of the graphs that a chain visits, against their enumerated probabilities.
func misfit(c *Chain, theta []float64, step func()) float64 {
	m, exact, total := must(model.New(c.Model.Spec)), map[uint32]float64{}, 0.0 // with every attribute tabulated
	enumerate.Visit(m, func(code uint32, g *model.Graph) {
		if c.Wall.Holds(g.Count()) && (c.kernel.unknown == nil || agrees(g)) {
			exact[code] = math.Exp(m.LogWeight(theta, g.Row(nil)))
			total += exact[code]
		}
	})
	draws, thin := oracle.Effort(10_000, 100_000), 10
	if m.Divided || m.Doubt() != "" {
		thin = 50 // the test needs independent draws, and a tunnel is seldom taken
	}
	seen := map[uint32]float64{}
	for range draws {
		for range thin {
			step()
		}
		code := enumerate.Code(c.Set)
		if seen[code]++; exact[code] == 0 {
			return 0
		}
	}
	chiSquare, cells, rareSeen, rare := 0.0, 0.0, 0.0, 1e-9
	for code, weight := range exact {
		if expected := float64(draws) * weight / total; expected < 3 {
			rareSeen, rare = rareSeen+seen[code], rare+expected
		} else {
			chiSquare, cells = chiSquare+math.Pow(seen[code]-expected, 2)/expected, cells+1
		}
	}
	return distuv.ChiSquared{K: cells}.Survival(chiSquare + math.Pow(rareSeen-rare, 2)/rare)
}

func TestChainsVisitEachGraphWithItsProbability(t *testing.T) {
	for _, test := range cases {
		for _, layout := range layouts {
			t.Run(fmt.Sprint(test.Case, layout), func(t *testing.T) {
				t.Parallel()
				m := test.Model()
				c := NewKernelOn(m, test.theta, len(m.Observed), layout).NewChain(m.NewTables(test.theta), rng.New(1))
				step := c.Sweep
				if layout == ties.Lists && !m.Forbids {
					step = c.SweepReversibly
				}
				if p := misfit(c, test.theta, step); p < 1e-4 {
					t.Errorf("p = %g", p)
				}
			})
		}
	}
}

func TestMisfitSeesAWrongCoefficient(t *testing.T) {
	m, theta := cases[0].Model(), cases[0].theta
	c := NewKernel(m, theta, 4).NewChain(m.NewTables([]float64{-1, 0.65, 0.1}), rng.New(1))
	if p := misfit(c, theta, c.Sweep); p > 1e-6 {
		t.Errorf("p = %g", p)
	}
}

// Without its form for one-word rows, the main move is a scan wherever that covers the model.
func TestScansKeepTheDistribution(t *testing.T) {
	scanned := 0
	for _, test := range cases {
		m := test.Model()
		k := NewKernel(m, test.theta, 4)
		if k.blocks == nil {
			continue
		}
		scanned++
		k.onWords, k.moves[0].onWords = false, nil
		c := k.NewChain(m.NewTables(test.theta), rng.New(1))
		if p := misfit(c, test.theta, c.Sweep); p < 1e-4 {
			t.Errorf("%v: p = %g", test.Case, p)
		}
		if c.Wall = (&sampler.Wall{Least: 3, Most: 6}); m.Forbids {
			continue
		}
		c.Reset()
		if p := misfit(c, test.theta, c.SweepReversibly); p < 1e-4 {
			t.Errorf("%v, inside a wall: p = %g", test.Case, p)
		}
	}
	if scanned < 6 {
		t.Errorf("only %d cases are scanned", scanned)
	}
}

func TestWallAndGenericGibbsSweep(t *testing.T) {
	for _, test := range cases[:4] {
		m := test.Model()
		k := NewKernel(m, test.theta, 4)
		k.onWords, k.moves[0] = false, move{run: (*Chain).gibbsSweep}
		c := k.NewChain(m.NewTables(test.theta), rng.New(2))
		c.Wall = &sampler.Wall{Least: 3, Most: 6}
		if p := misfit(c, test.theta, c.Sweep); p < 1e-4 {
			t.Errorf("%v: p = %g", test.Case, p)
		}
	}
}

// Small graphs have no fringe of their own, so this gives them one, and lets it take nearly all the steps.
func TestFringeAndPairStepsKeepTheDistribution(t *testing.T) {
	theta := []float64{-1, 1.5, -0.2, 0.4, -0.7}
	for _, taper := range []float64{0, 1} {
		for _, pairs := range []bool{false, true} {
			m := oracle.Case{Network: oracle.Digraph4,
				Formula: `edges + mutual + m2star + gwesp(0.3, fixed=TRUE) + gwidegree(0.5, fixed=TRUE)`, Taper: taper}.Model()
			k := NewKernelOn(m, theta, len(m.Observed), ties.Lists)
			k.sparse.list, k.sparse.pairs = k.sparse.list[:1], pairs
			k.effort = 1
			k.setPaces(newPace([]float64{5, 60, 15}), newPace([]float64{40, 8, 30}))
			c := k.NewChain(m.NewTables(theta), rng.New(1))
			c.Wall = &sampler.Wall{Least: 2, Most: 9}
			calls := 0
			step := func() { // a sweep here has some 300 steps, so a fifth of the usual ten will do
				if calls++; calls%5 == 0 {
					c.Sweep()
				}
			}
			if p := misfit(c, theta, step); p < 1e-4 {
				t.Errorf("taper %g, pairs %v: p = %g", taper, pairs, p)
			}
		}
	}
}

func TestPacedStepsKeepTheDistributionOfAGraph(t *testing.T) {
	for _, test := range []int{1, 10} {
		m, theta := cases[test].Model(), cases[test].theta
		k := NewKernelOn(m, theta, len(m.Observed), ties.Lists)
		k.sparse.list, k.effort = k.sparse.list[:1], 1
		k.setPaces(newPace([]float64{1, 9, 3, 1}), newPace([]float64{6, 1, 4}))
		c := k.NewChain(m.NewTables(theta), rng.New(1))
		if p := misfit(c, theta, c.Sweep); p < 1e-4 {
			t.Errorf("%v: p = %g", cases[test].Case, p)
		}
	}
}

func TestAValleyOfDegreesIsFoundAndNoiseIsNot(t *testing.T) {
	r := rng.New(1)
	poisson := func(nodes int, mean float64) []float64 {
		counts := make([]float64, mostFringe)
		for range nodes {
			counts[int(distuv.Poisson{Lambda: mean, Src: r}.Rand())]++
		}
		return counts
	}
	for range 100 {
		counts := poisson(500, 15)
		if end := valleyEnd(smoothed(counts)); end != 0 {
			t.Fatalf("a valley ends at %d in %v", end, counts)
		}
		counts[0] += 200
		if end := valleyEnd(smoothed(counts)); end < 10 || end > 16 {
			t.Fatalf("the valley ends at %d in %v", end, counts)
		}
	}
}

// The two orientations of a 3-cycle have the same degrees, and no rectangle joins them.
func TestTriadSwitchIsNeeded(t *testing.T) {
	m := oracle.Case{Network: "4: 0>1 1>2 2>0 3>0 3>1 3>2", Formula: "mutual", Space: "degrees"}.Model()
	theta := []float64{0}
	c := NewKernel(m, theta, 6).NewChain(m.NewTables(theta), rng.New(1))
	if p := misfit(c, theta, c.Sweep); p < 1e-4 {
		t.Errorf("with both switches, p = %g", p)
	}
	if p := misfit(c, theta, c.switchRectangle); p > 1e-100 {
		t.Errorf("with rectangles alone, p = %g", p)
	}
}

func TestDrawsNearAnAnchorHaveTheStatedChances(t *testing.T) {
	test := cases[2]
	m := test.Model()
	k := NewKernel(m, test.theta, 5)
	c, anchor := k.NewChain(m.NewTables(test.theta), rng.New(1)), k.Anchor(true)
	var logChances []float64
	enumerate.Visit(m, func(_ uint32, g *model.Graph) { logChances = append(logChances, c.sweepFrom(anchor, g.Set)) })
	if total := floats.LogSumExp(logChances); math.Abs(total) > 1e-10 {
		t.Errorf("the chances sum to exp(%g)", total)
	}
	const draws = 50_000
	weights := make([]float64, draws)
	for i := range weights {
		logChance := c.DrawNear(anchor)
		weights[i] = m.LogWeight(test.theta, c.Row(nil)) - logChance
	}
	want, _ := oracle.Enumerate(m).Weigh(test.theta)
	if got := floats.LogSumExp(weights) - math.Log(draws); math.Abs(got-want) > 0.03 {
		t.Errorf("log Z by importance sampling is %g, want %g", got, want)
	}
}

func TestSweepsDoNotAllocate(t *testing.T) {
	for _, test := range cases {
		for _, layout := range layouts {
			m := test.Model()
			if m.Taper != nil && (m.Curved() || m.Divided) {
				continue // its rows are reduced for the taper, and a tunnel recounts them
			}
			c := NewKernelOn(m, test.theta, len(m.Observed), layout).NewChain(m.NewTables(test.theta), rng.New(1))
			row := make([]float64, m.Width())
			if n := testing.AllocsPerRun(200, func() { c.Sweep(); c.Row(row) }); n != 0 {
				t.Errorf("%v, layout %d: %g allocations in a sweep", test.Case, layout, n)
			}
		}
	}
}

func TestThePapersMovesAndTheJump(t *testing.T) {
	for _, test := range []int{0, 2} {
		m, theta := cases[test].Model(), cases[test].theta
		k, eta := NewKernel(m, theta, 4), m.Eta(nil, theta, m.Width())
		c, anchor := k.NewChain(m.NewTables(theta), rng.New(3)), k.Anchor(true)
		count := 0
		for name, step := range map[string]func(){
			"Koskinen": func() {
				for range 12 {
					c.Step(Moves{Hamming: 0.3, Complement: 0.1}, eta)
				}
			},
			"tie/no-tie": func() {
				if count++; count%10 == 0 { // it starts afresh, so only the step before a draw matters
					c.TieNoTie(250)
				}
			},
			"jump": func() { c.Sweep(); c.Jump(theta, anchor, &sampler.Wall{Most: 5}) },
		} {
			c.Rand, count = *rng.New(3), 0
			if c.Reset(); misfit(c, theta, step) < 1e-4 {
				t.Errorf("%v: the move %s misses the distribution", cases[test].Case, name)
			}
		}
	}
}
