package ergmnb

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/ergmnb/lab/ergmnb/internal/constraint"
	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/formula"
	"github.com/ergmnb/lab/ergmnb/internal/network"
)

// DevianceTable is an analysis of deviance.
type DevianceTable struct {
	Deviance, MCSE []float64
	// Tests compares each fit with the one before, as [LikelihoodRatio] does. It is zero for the first, and where the two are not nested.
	Tests []LRTest

	fits  []Fit
	mixed bool
}

// Deviances compares fits of one network, from the smallest model to the largest.
//
// Unconditional fits and fits given the number of ties have deviances on
// different scales. If both are present, a conditional fit is shown as Hunter and
// Handcock (2006) show it: its gain over the uniform distribution is taken off
// the deviance of the edges-only model. The table then says so.
func Deviances(fits ...Fit) (DevianceTable, error) {
	d := DevianceTable{fits: slices.Clone(fits), Tests: make([]LRTest, len(fits))}
	if len(fits) == 0 {
		return d, errors.New("a deviance table needs at least one fit")
	}
	for i, f := range fits {
		if err := sameNetwork(fits[0].model, f.model); err != nil {
			return DevianceTable{}, err
		}
		if math.IsNaN(f.LogLik) {
			return DevianceTable{}, fmt.Errorf("fit %d has no log-likelihood; fit it by MLE, without SkipLogLik", i+1)
		}
		if first := fits[0].model; !first.space.Equal(f.model.space) {
			d.mixed = true
			if !canMix(first.space) || !canMix(f.model.space) {
				return DevianceTable{}, differentSpaces(first, f.model)
			}
		}
	}
	for i, f := range fits {
		d.Deviance, d.MCSE = append(d.Deviance, f.Deviance()+d.shift(f)), append(d.MCSE, 2*f.LogLikMCSE)
		if i == 0 || !d.extends(i) {
			continue
		}
		if !fits[i-1].model.space.Equal(f.model.space) {
			d.Tests[i] = newLRTest(d.Deviance[i-1]-d.Deviance[i], math.Hypot(d.MCSE[i-1], d.MCSE[i]),
				len(d.names(f))-len(d.names(fits[i-1])))
			continue
		}
		var err error
		if d.Tests[i], err = testNested(fits[i-1], f); err != nil {
			return DevianceTable{}, err
		}
	}
	return d, nil
}

// canMix reports whether a sample space is one of the two that a table can show together.
func canMix(space constraint.Set) bool { return space.None() || space.OnlyTies() }

// extends reports whether the model of a row is nested around that of the row before. A tapered one never is.
func (d DevianceTable) extends(row int) bool {
	smaller, larger := d.fits[row-1], d.fits[row]
	untapered := smaller.model.taper == 0 && larger.model.taper == 0
	return untapered && smaller.model.agreesWith(larger.model) && smaller.parameters.nestedIn(d.names(smaller), d.names(larger))
}

func sameNetwork(a, b Model) error {
	if err := errors.Join(a.network.Err(), b.network.Err()); err != nil {
		return errors.New("a result to compare is empty; check the error of its Run")
	}
	if x, y := a.network.data, b.network.data; !slices.Equal(x.Unknown, y.Unknown) ||
		!slices.Equal(x.Modes, y.Modes) || !slices.Equal(x.Blocks, y.Blocks) ||
		x.Directed != y.Directed || !slices.Equal(x.Labels, y.Labels) || !slices.Equal(x.Ties, y.Ties) ||
		!slices.Equal(x.Counts, y.Counts) ||
		!slices.Equal(x.Marked(network.Omitted), y.Marked(network.Omitted)) ||
		x.HasPast() && y.HasPast() && !slices.Equal(x.Marked(network.Previous), y.Marked(network.Previous)) {
		return fmt.Errorf("these are models of different networks (%s; %s), so their likelihoods cannot be compared",
			a.describe()[0], b.describe()[0])
	}
	return nil
}

func differentSpaces(a, b Model) error {
	return fmt.Errorf("one model is %s and another is %s, so their likelihoods cannot be compared; fit both in one sample space",
		a.space.Given(), b.space.Given())
}

func (d DevianceTable) shifted(f Fit) bool { return d.mixed && f.model.space.OnlyTies() }

