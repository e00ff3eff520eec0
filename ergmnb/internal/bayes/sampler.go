package bayes

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/estimate"
	"github.com/ergmnb/lab/ergmnb/internal/job"
)

// MaxRHat is the bound below which chains count as agreeing.
const MaxRHat = 1.01

// Options are the settings of the default sampler.
type Options struct {
	// ESS is the bulk effective sample size to reach.
	ESS float64 `json:"ess"`
	// MaxIterations is the budget of all chains together, and AuxSweeps the length of
	// an auxiliary chain. At zero, each follows from the network.
	MaxIterations int `json:"max_iterations"`
	AuxSweeps     int `json:"aux_sweeps"`
	// Chains is zero for the usual number.
	Chains int `json:"chains,omitempty"`
}

// Draws is a sample from a posterior.
type Draws struct {
	// Points are the draws, one chain after another.
	Points     [][]float64
	Chains     int
	Iterations int
	Acceptance float64
	// BlockAcceptance is that of the coefficients, μ and σ², from a sampler that moves them in turn.
	BlockAcceptance []float64
	// AuxSweeps is zero but for the exchange algorithm.
	AuxSweeps int
	// Pace is that of any Langevin steps.
	Pace float64
	// Shared has an element for each coordinate if the likelihood was simulated, and is otherwise nil.
	Shared          []Shared
	Warnings, Notes []string
	// Halves is the split-half check of Koskinen's method.
	Halves [][3]float64
}

// metropolis runs chains on an engine.
type metropolis struct {
	*engine
	walkers    []*walker
	thin       int
	iterations int // of each chain, since its draws were last dropped
	// resumable says that the walkers have no state but what [walked] holds.
	resumable bool
}

func newSampler(e *engine, start []float64) *metropolis {
	s := &metropolis{engine: e, thin: 1}
	for range e.job.Chains() {
		s.walkers = append(s.walkers, &walker{Target: e.Target, x: start, rand: *e.job.Rand.Split(), epsilon: 0.7, spreadStep: 0.5})
	}
	return s
}

// restart drops the draws, and gives each walker a comparer.
func (s *metropolis) restart(newComparer func(*walker) comparer) {
	s.thin, s.iterations = 1, 0
	for _, w := range s.walkers {
		w.draws, w.accepted, w.tried, w.comparer = nil, 0, 0, newComparer(w)
	}
}

func (s *metropolis) ownComparer(w *walker) comparer { return s.newComparer(&w.rand) }

// advance takes iterations on each chain. It thins by halves, to keep at most a number of draws from each.
func (s *metropolis) advance(stage string, iterations, keep int, step func(w *walker, i int)) error {
	for (s.iterations+iterations)/s.thin > keep {
		s.thin *= 2
		for _, w := range s.walkers {
			for i := range len(w.draws) / 2 {
				w.draws[i] = w.draws[2*i+1]
			}
			w.draws = w.draws[:len(w.draws)/2]
		}
	}
	meter, most := s.job.Meter(stage, len(s.walkers)*iterations), iterations
	if s.aux != nil && s.resumable {
		most = max(200_000_000/(s.aux.kernel.Steps()*s.aux.sweeps), 1)
	}
	for end := s.iterations + iterations; s.iterations < end; {
		first := s.iterations
		s.iterations = min(first+most, end)
		if err := s.stride(func(w *walker) (draws [][]float64) {
			for i := first; i < s.iterations && s.job.Err() == nil; i++ {
				if step(w, i); (i+1)%s.thin == 0 {
					draws = append(draws, w.x)
				}
				meter.Add(1)
			}
			return draws
		}); err != nil {
			return err
		}
	}
	return nil
}

// stride moves each walker, as a step of the journal if the sampler is resumable.
func (s *metropolis) stride(move func(w *walker) (draws [][]float64)) error {
	work := func() ([]walked, error) {
		all := make([]walked, len(s.walkers))
		return all, s.job.Parallel(len(s.walkers), func(c int) error {
			all[c] = s.walkers[c].state(move(s.walkers[c]))
			return nil
		})
	}
	var all []walked
	var err error
	if s.resumable {
		all, err = job.Step(s.job, work)
	} else {
		all, err = work()
	}
	for c := 0; c < len(all) && err == nil; c++ {
		s.walkers[c].restore(all[c])
	}
	return err
}

