package estimate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/identify"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// MLE finds the Monte Carlo maximum likelihood estimate, as in Hunter and Handcock (2006), or returns a [*Failure].
//
// Each round samples at θ, and climbs the surface that the sample gives, only as far as the sample supports. Once the maximum
// is near, samples are pooled. The search has converged when the latest one, drawn after the others had put
// the maximum, passes the test of [verdict].
func MLE(j *job.Job, m *model.Model, base closed.Base, o Options) (Estimate, error) {
	s := newSearch(j, m, base, o)
	if s.theta == nil {
		s.startAtPseudo()
	}
	if err := s.begin(); err != nil {
		return Estimate{}, err
	}
	if s.unreachable() {
		return Estimate{}, s.diagnose()
	}
	s.watchful, s.chains.Control = m.Taper == nil, true
	s.chains.Halt = func(drawn *sample.Sample) bool { return s.trouble(drawn) != "" || s.sufficient(drawn) }
	for round := 1; !s.spent() && s.tests <= mostTests; round++ {
		stage, theta := fmt.Sprint("round ", round), s.theta
		s.chains.Stage = "Monte Carlo MLE, " + stage
		f, result, err := s.round()
		if err != nil {
			if result, err = outcomeOf(err); err != nil {
				return Estimate{}, s.logged(err)
			}
		}
		s.note(stage, theta, f, result)
		if err := s.requireZeros(); err != nil {
			return Estimate{}, err
		}
		if result == passed {
			e := s.report()
			if err := s.requireNoValley(e); err != nil {
				return Estimate{}, err
			}
			return e, cmp.Or(s.logged(identify.OnEdge(m, e.Theta)), s.logged(boundedBeside(m, e)), s.requireOnePhase(e.phase))
		}
		goOn, err := s.remedy(result)
		if err != nil {
			return Estimate{}, err
		}
		if !goOn {
			break
		}
	}
	return Estimate{}, s.diagnose()
}

// round samples at θ, and moves θ. It returns the surface if the sample was drawn to its end.
func (s *search) round() (*surface, outcome, error) {
	size, weightError := s.pilotSize(), roughWeight
	if !s.pool.empty() {
		size, weightError = max(s.leastPooled(s.last.sample), leastShare*s.pool.rawSize()), fineWeight
		if ample(s.last.sample) {
			size = hastySize // it grows from there as the standard errors need
		}
	}
	s.chains.Nudged = !s.pool.empty()
	s.piloting = s.pool.empty()
	f, err := s.look(size, weightError)
	s.piloting = false
	if err != nil {
		return nil, "", err
	}
	if f.sample.Stuck && judge(f, s.theta).worstT > stuckMiss {
		return f, jumped, nil
	}
	if s.cutOff() {
		return f, dominated, nil
	}
	if s.misled() {
		return f, misled, nil
	}
	// A straight step leaves the curved ridge of a decay and its coefficient. Off the ridge, the next one may overshoot to a cliff.
	s.holdDecays = s.holdDecays || s.model.Curved() && s.lastMiss > ridgeMiss && s.pool.empty()
	top := s.climb(f)
	if s.holdDecays && top.Converged {
		s.holdDecays = false
		top = s.climb(f)
	}
	if top.near() {
		if f, top, err = s.sharpen(f); err != nil {
			return nil, "", err
		}
	}
	if top.near() {
		return f, s.test(newPooled(f, top.X)), nil
	}
	return f, s.step(f, top), nil
}

// cutOff reports that the start which steering gave lies over a cliff, on a network too large to climb along its edge, and that
// the chains on this side of it miss the data by far.
func (s *search) cutOff() bool {
	return !s.model.Small() && s.lastMiss > degenerateMiss && s.cliff() != nil
}

// misled reports that free chains went far from the data at the start that steering gave. On a small network
// a climb from the base is then quick, and surer than steps from a sample of another phase.
func (s *search) misled() bool {
	return s.climbsFromBase() && s.steering != nil && slices.Equal(s.theta, s.steering.Mean) && s.lastMiss > distantMiss
}

// step moves θ towards a maximum that is not yet near.
func (s *search) step(f *surface, top summit) outcome {
	s.pool = nil
	if s.outweighed(f) {
		return dominated
	}
	if f.recession(top.Result) != nil {
		top.X = between(s.theta, top.X, cautiousShare) // a small sample can miss one side of a rare statistic
	}
	gain := s.move(f, top.X)
	switch {
	case gain < fencedGain && s.lastMiss > fencedMiss:
		return fenced
	case s.lastMiss > distantMiss && f.far == nil && s.canSteer():
		return distant
	}
	return stepped
}

// leastPooled is the least effective size of a sample that counts towards the estimate.
// It is less if the budget is short at the pace of a recent sample, or if that one was worth more than its size.
func (s *search) leastPooled(recent *sample.Sample) float64 {
	const informative = 300 // the size that informationFactor multiplies
	if factor := informationFactor(s.model); factor > 1 && s.model.Small() {
		return max(s.pilotSize(), informative*factor)
	}
	affordable := float64(s.budget.usual) / recent.SweepsPerDraw() / 2
	least := max(s.pilotSize(), min(pooledSize*informationFactor(s.model), affordable))
	return least / min(recent.Gain, recent.Lead(), mostRelief)
}

