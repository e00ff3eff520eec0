package infer

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/estimate"
	"github.com/ergmnb/lab/ergmnb/internal/identify"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/many"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/path"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// overshootWorthTelling is the factor by which an error must exceed its aim for a result to say so.
const overshootWorthTelling = 1.5

// LogLik returns the log-likelihood at θ with its warnings, to the error asked for, or to the default if that is zero.
func LogLik(j *job.Job, m *model.Model, theta []float64, asked float64) (path.Value, []string, error) {
	if !hasScale(m) {
		return path.Value{}, nil, errors.New("given degrees, the log-likelihood needs finite coefficients")
	}
	small, rest, err := many.Divide(j, m)
	if err != nil {
		return path.Value{}, nil, err
	} else if rest == nil {
		return path.Value{Value: small.Eval(theta, false).Value}, identify.Caveats(m), nil
	}
	var base closed.Base
	if !closed.Exists(rest) {
		base = closed.NewBase(rest)
	}
	value, err := logLik(j, rest, base, theta, goalOf(m, asked, nil))
	return value, append(identify.Caveats(m), doubtsOf(value, asked)...), err
}

// logLik is [path.LogLik], with any networks beside the model.
func logLik(j *job.Job, m *model.Model, base closed.Base, theta []float64, goal path.Goal) (path.Value, error) {
	value, err := path.LogLik(j, m, base, theta, goal)
	value.Value = m.AddBeside(newton.Point{Value: value.Value}, theta).Value
	return value, err
}

// hasScale reports whether a log-likelihood is on a known scale. Given degrees it is relative to the
// uniform distribution, and the share of that which an infinite coefficient leaves is not known.
func hasScale(m *model.Model) bool {
	return !m.Space.FixesDegrees() || !slices.ContainsFunc(m.Space.Pinned, func(p model.Pin) bool { return p.Stat.Name != "" })
}

// goalOf returns the goal of a log-likelihood. Typical, which may be nil, is a graph drawn at its θ.
func goalOf(m *model.Model, asked float64, typical *ties.List) path.Goal {
	goal := path.Default(m)
	if asked > 0 {
		goal = path.Within(asked)
	}
	goal.Typical = typical
	return goal
}

func doubtsOf(v path.Value, asked float64) []string {
	switch {
	case v.Unsettled:
		return []string{fmt.Sprintf("The log-likelihood is rough: chains that crossed its path in the two directions disagree. "+
			"It lies between their figures, and its error of %s is about half their gap.", display.Short(v.Error, 2))}
	case asked > 0 && v.Error > overshootWorthTelling*asked:
		return []string{fmt.Sprintf("The budget of steps ended with a Monte Carlo error of %.2g in the log-likelihood, "+
			"above the %.2g aimed at. The chains mix slowly along the path, so the true error may be larger.", v.Error, asked)}
	}
	return nil
}

// addLogLik gives a fit its log-likelihood. It returns an error if that shows the estimate to be no maximum.
func (s Settings) addLogLik(j *job.Job, fit *Fit, m *model.Model, base closed.Base, e estimate.Estimate) error {
	if m.Targeted || s.SkipLogLik && !closed.Exists(m) {
		return nil
	}
	if !hasScale(m) {
		fit.Notes = append(fit.Notes, "There is no log-likelihood: given degrees, the weight of an infinite coefficient is not known.")
		return nil
	}
	value, err := logLik(j, m, base, e.Theta, goalOf(m, s.LogLikError, &e.Typical))
	if err != nil {
		fit.Warnings = append(fit.Warnings, words.Sentence(err.Error()))
		return j.Err()
	}
	fit.LogLik, fit.LogLikMCSE = value.Value, value.Error
	fit.Warnings = append(fit.Warnings, doubtsOf(value, s.LogLikError)...)
	if s.LogLikError == 0 && value.Error > overshootWorthTelling*path.DefaultError(m) {
		fit.Notes = append(fit.Notes, "The log-likelihood had only its default budget; set LogLikError for a closer figure.")
	}
	if err := estimate.RequireLikelier(m, base, e, value); err != nil {
		return err
	}
	return s.addBoundedNull(j, fit, m, base)
}

// lacksNull reports that the null log-likelihood has no formula, and is the model's own at zero.
func (f *Fit) lacksNull(m *model.Model) bool {
	return math.IsNaN(f.NullLogLik) && m.Counting == nil && len(m.Offsets) == 0 && m.Taper == nil && len(m.Params) == len(f.Names)
}

