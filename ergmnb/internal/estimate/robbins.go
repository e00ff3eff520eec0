package estimate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/identify"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
)

// maxT is the paper's bound on the t-ratios.
const maxT = 0.1

// RobbinsMonro solves the moment equation by the three phases of Snijders and
// van Duijn (2002, appendix A.1). Phase 1 estimates the derivative D, phase 2
// iterates θ ← θ − a D⁻¹(s(Y) − s(y)) in sub-phases of falling gain a, and phase 3
// samples at the result. If a t-ratio is too large, it starts again from there.
//
// D is the whole matrix, where the paper takes its diagonal, which is very slow
// for statistics as correlated as the triad counts.
func RobbinsMonro(j *job.Job, m *model.Model, base closed.Base, o Options) (Estimate, error) {
	if k := slices.IndexFunc(m.Params, func(p model.Param) bool { return p.Decay }); k >= 0 {
		return Estimate{}, fmt.Errorf("%s: Robbins–Monro is for linear models; fix the decay, or use the MLE", m.Params[k].Stat.Term)
	}
	s := newSearch(j, m, base, o.Accuracy)
	s.start(o.Start)
	if err := s.begin(); err != nil {
		return Estimate{}, err
	}
	var mcse []float64
	for run := 0; run < 40 && s.retreats <= maxRetreats && !s.spent(); run++ {
		size := s.smallSize()
		if s.chains.Stage = "Robbins–Monro, phase 1"; mcse != nil {
			s.chains.Stage, size = "Robbins–Monro, phase 3", max(size, s.accurateSize()*1.3, 600)*s.extra()
		}
		f, err := s.look(size, 0.2)
		if err == nil && (mcse != nil || run > 5) {
			err = s.unbounded(f)
		}
		if err == nil {
			v := judge(f)
			if mcse != nil {
				if s.tests++; v.worstT < maxT && v.passed() && confirms(f, mcse) || s.tests == maxTests || f.sample.Stuck && v.worstT < 0.5 {
					return s.reportRobbinsMonro(f, v, mcse), nil
				}
			}
			mcse, err = s.iterate(f, v)
		}
		if errors.Is(err, sample.ErrExploded) {
			s.retreat()
			mcse = nil
		} else if err != nil {
			return Estimate{}, err
		}
	}
	return s.giveUp()
}

// accurateSize is the effective size of the last sub-phase. It keeps the noise in the t-ratios well below their bound.
func (s *search) accurateSize() float64 {
	return max(s.fullSize(), 1.6/(s.accuracy*s.accuracy)*math.Pow(1.4, float64(s.tests))*testSize(len(s.theta))/testSize(1))
}

// confirms reports whether phase 3 finds θ as near to the solution as its Monte
// Carlo errors say. It may not be, where the likelihood is far from quadratic.
func confirms(f *surface, mcse []float64) bool {
	at, own := f.at(f.sample.Theta, true), f.errors(f.sample.Theta)
	for k, step := range newton.Times(newton.Inverse(at.Information, nil), at.Gradient) {
		if math.Abs(step) > (2+math.Log(float64(len(mcse)))/2)*math.Hypot(mcse[k], own[k]) {
			return false
		}
	}
	return true
}

// excess returns the largest Monte Carlo error, as a share of its standard error.
func excess(f *surface, mcse []float64) float64 {
	se := newton.Deviations(newton.Inverse(f.at(f.sample.Theta, false).Information, nil))
	return floats.Max(floats.DivTo(se, mcse, se))
}

