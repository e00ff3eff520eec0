// Package infer takes a model to a result. It picks the estimator that a model needs, sets
// infinite coefficients aside, and adds the log-likelihood and all that the reader must be told.
package infer

import (
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/estimate"
	"github.com/ergmnb/lab/ergmnb/internal/identify"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/many"
	"github.com/ergmnb/lab/ergmnb/internal/model"
)

// Settings are those of a maximum likelihood fit.
type Settings struct {
	Accuracy     float64 `json:"accuracy"`
	LogLikError  float64 `json:"loglik_error"` // zero for the default
	SkipLogLik   bool    `json:"skip_loglik"`
	Effort       float64 `json:"effort,omitempty"` // zero for the default
	WeakestTaper bool    `json:"weakest_taper,omitempty"`
	Robust       bool    `json:"robust,omitempty"`
	Chains       int     `json:"chains,omitempty"` // zero for the default
}

// The names of the methods.
const (
	exactMethod      = "Exact MLE"
	enumeratedMethod = "Exact MLE, by enumeration"
	sampledMethod    = "MLE on a sample of the dyads"
	monteCarloMethod = "Monte Carlo MLE"
	robbinsMethod    = "Robbins–Monro"
	pseudoMethod     = "Maximum pseudo-likelihood"
)

// estimable checks that the data can pin the model down, and sets infinite coefficients aside.
func estimable(whole *model.Model) (identify.Finite, error) {
	if err := identify.Rank(whole); err != nil {
		return identify.Finite{}, err
	}
	return identify.Pin(whole)
}

// MLE finds the maximum of the likelihood: exactly if it has a closed form or the networks are small, and else by Monte Carlo.
func MLE(j *job.Job, whole *model.Model, s Settings) (Fit, error) {
	defer j.UseChains(s.Chains)()
	m, err := estimable(whole)
	if err == nil && s.Robust {
		err = robustly(many.Independent(m.Model))
	}
	if err != nil {
		return Fit{}, err
	}
	fit, err := s.maximise(j, whole, m)
	if err != nil {
		return Fit{}, err
	}
	fit.ofTargets(whole)
	if s.Robust && len(m.Params) > 0 {
		err = robustly(fit.makeRobust(j, m))
	}
	return fit, err
}

func (s Settings) maximise(j *job.Job, whole *model.Model, m identify.Finite) (Fit, error) {
	switch {
	case len(m.Params) == 0:
		return infiniteFit(exactMethod, whole, m), nil
	case closed.Exists(m.Model):
		return exactFit(j, whole, m, s.Accuracy)
	}
	switch small, rest, err := many.Divide(j, m.Model); {
	case err != nil:
		return Fit{}, err
	case rest == nil:
		return summedFit(j, whole, m, small)
	case small != nil:
		return s.mixedFit(j, whole, m, small, rest)
	}
	base := closed.NewBase(m.Model)
	e, err := s.search(j, &m, base)
	if err != nil {
		return enumeratedFit(j, whole, m, err)
	}
	fit := newFit(monteCarloMethod, whole, m, e)
	return fit, s.addLogLik(j, &fit, m.Model, base, e)
}

// search finds the Monte Carlo MLE. If it is to choose a taper, it gives that to the model.
func (s Settings) search(j *job.Job, m *identify.Finite, base closed.Base) (e estimate.Estimate, err error) {
	if err := estimate.Separated(m.Model); err != nil {
		return e, err
	}
	options := estimate.Options{Accuracy: s.Accuracy, Effort: s.Effort}
	if !s.WeakestTaper {
		return estimate.MLE(j, m.Model, base, options)
	}
	tapered, e, err := estimate.WeakestTaper(j, m.Model, base, options)
	if err == nil {
		m.Model = tapered
	}
	return e, err
}

func exactFit(j *job.Job, whole *model.Model, m identify.Finite, accuracy float64) (Fit, error) {
	e, err := estimate.Exact(j, m.Model, accuracy)
	if err != nil {
		return Fit{}, err
	}
	method := sampledMethod
	if e.MCSE == nil {
		method, e.MCSE = exactMethod, make([]float64, len(e.Theta))
	}
	fit := newFit(method, whole, m, e)
	fit.LogLik, fit.LogLikMCSE = e.Value, e.ValueError
	return fit, nil
}

// enumeratedFit returns the estimate that a search missed on a tiny network, or else the search's error.
func enumeratedFit(j *job.Job, whole *model.Model, m identify.Finite, failure error) (Fit, error) {
	if j.Err() != nil {
		return Fit{}, failure
	}
	e, logLik, exists := estimate.Enumerated(m.Model)
	if !exists {
		return Fit{}, failure
	}
	e.MCSE = make([]float64, len(e.Theta))
	fit := newFit(enumeratedMethod, whole, m, e)
	fit.LogLik, fit.LogLikMCSE = logLik, 0
	return fit, nil
}

// Start is values for some parameters, by their names.
type Start struct {
	Names  []string  `json:"start_names"`
	Values []float64 `json:"start"`
}

// of returns the start of a model, with zero where there is no finite value. It is nil if there is none at all.
func (s Start) of(m *model.Model) []float64 {
	if s.Values == nil {
		return nil
	}
	theta := make([]float64, len(m.Params))
	for k, name := range m.Names() {
		if at := slices.Index(s.Names, name); at >= 0 && !math.IsInf(s.Values[at], 0) {
			theta[k] = s.Values[at]
		}
	}
	return theta
}

// RobbinsMonro finds the maximum of the likelihood by stochastic approximation.
func RobbinsMonro(j *job.Job, whole *model.Model, s Settings, start Start) (Fit, error) {
	m, err := estimable(whole)
	if err != nil {
		return Fit{}, err
	}
	if len(m.Params) == 0 {
		fit := infiniteFit(robbinsMethod, whole, m)
		fit.ofTargets(whole)
		return fit, nil
	}
	if err := estimate.Separated(m.Model); err != nil {
		return Fit{}, err
	}
	base := closed.NewBase(m.Model)
	e, err := estimate.RobbinsMonro(j, m.Model, base, estimate.Options{Accuracy: s.Accuracy, Start: start.of(m.Model)})
	if err != nil {
		return Fit{}, err
	}
	fit := newFit(robbinsMethod, whole, m, e)
	fit.ofTargets(whole)
	return fit, s.addLogLik(j, &fit, m.Model, base, e)
}

// MPLE finds the maximum of the pseudo-likelihood. Its errors are from so many replicates of a bootstrap, unless that is zero.
func MPLE(j *job.Job, whole *model.Model, replicates int) (Fit, error) {
	m, err := estimable(whole)
	if err != nil {
		return Fit{}, err
	}
	if len(m.Params) == 0 {
		return infiniteFit(pseudoMethod, whole, m), nil
	}
	e, err := estimate.MPLE(j, m.Model)
	if err != nil {
		return Fit{}, err
	}
	fit := newFit(pseudoMethod, whole, m, e)
	if m.Logit() {
		fit.LogLik, fit.LogLikMCSE = e.Value, e.ValueError
		fit.Notes = append(fit.Notes, "The ties are independent, so this is the exact MLE.")
	}
	if replicates > 0 {
		err = fit.bootstrap(j, m.Model, replicates)
	}
	return fit, err
}
