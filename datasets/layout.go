package datasets

import (
	"slices"

	"github.com/ergmnb/lab/datasets/internal/limit"
)

// layout is how a table holds a network.
type layout int

const (
	detect layout = iota
	tieList
	adjacency
	incidence
	nominations
)

// listTable reads a table of any layout.
func (r Reader) listTable(s *sheet) (*listing, error) {
	if s.rows[min(1, len(s.rows)-1)].cell(1) == "Vertex 2" || s.rows[0].cell(1) == "Vertex 2" {
		if s.startAtNodeXLHeader("Vertex 1") {
			return r.listNodeXL(s)
		}
	}
	nodes, err := r.readNodeTable(s.mentions, s.notes)
	if err != nil {
		return nil, err
	}
	above := s.dropComments(nodes.has, namesEnds)
	s.dropRemarks(nodes.has)
	if s.dropQuestionRows() {
		r.header, r.headerStated = true, true
	}
	s.spreadInteractions()
	fromNetworkx := s.spreadDictionaries()
	l, err := r.listLayout(s, nodes)
	if err == nil && fromNetworkx && r.values == "" {
		l.AllTies = true
	}
	if err == nil && r.conditions == nil {
		l.obeyComments(above)
	} else if err == nil {
		l.obeyComments(statedSizes.ReplaceAllString(above, "")) // which are of all rows
	}
	return l, err
}

func (r Reader) listLayout(s *sheet, nodes *nodeTable) (*listing, error) {
	unnamed := r.layout == detect && !slices.ContainsFunc(s.rows[:min(len(s.rows), 50)], namesEnds)
	if r.layout == nominations || unnamed {
		if l, found, err := r.tryNominations(s, nodes); found {
			return l, err
		}
	}
	isMatrix := r.layout == adjacency || r.layout == incidence
	forTies := r.conditions != nil || r.ends[0] != "" || r.wave != "" && r.waveFiles == nil
	if isMatrix && forTies {
		return nil, s.errorf(0, "a matrix has no columns to name or to filter by; leave out Ends (--ends), Where (--where) and "+
			"Wave (--wave). For a matrix in each wave, use OpenWaves (--wave-file)")
	} else if unnamed && !forTies {
		var err error
		if isMatrix, err = looksLikeMatrix(s); err != nil {
			return nil, err
		}
	}
	if isMatrix {
		if r.twoMode && r.layout == detect {
			r.layout = incidence
		}
		return r.listMatrix(s, nodes)
	}
	isHeader := func(first row) bool { return namesEnds(first) || r.ends[0] != "" && r.namesOwnEnds(first) }
	s.skipTitles(isHeader)
	s.skipPreamble(isHeader)
	return r.listTies(s, nodes)
}

// tryNominations reads the sheet as nominations if the user says so, or if it can hardly be anything else.
func (r Reader) tryNominations(whole *sheet, nodes *nodeTable) (l *listing, found bool, err error) {
	hasSeries := func(first row) bool {
		return slices.ContainsFunc(first.cells[1:], func(name string) bool { return stemOf(name) != "" })
	}
	if r.layout == detect && !slices.ContainsFunc(whole.rows[:min(len(whole.rows), 6)], hasSeries) {
		return nil, false, nil
	}
	trial := *whole.file
	trial.notes = new(noteList)
	s := &sheet{&trial, slices.Clone(whole.rows)}
	s.splitAdjacencyList()
	s.skipPreamble(func(first row) bool { return hasSeries(first) && stemOf(first.cell(0)) == "" || namesEnds(first) })
	v, err := r.newSurvey(s, nodes)
	if r.layout == detect && (err != nil || !v.isPlain()) {
		return nil, false, nil
	}
	*whole.notes, trial.notes = append(*whole.notes, *trial.notes...), whole.notes
	if r.layout == detect && (r.hasThreshold || r.values != "") {
		err = s.errorf(0, "the table seems to hold nominations, which have no values; "+
			"leave out Threshold (--threshold) and Values (--values). "+
			"If it is a tie list or a matrix, say so with AsTieList or AsIncidence (--layout)")
	}
	if err == nil {
		l, err = r.listNominations(v)
	}
	return l, true, err
}

// startsMatrix tells a row of a matrix from a title or a comment.
func startsMatrix(r row) bool { return r.filled() > 1 }

// isBinary reports whether a cell can only say that a tie is present, absent or unknown.
func isBinary(text string) bool {
	if text == "0" || text == "1" {
		return true
	}
	x, ok := parseNumber(text)
	_, logical := truth(text)
	return ok && (x == 0 || x == 1) || logical || isMissingNumber(text)
}

