package ergmnb

import (
	"context"
	"fmt"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/infer"
	"github.com/ergmnb/lab/ergmnb/internal/job"
)

// ProfilePlan is a plan for a profile of the likelihood.
type ProfilePlan struct {
	fit    MLEPlan
	decay  string
	values []float64
}

type profileSettings struct {
	Fit    infer.Settings `json:"fit"`
	Decay  string         `json:"decay"`
	Values []float64      `json:"values"`
}

func (p ProfilePlan) settings() profileSettings {
	return profileSettings{p.fit.settings, p.decay, p.values}
}

// Profile plans a fit at each of some values of a curved term's decay, such as
// "gwesp.decay", with this plan's seed and settings.
func (p MLEPlan) Profile(decay string, values ...float64) ProfilePlan {
	p.plan.require(len(values) > 0, "a profile needs at least one value of %s", decay)
	p.plan.model = p.plan.model.fail(p.plan.model.refuseTaper("its taper would change with the decay, " +
		"so the likelihoods of a profile could not be compared; drop the taper"))
	p.plan.require(!p.settings.SkipLogLik, "a profile is made of log-likelihoods, so drop SkipLogLik")
	return ProfilePlan{p, decay, slices.Clone(values)}
}

// Run computes the profile.
func (p ProfilePlan) Run() (Profile, error) { return p.RunContext(context.Background()) }

// RunContext is Run with a context that can stop it.
func (p ProfilePlan) RunContext(ctx context.Context) (Profile, error) {
	return execute(ctx, p.fit.plan, "profile", p.settings(), func(j *job.Job) (Profile, error) {
		whole, err := p.fit.plan.model.compile()
		if err != nil {
			return Profile{}, err
		}
		profile := Profile{Curve: Curve{Label: "profile", XLabel: p.decay, YLabel: "maximised log-likelihood", X: p.values},
			Warnings: []string{}}
		for _, value := range p.values {
			held, err := infer.HoldDecay(whole, p.decay, value)
			if err != nil {
				return Profile{}, err
			}
			fit, err := infer.MLE(j, held, p.fit.settings)
			if err != nil {
				return Profile{}, fmt.Errorf("at %s = %g: %w", p.decay, value, err)
			}
			profile.Curve.Y, profile.Curve.MCSE = append(profile.Curve.Y, fit.LogLik), append(profile.Curve.MCSE, fit.LogLikMCSE)
			for _, warning := range fit.Warnings {
				profile.Warnings = append(profile.Warnings, fmt.Sprintf("At %g: %s", value, warning))
			}
		}
		return profile, nil
	})
}

// Profile is a figure of merit over a grid: the log-likelihood at values of a decay,
// maximised over the other parameters, or the result of [BayesFactorCurve].
type Profile struct {
	origin

	Curve    Curve    `json:"curve"`
	Warnings []string `json:"warnings"`
}

func (p Profile) check() error { return shape(allOf(len(p.Curve.X), p.Curve.Y, p.Curve.MCSE)) }

// Save writes the profile as JSON that [Load] reads.
func (p Profile) Save(path string) error { return save(path, p, p.origin) }

// Table returns what [Profile.Show] shows.
func (p Profile) Table() Table {
	if err := notRun(p.check()); err != nil {
		return Table{err: err}
	}
	t := p.heading("Profile of the " + p.Curve.YLabel)
	t.Columns, t.Warnings = []string{p.Curve.XLabel, p.Curve.YLabel}, p.Warnings
	for i, x := range p.Curve.X {
		t.Rows = append(t.Rows, []string{display.Short(x, 4), withError(p.Curve.Y[i], p.Curve.MCSE[i])})
	}
	return Table{table: t}
}

// Show shows the profile as a table.
func (p Profile) Show() { p.Table().Show() }

// String returns what [Profile.Show] shows, as text.
func (p Profile) String() string { return p.Table().String() }
