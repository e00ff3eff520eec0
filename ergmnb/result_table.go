package ergmnb

import (
	"cmp"
	"fmt"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/words"
	"github.com/ergmnb/lab/internal/safe"
)

// Table is a table for people to read. Every result gives one, and [NewTable] starts your own.
type Table struct {
	table display.Table
	err   error
	// models is set for a table of models, whose cells its further methods rewrite.
	models *modelCells
}

// NewTable returns a table with no rows.
func NewTable(title string, columns ...string) Table {
	return Table{table: display.Table{Title: title, Columns: slices.Clone(columns)}}
}

// Row returns the table with one more row. A float64 shows up to five significant
// digits. An [Estimate], or a result that is one figure, such as a [LogLik], shows with its error.
func (t Table) Row(cells ...any) Table {
	if len(cells) > len(t.table.Columns) && t.err == nil {
		t.err = fmt.Errorf("row %d has %d cells, but the table has %d columns", len(t.table.Rows)+1, len(cells), len(t.table.Columns))
	}
	t.table.Rows = append(slices.Clip(t.table.Rows), t.formatCells(cells))
	for column, cell := range cells {
		t = t.keepingText(column, cell)
	}
	return t
}

// Column returns the table with one more column, such as published figures
// beside computed ones. It takes a cell for each row.
func (t Table) Column(name string, cells ...any) Table {
	if len(cells) != len(t.table.Rows) {
		if t.err == nil {
			t.err = fmt.Errorf("column %q has %d cells, but the table has %d rows", name, len(cells), len(t.table.Rows))
		}
		return t
	}
	t.table.Rows = slices.Clone(t.table.Rows)
	for r, cell := range t.formatCells(cells) {
		t = t.keepingText(len(t.table.Columns), cells[r])
		row := make([]string, len(t.table.Columns))
		copy(row, t.table.Rows[r])
		t.table.Rows[r] = append(row, cell)
	}
	t.table.Columns = append(slices.Clip(t.table.Columns), name)
	if t.table.Numeric != nil {
		t.table.Numeric = append(slices.Clip(t.table.Numeric), !slices.ContainsFunc(cells, isText))
	}
	return t
}

// keepingText marks a column as text if a cell of it is a string, or a whole number with more digits than a spreadsheet keeps.
func (t Table) keepingText(column int, cell any) Table {
	const spreadsheetDigits = 15
	value := reflect.ValueOf(cell)
	long := (value.CanInt() || value.CanUint()) && len(fmt.Sprint(cell)) > spreadsheetDigits
	if (long || value.Kind() == reflect.String && value.String() != "") && !slices.Contains(t.table.Verbatim, column) {
		t.table.Verbatim = append(slices.Clip(t.table.Verbatim), column)
	}
	return t
}

func (t Table) formatCells(cells []any) []string {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		switch x := cell.(type) {
		case float64:
			if texts[i] = display.Short(x, 5); t.table.Numeric != nil {
				texts[i] = inFull(x)
			}
		case interface{ cell() string }:
			if texts[i] = "<nil>"; !isNil(x) {
				texts[i] = x.cell()
			}
		default:
			texts[i] = fmt.Sprint(cell)
		}
	}
	return texts
}

// Title returns the table with another title, which in LaTeX is its caption.
func (t Table) Title(title string) Table {
	t.table.Title = title
	return t
}

// Label returns the table with the name by which LaTeX's \ref finds it, such as "tab:models".
func (t Table) Label(label string) Table {
	if t.table.Label = label; !latexLabel.MatchString(label) {
		return t.fail(fmt.Errorf("the label %q could not stand in LaTeX; use letters, digits and the marks : . - _", label))
	}
	return t
}

var latexLabel = regexp.MustCompile(`^[\w:.-]+$`)

// Rename returns the table with another name for a row, such as a term, or for a column.
func (t Table) Rename(old, name string) Table {
	names := slices.Clone(t.table.Columns)
	t.table.Columns, t.table.Rows = slices.Clone(t.table.Columns), slices.Clone(t.table.Rows)
	found := false
	for r, row := range t.table.Rows {
		if len(row) == 0 {
			continue
		}
		if names = append(names, row[0]); row[0] == old || display.ShortDecays(row[0]) == old {
			t.table.Rows[r], found = slices.Concat([]string{name}, row[1:]), true
		}
	}
	if at := slices.Index(t.table.Columns, old); at >= 0 && !found {
		t.table.Columns[at], found = name, true
	}
	if !found {
		return t.fail(fmt.Errorf("the table has no row or column %q%s", old, words.Suggest(old, names)))
	}
	return t
}

func (t Table) fail(err error) Table {
	t.err = cmp.Or(t.err, err)
	return t
}

// Note returns the table with one more note below it.
func (t Table) Note(note string) Table {
	t.table.Notes = append(slices.Clip(t.table.Notes), note)
	return t
}

// Err returns the mistake that kept the table from being made, if any.
func (t Table) Err() error { return t.err }

func (t Table) shown() display.Table {
	if t.err != nil {
		return display.Table{Title: "Error: " + t.err.Error()}
	}
	if t.table.Numeric != nil {
		return abridged(t.readable())
	}
	return t.readable()
}

// readable returns the table for people: with no more digits in a decay, or in a column of data, than they would read.
func (t Table) readable() display.Table {
	d := t.table
	if t.models != nil {
		d.Notes = slices.Concat(t.models.legend(), d.Notes)
	}
	d.Subtitle, d.Rows = slices.Clone(d.Subtitle), slices.Clone(d.Rows)
	for at, line := range d.Subtitle {
		d.Subtitle[at] = display.ShortDecays(line)
	}
	for r, row := range d.Rows {
		d.Rows[r] = slices.Clone(row)
		for c, cell := range row {
			if c < len(d.Numeric) && d.Numeric[c] {
				d.Rows[r][c] = rounded(cell)
			} else if c == 0 {
				d.Rows[r][c] = display.ShortDecays(cell)
			}
		}
	}
	return d
}

// String returns the table as aligned text.
func (t Table) String() string { return t.shown().Text() }

// HTML returns the table as an HTML fragment, with all text escaped.
func (t Table) HTML() string { return t.shown().HTML() }

// Show shows the table as HTML in a notebook, and prints it elsewhere. In a
// notebook, a mistake ends the cell with its message.
func (t Table) Show() {
	if t.err != nil && display.InNotebook() {
		display.Fail(t.err)
	}
	display.Show(t.shown())
}

// Save writes the table, with its notes and warnings, in the format that the
// path ends in: .html, .md, .tex, .csv, .xlsx or .txt. All text stays text.
// A table of data, such as one from Tidy, has only its header and its rows in .csv and .xlsx, at full precision.
func (t Table) Save(path string) error {
	if t.err != nil {
		return t.err
	}
	var content []byte
	page, sheet := t.readable(), t.table
	if sheet.Numeric == nil {
		sheet = page
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".html":
		content = []byte("<!DOCTYPE html>\n<meta charset=\"utf-8\">\n" + page.HTML() + "\n")
	case ".md":
		content = []byte(page.Markdown())
	case ".tex":
		content = []byte(page.LaTeX())
	case ".csv":
		content = sheet.CSV()
	case ".xlsx":
		content = sheet.Workbook()
	case ".txt":
		content = []byte(page.Text() + "\n")
	default:
		return fmt.Errorf("cannot save a table as %s; end the name in .html, .md, .tex, .csv, .xlsx or .txt", path)
	}
	return safe.WriteFile(path, content)
}
