package bayes

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

// Only larger networks get a ridge of their own, so this gives one to a network that can be enumerated.
func TestProposalsAlongARidgeKeepThePosterior(t *testing.T) {
	c := gridCases()[5]
	target := &Target{Model: c.Model(), Scalars: c.scalars}
	want := onGrid(oracle.Enumerate(target.Model), c.logPrior, c.box, 240)
	e := newEngine(job.New(t.Context(), 1, 1), target)
	start, err := e.findMode()
	if err != nil || !target.Model.Curved() {
		t.Fatal(c.name, err)
	}
	e.guide.ridge = newRidge(target, e.pilot)
	e.guide.straight = e.guide.ridge.firstGuess(e.guide.fixed)
	for r := rng.New(1); r.IntN(50) > 0; {
		x := []float64{r.Normal(), 3 * r.Float64()}
		straight, there := e.guide.ridge.straighten(x)
		if again, back := e.guide.ridge.bend(straight); !floats.EqualApprox(x, again, 1e-9) || math.Abs(there-back) > 1e-9 {
			t.Fatalf("%v comes back as %v", x, again)
		}
	}
	s := newSampler(e, start)
	if err := s.warmUp(Options{}); err != nil {
		t.Fatal(err)
	}
	s.restart(s.ownComparer)
	err = s.advance("", oracle.Effort(3000, 30_000), 5000, func(w *walker, _ int) { w.step(e, 0) })
	want.holds(t, target, s.result(), err)
}
