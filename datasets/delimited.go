package datasets

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/ergmnb/lab/datasets/internal/limit"
	"github.com/ergmnb/lab/internal/safe"
)

// delimited splits CSV and its like. If there must be several columns, spaces separate them where nothing else does.
func (f *file) delimited(text string, severalColumns bool) (*sheet, error) {
	lines := strings.Count(text, "\n")
	if err := limit.Ties.Check(lines); err != nil {
		return nil, f.wrap(err)
	}
	if first, rest, _ := strings.Cut(text, "\n"); len(first) == 5 && strings.EqualFold(first[:4], "sep=") {
		f.separator, text = first[4], "\n"+rest // Excel's own hint
	} else {
		f.separator = findSeparator(text, severalColumns)
	}
	if err := limit.Cells.Check(lines + strings.Count(text, string(rune(f.separator)))); err != nil {
		return nil, f.wrap(err)
	}
	rows, badRow := split(text, f.separator)
	if badRow > 0 {
		return nil, f.errorf(badRow, `a cell starts with a quotation mark and does not end with one; `+
			`close it, and write a mark inside it twice ("")`)
	}
	if len(rows) == 0 {
		return nil, f.errorf(0, "the file is empty; save the table in it")
	}
	guarded := ""
	for _, r := range rows {
		for i, text := range r.cells {
			if strings.HasPrefix(text, "'") && safe.IsFormula(text) {
				guarded, r.cells[i] = cmp.Or(guarded, text), text[1:]
			}
		}
	}
	if guarded != "" {
		f.notef("the apostrophe that keeps a spreadsheet from calculating a cell, as in %.40q, is not read.", guarded)
	}
	return &sheet{f, rows}, nil
}

// spacedHeader matches the header of a node table whose cells are between spaces, as R's write.table has them.
var spacedHeader = regexp.MustCompile(`(?i)\A([#%].*\n)*("[^"\n]*" +"|(id|node|vertex) +\S)`)

// dictionaryRow matches the start of a tie list in which networkx has written each tie's attributes, with commas between them.
var dictionaryRow = regexp.MustCompile(`\A(#.*\n)*\S+ \S+ \{['}]`)

// findSeparator picks what splits the most rows. The comma loses a draw, since it may be a decimal mark.
func findSeparator(text string, severalColumns bool) byte {
	sample := text[:min(len(text), 1<<18)]
	if dictionaryRow.MatchString(sample) {
		return ' '
	}
	best, most := byte(','), 0
	try := func(separator byte, margin int) {
		rows, _ := split(sample, separator)
		if n := len(slices.DeleteFunc(rows, func(r row) bool { return r.filled() < 2 || r.marked != "" && !isGlued(r) })); n > most*margin {
			best, most = separator, n
		}
	}
	for _, separator := range []byte("\t;,|") {
		try(separator, 1)
	}
	if (severalColumns || most == 0 && spacedHeader.MatchString(sample)) &&
		!strings.Contains(text[strings.LastIndexByte(text, '\n')+1:], string(best)) {
		try(' ', 2)
	}
	return best
}

// split cuts text into rows and cells. It stops at a row with a broken quotation, and returns its number.
func split(text string, separator byte) (rows []row, badRow int) {
	current := row{number: 1}
	for text += "\n"; text != ""; {
		if line := strings.TrimLeft(text, " \t"); len(current.cells) == 0 && startsComment(line) {
			line, text, _ = strings.Cut(line, "\n")
			rows = append(rows, markedRow(current.number, line, separator))
			current.number++
			continue
		}
		cell, rest, ok := cutCell(text, separator)
		if !ok {
			return rows, current.number
		}
		if cell = strings.TrimFunc(cell, isPadding); cell != "" || separator != ' ' {
			current.cells = append(current.cells, cell)
		}
		if rest[0] == '\n' {
			next := current.cells[:0]
			if current.filled() > 0 {
				rows, next = append(rows, current), make([]string, 0, len(current.cells))
			}
			current = row{number: current.number + 1, cells: next}
		}
		text = rest[1:]
	}
	return rows, 0
}

// markedRow splits a line that may be a comment. Its quotation marks need not pair up, and reach no further than it.
func markedRow(number int, line string, separator byte) row {
	r := row{number: number, marked: strings.TrimFunc(line, isPadding)}
	for text := line + "\n"; text != ""; {
		cell, rest, ok := cutCell(text, separator)
		if !ok {
			r.cells = []string{r.marked}
			break
		}
		if cell = strings.TrimFunc(cell, isPadding); cell != "" || separator != ' ' {
			r.cells = append(r.cells, cell)
		}
		text = rest[1:]
	}
	return r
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
			if rest[0] == separator || rest[0] == '\n' {
				return strings.ReplaceAll(text[1:end-1], `""`, `"`), rest, true
			}
			break
		}
	}
	if escaped := escapedCell.FindString(text); strings.Contains(escaped, `\"`) {
		rest = strings.TrimLeftFunc(text[len(escaped):], padding)
		return strings.ReplaceAll(escaped[1:len(escaped)-1], `\"`, `"`), rest, rest[0] == separator || rest[0] == '\n'
	}
	return "", "", false
}

// escapedCell matches a quoted cell in which a backslash keeps a mark from closing it, as in R's write.table.
var escapedCell = regexp.MustCompile(`\A"(\\"|[^"\n])*"`)

func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' }