// iterate is phase 2. Far from the solution D goes out of date, so it stops after
// the first sub-phases. Otherwise it returns the Monte Carlo errors of the new θ.
func (s *search) iterate(f *surface, v verdict) ([]float64, error) {
	if f.sample.Stuck && v.worstT > 2 {
		return nil, sample.ErrExploded
	}
	tau := min(f.sample.Tau*float64(f.sample.Thin), float64(s.chains.Slowest()))
	p := subPhase{search: s, inverse: newton.Inverse(f.at(s.theta, false).Information, nil), sweeps: max(1, int(tau/4))}
	p.chains, p.imputers = s.chains.Chains()
	p.each, s.safe = max(tau/float64(p.sweeps), 1), s.theta
	gain, length := 0.3, 6.0
	for number := 1; number <= 3; number++ {
		if number > 1 || v.worstStep > 1 {
			if err := p.run(number, gain, length); err != nil {
				return nil, err
			}
		}
		if gain, length = gain/2, length*math.Pow(2, 4.0/3); number == 1 && v.worstStep > 1 {
			return nil, nil
		}
	}
	if !f.sample.Stuck {
		length = max(length, s.accurateSize()/sample.Chains)
	}
	for repeats := 0; ; repeats++ {
		var err error
		if f, err = p.approach(f, length); err != nil {
			return nil, err
		} else if judge(f).worstStep < tolerance || repeats == 4 || f.sample.Stuck {
			return p.polish(f, length)
		}
	}
}

// approach is sub-phase 4. From here on each average is corrected by D, so it
// ends with a better estimate of D, and returns the surface that gave it.
func (p *subPhase) approach(f *surface, length float64) (*surface, error) {
	if err := p.run(4, 1/length, length/2); err != nil {
		return nil, err
	}
	p.finish()
	if p.aims = [sample.Chains][][]float64{}; f.sample.Stuck {
		return f, nil
	}
	f, err := p.look(max(p.smallSize(), min(p.accurateSize()/2, testSize(len(p.theta))))*p.extra(), 0.1)
	if err != nil {
		return nil, err
	}
	p.inverse = newton.Inverse(f.at(p.theta, false).Information, nil)
	return f, p.unbounded(f)
}

// unbounded returns an error if even a large sample lies all on one side of the observed statistics.
func (s *search) unbounded(f *surface) error {
	if best, _ := s.climb(f); f.recession(best) == nil {
		return nil
	}
	if err := s.chains.Extend(f.sample, 4*s.fullSize()); err != nil {
		return err
	}
	f = f.renewed()
	best, _ := s.climb(f)
	if direction := f.recession(best); direction != nil {
		return identify.Unbounded(s.model, direction, "in a large sample, the likelihood")
	}
	return nil
}

// polish is the last sub-phase, which goes on until it is accurate. No part of
// it is discarded for how it turned out, since that would bias the rest.
func (p *subPhase) polish(f *surface, length float64) ([]float64, error) {
	se := newton.Deviations(p.inverse)
	for part, gain := 0, 0.25/length; ; part++ {
		if err := p.run(5, gain, length); err != nil {
			return nil, err
		}
		mcse := p.finish()
		if part == 5 || f.sample.Stuck || floats.Max(floats.DivTo(make([]float64, len(se)), mcse, se)) < 0.8*p.accuracy {
			p.addFarPull(f)
			return mcse, nil
		}
		length *= 1.3
	}
}

// addFarPull corrects θ for a second phase, which the chains are walled off from:
// by as much as that phase moves the maximum of a surface nearby.
func (s *search) addFarPull(f *surface) {
	if f.far == nil {
		return
	}
	solved := s.theta
	s.theta = f.sample.Theta
	both, _ := s.climb(f)
	ends := s.ends
	s.ends = nil
	near, _ := s.climb(newSurface(f.sample, nil, 0))
	s.theta, s.ends = solved, ends
	floats.Add(s.theta, floats.SubTo(both.X, both.X, near.X))
}

// subPhase runs the iteration on each chain, from a common θ.
type subPhase struct {
	*search
	inverse          *mat.SymDense
	chains, imputers []*chain.Chain
	// An iteration takes so many sweeps, and each independent draw so many iterations.
	sweeps int
	each   float64
	// aims holds, for each chain and parameter, the series θ − D⁻¹(s(Y) − s(y)).
	aims [sample.Chains][][]float64
}

