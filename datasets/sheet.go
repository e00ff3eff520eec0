package datasets

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// sheet is a table of trimmed cells, less its blank rows. It has at least one row.
type sheet struct {
	*file
	rows []row
}

type row struct {
	number int // from 1, as a spreadsheet counts
	cells  []string
	// marked is the whole line, if that starts with the mark of a comment.
	marked string
}

// cell returns the text in a column, which is empty beyond the row's end.
func (r row) cell(column int) string {
	if column < len(r.cells) {
		return r.cells[column]
	}
	return ""
}

func (r row) filled() int {
	n := 0
	for _, cell := range r.cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// skipTitles drops a few rows of any width above a sure header, such as "Ties, 2024",
// unless they start with something that is also below it, as data would.
func (s *sheet) skipTitles(isHeader func(row) bool) {
	at := slices.IndexFunc(s.rows[:min(len(s.rows), 6)], isHeader)
	if at <= 0 || at == len(s.rows)-1 {
		return
	}
	for _, title := range s.rows[:at] {
		for _, text := range title.cells[:min(2, len(title.cells))] {
			if text != "" && slices.ContainsFunc(s.rows[at+1:], func(r row) bool { return r.cell(0) == text || r.cell(1) == text }) {
				return
			}
		}
	}
	s.notef("skipped %s of title or comment, from %q.", count(at, "row"), s.rows[0].text())
	s.rows = s.rows[at:]
}

// skipPreamble drops the titles above the first row that starts the table, if
// one does, with a note. It then drops the empty columns at either side.
func (s *sheet) skipPreamble(startsTable func(row) bool) {
	skip := slices.IndexFunc(s.rows, func(r row) bool { return startsTable(r) || r.filled() > 1 })
	if skip > 0 && startsTable(s.rows[skip]) {
		s.notef("skipped %s of title or comment, from %q.", count(skip, "row"), s.rows[0].text())
		s.rows = s.rows[skip:]
	}
	left, right := len(s.rows[0].cells), 0
	for _, r := range s.rows {
		for column, cell := range r.cells {
			if cell != "" {
				left, right = min(left, column), max(right, column+1)
			}
		}
	}
	s.margin += left
	for i, r := range s.rows {
		s.rows[i].cells = r.cells[left:min(right, len(r.cells))]
	}
}

// text returns the start of a row, for a message.
func (r row) text() string {
	text := []rune(strings.Trim(cmp.Or(r.marked, strings.Join(r.cells, ", ")), ", "))
	if len(text) > 60 {
		return string(text[:60]) + "…"
	}
	return string(text)
}

// checkWidth returns an error for the first row whose cells do not match those of the first row.
func (s *sheet) checkWidth() error {
	first := s.rows[0]
	for _, r := range s.rows[1:] {
		if len(r.cells) == len(first.cells) {
			continue
		}
		remedy := "add the missing cells, or remove the row"
		if len(r.cells) > len(first.cells) {
			remedy = fmt.Sprintf("put quotation marks round a cell that contains %q, or complete row %d",
				string(rune(s.separator)), first.number)
		}
		return s.errorf(r.number, "%q has %s, but row %d has %d; %s", r.text(), count(len(r.cells), "cell"),
			first.number, len(first.cells), remedy)
	}
	return nil
}

// nameRowNames completes a header that is one cell short, as R's write.table leaves it, and reports whether it was.
func (s *sheet) nameRowNames() bool {
	header, body := s.rows[0], s.rows[1:]
	short := len(body) > 0 && !slices.ContainsFunc(body, func(r row) bool { return len(r.cells) != len(header.cells)+1 })
	if !short || s.separator == ',' || slices.ContainsFunc(header.cells, isNumber) || !areDistinct(column(body, 0)) {
		return false
	}
	s.rows[0].cells = append([]string{""}, header.cells...)
	return true
}

// cell is the text at one place of a sheet.
type cell struct {
	row  int
	text string
}

func column(rows []row, at int) []cell {
	cells := make([]cell, len(rows))
	for i, r := range rows {
		cells[i] = cell{r.number, r.cell(at)}
	}
	return cells
}

// mentions returns every cell below the first row.
func (s *sheet) mentions() map[string]bool {
	seen := map[string]bool{}
	for _, r := range s.rows[1:] {
		for _, text := range r.cells {
			seen[text] = true
		}
	}
	return seen
}
