package graphfile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/ergmnb/lab/datasets/internal/limit"
)

// pajek reads a network file, or a project with several networks.
type pajek struct {
	lines
	networks []*pajekNetwork
	title    string
	nodes    int // in all networks
}

// pajekNetwork is a set of nodes, with one or more relations among them.
type pajekNetwork struct {
	Graph
	cells     columns
	relations []*relation
}

type relation struct {
	Graph
	number      string
	arcs, edges bool // the sections that it has, even if they are empty
}

// Pajek parses Pajek's networks and projects. Partitions and vectors become attributes.
func Pajek(text string) ([]*Graph, error) {
	p := pajek{lines: lines{text: text, comments: "%#/"}}
	for {
		header, err := p.line()
		if err == nil && len(header) == 0 {
			return p.finish()
		} else if err == nil {
			err = p.section(header)
		}
		if err != nil {
			return nil, err
		}
	}
}

func (p *pajek) section(header []word) error {
	name := strings.ToLower(header[0].text)
	switch {
	case name == "*network":
		p.title = join(header[1:])
		return nil
	case name == "*vertices":
		return p.vertices(header)
	case name == "*description":
		p.skipped = cmp.Or(p.skipped, join(header))
		return nil
	case p.networks == nil:
		return errorf(p.number, "%.40q stands before *Vertices; remove the line, or start it with %%", join(header))
	}
	n := p.networks[len(p.networks)-1]
	switch name {
	case "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix":
		r := n.relation(header[1:])
		if err := limit.Networks.Check(len(n.relations) * len(p.networks)); err != nil {
			return at(p.number, err)
		}
		mutual := strings.HasPrefix(name, "*edges")
		r.arcs, r.edges = r.arcs || !mutual, r.edges || mutual
		if name == "*matrix" {
			return p.matrix(n, r)
		}
		return p.rows(func(words []word) error { return p.ties(n, r, words, mutual, strings.HasSuffix(name, "list")) })
	case "*partition", "*vector":
		return p.vector(n, cmp.Or(join(header[1:]), name[1:]))
	case "*permutation", "*cluster", "*hierarchy":
		n.notef("the section %s is not read.", header[0].text)
		if next, _ := p.peek(); len(next) > 0 && strings.EqualFold(next[0].text, "*vertices") {
			p.unread = nil
		}
		return p.rows(func([]word) error { return nil })
	}
	return errorf(p.number, "%.40q is not a section of Pajek's; write *Arcs, *Edges, *Arcslist, "+
		"*Edgeslist or *Matrix, or check the number of vertices", header[0].text)
}

func join(words []word) string {
	texts := make([]string, len(words))
	for i, w := range words {
		texts[i] = w.text
	}
	return strings.Join(texts, " ")
}

// rows visits each line up to the next section.
func (p *pajek) rows(visit func([]word) error) error {
	for {
		words, err := p.peek()
		if err != nil || len(words) == 0 || strings.HasPrefix(words[0].text, "*") {
			return err
		}
		p.unread = nil
		if err := visit(words); err != nil {
			return err
		}
	}
}

func (p *pajek) vertices(header []word) error {
	header = append(header, word{text: "0"}, word{text: "0"})
	size, err := p.size(header[1], "vertices")
	first, modeErr := p.size(header[2], "vertices of the first mode")
	p.nodes += size
	if err = cmp.Or(err, modeErr, at(p.number, limit.Nodes.Check(p.nodes)),
		at(p.number, limit.Networks.Check(len(p.networks)+1))); err != nil {
		return err
	} else if first > 0 && first >= size {
		return errorf(p.number, "the first mode has %d of %d vertices, which leaves none for the second; correct the numbers", first, size)
	}
	n := &pajekNetwork{Graph: Graph{Name: p.title, Labels: make([]string, size), FirstMode: first}}
	p.networks, p.title = append(p.networks, n), ""
	return p.rows(func(words []word) error {
		i, err := p.position(words[0], size)
		if err != nil || len(words) == 1 {
			return err
		} else if n.Labels[i] != "" {
			return errorf(p.number, "vertex %d is given twice; give it once, and start the ties with *Arcs or *Edges", i+1)
		}
		n.Labels[i] = tidy(unescape(strings.ReplaceAll(words[1].text, `\"`, `"`)))
		return at(p.number, n.describe(int(i), words[2:]))
	})
}

// describe reads what follows a label: a place and a shape, then keys and values, which networkx uses for attributes.
func (n *pajekNetwork) describe(node int, words []word) error {
	const (
		shapes  = " ellipse box diamond triangle cross empty house man woman "
		drawing = " s_size x_fact y_fact phi r q ic bc bw lc la lr lphi fos font sh "
	)
	among := func(list string, w word) bool { return strings.Contains(list, " "+w.text+" ") }
	skipped := func() { n.notef("the vertices' places, shapes and colours are not read.") }
	all, numberFirst := len(words), len(words) > 0 && isNumber(words[0].text)
	for len(words) > 0 && (isNumber(words[0].text) || among(shapes, word{text: strings.ToLower(words[0].text)})) {
		skipped()
		words = words[1:]
	}
	// A place has two numbers or three, so a single one is more likely the end of a label such as Room 7.
	if len(words)%2 == 1 || len(words) == all && all > 0 && !among(drawing, words[0]) || all == 1 && numberFirst {
		n.notef("Warning: some words after a label are not read. A label with spaces needs quotation marks.")
		return nil
	}
	for ; len(words) > 1; words = words[2:] {
		if among(drawing, words[0]) {
			skipped()
		} else if _, err := n.cells.set(words[0].text, node, words[1].text, false); err != nil {
			return err
		}
	}
	return nil
}