// run takes a gain and a length for each independent draw, and sets θ to the average of the iterates.
func (p *subPhase) run(number int, gain, length float64) error {
	iterations, limit := int(length*p.each), 3+math.Sqrt(float64(len(p.theta)))
	meter, means := p.job.Meter(fmt.Sprint("Robbins–Monro, sub-phase ", number), sample.Chains*iterations), make([][]float64, sample.Chains)
	p.search.chains.Sweeps += sample.Chains * iterations * p.sweeps
	err := p.job.Parallel(sample.Chains, func(i int) error {
		c, theta, mean, aims := p.chains[i], slices.Clone(p.theta), make([]float64, len(p.theta)), p.aims[i]
		if aims == nil {
			aims = make([][]float64, len(theta))
		}
		for n := 0; n < iterations && p.job.Err() == nil; n++ {
			c.Tables.Fold(theta)
			for range p.sweeps {
				if c.Sweep(); p.search.chains.Ceiling > 0 && c.Count() > p.search.chains.Ceiling {
					return sample.ErrExploded
				}
			}
			gap, observed := c.Row(nil)[:len(theta)], p.observed
			if p.imputers != nil {
				for range p.sweeps {
					p.imputers[i].Sweep()
				}
				observed = p.imputers[i].Row(nil)
			}
			floats.Sub(gap, observed[:len(theta)])
			step := newton.Times(p.inverse, gap)
			for k := range theta {
				aims[k] = append(aims[k], theta[k]-step[k])
			}
			floats.AddScaled(mean, 1/float64(iterations), theta)
			// A wild draw moves θ no further than a rare one would.
			floats.AddScaled(theta, -gain/p.each*min(1, limit/math.Sqrt(floats.Dot(gap, step))), step)
			meter.Add(1)
		}
		if means[i] = mean; number >= 4 {
			p.aims[i] = aims
		}
		return nil
	})
	if err != nil {
		return err
	}
	p.theta = make([]float64, len(p.theta))
	for _, mean := range means {
		floats.AddScaled(p.theta, 1.0/sample.Chains, mean)
	}
	return nil
}

// finish corrects the average for the mean of s(Y) − s(y) in the last sub-phase,
// which removes the pull of its start, and returns the Monte Carlo errors.
func (p *subPhase) finish() (mcse []float64) {
	for k := range p.theta {
		var series [][]float64
		for _, aims := range p.aims {
			series = append(series, aims[k])
		}
		// The correction is only as good as D, which a few hundred skewed draws give to about a third.
		corrected := stat.Mean(slices.Concat(series...), nil)
		p.theta[k], mcse = corrected, append(mcse, math.Hypot(diagnose.MeanError(series), (corrected-p.theta[k])/3))
	}
	return mcse
}

func (s *search) reportRobbinsMonro(f *surface, v verdict, mcse []float64) Estimate {
	e := Estimate{Theta: s.theta, MCSE: mcse, TRatios: v.tRatios, Converged: v.worstT < maxT && v.passed(), Sample: f.sample}
	e.cover(s.model, f.at(s.theta, false).Information)
	test := fmt.Sprintf("In phase 3 (effective size %.0f), the largest |t-ratio| is %.2f and the largest scoring step is %.2f s.e.; the test asks for them below %.2f and %.2f.",
		v.size, v.worstT, v.worstStep, maxT, tolerance) + v.tooSmall()
	if e.Converged {
		e.Notes = append(e.Notes, "Converged. "+test)
	} else {
		e.Warnings = append(e.Warnings, "The fit did not converge. "+test+" Continue from it with From, or use the MLE.")
	}
	e.Warnings = append(e.Warnings, s.inaccurate(excess(f, mcse))...)
	e.Warnings = append(append(e.Warnings, f.edge()...), Instability(s.job, f.sample)...)
	return e
}
