package ergmnb

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/bayes"
	"github.com/ergmnb/lab/ergmnb/internal/codec"
	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/internal/safe"
)

// Posterior is a sample from a posterior, with its summaries.
type Posterior struct {
	origin

	Method string    `json:"method"`
	Names  []string  `json:"names"`
	Mean   []float64 `json:"mean"`
	SD     []float64 `json:"sd"`
	// MCSE is the Monte Carlo error of the mean.
	MCSE []float64 `json:"mcse"`
	// Low and High bound the central 95% credible interval.
	Low  []float64 `json:"low"`
	High []float64 `json:"high"`
	// ESS, TailESS and RHat are the rank-normalised diagnostics of Vehtari et al. (2021).
	// With a simulated likelihood, the effective sizes and MCSE also count in the error that all draws share.
	ESS     []float64 `json:"ess"`
	TailESS []float64 `json:"tail_ess"`
	RHat    []float64 `json:"rhat"`

	// Converged says that each R-hat is below 1.01, and each ESS above the
	// plan's, or above 100 for a paper's method.
	Converged  bool    `json:"converged"`
	Iterations int     `json:"iterations"`
	Acceptance float64 `json:"acceptance"`
	// BlockAcceptance has the acceptance rates of the coefficients, μ and σ², if Thiemichen's sampler drew random effects.
	BlockAcceptance []float64 `json:"block_acceptance,omitempty"`
	// AuxSweeps is the length of the default sampler's auxiliary chains, and otherwise 0.
	AuxSweeps int      `json:"aux_sweeps"`
	Warnings  []string `json:"warnings"`
	Notes     []string `json:"notes"`

	// Sample holds the draws, and EffectSample those of the random effects, by label.
	Sample       Chains `json:"sample"`
	EffectSample Chains `json:"effect_sample"`
	// Halves is set by Koskinen's algorithm.
	Halves SplitHalves `json:"halves"`
}

func newPosterior(method string, t *bayes.Target, d bayes.Draws, ess float64) Posterior {
	p := Posterior{Method: method, Iterations: d.Iterations, Acceptance: d.Acceptance, BlockAcceptance: d.BlockAcceptance,
		AuxSweeps: d.AuxSweeps,
		Warnings:  append([]string{}, d.Warnings...), Notes: append([]string{t.DescribePriors()}, d.Notes...),
		Sample: Chains{Quantity: "value", Count: d.Chains}, EffectSample: Chains{Quantity: "effect", Count: d.Chains}}
	main := t.Main()
	for k, name := range t.Names {
		series, into := bayes.Column(d.Points, k), &p.EffectSample
		for i, x := range series {
			series[i] = t.Natural(k, x)
		}
		if slices.Contains(main, k) {
			into = &p.Sample
			p.summarise(name, series)
		}
		into.Names, into.Series = append(into.Names, name), append(into.Series, series)
	}
	for k, shared := range d.Shared {
		p.MCSE[k] = math.Hypot(p.MCSE[k], p.SD[k]*math.Sqrt(shared.Bulk))
		p.ESS[k], p.TailESS[k] = 1/(1/p.ESS[k]+shared.Bulk), 1/(1/p.TailESS[k]+shared.Tail)
	}
	for _, h := range d.Halves {
		p.Halves = SplitHalves{append(p.Halves.Distance, h[0]), append(p.Halves.First, h[1]), append(p.Halves.Second, h[2])}
	}
	p.Converged = slices.Max(p.RHat) < bayes.MaxRHat && slices.Min(p.ESS) > ess
	verdict := fmt.Sprintf("the largest R-hat is %.3f, the least bulk ESS %.0f and the least tail ESS %.0f, "+
		"from %d iterations with %.0f%% accepted.",
		slices.Max(p.RHat), slices.Min(p.ESS), slices.Min(p.TailESS), d.Iterations, 100*d.Acceptance)
	if p.Converged {
		p.Notes = append(p.Notes, "The chains agree: "+verdict)
	} else {
		p.Warnings = append(p.Warnings, "The chains have not converged, so treat these figures as rough: "+verdict)
	}
	return p
}

func summary(name string, series []float64) Estimate {
	sorted := slices.Sorted(slices.Values(series))
	mean, sd := stat.MeanStdDev(series, nil)
	return Estimate{name, mean, sd, stat.Quantile(0.025, stat.Empirical, sorted, nil), stat.Quantile(0.975, stat.Empirical, sorted, nil)}
}

func (p *Posterior) summarise(name string, series []float64) {
	e, ranked := summary(name, series), diagnose.Rank(series, p.Sample.Count)
	p.Names, p.Mean, p.SD, p.Low, p.High = append(p.Names, name), append(p.Mean, e.Value),
		append(p.SD, e.SE), append(p.Low, e.Low), append(p.High, e.High)
	p.MCSE = append(p.MCSE, diagnose.MeanError(diagnose.Split(series, p.Sample.Count)))
	p.ESS, p.TailESS, p.RHat = append(p.ESS, ranked.Bulk), append(p.TailESS, ranked.Tail), append(p.RHat, ranked.RHat)
}

func (p Posterior) check() error {
	const leastLength = 4 // of a chain
	n := len(p.Names)
	return shape(n > 0 && allOf(n, p.Mean, p.SD, p.MCSE, p.Low, p.High, p.ESS, p.TailESS, p.RHat) &&
		len(p.Sample.Names) == n && p.Sample.wellFormed() &&
		p.EffectSample.wellFormed() && allOf(len(p.Sample.Series[0]), p.EffectSample.Series...) &&
		p.Sample.Count >= job.UsualChains && len(p.Sample.Series[0]) >= leastLength*p.Sample.Count)
}

