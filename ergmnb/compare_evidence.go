package ergmnb

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/display"
)

// Comparison weighs models of one network against each other.
type Comparison struct {
	// Probability is each model's posterior probability, if all were equally likely before.
	Probability, ProbabilityMCSE []float64
	// LogBayesFactor is that of each model over the first.
	LogBayesFactor, LogBayesFactorMCSE []float64

	evidences []Evidence
}

// Compare returns Bayes factors and posterior probabilities. The models must be
// of one network and one sample space, and need not be nested.
func Compare(evidences ...Evidence) (Comparison, error) {
	if len(evidences) < 2 {
		return Comparison{}, errors.New("a comparison needs the evidence of at least two models")
	}
	c, first := Comparison{evidences: slices.Clone(evidences)}, evidences[0]
	for i, e := range evidences {
		if err := sameNetwork(first.model, e.model); err != nil {
			return Comparison{}, err
		}
		if !e.model.space.Equal(first.model.space) {
			return Comparison{}, differentSpaces(first.model, e.model)
		}
		c.LogBayesFactor = append(c.LogBayesFactor, e.Value-first.Value)
		c.LogBayesFactorMCSE = append(c.LogBayesFactorMCSE, math.Hypot(e.MCSE, first.MCSE)*float64(min(i, 1)))
	}
	total := floats.LogSumExp(c.LogBayesFactor)
	for _, x := range c.LogBayesFactor {
		c.Probability = append(c.Probability, math.Exp(x-total))
	}
	for i, own := range c.Probability {
		mcse := own * (1 - own) * evidences[i].MCSE
		for j, other := range c.Probability {
			if j != i {
				mcse = math.Hypot(mcse, own*other*evidences[j].MCSE)
			}
		}
		c.ProbabilityMCSE = append(c.ProbabilityMCSE, mcse)
	}
	return c, nil
}

func (c Comparison) check() error {
	return shape(allOf(len(c.evidences), c.LogBayesFactor, c.LogBayesFactorMCSE, c.Probability, c.ProbabilityMCSE))
}

// Table returns what [Comparison.Show] shows.
func (c Comparison) Table() Table {
	if len(c.evidences) == 0 {
		return Table{err: errors.New("the comparison is empty; check the error of Compare")}
	}
	if err := notRun(c.check()); err != nil {
		return Table{err: err}
	}
	t := display.Table{Title: "Comparison of models", Subtitle: c.evidences[0].model.describe()[:1],
		Columns: []string{"model", "log evidence", "log Bayes factor", "probability"},
		Notes: []string{"Bayes factors are over the first model. Probabilities take the models as equally likely beforehand. " +
			"± is Monte Carlo error."}}
	labels := c.labels()
	for i, e := range c.evidences {
		probability := withError(c.Probability[i], c.ProbabilityMCSE[i])
		if c.Probability[i] < 1e-3 {
			probability = fmt.Sprintf("%.1e", c.Probability[i])
		} else if c.Probability[i] > 0.9999 {
			probability = ">0.9999"
		}
		t.Rows = append(t.Rows, []string{labels[i], withError(e.Value, e.MCSE),
			withError(c.LogBayesFactor[i], c.LogBayesFactorMCSE[i]), probability})
		for _, warning := range e.Warnings {
			t.Warnings = append(t.Warnings, fmt.Sprintf("Row %d: %s", i+1, warning))
		}
	}
	return Table{table: t}
}

func (c Comparison) labels() []string {
	var origins []origin
	var labels []string
	for _, e := range c.evidences {
		origins, labels = append(origins, e.origin), append(labels, e.label(""))
	}
	return toldApart(origins, labels)
}

// Show shows the comparison.
func (c Comparison) Show() { c.Table().Show() }

// String returns what [Comparison.Show] shows, as text.
func (c Comparison) String() string { return c.Table().String() }

// BayesFactorCurve shows how a Bayes factor depends on the prior. For each scale
// it runs the two plans that a function gives, and takes the log Bayes factor of the first over the second.
func BayesFactorCurve(scales []float64, plans func(scale float64) (over, under EvidencePlan)) (Profile, error) {
	if len(scales) == 0 || plans == nil {
		return Profile{}, errors.New("a curve of Bayes factors needs at least one scale, and a function that gives the plans")
	}
	p := Profile{Curve: Curve{Label: "computed", XLabel: "prior scale", YLabel: "log Bayes factor", X: slices.Clone(scales)},
		Warnings: []string{}}
	for _, scale := range scales {
		over, under := plans(scale)
		var both [2]Evidence
		var err error
		for i, plan := range []EvidencePlan{under, over} {
			if both[i], err = plan.Run(); err != nil {
				return Profile{}, fmt.Errorf("at the scale %g: %w", scale, err)
			}
			for _, warning := range both[i].Warnings {
				p.Warnings = append(p.Warnings, fmt.Sprintf("At %g: %s", scale, warning))
			}
		}
		c, err := Compare(both[:]...)
		if err != nil {
			return Profile{}, err
		}
		p.origin, p.Curve.Y, p.Curve.MCSE = both[1].origin, append(p.Curve.Y, c.LogBayesFactor[1]),
			append(p.Curve.MCSE, c.LogBayesFactorMCSE[1])
	}
	return p, nil
}
