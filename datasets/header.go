package datasets

import (
	"slices"
	"strconv"
	"strings"
)

// endColumns finds the columns of a tie's two ends by their usual names.
func endColumns(r row) (tail, head int, found bool) {
	keys := make([]string, len(r.cells))
	for i, name := range r.cells {
		keys[i] = nameKey(name)
		for _, suffix := range []string{"id", "name", "node"} {
			keys[i] = strings.TrimSuffix(keys[i], suffix)
		}
	}
	for _, pair := range [][2]string{
		{"from", "to"}, {"source", "target"}, {"sender", "receiver"}, {"sender", "recipient"}, {"tail", "head"},
		{"ego", "alter"}, {"src", "dst"}, {"src", "dest"}, {"source", "destination"}, {"origin", "destination"},
	} {
		if tail, head = slices.Index(keys, pair[0]), slices.Index(keys, pair[1]); tail >= 0 && head >= 0 {
			return tail, head, true
		}
	}
	return 0, 1, false
}

func namesEnds(r row) bool {
	_, _, found := endColumns(r)
	return found
}

// hasOtherHeader decides whether a first row without the usual names is a header or a tie.
func hasOtherHeader(s *sheet, nodes *nodeTable) (bool, error) {
	first, rest := s.rows[0], s.rows[1:]
	a, b := first.cell(0), first.cell(1)
	var ids []string
	for _, r := range rest {
		ids = append(ids, r.cell(0), r.cell(1))
	}
	isID := func(text string) bool { return isNumber(text) || slices.Contains(ids, text) || nodes.has(text) }
	// A stem is what node1 and node2 share.
	stem := func(text string) string { return strings.TrimRight(nameKey(text), "12") }
	numbered := stem(a) == stem(b) && strings.HasSuffix(a, "1") && strings.HasSuffix(b, "2")
	sameStem := func(id string) bool { return strings.TrimRight(nameKey(id), "0123456789") == stem(a) }
	switch {
	case isID(a) || isID(b) || isNumber(first.cell(2)):
		return false, nil
	case nodes != nil,
		len(rest) > 0 && isNumber(rest[0].cell(2)) && !isMissingNumber(first.cell(2)),
		len(rest) > 0 && !slices.ContainsFunc(ids, func(id string) bool { return !isNumber(id) }),
		len(rest) > 0 && numbered && !slices.ContainsFunc(ids, sameStem):
		s.notef("row %d (%s) is read as the header.", first.number, first.text())
		return true, nil
	}
	return false, s.errorf(first.number, "%q may be a header or a tie; start the file with the header from,to", first.text())
}

// looksLikeMatrix reports whether a sheet is square, give or take its labels, and full of numbers.
func looksLikeMatrix(s *sheet) bool {
	last := s.rows[len(s.rows)-1]
	if width := len(last.cells); width < 4 || len(s.rows) < width-1 || len(s.rows) > width+1 {
		return false
	}
	return !slices.ContainsFunc(last.cells[1:], func(text string) bool { return !isNumber(text) && !isMissingNumber(text) })
}

// countsRows reports whether a column holds the row numbers that R or pandas writes.
func countsRows(cells []cell) bool {
	previous := -1
	for _, c := range cells {
		n, err := strconv.Atoi(c.text)
		if err != nil || n <= previous {
			return false
		}
		previous = n
	}
	return true
}

// valueColumn picks the column of tie values among those beside the two ends,
// or −1, and notes the others. The header has no cells if the list has none.
func valueColumn(s *sheet, header row, body []row, tail, head int) (int, error) {
	var others, numeric, named []int
	for at := range s.rows[0].cells {
		if at == tail || at == head {
			continue
		}
		others = append(others, at)
		cells, key := column(body, at), nameKey(header.cell(at))
		switch {
		case slices.Contains([]string{"value", "weight", "strength"}, key):
			named = append(named, at)
		case key == "id" || at == 0 && countsRows(cells) && (key == "" || key == "x" || key == "unnamed0"):
		case slices.ContainsFunc(cells, func(c cell) bool {
			return isNumber(c.text) || slices.Contains([]string{"true", "false", "yes", "no"}, strings.ToLower(c.text))
		}):
			numeric = append(numeric, at)
		}
	}
	if len(named) > 0 {
		numeric = named
	}
	if len(numeric) > 1 {
		return 0, s.errorf(s.rows[0].number, `both %s and %s may hold the ties' values; call just one "value" in a header, or remove the others`,
			columnName(header, numeric[0]), columnName(header, numeric[1]))
	}
	value := append(numeric, -1)[0]
	for _, at := range others {
		if at != value {
			s.notef("%s is not read.", columnName(header, at))
		}
	}
	return value, nil
}

func columnName(header row, at int) string {
	if name := header.cell(at); name != "" {
		return "column " + strconv.Quote(name)
	}
	return "column " + strconv.Itoa(at+1)
}