// sharpen lengthens a sample whose maximum is near, until that is accurate enough. The first sample of a pool aims at
// half of the precision. A later one aims at all that the pool lacks. Past the usual budget, neither grows beyond the least size.
// An ample one does not grow to make up for the error of a step, which the next one will not have.
func (s *search) sharpen(f *surface) (*surface, summit, error) {
	const slack = 0.98 // the standard error that is reported differs a little from the one used here
	goal, most := slack*s.accuracy, max(mostShare*s.pool.rawSize(), s.leastPooled(f.sample))
	if s.pool.empty() {
		goal, most = goal*math.Sqrt2, math.Inf(1)
	}
	size := s.leastPooled(f.sample)
	for extension := 0; ; extension++ {
		var err error
		if f, err = s.lengthen(f, size, extension == 0); err != nil {
			return nil, summit{}, err
		}
		top := s.climb(f)
		if direction := f.recession(top.Result); direction != nil && (extension > 0 || f.sample.Stuck) {
			return nil, top, identify.Unbounded(s.model, direction, "in a large sample, the likelihood")
		} else if direction != nil {
			size = conclusiveSize * informationFactor(s.model)
			continue
		}
		if !top.near() || f.sample.Stuck || extension == mostExtensions {
			return f, top, nil
		}
		own := newPooled(f, top.X)
		if ample(f.sample) && (s.pool.empty() || worstShare(own.mcse, own.se) < goal) {
			return f, top, nil
		}
		joined := s.pool.with(own)
		lack := math.Pow(joined.inaccuracy()/goal, 2)
		size = f.sample.ESS() + joined.rawSize()*(min(overshoot*lack, mostExtension)-1)
		size = min(size, most, s.affordableShare(f.sample))
		if lack <= 1 || size <= f.sample.ESS() {
			return f, top, nil
		}
	}
}

// affordableShare is [search.affordable] for a sample that may have to leave as much again for the one that tests it.
func (s *search) affordableShare(drawn *sample.Sample) float64 {
	if s.pool.empty() {
		return s.affordable(drawn) / 2
	}
	return s.affordable(drawn)
}

// test adds a sample to the pool, and moves θ to the pool's estimate. If others came before it, the sample tests that estimate.
func (s *search) test(latest pooled) outcome {
	if !s.pool.empty() {
		s.tests++
		if s.pool.stale(latest) {
			s.pool = nil
		}
	}
	s.pool = s.pool.with(latest)
	theta, _ := s.pool.estimate()
	s.move(latest.surface, theta)
	if len(s.pool) == 1 {
		return nominated
	}
	if latest.far != nil && s.lastMiss > degenerateMiss {
		return dominated
	}
	worthMore := s.pool.inaccuracy() > s.accuracy && !latest.sample.Stuck && s.tests < mostTests &&
		s.affordable(latest.sample)-latest.sample.ESS() > leastShare*s.pool.rawSize()
	if !s.verdict().passed() || worthMore {
		return retested
	}
	return passed
}

// verdict is the test of the pool's estimate by its latest sample.
func (s *search) verdict() verdict {
	v := judge(s.pool[len(s.pool)-1].surface, s.theta)
	v.size = s.pool.size()
	return v
}

// remedy answers the outcome of a round, and reports whether the search can go on.
func (s *search) remedy(result outcome) (goOn bool, err error) {
	switch result {
	case divided, dominated, condensed, inseparable, exhausted:
		return false, nil
	case fenced:
		s.retreats++
		return s.lastMiss <= degenerateMiss, nil
	case misled:
		s.restartAtBase()
	case frozen:
		s.retreat()
	case filled, emptied, jumped, scattered, distant:
		return s.recall(result)
	}
	return true, nil
}

// recall deals with chains that have left the data. Where the other phase is too large to sample, it first looks for a valley,
// unless the start may merely have been rough. Then it steers again if it may, and retreats if not.
func (s *search) recall(result outcome) (goOn bool, err error) {
	rough := result == distant && s.steerings == 1
	if s.watchful && s.profile == nil && !s.model.Small() && !rough {
		if s.collinearWithTies() {
			return false, nil
		}
		if err := s.lookForValley(); err != nil {
			_, err = outcomeOf(err)
			return false, err
		}
	}
	if !s.canSteer() {
		s.retreat()
		return true, nil
	}
	s.theta = s.steering.Mean
	if err := s.steer(s.furthestGraph(result)); err != nil {
		return false, err
	}
	if s.overCliff(s.theta) {
		s.restartAtBase()
	}
	return true, nil
}

// furthestGraph returns the graph to steer on from. Chains all start in one state, and one that leaves it for good has found a more
// probable one, such as a further hub. So it is that of the chain furthest from the data, unless that one has run off altogether.
func (s *search) furthestGraph(result outcome) ties.List {
	if result == filled || result == emptied {
		return s.steering.Chain.List
	}
	chains, _ := s.chains.Chains()
	restraint := model.NewTaper(s.model, s.steering.Target, steeringScale)
	gaps := make([]float64, len(chains))
	for i, c := range chains {
		gaps[i] = restraint.Penalty(s.model.Restrained(c.Row(nil)))
	}
	return chains[floats.MaxIdx(gaps)].List()
}
