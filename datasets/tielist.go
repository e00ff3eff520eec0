package datasets

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/ergmnb/lab/datasets/internal/graphfile"
	"github.com/ergmnb/lab/datasets/internal/limit"
)

// listTies reads a sheet with a row for each tie. Even rows that are dropped later name nodes.
func (r Reader) listTies(s *sheet, nodes *nodeTable) (*listing, error) {
	header, body, err := r.splitHeader(s, nodes)
	if err != nil {
		return nil, err
	}
	tail, head, _ := endColumns(header)
	l := &listing{file: s.file, table: nodes}
	l.Ties = make([]graphfile.Tie, len(body))
	index := map[string]int32{}
	for t, row := range body {
		l.Ties[t].Line = int32(row.number)
		for end, id := range [2]string{row.cell(tail), row.cell(head)} {
			node, known := index[id]
			if !known {
				if err := cmp.Or(checkNotHeader(s, row, nodes), checkID(s, row.number, id, nodes), s.wrap(limit.Nodes.Check(len(index)+1))); err != nil {
					return nil, err
				}
				node, index[id] = int32(len(l.Labels)), int32(len(l.Labels))
				l.Labels = append(l.Labels, id)
			}
			l.Ties[t].Ends[end] = node
		}
	}
	if err := limit.Attributes.Check(len(s.rows[0].cells)); err != nil {
		return nil, s.wrap(err)
	}
	for at := range s.rows[0].cells {
		if at != tail && at != head {
			l.addColumn(header.cell(at), at, column(body, at))
		}
	}
	if nodes == nil {
		l.sortNumerically()
	}
	return l, nil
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
		return header, nil, s.errorf(first.number, "%q is one cell, but a tie needs two ids; separate them with a comma, under the header from,to", first.text())
	}
	if len(s.rows) > 1 && namesEnds(first) && len(s.rows[1].cells) == len(first.cells)+1 && countsRows(column(s.rows[1:], 0)) &&
		!slices.ContainsFunc(s.rows[1:], func(r row) bool { return len(r.cells) != len(first.cells)+1 }) && s.separator != ',' {
		first.cells = append([]string{""}, first.cells...) // R's write.table does not name its column of row names
		s.rows[0] = first
	}
	if err := s.checkWidth(); err != nil {
		return header, nil, err
	}
	hasHeader := r.header || !r.headerStated && namesEnds(first)
	if !hasHeader && !r.headerStated {
		if first.cells[0] == "" {
			return header, nil, s.errorf(first.number, "the first cell is blank; call the columns of the two ids from and to, in a header, or for a matrix use AsAdjacency or AsIncidence (--layout)")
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

func checkID(s *sheet, row int, id string, nodes *nodeTable) error {
	switch {
	case nodes.has(id):
	case id == "":
		return s.errorf(row, "an id is blank; complete or remove the row. A node without ties belongs in a node table: Nodes (--nodes)")
	case isMissing(id):
		return s.errorf(row, "the id %q means no value; complete or remove the row. If it is a real id, list it in a node table: Nodes (--nodes)", id)
	case strings.Contains(id, "\n"):
		return s.errorf(row, "an id runs over several lines; check the quotation marks")
	case nodes != nil:
		return nodes.lacks(s.file, row, id)
	}
	return nil
}

// addColumn adds a column beside those of the two ends. Gephi's column "Type" states the direction.
func (l *listing) addColumn(name string, at int, cells []cell) {
	key := nameKey(name)
	if key == "type" && len(cells) > 0 && !slices.ContainsFunc(cells, func(c cell) bool {
		return !strings.EqualFold(c.text, "directed") && !strings.EqualFold(c.text, "undirected")
	}) {
		l.Direction = graphfile.Undirected
		for t, c := range cells {
			if l.Ties[t].Mutual = strings.EqualFold(c.text, "undirected"); !l.Ties[t].Mutual {
				l.Direction = graphfile.Directed
			}
		}
		return
	}
	values := graphfile.Column{Name: cmp.Or(name, " "+strconv.Itoa(at+1)), Cells: make([]string, len(cells))}
	for t, c := range cells {
		values.Cells[t] = c.text
		values.Numeric = values.Numeric || isNumber(c.text) || slices.Contains([]string{"true", "false", "yes", "no"}, strings.ToLower(c.text))
	}
	if at == 0 && countsRows(cells) && (key == "" || key == "x" || key == "unnamed0") {
		values.Numeric = false
	}
	l.Values = append(l.Values, values)
}

// sortNumerically puts the labels in numeric order, if all are whole numbers.
func (l *listing) sortNumerically() {
	if slices.ContainsFunc(l.Labels, func(id string) bool { return !isDigits(id) }) {
		return
	}
	order, bare := make([]int32, len(l.Labels)), make([]string, len(l.Labels))
	for i, id := range l.Labels {
		order[i], bare[i] = int32(i), strings.TrimLeft(id, "0")
	}
	slices.SortFunc(order, func(i, j int32) int {
		return cmp.Or(cmp.Compare(len(bare[i]), len(bare[j])), cmp.Compare(bare[i], bare[j]), cmp.Compare(i, j))
	})
	labels, place := make([]string, len(order)), make([]int32, len(order))
	for to, from := range order {
		labels[to], place[from] = l.Labels[from], int32(to)
	}
	l.Labels = labels
	for t, tie := range l.Ties {
		l.Ties[t].Ends = [2]int32{place[tie.Ends[0]], place[tie.Ends[1]]}
	}
}
