package display

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	spreadsheetML = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	packaging     = "http://schemas.openxmlformats.org/package/2006/"
	relations     = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
)

// Workbook returns the table as an xlsx file of one sheet, with no formula in it.
// It is written here because a spreadsheet library would be linked into every notebook cell.
func (t Table) Workbook() []byte {
	relation := func(kind, target string) string {
		return `<Relationships xmlns="` + packaging + `relationships"><Relationship Id="r1" Type="` +
			relations + "/" + kind + `" Target="` + target + `"/></Relationships>`
	}
	override := func(part, kind string) string {
		return `<Override PartName="` + part + `" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.` +
			kind + `+xml"/>`
	}
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for _, part := range [][2]string{
		{"[Content_Types].xml", `<Types xmlns="` + packaging +
			`content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
			override("/xl/workbook.xml", "sheet.main") + override("/xl/table.xml", "worksheet") + `</Types>`},
		{"_rels/.rels", relation("officeDocument", "xl/workbook.xml")},
		{"xl/workbook.xml", `<workbook xmlns="` + spreadsheetML + `" xmlns:r="` + relations +
			`"><sheets><sheet name="Table" sheetId="1" r:id="r1"/></sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", relation("worksheet", "table.xml")},
		{"xl/table.xml", t.worksheet()},
	} {
		w, _ := archive.Create(part[0]) // a buffer takes every write
		_, _ = w.Write([]byte(xml.Header + part[1]))
	}
	_ = archive.Close()
	return file.Bytes()
}

// holdsText reports whether a column must stay text. In a table for people, that is so if it has labels, or any word.
func (t Table) holdsText(column int) bool {
	if t.Numeric != nil {
		return column >= len(t.Numeric) || !t.Numeric[column]
	}
	return column == 0 || slices.Contains(t.Verbatim, column) || !t.numeric(column)
}

// needsEscape matches what XML cannot hold or would change, and the start of what a reader would take for an escape.
var needsEscape = regexp.MustCompile(`_(x[0-9A-Fa-f]{4})|[\x00-\x08\x0b-\x1f\x{fffe}\x{ffff}]`)

// escapeUnits writes such characters as the likes of _x000D_.
func escapeUnits(text string) string {
	return needsEscape.ReplaceAllStringFunc(text, func(found string) string {
		first, size := utf8.DecodeRuneInString(found)
		return fmt.Sprintf("_x%04X_", first) + found[size:]
	})
}

func (t Table) worksheet() string {
	var b strings.Builder
	b.WriteString(`<worksheet xmlns="` + spreadsheetML + `"><sheetData>`)
	isText := make([]bool, max(len(t.Columns), 1))
	for column := range isText {
		isText[column] = t.holdsText(column)
	}
	for r, row := range t.sheet() {
		fmt.Fprintf(&b, `<row r="%d">`, r+1)
		for column, cell := range row {
			if r > 0 && !isText[column] && plainNumber.MatchString(cell) {
				fmt.Fprintf(&b, "<c><v>%s</v></c>", cell)
				continue
			}
			b.WriteString(`<c t="inlineStr"><is><t xml:space="preserve">`)
			_ = xml.EscapeText(&b, []byte(escapeUnits(cell)))
			b.WriteString("</t></is></c>")
		}
		b.WriteString("</row>")
	}
	return b.String() + "</sheetData></worksheet>"
}
