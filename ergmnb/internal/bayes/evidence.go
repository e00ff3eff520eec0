package bayes

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/path"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

// Part is one term of a log evidence.
type Part struct {
	Name string
	path.Value
}

// Evidence is a log marginal likelihood, as a sum of parts with independent errors.
type Evidence struct {
	Parts           []Part
	Warnings, Notes []string
}

// Weigher computes a posterior's evidence from its draws.
type Weigher struct {
	*engine
	points [][]float64
	// at is where the likelihood itself is computed.
	at     []float64
	target float64
}

// NewWeigher prepares to compute an evidence with a target error. The draws were
// made with auxiliary chains of so many sweeps, and it uses none shorter.
func NewWeigher(j *job.Job, t *Target, points [][]float64, auxSweeps int, target float64) (*Weigher, error) {
	w := &Weigher{engine: newEngine(j, t), points: points, target: target}
	w.at = w.typical(points)
	err := w.refit(points, math.Inf(1))
	if err == nil && t.Sides == 0 {
		_, err = w.survey(w.at)
	}
	if w.aux != nil {
		w.aux.sweeps = max(w.aux.sweeps, auxSweeps)
	}
	return w, err
}

// share is the error that each of the two sampled parts aims at.
func (w *Weigher) share() float64 { return w.target / math.Sqrt2 }

func (w *Weigher) logLik() (Part, error) {
	const name = "log-likelihood at one point"
	if w.exact != nil {
		return Part{name, path.Value{Value: w.exact.Eval(w.theta(w.at), false).Value}}, nil
	}
	value, err := path.LogLik(w.job, w.Model, w.base, w.theta(w.at), path.Within(w.share()))
	return Part{name, value}, err
}

// average is the log of a mean of weights, with its error and their effective number.
type average struct {
	path.Value
	effective float64
}

func newAverage(logWeights []float64, chains int) average {
	a := average{Value: path.Value{Value: floats.LogSumExp(logWeights) - math.Log(float64(len(logWeights)))}}
	weights := make([]float64, len(logWeights))
	for i, x := range logWeights {
		weights[i] = math.Exp(x - a.Value.Value)
	}
	a.effective, a.Error = math.Pow(floats.Sum(weights), 2)/floats.Dot(weights, weights),
		stat.StdErr(stat.StdDev(weights, nil), float64(len(weights)))
	if chains > 0 {
		a.Error = diagnose.MeanError(diagnose.Split(weights, chains))
	}
	return a
}

// average draws independent log-weights until their mean is accurate, or a budget ends.
func (w *Weigher) average(stage string, target float64, logWeight func(comparer, *rng.Stream) float64) (average, error) {
	var all []float64
	steps := w.Model.Dyads()
	if w.aux != nil {
		steps = w.aux.kernel.Steps() * (w.aux.sweeps + w.aux.stride*w.longBridge())
	}
	budget := min(max(4_000_000_000/steps, 4000), 400_000)
	for more := min(max(5_000_000/steps, 400), 4000); ; {
		fresh, err := w.each(more, stage, func(c comparer, r *rng.Stream, _ int) []float64 { return []float64{logWeight(c, r)} })
		if err != nil {
			return average{}, err
		}
		all = append(all, slices.Concat(fresh...)...)
		a := newAverage(all, 0)
		if a.Error <= target && a.effective > 150 || len(all) >= budget {
			return a, nil
		}
		more = len(all)
	}
}

// approximations says what the ratios of likelihoods leave out, or what the prior has that the model does not.
func (w *Weigher) approximations() []string {
	if w.Model.MayDiverge() {
		return []string{"Where the coefficients give no finite total, the likelihood is taken as zero, and the prior is not scaled up. " +
			"The log evidence is lower by minus the log of the prior's share on the rest: about 0.7 for a symmetric prior and one bound. " +
			"To avoid that, give a prior that stays within the bounds."}
	}
	if w.aux == nil || w.aux.anchors != nil || len(w.aux.ends) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("On more than %d dyads, auxiliary chains stay in the phase of the data. "+
		"A nearly complete phase is weighed "+
		"by a formula, and any other counts only in the log-likelihood at one point. The error leaves that out, which matters only "+
		"if the posterior reaches the edge of degeneracy.", model.SmallDyads)}
}

func (w *Weigher) longBridge() int { return w.bridges(float64(w.location())) }

