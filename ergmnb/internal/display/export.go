package display

import (
	"bytes"
	"encoding/csv"
	"regexp"
	"slices"
	"strings"

	"github.com/ergmnb/lab/internal/safe"
)

// remarks returns the lines that go below a table.
func (t Table) remarks() []string {
	lines := slices.Concat(t.Subtitle, t.Notes)
	for _, warning := range t.Warnings {
		lines = append(lines, "Warning: "+warning)
	}
	return lines
}

// cells returns the header and the rows, each with a cell for every column.
func (t Table) cells() [][]string {
	rows := [][]string{slices.Clone(t.Columns)}
	for _, row := range t.Rows {
		full := make([]string, len(t.Columns))
		copy(full, row)
		rows = append(rows, full)
	}
	return rows
}

// lines writes each row with its cells escaped, between marks.
func (t Table) lines(escape func(string) string, before, between, after string) (lines []string) {
	for _, row := range t.cells() {
		for c, cell := range row {
			row[c] = escape(cell)
		}
		lines = append(lines, before+strings.Join(row, between)+after)
	}
	return lines
}

func (t Table) alignments(left, right string) (marks []string) {
	for column := range t.Columns {
		if marks = append(marks, left); t.numeric(column) {
			marks[column] = right
		}
	}
	return marks
}

var markdownMarks = regexp.MustCompile("[\\\\`*_\\[\\]<>|$&~#]")

// Markdown returns the table as a pipe table.
func (t Table) Markdown() string {
	escape := func(text string) string { return markdownMarks.ReplaceAllString(printable(text), `\$0`) }
	var blocks []string
	if t.Title != "" {
		blocks = append(blocks, "**"+escape(t.Title)+"**")
	}
	if len(t.Columns) > 0 {
		lines := slices.Insert(t.lines(escape, "| ", " | ", " |"), 1, "|"+strings.Join(t.alignments(":--", "--:"), "|")+"|")
		blocks = append(blocks, strings.Join(lines, "\n"))
	}
	for _, remark := range t.remarks() {
		blocks = append(blocks, escape(remark))
	}
	return strings.Join(blocks, "\n\n") + "\n"
}

// sheet returns the cells, and after an empty row the title and the remarks, so that no warning is lost.
func (t Table) sheet() [][]string {
	rows := t.cells()
	if t.Numeric != nil {
		return rows
	}
	for i, remark := range append([]string{"", t.Title}, t.remarks()...) {
		if remark != "" || i == 0 {
			rows = append(rows, append([]string{remark}, make([]string, max(len(t.Columns)-1, 0))...))
		}
	}
	return rows
}

var (
	plainNumber = regexp.MustCompile(`^-?(0|[1-9]\d*)(\.\d+)?(e[+-]\d+)?$`)
	// figure matches our own numbers with their errors, which hold no function and no reference.
	figure = regexp.MustCompile(`^-?[\d.e+-]*\d\*{0,3}( \([\d.e+-]+\)| ± [\d.e+-]+| \[[\d.e+-]+, [\d.e+-]+\])$|^-Inf$`)
)

// CSV returns the table for a spreadsheet. A text that one would run as a formula gets an apostrophe before it.
func (t Table) CSV() []byte {
	rows := t.sheet()
	for _, row := range rows {
		for c, cell := range row {
			if !figure.MatchString(cell) {
				row[c] = safe.Cell(cell)
			}
		}
	}
	var text bytes.Buffer
	_ = csv.NewWriter(&text).WriteAll(rows) // a buffer takes every write
	return text.Bytes()
}
