package datasets

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ergmnb/lab/datasets/internal/graphfile"
	"github.com/ergmnb/lab/datasets/internal/limit"
)

// listTies reads a sheet with a row for each tie. Even rows that a threshold drops later name nodes.
func (r Reader) listTies(s *sheet, nodes *nodeTable) (*listing, error) {
	t, err := r.newTieTable(s, nodes)
	if err != nil {
		return nil, err
	}
	guessedEnds := r.layout == detect && r.ends[0] == "" && !namesEnds(t.header) && r.values == "" && !r.hasThreshold && !r.counts
	if err := cmp.Or(s.wrap(limit.Attributes.Check(len(s.rows[0].cells))), t.checkOtherIDs(guessedEnds),
		t.checkLists(r.layout == detect)); err != nil {
		return nil, err
	}
	l := &listing{file: s.file, table: nodes, mayBeTwoModes: !r.twoMode && r.mode == "" && !r.directed && t.mayBeTwoModes()}
	l.namesOnlyEnds = true
	l.Ties = make([]graphfile.Tie, 0, len(t.body))
	ends := newEnds(l, s, r.twoMode)
	for _, row := range t.body {
		if err := ends.tie(row, [2]int{t.tail, t.head}, [2]string{row.cell(t.tail), row.cell(t.head)}); err != nil {
			return nil, err
		}
	}
	for at := range s.rows[0].cells {
		if at != t.tail && at != t.head {
			l.addColumn(t.header.cell(at), at, column(t.body, at))
		}
	}
	t.warnOfSizes(len(l.Labels))
	if l.mayBeTwoModes {
		l.notef("%q and %q are read as nodes of one kind. If they are two modes, use TwoMode (--two-mode).",
			t.header.cell(t.tail), t.header.cell(t.head))
	}
	return l, ends.finish(t.header.cell(t.tail), t.header.cell(t.head))
}

// newTieTable finds the header, the columns of the two ends, and the rows that are wanted.
func (r Reader) newTieTable(s *sheet, nodes *nodeTable) (t tieTable, err error) {
	t = tieTable{sheet: s, nodes: nodes}
	if t.header, t.body, err = r.splitHeader(s, nodes); err != nil {
		return t, err
	}
	tail, head, named := endColumns(t.header)
	if r.ends[0] != "" {
		var headErr error
		tail, err = s.findColumn(t.header, r.ends[0])
		if head, headErr = s.findColumn(t.header, r.ends[1]); err != nil || headErr != nil {
			return t, cmp.Or(err, headErr)
		}
	} else if !named {
		tail, head = r.firstTwo(t.header, len(s.rows[0].cells))
	}
	t.tail, t.head = tail, head
	t.body, err = r.filterRows(s, t.header, t.body)
	return t, err
}

// firstTwo returns the first two columns that may hold the ends: not R's row names, nor one of waves.
func (r Reader) firstTwo(header row, width int) (tail, head int) {
	if tail, head, found := numberedEnds(header); found {
		return tail, head
	}
	var columns []int
	for at := range width {
		name := header.cell(at)
		if header.cells == nil || (at > 0 || name != "") && !isWaveName(name) && !r.sorts(name) {
			columns = append(columns, at)
		}
	}
	if len(columns) < 2 {
		return 0, 1
	}
	return columns[0], columns[1]
}

// namesOwnEnds reports whether a row has the name that the user gave for the first end.
func (r Reader) namesOwnEnds(first row) bool {
	return !isDigits(r.ends[0]) && slices.ContainsFunc(first.cells, func(name string) bool { return strings.EqualFold(name, r.ends[0]) })
}

// splitHeader returns the header, which has no cells if there is none, and the rows of ties.
func (r Reader) splitHeader(s *sheet, nodes *nodeTable) (header row, body []row, err error) {
	first := s.rows[0]
	for _, row := range s.rows[1:min(len(s.rows), 50)] { // a title of several cells would otherwise pass for a tie
		if err := checkNotHeader(s, row, nodes); err != nil {
			return header, nil, err
		}
	}
	if len(first.cells) < 2 {
		return header, nil, s.errorf(first.number,
			"%q is one cell, but a tie needs two ids; separate them with a comma, under the header from,to. "+
				"If each row is a node and all whom it names, use %s", first.text(), useNominations)
	}
	rowNames := len(s.rows) > 1 && countsRows(column(s.rows[1:], 0)) && (s.nameRowNames() || first.cells[0] == "" && len(first.cells) > 2)
	first = s.rows[0]
	if err := s.checkWidth(); err != nil {
		return header, nil, fmt.Errorf("%w. If each row is a node and all whom it names, use %s", err, useNominations)
	}
	filtered := slices.ContainsFunc(first.cells, func(name string) bool {
		return !isDigits(name) &&
			(r.filters(name) || r.isWaveColumn(name))
	})
	hasHeader := r.header || !r.headerStated && (namesEnds(first) || rowNames || filtered || r.ends[0] != "" && r.namesOwnEnds(first))
	if !hasHeader && !r.headerStated {
		if first.cells[0] == "" {
			return header, nil,
				s.errorf(first.number, "the first cell is blank; call the columns of the two ids from and to, in a header, "+
					"or for a matrix use AsAdjacency or AsIncidence (--layout)")
		}
		hasHeader, err = hasOtherHeader(s, nodes)
	}
	if !hasHeader {
		return header, s.rows, err
	}
	return first, s.rows[1:], nil
}

// checkNotHeader returns an error if a row below the first looks like a header.
func checkNotHeader(s *sheet, r row, nodes *nodeTable) error {
	if r.number > s.rows[0].number && !nodes.has(r.cells[0]) && namesEnds(r) {
		return s.errorf(r.number, "a header (%s) stands below other rows; keep one header, as the first row", r.text())
	}
	return nil
}

// addColumn adds a column beside those of the two ends. Gephi's column "Type" states the direction, as does one called "directed".
func (l *listing) addColumn(name string, at int, cells []cell) {
	if directed, stated := statedDirections(name, cells); stated {
		l.Direction = graphfile.Undirected
		for t, isDirected := range directed {
			if l.Ties[t].Mutual = !isDirected; isDirected {
				l.Direction = graphfile.Directed
			}
		}
		return
	}
	values := graphfile.Column{Name: cmp.Or(name, " "+strconv.Itoa(at+1)), Cells: make([]string, len(cells))}
	for t, c := range cells {
		values.Cells[t] = c.text
		values.Numeric = values.Numeric || isNumber(c.text) ||
			slices.Contains([]string{"true", "false", "yes", "no"}, strings.ToLower(c.text))
	}
	if at == 0 && countsRows(cells) && numbersRows(name) {
		values.Numeric = false
	}
	l.Values = append(l.Values, values)
}

// statedDirections returns whether each tie is directed, if a column says so of all.
func statedDirections(name string, cells []cell) (directed []bool, stated bool) {
	meanings := map[string]map[string]bool{
		"type":     {"directed": true, "undirected": false},
		"directed": {"true": true, "false": false},
	}[nameKey(name)]
	for _, c := range cells {
		isDirected, known := meanings[strings.ToLower(c.text)]
		if !known {
			return nil, false
		}
		directed = append(directed, isDirected)
	}
	return directed, len(cells) > 0
}
