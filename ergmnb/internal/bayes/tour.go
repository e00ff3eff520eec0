package bayes

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/estimate"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/phase"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
)

// The exchange algorithm draws fresh networks for each proposal, and throws them away. It needs dozens of independent networks for one
// effective draw. A tour keeps them all: its chains wander among values of θ from the posterior, and their networks give a [simulated]
// likelihood wherever that has its mass. About one independent network then buys one effective draw.
//
// A tour that cannot vouch for its answer gives up, and the exchange algorithm takes over.
const (
	// The networks that cover a posterior are coverFactor times 2ᵖ, for p parameters. So a tour takes at most mostToured.
	// Below leastToured dyads a posterior is wide and irregular, and the exchange algorithm is quick.
	coverFactor, mostToured, leastToured = 12, 10, 300
	// The chains stop at from leastStops to mostStops values of θ, and at one for each networksPerStop of the cover.
	leastStops, mostStops, networksPerStop = 48, 400, 6
	// After burnInTaus autocorrelation times, the sample starts with the cover, or with firstSize such times if that is more.
	burnInTaus, firstSize = 2, 60
	// The chains are caught in a tail if they have in effect been to less than leastEvenness of their stops.
	// Their networks then join those of the scouts, and they set out anew, up to mostTours times in all.
	leastEvenness, mostTours = 0.4, 5
	// A draw strays if the scouts put its log-likelihood lower by strayMargin. A tour may end with mostStrays of them.
	strayMargin, mostStrays = 3, 0.01
	// The likelihood's error may take up likelihoodShare of the variance that the effective size allows.
	// Draws are cheap, so they get drawsFactor times that size. Each takes up to about iterationsPerDraw.
	likelihoodShare, drawsFactor, iterationsPerDraw = 0.72, 4, 5
	// Where few networks count, the likelihood is too high on average, and so the posterior is too wide.
	// Its sd errs by about a third of the mean concentration. Holding that to mostConcentration over
	// the root of the effective size keeps the bias below a third of the noise.
	mostConcentration = 0.6
	// A sample whose slowest statistic has less than leastSize as its effective size misjudges its own errors.
	leastSize = 80
	// The errors are measured at errorPoints draws. A sample grows by mostGrowth at most before they are measured again.
	errorPoints, mostGrowth, growthMargin = 800, 3, 1.1
	// A tour gives up after patientDraws independent networks for each effective draw, which is less than the exchange algorithm needs.
	// Its budget is never less than that for usualSize draws.
	patientDraws, usualSize = 12, 500
)

// errNoTour ends a tour that gives up.
var errNoTour = errors.New("the simulated likelihood does not cover the posterior")

// errCaught ends one that may set out anew.
var errCaught = errors.New("the chains are caught in a tail of the posterior")

// tour is the sampler on a simulated likelihood.
type tour struct {
	*metropolis
	options Options
	scouted scouted
	// budget is the sweeps that are left.
	budget    int
	wasCaught bool
	// atMode are the chains that drew the pilot. The others draw the networks, from the mixture.
	atMode, chains *sample.Ensemble
	networks       *sample.Sample
	mixture        *sample.Mixture
	// ends are those that have not been found to count, and far the second phases at the others.
	ends []phase.End
	far  farPhases
}

// tours reports whether a tour may be tried. Whoever sets the length of the auxiliary chains asks for the exchange algorithm,
// and so does a budget of iterations that is too short for a tour's draws.
func (e *engine) tours(mode estimate.Peak, o Options) bool {
	m := e.Model
	if o.AuxSweeps > 0 || o.MaxIterations > 0 && float64(o.MaxIterations) < iterationsPerDraw*drawsFactor*o.ESS {
		return false
	}
	return mode.Sample != nil && e.Sides == 0 && m.Counting == nil && !m.Incomplete() &&
		len(m.Params) <= mostToured && m.Varying() >= leastToured
}

// newTour returns a tour that starts at a peak with a sample. It leaves the engine as it was.
func newTour(e engine, mode estimate.Peak, o Options) *tour {
	e.pilot = mode.Sample
	start := slices.Clone(mode.Sample.Theta)
	mean, information := e.pilot.Moments()
	e.firstGuide(start, newton.Point{Gradient: floats.SubTo(mean, e.pilot.Observed(), mean), Information: information})
	t := &tour{metropolis: newSampler(&e, start), options: o, atMode: mode.Chains, ends: phase.Ends(e.Model),
		budget: int(patientDraws * max(o.ESS, usualSize) * e.pilot.SweepsPerDraw())}
	networks := evenly(e.pilot.Rows, t.cover())
	t.learn([][]float64{start}, []float64{float64(len(networks))}, networks)
	return t
}

// sample samples the posterior, or returns [errNoTour].
func (t *tour) sample() (Draws, error) {
	for range mostTours {
		if err := t.scout(); err != nil {
			return Draws{}, err
		}
		if d, err := t.run(); !errors.Is(err, errCaught) {
			return d, err
		}
		t.budget, t.wasCaught = t.budget-t.chains.Sweeps, true
		caught := evenly(t.networks.Rows, t.cover())
		stops, visits := t.mixture.Visits(caught)
		t.learn(stops, visits, caught)
	}
	return Draws{}, errNoTour
}

// cover returns how many networks give a rough likelihood across the posterior.
func (t *tour) cover() int { return coverFactor << len(t.Model.Params) }

