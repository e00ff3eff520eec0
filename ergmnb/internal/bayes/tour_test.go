package bayes

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// tourOf returns a tour on a network of any size, or nil if there is no mode to start from.
func tourOf(t *testing.T, target *Target, seed int) *tour {
	e := newEngine(job.New(t.Context(), uint64(seed), 1), target)
	_, peak, err := e.climb()
	if err != nil {
		t.Fatal(err)
	}
	if peak.Sample == nil {
		return nil
	}
	return newTour(*e, peak, Options{ESS: 400})
}

// These networks are far smaller than any that the sampler tours, and their posteriors much less regular.
func TestToursMatchEnumerationWithinTheirErrors(t *testing.T) {
	calibration := oracle.NewCalibration(t)
	for _, c := range gridCases() {
		if c.name == "exact" || strings.Contains(c.name, "unknown dyads") {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			target := &Target{Model: c.Model(), Scalars: c.scalars, Blocks: c.blocks}
			want, seeds, finished := onGrid(oracle.Enumerate(target.Model), c.logPrior, c.box, 240), oracle.Effort(5, 30), 0
			for seed := range seeds {
				tour := tourOf(t, target, seed)
				if tour == nil {
					continue
				}
				d, err := tour.sample()
				if errors.Is(err, errNoTour) {
					continue
				} else if err != nil {
					t.Fatal(err)
				}
				finished++
				for k, shared := range d.Shared {
					series := Column(d.Points, k)
					mean, sd := stat.MeanStdDev(series, nil)
					share := math.Sqrt(1/diagnose.ESS(diagnose.Split(series, d.Chains)) + shared.Bulk)
					calibration.Add(c.name+", "+target.Model.Params[k].Name, (mean-want.mean[k])/(share*sd))
					if math.Abs(sd/want.sd[k]-1) > 5/math.Sqrt(400) {
						t.Errorf("seed %d: the sd of coordinate %d is %.3f, want %.3f", seed, k, sd, want.sd[k])
					}
				}
			}
			if 2*finished < seeds {
				t.Errorf("only %d of %d tours finished", finished, seeds)
			}
		})
	}
}

// No node has a low degree, so the data hardly tell a negative coefficient of gwdegree from a positive one. But under a
// negative one the empty network outweighs all others, and no chain from the data would find it.
func TestATourEndsAtTheCliffOfASecondPhase(t *testing.T) {
	const nodes, reach = 30, 4
	data := oracle.Network("30:")
	for i, j := range ties.Dyads(nodes, false) {
		if j-i <= reach || j-i >= nodes-reach {
			data.Ties = append(data.Ties, ties.Pair{int32(i), int32(j)})
		}
	}
	m := oracle.Compile(data, "edges + gwdegree(0.3, fixed=TRUE)", "")
	target := &Target{Model: m, Scalars: []Scalar{scalar(Normal, 0, 100), scalar(Normal, -6, 1)}}
	tour := tourOf(t, target, 1)
	d, err := tour.sample()
	if err != nil || len(tour.far.phases) != 1 {
		t.Fatalf("got %v, with %d second phases", err, len(tour.far.phases))
	}
	for _, theta := range evenly(d.Points, 100) { // the empty network has a weight of 1, so no likelihood is above the observed weight
		if own := m.LogWeight(theta, m.ObservedRow()); own < tour.base.LogLik-15 {
			t.Fatalf("at the draw %v the log-likelihood is at most %.0f, against %.0f for edges alone", theta, own, tour.base.LogLik)
		}
	}
}
