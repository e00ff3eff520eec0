package ergmnb

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/predict"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// Interpretation is a fit's coefficients on a scale that is easier to read, with 95% intervals.
// A mistake in making one is kept: see [Interpretation.Err].
type Interpretation struct {
	label     string
	of        origin
	estimates []Estimate
	table     display.Table
	err       error
}

// Estimates returns the rows, which package plotting draws with Coefficients.
func (in Interpretation) Estimates() []Estimate { return slices.Clone(in.estimates) }

// Label names the fit in a legend.
func (in Interpretation) Label() string { return in.label }

// Err returns what kept the interpretation from being made, if anything.
func (in Interpretation) Err() error { return in.err }

// Table returns what [Interpretation.Show] shows.
func (in Interpretation) Table() Table { return Table{table: in.table, err: in.err} }

// Show shows the rows, and how to read them.
func (in Interpretation) Show() { in.Table().Show() }

// String returns what [Interpretation.Show] shows, as text.
func (in Interpretation) String() string { return in.Table().String() }

func interpret(of fittedModel, title, column string, fill func(f fitted, in *Interpretation) error) (in Interpretation) {
	defer job.Recover(&in.err)
	f, err := of.fitted()
	if err == nil {
		in.label, in.of, in.table = f.label(title), f.origin, f.heading(title)
		in.table.Columns, in.table.Warnings = []string{"term", column, "2.5%", "97.5%"}, f.warnings
		err = fill(f, &in)
	}
	if err != nil {
		return Interpretation{err: err}
	}
	for _, e := range in.estimates {
		decimals := display.Decimals(min(e.SE, (e.High-e.Low)/4), 2)
		if e.Low > 0 {
			decimals = max(decimals, display.Decimals(e.Low, 2))
		}
		in.table.Rows = append(in.table.Rows, []string{e.Name, display.Number(e.Value, decimals),
			display.Number(e.Low, decimals), display.Number(e.High, decimals)})
	}
	return in
}

// OddsRatios returns exp(coefficient): the factor by which a tie's odds grow for each
// unit that the tie adds to a statistic, with the rest of the network held as it is.
func (f Fit) OddsRatios() Interpretation { return oddsRatios(f, f.Estimates()) }

// OddsRatios is [Fit.OddsRatios] at the posterior means, with credible intervals.
func (p Posterior) OddsRatios() Interpretation { return oddsRatios(p, p.Estimates()) }

func oddsRatios(of fittedModel, estimates []Estimate) Interpretation {
	return interpret(of, "Odds ratios", "odds ratio", func(f fitted, in *Interpretation) error {
		for _, e := range estimates {
			k := slices.Index(f.names, e.Name)
			if k >= 0 && !f.compiled.Params[k].Decay || math.IsInf(e.Value, 0) {
				in.estimates = append(in.estimates,
					Estimate{e.Name, math.Exp(e.Value), math.Exp(e.Value) * e.SE, math.Exp(e.Low), math.Exp(e.High)})
			}
		}
		in.table.Notes = []string{"Each unit that a tie adds to a statistic multiplies the tie's odds by this, " +
			"given the rest of the network. 1 is no effect."}
		if f.compiled.Counting != nil {
			in.table.Notes[0] = "Each unit that one more in a dyad's count adds to a statistic multiplies by this the odds of that count " +
				"against the one below, given the rest of the network. With Poisson counts and dyadic terms it is a ratio of rates."
		}
		if space := f.compiled.Space; !space.Toggles() {
			in.table.Notes[0] = "Of two networks " + space.Given + " that differ by one unit of a statistic and in no other, " +
				"the higher is this many times as likely. 1 is no effect."
		}
		return nil
	})
}

// MarginalEffects returns each statistic's average marginal effect (Duxbury 2023),
//
//	θₖ × the mean over dyads of p(1 − p),
//
// where p is a tie's probability given the rest of the observed network. It is the slope of
// that probability in a tie's change statistic. Its interval is by the delta method.
func (f Fit) MarginalEffects() Interpretation { return marginalEffects(f) }

// MarginalEffects is [Fit.MarginalEffects], averaged over the posterior, with credible intervals.
func (p Posterior) MarginalEffects() Interpretation { return marginalEffects(p) }

func marginalEffects(of fittedModel) Interpretation {
	return interpret(of, "Average marginal effects", "effect", func(f fitted, in *Interpretation) error {
		if err := f.requireConditional("a marginal effect"); err != nil {
			return err
		}
		var shown []int
		var names []string
		for k, p := range f.compiled.Params {
			if !p.Decay && !p.Stat.Vertex && !isIntercept(p) {
				shown, names = append(shown, k), append(names, p.Name)
			}
		}
		if shown == nil {
			return errors.New("the model has no term that a marginal effect is of; add one beside edges")
		}
		meanSlopes := map[model.Side]func([]float64) float64{}
		for _, k := range shown {
			if side := f.sideOf(k); meanSlopes[side] == nil {
				meanSlopes[side] = predict.MeanSlope(f.atRisk(side), f.thetas[0])
			}
		}
		in.estimates = f.propagate(names, func(theta []float64) (effects []float64) {
			slopes := map[model.Side]float64{}
			for side, meanSlope := range meanSlopes {
				slopes[side] = meanSlope(theta)
			}
			for _, k := range shown {
				effects = append(effects, theta[k]*slopes[f.sideOf(k)])
			}
			return effects
		})
		dyads, tied := f.compiled.Free()
		in.table.Notes = []string{fmt.Sprintf("The change in a tie's probability for each unit that it adds to a statistic, as a slope, "+
			"averaged over all dyads. The density is %s.", display.Short(tied/dyads, 3))}
		if meanSlopes[model.Formation] != nil || meanSlopes[model.Persistence] != nil {
			in.table.Notes = append(in.table.Notes, "A term of Form is averaged over the dyads with no earlier tie, and one of Persist "+
				"or Diss over the others.")
		}
		return nil
	})
}

