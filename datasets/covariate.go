package datasets

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/datasets/internal/limit"
	"github.com/ergmnb/lab/ergmnb"
)

// covariate is a sheet with a number for each pair of a network's nodes.
type covariate struct {
	*sheet
	labels   []string
	modes    []int // nil for one mode
	directed bool
	node     map[string]int
}

// addCovariate returns the network with the covariate of a file, which is a matrix or a list of dyads.
func (r Reader) addCovariate(c covariateFile, n ergmnb.Network, hasNodeTable bool, notes *noteList) (ergmnb.Network, error) {
	s, err := r.openSheet(c.path, notes, sheetRequest{
		usual: []string{nameKey(c.name)}, remedy: fmt.Sprintf("call the one with the covariate %q", c.name), severalColumns: true,
	})
	if err != nil {
		return n, err
	}
	m := covariate{sheet: s, labels: n.Labels(), modes: n.Modes(), directed: n.Directed(), node: map[string]int{}}
	for i, label := range m.labels {
		m.node[label] = i
	}
	isNode := func(id string) bool { _, known := m.node[id]; return known }
	s.dropComments(isNode, namesEnds)
	s.dropRemarks(isNode)
	if err := c.keepWave(r, s); err != nil {
		return n, err
	}
	if m.listsDyads() {
		dyads, values, err := m.readList(c.name)
		return n.WithSparseCovariate(c.name, dyads, values), err
	}
	values, err := m.readMatrix(c.name, hasNodeTable)
	if err != nil {
		return n, err
	}
	return n.WithCovariate(c.name, values), nil
}

// readMatrix returns a matrix in the network's node order.
func (m covariate) readMatrix(name string, hasNodeTable bool) (values *mat.Dense, err error) {
	s, size := m.sheet, len(m.labels)
	if err := limit.Cells.Check(size * size); err != nil {
		return nil, s.errorf(0, "with a cell for each pair of %d nodes, %w. Or list the pairs that are not 0, "+
			"under the header from,to,value", size, err)
	}
	s.skipMatrixTitle()
	if err := s.checkWidth(); err != nil {
		return nil, err
	}
	g, tails, heads := m.fit()
	if tails == nil {
		if err := m.checkNoRemarks(); err != nil {
			return nil, err
		}
		wanted := "give a row and a column for each"
		if m.modes != nil {
			wanted += fmt.Sprintf(", or %d × %d for the two modes", len(m.members(1)), len(m.members(2)))
		}
		return nil, s.errorf(0, "covariate %q is %d × %d, but the network has %d nodes; %s. "+
			"Nodes without ties belong in a node table: Nodes (--nodes)",
			name, len(g.body), len(s.rows[0].cells)-min(1, len(g.side)), size, wanted)
	}
	if g.top == nil && g.side == nil && !hasNodeTable {
		s.notef("the matrix has no ids and there is no node table, so it is read in the order %s.", row{cells: m.labels}.text())
	}
	if len(tails) == size && g.top == nil { // ids along one side serve for the other too
		g.top = g.side
	} else if len(tails) == size && g.side == nil {
		g.side = g.top
	}
	if heads, err = m.order(g.top, heads); err != nil {
		return nil, err
	}
	if tails, err = m.order(g.side, tails); err != nil {
		return nil, err
	}
	return m.align(g, tails, heads)
}

// checkNoRemarks returns an error that names a further column or row, if all nodes have theirs.
func (m covariate) checkNoRemarks() error {
	isNode := func(c cell) bool { _, known := m.node[c.text]; return known }
	for side, ids := range [][]cell{rowCells(m.rows[0])[1:], column(m.rows[1:], 0)} {
		if others := slices.DeleteFunc(slices.Clone(ids), isNode); len(others) > 0 && len(ids)-len(others) == len(m.labels) {
			return m.errorf(others[0].row,
				"the %s %q is not that of a node; remove it. If it is a node without ties, list it in a node table: "+
					"Nodes (--nodes)", []string{"column", "row"}[side], others[0].text)
		}
	}
	return nil
}

// members returns the nodes of a mode, or all nodes for 0.
func (m covariate) members(mode int) (nodes []int) {
	for i := range m.labels {
		if mode == 0 || m.modes[i] == mode {
			nodes = append(nodes, i)
		}
	}
	return nodes
}

