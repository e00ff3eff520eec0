package datasets

import (
	"bytes"
	"slices"
	"strings"

	"github.com/ergmnb/lab/datasets/internal/charset"
	"github.com/ergmnb/lab/datasets/internal/graphfile"
	"github.com/ergmnb/lab/datasets/internal/xlsx"
)

// sheetRequest says which table of a file is wanted.
type sheetRequest struct {
	name           string   // that the user gave, if any
	usual          []string // the names that such a sheet often has, as nameKey writes them
	remedy         string   // for a workbook in which the sheet is not plain
	severalColumns bool
}

// openSheet reads a file that must be a table.
func (r Reader) openSheet(path string, notes *noteList, want sheetRequest) (*sheet, error) {
	f := &file{path: path, notes: notes}
	s, _, err := f.open(r.encoding, want)
	if err == nil && s == nil {
		return nil, f.errorf(0, "the file holds a network, not a table; give it to Open (--network), or export the table as CSV")
	}
	return s, err
}

// open returns a table, or else the networks of a file in a format for graphs.
func (f *file) open(encoding string, want sheetRequest) (*sheet, []*graphfile.Graph, error) {
	data, err := f.load()
	if err != nil {
		return nil, nil, err
	}
	if err := f.refuseForeign(data); err != nil {
		return nil, nil, err
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		s, err := f.worksheet(data, want)
		return s, nil, err
	}
	text, err := f.decode(data, encoding)
	if err != nil {
		return nil, nil, err
	}
	if parse := graphfile.Detect(text, f.extension()); parse != nil {
		f.unit = "line"
		graphs, err := parse(text)
		return nil, graphs, f.wrap(err)
	}
	if want.name != "" {
		return nil, nil, f.errorf(0, "the file is not a workbook, so it has no sheet %q; "+
			"leave out Sheet or NodeSheet (--sheet, --node-sheet)", want.name)
	}
	s, err := f.delimited(text, want.severalColumns)
	return s, nil, err
}

// worksheet reads one sheet of a workbook.
func (f *file) worksheet(data []byte, want sheetRequest) (*sheet, error) {
	book, err := xlsx.Open(data)
	if err != nil {
		return nil, f.wrap(err)
	}
	chosen, table, err := f.findSheet(book, want)
	if err != nil {
		return nil, err
	}
	if len(book.Sheets) > 1 {
		f.part = chosen.Name
	}
	s := &sheet{file: f}
	for _, r := range table.Rows {
		for i, text := range r.Cells {
			r.Cells[i] = strings.TrimFunc(charset.Plain(text), isPadding)
		}
		if r := (row{number: r.Number, cells: r.Cells}); r.filled() > 0 {
			if startsComment(r.cells[0]) {
				r.marked = strings.Join(r.cells, " ")
			}
			s.rows = append(s.rows, r)
		}
	}
	if len(s.rows) == 0 {
		return nil, f.errorf(0, "the sheet is empty; %s", want.remedy)
	}
	if table.Hidden > 0 {
		f.notef("hidden rows and columns are read like the others.")
	}
	if table.Merged != "" {
		f.notef("of merged cells, such as %.20s, only the first has a value.", table.Merged)
	}
	f.separator, f.book = ',', book
	return s, nil
}

// findSheet reads the sheet that is named, or has a usual name, or is the only visible one with cells.
func (f *file) findSheet(book *xlsx.Workbook, want sheetRequest) (xlsx.Sheet, xlsx.Table, error) {
	var names []string
	var visible, usual []xlsx.Sheet
	for _, s := range book.Sheets {
		if names = append(names, s.Name); !s.Hidden {
			visible = append(visible, s)
		}
		if !s.Hidden && slices.Contains(want.usual, nameKey(s.Name)) {
			usual = append(usual, s)
		}
	}
	if len(usual) == 1 {
		visible = usual
	}
	var filled []xlsx.Sheet
	var table xlsx.Table
	for i := 0; want.name == "" && i < len(visible) && len(filled) < 2; i++ {
		t, err := book.Read(visible[i])
		if err != nil {
			f.part = visible[i].Name
			return xlsx.Sheet{}, t, f.wrap(err)
		} else if t.Rows != nil {
			filled, table = append(filled, visible[i]), t
		}
	}
	if len(filled) == 1 {
		if len(names) > 1 {
			f.notef("of %s, %q is read.", count(len(names), "sheet"), filled[0].Name)
		}
		return filled[0], table, nil
	}
	at, err := f.choose(names, want.name, "sheet", want.remedy)
	if err != nil {
		return xlsx.Sheet{}, table, err
	}
	if table, err = book.Read(book.Sheets[at]); err != nil {
		f.part = names[at]
	}
	return book.Sheets[at], table, f.wrap(err)
}
