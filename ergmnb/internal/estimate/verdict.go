package estimate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/path"
	"github.com/ergmnb/lab/ergmnb/internal/phase"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// tolerance bounds both parts of the test.
const tolerance = 0.15

// leastSize is the effective size, with any gain from control variates, below which a sample can pass no test.
const leastSize = 200

// testSize is the effective size at which a right estimate of p parameters seldom fails the test.
func testSize(p int) float64 { return 600 * max(1, math.Log(float64(p))/2) }

// verdict is the convergence test, on a fresh sample at the estimate. Each
// t-ratio, the simulated mean less the observed statistic over the simulated
// standard deviation, must be below the tolerance. So must each element of the
// next scoring step, in standard errors.
type verdict struct {
	tRatios           []float64
	worstT, worstStep float64
	size              float64
}

func judge(f *surface) verdict {
	m, theta := f.sample.Model, f.sample.Theta
	at, held := f.at(theta, true), onBound(m, theta)
	step := closed.Bounded(m, nil).Step(theta, at)
	sd, se := newton.Deviations(f.spread(theta)), newton.Deviations(newton.Inverse(f.at(theta, false).Information, nil))
	v := verdict{tRatios: make([]float64, len(theta)), size: f.sample.ESS() * f.sample.Gain}
	for k := range theta {
		if sd[k] > 0 {
			v.tRatios[k] = -at.Gradient[k] / sd[k]
		}
		if !held[k] || step[k] != 0 {
			v.worstT, v.worstStep = max(v.worstT, math.Abs(v.tRatios[k])), max(v.worstStep, math.Abs(step[k]/se[k]))
		}
	}
	return v
}

func (v verdict) passed() bool {
	return v.worstT < tolerance && v.worstStep < tolerance && v.size >= leastSize
}

func (v verdict) tooSmall() string {
	if v.size >= leastSize {
		return ""
	}
	return fmt.Sprintf(" It also asks for an effective size of %d.", leastSize)
}

// report makes the estimate from the candidate and the fresh sample at its maximum.
func (s *search) report(fresh *surface, v verdict) Estimate {
	e := Estimate{Theta: s.theta, MCSE: s.candidate.errors(s.theta), TRatios: v.tRatios, Converged: v.passed(), Sample: fresh.sample}
	share := fresh.sample.ESS() / (fresh.sample.ESS() + s.candidate.sample.ESS())
	e.cover(s.model, newton.Blend(s.candidate.at(s.theta, false).Information, fresh.at(s.theta, false).Information, share))
	test := fmt.Sprintf("In a fresh sample at the estimate (effective size %.0f), the largest |t-ratio| is %.2f and the largest scoring step is %.2f s.e.; "+
		"the test asks for both below %.2f.", v.size, v.worstT, v.worstStep, tolerance) + v.tooSmall()
	if e.Converged {
		e.Notes = append(e.Notes, "Converged. "+test)
	} else {
		e.Warnings = append(e.Warnings, "The fit did not converge, so do not rely on it. "+test+" "+remedy)
	}
	e.Warnings = append(e.Warnings, s.inaccurate(inaccuracy(s.candidate, s.theta))...)
	e.Warnings = append(append(e.Warnings, fresh.edge()...), append(s.leftAside(), Instability(s.job, fresh.sample)...)...)
	return e
}

func (s *search) inaccurate(worst float64) []string {
	if worst <= 1.05*s.accuracy {
		return nil
	}
	return []string{fmt.Sprintf("The budget of steps ended with a Monte Carlo error of up to %.3f s.e., above the %.2g asked for.", worst, s.accuracy)}
}

const remedy = "In place of triangle, triple and star counts, try gwesp and gwdegree with a small fixed decay."

// edge warns if the second phase moves the means enough to hold the estimate where it is, or changes the standard errors.
func (f *surface) edge() []string {
	if f.far == nil {
		return nil
	}
	theta := f.sample.Theta
	near, both := f.at(theta, false), f.at(theta, true)
	shift := floats.SubTo(make([]float64, len(theta)), near.Gradient, both.Gradient)
	covariance := newton.Inverse(near.Information, nil)
	widths := newton.Deviations(covariance)
	floats.Div(widths, newton.Deviations(newton.Inverse(both.Information, nil)))
	if floats.Dot(shift, newton.Times(covariance, shift)) < tolerance*tolerance && floats.Max(widths) < 1.2 {
		return nil
	}
	_, weights, _ := f.weigh(theta)
	return []string{fmt.Sprintf("The maximum lies on the edge of degeneracy. Here the model gives %s networks a probability of %.1g, and a small step further they take over. "+
		"It meets the observed statistics only on average with them; without them, observed against simulated: %s. "+
		"The standard errors leave those networks out, and are no guide to inference. %s",
		f.far.Kind, floats.Sum(weights.all[f.near:]), beside(f.sample), remedy)}
}

