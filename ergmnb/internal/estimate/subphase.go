package estimate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
)

// Phase 2 of Robbins–Monro. Gains and lengths are for each independent draw.
const (
	// The first sub-phase has these. Each later one has half the gain, and is 2^(4/3) times as long, as in the paper.
	firstGain, firstLength = 0.3, 6.0
	// The sub-phases after the paper's three: one that approaches the solution and measures D again, and one that polishes it.
	approachNumber, polishNumber = 4, 5
	// Each is repeated at most so often.
	mostApproaches, mostPolishes = 4, 5
	// farStep is the scoring step, in standard errors, beyond which D goes out of date within one sub-phase.
	farStep = 1
	// An independent draw is spread over iterationsPerDraw iterations.
	iterationsPerDraw = 4
	// Polishing has the gain polishGain over its length, grows by polishGrowth, and stops at polishSlack of the accuracy.
	polishGain, polishGrowth, polishSlack = 0.25, 1.3, 0.8
	// correctionError is the relative error of a correction by D, which a few hundred skewed draws give to about a third.
	correctionError = 1.0 / 3
)

// subPhase runs the iteration on each chain, from a common θ.
type subPhase struct {
	*robbins
	inverse           *mat.SymDense
	walkers, imputers []sampler.Chain
	// An iteration takes so many sweeps, and each independent draw so many iterations.
	sweeps int
	each   float64
	// aims holds, for each chain and parameter, the series θ − D⁻¹(s(Y) − s(y)).
	aims [][][]float64
}

// iterate is phase 2. Far from the solution D goes out of date, so it stops after
// the first sub-phase. Otherwise it returns the Monte Carlo errors of the new θ.
func (r *robbins) iterate(f *surface, v verdict) ([]float64, error) {
	if f.sample.Stuck && v.worstT > stuckMiss {
		return nil, setback{jumped}
	}
	tau := min(f.sample.SweepsPerDraw(), float64(r.chains.Slowest()))
	p := subPhase{robbins: r, inverse: newton.Inverse(f.at(r.theta, false).Information, nil), sweeps: max(1, int(tau/iterationsPerDraw))}
	p.walkers, p.imputers = r.chains.Chains()
	p.aims = make([][][]float64, len(p.walkers))
	p.each, r.safe = max(tau/float64(p.sweeps), 1), r.theta
	if v.worstStep > farStep {
		return nil, p.run(1, firstGain, firstLength)
	}
	growth := math.Pow(2, 4.0/3)
	gain, length := firstGain/2, firstLength*growth
	for number := 2; number < approachNumber; number++ {
		if err := p.run(number, gain, length); err != nil {
			return nil, err
		}
		gain, length = gain/2, length*growth
	}
	if !f.sample.Stuck {
		length = max(length, r.accurateSize()/float64(len(p.walkers)))
	}
	for repeats := 0; ; repeats++ {
		var err error
		if f, err = p.approach(f, length); err != nil {
			return nil, err
		}
		if judge(f, f.sample.Theta).worstStep < tolerance || repeats == mostApproaches || f.sample.Stuck {
			return p.polish(f, length)
		}
	}
}

// approach is sub-phase 4. From here on each average is corrected by D, so it
// ends with a better estimate of D, and returns the surface that gave it.
func (p *subPhase) approach(f *surface, length float64) (*surface, error) {
	if err := p.run(approachNumber, 1/length, length/2); err != nil {
		return nil, err
	}
	p.finish()
	p.aims = make([][][]float64, len(p.walkers))
	if f.sample.Stuck {
		return f, nil
	}
	size := max(p.pilotSize(), pooledSize, min(p.accurateSize()/2, phaseThreeSize*p.manyTests()))
	f, err := p.look(size*informationFactor(p.model), fineWeight)
	if err != nil {
		return nil, err
	}
	p.inverse = newton.Inverse(f.at(p.theta, false).Information, nil)
	return f, p.requireBounded(f)
}