func (e Evidence) warnIfFew(a average, advice string) Evidence {
	if !(a.effective >= 50) {
		e.Warnings = append(e.Warnings, fmt.Sprintf("A few draws dominate the average (it is worth %.0f equal ones), "+
			"so the evidence may be far off, beyond its stated error. %s", a.effective, advice))
	}
	return e
}

// Importance computes the evidence as L(θ*) times the mean, over draws from the
// guide, of prior × L(θ)/L(θ*) over the guide's density. Each ratio of likelihoods is estimated without
// bias if its auxiliary network is a draw from the model. On a large network it is so only within the phase of the data.
func (w *Weigher) Importance() (Evidence, error) {
	likelihood, err := w.logLik()
	if err != nil {
		return Evidence{}, err
	}
	var spread *student
	if w.Sides > 0 {
		mean, covariance := moments(w.points, w.Main()[w.Fixed()+1:])
		spread = newStudent(mean, newton.Inverse(covariance, nil), 4)
	}
	mean, err := w.average("evidence", w.share(), func(c comparer, r *rng.Stream) float64 {
		x, logGuide := make([]float64, w.Size()), 0.0
		if spread != nil {
			z := spread.draw(r)
			spread.place(x[w.location():], z)
			if logGuide = spread.logDensity(z); floats.Norm(x, math.Inf(1)) > 30 {
				return math.Inf(-1) // beyond any prior's reach, and beyond that of the arithmetic
			}
		}
		guide := w.guide.given(x)
		z := guide.draw(r)
		guide.place(x, z)
		logWeight := w.logPrior(x) - logGuide - guide.logDensity(z)
		if !(logWeight > math.Inf(-1)) {
			return math.Inf(-1)
		}
		return logWeight + c.logRatio(w.theta(w.at), w.theta(x), w.longBridge())
	})
	e := Evidence{Parts: []Part{likelihood, {"log of the prior mean of the likelihood, relative to that", mean.Value}},
		Notes: w.approximations()}
	return e.warnIfFew(mean, "The posterior is far from the shape that the method assumes; try Laplace's method beside it."), err
}

// ChibJeliazkov computes the evidence as likelihood × prior over the posterior
// density at one point, by Koskinen's (3.6). A nil point is the posterior's centre.
func (w *Weigher) ChibJeliazkov(at []float64) (Evidence, error) {
	if w.Sides > 0 {
		return Evidence{}, errors.New("the method of Chib and Jeliazkov cannot estimate a density over all the random effects; " +
			"use the default, or Laplace")
	}
	if at != nil {
		w.at = at
	}
	prior := w.logPrior(w.at)
	if math.IsInf(prior, -1) {
		return Evidence{}, errors.New("the prior density is zero at the point given; pick one inside the prior's range")
	}
	likelihood, err := w.logLik()
	if err != nil {
		return Evidence{}, err
	}
	proposal := *w.guide.fixed
	proposal.mean, proposal.freedom = w.at, 1e6 // a normal random walk, seen from the point
	leaving, err := w.average("evidence: moves from the point", w.share()/2, func(c comparer, r *rng.Stream) float64 {
		x := make([]float64, w.Size())
		if proposal.place(x, proposal.draw(r)); math.IsInf(w.logPrior(x), -1) {
			return math.Inf(-1)
		}
		return min(w.logPrior(x)-prior+c.logRatio(w.at, x, w.longBridge()), 0)
	})
	if err != nil {
		return Evidence{}, err
	}
	length := len(w.points) / w.job.Chains()
	each := min(length, max(int(1/(w.target*w.target))*w.Size(), 400))
	arrivals, err := w.each(w.job.Chains()*each, "evidence: moves to the point", func(c comparer, _ *rng.Stream, i int) []float64 {
		x := w.points[i/each*length+i%each*length/each]
		return []float64{min(prior-w.logPrior(x)+c.logRatio(x, w.at, w.longBridge()), 0) + proposal.logDensity(proposal.whiten(x))}
	})
	if err != nil {
		return Evidence{}, err
	}
	arriving := newAverage(slices.Concat(arrivals...), w.job.Chains())
	e := Evidence{Parts: []Part{likelihood, {"log prior density there", path.Value{Value: prior}},
		{"less the log posterior density there",
			path.Value{Value: leaving.Value.Value - arriving.Value.Value, Error: math.Hypot(leaving.Error, arriving.Error)}}}}
	e.Notes = w.approximations()
	return e.warnIfFew(arriving, "The point lies far from the posterior's mass; pick one near its mean."), nil
}
