package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/identify"
	"github.com/ergmnb/lab/ergmnb/internal/path"
	"github.com/ergmnb/lab/ergmnb/internal/phase"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// look samples at θ, and weighs any second phase with the given error in its log-weight.
func (s *search) look(size, weightError float64) (*surface, error) {
	far, err := phase.FindAt(s.job, s.model, s.ends, s.theta)
	if err != nil {
		return nil, err
	}
	s.chains.Move(s.theta, far.Near())
	drawn, err := s.chains.Draw(size)
	if err == nil {
		err = s.resume(drawn, size)
	}
	if err != nil {
		return nil, err
	}
	miss := nearMiss(drawn)
	if s.last != nil && miss > jumpMiss+jumpFactor*s.lastMiss {
		return nil, setback{jumped}
	}
	s.lastMiss = miss
	if err := s.requireVariation(drawn); err != nil {
		return nil, err
	}
	f, err := s.weighPhases(drawn, far, weightError)
	if err == nil {
		s.last = f
		s.skirted = s.skirted || f.far != nil && f.farLogOdds() > 0
	}
	return f, err
}

// nearMiss returns the largest |t-ratio| of a sample, with any second phase left out.
func nearMiss(drawn *sample.Sample) float64 {
	return judge(newSurface(drawn, nil, 0), drawn.Theta).worstT
}

// extend lengthens the sample of a surface to an effective size, and returns the new surface.
func (s *search) extend(f *surface, size float64) (*surface, error) {
	err := s.chains.Extend(f.sample, size)
	if err == nil {
		err = s.resume(f.sample, size)
	}
	if err != nil {
		return nil, err
	}
	s.last = f.renewed()
	return s.last, nil
}

// trouble says why a sample should stop growing, or returns the empty outcome. Divided stands for the suspicion of a second phase.
func (s *search) trouble(drawn *sample.Sample) outcome {
	patient := drawn.Sweeps() < s.budget.share(patienceShare)
	perDraw := drawn.SweepsPerDraw() / drawn.NetGain
	tooSlow := !patient && perDraw*leastTested > float64(s.budget.limit)
	switch {
	case s.watchful && s.profile == nil && s.pool.empty() && !patient && perDraw*usualTested > float64(s.budget.usual):
		return divided
	case s.canSteer() && scatter(drawn) > scatteredRatio:
		return scattered
	case s.canSteer() && tooSlow && s.model.Taper != nil: // under a taper, that is most often one chain on its way to a further hub
		return scattered
	case s.canSteer() && nearMiss(drawn) > jumpFactor*distantMiss:
		return distant
	case s.chains.Sweeps >= s.budget.limit || tooSlow:
		return exhausted
	}
	return ""
}

// sufficient reports that a costly sample need grow no further. A pilot need not, once it is large enough for the estimates. Nor need
// one that has shown that the maximum is not near, or whose control variates have made up for its size when the budget is half spent.
func (s *search) sufficient(drawn *sample.Sample) bool {
	half, size := s.budget.usual/2, drawn.ESS()
	if s.piloting && s.pilotSuffices(drawn) {
		return true
	}
	if drawn.SweepsPerDraw()*usualTested < float64(half) {
		return false
	}
	plainlyOff := size >= hastySize && nearMiss(drawn) > hastyMiss+hastyErrors/math.Sqrt(size)
	return plainlyOff || s.chains.Sweeps > half && size >= controlledSize && size*drawn.Gain >= pooledSize
}

// pilotSuffices reports that a costly pilot is large enough for the estimates, if not for its slowest statistic.
func (s *search) pilotSuffices(drawn *sample.Sample) bool {
	if ample(drawn) && spreadSize(drawn) >= s.pilotSize() {
		return true
	}
	return drawn.Sweeps() >= leastPilotSweeps && drawn.ESS() >= hastySize && drawn.ESS()*drawn.Lead() >= s.pilotSize()
}