func (s *metropolis) points() (points [][]float64) {
	for _, w := range s.walkers {
		points = append(points, w.draws...)
	}
	return points
}

// worst returns the worst diagnostics over the coordinates that are not effects. R-hat folds draws
// about their median, and so depends on the scale: it is taken on the reported scale too.
func (s *metropolis) worst() (ess, rHat float64) {
	points := s.points()
	ess = math.Inf(1)
	for _, k := range s.Main() {
		series := Column(points, k)
		r := diagnose.Rank(series, len(s.walkers))
		ess, rHat = min(ess, r.Bulk), max(rHat, r.RHat)
		if k >= s.location() {
			for i, x := range series {
				series[i] = s.Natural(k, x)
			}
			rHat = max(rHat, diagnose.Rank(series, len(s.walkers)).RHat)
		}
	}
	return ess, rHat
}

func (s *metropolis) result() Draws {
	d := Draws{Points: s.points(), Chains: len(s.walkers), Iterations: len(s.walkers) * s.iterations}
	for _, w := range s.walkers {
		d.Acceptance += w.accepted / w.tried / float64(len(s.walkers))
	}
	return d
}

// keep returns the most draws to keep from a chain.
func (o Options) keep() int { return max(2500, int(2*o.ESS)) }

// firstWindow returns the iterations of each chain in the first window of a warm-up.
func firstWindow(t *Target) int {
	const least, perParam = 60, 6
	return least + perParam*len(t.Main())
}

// warmUp takes windows that double until one has explored the posterior.
func (s *metropolis) warmUp(o Options) error {
	const mostWindows, leastSize, sizePerParam = 6, 40, 8
	first, explored := firstWindow(s.Target), float64(leastSize+sizePerParam*len(s.Main()))
	if s.pace > 0 { // Langevin steps correct the guide as they go, and need it less closely
		first, explored = first/2, explored/2
	}
	for window := range mostWindows {
		if o.AuxSweeps > 0 && s.aux != nil {
			s.aux.sweeps = o.AuxSweeps
		}
		ess, err := s.window(first << window)
		if err != nil || window > 0 && ess > explored {
			return err
		}
	}
	return nil
}

// window tunes the moves for so many iterations, refits the guide to their draws, and returns the effective size of those.
func (s *metropolis) window(length int) (ess float64, err error) {
	s.restart(s.ownComparer)
	tune := func(w *walker, i int) { w.step(s.engine, 2/math.Sqrt(float64(10+i))) }
	if err := s.advance("warm-up", length, Options{}.keep(), tune); err != nil {
		return 0, err
	}
	s.shareTuning()
	ess, _ = s.worst()
	return ess, s.refit(s.points(), ess)
}

func (s *metropolis) shareTuning() {
	epsilon, spreadStep, share := 1.0, 1.0, 1/float64(len(s.walkers))
	for _, w := range s.walkers {
		epsilon, spreadStep = epsilon*math.Pow(w.epsilon, share), spreadStep*math.Pow(w.spreadStep, share)
	}
	if epsilon > 0.8 {
		epsilon = 1
	}
	for _, w := range s.walkers {
		w.epsilon, w.spreadStep = epsilon, spreadStep
	}
}

// Sample runs the default sampler until the chains agree and reach the effective size, or the budget ends.
func Sample(j *job.Job, t *Target, o Options) (Draws, error) {
	defer j.UseChains(o.Chains)()
	e := newEngine(j, t)
	if e.suitsLangevin(o) {
		if start := e.approach(); start != nil {
			return e.sampleFrom(start, o)
		}
	}
	start, peak, err := e.climb()
	if err != nil {
		return Draws{}, err
	}
	if e.tours(peak, o) {
		if d, err := newTour(*e, peak, o).sample(); !errors.Is(err, errNoTour) {
			return d, err
		}
	}
	if err := e.settle(start); err != nil {
		return Draws{}, err
	}
	return e.sampleFrom(start, o)
}

