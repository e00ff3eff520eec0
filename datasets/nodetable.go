package datasets

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/ergmnb/lab/datasets/internal/limit"
	"github.com/ergmnb/lab/ergmnb"
)

// nodeTable is a sheet with a row for each node.
type nodeTable struct {
	*sheet
	header   row
	body     []row
	idColumn int
	ids      []string
	rowOf    map[string]int
	// skips, if set, picks columns that are not to be read.
	skips func(column int) bool
	// rowsIn is set if there is a column of waves. It has, for each of those, the row of each node that was present.
	rowsIn     map[string]map[string]row
	waves      []string
	waveColumn int
}

// has reports whether an id is in the table, which may be nil.
func (t *nodeTable) has(id string) bool { return t != nil && t.rowOf[id] > 0 }

// readNodeTable reads the node table, or returns nil if there is none. What the network's file mentions helps to find the ids.
func (r Reader) readNodeTable(mentions func() map[string]bool, notes *noteList) (*nodeTable, error) {
	if r.nodes == "" && r.nodeSheet == "" {
		return nil, nil
	}
	s, err := r.openSheet(cmp.Or(r.nodes, r.path), notes, sheetRequest{
		name: r.nodeSheet, usual: []string{"nodes", "nodelist", "vertices", "attributes"},
		remedy: "name the one with the nodes to NodeSheet (--node-sheet)",
	})
	if err != nil {
		return nil, err
	}
	mentioned := mentions()
	s.startAtNodeXLHeader("Vertex")
	s.dropNodeComments(mentioned)
	s.skipTitles(func(r row) bool { return nameKey(r.cells[0]) == "id" && !mentioned[r.cells[0]] })
	s.skipPreamble(func(r row) bool {
		return slices.ContainsFunc(r.cells, isIDName) || slices.ContainsFunc(r.cells, isLabelName)
	})
	s.nameRowNames()
	if err := s.checkWidth(); err != nil {
		return nil, err
	}
	if err := cmp.Or(limit.Nodes.Check(len(s.rows)-1), limit.Attributes.Check(len(s.rows[0].cells)-1)); err != nil {
		return nil, s.wrap(err)
	}
	t := &nodeTable{sheet: s, header: s.rows[0], body: s.rows[1:], rowOf: map[string]int{}}
	if err := t.findIDs(mentioned, r.isWaveColumn); err != nil {
		return nil, err
	}
	if err := t.splitWaves(r); err != nil {
		return nil, err
	}
	for i, c := range column(t.body, t.idColumn) {
		switch {
		case c.text == "":
			return nil, s.errorf(c.row, "the id is blank; give the node one, or remove the row")
		case isSpreadsheetError(c.text) && c.text != "#N/A":
			return nil, s.errorf(c.row, "cell %s holds the error %s in the place of an id; mend its formula, or remove the row",
				s.cellName(c.row, t.idColumn), c.text)
		case t.has(c.text):
			return nil, s.errorf(c.row, "the id %q is also in row %d; give each node one row, and its own id", c.text, t.rowOf[c.text])
		case slices.Equal(t.body[i].cells, t.header.cells):
			return nil, s.errorf(c.row, "the header is repeated; remove the row")
		case i == len(t.body)-1 && !mentioned[c.text] && isTotal(c.text):
			return nil, s.errorf(c.row, "%q looks like a row of totals; remove it, or if it is a node, move it up", c.text)
		}
		t.rowOf[c.text] = c.row
		t.ids = append(t.ids, c.text)
	}
	if a, b, found := lookalikes(t.ids); found {
		s.warnf("%q and %q are read as two nodes. If they are one, keep one row.", a, b)
	}
	return t, nil
}

// dropNodeComments is dropComments for a node table, where a row as wide as the header is a node, whatever it starts with.
// So is a header whose column of row numbers is called #.
func (s *sheet) dropNodeComments(mentioned map[string]bool) {
	isHeader := func(r row) bool {
		return slices.ContainsFunc(r.cells, isIDName) || slices.ContainsFunc(r.cells, isLabelName)
	}
	width, isNode := 0, map[string]bool{}
	for at, r := range s.rows {
		if width == 0 && r.cells[0] == "#" && s.separator != ' ' && isHeader(r) {
			s.rows[at].marked, r.marked = "", ""
		}
		if width == 0 && r.marked == "" {
			width = len(r.cells)
		} else if r.marked != "" && len(r.cells) == width && (s.separator != ' ' || isGlued(r)) {
			isNode[r.cells[0]] = true
		}
	}
	s.dropComments(func(id string) bool { return isNode[id] || id != "#" && mentioned[id] && width == 0 }, isHeader)
	for _, r := range s.rows[1:] {
		if r.marked != "" && !mentioned[r.cells[0]] {
			s.warnf("%q, in row %d, is read as a node, and not as a comment. If it is one, remove it.", r.cells[0], r.number)
			break
		}
	}
}

func isTotal(id string) bool {
	return slices.Contains([]string{"total", "totals", "grandtotal", "sum"}, nameKey(id))
}

func isIDName(name string) bool {
	return slices.Contains([]string{"id", "nodeid", "vertexid", "actorid", "node", "vertex", "vertexnames"}, nameKey(name))
}

func isLabelName(name string) bool {
	return slices.Contains([]string{"name", "label", "actor"}, nameKey(name))
}

