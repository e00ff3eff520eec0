package bayes

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

// byLangevin takes Langevin steps on a network of any size.
func byLangevin(j *job.Job, target *Target, size int) (Draws, error) {
	e := newEngine(j, target)
	start := e.approach()
	if start == nil {
		return Draws{}, errors.New("the steps have no start")
	}
	return e.sampleFrom(start, Options{ESS: float64(size)})
}

// The network is drawn with uneven effects and strong closure. The effects of its isolates have skewed posteriors.
func TestLangevinStepsAgreeWithTheExchangeAlgorithm(t *testing.T) {
	t.Parallel()
	const nodes = 30
	empty := oracle.Case{Network: "30:", Formula: "gwesp(0.3, fixed=TRUE) + sociality(nodes=TRUE)"}.Model()
	theta, r := []float64{0.6}, rng.New(1)
	for range nodes {
		theta = append(theta, -1.5+0.6*r.Normal())
	}
	c := chain.NewKernel(empty, theta, 2*nodes).NewChain(empty.NewTables(theta), r)
	for range 100 {
		c.Sweep()
	}
	m, _ := empty.With(c.Pairs())
	target, j, size := effectsTarget(m, 1), job.New(t.Context(), 1, 1), oracle.Effort(400, 4000)
	got, err := byLangevin(j, target, size)
	if err != nil || got.Pace == 0 {
		t.Fatal(err)
	}
	want, err := Sample(j, target, Options{ESS: float64(size)})
	if err != nil || want.Pace != 0 {
		t.Fatal(err)
	}
	logRatios := 0.0
	for _, k := range model.EachNode(target.Size()) {
		ours, theirs := Column(got.Points, k), Column(want.Points, k)
		mcse := math.Hypot(diagnose.MeanError(diagnose.Split(ours, got.Chains)), diagnose.MeanError(diagnose.Split(theirs, want.Chains)))
		logRatio := math.Log(stat.StdDev(ours, nil) / stat.StdDev(theirs, nil))
		if gap := stat.Mean(ours, nil) - stat.Mean(theirs, nil); math.Abs(gap) > 4*mcse || math.Abs(logRatio) > 4/math.Sqrt(float64(size)) {
			t.Errorf("coordinate %d: the means are %.1f errors apart, and the sds by a factor of %.2f", k, gap/mcse, math.Exp(logRatio))
		}
		logRatios += logRatio / float64(target.Size())
	}
	if math.Abs(logRatios) > mostBias/2+1/math.Sqrt(float64(size)) {
		t.Errorf("the sds are too large by %.3f on average", logRatios)
	}
}
