package datasets

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// endColumns finds the columns of a tie's two ends by their usual names.
func endColumns(r row) (tail, head int, found bool) {
	if !slices.ContainsFunc(r.cells, func(text string) bool { return !isDigits(text) }) {
		return 0, 1, false
	}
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
		{"nominator", "nominee"}, {"respondent", "nominee"}, {"follower", "followee"},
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

// numberedEnds finds the ends in a header such as id,node1,node2 or R's "","V1","V2", whose first column numbers the rows.
func numberedEnds(header row) (tail, head int, found bool) {
	if !numbersRows(header.cell(0)) {
		return 0, 1, false
	}
	find := func(key string) int {
		return slices.IndexFunc(header.cells, func(name string) bool { return nameKey(name) == key })
	}
	for _, stem := range []string{"v", "x", "id", "node", "vertex", "actor", "person", "user", "name"} {
		if tail, head = find(stem+"1"), find(stem+"2"); tail > 0 && head > 0 && find(stem+"3") < 0 {
			return tail, head, true
		}
	}
	return 0, 1, false
}

// numbersRows reports whether a first column's name is one that programs give to the numbers of rows.
func numbersRows(name string) bool {
	return isRowID(name) || slices.Contains([]string{"", "x", "unnamed0", "index", "row", "edge", "tie"}, nameKey(name))
}

// hasOtherHeader decides whether a first row without the usual names is a header or a tie.
func hasOtherHeader(s *sheet, nodes *nodeTable) (bool, error) {
	first, rest := s.rows[0], s.rows[1:]
	a, b := first.cell(0), first.cell(1)
	ids := make([]string, 0, 2*len(rest))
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
	case nodes != nil, isWaveName(a), isUsualHeading(a) && (isUsualHeading(b) || isIDName(a) || isLabelName(a)),
		len(rest) > 0 && isNumber(rest[0].cell(2)) && !isMissingNumber(first.cell(2)),
		len(rest) > 0 && !slices.ContainsFunc(ids, func(id string) bool { return !isNumber(id) }),
		len(rest) > 0 && numbered && !slices.ContainsFunc(ids, sameStem):
		s.notef("row %d (%s) is read as the header.", first.number, first.text())
		return true, nil
	}
	return false, s.errorf(first.number, "%q may be a header or a tie; start the file with the header from,to, "+
		"or say which with Header (--header or --header=false)", first.text())
}

// isUsualHeading reports whether a word names a kind of node, and so hardly one node.
func isUsualHeading(name string) bool {
	const nouns = `id name label node vertex actor person people respondent pupil student employee user member author director
		friend choice contact alter nominee class group team club event board company firm paper item`
	key := strings.TrimSuffix(nameKey(name), "id")
	return isIDName(name) || slices.ContainsFunc(strings.Fields(nouns), func(noun string) bool { return key == noun || key == noun+"s" })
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

// columnTitle is a column's name, or else its number from 1.
func columnTitle(header row, at int) string { return cmp.Or(header.cell(at), strconv.Itoa(at+1)) }

func columnName(header row, at int) string {
	if name := header.cell(at); name != "" {
		return "column " + strconv.Quote(name)
	}
	return "column " + strconv.Itoa(at+1)
}