// looksLikeMatrix tells a matrix from a tie list that has no usual header.
func looksLikeMatrix(whole *sheet) (bool, error) {
	last := whole.rows[len(whole.rows)-1]
	if len(last.cells) < 3 && len(whole.rows) > 10 {
		return false, nil
	}
	s := &sheet{&file{notes: new(noteList)}, slices.Clone(whole.rows)}
	s.skipMatrixTitle()
	height, width := len(s.rows), len(s.rows[len(s.rows)-1].cells)
	if height < 2 || width < 2 {
		return false, nil
	}
	first, body := s.rows[0], s.rows[1:]
	cells, words, values, zeros := 0, 0, 0, 0
	for _, r := range body {
		for _, text := range r.cells[min(1, len(r.cells)):] {
			if cells++; text == "0" || text == "" {
				zeros++
			} else if isWord(text) && !isBinary(text) {
				words++
			} else if !isBinary(text) {
				values++
			}
		}
	}
	top, side := rowCells(first)[min(1, len(first.cells)):], column(body, 0)
	binarySide := !slices.ContainsFunc(side, func(c cell) bool { return !isBinary(c.text) })
	corner, square := first.cell(0), height == width
	belowIDs := height == width+1 && (&sheet{rows: body}).emptyDiagonal()
	switch {
	case words > 0 && 2*words*(width-1) > cells: // a column of ids, rather than a stray cell
		return false, checkNoTextInMatrix(whole.file, body, width)
	case width >= 3 && !isNumber(corner) && sameIDs(top, side):
		return true, nil
	case square && width == 2 && s.emptyDiagonal() && !areWords(top),
		width == 3 && (values > 0 || !binarySide) && (square && s.emptyDiagonal() && !areWords(top) || belowIDs):
		return false, whole.errorf(0, "this may be a tie list or a %d × %[1]d matrix; "+
			"say which with AsTieList or AsAdjacency (--layout ties, --layout adjacency)", width)
	case width < 3:
		return false, nil
	case values == 0:
		return width > 3 || binarySide && height > 2 || corner == "" || zeros > 0 && areWords(side), nil
	}
	// With values, only the ids or the shape can tell.
	measures := isIDName(corner) && !slices.ContainsFunc(top, func(c cell) bool { return !isMeasure(c.text) })
	labelled := areWords(side) || corner == "" && !countsRows(side) || measures
	return width > 3 && (labelled || square && (corner == "" || s.emptyDiagonal() || areDistinct(side) && areWords(top)) || belowIDs), nil
}

// checkNoTextInMatrix returns an error for a table of ones and zeros with a further column of text, which no tie list resembles.
func checkNoTextInMatrix(f *file, body []row, width int) error {
	text, binary := 0, 0
	for at := range min(width, limit.Attributes.Most) {
		cells := column(body, at)
		switch {
		case areWords(cells):
			text = at
		case slices.ContainsFunc(cells, func(c cell) bool { return !isBinary(c.text) }):
			return nil
		case at < 2 && slices.ContainsFunc(cells, func(c cell) bool { return c.text == "0" }):
			binary++
		}
	}
	if width < 4 || binary == 0 {
		return nil
	}
	return f.errorf(0, "this looks like a matrix, but column %d holds text; put the ids in the first column "+
		"and remove other text, or use AsTieList (--layout ties)", text+1)
}

// skipMatrixTitle drops the titles above a matrix, and completes a first row that lacks its corner.
func (s *sheet) skipMatrixTitle() {
	width := len(s.rows[len(s.rows)-1].cells)
	s.skipTitles(func(r row) bool { return len(r.cells) >= width-1 || !areWords(rowCells(r)) }) // a title may hold the separator
	if first := s.rows[0]; first.filled() == 1 && len(first.cells) > 1 && !slices.ContainsFunc(first.cells, isWord) {
		s.skipPreamble(func(row) bool { return true }) // a first row with one tie, and blanks for zeros
	} else {
		s.skipPreamble(startsMatrix)
	}
	if width = len(s.rows[0].cells); len(s.rows) > 1 &&
		!slices.ContainsFunc(s.rows[1:], func(r row) bool { return len(r.cells) != width+1 }) {
		s.rows[0].cells = append([]string{""}, s.rows[0].cells...) // as R's write.table does
	}
}

// emptyDiagonal reports whether the diagonal of a square sheet holds only zeros or no values.
func (s *sheet) emptyDiagonal() bool {
	for i, r := range s.rows {
		if x, ok := parseNumber(r.cell(i)); ok && x != 0 || isWord(r.cell(i)) {
			return false
		}
	}
	return true
}

func rowCells(r row) []cell {
	cells := make([]cell, len(r.cells))
	for i, text := range r.cells {
		cells[i] = cell{r.number, text}
	}
	return cells
}

func texts(cells []cell) []string {
	list := make([]string, len(cells))
	for i, c := range cells {
		list[i] = c.text
	}
	return list
}

// areWords reports whether most cells are words, and not values.
func areWords(cells []cell) bool {
	words := 0
	for _, c := range cells {
		if isWord(c.text) && !isBinary(c.text) {
			words++
		}
	}
	return 2*words > len(cells)
}

func areDistinct(cells []cell) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(texts(cells))))) == len(cells)
}

// areNumberedIDs reports whether cells are different whole numbers that cannot be a row of ties.
func areNumberedIDs(cells []cell) bool {
	return !slices.ContainsFunc(cells, func(c cell) bool { return !isDigits(c.text) }) &&
		slices.ContainsFunc(cells, func(c cell) bool { return !isBinary(c.text) }) && areDistinct(cells)
}

// sameIDs reports whether two lists hold the same different ids, in any order.
func sameIDs(a, b []cell) bool {
	return len(a) == len(b) && areDistinct(a) &&
		slices.Equal(slices.Sorted(slices.Values(texts(a))), slices.Sorted(slices.Values(texts(b))))
}
