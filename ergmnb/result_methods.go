package ergmnb

import (
	"fmt"
	"math"
	"strings"

	"github.com/ergmnb/lab/ergmnb/internal/codec"
	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// paragraph puts what was done between the data and the software, and leaves out no warning.
func (o origin) paragraph(done string, warnings []string) string {
	if o.model.network.Err() != nil {
		return "This is not the result of a run."
	}
	n, name, space := o.model.Network(), "", ""
	if n.Name() != "" {
		name = " (" + n.Name() + ")"
	}
	if !o.model.space.None() {
		space = ", " + o.model.space.Given()
	}
	if reference := o.model.ReferenceMeasure(); reference != "" {
		space += ", for counts with the " + reference + " reference (Krivitsky 2012)"
	}
	if o.model.taper != 0 {
		space += o.model.tapering(", ") + " (Fellows and Handcock 2017)"
	}
	text := fmt.Sprintf("The network%s has %s. The model is an exponential random graph model with the terms %s%s. %s "+
		"The software was ergmnb (%s), with the seed %d.",
		name, o.model.data(), o.model.terms(), space, done, o.madeBy(), o.recipe.Seed)
	if notes := n.Notes(); len(notes) > 0 {
		text += " On the data: " + strings.Join(notes, " ")
	}
	if len(n.Unknown()) > 0 {
		text += " Unknown dyads were taken as missing at random."
	}
	for _, warning := range warnings {
		text += " Warning: " + warning
	}
	return text
}

// Methods returns a paragraph for a paper: the data, the model, the method, the seed and the version.
func (f Fit) Methods() string {
	done := "It was fitted by " + spoken(f.Method)
	worst := 0.0
	for k, mcse := range f.MCSE {
		if k < len(f.SE) && mcse > worst*f.SE[k] {
			worst = mcse / f.SE[k]
		}
	}
	if worst > 0 {
		done += fmt.Sprintf(", with Monte Carlo errors of at most %.2f standard errors", math.Ceil(100*worst)/100)
	}
	if done += "."; f.LogLikMCSE > 0 {
		done += " The log-likelihood is by path sampling, with a Monte Carlo error of " + display.Short(f.LogLikMCSE, 1) + "."
	}
	return f.paragraph(strings.Join(append([]string{done}, f.Notes...), " "), f.Warnings)
}

// spoken writes a fit's method for the middle of a sentence.
func spoken(method string) string {
	return strings.NewReplacer("Exact MLE", "exact maximum likelihood",
		"Monte Carlo MLE", "Monte Carlo maximum likelihood (Hunter and Handcock 2006)",
		"Maximum", "maximum", "Robbins–Monro", "the Robbins–Monro algorithm (Snijders and van Duijn 2002)").Replace(method)
}

// Methods is [Fit.Methods].
func (p Posterior) Methods() string {
	done := fmt.Sprintf("The posterior was sampled%s, on %d chains",
		strings.TrimSuffix(strings.TrimPrefix(p.Method, "Posterior"), "."), p.Sample.Count)
	if p.AuxSweeps > 0 {
		done += " with auxiliary chains of " + words.Count(p.AuxSweeps, "sweep")
	}
	return p.paragraph(strings.Join(append([]string{done + "."}, p.Notes...), " "), p.Warnings)
}

// Methods is [Fit.Methods].
func (e Evidence) Methods() string {
	done := fmt.Sprintf("The evidence was computed by %s, with a Monte Carlo error of %s in its log.", e.Method, display.Short(e.MCSE, 1))
	return e.paragraph(strings.Join(append([]string{done}, e.Notes...), " "), e.Warnings)
}

// source says where a plan took its coefficients from.
func (o origin) source() string {
	var given struct {
		Coef []float64 `json:"coef"`
		From recipe    `json:"from"`
	}
	_ = codec.Unmarshal([]byte(o.recipe.Settings), &given) // settings that do not read give no coefficients
	if given.From.Method == "bayes" {
		return fmt.Sprintf("at draws from the posterior (seed %d)", given.From.Seed)
	} else if given.Coef == nil {
		return fmt.Sprintf("at the estimate (%s, seed %d)", given.From.Method, given.From.Seed)
	}
	var values []string
	for _, x := range given.Coef {
		values = append(values, display.Short(x, 4))
	}
	return "at the coefficients " + words.List(values)
}

// Methods is [Fit.Methods].
func (l LogLik) Methods() string {
	how := "exactly"
	if l.MCSE > 0 {
		how = "by path sampling"
	}
	return l.paragraph(fmt.Sprintf("The log-likelihood was computed %s, %s.", how, l.source()), l.Warnings)
}

// Methods is [Fit.Methods].
func (s Simulation) Methods() string {
	return s.paragraph(fmt.Sprintf("Markov chains drew %s, %s apart, %s.",
		words.Count(len(s.Stats), "network"), words.Count(s.Interval, "sweep"), s.source()), s.Warnings)
}

// Methods is [Fit.Methods].
func (g GOF) Methods() string {
	var features []string
	draws := 0
	for _, p := range g.Panels {
		features, draws = append(features, p.Name), len(p.Simulated[0])
	}
	done := fmt.Sprintf("Goodness of fit was checked on %s, with %d networks simulated %s.", words.List(features), draws, g.source())
	return g.paragraph(strings.Join(append([]string{done}, g.Notes...), " "), g.Warnings)
}

// Methods is [Fit.Methods].
func (p Probabilities) Methods() string {
	return p.paragraph(fmt.Sprintf("Tie probabilities were computed %s, the marginal ones by simulation, "+
		"with Monte Carlo errors of at most %.1g.",
		p.source(), p.MCSE), p.Warnings)
}

// Methods is [Fit.Methods].
func (t UniformTest) Methods() string {
	draws := 0
	for _, series := range t.Sample.Series {
		draws = len(series)
	}
	return t.paragraph(fmt.Sprintf("The observed %s were compared with those of %d networks from the uniform distribution.",
		words.List(t.Names), draws), t.Warnings)
}

// Methods is [Fit.Methods].
func (p Profile) Methods() string {
	return p.paragraph(fmt.Sprintf("The %s was computed at %s of the %s.",
		p.Curve.YLabel, words.Count(len(p.Curve.X), "value"), p.Curve.XLabel), p.Warnings)
}

// Methods is [Fit.Methods].
func (e Enumeration) Methods() string {
	return e.paragraph(fmt.Sprintf("All %.0f networks of the sample space were visited.", e.size()), nil)
}
