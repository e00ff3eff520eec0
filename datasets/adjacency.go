package datasets

import (
	"slices"
	"strconv"
	"strings"

	"github.com/ergmnb/lab/datasets/internal/graphfile"
	"github.com/ergmnb/lab/datasets/internal/limit"
)

// grid is the cells of a matrix, with the ids along its top and its side where it has them.
type grid struct {
	*file
	top, side []cell
	body      []row
}

func (g grid) size() (rows, columns int) { return len(g.body), len(g.body[0].cells) }

// cut separates the ids from the values.
func (s *sheet) cut(hasTop, hasSide bool) grid {
	g := grid{file: s.file, body: slices.Clone(s.rows)}
	if hasTop {
		g.top, g.body = rowCells(g.body[0]), g.body[1:]
	}
	if hasSide {
		g.side = column(g.body, 0)
		for i, r := range g.body {
			g.body[i].cells = r.cells[1:]
		}
		g.top = g.top[min(1, len(g.top)):]
	}
	return g
}

// findIDs decides whether the first row and the first column of a matrix hold ids.
func (r Reader) findIDs(s *sheet) (hasTop, hasSide bool) {
	wholeTop, wholeSide := rowCells(s.rows[0]), column(s.rows, 0)
	corner, top, side := wholeTop[0].text, wholeTop[1:], wholeSide[1:]
	height, width := len(wholeSide), len(wholeTop)
	filled := func(cells []cell) bool {
		return !slices.ContainsFunc(cells, func(c cell) bool { return isMissingNumber(c.text) })
	}
	switch {
	case r.headerStated && !r.header:
		return false, areWords(wholeSide) || width == height+1 && r.layout != incidence && areNumberedIDs(wholeSide)
	case r.header || areWords(top):
		namesSide := corner == "" || isIDName(corner) && areNumberedIDs(side)
		return true, areWords(side) || namesSide || areNumberedIDs(side) && (height != width+1 || r.layout == incidence) ||
			height == width && r.layout == adjacency
	case areWords(side):
		return corner == "" || areNumberedIDs(top) && (width != height+1 || !isZero(top[0].text)), true
	case !isNumber(corner) && !isBinary(corner) && (areDistinct(top) || areDistinct(side)),
		isMissingNumber(corner) && filled(top) && filled(side) && areDistinct(top) && areDistinct(side) &&
			(height != width || sameIDs(top, side) && len(top) > 2 || !s.blankDiagonal() ||
				areNumberedIDs(top) && s.cut(true, true).binary()):
		return true, true
	case areNumberedIDs(top) && sameIDs(top, side) && len(top) > 2 && s.cut(true, true).binary():
		return true, true
	}
	return height == width+1 && areNumberedIDs(wholeTop), width == height+1 && areNumberedIDs(wholeSide)
}

// blankDiagonal reports whether no cell on the diagonal has a value.
func (s *sheet) blankDiagonal() bool {
	for i, r := range s.rows {
		if !isMissingNumber(r.cell(i)) {
			return false
		}
	}
	return true
}

func (g grid) binary() bool {
	return !slices.ContainsFunc(g.body, func(r row) bool {
		return slices.ContainsFunc(r.cells, func(text string) bool { return !isBinary(text) })
	})
}

// listMatrix reads an adjacency or an incidence matrix.
func (r Reader) listMatrix(s *sheet, nodes *nodeTable) (*listing, error) {
	s.skipMatrixTitle()
	if err := s.checkWidth(); err != nil {
		return nil, err
	}
	if len(s.rows) < 2 || len(s.rows[0].cells) < 2 {
		return nil, s.errorf(0, "a matrix needs at least two rows and two columns; check the separator, or use AsTieList (--layout ties)")
	}
	g := s.cut(r.findIDs(s))
	if err := g.checkIDs(); err != nil {
		return nil, err
	}
	twoMode, err := r.isIncidence(&g)
	if err != nil {
		return nil, err
	}
	l := &listing{file: s.file, table: nodes}
	rows, columns := g.size()
	if err := limit.Nodes.Check(rows + columns); err != nil {
		return nil, s.wrap(err)
	}
	kind, tell := "an adjacency", s.notef
	if twoMode {
		kind, l.FirstMode, l.Direction = "a two-mode incidence", rows, graphfile.Undirected
		if r.layout == detect && (g.top == nil || g.side == nil) { // an adjacency matrix that has lost a row looks the same
			tell = s.warnf
		}
	}
	ids := map[[2]bool]string{{false, false}: "no ids", {true, false}: "ids along the top",
		{false, true}: "ids along the side", {true, true}: "ids along the top and the side"}
	tell("read as %s matrix of %d × %d, with %s.", kind, rows, columns, ids[[2]bool{g.top != nil, g.side != nil}])
	heads, err := r.labelMatrix(l, g)
	if err != nil {
		return nil, err
	}
	return l, l.addCells(g, heads)
}

