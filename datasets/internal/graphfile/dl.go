package graphfile

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ergmnb/lab/datasets/internal/limit"
)

// dl reads UCINET's data language.
type dl struct {
	lines
	rows, columns *axis
	format        string
	noDiagonal    bool
	matrices      axis
	square        bool // the header gives N, and not NR and NC
	// respelt is a label in another case, and the one that it was taken for.
	respelt [2]string
}

// axis is the rows, the columns or the matrices.
type axis struct {
	size   int
	labels []string
	// index finds a label's position, and folded finds it in small letters.
	index, folded map[string]int32
	embedded      bool
}

// DL parses UCINET's full and half matrices, edge lists and node lists, of one mode or two.
func DL(text string) ([]*Graph, error) {
	p := dl{lines: lines{text: text, separators: ",="}, rows: &axis{}, columns: &axis{}, matrices: axis{size: 1}, format: "fullmatrix"}
	if err := p.header(); err != nil {
		return nil, err
	}
	twoMode, err := p.settleModes()
	if err != nil {
		return nil, err
	}
	graphs := make([]*Graph, p.matrices.size)
	for i := range graphs {
		graphs[i] = &Graph{}
		if strings.Contains(p.format, "list") {
			err = p.list(graphs[i])
		} else {
			err = p.matrix(graphs[i])
		}
		if err != nil {
			return nil, err
		}
	}
	if rest, err := p.peek(); err != nil || len(rest) > 0 {
		return nil, cmp.Or(err, errorf(p.number, "there are more data than the header allows; correct N, or NM for several matrices"))
	}
	nodes := p.nodes(twoMode)
	for i, g := range graphs {
		g.Labels, g.Attributes, g.FirstMode, g.Notes = nodes.Labels, nodes.Attributes, nodes.FirstMode, nodes.Notes
		if i < len(p.matrices.labels) {
			g.Name = p.matrices.labels[i]
		}
		if twoMode || strings.HasSuffix(p.format, "half") {
			g.Direction = Undirected
		}
		for t := range g.Ties {
			g.Ties[t].Ends[1] += int32(g.FirstMode)
		}
	}
	return graphs, nil
}

// keyword takes a word of the header, in small letters. What follows a colon in it is left to read.
func (p *dl) keyword() (string, error) {
	w, err := p.word("DATA:")
	key, rest, colon := strings.Cut(w.text, ":")
	if rest != "" {
		p.unread = slices.Insert(p.unread, 0, word{text: rest})
	} else if !colon && len(p.unread) > 0 && p.unread[0].text == ":" {
		p.unread = p.unread[1:]
	}
	return strings.ToLower(key), err
}

func (p *dl) header() error {
	var subject []*axis // what the next LABELS is about, if not both rows and columns
	for {
		key, err := p.keyword()
		if err != nil {
			return err
		}
		switch key {
		case "dl":
		case "data":
			return nil
		case "n":
			err = p.setSize(p.rows, limit.Nodes)
			p.columns.size, p.square = p.rows.size, true
		case "nr":
			err = p.setSize(p.rows, limit.Nodes)
		case "nc":
			err = p.setSize(p.columns, limit.Nodes)
		case "nm":
			err = p.setSize(&p.matrices, limit.Networks)
		case "format":
			err = p.setFormat()
		case "diagonal":
			key, err = p.keyword()
			p.noDiagonal = key == "absent" || key == "no"
		case "row":
			subject = append(subject, p.rows)
		case "col", "column":
			subject = append(subject, p.columns)
		case "matrix", "level":
			subject = append(subject, &p.matrices)
		case "labels", "embedded":
			err, subject = p.labels(subject, key == "embedded"), nil
		default:
			err = errorf(p.number, "%.40q is not a keyword of DL; check the number of labels, and that DATA: stands before the data", key)
		}
		if err != nil {
			return err
		}
	}
}

func (p *dl) setSize(a *axis, most limit.Limit) error {
	w, err := p.word("a size")
	if err != nil {
		return err
	} else if a.labels != nil || p.columns.labels != nil && a != &p.matrices {
		return errorf(p.number, "a size follows the labels; put it before them")
	}
	a.size, err = p.size(w, "nodes or matrices")
	return cmp.Or(err, at(p.number, most.Check(a.size)))
}