// sampleFrom is [Sample] on an engine that is settled at a start.
func (e *engine) sampleFrom(start []float64, o Options) (Draws, error) {
	s := newSampler(e, start)
	s.resumable = true
	if err := s.warmUp(o); err != nil {
		return Draws{}, err
	}
	ofAuxiliary, err := s.lengthen(o)
	if err != nil {
		return Draws{}, err
	}
	ofBudget, err := s.sampleTo(o, o.ESS)
	if err != nil {
		return Draws{}, err
	}
	d := s.result()
	if d.Warnings = append(ofAuxiliary, ofBudget...); e.aux != nil {
		d.AuxSweeps = e.aux.sweeps
	}
	d.Pace = e.pace
	return d, e.job.Err()
}

// sampleTo draws afresh until the chains agree and reach an effective size. It warns if the budget ends first.
func (s *metropolis) sampleTo(o Options, size float64) (warnings []string, err error) {
	const leastDraws = 25 // of each chain
	// The chains grow to overshoot times what they seem to need, by a share of their length from leastMore to mostMore.
	const overshoot, leastMore, mostMore = 1.05, 0.15, 2
	s.restart(s.ownComparer)
	budget, keep := max(s.budget(o)/len(s.walkers), leastDraws), Options{ESS: size}.keep()
	for more := min(max(2*int(size)/len(s.walkers), 2*leastDraws), budget); more > 0; {
		if err := s.advance("sampling the posterior", more, keep, func(w *walker, _ int) { w.step(s.engine, 0) }); err != nil {
			return nil, err
		}
		ess, rHat := s.worst()
		if ess > size && rHat < MaxRHat {
			return nil, nil
		}
		more = min(int(float64(s.iterations)*min(max(overshoot*size/ess-1, leastMore), mostMore)), budget-s.iterations)
	}
	return []string{fmt.Sprintf("The budget of %d iterations ended before R-hat was below %g and the bulk ESS above %.0f. "+
		"Raise MaxIterations, or simplify the model.", len(s.walkers)*budget, MaxRHat, o.ESS)}, nil
}

// budget allows a few minutes of steps on a small network, and always 20 iterations for each effective draw.
func (s *metropolis) budget(o Options) int {
	if o.MaxIterations > 0 {
		return o.MaxIterations
	}
	steps := s.Model.Dyads()
	if s.simulated != nil {
		steps = len(s.simulated.offsets)
	}
	if s.aux != nil {
		steps = s.aux.kernel.Steps() * (s.aux.sweeps + s.aux.stride*s.bridges(s.walkers[0].epsilon*float64(s.location())/2))
	}
	return int(max(o.ESS, 500)) * min(max(10_000_000/steps, 20), 400)
}

// lengthen doubles the auxiliary chain while a longer one would move the
// posterior, and returns the warnings about the auxiliary networks.
func (s *metropolis) lengthen(o Options) ([]string, error) {
	if s.aux == nil {
		return nil, nil
	}
	if _, err := s.survey(s.theta(s.typical(s.points()))); err != nil {
		return nil, err
	}
	if o.AuxSweeps > 0 {
		s.aux.sweeps = o.AuxSweeps
	}
	for doubled := 0; ; doubled++ {
		moved, err := s.check(s.points(), nil)
		if err != nil || moved == nil || o.AuxSweeps > 0 || doubled == 2 {
			return slices.Concat(moved, s.missedPhase(), estimate.Instability(s.job, s.pilot)), err
		}
		s.aux.sweeps *= 2
	}
}

// missedPhase warns of nearly empty graphs that hold a chain, on a network too large to jump to them.
func (e *engine) missedPhase() []string {
	if e.far == nil || e.aux.anchors != nil || e.far.Wall.Least == 0 ||
		e.far.LogZ < e.Model.LogWeight(e.pilot.Theta, e.aux.observed)-e.base.LogLik/2 {
		return nil
	}
	return []string{"The model may have a second phase of nearly empty networks, which the auxiliary chains do not reach. " +
		"The posterior leaves it out."}
}
