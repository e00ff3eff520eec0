package datasets

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// parseNumber reads a finite decimal number, with a point or a comma as its mark.
func parseNumber(text string) (float64, bool) {
	if len(text) == 1 && isDigits(text) {
		return float64(text[0] - '0'), true
	}
	text = strings.Map(func(r rune) rune {
		switch {
		case r == '−':
			return '-'
		case r == ',':
			return '.'
		case r >= '－' && r <= '９': // the full-width forms that East Asian keyboards give
			return r - '０' + '0'
		}
		return r
	}, text)
	if strings.Trim(text, "0123456789+-.eE") != "" || strings.ContainsAny(text, "xX_") {
		return 0, false
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
}

func isNumber(text string) bool {
	_, ok := parseNumber(text)
	return ok
}

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// isWord reports whether a cell is neither a number nor a mark for the lack of one.
func isWord(text string) bool { return !isNumber(text) && !isMissingNumber(text) }

// isMissing reports whether a cell is empty, or holds what R, Python, SQL or a spreadsheet writes for no value.
func isMissing(text string) bool {
	return slices.Contains([]string{"", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null"}, text) || isSpreadsheetError(text)
}

// isSpreadsheetError reports whether a cell holds what a spreadsheet shows for a formula that failed.
func isSpreadsheetError(text string) bool {
	failures := []string{"#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#N/A", "#SPILL!", "#CALC!", "#ERROR!"}
	return strings.HasPrefix(text, "#") && slices.Contains(failures, text)
}

// isMissingNumber is isMissing among numbers, where more words can only mean no value.
func isMissingNumber(text string) bool {
	return isMissing(text) || slices.Contains([]string{".", "-", "–", "—", "?", "na", "None"}, text)
}

// mayGroupThousands reports whether a number such as 1,234 may be a whole one.
func mayGroupThousands(text, mark string) bool {
	whole, rest, _ := strings.Cut(strings.TrimLeft(text, "+-−"), mark)
	return isDigits(whole) && len(whole) <= 3 && whole[0] != '0' && isDigits(rest) && len(rest) == 3
}

// checkDecimalMarks returns an error if a point or a comma in these numbers may
// group thousands. A comma is the decimal mark between semicolons, and a point
// elsewhere; the other is accepted when some number, such as 0,5, proves it.
func (f *file) checkDecimalMarks(cells []cell) error {
	usual, other := ".", ","
	if f.separator == ';' {
		usual, other = other, usual
	}
	with := func(mark string) (found []cell) {
		for _, c := range cells {
			if strings.Contains(c.text, mark) && isNumber(c.text) {
				found = append(found, c)
			}
		}
		return found
	}
	unusual := with(other)
	if len(unusual) == 0 {
		return nil
	}
	first := unusual[0]
	if rivals := with(usual); len(rivals) > 0 {
		return f.errorf(first.row, "%q and %q in %s have different marks; use one decimal mark, and none for thousands",
			first.text, rivals[0].text, f.place(rivals[0].row))
	}
	if slices.ContainsFunc(unusual, func(c cell) bool { return !mayGroupThousands(c.text, other) }) {
		return nil
	}
	return f.errorf(first.row, "%q may be %s or a decimal; write numbers with no mark for thousands, and with %q for decimals",
		first.text, strings.Replace(first.text, other, "", 1), usual)
}

// numbers reads cells that must all be numbers. The remedy is for one that is not.
func (f *file) numbers(cells []cell, remedy string) ([]float64, error) {
	values := make([]float64, len(cells))
	for i, c := range cells {
		var ok bool
		if values[i], ok = parseNumber(c.text); !ok {
			if c.text == "" {
				return nil, f.errorf(c.row, "a value is blank; %s", remedy)
			}
			return nil, f.errorf(c.row, "the value %q is not a number; %s", c.text, remedy)
		}
	}
	return values, f.checkDecimalMarks(cells)
}

// formatNumber writes the fewest digits that read back as x. A large whole number gets an exponent, or it would pass for a code.
func formatNumber(x float64) string {
	if size := math.Abs(x); size >= 1e15 || size < 1e-6 && x != 0 {
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