// lacks returns the error for an id in another file that is not in the table.
func (t *nodeTable) lacks(f *file, row int, id string) error {
	return f.errorf(row, "%q is not in %s.%s Correct the id, or add it there", id, t.name(t.path), closest(id, t.ids))
}

// findIDs picks the column of ids: the first likely one that the tie list draws on.
func (t *nodeTable) findIDs(mentioned map[string]bool, isWave func(name string) bool) error {
	names := t.header.cells
	id, label := slices.IndexFunc(names, isIDName), slices.IndexFunc(names, isLabelName)
	if id < 0 && label < 0 {
		isNode := isNumber(names[0]) || mentioned[names[0]]
		if len(names) == 1 && isNode {
			t.header, t.body = row{}, t.rows
			return nil
		}
		if isNode || len(names) == 1 && (len(t.body) == 0 || !isNumber(t.body[0].cells[0])) || slices.ContainsFunc(names, isNumber) {
			return t.errorf(t.header.number,
				"%q may be a header or a node; start the file with a header that calls the column of ids id", t.header.text())
		}
	}
	likely := []int{id, 0, label}
	if isWave(names[0]) && len(names) > 1 {
		likely = []int{id, 1, label}
	}
	if names[0] == "" && len(names) > 1 && countsRows(column(t.body, 0)) {
		likely = []int{id, label, 0, 1}
	}
	likely = slices.DeleteFunc(likely, func(at int) bool { return at < 0 })
	used := slices.IndexFunc(likely, func(at int) bool {
		return slices.ContainsFunc(t.body, func(r row) bool { return mentioned[r.cells[at]] })
	})
	t.idColumn = likely[max(0, used)]
	if t.idColumn != id && (t.idColumn > 0 || id > 0 || names[0] == "") {
		t.notef("the ids are those in %s.", columnName(t.header, t.idColumn))
	}
	return nil
}

// addAttributes gives the network each column but that of the ids.
func (t *nodeTable) addAttributes(n ergmnb.Network) (ergmnb.Network, error) {
	own := n.Attributes()
	for at, name := range t.header.cells {
		if t.skips != nil && t.skips(at) {
			continue
		}
		cells := column(t.body, at)
		if at != t.idColumn && slices.Contains(own, name) {
			t.notef("%q takes the place of the network's own attribute of that name.", name)
		}
		switch {
		case name != "" && slices.Index(t.header.cells, name) < at:
			return n, t.errorf(t.header.number, "two columns are called %q; give each its own name", name)
		case at == t.idColumn:
		case name == "" && !slices.ContainsFunc(cells, func(c cell) bool { return c.text != "" }):
		case name == "" && at == 0 && countsRows(cells):
			t.notef("column 1 holds row numbers, and is not read.")
		case name == "":
			return n, t.errorf(t.header.number, "column %d has values but no name; name it, or remove it", at+1)
		case t.holdsNumbers(name, cells):
			if err := t.checkDecimalMarks(cells); err != nil {
				return n, err
			}
			n = n.WithNumbers(name, t.numberValues(name, cells))
		default:
			n = n.WithText(name, t.textValues(name, cells))
		}
	}
	return n, nil
}

// holdsNumbers reports whether a column is numeric, with a note if it only nearly is.
func (t *nodeTable) holdsNumbers(name string, cells []cell) bool {
	numeric := func(c cell) bool { return isNumber(c.text) }
	if at := slices.IndexFunc(cells, func(c cell) bool { return !numeric(c) && !isMissingNumber(c.text) }); at >= 0 {
		if slices.ContainsFunc(cells, numeric) || isDigits(nameKey(cells[at].text)) {
			t.warnf("%q is read as text, because %q in row %d is not a plain number.", name, cells[at].text, cells[at].row)
		}
		return false
	}
	// As numbers, codes such as 007 would lose their zeros, and long ones their last digits.
	if at := slices.IndexFunc(cells, func(c cell) bool {
		return isDigits(c.text) && (len(c.text) > 15 || len(c.text) > 1 && strings.HasPrefix(c.text, "0"))
	}); at >= 0 {
		t.notef("%q is read as text, because %q in row %d looks like a code.", name, cells[at].text, cells[at].row)
		return false
	}
	return slices.ContainsFunc(cells, numeric)
}

func (t *nodeTable) numberValues(name string, cells []cell) []float64 {
	values := make([]float64, len(cells))
	for i, c := range cells {
		var ok bool
		if values[i], ok = parseNumber(c.text); !ok {
			values[i] = math.NaN()
		}
	}
	t.noteBlanks(name, cells, isMissingNumber)
	return values
}

func (t *nodeTable) textValues(name string, cells []cell) []string {
	values := make([]string, len(cells))
	for i, c := range cells {
		if !isMissing(c.text) {
			values[i] = c.text
		}
	}
	t.noteBlanks(name, cells, isMissing)
	if a, b, found := lookalikes(values); found {
		t.warnf("%q and %q are read as two levels of %q. If they are one, spell them alike.", a, b, name)
	}
	return values
}

// noteBlanks notes the cells that hold a word, and are read as blanks.
func (t *nodeTable) noteBlanks(name string, cells []cell, missing func(string) bool) {
	words := slices.DeleteFunc(slices.Clone(cells), func(c cell) bool { return c.text == "" || !missing(c.text) })
	if len(words) > 0 {
		t.notef("%q is blank in %s with a mark such as %q (row %d).", name, count(len(words), "row"), words[0].text, words[0].row)
	}
}
