package datasets

import (
	"github.com/ergmnb/lab/datasets/internal/graphfile"
	"github.com/ergmnb/lab/datasets/internal/limit"
)

// isZero reports whether a cell says that there is no tie.
func isZero(text string) bool {
	text, _ = truth(text)
	x, ok := parseNumber(text)
	return ok && x == 0
}

// addCells lists the cells of a matrix that are not zero. Row i is node i, and heads has the node of each column.
//
// People leave a cell blank for one of three reasons: it is in the half of a
// symmetric matrix that they did not fill, they typed only the ties, or it is unknown.
func (l *listing) addCells(g grid, heads []int32) error {
	var blanks, cells [2]int // below and above the diagonal
	zeros := 0
	half := func(i, j int) int {
		if int(heads[j]) > i {
			return 1
		}
		return 0
	}
	for i, r := range g.body {
		for j, text := range r.cells {
			if int(heads[j]) == i {
				continue
			}
			if cells[half(i, j)]++; text == "" {
				blanks[half(i, j)]++
			} else if isZero(text) {
				zeros++
			}
		}
	}
	skipped := -1
	for h := range 2 {
		if l.FirstMode == 0 && zeros > 0 && cells[h] > 1 && blanks[h] == cells[h] {
			skipped, blanks[h], l.Direction = h, 0, graphfile.Undirected
			l.notef("one half of the matrix is blank, so the other is read as undirected.")
		}
	}
	if n := blanks[0] + blanks[1]; n > 0 && zeros == 0 && g.top == nil && g.side == nil {
		return l.errorf(0, "the matrix has blanks, no zeros and no ids, so a node without ties cannot be seen; "+
			"write 0 for no tie, or give ids along the top and the side")
	} else if n > 0 && zeros == 0 {
		l.notef("the matrix has no zeros, so a blank is read as no tie (%s). Write NA for an unknown dyad.", count(n, "cell"))
	} else if n > 0 {
		l.warnf("the matrix has both zeros and blanks, so a blank is read as unknown (%s). Write 0 for no tie.", count(n, "cell"))
	}
	l.Matrix, l.Values = true, []graphfile.Column{{Name: "value"}}
	for i, r := range g.body {
		for j, text := range r.cells {
			text, _ = truth(text)
			if isZero(text) || text == "" && (zeros == 0 || half(i, j) == skipped) || int(heads[j]) == i && !isNumber(text) {
				continue
			}
			l.Ties = append(l.Ties, graphfile.Tie{Line: int32(r.number), Ends: [2]int32{int32(i), heads[j]}})
			l.Values[0].Cells = append(l.Values[0].Cells, text)
		}
		if err := limit.Ties.Check(len(l.Ties)); err != nil {
			return l.wrap(err)
		}
	}
	return nil
}
