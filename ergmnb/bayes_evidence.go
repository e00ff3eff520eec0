package ergmnb

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/bayes"
	"github.com/ergmnb/lab/ergmnb/internal/codec"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/path"
	"github.com/ergmnb/lab/ergmnb/internal/store"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// EvidencePlan is a plan for the evidence, or marginal likelihood, ∫ L(θ) π(θ) dθ.
type EvidencePlan struct {
	plan     plan
	settings evidenceSettings
	// The posterior is drawn already, or else planned.
	drawn   *Posterior
	planned BayesPlan
}

type evidenceSettings struct {
	Method string    `json:"method"`
	At     []float64 `json:"at"`
	Error  float64   `json:"error"`
	// Priors replace some of the posterior's.
	Priors []bayes.Prior `json:"priors"`
	// Posterior is the plan of the draws, and Draws their hash.
	Posterior recipe `json:"posterior"`
	Draws     string `json:"draws"`
}

const byImportance = "importance sampling"

// Evidence plans the evidence. The default method is importance sampling from a
// fit to the posterior. With random effects it integrates over them too, so all evidences share a scale.
//
// It takes each auxiliary network as a draw from the model. On more than 5,000 dyads those stay in the phase of the data,
// so a second phase is weighed only roughly, and the result says so.
func (p Posterior) Evidence() EvidencePlan {
	plan := p.model.plan()
	plan.seed = p.recipe.Seed
	return EvidencePlan{plan: plan, settings: evidenceSettings{Method: byImportance, Posterior: p.recipe}, drawn: &p}
}

// Evidence plans the posterior, and then [Posterior.Evidence].
func (p BayesPlan) Evidence() EvidencePlan {
	p.plan.require(!endsFlat(p.settings.Priors), "%w", errFlatEvidence)
	settings := evidenceSettings{Method: byImportance, Posterior: p.plan.recipe("bayes", p.settings)}
	return EvidencePlan{plan: p.plan, settings: settings, planned: p}
}

func (p EvidencePlan) posterior(ctx context.Context) (Posterior, error) {
	if p.drawn != nil {
		return *p.drawn, notRun(p.drawn.check())
	}
	return p.planned.RunContext(ctx)
}

var errFlatEvidence = errors.New("a flat prior has no evidence, since its height is arbitrary; use a proper prior, " +
	"such as NormalPrior(0, 10)")

// endsFlat reports a flat prior that no later one can have replaced.
func endsFlat(priors []bayes.Prior) bool {
	return len(priors) > 0 && priors[len(priors)-1].Family == bayes.Flat
}

// Seed sets the seed, which by default is the posterior's.
func (p EvidencePlan) Seed(seed uint64) EvidencePlan { p.plan.seed = seed; return p }

// Workers is [MLEPlan.Workers].
func (p EvidencePlan) Workers(n int) EvidencePlan { p.plan.setWorkers(n); return p }

// LogLikError sets the Monte Carlo error that the log evidence aims at. The default is that of [MLEPlan.LogLikError].
func (p EvidencePlan) LogLikError(mcse float64) EvidencePlan {
	p.plan.requireError(mcse)
	p.settings.Error = mcse
	return p
}

// Prior asks for the evidence under another prior, set as in [BayesPlan.Prior], with no new posterior. The draws
// only guide the importance sampling, so the result is right for the new prior, or warns that the two lie too far apart.
func (p EvidencePlan) Prior(prior Prior, names ...string) EvidencePlan {
	changed := BayesPlan{p.plan, bayes.Settings{Priors: p.settings.Priors}}.Prior(prior, names...)
	p.plan, p.settings.Priors = changed.plan, changed.settings.Priors
	return p
}

// ChibJeliazkov picks the method of Chib and Jeliazkov (2001), as Koskinen (2004)
// uses it: likelihood times prior over the posterior density, all at one point.
// With no values the point is the posterior's centre. Far from there it fails, and warns.
func (p EvidencePlan) ChibJeliazkov(at ...float64) EvidencePlan {
	p.settings.Method, p.settings.At = "Chib and Jeliazkov's method", append([]float64(nil), at...)
	return p
}

// Laplace picks the method of Thiemichen et al. (2016): Laplace's approximation
// over any random effects, path sampling, and a normal fit to the rest of the
// posterior. Its error leaves out that of the approximations.
func (p EvidencePlan) Laplace() EvidencePlan {
	p.settings.Method, p.settings.At = "Laplace's method", nil
	return p
}

// Run computes the evidence.
func (p EvidencePlan) Run() (Evidence, error) { return p.RunContext(context.Background()) }

