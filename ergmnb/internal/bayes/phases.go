package bayes

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/path"
	"github.com/ergmnb/lab/ergmnb/internal/phase"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
)

// A posterior often ends at a cliff, beyond which nearly empty or nearly complete networks take over. A tour's chains would not
// reach those, so they are weighed apart, as in a search for the MLE. That needs the true scale of the likelihood, from path sampling.
const (
	// A second phase does not count if it lies farBelow under the near one in log-weight, and sureErrors of the error in that.
	farBelow, sureErrors = 5, 4
	// anchorError is the error of that scale where a phase counts. Cliffs are so steep that it hardly moves them.
	anchorError = 0.4
)

// farPhases are the second phases of a tour.
type farPhases struct {
	phases []*phase.Far
	// wall keeps the chains out of them all.
	wall *sampler.Wall
	// anchor is the log-likelihood of the near phase at θ, which is nil until that has been measured.
	anchor path.Value
	theta  []float64
}

// merged returns a phase with each of its rows once. Most of them are the same few.
func merged(far *phase.Far) *phase.Far {
	own, places := &phase.Far{Wall: far.Wall}, map[string]int{}
	for at, row := range far.Rows {
		key := fmt.Sprint(row)
		if place, known := places[key]; known {
			own.Offsets[place] = floats.LogSumExp([]float64{own.Offsets[place], far.Offsets[at]})
			continue
		}
		places[key], own.Rows, own.Offsets = len(own.Rows), append(own.Rows, row), append(own.Offsets, far.Offsets[at])
	}
	return own
}

// join adds second phases to the likelihood.
func (s *simulated) join(far farPhases) {
	if s.far = far; far.theta != nil {
		own, _ := s.weigh(far.theta, nil)
		s.level = far.anchor.Value - own
	}
}

// logNear returns the log-probability of the near phase at θ, given its log-likelihood there from [simulated.weigh].
func (s *simulated) logNear(theta []float64, logLik float64) float64 {
	logOdds := []float64{0} // against the near phase
	for _, far := range s.far.phases {
		eta := s.model.Eta(nil, theta, max(sample.Width(far.Rows), len(s.observed)))
		nearLogZ := model.DotRow(eta, s.observed) - logLik - s.level
		for at, row := range far.Rows {
			logOdds = append(logOdds, far.Offsets[at]+model.DotRow(eta, row)-nearLogZ)
		}
	}
	return -sample.Normalise(logOdds)
}

// contest is a point, with the log-odds of the networks near an end against those of the tour, but for the level of the likelihood.
type contest struct {
	theta   []float64
	logOdds float64
}

// contests returns those of some points at which an end is stable, and is not outweighed by the observed network alone.
func (t *tour) contests(end phase.End, points [][]float64) (all []contest) {
	tables := t.Model.NewTables(points[0])
	var shares []float64
	for _, theta := range points {
		tables.Fold(theta)
		logZ, stable := end.Weigh(tables, theta)
		if overObserved := logZ - t.Model.LogWeight(theta, t.simulated.observed); stable && overObserved > -farBelow {
			var logLik float64
			logLik, shares = t.simulated.weigh(theta, shares)
			all = append(all, contest{theta, overObserved + logLik})
		}
	}
	return all
}

// findPhase adds to the likelihood a second phase that counts at any of some points, and reports whether there was one.
func (t *tour) findPhase(points [][]float64) (found bool, err error) {
	for at := range t.ends {
		far, err := t.phaseAt(t.ends[at], t.contests(t.ends[at], points))
		if err != nil {
			return false, err
		}
		if far == nil {
			continue
		}
		t.ends = slices.Delete(t.ends, at, at+1)
		t.far.phases, t.far.wall = append(t.far.phases, merged(far)), t.far.wall.Within(far.Wall)
		t.simulated.join(t.far)
		for _, w := range t.walkers {
			w.x = t.pilot.Theta
		}
		return true, nil
	}
	return false, nil
}

// phaseAt returns the phase at an end, as it is weighed where it is closest to taking over. It is nil if that phase does not count
// in any contest, or if a chain leaves it by itself.
func (t *tour) phaseAt(end phase.End, contests []contest) (*phase.Far, error) {
	if contests == nil {
		return nil, nil
	}
	best := slices.MaxFunc(contests, func(a, b contest) int { return cmp.Compare(a.logOdds, b.logOdds) })
	slight := func() bool {
		return t.far.theta != nil && best.logOdds+t.simulated.level < -farBelow-sureErrors*t.far.anchor.Error
	}
	if slight() {
		return nil, nil
	}
	far, err := phase.FindAt(t.job, t.Model, []phase.End{end}, best.theta)
	if far == nil {
		return nil, err
	}
	if t.far.theta == nil {
		if err := t.anchorRoughly(end, best); err != nil || slight() {
			return nil, err
		}
	}
	if err := t.anchorClosely(end); err != nil || slight() {
		return nil, err
	}
	cliff := slices.MinFunc(contests, func(a, b contest) int {
		return cmp.Compare(math.Abs(a.logOdds+t.simulated.level), math.Abs(b.logOdds+t.simulated.level))
	})
	atCliff, err := phase.FindAt(t.job, t.Model, []phase.End{end}, cliff.theta)
	return cmp.Or(atCliff, far), err
}

// anchorRoughly measures the log-likelihood at the mode, as closely as it takes to tell which side wins a contest.
func (t *tour) anchorRoughly(end phase.End, c contest) error {
	mode := t.pilot.Theta
	atMode, _ := t.simulated.weigh(mode, nil)
	rival := &phase.Far{Wall: end.Wall, LogZ: c.logOdds - atMode + t.Model.LogWeight(mode, t.simulated.observed)}
	return t.anchor(path.Near(t.job, t.Model, t.base, mode, rival, anchorError))
}

// anchorClosely measures it to the [anchorError], or to the usual error of a log-likelihood if that is larger.
func (t *tour) anchorClosely(end phase.End) error {
	goal := path.Default(t.Model)
	goal.Error, goal.Stage = max(goal.Error, anchorError), "weighing a second phase"
	if t.far.anchor.Error <= goal.Error {
		return nil
	}
	return t.anchor(path.LogZ(t.job, t.Model, t.base, t.pilot.Theta, end.Wall, goal))
}

// anchor takes in the log of the near phase's normalising constant at the mode. A tour gives up if that cannot be had.
func (t *tour) anchor(logZ path.Value, err error) error {
	if err != nil || logZ.Unsettled {
		return t.unlessStopped(errNoTour)
	}
	t.far.theta, t.far.anchor = t.pilot.Theta, logZ
	t.far.anchor.Value = t.Model.LogWeight(t.far.theta, t.simulated.observed) - logZ.Value
	t.simulated.join(t.far)
	return nil
}
