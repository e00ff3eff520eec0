package datasets

import (
	"cmp"
	"slices"
	"strings"
)

// listedTie is one row of a tie list.
type listedTie struct {
	row  int
	ends [2]string
	weak bool // its value is below the threshold
}

// listedTies reads every row of a tie list.
func (r Reader) listedTies(s *sheet, nodes *nodeTable) ([]listedTie, error) {
	s.skipPreamble(namesEnds)
	header, body, err := splitHeader(s, nodes)
	if err != nil {
		return nil, err
	}
	tail, head, _ := endColumns(header)
	listed := make([]listedTie, len(body))
	for i, row := range body {
		listed[i] = listedTie{row: row.number, ends: [2]string{row.cell(tail), row.cell(head)}}
		if err := listed[i].checkIDs(s, nodes); err != nil {
			return nil, err
		}
	}
	at, err := valueColumn(s, header, body, tail, head)
	switch {
	case err != nil:
		return nil, err
	case at >= 0:
		return listed, r.markWeak(s, listed, column(body, at), columnName(header, at))
	case r.hasThreshold && len(body) > 0:
		return nil, s.errorf(0, "there is a threshold but no column of values; add one, or leave out Threshold (--threshold)")
	}
	return listed, nil
}

// splitHeader returns the header, which has no cells if there is none, and the rows of ties.
func splitHeader(s *sheet, nodes *nodeTable) (header row, body []row, err error) {
	first := s.rows[0]
	hasHeader := namesEnds(first)
	if at := slices.IndexFunc(s.rows[1:], func(r row) bool { return namesEnds(r) && !nodes.has(r.cells[0]) }); at >= 0 {
		return header, nil, s.errorf(s.rows[1+at].number, "a header (%s) stands below other rows; keep one header, as the first row", s.rows[1+at].text())
	}
	if !hasHeader && looksLikeMatrix(s) {
		return header, nil, s.errorf(0, "this looks like a matrix, not a tie list; give a row for each tie, under the header from,to")
	}
	if len(first.cells) < 2 {
		return header, nil, s.errorf(first.number, "%q is one cell, but a tie needs two ids; separate them with a comma, under the header from,to", first.text())
	}
	if err := s.checkWidth(); err != nil {
		return header, nil, err
	}
	if !hasHeader {
		if first.cells[0] == "" {
			return header, nil, s.errorf(first.number, "the first cell is blank; call the columns of the two ids from and to, in a header")
		}
		if hasHeader, err = hasOtherHeader(s, nodes); !hasHeader {
			return header, s.rows, err
		}
	}
	return first, s.rows[1:], nil
}

func (t listedTie) checkIDs(s *sheet, nodes *nodeTable) error {
	for _, id := range t.ends {
		switch {
		case nodes.has(id):
		case id == "":
			return s.errorf(t.row, "an id is blank; complete or remove the row. A node without ties belongs in a node table: Nodes (--nodes)")
		case isMissing(id):
			return s.errorf(t.row, "the id %q means no value; complete or remove the row. If it is a real id, list it in a node table: Nodes (--nodes)", id)
		case strings.Contains(id, "\n"):
			return s.errorf(t.row, "an id runs over several lines; check the quotation marks")
		case nodes != nil:
			return s.errorf(t.row, "%q is not in %s.%s Correct the id, or add it there", id, nodes.path, closest(id, nodes.ids))
		}
	}
	return nil
}

// markWeak applies the threshold to the ties' values.
func (r Reader) markWeak(s *sheet, listed []listedTie, cells []cell, name string) error {
	values, err := s.numbers(cells, "give every row a number in "+name+", or remove that column")
	if err != nil {
		return err
	}
	if !r.hasThreshold {
		if at := slices.IndexFunc(values, func(x float64) bool { return x != 1 }); at >= 0 {
			return s.errorf(cells[at].row, "%s holds values, from %v to %v, but a tie is present or absent; give the least value that makes a tie to Threshold (--threshold)",
				name, slices.Min(values), slices.Max(values))
		}
		s.notef("every value in %s is 1, so every row is a tie.", name)
		return nil
	}
	weak := 0
	for i, x := range values {
		if listed[i].weak = x < r.threshold; listed[i].weak {
			weak++
		}
	}
	s.notef("a tie is a value of at least %v in %s; dropped %d of %s.", r.threshold, name, weak, count(len(values), "row"))
	return nil
}

// nodeLabels returns the ids of the node table, or else all that the list names, even in rows that are dropped.
func nodeLabels(s *sheet, listed []listedTie, nodes *nodeTable) []string {
	if nodes != nil {
		return nodes.ids
	}
	var labels []string
	seen, whole := map[string]bool{}, true
	for _, t := range listed {
		for _, id := range t.ends {
			if !seen[id] {
				seen[id], whole = true, whole && isDigits(id)
				labels = append(labels, id)
			}
		}
	}
	if whole {
		slices.SortStableFunc(labels, func(a, b string) int {
			a, b = strings.TrimLeft(a, "0"), strings.TrimLeft(b, "0")
			return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
		})
	}
	if a, b, found := lookalikes(labels); found {
		s.warnf("%q and %q are read as two nodes. If they are one, spell them alike.", a, b)
	}
	return labels
}