// RunContext is Run with a context that can stop it.
func (p EvidencePlan) RunContext(ctx context.Context) (Evidence, error) {
	if err := p.plan.model.Err(); err != nil {
		return Evidence{}, err
	}
	posterior, err := p.posterior(ctx)
	if err != nil {
		return Evidence{}, err
	}
	draws := store.NewKey(codec.Marshal(posterior.Sample), codec.Marshal(posterior.EffectSample))
	p.settings.Posterior, p.settings.Draws = posterior.recipe, hex.EncodeToString(draws[:])
	e, err := execute(ctx, p.plan, "evidence", p.settings, func(j *job.Job) (Evidence, error) { return p.settings.weigh(j, posterior) })
	return e.Named(posterior.name), err
}

func (p Posterior) target(others ...bayes.Prior) (*bayes.Target, [][]float64, error) {
	var made bayes.Settings
	if err := codec.Unmarshal([]byte(p.recipe.Settings), &made); err != nil {
		return nil, nil, fmt.Errorf("the posterior's settings are damaged: %w", err)
	}
	t, err := p.model.target(append(made.Priors, others...))
	if err != nil {
		return t, nil, err
	}
	points, err := p.points(t)
	return t, points, err
}

func (s evidenceSettings) weigh(j *job.Job, posterior Posterior) (Evidence, error) {
	t, points, err := posterior.target(s.Priors...)
	switch {
	case err != nil:
		return Evidence{}, err
	case t.Flat():
		return Evidence{}, errFlatEvidence
	case s.Priors != nil && s.Method != byImportance:
		return Evidence{}, fmt.Errorf("%s reads the posterior's density, so it cannot take another prior; "+
			"set the prior before Evidence", s.Method)
	case s.At != nil && len(s.At) != len(posterior.Names):
		return Evidence{}, fmt.Errorf("the point has %s, but the parameters are %s",
			words.Count(len(s.At), "value"), words.List(posterior.Names))
	}
	aim := cmp.Or(s.Error, path.DefaultError(t.Model))
	defer j.UseChains(posterior.Sample.Count)()
	w, err := bayes.NewWeigher(j, t, points, posterior.AuxSweeps, aim)
	if err != nil {
		return Evidence{}, err
	}
	var sum bayes.Evidence
	switch s.Method {
	case byImportance:
		sum, err = w.Importance()
	case "Laplace's method":
		sum, err = w.Laplace()
	default:
		sum, err = w.ChibJeliazkov(s.At)
	}
	e := Evidence{Method: s.Method, Warnings: append([]string{}, sum.Warnings...),
		Notes: append([]string{t.DescribePriors()}, sum.Notes...)}
	for _, part := range sum.Parts {
		e.Parts = append(e.Parts, EvidencePart{part.Name, part.Value.Value, part.Error})
		e.Value, e.MCSE = e.Value+part.Value.Value, math.Hypot(e.MCSE, part.Error)
	}
	if s.Method == byImportance && e.MCSE > 2*aim {
		e.Warnings = append(e.Warnings, fmt.Sprintf("The budget of steps ended with a Monte Carlo error of %.2g, "+
			"above the %.2g aimed at.", e.MCSE, aim))
	}
	for _, warning := range posterior.Warnings {
		e.Warnings = append(e.Warnings, "The posterior warns: "+warning)
	}
	return e, err
}

// Evidence is a log marginal likelihood, on the scale that [Fit] describes for a log-likelihood.
type Evidence struct {
	origin

	Method string `json:"method"`
	// Value is the log evidence: the sum of the Parts.
	Value    float64        `json:"log_evidence"`
	MCSE     float64        `json:"log_evidence_mcse"`
	Parts    []EvidencePart `json:"parts"`
	Warnings []string       `json:"warnings"`
	Notes    []string       `json:"notes"`
}

// EvidencePart is one term of a log evidence.
type EvidencePart struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	MCSE  float64 `json:"mcse"`
}

func (e Evidence) check() error { return shape(len(e.Parts) > 0) }

func (e Evidence) cell() string { return flagged(withError(e.Value, e.MCSE), e.Warnings) }

// Named is [Fit.Named].
func (e Evidence) Named(name string) Evidence { e.name = name; return e }

// Save writes the evidence as JSON that [Load] reads.
func (e Evidence) Save(path string) error { return save(path, e, e.origin) }

// Table returns what [Evidence.Show] shows.
func (e Evidence) Table() Table {
	t := e.heading("Log evidence" + scaleOf(e.model.space) + " by " + e.Method)
	t.Columns, t.Warnings, t.Notes = []string{"part", "value"}, e.Warnings, e.Notes
	for _, part := range append(slices.Clip(e.Parts), EvidencePart{"log evidence", e.Value, e.MCSE}) {
		t.Rows = append(t.Rows, []string{part.Name, withError(part.Value, part.MCSE)})
	}
	return Table{table: t}
}

// Show shows the log evidence and its parts.
func (e Evidence) Show() { e.Table().Show() }

// String returns what [Evidence.Show] shows, as text.
func (e Evidence) String() string { return e.Table().String() }

// MarshalJSON writes the figures as [Fit.MarshalJSON] does.
func (e Evidence) MarshalJSON() ([]byte, error) { return codec.Marshal(e), nil }