// polish is the last sub-phase, which goes on until it is accurate. No part of
// it is discarded for how it turned out, since that would bias the rest.
func (p *subPhase) polish(f *surface, length float64) ([]float64, error) {
	se := newton.Deviations(p.inverse)
	for part, gain := 0, polishGain/length; ; part++ {
		if err := p.run(polishNumber, gain, length); err != nil {
			return nil, err
		}
		mcse := p.finish()
		worst := floats.Max(floats.DivTo(make([]float64, len(se)), mcse, se))
		if part == mostPolishes || f.sample.Stuck || worst < polishSlack*p.accuracy {
			p.addFarPull(f)
			return mcse, nil
		}
		length *= polishGrowth
	}
}

// addFarPull corrects θ for a second phase, which the chains are walled off from:
// by as much as that phase moves the maximum of a surface nearby.
func (s *search) addFarPull(f *surface) {
	if f.far == nil {
		return
	}
	solved, ends := s.theta, s.ends
	s.theta = f.sample.Theta
	both := s.climb(f)
	s.ends = nil
	near := s.climb(newSurface(f.sample, nil, 0))
	s.theta, s.ends = solved, ends
	floats.Add(s.theta, floats.SubTo(both.X, both.X, near.X))
}

// run takes a gain and a length for each independent draw, and sets θ to the average of the iterates.
func (p *subPhase) run(number int, gain, length float64) error {
	iterations := int(length * p.each)
	meter := p.job.Meter(fmt.Sprint("Robbins–Monro, sub-phase ", number), len(p.walkers)*iterations)
	means := make([][]float64, len(p.walkers))
	p.chains.Sweeps += len(p.walkers) * iterations * p.sweeps
	err := p.job.Parallel(len(p.walkers), func(i int) error {
		theta, aims := slices.Clone(p.theta), p.aims[i]
		if aims == nil {
			aims = make([][]float64, len(theta))
		}
		means[i] = make([]float64, len(theta))
		// A wild draw moves θ no further than a rare one would.
		rare := 3 + math.Sqrt(float64(len(theta)))
		for n := 0; n < iterations && p.job.Err() == nil; n++ {
			gap, err := p.gap(i, theta)
			if err != nil {
				return err
			}
			step := newton.Times(p.inverse, gap)
			for k := range theta {
				aims[k] = append(aims[k], theta[k]-step[k])
			}
			floats.AddScaled(means[i], 1/float64(iterations), theta)
			floats.AddScaled(theta, -gain/p.each*min(1, rare/math.Sqrt(floats.Dot(gap, step))), step)
			meter.Add(1)
		}
		if number >= approachNumber {
			p.aims[i] = aims
		}
		return nil
	})
	if err != nil {
		return err
	}
	p.theta = make([]float64, len(p.theta))
	for _, mean := range means {
		floats.AddScaled(p.theta, 1.0/float64(len(p.walkers)), mean)
	}
	return nil
}

// gap sweeps a chain at θ for one iteration, and returns s(Y) − s(y).
func (p *subPhase) gap(i int, theta []float64) ([]float64, error) {
	c, observed := p.walkers[i], p.observed
	c.Aim(theta)
	for range p.sweeps {
		c.Sweep()
		if err := p.chains.Check(c); err != nil {
			return nil, err
		}
	}
	if p.imputers != nil {
		p.imputers[i].Aim(theta)
		for range p.sweeps {
			p.imputers[i].Sweep()
		}
		observed = p.imputers[i].Row(nil)
	}
	gap := c.Row(nil)[:len(theta)]
	floats.Sub(gap, observed[:len(theta)])
	return gap, nil
}

// finish corrects the average for the mean of s(Y) − s(y) in the last sub-phase,
// which removes the pull of its start, and returns the Monte Carlo errors.
func (p *subPhase) finish() (mcse []float64) {
	for k := range p.theta {
		var series [][]float64
		for _, aims := range p.aims {
			series = append(series, aims[k])
		}
		corrected := stat.Mean(slices.Concat(series...), nil)
		mcse = append(mcse, math.Hypot(diagnose.MeanError(series), correctionError*(corrected-p.theta[k])))
		p.theta[k] = corrected
	}
	return mcse
}