// fit cuts off the ids, and returns the nodes that the rows and the columns are of. These are nil if no shape fits.
func (m covariate) fit() (g grid, tails, heads []int) {
	all := m.members(0)
	if g = m.cutSquare(); len(g.body) == len(all) && len(g.body[0].cells) == len(all) {
		return g, all, all
	} else if m.modes == nil {
		return g, nil, nil
	}
	for first := 1; first <= 2; first++ {
		tails, heads = m.members(first), m.members(3-first)
		top, side := len(m.rows)-len(tails), len(m.rows[0].cells)-len(heads)
		if top < 0 || top > 1 || side < 0 || side > 1 {
			continue
		}
		cut := m.cut(top == 1, side == 1)
		if m.areOfMode(cut.top, 3-first) && m.areOfMode(cut.side, first) {
			if first == 2 {
				m.notef("the rows are the second mode, and the columns the first.")
			}
			return cut, tails, heads
		}
	}
	return g, nil, nil
}

// cutSquare separates the ids along the top and the side, where there are any, from the values.
func (m covariate) cutSquare() grid {
	top, side := rowCells(m.rows[0]), column(m.rows, 0)
	switch height, width := len(side), len(top); {
	case height == width+1 && m.areLabels(top):
		return m.cut(true, false)
	case width == height+1 && m.areLabels(side):
		return m.cut(false, true)
	case m.areLabels(top[1:]) && m.areLabels(side[1:]) && (!isNumber(top[0].text) || height != len(m.labels)),
		// A corner without a number may also start an empty diagonal.
		!isNumber(top[0].text) && width == height && height > 1 && (height == len(m.labels)+1 || isNumber(m.rows[1].cells[1])):
		g := m.cut(true, true)
		if !sameIDs(g.top, g.side) && slices.EqualFunc(g.top, g.side, respelt) {
			m.notef("the ids are those along the side, of which the top has other spellings.")
			g.top = nil
		}
		return g
	}
	return m.cut(false, false)
}

// areLabels reports whether cells are ids rather than values: mostly words, or all different ids of nodes.
func (m covariate) areLabels(cells []cell) bool {
	words, ids := 0, map[string]bool{}
	for _, c := range cells {
		if _, known := m.node[c.text]; known {
			ids[c.text] = true
		}
		if isWord(c.text) {
			words++
		}
	}
	return 2*words > len(cells) || len(ids) == len(cells) && len(ids) > 1
}

// areOfMode reports whether there are no ids, or ids whose first is not known to be of the other mode.
func (m covariate) areOfMode(ids []cell, mode int) bool {
	if ids == nil {
		return true
	}
	node, known := m.node[ids[0].text]
	return known && m.modes[node] == mode || !known && m.areLabels(ids)
}

// order returns the node of each id, which must be among the members; or the members, if there are no ids.
func (m covariate) order(ids []cell, members []int) ([]int, error) {
	if ids == nil {
		return members, nil
	}
	var order []int
	for _, id := range ids {
		node, known := m.node[id.text]
		switch {
		case !known:
			return nil, m.errorf(id.row, "%q is not the id of a node.%s Label the matrix with the ids, "+
				"or remove its labels and keep it in node order",
				id.text, closest(id.text, m.labels))
		case slices.Contains(order, node):
			return nil, m.errorf(id.row, "the id %q is given twice; give each node one row and one column", id.text)
		case !slices.Contains(members, node):
			return nil, m.errorf(id.row, "%q is of the other mode; give a row for each node of the first mode, "+
				"and a column for each of the second", id.text)
		}
		order = append(order, node)
	}
	return order, nil
}

// align returns the values in node order.
func (m covariate) align(g grid, tails, heads []int) (*mat.Dense, error) {
	size := len(m.labels)
	cells := slices.Repeat([]cell{{text: "0"}}, size*size)
	for i, r := range g.body {
		for j, text := range r.cells {
			tail, head := tails[i], heads[j]
			if tail == head || m.modes != nil && m.modes[tail] == m.modes[head] {
				continue
			}
			if cells[tail*size+head] = (cell{r.number, text}); len(tails) < size {
				cells[head*size+tail] = cell{r.number, text}
			}
		}
	}
	values, err := m.numbers(cells, "give a number for every pair of nodes")
	if err != nil {
		return nil, err
	}
	for i := 0; i < size && !m.directed; i++ {
		for j := range i {
			upper, lower := j*size+i, i*size+j
			if math.Abs(values[upper]-values[lower]) > 1e-12*math.Abs(values[upper]) { // allows for rounding in the last digits
				return nil, m.errorf(cells[upper].row,
					"the value from %q to %q is %s, and back is %s, but the network is undirected; "+
						"make the matrix symmetric, or use Directed (--directed)",
					m.labels[j], m.labels[i], cells[upper].text, cells[lower].text)
			}
			values[lower] = values[upper]
		}
	}
	return mat.NewDense(size, size, values), nil
}
