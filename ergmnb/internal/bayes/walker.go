package bayes

import (
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
)

// walker is one chain on the parameters.
type walker struct {
	*Target
	x        []float64
	rand     rng.Stream
	comparer comparer

	// epsilon and spreadStep are the sizes of the two moves that need the likelihood.
	epsilon, spreadStep float64
	accepted, tried     float64
	draws               [][]float64
	_                   [64]byte
}

// walked is a walker's state, with its latest draws.
type walked struct {
	X                                    []float64
	Draws                                [][]float64
	Rand                                 rng.Stream
	Epsilon, SpreadStep, Accepted, Tried float64
	Auxiliary                            rng.Stream // the auxiliary chain starts afresh each time, but for this
	Imputer                              sampler.State
}

func (w *walker) state(draws [][]float64) walked {
	s := walked{X: w.x, Draws: draws, Rand: w.rand, Epsilon: w.epsilon, SpreadStep: w.spreadStep, Accepted: w.accepted, Tried: w.tried}
	if x, samples := w.comparer.(*exchange); samples {
		s.Auxiliary = x.chain.State().Rand
		if x.imputer != nil {
			s.Imputer = x.imputer.State()
		}
	}
	return s
}

func (w *walker) restore(s walked) {
	w.x, w.draws, w.rand, w.epsilon, w.spreadStep, w.accepted, w.tried = s.X, append(w.draws, s.Draws...),
		s.Rand, s.Epsilon, s.SpreadStep, s.Accepted, s.Tried
	if x, samples := w.comparer.(*exchange); samples {
		x.chain.Restore(sampler.State{List: w.Model.StartList(), Rand: s.Auxiliary})
		if x.imputer != nil {
			x.imputer.Restore(s.Imputer)
		}
	}
}

// try is the Metropolis–Hastings step to y. Correction is the log-ratio of the
// proposal's densities. It returns the estimated chance of acceptance.
func (w *walker) try(y []float64, correction float64, bridges int) float64 {
	logRatio := w.logPrior(y) - w.logPrior(w.x) + correction
	if logRatio > math.Inf(-1) {
		logRatio += w.comparer.logRatio(w.theta(w.x), w.theta(y), bridges)
	}
	if w.tried++; w.rand.Accept(logRatio) {
		w.x = y
		w.accepted++
	}
	if math.IsNaN(logRatio) {
		return 0
	}
	return math.Exp(min(logRatio, 0))
}

// step is one iteration of the default sampler. While gain is above zero, it
// tunes the moves' sizes towards a rate of acceptance.
//
// One move refreshes all of θ, the effects and μ in the guide's standard
// coordinates, or takes Langevin steps. With random effects, a second moves h and holds those coordinates,
// so the effects shrink and stretch with their variance as far as the data let
// them. That mixes where σ² is near zero, and the centred updates mix where it is large.
func (w *walker) step(e *engine, gain float64) {
	if e.pace > 0 {
		w.glide(e)
	} else {
		w.refresh(e, gain)
	}
	if w.Sides > 0 {
		w.stretch(e, gain)
		w.updateCentred()
	}
}

// aimedRate is the rate of acceptance that the moves are tuned towards.
const aimedRate = 0.3

func (w *walker) refresh(e *engine, gain float64) {
	// One move in shortEvery is shorter by shortFactor, as a way out of a corner that the guide misses.
	const shortEvery, shortFactor, leastEpsilon = 6, 5, 1e-3
	epsilon, short := w.epsilon, w.rand.IntN(shortEvery) == 0
	if short {
		epsilon /= shortFactor
	}
	y, correction := e.guide.propose(w.x, epsilon, &w.rand)
	chance := w.try(y, correction, e.bridges(epsilon*float64(w.location())/2))
	if !short {
		w.epsilon = min(max(w.epsilon*math.Exp(gain*(chance-aimedRate)), leastEpsilon), 1)
	}
}

func (w *walker) stretch(e *engine, gain float64) {
	const networks, longestStep = 2, 4
	y := slices.Clone(w.x)
	for k := w.location(); k < len(y); k++ {
		y[k] += w.spreadStep * w.rand.Normal()
	}
	guide, moved := e.guide.given(w.x), e.guide.given(y)
	moved.place(y, guide.whiten(w.x))
	chance := w.try(y, guide.logDet-moved.logDet, e.bridges(networks))
	w.spreadStep = min(w.spreadStep*math.Exp(gain*(chance-aimedRate)), longestStep)
}

// updateCentred draws μ and each element of h given the effects, by slice sampling (Neal 2003).
func (w *walker) updateCentred() {
	w.x = slices.Clone(w.x)
	for k := w.location() - 1; k < len(w.x); k++ {
		width := 8 / math.Sqrt(float64(w.Model.N))
		here, level := w.x[k], w.logPrior(w.x)+math.Log(w.rand.Float64())
		low := here - width*w.rand.Float64()
		for high := low + width; high-low > 1e-12; {
			if w.x[k] = low + (high-low)*w.rand.Float64(); w.logPrior(w.x) > level {
				break
			} else if w.x[k] < here {
				low = w.x[k]
			} else {
				high = w.x[k]
			}
			w.x[k] = here
		}
	}
}
