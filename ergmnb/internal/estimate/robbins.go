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
			s.chains.Stage, size = "Robbins–Monro, phase 3", max(size, s.accurateSize()*1.3, 600)
		}
		f, err := s.look(size, 0.2)
		if err == nil {
			v := judge(f)
			if mcse != nil {
				if s.tests++; v.worstT < maxT && v.passed() && excess(f, mcse) <= s.accuracy || s.tests == maxTests || f.sample.Stuck && v.worstT < 0.5 {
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
	for number := 1; number <= 4; number++ {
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
		// The last sub-phase's error is right only if D is, so it gets a better one.
		nearer, err := s.look(max(s.smallSize(), min(s.accurateSize()/2, 500)), 0.3)
		if err != nil {
			return nil, err
		}
		p.inverse = newton.Inverse(nearer.at(s.theta, false).Information, nil)
	}
	for repeats := 0; ; repeats++ {
		start := p.theta
		if err := p.run(5, min(gain, 0.5/length), length); err != nil {
			return nil, err
		}
		mcse := p.finish()
		// The correction is linear, so after a long one the sub-phase runs again.
		if moved := floats.SubTo(make([]float64, len(start)), p.theta, start); repeats == 2 || f.sample.Stuck ||
			floats.Norm(floats.DivTo(moved, moved, newton.Deviations(p.inverse)), math.Inf(1)) < 0.2 {
			return mcse, nil
		}
	}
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
		c, theta, mean, aims := p.chains[i], slices.Clone(p.theta), make([]float64, len(p.theta)), make([][]float64, len(p.theta))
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
		means[i], p.aims[i] = mean, aims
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
		p.theta[k], mcse = stat.Mean(slices.Concat(series...), nil), append(mcse, diagnose.MeanError(series))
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