// leftAside warns if a phase that the search left out has real probability.
func (s *search) leftAside() []string {
	if s.aside == nil {
		return nil
	}
	near, err := path.LogZ(s.job, s.model, s.base, s.theta, s.aside.Wall, 2*path.DefaultError(s.model)+1, "weighing a second phase")
	share := model.Logistic(s.aside.LogZ - near.Value)
	if err == nil && share < 1e-5 {
		return nil
	}
	return []string{fmt.Sprintf("The model has a second phase: at this estimate, %s networks have a probability of about %.2g, though chains from the observed network never reach them. "+
		"The estimate and its errors describe networks like the observed one alone, while the log-likelihood counts both. "+
		"FixEdges rules such networks out.", s.aside.Kind, share)}
}

// Instability warns of a sample that mixes too slowly, has a very heavy tail, or misses a clique that would hold it.
func Instability(j *job.Job, s *sample.Sample) (warnings []string) {
	sweeps := s.Tau * float64(s.Thin)
	if name := lopsided(s); name != "" && sweeps > 100 {
		warnings = append(warnings, fmt.Sprintf("The fit is unstable: the simulated %s has a second peak or a very long tail, which chains enter and leave only slowly. "+
			"The model matches the data on average, and not in a typical network; look at a trace plot. %s", name, remedy))
	} else if s.Stuck {
		warnings = append(warnings, fmt.Sprintf("The fit is unstable: the chains need %.0f sweeps or more for one independent draw, "+
			"a sign that the model is close to degenerate. %s", sweeps, remedy))
	}
	if phase.CliqueHolds(j, s.Model, s.Theta, s.Rows, min(max(int(30*sweeps), 500), 5000)) {
		warnings = append(warnings, "The fit is unstable: the model has a second phase, with the ties packed in one clique, which the chains did not weigh. "+
			"The estimate and the log-likelihood describe networks like the observed one alone. "+remedy)
	}
	return warnings
}

// lopsided names a statistic of dependence that is far from normal: by its
// skewness, or by Sarle's coefficient, which is 5/9 for a uniform and more for two peaks.
func lopsided(s *sample.Sample) string {
	for k, p := range s.Model.Params {
		skew := stat.Skew(s.Series[k], nil)
		if !p.Decay && !p.Stat.Pairwise() && stat.StdDev(s.Series[k], nil) > 3 && (math.Abs(skew) > 1.5 || (skew*skew+1)/(stat.ExKurtosis(s.Series[k], nil)+3) > 5.0/9) {
			return p.Name
		}
	}
	return ""
}

// beside lists the observed statistics beside the simulated ones.
func beside(s *sample.Sample) string {
	mean, covariance := s.Moments()
	observed, sd := s.Observed(), newton.Deviations(covariance)
	var parts []string
	for k, p := range s.Model.Params {
		if !p.Decay && !p.Stat.Vertex {
			parts = append(parts, fmt.Sprintf("%s %.5g against %.1f (sd %.1f)", p.Name, observed[k], mean[k], sd[k]))
		}
	}
	return words.List(parts)
}

// giveUp ends a search that passed no test. It returns the best place that it
// sampled, if the model there resembles the data at all, and otherwise explains.
func (s *search) giveUp() (Estimate, error) {
	if s.best == nil || s.bestMiss > 1.5 {
		return Estimate{}, s.diagnose()
	}
	s.theta, s.candidate = s.best.sample.Theta, s.best
	v := judge(s.best)
	v.size = min(v.size, leastSize-1) // the place was picked for this sample, which so cannot test it
	return s.report(s.best, v), nil
}

// Failure is the error of a search that found no estimate.
type Failure struct {
	Reason string
	// Last is the last sample, if any run ended.
	Last *sample.Sample
}

func (f *Failure) Error() string { return f.Reason }

// diagnose tells chains that mix too slowly from a model that never resembles the data.
func (s *search) diagnose() error {
	var calls []string
	for _, st := range s.model.Stats {
		if !st.Pairwise() && !slices.Contains(calls, st.Term) {
			calls = append(calls, st.Term)
		}
	}
	f, seen := &Failure{}, "The simulated networks fill up with ties."
	cause := "because the model is degenerate: near the coefficients that the data ask for, it jumps to networks that are nothing like the observed one"
	if s.last != nil {
		f.Last, seen = s.last.sample, "At the last try, observed against simulated: "+beside(s.last.sample)+"."
		if f.Last.Stuck && s.retreats == 0 {
			cause = "because the chains mix too slowly: the budget of steps ended, though they never ran away from the observed network"
		}
	}
	f.Reason = fmt.Sprintf("%s: no estimate was found, %s. %s %s", cmp.Or(strings.Join(calls, " + "), "the model"), cause, seen, remedy)
	return f
}
