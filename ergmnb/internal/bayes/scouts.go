package bayes

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Networks from the mode say nothing of what is rare there, such as an isolate, and may be common in the posterior's tail. The
// likelihood is then far too high in that tail, and a tour that went there would never come back. So short chains go first, each to one
// θ. Their networks only place the tour, which is why it does no harm that they are still near their start.
const (
	// A round has from leastScouts to mostScouts, and one for each two of the networks that cover the posterior.
	leastScouts, mostScouts = 32, 128
	// A scout settles for settlingTaus autocorrelation times, and then keeps at least leastKept networks.
	settlingTaus, leastKept = 0.75, 4
	// It is surprised if the log-likelihood at its θ falls by more than surprise, against that of the others. Scouting
	// ends when no more than mostSurprised of a round are, and fails after mostRounds.
	surprise, mostSurprised, mostRounds = 1.5, 0.05, 8
	// It also fails at a table of mostScouted entries, with one for each network and θ.
	mostScouted = 30_000_000
)

// scouted is all networks that were drawn to place the tour.
type scouted struct {
	thetas, rows [][]float64
	// counts has the number of networks from each θ.
	counts []float64
	// likelihood is what they give.
	likelihood *simulated
}

// learn adds the networks from some values of θ to what is scouted, and makes the likelihood that of them all.
func (t *tour) learn(thetas [][]float64, counts []float64, rows [][]float64) {
	known := &t.scouted
	known.thetas, known.counts, known.rows = append(known.thetas, thetas...), append(known.counts, counts...), append(known.rows, rows...)
	guesses := []float64{0}
	if known.likelihood != nil {
		guesses = known.likelihood.constants(known.thetas)
	}
	t.simulate(known.rows, nil, sample.FitMixture(t.Model, known.thetas, guesses, known.counts, known.rows))
	known.likelihood = t.simulated
}

// scout sends out rounds of scouts until the posterior holds no surprise.
func (t *tour) scout() error {
	for range mostRounds {
		if len(t.scouted.rows)*len(t.scouted.thetas) > mostScouted {
			break
		}
		if err := t.explore(); err != nil {
			return err
		}
		thetas := evenly(t.points(), min(max(1<<len(t.Model.Params)/2, leastScouts), mostScouts))
		found, err := t.sendScouts(thetas)
		if err != nil {
			return err
		}
		before := t.simulated.constants(thetas)
		t.learn(thetas, slices.Repeat([]float64{float64(len(found[0]))}, len(thetas)), slices.Concat(found...))
		if risen(before, t.simulated.constants(thetas), surprise) <= mostSurprised {
			return t.explore()
		}
	}
	return errNoTour
}

// risen returns the share of some constants that have risen by more than the median did, and a margin.
func risen(before, after []float64, margin float64) float64 {
	rises := floats.SubTo(make([]float64, len(before)), after, before)
	slices.Sort(rises)
	most := stat.Quantile(0.5, stat.Empirical, rises, nil) + margin
	return float64(floats.Count(func(rise float64) bool { return !(rise < most) }, rises)) / float64(len(rises))
}

// sendScouts returns the rows of the networks that a scout finds at each θ.
func (t *tour) sendScouts(thetas [][]float64) ([][][]float64, error) {
	settling, kept := int(settlingTaus*t.pilot.SweepsPerDraw())+1, max(t.cover()/len(thetas), leastKept)
	homes := t.atMode.Graphs()
	kernel, meter := sample.Tune(t.Model, t.pilot.Theta, len(t.Model.Observed), homes...), t.job.Meter("scouting the posterior", len(thetas))
	jobs, ceiling := t.job.Fork(len(thetas)), sample.CeilingOf(t.Model)
	walk := func(c sampler.Chain) (rows [][]float64) {
		for sweep := 0; len(rows) < kept && t.job.Err() == nil; sweep++ {
			if ceiling == 0 || c.Count() <= ceiling { // one that has filled up has shown enough
				c.Sweep()
			}
			if sweep >= settling {
				rows = append(rows, c.Row(nil))
			}
		}
		return rows
	}
	return job.Step(t.job, func() ([][][]float64, error) {
		found := make([][][]float64, len(thetas))
		return found, t.job.Parallel(len(thetas), func(i int) error {
			c := kernel.Start(thetas[i], jobs[i].Rand)
			c.Load(ties.List{Pairs: homes[i%len(homes)]})
			c.Confine(t.far.wall)
			found[i] = walk(c)
			meter.Add(1)
			return nil
		})
	})
}

// evenly returns up to so many of some rows, evenly spaced.
func evenly(all [][]float64, count int) (some [][]float64) {
	count = min(count, len(all))
	for i := range count {
		some = append(some, all[i*len(all)/count])
	}
	return some
}
