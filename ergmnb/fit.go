package ergmnb

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/codec"
	"github.com/ergmnb/lab/ergmnb/internal/infer"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
	"github.com/ergmnb/lab/ergmnb/internal/terms"
)

// Fit is a point estimate. NaN, or a nil list, stands for what the method does not give.
type Fit struct {
	origin

	Method string   `json:"method"`
	Names  []string `json:"names"`
	// Coef is infinite for a statistic at its least or greatest possible value.
	Coef []float64 `json:"coef"`
	// SE is the standard error, and MCSE the error that sampling adds.
	SE   []float64 `json:"se"`
	MCSE []float64 `json:"mcse"`
	// Cov is the covariance of the estimates.
	Cov [][]float64 `json:"cov"`
	// TRatios are, in the sample that tested the estimate, each statistic's mean
	// less its observed value, over its standard deviation.
	TRatios []float64 `json:"t_ratios"`

	// LogLik is the log-likelihood in the model's sample space, and NullLogLik
	// that of the uniform distribution on it. Given degrees the size of the space
	// is not known: NullLogLik is then 0, and LogLik is relative to it. Under bounds
	// NullLogLik is by path sampling, or NaN. With counts it is that of the reference alone.
	LogLik     float64 `json:"loglik"`
	LogLikMCSE float64 `json:"loglik_mcse"`
	NullLogLik float64 `json:"null_loglik"`

	// Converged says that the method's own test was passed.
	Converged bool     `json:"converged"`
	Warnings  []string `json:"warnings"`
	Notes     []string `json:"notes"`

	// TaperScale is the r of the taper, or zero if the model has none.
	TaperScale float64 `json:"taper_r,omitempty"`
	// Replicates has the estimate of each replicate of a bootstrap.
	Replicates [][]float64 `json:"replicates,omitempty"`
	// Rounds is what [Fit.Log] shows.
	Rounds []Round `json:"rounds,omitempty"`

	// Sample is the last sample, less the observed statistics, thinned to at most 1,000 draws a chain.
	Sample Chains `json:"sample"`
}

// newFit returns an estimate of the engine as a result, unless there is an error.
func newFit(e infer.Fit, err error) (Fit, error) {
	if err != nil {
		return Fit{}, err
	}
	f := Fit{
		Method: e.Method, Names: e.Names, Coef: e.Coef, SE: e.SE, MCSE: e.MCSE, Cov: e.Cov, TRatios: e.TRatios, Replicates: e.Replicates,
		LogLik: e.LogLik, LogLikMCSE: e.LogLikMCSE, NullLogLik: e.NullLogLik, TaperScale: e.TaperScale,
		Converged: e.Converged, Warnings: append([]string{}, e.Warnings...), Notes: e.Notes, Rounds: roundsOf(e.Log, e.Signs),
	}
	if e.Sample != nil {
		f.Sample = centredChains(e.Sample)
	}
	return f, nil
}

// set tapers the fit's model as it was fitted, which a plan may have left to the fit to choose.
func (f *Fit) set(to origin) {
	f.origin = to
	if f.TaperScale != 0 {
		f.model = f.model.TaperedBy(f.TaperScale)
	}
}

func centredChains(s *sample.Sample) Chains {
	c := chainsOf(s)
	c.Quantity = "simulated − observed"
	for k, series := range c.Series {
		floats.AddConst(-c.Reference[k], series)
	}
	clear(c.Reference)
	return c
}

// chainsOf returns a sample's statistics but those of single nodes, thinned to at most 1,000 draws a chain.
func chainsOf(s *sample.Sample) Chains {
	c := Chains{Quantity: "statistic", Count: s.Chains}
	observed, every := s.Observed(), (s.Length()+999)/1000
	for k, p := range s.Model.Params {
		if p.Stat.Vertex {
			continue
		}
		var series []float64
		for i, x := range s.Series[k] {
			if i%s.Length()%every == 0 {
				series = append(series, x)
			}
		}
		c.Names, c.Series, c.Reference = append(c.Names, p.Name), append(c.Series, series), append(c.Reference, observed[k])
	}
	return c
}

func (f Fit) check() error {
	p := len(f.Names)
	return shape(p > 0 && allOf(p, f.Coef, f.SE) && len(f.Cov) == p && allOf(p, f.Cov...) && allOf(p, f.Replicates...) &&
		(f.MCSE == nil || len(f.MCSE) == p) && (f.TRatios == nil || len(f.TRatios) == p) && f.Sample.wellFormed() &&
		(f.TaperScale == 0 || validTaperScale(f.TaperScale)) &&
		!slices.ContainsFunc(f.Rounds, func(r Round) bool { return len(r.Coef) != p }))
}

// Save writes the fit, with its network and plan, as JSON that [Load] reads.
func (f Fit) Save(path string) error { return save(path, f, f.origin) }

// MarshalJSON writes the figures without the sample, the log and any replicates. Infinities are the strings "Inf" and
// "-Inf", and NaN is null.
func (f Fit) MarshalJSON() ([]byte, error) {
	return codec.MarshalWithout(f, "sample", "rounds", "replicates"), nil
}

// Deviance returns −2 × the log-likelihood.
func (f Fit) Deviance() float64 { return -2 * f.LogLik }

// AIC returns the deviance plus twice the number of parameters.
func (f Fit) AIC() float64 { return f.Deviance() + 2*float64(len(f.Names)) }

// BIC returns the deviance plus the number of parameters times the log of the number of dyads that are observed and not held.
func (f Fit) BIC() float64 { return f.Deviance() + float64(len(f.Names))*math.Log(float64(f.dyads())) }

// dyads returns the number of dyads that were observed, and that no constraint holds.
func (o origin) dyads() int {
	data := o.model.network.read()
	if free, err := terms.FreeDyads(data, o.model.space); err == nil {
		return free
	}
	return data.Dyads() - len(data.Unknown)
}

// Chains returns the sample at the estimate, for trace plots.
func (f Fit) Chains() (Chains, error) {
	if len(f.Sample.Series) == 0 {
		return Chains{}, errors.New("this fit needed no sampling, so it has no chains; use Simulate to draw from it")
	}
	return f.Sample, nil
}

// Estimates returns the coefficients with Wald intervals, or the percentile intervals of a bootstrap. It leaves out the
// parameters of single nodes, unless there are no others. A fit that lacks some of its figures has none.
func (f Fit) Estimates() []Estimate {
	if !allOf(len(f.Names), f.Coef, f.SE) || !allOf(len(f.Names), f.Replicates...) {
		return nil
	}
	var all []Estimate
	for k := range f.Names {
		all = append(all, f.estimate(k))
	}
	hidden := f.parameters.folded(f.Names)
	return slices.DeleteFunc(all, func(e Estimate) bool { return hidden(e.Name) })
}

func (f Fit) estimate(k int) Estimate {
	e := wald(f.Names[k], f.Coef[k], f.SE[k])
	if len(f.Replicates) == 0 || math.IsInf(e.Value, 0) {
		return e
	}
	var values []float64
	for _, theta := range f.Replicates {
		values = append(values, theta[k])
	}
	percentiles := summary(e.Name, values)
	e.Low, e.High = percentiles.Low, percentiles.High
	return e
}

// Label names the fit in a legend.
func (f Fit) Label() string { return f.label(f.Method) }

// Named returns the fit with a name, for titles, legends and tables of several fits.
func (f Fit) Named(name string) Fit { f.name = name; return f }