// shift is the deviance of the edges-only model, less that of the uniform distribution given the ties.
func (d DevianceTable) shift(f Fit) float64 {
	if !d.shifted(f) {
		return 0
	}
	count, dyads := float64(f.model.network.NumTies()), float64(f.dyads())
	return 2*f.NullLogLik - 2*(count*math.Log(count/dyads)+(dyads-count)*math.Log1p(-count/dyads))
}

func (d DevianceTable) names(f Fit) []string {
	if d.shifted(f) {
		return append([]string{"edges"}, f.Names...)
	}
	return f.Names
}

// agreesWith reports whether two models have the same offsets and reference, and mean the same by each name that they share.
func (m Model) agreesWith(other Model) bool {
	a, errA := m.Stats()
	b, errB := other.Stats()
	for k := 0; errA == nil && errB == nil && k < len(a.Names); k++ {
		if at := slices.Index(b.Names, a.Names[k]); at >= 0 && a.Values[k] != b.Values[at] {
			return false
		}
	}
	return slices.Equal(m.offsets(), other.offsets()) && m.ReferenceMeasure() == other.ReferenceMeasure()
}

// offsets lists the terms with known coefficients, which nested models must share.
func (m Model) offsets() (calls []string) {
	for _, c := range m.calls {
		if c.Name == formula.Offset || c.Name == "bd" {
			calls = append(calls, c.String())
		}
	}
	slices.Sort(calls)
	return calls
}

func (d DevianceTable) check() error {
	return shape(allOf(len(d.fits), d.Deviance, d.MCSE) && len(d.Tests) == len(d.fits))
}

// Table returns what [DevianceTable.Show] shows.
func (d DevianceTable) Table() Table {
	if len(d.fits) == 0 {
		return Table{err: errors.New("the deviance table is empty; check the error of Deviances")}
	}
	if err := notRun(d.check()); err != nil {
		return Table{err: err}
	}
	t := display.Table{Title: "Analysis of deviance",
		Columns: []string{"model", "scale", "parameters", "deviance", "AIC", "BIC", "drop", "df", "p"}}
	labels := Labels(d.fits...)
	for i, f := range d.fits {
		scale, p := f.model.space.Given(), float64(len(d.names(f)))
		if d.shifted(f) {
			scale = "conditional, shifted"
		}
		row := []string{labels[i], scale, display.Number(p, 0), withError(d.Deviance[i], d.MCSE[i]),
			display.Number(d.Deviance[i]+2*p, 1), display.Number(d.Deviance[i]+p*math.Log(float64(f.dyads())), 1)}
		if test := d.Tests[i]; test.DF > 0 {
			row = append(row, withError(test.Statistic, test.MCSE), strconv.Itoa(test.DF), display.Probability(test.P))
			if test.Warning != "" {
				t.Warnings = append(t.Warnings, fmt.Sprintf("Row %d: %s", i+1, test.Warning))
			}
		} else if i > 0 {
			t.Notes = append(t.Notes, fmt.Sprintf("Row %d does not extend row %d, so there is no test between them.", i+1, i))
		}
		if t.Rows = append(t.Rows, row); len(f.Warnings) > 0 {
			t.Warnings = append(t.Warnings, fmt.Sprintf("Row %d: %s", i+1, f.Warnings[0]))
		}
	}
	t.Notes = append(t.Notes, "± is Monte Carlo error. The p-values are from χ², which is only a guide when ties depend on each other.")
	if slices.Max(d.MCSE) > 0 {
		t.Notes = append(t.Notes,
			"A drop may come from a bridge between its two fits, and is then closer than the difference of their deviances.")
	}
	if slices.ContainsFunc(d.fits, func(f Fit) bool { return f.model.taper != 0 }) {
		t.Warnings = append(t.Warnings, taperedLikelihoods)
	}
	if d.fits[0].model.space.FixesDegrees() {
		t.Notes = append(t.Notes, "Deviances are relative to the uniform distribution on the sample space.")
	}
	if d.mixed {
		t.Warnings = append(t.Warnings, "This table mixes two scales. A shifted row is a fit given the number of ties, "+
			"with its gain over the uniform distribution "+
			"taken off the deviance of the edges-only model. A drop between the scales is approximate.")
	}
	return Table{table: t}
}

// Show shows the table.
func (d DevianceTable) Show() { d.Table().Show() }

// String returns what [DevianceTable.Show] shows, as text.
func (d DevianceTable) String() string { return d.Table().String() }