func (g grid) checkIDs() error {
	for _, ids := range [][]cell{g.top, g.side} {
		seen := map[string]bool{}
		for i, id := range ids {
			switch {
			case id.text == "":
				return g.errorf(id.row, "an id of the matrix is blank; give it one, or remove that row or column")
			case isSpreadsheetError(id.text) && id.text != "#N/A":
				return g.errorf(id.row, "the error %s stands in the place of an id; mend its formula", id.text)
			case seen[id.text]:
				return g.errorf(id.row, "the id %q is given twice; give each node one row or column, and its own id", id.text)
			case i == len(ids)-1 && isTotal(id.text):
				return g.errorf(id.row, "%q looks like totals; remove them, or if it is a node, do not put it last", id.text)
			}
			seen[id.text] = true
		}
	}
	return nil
}

// isIncidence decides whether rows and columns are different nodes. If they are not, it makes their ids agree.
func (r Reader) isIncidence(g *grid) (bool, error) {
	const say = "AsAdjacency or AsIncidence (--layout adjacency, --layout incidence)"
	rows, columns := g.size()
	if r.layout == incidence {
		return true, nil
	} else if rows != columns && r.layout == adjacency {
		return false, g.errorf(0, "an adjacency matrix is square, and this has %s and %s of values; "+
			"complete it, or say with Header (--header) whether the first row holds ids",
			count(rows, "row"), count(columns, "column"))
	} else if g.top == nil || g.side == nil {
		return rows != columns, nil
	} else if sameIDs(g.top, g.side) {
		return false, nil
	}
	if rows == columns && slices.EqualFunc(g.top, g.side, respelt) {
		g.notef("the ids are those along the side, of which the top has other spellings, such as %q for %q.", g.top[0].text, g.side[0].text)
		g.top = nil
		return false, nil
	}
	alone := func(ids, others []cell) []cell {
		known := map[string]bool{}
		for _, c := range others {
			known[c.text] = true
		}
		return slices.DeleteFunc(slices.Clone(ids), func(c cell) bool { return known[c.text] })
	}
	onlySide, onlyTop := alone(g.side, g.top), alone(g.top, g.side)
	_, _, alike := lookalikes(texts(slices.Concat(g.top, g.side)))
	disjoint := len(onlySide) == rows && !alike
	last, _ := strconv.Atoi(g.side[rows-1].text)
	numbered := rows == columns && countsRows(g.side) && last <= rows
	switch {
	case disjoint && numbered && r.layout == adjacency:
		g.notef("column 1 holds row numbers, and is not read.")
		g.side = nil
		return false, nil
	case disjoint && numbered:
		return false, g.errorf(0, "the first column may hold row numbers, or the nodes of another mode; say which with %s", say)
	case disjoint && r.layout == detect:
		return true, nil
	}
	odd, has, lacks, others := append(onlySide, onlyTop...)[0], "row", "column", g.top
	if len(onlySide) == 0 {
		has, lacks, others = lacks, has, g.side
	}
	return false, g.errorf(odd.row, "%q has a %s and no %s.%s Give each node both, or if rows and columns are two modes, "+
		"use AsIncidence (--layout incidence)",
		odd.text, has, lacks, closest(odd.text, texts(others)))
}

// respelt reports whether a column's name is a row's in another case, or what R makes of it: X7 or V7 of 7, and Ana.Lee of Ana Lee.
func respelt(top, side cell) bool {
	dotted := strings.Map(func(r rune) rune {
		if nameKey(string(r)) == "" && r != '_' {
			return '.'
		}
		return r
	}, side.text)
	return spellingKey(top.text) == spellingKey(side.text) || slices.Contains([]string{dotted, "X" + dotted, "V" + dotted}, top.text)
}