// resume deals with a sample that stopped short of its size. If it was for a suspicion that a profile clears up, the sample goes on.
func (s *search) resume(drawn *sample.Sample, size float64) error {
	if s.chains.Halt == nil || s.penalty != nil || drawn.ESS() >= size {
		return nil
	}
	reason := s.trouble(drawn)
	if reason == "" {
		return nil
	}
	if reason != distant {
		s.last = newSurface(drawn, nil, 0)
	}
	if reason != divided {
		return setback{reason}
	}
	if s.collinearWithTies() {
		return setback{inseparable}
	}
	if err := s.lookForValley(); err != nil {
		return err
	}
	if s.hubPhase() != nil {
		return setback{condensed}
	}
	if err := s.chains.Extend(drawn, size); err != nil {
		return err
	}
	return s.resume(drawn, size)
}

// scatter returns the largest ratio, among the statistics, of the spread between the means of the chains to the spread within one.
func scatter(drawn *sample.Sample) (worst float64) {
	for _, series := range drawn.Series {
		var means []float64
		within := 0.0
		for _, own := range diagnose.Split(series, drawn.Chains) {
			mean, variance := stat.MeanVariance(own, nil)
			means, within = append(means, mean), within+variance/float64(drawn.Chains)
		}
		if within > 0 {
			worst = max(worst, math.Sqrt(stat.Variance(means, nil)/within))
		}
	}
	return worst
}

// requireVariation deals with a sample in which some statistics never vary. It first samples
// more, and then retreats. If neither helps, they have no estimate.
func (s *search) requireVariation(drawn *sample.Sample) error {
	if s.penalty != nil || newSurface(drawn, nil, 0).constant() == nil {
		return nil
	}
	if err := s.chains.Extend(drawn, min(conclusiveSize*informationFactor(s.model), s.affordable(drawn))); err != nil {
		return err
	}
	names := newSurface(drawn, nil, 0).constant()
	if names == nil {
		return nil
	}
	s.frozen++
	if s.frozen <= mostFrozen || saturation(s.model) != nil {
		s.safe = s.base.Theta
		return setback{frozen}
	}
	if s.model.Targeted {
		return identify.Boundary.Errorf("there is no finite estimate: on the way to the targets, %s, or a combination of them, "+
			"came to the least or the greatest possible value. So no network has the targets, or they lie on the very edge of what is "+
			"possible; check that they agree with each other", words.List(names))
	}
	return identify.Boundary.Errorf("there is no finite estimate: in large samples, %s, or a combination of them, "+
		"never left the observed value. "+
		"It is the least, the greatest or the only possible one, so drop a term, or condition on it with FixEdges, "+
		"FixOutDegrees or FixDegrees", words.List(names))
}

// affordable returns the effective size that a sample would have if it took all that is left of the usual budget.
func (s *search) affordable(drawn *sample.Sample) float64 {
	return drawn.ESS() + float64(max(s.budget.usual-s.chains.Sweeps, 0))/drawn.SweepsPerDraw()
}

// weighPhases returns the surface of a sample, with the second phase, if there is one, at its weight against the near one.
func (s *search) weighPhases(drawn *sample.Sample, far *phase.Far, weightError float64) (*surface, error) {
	const unreachable = 1000 // no step of a search makes up so much in log-weight
	if far == nil || far.LogZ < s.model.LogWeight(s.theta, s.observed)-unreachable {
		return newSurface(drawn, nil, 0), nil
	}
	own := s.model.LogObserved(s.theta, s.observed)
	// While the far phase has no weight, the level that the steps have kept track of gives that of the near one.
	carried := own - (s.level - s.penalised(0, s.theta))
	if !s.model.Incomplete() && far.LogZ < carried-2*path.Negligible-staleErrors*s.levelError {
		return newSurface(drawn, far, carried), nil
	}
	near, err := path.Near(s.job, s.model, s.base, s.theta, far, weightError)
	s.level = s.penalised(own-floats.LogSumExp([]float64{near.Value, far.LogZ}), s.theta)
	s.levelError, s.chains.Sweeps = near.Error, s.chains.Sweeps+near.Sweeps
	return newSurface(drawn, far, near.Value), err
}
