package datasets

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
)

// noteList gathers the notes of one reading.
type noteList []string

// sheet is a file split into trimmed cells, less its blank rows.
type sheet struct {
	path      string
	separator byte
	rows      []row
	notes     *noteList
}

type row struct {
	number int // from 1, as a spreadsheet counts
	cells  []string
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

// errorf returns an error about a row, or about the whole file if the row is 0.
func (s *sheet) errorf(row int, format string, args ...any) error {
	place := s.path
	if row > 0 {
		place += fmt.Sprint(", row ", row)
	}
	return fmt.Errorf("%s: %s", place, fmt.Sprintf(format, args...))
}

func (s *sheet) notef(format string, args ...any) {
	*s.notes = append(*s.notes, filepath.Base(s.path)+": "+fmt.Sprintf(format, args...))
}

func (s *sheet) warnf(format string, args ...any) {
	*s.notes = append(*s.notes, "Warning: "+filepath.Base(s.path)+": "+fmt.Sprintf(format, args...))
}

// openSheet reads a file that has at least one row. If it must have several
// columns, spaces separate them where nothing else does.
func openSheet(path string, notes *noteList, severalColumns bool) (*sheet, error) {
	s := &sheet{path: path, notes: notes}
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) && !filepath.IsAbs(path) {
		folder, _ := os.Getwd()
		return nil, fmt.Errorf("%w; the path is relative to %s", err, folder)
	} else if err != nil {
		return nil, err
	}
	text, err := s.decode(data)
	if err != nil {
		return nil, err
	}
	if start := strings.TrimSpace(text); strings.HasPrefix(start, "<?xml") || strings.HasPrefix(nameKey(start[:min(9, len(start))]), "vertices") && start[0] == '*' {
		return nil, s.errorf(0, "the file is XML or Pajek, not CSV; export the table as CSV")
	}
	if first, rest, _ := strings.Cut(text, "\n"); len(first) == 5 && strings.EqualFold(first[:4], "sep=") {
		s.separator, text = first[4], "\n"+rest // Excel's own hint
	} else {
		s.separator = findSeparator(text, severalColumns)
	}
	var badRow int
	if s.rows, badRow = split(text, s.separator); badRow > 0 {
		return nil, s.errorf(badRow, `a cell starts with a quotation mark and does not end with one; close it, and write a mark inside it twice ("")`)
	}
	if len(s.rows) == 0 {
		return nil, s.errorf(0, "the file is empty; save the table in it")
	}
	return s, nil
}

// findSeparator picks what splits the most rows. The comma loses a draw, since it may be a decimal mark.
func findSeparator(text string, severalColumns bool) byte {
	sample := text[:min(len(text), 1<<20)]
	best, most := byte(','), 0
	try := func(separator byte, margin int) {
		rows, _ := split(sample, separator)
		if n := len(slices.DeleteFunc(rows, func(r row) bool { return r.filled() < 2 })); n > most*margin {
			best, most = separator, n
		}
	}
	for _, separator := range []byte("\t;,|") {
		try(separator, 1)
	}
	if severalColumns && !strings.Contains(text[strings.LastIndexByte(text, '\n')+1:], string(best)) {
		try(' ', 2)
	}
	return best
}

// split cuts text into rows and cells. It stops at a row with a broken quotation, and returns its number.
func split(text string, separator byte) (rows []row, badRow int) {
	current := row{number: 1}
	for text += "\n"; text != ""; {
		cell, rest, ok := cutCell(text, separator)
		if !ok {
			return rows, current.number
		}
		if cell = strings.TrimFunc(cell, isPadding); cell != "" || separator != ' ' {
			current.cells = append(current.cells, cell)
		}
		if rest[0] == '\n' {
			if current.filled() > 0 {
				rows = append(rows, current)
			}
			current = row{number: current.number + 1}
		}
		text = rest[1:]
	}
	return rows, 0
}

// cutCell cuts the first cell from text, which ends with a line end. The rest
// starts with a separator or a line end. Unlike encoding/csv, it allows spaces round a quoted cell.
func cutCell(text string, separator byte) (cell, rest string, ok bool) {
	padding := func(r rune) bool { return r != '\n' && r != rune(separator) && isPadding(r) }
	text = strings.TrimLeftFunc(text, padding)
	if text[0] != '"' {
		end := 0
		for text[end] != separator && text[end] != '\n' {
			end++
		}
		return text[:end], text[end:], true
	}
	for end := 1; end < len(text); end++ {
		if text[end] != '"' {
			continue
		}
		if end++; text[end] != '"' {
			rest = strings.TrimLeftFunc(text[end:], padding)
			return strings.ReplaceAll(text[1:end-1], `""`, `"`), rest, rest[0] == separator || rest[0] == '\n'
		}
	}
	return "", "", false
}

func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' }

// skipPreamble drops the titles and comments above the first row that starts
// the table, with a note. If no row does so, it drops only comments. It then
// drops the empty columns at either side.
func (s *sheet) skipPreamble(startsTable func(row) bool) {
	comment := func(r row) bool {
		return r.cells[0] == "#" || strings.HasPrefix(r.cells[0], "# ") || r.cells[0] != "" && r.cells[0][0] == '#' && r.filled() == 1
	}
	skip := slices.IndexFunc(s.rows, func(r row) bool { return startsTable(r) || r.filled() > 1 && !comment(r) })
	if skip < 0 || !startsTable(s.rows[skip]) {
		skip = max(0, slices.IndexFunc(s.rows, func(r row) bool { return !comment(r) }))
	}
	if skip > 0 {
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
	for i, r := range s.rows {
		s.rows[i].cells = r.cells[left:min(right, len(r.cells))]
	}
}

// text returns the start of a row, for a message.
func (r row) text() string {
	text := []rune(strings.Trim(strings.Join(r.cells, ", "), ", "))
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
			remedy = fmt.Sprintf("put quotation marks round a cell that contains %q, or complete row %d", string(rune(s.separator)), first.number)
		}
		return s.errorf(r.number, "%q has %s, but row %d has %d; %s", r.text(), count(len(r.cells), "cell"), first.number, len(first.cells), remedy)
	}
	return nil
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
