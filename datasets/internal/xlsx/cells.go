package xlsx

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"

	"github.com/ergmnb/lab/datasets/internal/limit"
)

// Table is the rows of a sheet that have any value. All have one length.
type Table struct {
	Rows []Row
	// Hidden counts the hidden rows and groups of columns, which are read like any other.
	Hidden int
	// Merged is a range of merged cells, if there is one. Only its first cell has a value.
	Merged string
}

// Row is a row with its number, from 1.
type Row struct {
	Number int
	Cells  []string
}

// Read returns the cells of a sheet. Numbers have a point and all their digits, and dates are as in ISO 8601.
func (w *Workbook) Read(s Sheet) (Table, error) {
	var (
		table                 Table
		cells                 []string
		value                 strings.Builder
		number, column, width int
		formula, inline       bool
	)
	err := w.walk(s.part, func(e element) error {
		if isTrue(e.get("hidden")) && (e.name == "row" || e.name == "col") {
			table.Hidden++
		}
		switch {
		case e.name == "v" && !inline:
			value.WriteString(e.text)
		case e.name == "t" && e.parent != "rPh":
			if !inline { // a cell may have its text twice
				value.Reset()
			}
			inline = true
			value.WriteString(e.text)
		case e.name == "f":
			formula = true
		case e.name == "mergeCell":
			table.Merged = e.get("ref")
		case e.name == "c":
			if formula && value.Len() == 0 && e.get("t") != "str" {
				return fmt.Errorf("cell %s holds a formula that has never been calculated; "+
					"open the workbook in a spreadsheet, and save it", e.get("r"))
			}
			text, err := w.text(e, value.String())
			if column = max(column+1, columnNumber(e.get("r"))); column > 1<<14 {
				return damaged(fmt.Errorf("cell %.20s is beyond the last column", e.get("r")))
			} else if text != "" {
				cells = append(append(cells, make([]string, column-1-len(cells))...), text)
			}
			formula, inline = false, false
			value.Reset()
			return err
		case e.name == "row":
			stated, _ := strconv.ParseInt(e.get("r"), 10, 31)
			if number = max(number+1, int(stated)); cells != nil {
				table.Rows, width = append(table.Rows, Row{number, cells}), max(width, len(cells))
			}
			cells, column = nil, 0
			return cmp.Or(limit.Ties.Check(len(table.Rows)), limit.Cells.Check(len(table.Rows)*width))
		}
		return nil
	})
	if err != nil {
		return Table{}, err
	}
	for i, r := range table.Rows {
		table.Rows[i].Cells = append(r.Cells, make([]string, width-len(r.Cells))...)
	}
	return table, nil
}

// columnNumber returns 28 for AB7.
func columnNumber(reference string) (n int) {
	for _, letter := range reference[:min(4, len(reference))] {
		if letter < 'A' || letter > 'Z' {
			break
		}
		n = 26*n + int(letter-'A') + 1
	}
	return n
}

func (w *Workbook) text(cell element, value string) (string, error) {
	if value == "" {
		return "", nil
	}
	switch cell.get("t") {
	case "s":
		i, err := strconv.Atoi(value)
		if err != nil || i < 0 || i >= len(w.texts) {
			return "", damaged(fmt.Errorf("the text of cell %.20s is lost", cell.get("r")))
		}
		return w.texts[i], nil
	case "b":
		return strings.ToUpper(strconv.FormatBool(isTrue(value))), nil
	case "", "n":
		x, err := strconv.ParseFloat(value, 64)
		if err != nil {
			return value, nil
		}
		format := ""
		if style, _ := strconv.Atoi(cell.get("s")); style >= 0 && style < len(w.formats) {
			format = w.formats[style]
		}
		return w.number(x, format), nil
	}
	return unescape(value), nil
}

func (w *Workbook) number(x float64, format string) string {
	switch {
	case strings.ContainsAny(format, "ymdh") && x >= 0 && x < 3e6:
		year, month, day := 1899, time.December, 30
		if w.from1904 {
			year, month, day = 1904, time.January, 1
		}
		days, part := math.Modf(x)
		moment := time.Date(year, month, day+int(days), 0, 0, int(math.Round(part*86400)), 0, time.UTC)
		if days == 0 {
			return moment.Format(time.TimeOnly)
		}
		return strings.TrimSuffix(moment.Format(time.DateTime), " 00:00:00")
	case x != math.Trunc(x) || math.Abs(x) > 1e20:
		if text := strconv.FormatFloat(x, 'g', -1, 64); strings.Contains(text, "e") {
			return text
		}
	case len(format) < 30 && strings.Trim(format, "0") == "" && x >= 0: // the format 000 shows 7 as 007
		return fmt.Sprintf("%0*.0f", len(format), x)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// bareFormat returns a number format in small letters, without its literal text, colours and conditions.
func bareFormat(code string) string {
	var bare []byte
	for i := 0; i < len(code); i++ {
		switch code[i] {
		case '\\', '_', '*':
			i++
		case '"':
			i += 1 + max(0, strings.IndexByte(code[i+1:], '"'))
		case '[':
			i += 1 + max(0, strings.IndexByte(code[i+1:], ']'))
		default:
			bare = append(bare, code[i])
		}
		if i > 255 { // Excel allows no more
			break
		}
	}
	return strings.ReplaceAll(strings.ToLower(string(bare)), "standard", "")
}

var escapes = regexp.MustCompile(`(_x[0-9A-Fa-f]{4}_)+`)

// unescape replaces the likes of _x000D_, which stand for characters that XML lacks. They are units of UTF-16, so two can be one character.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapes.ReplaceAllStringFunc(text, func(run string) string {
		var units []uint16
		for escape := range slices.Chunk([]byte(run), len("_x000D_")) {
			unit, _ := strconv.ParseUint(string(escape[2:6]), 16, 16) // the pattern has checked it
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	})
}