// Save writes the posterior, with its draws, network and plan, as JSON that [Load] reads.
func (p Posterior) Save(path string) error { return save(path, p, p.origin) }

// MarshalJSON writes the figures without the draws, as [Fit.MarshalJSON] does.
func (p Posterior) MarshalJSON() ([]byte, error) {
	return codec.MarshalWithout(p, "sample", "effect_sample", "halves"), nil
}

// Named is [Fit.Named].
func (p Posterior) Named(name string) Posterior { p.name = name; return p }

// Label names the posterior in a legend.
func (p Posterior) Label() string { return p.label("Posterior") }

// Chains returns the draws of all parameters but the random effects.
func (p Posterior) Chains() (Chains, error) { return p.Sample, notRun(p.check()) }

// Estimates returns the posterior means, standard deviations and credible
// intervals. It leaves out the parameters of single nodes, unless there are no others.
func (p Posterior) Estimates() (all []Estimate) {
	if !allOf(len(p.Names), p.Mean, p.SD, p.Low, p.High) {
		return nil
	}
	hidden := p.parameters.folded(p.Names)
	for k, name := range p.Names {
		if !hidden(name) {
			all = append(all, Estimate{name, p.Mean[k], p.SD[k], p.Low[k], p.High[k]})
		}
	}
	return all
}

// Effects returns the random effects by label, in node order: in a digraph, the senders and then the receivers.
func (p Posterior) Effects() (all []Estimate) {
	if !p.EffectSample.wellFormed() {
		return nil
	}
	for k, name := range p.EffectSample.Names {
		all = append(all, summary(name, p.EffectSample.Series[k]))
	}
	return all
}

// CentredEffects is [Posterior.Effects] with μ taken off in each draw, so that zero is a typical node.
func (p Posterior) CentredEffects() (all []Estimate) {
	mu := slices.Index(p.Sample.Names, bayes.MeanEffect)
	if mu < 0 || p.check() != nil {
		return nil
	}
	for k, name := range p.EffectSample.Names {
		centred := slices.Clone(p.EffectSample.Series[k])
		floats.Sub(centred, p.Sample.Series[mu])
		all = append(all, summary(name, centred))
	}
	return all
}

// Network returns the observed network with the posterior means of the random
// effects as the attribute "effect", or in a digraph "sender effect" and "receiver effect".
func (p Posterior) Network() Network {
	n, effects := p.model.network, p.Effects()
	if len(effects) == 0 {
		return Network{err: errNoEffects}
	}
	means := make([]float64, len(effects))
	for i, e := range effects {
		means[i] = e.Value
	}
	if n.Directed() {
		return n.WithNumbers("sender effect", means[:len(means)/2]).WithNumbers("receiver effect", means[len(means)/2:])
	}
	return n.WithNumbers("effect", means)
}

var errNoEffects = errors.New("this posterior has no random effects; add RandomEffects to the model")

// GeometricMean returns exp(E[log x]) for a parameter that is positive, as
// Thiemichen et al. summarise σ². It is NaN for any other name.
func (p Posterior) GeometricMean(name string) float64 {
	k := slices.Index(p.Sample.Names, name)
	if k < 0 {
		return math.NaN()
	}
	return stat.GeometricMean(p.Sample.Series[k], nil)
}

// Draws returns the draws, with a row for each and a column for each of Names.
func (p Posterior) Draws() *mat.Dense {
	if p.check() != nil {
		return &mat.Dense{}
	}
	return mat.DenseCopyOf(mat.NewDense(len(p.Names), len(p.Sample.Series[0]), slices.Concat(p.Sample.Series...)).T())
}

// SaveCSV writes a row for each draw: its chain, its place in the chain, the parameters, and any random effects.
func (p Posterior) SaveCSV(path string) error {
	if err := notRun(p.check()); err != nil {
		return err
	}
	rows := [][]string{{"chain", "draw"}}
	for _, name := range p.Names {
		rows[0] = append(rows[0], safe.Cell(name))
	}
	for _, label := range p.EffectSample.Names {
		rows[0] = append(rows[0], "effect."+label) // with its prefix, no spreadsheet takes a label for a formula
	}
	all, length := slices.Concat(p.Sample.Series, p.EffectSample.Series), len(p.Sample.Series[0])/p.Sample.Count
	for i := range p.Sample.Series[0] {
		row := []string{strconv.Itoa(i/length + 1), strconv.Itoa(i%length + 1)}
		for _, series := range all {
			row = append(row, strconv.FormatFloat(series[i], 'g', -1, 64))
		}
		rows = append(rows, row)
	}
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(rows); err != nil {
		return err
	}
	return safe.WriteFile(path, text.Bytes())
}

// points returns the draws as the sampler had them.
func (p Posterior) points(t *bayes.Target) ([][]float64, error) {
	if len(p.Names)+len(p.EffectSample.Names) != t.Size() {
		return nil, errors.New("the draws do not match the model's parameters; run the plan again")
	}
	all := slices.Concat(p.Sample.Series[:t.Fixed()], p.EffectSample.Series, p.Sample.Series[t.Fixed():])
	points := make([][]float64, len(all[0]))
	for i := range points {
		for k, series := range all {
			points[i] = append(points[i], t.Internal(k, series[i]))
		}
	}
	return points, nil
}
