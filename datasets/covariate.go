package datasets

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// matrix is a sheet with a number for each pair of nodes.
type matrix struct {
	*sheet
	labels []string // of the network
	node   map[string]int
}

// read returns the covariate in the order of the labels, which a node table may have set.
func (c covariateFile) read(labels []string, directed, hasNodeTable bool, notes *noteList) (*mat.Dense, error) {
	s, err := openSheet(c.path, notes, true)
	if err != nil {
		return nil, err
	}
	m := matrix{sheet: s, labels: labels, node: map[string]int{}}
	for i, label := range m.labels {
		m.node[label] = i
	}
	if len(m.labels) > 2 && !isNumber(s.rows[0].cells[0]) {
		s.skipPreamble(func(r row) bool { return r.filled() > 1 && !strings.HasPrefix(r.cells[0], "#") })
	} else {
		s.skipPreamble(func(row) bool { return true })
	}
	if last := s.rows[len(s.rows)-1]; len(last.cells) == len(s.rows) && len(s.rows[0].cells) == len(s.rows)-1 {
		s.rows[0].cells = append([]string{""}, s.rows[0].cells...) // R's write.table leaves out the corner
	}
	if err := s.checkWidth(); err != nil {
		return nil, err
	}
	top, side, body := m.cutLabels()
	if size := len(m.labels); len(body) != size || len(body[0].cells) != size {
		columns := len(s.rows[0].cells) - min(1, len(side))
		return nil, s.errorf(0, "covariate %q is %d × %d, but the network has %d nodes; give a row and a column for each. Nodes without ties belong in a node table: Nodes (--nodes)",
			c.name, len(body), columns, size)
	}
	if top == nil && side == nil && !hasNodeTable {
		s.notef("the matrix has no ids and there is no node table, so its rows are read in the order %s.", row{cells: m.labels}.text())
	}
	return m.align(top, side, body, directed)
}

// cutLabels separates the ids along the top and the side, where there are any, from the values.
func (m matrix) cutLabels() (top, side []cell, body []row) {
	body = m.rows
	for _, text := range body[0].cells {
		top = append(top, cell{body[0].number, text})
	}
	side = column(body, 0)
	switch height, width := len(side), len(top); {
	case height == width+1 && m.areLabels(top):
		return top, nil, body[1:]
	case width == height+1 && m.areLabels(side):
		top = nil
	case m.areLabels(top[1:]) && m.areLabels(side[1:]) && (!isNumber(top[0].text) || height != len(m.labels)),
		// A corner without a number may also start an empty diagonal.
		!isNumber(top[0].text) && width == height && height > 1 && (height == len(m.labels)+1 || isNumber(body[1].cells[1])):
		top, side, body = top[1:], side[1:], body[1:]
	default:
		return nil, nil, body
	}
	values := make([]row, len(body))
	for i, r := range body {
		values[i] = row{r.number, r.cells[1:]}
	}
	return top, side, values
}

// areLabels reports whether cells are ids rather than values: mostly words, or all different ids of nodes.
func (m matrix) areLabels(cells []cell) bool {
	words, ids := 0, map[string]bool{}
	for _, c := range cells {
		if _, known := m.node[c.text]; known {
			ids[c.text] = true
		}
		if !isNumber(c.text) && !isMissingNumber(c.text) {
			words++
		}
	}
	return 2*words > len(cells) || len(ids) == len(cells) && len(ids) > 1
}

// order returns the node of each id, or the nodes in their own order if there are no ids.
func (m matrix) order(ids []cell) ([]int, error) {
	order := make([]int, len(m.labels))
	for i := range order {
		order[i] = i
	}
	for i, id := range ids {
		node, known := m.node[id.text]
		if !known {
			return nil, m.errorf(id.row, "%q is not the id of a node.%s Label the matrix with the ids, or remove its labels and keep it in node order",
				id.text, closest(id.text, m.labels))
		}
		if slices.Contains(order[:i], node) {
			return nil, m.errorf(id.row, "the id %q is given twice; give each node one row and one column", id.text)
		}
		order[i] = node
	}
	return order, nil
}

// align returns the values in node order. Ids along one side serve for the other too.
func (m matrix) align(top, side []cell, body []row, directed bool) (*mat.Dense, error) {
	if top == nil {
		top = side
	} else if side == nil {
		side = top
	}
	heads, err := m.order(top)
	if err != nil {
		return nil, err
	}
	tails, err := m.order(side)
	if err != nil {
		return nil, err
	}
	size := len(m.labels)
	cells := make([]cell, size*size)
	for i, r := range body {
		for j, text := range r.cells {
			if tails[i] == heads[j] {
				text = "0"
			}
			cells[tails[i]*size+heads[j]] = cell{r.number, text}
		}
	}
	values, err := m.numbers(cells, "give a number for every pair of nodes")
	if err != nil {
		return nil, err
	}
	for i := 0; i < size && !directed; i++ {
		for j := range i {
			upper, lower := j*size+i, i*size+j
			if math.Abs(values[upper]-values[lower]) > 1e-12*math.Abs(values[upper]) { // allows for rounding in the last digits
				return nil, m.errorf(cells[upper].row, "the value from %q to %q is %s, and back is %s, but the network is undirected; make the matrix symmetric, or use Directed (--directed)",
					m.labels[j], m.labels[i], cells[upper].text, cells[lower].text)
			}
			values[lower] = values[upper]
		}
	}
	return mat.NewDense(size, size, values), nil
}