// explore draws from the posterior under the present likelihood, and fits the guide to it.
// If a second phase cuts into that, it does so again.
func (t *tour) explore() error {
	for {
		if _, err := t.window(firstWindow(t.Target)); err != nil {
			return err
		}
		if found, err := t.findPhase(evenly(t.points(), errorPoints)); err != nil || !found {
			return err
		}
	}
}

// simulate makes the likelihood that of some networks, and calls back any walker that this leaves out of reach.
func (t *tour) simulate(networks [][]float64, controls *diagnose.Controls, q *sample.Mixture) {
	t.simulated = newSimulated(t.Model, networks, controls, q)
	t.simulated.join(t.far)
	for _, w := range t.walkers {
		if t.simulated.outOfReach(w.x) {
			w.x = t.pilot.Theta
		}
	}
}

// setOut starts the chains on a mixture of the present draws.
func (t *tour) setOut() error {
	stops, perDraw := evenly(t.points(), min(max(t.cover()/networksPerStop, leastStops), mostStops)), t.pilot.SweepsPerDraw()
	t.mixture = sample.NewMixture(t.Model, stops, t.simulated.constants(stops))
	var err error
	if t.chains, err = sample.NewTour(t.job, t.mixture, t.atMode, t.far.wall, int(burnInTaus*perDraw)); err == nil {
		t.chains.Budget = max(t.budget, 1)
		t.networks, err = t.chains.Take(max(int(firstSize*perDraw), t.cover()) / t.job.Chains())
	}
	if err != nil {
		return t.unlessStopped(errNoTour)
	}
	return t.adopt()
}

// unlessStopped returns why the job was stopped, if it was, and else an error.
func (t *tour) unlessStopped(err error) error { return cmp.Or(t.job.Err(), err) }

// grow lengthens the sample of networks towards a factor, if the budget has room for that.
func (t *tour) grow(factor float64) error {
	if t.chains.Spent() || t.chains.Grow(t.networks, min(growthMargin*factor, mostGrowth)) != nil {
		return t.unlessStopped(errNoTour)
	}
	return t.adopt()
}

// adopt makes the likelihood that of the tour's networks, and explores the posterior that it gives.
func (t *tour) adopt() error {
	_, visits := t.mixture.Visits(evenly(t.networks.Rows, errorPoints))
	floats.Scale(1/floats.Sum(visits), visits)
	if evenness := 1 / concentration(visits) / float64(len(visits)); !(evenness > leastEvenness) {
		return errCaught
	}
	t.networks.ThinTo(t.mostRows())
	t.simulate(t.networks.Rows, t.networks.Controls, t.mixture)
	return t.explore()
}

// mostRows returns how many networks are worth keeping, since each adds to the time of every draw. There
// must be enough for the effective size, and enough to cover the posterior.
func (t *tour) mostRows() int {
	const perDraw, perCover = 12, 4
	size := max(t.options.ESS, usualSize)
	return int(max(perDraw*size, perCover*math.Exp2(float64(len(t.Model.Params)))*math.Sqrt(size)/mostConcentration))
}

// lack returns the shared errors at the present draws, and the factor by which the networks are too few.
func (t *tour) lack() (shared []Shared, factor float64) {
	shared, meanConcentration := t.simulated.errors(t.networks, evenly(t.points(), errorPoints))
	factor = max(meanConcentration*math.Sqrt(t.options.ESS)/mostConcentration, leastSize/t.networks.ESS())
	for _, own := range shared {
		factor = max(factor, own.Bulk*t.options.ESS/likelihoodShare)
	}
	return shared, factor
}

// run lengthens a tour until it is accurate at the draws that it gives.
func (t *tour) run() (Draws, error) {
	if err := t.setOut(); err != nil {
		return Draws{}, err
	}
	var warnings []string
	for final := false; ; {
		shared, factor := t.lack()
		var err error
		switch {
		case factor <= 1 && final && t.strays():
			err = errNoTour
		case factor <= 1 && final:
			return t.report(shared, warnings), t.job.Err()
		case factor <= 1:
			warnings, err = t.sampleTo(t.options, drawsFactor*t.options.ESS)
			final = true
		case factor > 1:
			err, final = t.grow(factor), false
		default: // it is NaN
			err = errNoTour
		}
		if err != nil {
			return Draws{}, err
		}
	}
}

// strays reports that draws lie where the scouts found the likelihood far lower than the tour did. The tour has then missed some networks.
func (t *tour) strays() bool {
	points := evenly(t.points(), errorPoints)
	return risen(t.simulated.constants(points), t.scouted.likelihood.constants(points), strayMargin) > mostStrays
}

func (t *tour) report(shared []Shared, warnings []string) Draws {
	d, networks := t.result(), t.networks
	d.Shared, d.Warnings = shared, append(warnings, estimate.Instability(t.job, t.pilot)...)
	d.Notes = append(d.Notes, fmt.Sprintf("The likelihood was simulated from %d networks, drawn across the posterior in %d sweeps. "+
		"All draws share its Monte Carlo error, and the effective sizes count that in.", len(networks.Rows), networks.Sweeps()))
	if t.wasCaught {
		d.Notes = append(d.Notes, "Just beyond the posterior, chains were caught among networks unlike the observed one. "+
			"Its tail ends at that edge, so its outermost quantiles are less sure than their effective size says.")
	}
	return d
}