// relation finds the relation that a header such as *Arcs :2 "advice" names.
func (n *pajekNetwork) relation(words []word) *relation {
	number, name := "", ""
	if len(words) > 0 && strings.HasPrefix(words[0].text, ":") {
		number, name = words[0].text[1:], join(words[1:])
	}
	place := slices.IndexFunc(n.relations, func(r *relation) bool { return r.number == number })
	if place < 0 {
		place, n.relations = len(n.relations), append(n.relations, &relation{number: number})
	}
	r := n.relations[place]
	r.Name = cmp.Or(name, r.Name, number)
	return r
}

func (p *pajek) ties(n *pajekNetwork, r *relation, words []word, mutual, list bool) error {
	if strings.HasSuffix(words[0].text, ":") {
		return errorf(p.number, `the line names its own relation; put each relation in a section of its own, such as *Arcs :1 "advice"`)
	}
	tail, err := p.position(words[0], len(n.Labels))
	if err != nil {
		return err
	}
	heads, value := words[1:], "1"
	if !list {
		if len(heads) == 0 {
			return errorf(p.number, "a tie needs the numbers of two vertices; complete or remove the line")
		}
		rest := words[2:]
		if heads = heads[:1]; len(rest) > 0 && (isNumber(rest[0].text) || rest[0].text == "NA") {
			value, rest = rest[0].text, rest[1:]
		}
		if len(rest) > 0 {
			n.notef("what follows a tie's value, such as its colour or its times, is not read.")
		}
	}
	for _, w := range heads {
		head, err := p.position(w, len(n.Labels))
		if err = cmp.Or(err, r.addValued(p.number, tail, head, mutual, value)); err != nil {
			return err
		}
	}
	return nil
}

func (p *pajek) matrix(n *pajekNetwork, r *relation) error {
	r.Matrix = true
	for tail := range cmp.Or(n.FirstMode, len(n.Labels)) {
		for head := n.FirstMode; head < len(n.Labels); head++ {
			w, err := p.word("a cell of the matrix")
			if err == nil && !isZero(w.text) {
				err = r.addValued(p.number, int32(tail), int32(head), false, w.text)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *pajek) vector(n *pajekNetwork, name string) error {
	header, err := p.line()
	if err != nil {
		return err
	} else if len(header) < 2 || !strings.EqualFold(header[0].text, "*vertices") {
		return errorf(p.number, "%q does not start with *Vertices and their number; add that line", name)
	}
	var values []string
	if err := p.rows(func(words []word) error { values = append(values, words[0].text); return nil }); err != nil {
		return err
	}
	// A project lists all its networks first. The values are of the last that they fit, and of any other with the same labels.
	var owner *pajekNetwork
	for _, other := range slices.Backward(p.networks) {
		if _, taken := other.cells.index[name]; taken || len(values) != len(other.Labels) {
			continue
		}
		if owner = cmp.Or(owner, other); !slices.Equal(owner.Labels, other.Labels) {
			other.notef("%q is not read, since it follows a network of other vertices.", name)
			continue
		}
		for i, value := range values {
			if value == "9999998" || value == "999999998" { // Pajek's marks for no value
				value = ""
			}
			if _, err := other.cells.set(name, i, value, true); err != nil {
				return at(p.number, err)
			}
		}
	}
	if owner == nil {
		n.notef("%q is not read: its name is taken, or its %d values do not match the %d vertices.", name, len(values), len(n.Labels))
	}
	return nil
}

func (p *pajek) finish() (graphs []*Graph, err error) {
	for _, n := range p.networks {
		if n.Attributes, err = n.cells.finish(len(n.Labels)); err != nil {
			return nil, err
		}
		n.completeLabels()
		if p.skipped != "" {
			n.notef("comments are skipped, such as %.60q.", p.skipped)
		}
		if len(n.relations) > 1 { // Pajek ends a file with empty sections of no relation
			n.relations = slices.DeleteFunc(n.relations, func(r *relation) bool { return r.number == "" && r.Ties == nil })
		} else if n.relations == nil {
			n.relations = []*relation{{}}
		}
		for _, r := range n.relations {
			g := n.Graph
			g.Name, g.Ties, g.Values, g.Matrix, g.Direction = cmp.Or(r.Name, n.Name), r.Ties, r.Values, r.Matrix, Undirected
			if n.FirstMode == 0 && (r.arcs && !r.edges || slices.ContainsFunc(r.Ties, func(t Tie) bool { return !t.Mutual })) {
				g.Direction = Directed
			}
			graphs = append(graphs, &g)
		}
	}
	if graphs == nil {
		return nil, errorf(0, "the file has no *Vertices; export the network again")
	}
	return graphs, nil
}

// completeLabels gives its number to a node without a label, and to every node if two share one.
func (g *Graph) completeLabels() {
	for i, label := range g.Labels {
		if label == "" {
			g.Labels[i] = strconv.Itoa(i + 1)
		}
	}
	if why := flaw(g.Labels); why != "" {
		g.notef(`Warning: the nodes are numbered, and their labels are the attribute "label", because %s.`, why)
		g.Attributes = append(g.Attributes, Column{Name: "label", Cells: slices.Clone(g.Labels)})
		for i := range g.Labels {
			g.Labels[i] = strconv.Itoa(i + 1)
		}
	}
}
