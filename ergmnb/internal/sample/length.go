package sample

// How the length of a sample follows from its autocorrelation time τ, which is in draws unless it says otherwise.
const (
	// firstTau is the guess before any is measured.
	firstTau = 2
	// burnInTaus is the burn-in. The pull of the start falls about sevenfold in each τ.
	burnInTaus = 3
	// leastLength is the draws of a chain from which τ is first measured.
	leastLength = 32
	// mostGrowth bounds the factor by which a sample grows before τ is measured again.
	mostGrowth = 2.5
	// margin is the factor by which a sample overshoots, so that noise in τ seldom calls for one more step.
	margin = 1.08
	// leastGrowth is the fewest draws that a chain adds.
	leastGrowth = 8
	// Above thickTau every other draw is dropped, which loses next to nothing. Below thinTau the next sample thins less.
	thickTau, thinTau = 8, 2
	// With control variates both are controlledDensity times as large. Each sweep is then scored, and a
	// count of its statistics adds little.
	controlledDensity = 4
	// slowestControlled is the autocorrelation time, in sweeps, beyond which control variates are not waited for.
	slowestControlled = 30
	// stuckSize is the effective size at which chains that count as stuck stop, whatever size was asked for.
	stuckSize = 250
)

// Slowest returns the autocorrelation time, in sweeps, beyond which chains count as stuck. It is longer where sweeps have few steps.
func (e *Ensemble) Slowest() int {
	const steps, least, most = 100_000, 500, 2000
	return min(max(steps/e.kernel.Steps(), least), most)
}

// Draw returns a sample in which every statistic has the given effective size, unless the chains are stuck or are stopped short.
func (e *Ensemble) Draw(size float64) (*Sample, error) {
	if e.tau < thinTau*e.density() && e.Thin > 1 {
		e.Thin, e.tau = e.Thin/2, 2*e.tau
	}
	burnIn, expected := int(burnInTaus*e.tau), int(size*e.tau/float64(len(e.chains)))
	length := max(leastLength, int(float64(expected)/mostGrowth))
	meter, credited := e.meter(0, (burnIn+max(length, expected))*e.Thin), burnIn
	if e.Nudged {
		burnIn /= burnInTaus
	}
	if err := e.record(nil, burnIn, e.Thin, meter); err != nil {
		return nil, err
	}
	s := e.newSample()
	s.burnIn = credited * e.Thin
	if err := e.record(s, max(min(length, e.affordable()), leastLength), e.Thin, meter); err != nil {
		return nil, err
	}
	s.measure()
	s.tidy(thickTau * e.density())
	return s, e.Extend(s, size)
}

// Extend lengthens the latest sample to an effective size, unless the chains are stuck or are stopped short.
func (e *Ensemble) Extend(s *Sample, size float64) error {
	tooSlow := func() bool { return s.SweepsPerDraw() > float64(e.Slowest()) }
	for {
		e.Thin, e.tau = s.Thin, min(s.Tau, thickTau*e.density())
		e.judgeControls(s)
		spent := float64(s.Sweeps()) >= size*float64(e.Slowest())
		s.Stuck = s.ESS() < size && (spent || tooSlow() && s.ESS() > stuckSize)
		if s.ESS() >= size || s.Stuck || e.Spent() || e.Halt != nil && e.Halt(s) {
			return nil
		}
		wanted := min(margin*size*s.Tau, size*float64(e.Slowest()/s.Thin+1)) / float64(s.Chains)
		more := int(min(wanted, mostGrowth*float64(s.Length()))) - s.Length()
		more = min(max(more, leastGrowth), e.affordable())
		meter := e.meter(s.Length()*s.Thin, max(int(wanted), s.Length()+more)*s.Thin)
		if err := e.record(s, more, s.Thin, meter); err != nil {
			return err
		}
		s.measure()
		s.tidy(thickTau * e.density())
	}
}

// Grow lengthens the latest sample by a factor, as far as the budget allows.
func (e *Ensemble) Grow(s *Sample, factor float64) error {
	e.Thin = s.Thin
	more := max(min(int((factor-1)*float64(s.Length())), e.affordable()), leastGrowth)
	if err := e.record(s, more, s.Thin, e.meter(s.Length()*s.Thin, (s.Length()+more)*s.Thin)); err != nil {
		return err
	}
	s.measure()
	return nil
}

// Spent reports whether the budget allows no sample to grow.
func (e *Ensemble) Spent() bool { return e.affordable() < leastGrowth }

// ThinTo drops every other draw until there are no more than so many.
func (s *Sample) ThinTo(draws int) {
	for len(s.Rows) > draws {
		s.halve()
	}
}

// density returns the factor on thickTau and thinTau.
func (e *Ensemble) density() float64 {
	if e.scorer != nil {
		return controlledDensity
	}
	return 1
}

// judgeControls gives up on control variates for good, once a sample is long enough to show that they do not pay.
func (e *Ensemble) judgeControls(s *Sample) {
	const judgedSize, slightWorth = 40, 1.25 // those that cost next to nothing are kept, since they gain more as a sample grows
	if e.scorer == nil {
		return
	}
	s.NetGain = max(s.Gain/e.scorer.Worth(), 1)
	if s.NetGain == 1 && e.scorer.Worth() > slightWorth && (s.ESS() >= judgedSize || s.Sweeps() > judgedSize*slowestControlled) {
		e.Control, e.scorer = false, nil
	}
}

// affordable returns how many more draws of each chain the budget allows.
func (e *Ensemble) affordable() int {
	if e.Budget == 0 {
		return 1 << 40
	}
	return (e.Budget - e.Sweeps) / (len(e.chains) * e.Thin)
}

// tidy drops the draws that say little: the first ones, if the burn-in has proved too short, and then every
// other one while neighbours are much alike.
func (s *Sample) tidy(mostTau float64) {
	const mostDropped = 3 // a third at a time, since τ itself may be due to the start
	lacking := int(burnInTaus*s.Tau) - s.burnIn/s.Thin
	if drop := min(lacking, s.Length()/mostDropped); drop > int(s.Tau/2) || drop == s.Length()/mostDropped {
		s.dropFirst(drop)
	}
	for s.Tau > mostTau && s.Length() >= 4*leastLength {
		s.halve()
	}
}
