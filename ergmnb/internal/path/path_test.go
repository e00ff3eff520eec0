package path

import (
	"math"
	"testing"

	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
	"github.com/ergmnb/lab/ergmnb/internal/phase"
)

func TestLogLikMatchesEnumerationWithinItsError(t *testing.T) {
	calibration := oracle.NewCalibration(t)
	for _, test := range []struct {
		oracle.Case
		theta  []float64
		phases bool
	}{
		{oracle.Case{Network: oracle.Graph7, Formula: "edges + triangle"}, []float64{-1.2, 0.7}, false},
		{oracle.Case{Network: oracle.Graph7, Formula: "edges + kstar(2)"}, []float64{-9, 1.8}, true},
		{oracle.Case{Network: oracle.Graph7, Formula: "edges + triangle"}, []float64{-3.5, 2.15}, true},
		{oracle.Case{Network: oracle.Graph7, Formula: `nodematch("g") + gwesp(fixed=FALSE)`, Space: "edges"},
			[]float64{0.5, 0.8, 0.9}, false},
		{oracle.Case{Network: oracle.Digraph5, Formula: "edges + mutual + ttriple + ctriple"}, []float64{-1.5, 1.5, 0.4, -0.6}, false},
		{oracle.Case{Network: oracle.Digraph5, Formula: "mutual + ttriple", Space: "degrees"}, []float64{1.5, 0.6}, false},
		{oracle.Case{Network: oracle.Digraph4 + " 2?1 2?3 3?2 3?1", Formula: "edges + mutual + ttriple"}, []float64{-1, 1, 0.4}, false},
		{oracle.Case{Network: oracle.Digraph5, Formula: `edges + bd(maxout=2) + offset(mutual, 1) + offset(nodeicov("x"), -0.3)`},
			[]float64{0.5}, false},
		{oracle.Case{Network: oracle.TwoMode7, Formula: "edges + gwb1dsp(0.5, fixed=TRUE) + b2degree(1)"},
			[]float64{-0.5, 0.6, 0.4}, false},
		{oracle.Case{Network: oracle.TwoMode7, Formula: `cycle(4) + offset(absdiff("x"), -0.3)`, Space: "degrees"}, []float64{0.7}, false},
		{oracle.Case{Network: "5: 0-1 0-2 0-4 1-2 1-4 2-4", Formula: "edges + offset(degree(1), -Inf)"}, []float64{-0.2}, false},
		{oracle.Case{Network: oracle.Graph6, Formula: "edges + triangle", Space: `bd(minout=1, maxout=3) + fixedas(w)`},
			[]float64{0.3, 0.4}, false},
		{oracle.Case{Network: oracle.Graph6, Formula: `nodecov("x")`, Space: `edges + bd(attribs="g", maxout=2)`}, []float64{0.2}, false},
		{oracle.Case{Network: "4: 0>1 0>2 1>0 2>0 2>1 3?0 3?1 3?2", Formula: "edges + mutual", Space: "bd(minout=1, maxout=2)"},
			[]float64{0.5, 1}, false},
		{oracle.Case{Network: oracle.Digraph4, Formula: `mutual + nodeocov("x")`, Space: "odegreedist"}, []float64{1, -0.3}, false},
		{oracle.Case{Network: oracle.Graph7, Formula: "edges + triangle", Taper: 2}, []float64{-3.5, 2.15}, false},
		{oracle.Case{Network: oracle.Digraph5, Formula: "mutual + ttriple", Space: "edges", Taper: 1}, []float64{1.5, 0.6}, false},
		{oracle.Case{Network: oracle.Graph7, Formula: "edges + kstar(2)", Taper: 3}, []float64{-9, 1.8}, true},
	} {
		t.Run(test.String(), func(t *testing.T) {
			t.Parallel()
			m := test.Model()
			if far, _ := phase.Find(job.New(t.Context(), 1, 1), m, test.theta); (far != nil) != test.phases {
				t.Errorf("second phase found: %v", far != nil)
			}
			want, base := oracle.Enumerate(m).LogLik(test.theta), closed.NewBase(m)
			target := DefaultError(m) * float64(oracle.Effort(4, 2))
			for seed := range oracle.Effort(10, 40) {
				got, err := LogLik(job.New(t.Context(), uint64(seed), 1), m, base, test.theta, Within(target))
				if err != nil || got.Error > 2*target {
					t.Fatalf("got %v, %v", got, err)
				}
				calibration.Add(t.Name(), (got.Value-want)/got.Error)
			}
		})
	}
}

func TestBridgeMatchesEnumerationWithinItsError(t *testing.T) {
	calibration := oracle.NewCalibration(t)
	for _, test := range []struct {
		network, smaller, larger string
		from, to                 []float64
	}{
		{oracle.Graph7, "edges + triangle", `nodematch("g") + triangle + edges`, []float64{-1.2, 0.7}, []float64{-0.9, 0.5, -0.6}},
		{oracle.Graph7, "edges + gwesp(0.2, fixed=TRUE)", "edges + gwesp(fixed=FALSE)", []float64{-1, 0.4}, []float64{-1.2, 0.3, 1.1}},
		{oracle.Graph7, "edges + gwesp(fixed=FALSE)", "edges + gwesp(fixed=FALSE) + kstar(2)",
			[]float64{-1, 0.4, 0.2}, []float64{0, 0.3, 1.1, -0.2}},
		// with a second phase
		{oracle.Graph7, "edges + triangle", "edges + triangle + kstar(2)", []float64{-3.5, 2.15}, []float64{-3.6, 2, 0.05}},
		{oracle.Digraph4 + " 2?1 2?3 3?2", "edges + ttriple", "edges + mutual + ttriple", []float64{-0.7, 0.3}, []float64{-1, 1, 0.4}},
	} {
		t.Run(test.smaller+" to "+test.larger, func(t *testing.T) {
			t.Parallel()
			from := Fitted{oracle.Case{Network: test.network, Formula: test.smaller}.Model(), test.from}
			to := Fitted{oracle.Case{Network: test.network, Formula: test.larger}.Model(), test.to}
			want := oracle.Enumerate(to.Model).LogLik(to.Theta) - oracle.Enumerate(from.Model).LogLik(from.Theta)
			for seed := range oracle.Effort(14, 60) {
				b, err := NewBridge(job.New(t.Context(), uint64(seed), 1), from, to)
				if err != nil {
					t.Fatal(err)
				}
				got, err := b.LogRatio(func(float64) float64 { return 0.05 })
				if err != nil || got.Error > 0.1 {
					t.Fatalf("got %v, %v", got, err)
				}
				calibration.Add(t.Name(), (got.Value-want)/got.Error)
			}
		})
	}
}

// The ratio has the closed form 2450 (log 2 − log(1 + 1/e)) = 930.7195.
func TestLongPathOnTheEmptyDigraph(t *testing.T) {
	d := oracle.Network("50:")
	d.Directed = true
	m := oracle.Compile(d, "edges", "")
	base, want := closed.Base{Theta: []float64{0}}, 2450*(math.Ln2-math.Log1p(math.Exp(-1)))
	for _, target := range []float64{0.2, 0.05} {
		got, err := LogZ(job.New(t.Context(), 1, 0), m, base, []float64{-1}, nil, Within(target))
		if err != nil || got.Error > 1.1*target || math.Abs(-got.Value-want) > 3.5*got.Error {
			t.Errorf("target %g: got %v, %v; want %g", target, got, err, -want)
		}
	}
}
