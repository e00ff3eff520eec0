package datasets

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// labelMatrix gives the listing its labels, with those of the rows first, and returns the node of each column.
func (r Reader) labelMatrix(l *listing, g grid) (heads []int32, err error) {
	rows, columns := g.size()
	side, top := texts(g.side), texts(g.top)
	if l.FirstMode == 0 {
		if l.Labels = side; g.side == nil {
			l.Labels = top
		}
		if g.top == nil {
			top = side
		}
		if len(l.Labels) == 0 {
			l.Labels, err = l.defaultLabels(rows, nil)
			top = l.Labels
		}
	} else {
		l.Labels, err = r.incidenceLabels(l, side, top, rows, columns)
		top = l.Labels[min(rows, len(l.Labels)):]
	}
	index := map[string]int32{}
	for i, label := range l.Labels {
		index[label] = int32(i)
	}
	for _, label := range top {
		heads = append(heads, index[label])
	}
	return heads, err
}

// defaultLabels labels nodes that a matrix does not: from the node table, less the ids that are taken, or else by number.
func (l *listing) defaultLabels(n int, taken []string) ([]string, error) {
	used := map[string]bool{}
	for _, id := range taken {
		used[id] = true
	}
	var labels []string
	if l.table == nil {
		for i := 1; len(labels) < n; i++ {
			if label := strconv.Itoa(i); !used[label] {
				labels = append(labels, label)
			}
		}
		return labels, nil
	}
	if len(l.table.ids) != n+len(taken) {
		return nil, l.errorf(0, "the matrix lacks ids and is of %d nodes, but %s has %d; give both the same nodes, "+
			"or label the matrix", n+len(taken), l.table.path, len(l.table.ids))
	}
	l.notef("nodes without ids are those of the node table, in its order.")
	labels = slices.DeleteFunc(slices.Clone(l.table.ids), func(id string) bool { return used[id] })
	return labels[:n], nil
}

// incidenceLabels returns the labels of the rows, then those of the columns.
func (r Reader) incidenceLabels(l *listing, side, top []string, rows, columns int) ([]string, error) {
	labels := slices.Concat(side, top)
	var rest []string
	if unnamed := rows + columns - len(labels); unnamed > 0 {
		var err error
		if rest, err = l.defaultLabels(unnamed, labels); err != nil {
			return nil, err
		}
	}
	switch {
	case len(labels) == 0 && l.table != nil && r.mode != "":
		return l.table.byMode(l.file, r.mode, rows)
	case len(side) == 0:
		return slices.Concat(rest, top), nil
	case len(top) == 0:
		return slices.Concat(side, rest), nil
	case len(slices.Compact(slices.Sorted(slices.Values(labels)))) < len(labels):
		for i, label := range labels {
			if labels[i] = "column " + label; i < rows {
				labels[i] = "row " + label
			}
		}
		l.notef("rows and columns share ids, so the nodes are labelled as in %q and %q.", labels[0], labels[rows])
	}
	return labels, nil
}

// byMode returns the ids of the mode that has so many nodes, then the others. If both have, the first mode leads.
func (t *nodeTable) byMode(matrix *file, mode string, rows int) ([]string, error) {
	at := slices.Index(t.header.cells, mode)
	if at < 0 {
		return t.ids, nil // the lack of the column is reported with the modes
	}
	groups := map[string][]string{}
	for i, c := range column(t.body, at) {
		groups[c.text] = append(groups[c.text], t.ids[i])
	}
	levels := slices.SortedFunc(maps.Keys(groups), func(a, b string) int {
		return strings.Compare(strings.ToLower(a)+a, strings.ToLower(b)+b)
	})
	if len(levels) != 2 {
		return t.ids, nil
	}
	for i, level := range levels {
		if len(groups[level]) == rows {
			return slices.Concat(groups[level], groups[levels[1-i]]), nil
		}
	}
	return nil, matrix.errorf(0, "the matrix has %s, but the modes in %s have %d and %d nodes; give a row for each node of one mode",
		count(rows, "row"), t.path, len(groups[levels[0]]), len(groups[levels[1]]))
}
