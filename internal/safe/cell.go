package safe

import (
	"regexp"
	"strings"
)

// formulaMarks start a text that a spreadsheet would calculate.
const formulaMarks = "=+-@\t\r"

var number = regexp.MustCompile(`^[+-]?[.,]?\d[\d.,]*([eE][+-]?\d+)?$`)

// IsFormula reports whether a spreadsheet would calculate a text, once that is without any leading apostrophes. A number is no formula.
func IsFormula(text string) bool {
	text = strings.TrimLeft(text, "'")
	return text != "" && strings.Contains(formulaMarks, text[:1]) && !number.MatchString(text)
}

// Cell returns a text for a CSV file. A formula gets an apostrophe before it, which keeps it text.
func Cell(text string) string {
	if IsFormula(text) {
		return "'" + text
	}
	return text
}