func (p *dl) setFormat() error {
	name, err := p.keyword()
	for _, names := range [][2]string{
		{"fullmatrix", "fm"}, {"upperhalf", "uh"}, {"lowerhalf", "lh"},
		{"edgelist1", "el1"}, {"edgelist2", "el2"}, {"nodelist1", "nl1"}, {"nodelist2", "nl2"},
	} {
		if name == names[0] || name == names[1] || name+"1" == names[0] || name+"matrix" == names[0] {
			p.format = names[0]
			return nil
		}
	}
	return cmp.Or(err, errorf(p.number, "the format %.40q is not read; export as FULLMATRIX, UPPERHALF, "+
		"LOWERHALF, EDGELIST1 or 2, or NODELIST1 or 2", name))
}

func (p *dl) labels(subject []*axis, embedded bool) error {
	ahead := p.lines // a copy, so that the labels' own lines stay whole
	if next, _ := ahead.peek(); !embedded && len(next) > 0 && strings.EqualFold(strings.TrimSuffix(next[0].text, ":"), "embedded") {
		p.lines = ahead
		embedded, p.unread = true, next[1:]
	}
	if subject == nil && p.square && !embedded {
		subject = []*axis{p.rows}
	} else if subject == nil {
		subject = []*axis{p.rows, p.columns}
	}
	for _, a := range subject {
		if a.embedded = a.embedded || embedded; !embedded {
			p.spacedLabels(a)
		}
		for !embedded && len(a.labels) < a.size {
			w, err := p.word("a label")
			if err != nil {
				return err
			} else if !w.quoted && strings.EqualFold(w.text, "data:") {
				return errorf(p.number, "there are %d labels, and the header promises %d; give one for each", len(a.labels), a.size)
			}
			a.add(w.text)
		}
	}
	return nil
}

var nextKeyword = regexp.MustCompile(`(?im)^[ \t]*((row|col|column|matrix|level)[ \t]+)?(data\s*:|labels\b|format\b|diagonal\b)`)

// spacedLabels takes labels with spaces and no quotation marks, if the lines or the commas before the next keyword give just enough.
func (p *dl) spacedLabels(a *axis) {
	end := nextKeyword.FindStringIndex(p.text)
	if len(p.unread) > 0 || len(a.labels) > 0 || end == nil || strings.Contains(p.text[:end[0]], `"`) {
		return
	}
	text := p.text[:end[0]]
	labels := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == ',' })
	labels = slices.DeleteFunc(labels, func(label string) bool { return strings.TrimSpace(label) == "" })
	if len(labels) != a.size {
		return
	}
	for _, label := range labels {
		a.add(tidy(label))
	}
	p.text, p.number = p.text[end[0]:], p.number+strings.Count(text, "\n")
}

func (a *axis) add(label string) int32 {
	if a.index == nil {
		a.index, a.folded = map[string]int32{}, map[string]int32{}
	}
	a.index[label], a.folded[strings.ToLower(label)] = int32(len(a.labels)), int32(len(a.labels))
	a.labels = append(a.labels, label)
	return a.index[label]
}

// settleModes makes the rows and the columns of a one-mode network share their labels.
func (p *dl) settleModes() (twoMode bool, err error) {
	rows, columns := p.rows, p.columns
	if rows.size == 0 || columns.size == 0 || p.matrices.size == 0 {
		return false, errorf(p.number, "the header lacks a size; give N, or NR and NC, above zero")
	}
	differ := rows.labels != nil && columns.labels != nil && !slices.Equal(rows.labels, columns.labels)
	same := rows.labels != nil && slices.Equal(rows.labels, columns.labels)
	if twoMode = strings.HasSuffix(p.format, "2") || p.format == "fullmatrix" && !p.square && !same; twoMode {
		return true, at(p.number, limit.Nodes.Check(rows.size+columns.size))
	} else if differ || rows.size != columns.size {
		return false, errorf(p.number, "the rows and the columns differ in number or labels; make them the same, "+
			"or for two modes give NR and NC, with FULLMATRIX, EDGELIST2 or NODELIST2")
	}
	if rows.labels == nil {
		rows.labels, rows.index, rows.folded = columns.labels, columns.index, columns.folded
	}
	columns.size = 0
	return false, nil
}

