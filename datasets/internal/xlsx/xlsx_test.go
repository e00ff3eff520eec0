package xlsx

import (
	"archive/zip"
	"bytes"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const (
	sampleTexts  = `<sst><si><r><t>Zo</t></r><r><t>ë_x005F_x000D_</t></r><rPh><t>sound</t></rPh></si></sst>`
	sampleStyles = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[Red]0.0 &quot;days&quot;"/></numFmts>` +
		`<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="22"/></cellXfs></styleSheet>`
	sampleSheet = `<worksheet><sheetData><row r="2" hidden="1"><c r="B2" t="s"><v>0</v></c><c s="1"><v>1.1000000000000001</v></c><c s="2"><v>1.5</v></c></row>` +
		`<row><c t="inlineStr"><is><t>x</t></is></c><c><f>1+1</f><v>2E3</v></c><c r="XFD3" s="1"/></row></sheetData><mergeCell ref="A1:B1"/></worksheet>`
)

// read builds a workbook of one sheet, and reads it.
func read(sheet, texts, styles string) (Table, error) {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, text := range map[string]string{
		"xl/workbook.xml": `<workbook><workbookPr date1904="1"/><sheet name="s" r:id="1"/></workbook>`,
		"xl/_rels/workbook.xml.rels": `<R><R Id="1" Type="x/worksheet" Target="s.xml"/>` +
			`<R Type="x/sharedStrings" Target="/xl/t.xml"/><R Type="x/styles" Target="f.xml"/></R>`,
		"xl/s.xml": sheet, "xl/t.xml": texts, "xl/f.xml": styles,
	} {
		part, _ := archive.CreateHeader(&zip.FileHeader{Name: name})
		_, _ = part.Write([]byte(text))
	}
	_ = archive.Close()
	book, err := Open(data.Bytes())
	if err != nil {
		return Table{}, err
	}
	return book.Read(book.Sheets[0])
}

func TestRead(t *testing.T) {
	got, err := read(sampleSheet, sampleTexts, sampleStyles)
	want := Table{[]Row{{2, []string{"", "Zoë_x000D_", "1.1", "1904-01-02 12:00:00"}}, {3, []string{"x", "2000", "", ""}}}, 1, "A1:B1"}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Error(diff, err)
	}
}

func TestAFarCellDoesNotFillMemory(t *testing.T) {
	sheet := `<s><row><c r="XFD1"><v>1</v></c></row>` + strings.Repeat(`<row><c><v>1</v></c></row>`, 4000) + `</s>`
	if _, err := read(sheet, "", ""); err == nil || !strings.Contains(err.Error(), "limit of 50000000 cells") {
		t.Error(err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sampleSheet, sampleTexts, sampleStyles)
	f.Fuzz(func(t *testing.T, sheet, texts, styles string) {
		table, _ := read(sheet, texts, styles)
		for i, r := range table.Rows {
			if len(r.Cells) != len(table.Rows[0].Cells) || i > 0 && r.Number <= table.Rows[i-1].Number {
				t.Errorf("row %d of %v is out of shape or order", i, table)
			}
		}
	})
}