// addBoundedNull measures the size of a bounded sample space, which has no formula. It is the normalising constant at zero.
func (s Settings) addBoundedNull(j *job.Job, fit *Fit, m *model.Model, base closed.Base) error {
	if !fit.lacksNull(m) || !m.Small() {
		return nil
	}
	null, err := logLik(j, m, base, m.Zero(), goalOf(m, s.LogLikError, nil))
	if err == nil {
		fit.NullLogLik = null.Value
		fit.Notes = append(fit.Notes, fmt.Sprintf("Under bounds the null log-likelihood is by path sampling too, "+
			"with a Monte Carlo error of %s.",
			display.Short(null.Error, 1)))
	}
	return j.Err()
}

// At returns a model at given coefficients, less those that are infinite, with the finite ones.
func At(whole *model.Model, coef []float64) (*model.Model, []float64, error) {
	if len(coef) != len(whole.Params) {
		return nil, nil, fmt.Errorf("the model has %s (%s), but got %s",
			words.Count(len(whole.Params), "parameter"), words.List(whole.Names()), words.Count(len(coef), "value"))
	}
	if err := identify.Space(whole); err != nil {
		return nil, nil, err
	}
	infinite := func(x float64) bool { return math.IsInf(x, 0) }
	if err := requireTotal(whole, coef); err != nil {
		return nil, nil, err
	}
	for k, p := range whole.Params {
		if x := coef[k]; math.IsNaN(x) || x < p.Lower || x > p.Upper || math.Abs(x) > model.MaxValue && !infinite(x) {
			return nil, nil, fmt.Errorf("%s is %g; give a number from %g to %g",
				p.Name, x, max(p.Lower, -model.MaxValue), min(p.Upper, model.MaxValue))
		}
	}
	if !slices.ContainsFunc(coef, infinite) {
		return whole, coef, nil
	}
	finite, err := identify.Pin(whole)
	for k, sign := range finite.Signs {
		if err != nil || infinite(coef[k]) != (sign != 0) || sign*coef[k] < 0 {
			return nil, nil, fmt.Errorf("%s is %g; coefficients may be infinite only as they are in a fit to this network, "+
				"so use a large finite value", whole.Params[k].Name, coef[k])
		}
	}
	if len(finite.Params) == 0 {
		return nil, nil, errors.New("the model's only coefficient is infinite, so there is nothing to vary; add a term, " +
			"or use a large finite value")
	}
	return finite.Model, slices.DeleteFunc(slices.Clone(coef), infinite), nil
}

// requireTotal refuses finite coefficients at which counts have no distribution.
func requireTotal(m *model.Model, coef []float64) error {
	if !(math.Abs(floats.Sum(coef)) < math.Inf(1)) {
		return nil
	}
	params := m.Diverging(coef)
	if params == nil {
		return nil
	}
	names := []string{"the reference"}
	for _, k := range params {
		names = append(names, m.Params[k].Name)
	}
	return fmt.Errorf("at these coefficients the weights of the networks have no finite total, so they are no distribution: together, "+
		"%s make ever larger counts no less likely; lower a coefficient, or use a reference with a greatest count", words.List(names))
}

// HoldDecay returns a model with one of its decays fixed at a value.
func HoldDecay(m *model.Model, name string, value float64) (*model.Model, error) {
	spec := m.Spec
	spec.Stats = slices.Clone(spec.Stats)
	var decays []string
	for i, s := range spec.Stats {
		if s.Curve == nil {
			continue
		}
		decays = append(decays, s.Curve.Name)
		if s.Curve.Name != name {
			continue
		}
		if !(value >= s.Curve.Lower && value <= s.Curve.Upper) {
			return nil, fmt.Errorf("%s is %g; give values from %g to %g", name, value, s.Curve.Lower, s.Curve.Upper)
		}
		spec.Stats[i].Curve, spec.Stats[i].Weight = nil, func(count int) float64 { return s.Curve.Weight(count, value) }
		return model.New(spec)
	}
	if decays == nil {
		return nil, fmt.Errorf("the model has no decay %q to profile; add a curved term, such as CurvedGWESP", name)
	}
	return nil, fmt.Errorf("the model has no decay %q%s It has %s", name, words.Suggest(name, decays), words.List(decays))
}