// heads returns the axis that holds the labels of the columns.
func (p *dl) heads() *axis {
	if p.columns.size == 0 {
		return p.rows
	}
	return p.columns
}

// find returns the position of a row or a column from its label, if those are embedded, or else from its number.
func (p *dl) find(a *axis, w word, embedded bool) (int32, error) {
	if !embedded {
		return p.position(w, a.size)
	} else if i, known := a.index[w.text]; known {
		return i, nil
	} else if i, known := a.folded[strings.ToLower(w.text)]; known && (len(a.labels) == a.size || strings.Contains(p.format, "list")) {
		p.respelt = [2]string{w.text, a.labels[i]}
		return i, nil
	} else if len(a.labels) == a.size {
		return 0, errorf(p.number, "%.40q is one label more than the %d that the header allows; "+
			"check its spelling, or correct the size", w.text, a.size)
	}
	return a.add(w.text), nil
}

// nextLabel takes the embedded label of row or column i of a matrix, if there is one, and returns its position.
func (p *dl) nextLabel(a *axis, i int, embedded bool) (int32, error) {
	if !embedded {
		return int32(i), nil
	}
	w, err := p.word("a label")
	if err != nil {
		return 0, err
	}
	return p.find(a, w, true)
}

func (p *dl) matrix(g *Graph) (err error) {
	g.Matrix = p.format == "fullmatrix"
	heads := make([]int32, p.heads().size)
	for j := range heads {
		if heads[j], err = p.nextLabel(p.heads(), j, p.columns.embedded); err != nil {
			return err
		}
	}
	for i := range p.rows.size {
		tail, err := p.nextLabel(p.rows, i, p.rows.embedded)
		from, to := 0, len(heads)
		if p.format == "upperhalf" {
			from = i
		} else if p.format == "lowerhalf" {
			to = i + 1
		}
		for j := from; j < to && err == nil; j++ {
			if i == j && p.noDiagonal && p.columns.size == 0 {
				continue
			}
			var w word
			if w, err = p.word("a cell of the matrix"); err == nil && !isZero(w.text) {
				err = g.addValued(p.number, tail, heads[j], false, dlValue(w))
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// dlValue writes NA for UCINET's mark of no value, a number of about 10³⁸.
func dlValue(w word) string {
	if x, err := strconv.ParseFloat(w.text, 64); err == nil && x >= 1e37 {
		return "NA"
	}
	return w.text
}

// list reads an edge list or a node list, up to the ! that ends one matrix of several.
func (p *dl) list(g *Graph) error {
	for {
		words, err := p.line()
		if err != nil || len(words) == 0 || words[0] == (word{text: "!"}) {
			return err
		}
		heads, value := words[1:], "1"
		if strings.HasPrefix(p.format, "edge") && len(words) > 3 {
			return errorf(p.number, "a tie is two nodes and perhaps a value, and this line has %d words; "+
				"put quotation marks round a label with spaces", len(words))
		} else if strings.HasPrefix(p.format, "edge") && len(words) == 3 {
			heads, value = words[1:2], dlValue(words[2])
		}
		tail, err := p.find(p.rows, words[0], p.rows.embedded)
		if err != nil {
			return err
		}
		for _, w := range heads {
			head, err := p.find(p.heads(), w, p.columns.embedded)
			if err = cmp.Or(err, g.addValued(p.number, tail, head, false, value)); err != nil {
				return err
			}
		}
	}
}

// nodes returns a graph with the labels, and no ties.
func (p *dl) nodes(twoMode bool) *Graph {
	g := &Graph{}
	if p.respelt[0] != "" {
		g.notef("as in UCINET, the case of a label does not matter, so %q is read as %q.", p.respelt[0], p.respelt[1])
	}
	for _, a := range []*axis{p.rows, p.columns} {
		if a.size == 0 {
			continue
		}
		if unnamed := a.size - len(a.labels); unnamed > 0 && a.labels != nil {
			g.notef("the header counts %d more nodes than the data name; they are isolates, with numbers for labels.", unnamed)
		}
		g.Labels = append(append(g.Labels, a.labels...), make([]string, a.size-len(a.labels))...)
	}
	if twoMode {
		g.FirstMode = p.rows.size
	}
	g.completeLabels()
	return g
}
