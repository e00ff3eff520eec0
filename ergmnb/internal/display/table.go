// Package display shows results: as HTML in a notebook, and as text elsewhere.
// It alone talks to GoNB.
package display

import (
	"fmt"
	"html"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Table is what every result shows itself as. All its parts are plain text.
type Table struct {
	Title    string
	Subtitle []string
	Columns  []string
	// Groups may name, for each column, a heading that it shares with its neighbours. Its own name is then from [Grouped].
	Groups   []string
	Rows     [][]string
	Notes    []string
	Warnings []string
	// Label is the name by which LaTeX refers to it.
	Label string
	// Numeric is set for a table of data, and marks the columns of numbers.
	// They are at full precision, and its sheet has nothing below them.
	Numeric []bool
	// Verbatim lists the columns of any other table, beside the first, whose cells are text even if they look like numbers.
	Verbatim []int
}

// numeric reports whether a column starts its cells with numbers, and so aligns right.
func (t Table) numeric(column int) bool {
	if t.Numeric != nil {
		return t.Numeric[column]
	}
	for _, row := range t.Rows {
		if column < len(row) && row[column] != "" {
			first, _ := utf8.DecodeRuneInString(row[column])
			if column == 0 || !strings.ContainsRune("0123456789.+-−–<>([", first) && row[column] != "Inf" && row[column] != "fixed" {
				return false
			}
		}
	}
	return true
}

// Text returns the table in aligned columns.
func (t Table) Text() string {
	var lines []string
	if t.Title != "" {
		lines = append(lines, printable(t.Title))
	}
	for _, line := range t.Subtitle {
		lines = append(lines, printable(line))
	}
	if len(t.Rows) > 0 {
		lines = append(append(append(lines, ""), t.grid()...), "")
	}
	for _, note := range t.Notes {
		lines = append(lines, printable(note))
	}
	for _, warning := range t.Warnings {
		lines = append(lines, "Warning: "+printable(warning))
	}
	return strings.Trim(strings.Join(lines, "\n"), "\n")
}

func (t Table) grid() []string {
	spans, headings := t.headings()
	rows := append([][]string{headings}, t.Rows...)
	lines, widths := make([]string, len(rows)), make([]int, len(headings))
	for column := range t.Columns {
		cells, width := make([]string, len(rows)), 0
		for r, row := range rows {
			if column < len(row) {
				cells[r] = printable(row[column])
			}
			width = max(width, utf8.RuneCountInString(cells[r]))
		}
		if widths[column] = width; !t.numeric(column) {
			width = -width
		}
		for r, cell := range cells {
			lines[r] += fmt.Sprintf("%*s  ", width, cell)
		}
	}
	for r := range lines {
		lines[r] = strings.TrimRight(lines[r], " ")
	}
	if spans != nil {
		lines = slices.Insert(lines, 0, spanLine(spans, widths))
	}
	return lines
}

// printable writes out control characters, which a terminal would obey.
func printable(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) {
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// HTML returns the table with every part escaped. It takes its colours from the
// page, so it suits light and dark themes.
func (t Table) HTML() string {
	var b strings.Builder
	block := func(style, text string) {
		fmt.Fprintf(&b, "<div style=\"max-width:62em;%s\">%s</div>\n", style, escape(text))
	}
	b.WriteString("<div class=\"ergmnb-result tex2jax_ignore mathjax_ignore\">\n")
	if t.Title != "" {
		block("font-weight:600", t.Title)
	}
	for _, line := range t.Subtitle {
		block("opacity:0.75", line)
	}
	if len(t.Rows) > 0 {
		b.WriteString("<table class=\"ergmnb\" style=\"margin:0.5em " +
			"0;font-size:inherit;font-variant-numeric:tabular-nums;table-layout:auto\">\n<thead>")
		spans, headings := t.headings()
		b.WriteString(spanRow(spans))
		t.htmlRow(&b, "th", headings)
		b.WriteString("</thead>\n<tbody>\n")
		for _, row := range t.Rows {
			t.htmlRow(&b, "td", row)
		}
		b.WriteString("</tbody>\n</table>\n")
	}
	for _, note := range t.Notes {
		block("opacity:0.85", note)
	}
	for _, warning := range t.Warnings {
		block("margin-top:0.4em;padding:0.2em 0.6em;border-left:4px solid #e69f00;background:rgba(230,159,0,0.12)", "Warning: "+warning)
	}
	return b.String() + "</div>"
}

func (t Table) htmlRow(b *strings.Builder, tag string, cells []string) {
	b.WriteString("<tr>")
	for column := range t.Columns {
		cell, align := "", "left"
		if column < len(cells) {
			cell = cells[column]
		}
		if t.numeric(column) {
			align = "right"
		}
		fmt.Fprintf(b, "<%s style=\"text-align:%s;padding:0.25em 0.7em\">%s</%s>", tag, align, escape(cell), tag)
	}
	b.WriteString("</tr>\n")
}

// escape also breaks up the marks that Jupyter would typeset as mathematics.
func escape(text string) string {
	return strings.NewReplacer("$", "<span>$</span>", `\`, `<span>\</span>`).Replace(html.EscapeString(text))
}

// Number writes x with a number of decimals. NaN, which stands for a figure that is not given, is blank.
func Number(x float64, decimals int) string {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return ""
	case math.IsInf(x, 0):
		return strings.TrimPrefix(fmt.Sprint(x), "+")
	case size >= 1e15 || decimals > 6 && size > 0 && size < 1e-3:
		return strconv.FormatFloat(x, 'e', 2, 64)
	}
	text := strconv.FormatFloat(x, 'f', min(decimals, 12), 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// Decimals returns how many decimals show a number of digits of an error.
func Decimals(err float64, digits int) int {
	if !(err > 0) || math.IsInf(err, 0) {
		return 3
	}
	return max(0, digits-1-int(math.Floor(math.Log10(err))))
}

// Short writes x with up to a number of significant digits, and whole numbers in full.
func Short(x float64, digits int) string {
	if x == math.Trunc(x) || math.IsNaN(x) {
		return Number(x, 0)
	}
	text := Number(x, Decimals(math.Abs(x), digits))
	if strings.Contains(text, ".") && !strings.Contains(text, "e") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// Probability writes a p-value.
func Probability(p float64) string {
	if p < 0.001 {
		return "<0.001"
	}
	return Number(p, 3)
}

// longDecay matches a decay with many decimals, in a term's name or its formula.
var longDecay = regexp.MustCompile(`\bgw[\w.]*(fixed\.|\((decay=)?)\d+\.\d{7,}`)

// ShortDecays writes each such decay with four digits.
func ShortDecays(text string) string {
	if !strings.Contains(text, "gw") {
		return text
	}
	return longDecay.ReplaceAllStringFunc(text, func(term string) string {
		point := strings.LastIndex(term, ".")
		start := len(strings.TrimRight(term[:point], "0123456789"))
		decay, _ := strconv.ParseFloat(term[start:], 64)
		return term[:start] + Short(decay, 4)
	})
}
