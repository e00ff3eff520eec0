package bayes

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/identify"
	"github.com/ergmnb/lab/ergmnb/internal/infer"
	"github.com/ergmnb/lab/ergmnb/internal/job"
)

// Settings say how to sample a posterior.
type Settings struct {
	Priors []Prior `json:"priors"`
	Options
	// At most one of the papers' methods is set.
	Koskinen   *Koskinen   `json:"koskinen"`
	Thiemichen *Thiemichen `json:"thiemichen"`
}

// Run samples a posterior by the method that the settings pick, and returns its name with the draws.
func (s Settings) Run(j *job.Job, t *Target) (method string, d Draws, err error) {
	if err := cmp.Or(s.check(t), identify.HasStart(t.Model), t.checkProper(j)); err != nil {
		return "", d, err
	}
	switch {
	case s.Koskinen != nil:
		method = "Posterior by Koskinen's Algorithm 1"
		d, err = s.Koskinen.Sample(j, t)
	case s.Thiemichen != nil:
		method = "Posterior by the sampler of Thiemichen et al."
		d, err = s.Thiemichen.Sample(j, t)
	default:
		method = "Posterior by the exchange algorithm"
		d, err = Sample(j, t, s.Options)
		if d.Shared != nil {
			method = "Posterior with a simulated likelihood"
		} else if d.Pace > 0 {
			method = "Posterior by Langevin steps and the exchange algorithm"
			d.Notes = append(d.Notes, fmt.Sprintf("The effects and the coefficients took Langevin steps, which are not exact. "+
				"Their size of %.2g was set to let a posterior sd err by about %g%% at most.", d.Pace, 100*mostBias/2))
		} else if d.AuxSweeps == 0 {
			method = "Posterior with the exact likelihood"
		}
	}
	d.Warnings = append(identify.Caveats(t.Model), d.Warnings...)
	return method, d, err
}

// check refuses a paper's method for a model that the paper does not have.
func (s Settings) check(t *Target) error {
	switch m := t.Model; {
	case s.Koskinen == nil && s.Thiemichen == nil:
		return nil
	case m.Counting != nil:
		return m.NoCounts("a paper's sampler", "use the default method")
	case !m.Space.Toggles():
		return fmt.Errorf("the papers' samplers toggle dyads, so they are not defined%s; use the default method", m.Space.Where())
	case m.Incomplete():
		return errors.New("the papers' samplers need every dyad to be observed; use the default method")
	case s.Koskinen != nil && t.Sides > 0:
		return errors.New("the algorithm of Koskinen has no random effects; use the default method, or Thiemichen")
	case s.Thiemichen != nil && t.Sides > 1:
		return errors.New("the sampler of Thiemichen et al. has random effects for undirected networks only; use the default method")
	}
	return nil
}

// checkProper refuses a flat prior unless the MLE exists, which is when sampled statistics surround the observed ones.
func (t *Target) checkProper(j *job.Job) error {
	const roughAccuracy = 0.2
	if !t.Flat() {
		return nil
	}
	fit, err := infer.MLE(j, t.Model, infer.Settings{Accuracy: roughAccuracy, SkipLogLik: true})
	if at := slices.IndexFunc(fit.Coef, func(x float64) bool { return math.IsInf(x, 0) }); at >= 0 {
		err = fmt.Errorf("the MLE of %s is %g", fit.Names[at], fit.Coef[at])
	}
	if err != nil && j.Err() == nil {
		return fmt.Errorf("a flat prior is refused: it gives a posterior only if sampled statistics surround the observed ones, "+
			"and here they do not, so use a proper prior. The reason: %w", err)
	}
	return err
}
