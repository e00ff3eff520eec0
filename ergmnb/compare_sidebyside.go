package ergmnb

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/ergmnb/lab/ergmnb/internal/display"
)

// column is one model in a table of several.
type column struct {
	origin
	method string
	cells  []estimateCell
	// below are the rows under the coefficients.
	below    map[string]string
	warnings []string
}

// SideBySide returns a table of fits and posteriors, a column each, with standard errors or posterior
// standard deviations in brackets. A figure stops at the last digit that its Monte Carlo error supports.
// Name the columns with Named, and write the table with [Table.Save]. [Table.Stars], [Table.Intervals], [Table.Digits] and
// [Table.Rename] suit it to a journal.
func SideBySide(results ...Estimated) Table {
	if len(results) == 0 {
		return Table{err: errors.New("the table has no models; give SideBySide at least one fit or posterior")}
	}
	t := display.Table{Title: "Models", Columns: []string{"term"}}
	var columns []column
	var terms []string
	models := modelCells{digits: chosenDigits}
	for i, r := range results {
		own, fits := r.(interface{ column() (column, error) })
		if isNil(r) {
			return Table{err: fmt.Errorf("model %d is nil; run its plan first", i+1)}
		} else if !fits {
			return Table{err: fmt.Errorf("model %d is a %T; give fits and posteriors", i+1, r)}
		}
		c, err := own.column()
		if err != nil {
			return Table{err: fmt.Errorf("model %d: %w", i+1, err)}
		}
		name := cmp.Or(c.name, "Model "+strconv.Itoa(i+1))
		if c.model.taper != 0 {
			name += " (tapered)"
		}
		columns, t.Columns = append(columns, c), append(t.Columns, name)
		for _, cell := range c.cells {
			if !slices.Contains(terms, cell.Name) {
				terms = append(terms, cell.Name)
			}
			cell.row, cell.column = slices.Index(terms, cell.Name), i+1
			models.cells = append(models.cells, cell)
		}
		for _, warning := range c.warnings {
			t.Warnings = append(t.Warnings, name+": "+warning)
		}
	}
	for _, term := range terms {
		t.Rows = append(t.Rows, across(term, columns, func(column) string { return "" }))
	}
	for _, name := range []string{"vertex parameters", "log-likelihood", "AIC", "BIC"} {
		if row := across(name, columns, func(c column) string { return c.below[name] }); slices.Max(row[1:]) != "" {
			t.Rows = append(t.Rows, row)
		}
	}
	describeColumns(&t, columns)
	return Table{table: t}.withModels(models)
}

func across(name string, columns []column, cell func(column) string) []string {
	row := []string{name}
	for _, c := range columns {
		row = append(row, cell(c))
	}
	return row
}

// describeColumns says what each column is of, and whether their likelihoods can be compared.
func describeColumns(t *display.Table, columns []column) {
	first := columns[0].model
	alike := !slices.ContainsFunc(columns, func(c column) bool {
		return sameNetwork(first, c.model) != nil || !c.model.space.Equal(first.space)
	})
	if alike {
		t.Subtitle = first.describe()[:1]
	}
	for i, c := range columns {
		note := t.Columns[i+1] + ": " + c.method + c.model.tapering("; ")
		if !alike {
			note += "; " + c.model.describe()[0]
		}
		t.Notes = append(t.Notes, note+".")
	}
	if len(columns) > 1 && slices.ContainsFunc(columns, func(c column) bool { return c.model.taper != 0 }) {
		t.Warnings = append(t.Warnings, taperedLikelihoods)
	}
	if !alike {
		t.Warnings = append(t.Warnings, "The models differ in their network or sample space, "+
			"so their log-likelihoods, AIC and BIC cannot be compared.")
	}
}

// supported returns the decimals of an estimate: up to three digits of its standard error, down to the
// leading digit of twice its Monte Carlo error.
func supported(se, mcse float64) int {
	if mcse > 0 {
		return max(min(display.Decimals(se, 3), display.Decimals(2*mcse, 1)), display.Decimals(se, 1))
	}
	return display.Decimals(se, 3)
}

// newColumn takes the estimates of some of the names. The Monte Carlo errors are those of all, and may be nil.
func newColumn(made origin, method string, warnings, names []string, estimates []Estimate, mcse []float64) column {
	c, hidden := column{origin: made, method: method, warnings: warnings, below: map[string]string{}}, made.parameters.folded(names)
	for _, e := range estimates {
		k := slices.Index(names, e.Name)
		if k < 0 || hidden(e.Name) {
			continue
		}
		cell := estimateCell{Estimate: e, decimals: supported(e.SE, 0)}
		if mcse != nil {
			cell.mcse, cell.decimals = mcse[k], supported(e.SE, mcse[k])
		}
		c.cells = append(c.cells, cell)
	}
	if left := len(names) - len(c.cells); left > 0 {
		c.below["vertex parameters"] = strconv.Itoa(left)
	}
	return c
}

func (f Fit) column() (column, error) {
	if err := notRun(f.check()); err != nil {
		return column{}, err
	}
	c, decimals := newColumn(f.origin, f.Method, f.Warnings, f.Names, f.Estimates(), f.MCSE), 2
	if f.LogLikMCSE > 0 {
		decimals = min(display.Decimals(2*f.LogLikMCSE, 1), 2)
		c.method += "; the log-likelihood has a Monte Carlo error of " + display.Short(f.LogLikMCSE, 1)
	}
	c.below["log-likelihood"], c.below["AIC"], c.below["BIC"] = display.Number(f.LogLik, decimals),
		display.Number(f.AIC(), min(decimals, 1)), display.Number(f.BIC(), min(decimals, 1))
	return c, nil
}

func (p Posterior) column() (column, error) {
	if err := notRun(p.check()); err != nil {
		return column{}, err
	}
	c := newColumn(p.origin, p.Method, p.Warnings, p.Names, p.Estimates(), p.MCSE)
	for at := range c.cells {
		c.cells[at].posterior = true
	}
	return c, nil
}
