package ergmnb

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ergmnb/lab/ergmnb/internal/constraint"
	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// Show shows the coefficients, the log-likelihood and any warnings.
func (f Fit) Show() { f.Table().Show() }

// String returns what [Fit.Show] shows, as text.
func (f Fit) String() string { return f.Table().String() }

// Table returns what [Fit.Show] shows. It folds away the parameters of single nodes, unless there are no others.
func (f Fit) Table() Table { return f.table(f.parameters.folded(f.Names)) }

// FullTable is [Fit.Table] with the parameters of single nodes.
func (f Fit) FullTable() Table { return f.table(func(string) bool { return false }) }

func (o origin) heading(method string) display.Table {
	if o.model.taper != 0 {
		method += " (tapered model)"
	}
	if o.name != "" {
		method = o.name + ": " + method
	}
	return display.Table{Title: method, Subtitle: o.model.describe()}
}

func (f Fit) table(hidden func(string) bool) Table {
	if err := notRun(f.check()); err != nil {
		return Table{err: err}
	}
	t := f.heading(f.Method)
	t.Columns, t.Warnings = []string{"term", "estimate", "s.e.", "z", "p"}, f.Warnings
	if f.Replicates != nil {
		t.Columns = []string{"term", "estimate", "s.e.", "2.5%", "97.5%"}
	}
	sampled := f.TRatios != nil || slices.ContainsFunc(f.MCSE, func(mcse float64) bool { return mcse > 0 })
	if sampled {
		t.Columns = append(t.Columns, "MC error")
	}
	if f.TRatios != nil {
		t.Columns = append(t.Columns, "t-ratio")
	}
	for k, name := range f.Names {
		if hidden(name) {
			continue
		}
		decimals, z := f.decimals(k), f.Coef[k]/f.SE[k]
		row := []string{name, display.Number(f.Coef[k], decimals), display.Number(f.SE[k], decimals),
			display.Number(z, 2), display.Probability(pValue(z))}
		if e := f.estimate(k); f.Replicates != nil {
			row = append(row[:3], display.Number(e.Low, decimals), display.Number(e.High, decimals))
		}
		if sampled && f.MCSE != nil {
			if row = append(row, display.Number(f.MCSE[k], max(decimals, display.Decimals(f.MCSE[k], 1)))); f.TRatios != nil {
				row = append(row, display.Number(f.TRatios[k], 2))
			}
		}
		t.Rows = append(t.Rows, row)
	}
	if left := len(f.Names) - len(t.Rows); left > 0 {
		t.Notes = append(t.Notes, "FullTable also shows "+words.Count(left, "vertex parameter")+".")
	}
	if !math.IsNaN(f.LogLik) {
		t.Notes = append(t.Notes, fmt.Sprintf("Log-likelihood%s %s; AIC %.1f; BIC %.1f.",
			scaleOf(f.model.space), withError(f.LogLik, f.LogLikMCSE), f.AIC(), f.BIC()))
	}
	t.Notes = append(t.Notes, f.Notes...)
	return Table{table: t}
}

// decimals shows three digits of a standard error, or fewer if Monte Carlo error blurs the last.
func (f Fit) decimals(k int) int {
	decimals := display.Decimals(f.SE[k], 3)
	if f.MCSE != nil && f.MCSE[k] > 0 {
		decimals = max(min(decimals, display.Decimals(f.MCSE[k], 1)), display.Decimals(f.SE[k], 2))
	}
	return decimals
}

// scaleOf says what a log-likelihood in a space is, after a noun.
func scaleOf(space constraint.Set) string {
	switch {
	case space.FixesDegrees():
		return ", relative to the uniform distribution " + space.Given() + ","
	case !space.None():
		return " " + space.Given()
	default:
		return ""
	}
}

// withError writes a Monte Carlo estimate with its error, and an exact figure alone.
func withError(value, mcse float64) string {
	if !(mcse > 0) {
		return display.Number(value, 3)
	}
	decimals := min(max(display.Decimals(mcse, 1), 2), 4)
	return display.Number(value, decimals) + " ± " + display.Number(mcse, decimals)
}

// Published are a paper's figures for a model, in the order of the rows of the result's table.
type Published struct {
	// Coef are estimates or posterior means, with NaN for one that the paper does not give.
	Coef []float64
	// SE are standard errors or posterior standard deviations. They may be nil.
	SE []float64
}

// Beside returns a table of the fit beside published figures, with the distance between them in standard errors.
func (f Fit) Beside(published Published) Table {
	t := f.Table()
	if t.err != nil {
		return t
	}
	return beside(t.table, f.Estimates(), published, "s.e.")
}

// printed writes one of a column of published figures. A float64 has lost its trailing zeros, so it gets
// the decimals that are usual in the column, or more if it has them.
func printed(figures []float64, k int) string {
	const most = 6
	decimals := make([]int, len(figures))
	for at, x := range figures {
		_, fraction, _ := strings.Cut(strconv.FormatFloat(x, 'f', -1, 64), ".")
		decimals[at] = min(len(fraction), most)
	}
	usual := slices.Sorted(slices.Values(decimals))[len(decimals)/2]
	return display.Number(figures[k], max(decimals[k], usual))
}

func beside(t display.Table, estimates []Estimate, published Published, spread string) Table {
	if len(published.Coef) != len(estimates) || published.SE != nil && len(published.SE) != len(estimates) {
		return Table{err: fmt.Errorf("the published figures must match the %d rows of the table, but there are %d values and %d errors",
			len(estimates), len(published.Coef), len(published.SE))}
	}
	tRatios := slices.Index(t.Columns, "t-ratio")
	old := t.Rows
	t.Columns, t.Rows = []string{"term", "computed (" + spread + ")", "published (" + spread + ")", "distance"}, nil
	if tRatios >= 0 {
		t.Columns = append(t.Columns, "t-ratio")
	}
	for k, e := range estimates {
		theirs := printed(published.Coef, k)
		if published.SE != nil && !math.IsNaN(published.SE[k]) {
			theirs += " (" + printed(published.SE, k) + ")"
		}
		row := []string{e.Name, e.cell(), theirs, display.Number((e.Value-published.Coef[k])/e.SE, 2)}
		if tRatios >= 0 {
			row = append(row, old[k][tRatios])
		}
		t.Rows = append(t.Rows, row)
	}
	t.Notes = append([]string{"The distance is computed less published, in computed " + spread + " units."}, t.Notes...)
	return Table{table: t}
}