// Explain splits the log-odds of one tie, given the rest of the observed network, into
// each term's share: its coefficient times what the tie adds to its statistic. The nodes are given by
// label. The last two rows are the log-odds and the probability.
func (f Fit) Explain(tail, head string) Interpretation { return explain(f, tail, head) }

// Explain is [Fit.Explain], averaged over the posterior, with any random effects.
func (p Posterior) Explain(tail, head string) Interpretation { return explain(p, tail, head) }

func explain(of fittedModel, tail, head string) Interpretation {
	var changes []string
	title := "The tie between %s and %s"
	if of.Model().Network().Directed() {
		title = "The tie from %s to %s"
	}
	in := interpret(of, fmt.Sprintf(title, tail, head), "share of log-odds", func(f fitted, in *Interpretation) error {
		i, j, err := f.freeDyad(tail, head)
		if err != nil {
			return err
		}
		m, g := f.compiled, f.compiled.ObservedGraph()
		change := func(theta []float64, k int) float64 { return g.LogOdds(m.Slope(theta, k), i, j, g.Has(i, j)) }
		var shown []int
		var names []string
		centre := f.centre()
		for k, p := range m.Params {
			if !p.Decay && (!p.Stat.Vertex || change(centre, k) != 0) {
				shown, names, changes = append(shown, k), append(names, f.names[k]), append(changes, display.Short(change(centre, k), 4))
			}
		}
		if len(m.Offsets) > 0 {
			names = append(names, "offsets")
		}
		in.estimates = f.propagate(append(names, "log-odds", "probability"), func(theta []float64) (shares []float64) {
			for _, k := range shown {
				shares = append(shares, theta[k]*change(theta, k))
			}
			total := g.LogOdds(m.NewTables(theta), i, j, g.Has(i, j))
			if len(m.Offsets) > 0 {
				shares = append(shares, total-floats.Sum(shares))
			}
			return append(shares, total, model.Logistic(total))
		})
		logOdds, chance := in.estimates[len(names)], &in.estimates[len(names)+1]
		chance.Low, chance.High = model.Logistic(logOdds.Low), model.Logistic(logOdds.High)
		in.table.Notes = []string{"A share is the coefficient times the change that the tie makes to the statistic, " +
			"given the rest of the observed network. " +
			f.model.network.state(i, j)}
		return nil
	})
	if in.err == nil {
		in.table.Columns = slices.Insert(in.table.Columns, 1, "change")
		changes = append(changes, "", "", "")
		for r, row := range in.table.Rows {
			in.table.Rows[r] = slices.Insert(row, 1, changes[r])
		}
	}
	return in
}

func (f fitted) centre() []float64 {
	mean := make([]float64, len(f.thetas[0]))
	for _, theta := range f.thetas {
		floats.AddScaled(mean, 1/float64(len(f.thetas)), theta)
	}
	return mean
}

// freeDyad finds two nodes whose tie has a probability between 0 and 1.
func (f fitted) freeDyad(tail, head string) (i, j int, err error) {
	if i, j, err = f.model.network.dyad(tail, head); err != nil {
		return 0, 0, err
	}
	if pin := f.compiled.Pin(i, j); pin != 0 {
		return 0, 0, fmt.Errorf("the tie from %q to %q has the probability %g, by a constraint or an infinite coefficient, "+
			"so its log-odds has no shares", tail, head, (pin+1)/2)
	}
	if g := f.compiled.ObservedGraph(); !g.MayToggle(i, j, g.Has(i, j)) {
		return 0, 0, fmt.Errorf("a bound keeps the dyad from %q to %q as it is, given the rest, so its log-odds has no shares", tail, head)
	}
	return i, j, f.requireConditional("a tie's log-odds")
}

// dyad returns the positions of two nodes that can have a tie.
func (n Network) dyad(tail, head string) (i, j int, err error) {
	d := n.read()
	for _, label := range []string{tail, head} {
		if !slices.Contains(d.Labels, label) {
			return 0, 0, fmt.Errorf("no node has the label %q%s", label, words.Suggest(label, d.Labels))
		}
	}
	if i, j = slices.Index(d.Labels, tail), slices.Index(d.Labels, head); !d.Possible(i, j) {
		return 0, 0, fmt.Errorf("%q and %q cannot have a tie; name two nodes that can", tail, head)
	}
	return i, j, nil
}

func (n Network) state(i, j int) string {
	switch {
	case n.data.Has(i, j):
		return "The tie is present."
	case slices.Contains(n.Unknown(), [2]int{i, j}) || !n.Directed() && slices.Contains(n.Unknown(), [2]int{j, i}):
		return "The tie was not observed."
	default:
		return "The tie is absent."
	}
}
