package graphfile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/ergmnb/lab/datasets/internal/limit"
)

// ModeKey is the attribute of a GraphML graph that names the node attribute with the modes.
const ModeKey = "mode_attribute"

// LabelledGraph is the id of a GraphML graph whose nodes' ids are their labels, however they look.
const LabelledGraph = "labelled"

// LabelKey is the id of a key that only repeats, for other programs, the ids of such a graph.
const LabelKey = "same_as_id"

// key declares an attribute.
type key struct{ name, domain, kind, preset string }

func (k key) numeric() bool {
	return slices.Contains([]string{"int", "integer", "long", "float", "double"}, k.kind)
}

type graphML struct {
	*xml.Decoder
	depth   int
	keys    map[string]key
	presets []key
}

// GraphML parses GraphML without nested graphs or hyperedges.
func GraphML(text string) ([]*Graph, error) {
	p := graphML{Decoder: xml.NewDecoder(strings.NewReader(text)), keys: map[string]key{}}
	p.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	var graphs []*Graph
	_, err := p.children(func(root xml.StartElement) error {
		if root.Name.Local != "graphml" {
			return errorf(p.line(), "the file is XML that starts with <%s>, not GraphML; export the network as GraphML", root.Name.Local)
		}
		_, err := p.children(func(e xml.StartElement) error {
			switch e.Name.Local {
			case "key":
				return p.key(e)
			case "graph":
				g, err := p.graph(e)
				graphs = append(graphs, g)
				return cmp.Or(err, limit.Networks.Check(len(graphs)))
			}
			return p.skip(e)
		})
		return err
	})
	if err == nil && graphs == nil {
		err = errorf(0, "the file has no <graph>; export the network again")
	}
	return graphs, err
}

func (p *graphML) line() int {
	line, _ := p.InputPos()
	return line
}

// children reads to the end of the present element, and returns its own text. Visit must read each child to its end.
func (p *graphML) children(visit func(xml.StartElement) error) (string, error) {
	p.depth++
	defer func() { p.depth-- }()
	if err := limit.Depth.Check(p.depth); err != nil {
		return "", at(p.line(), err)
	}
	var text []byte
	for {
		token, err := p.Token()
		if errors.Is(err, io.EOF) {
			return "", nil
		} else if err != nil {
			cause := err.Error()
			if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
				cause = syntax.Msg
			}
			return "", errorf(p.line(), "the XML is damaged (%s); mend it, or export the network again", cause)
		}
		switch t := token.(type) {
		case xml.StartElement:
			if err := visit(t); err != nil {
				return "", err
			}
		case xml.CharData:
			text = append(text, t...)
		case xml.EndElement:
			return tidy(string(text)), nil
		}
	}
}

func (p *graphML) skip(xml.StartElement) error {
	_, err := p.children(p.skip)
	return err
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return tidy(a.Value)
		}
	}
	return ""
}

func (p *graphML) key(e xml.StartElement) error {
	id := attribute(e, "id")
	k := key{name: cmp.Or(attribute(e, "attr.name"), id), domain: cmp.Or(attribute(e, "for"), "all"), kind: strings.ToLower(attribute(e, "attr.type"))}
	_, err := p.children(func(child xml.StartElement) error {
		text, err := p.children(p.skip)
		if child.Name.Local == "default" {
			k.preset = text
		}
		return err
	})
	if p.keys[id] = k; k.preset != "" {
		p.presets = append(p.presets, k)
	}
	return cmp.Or(err, at(p.line(), limit.Attributes.Check(len(p.keys))))
}

func (p *graphML) graph(e xml.StartElement) (*Graph, error) {
	g := &keyed{Graph: Graph{Name: attribute(e, "id")}}
	switch stated := attribute(e, "edgedefault"); strings.ToLower(stated) {
	case "directed":
		g.Direction = Directed
	case "undirected":
		g.Direction = Undirected
	case "":
	default:
		return nil, errorf(p.line(), `edgedefault is %q; write "directed" or "undirected"`, stated)
	}
	undirected := g.Direction == Undirected
	_, err := p.children(func(e xml.StartElement) error {
		switch e.Name.Local {
		case "node":
			if err := g.addNode(p.line(), attribute(e, "id")); err != nil {
				return err
			}
			return p.cells(g, "node", &g.nodeCells, len(g.Labels)-1)
		case "edge":
			directed, err := strconv.ParseBool(attribute(e, "directed"))
			if directed {
				g.Direction = Directed
			}
			if err := g.addEdge(p.line(), attribute(e, "source"), attribute(e, "target"), !directed && (err == nil || undirected)); err != nil {
				return err
			}
			return p.cells(g, "edge", &g.tieData, len(g.Ties)-1)
		case "hyperedge":
			return errorf(p.line(), "a hyperedge joins more than two nodes; list it as a node of a second mode, with an edge to each member")
		case "data":
			k, text, err := p.data(g, e)
			if k.name == ModeKey {
				g.ModeAttribute = text
			} else if k.name == "name" {
				g.Name = text
			} else if text != "" {
				g.notef("the graph's attribute %q is not read.", k.name)
			}
			return err
		}
		return p.skip(e)
	})
	if err != nil {
		return nil, err
	}
	graph, err := g.finish()
	if err == nil && graph.Name != LabelledGraph && areSerial(graph.Labels) {
		if name := graph.relabel("name", "label"); name != "" {
			graph.notef("the ids only count the nodes, so the labels are those in %q.", name)
		}
	}
	return graph, err
}

// areSerial reports whether the ids are n0, n1 and so on, which igraph and yEd make up.
func areSerial(ids []string) bool {
	for i, id := range ids {
		if id != "n"+strconv.Itoa(i) {
			return false
		}
	}
	return true
}

// cells reads the attributes of a node or an edge.
func (p *graphML) cells(g *keyed, domain string, into *columns, row int) error {
	set := func(k key, text string) (bool, error) {
		if k.kind == "boolean" {
			if truth, err := strconv.ParseBool(text); err == nil {
				text = strconv.FormatBool(truth)
			}
		}
		fresh, err := into.set(k.name, row, text, k.numeric())
		return fresh, at(p.line(), err)
	}
	_, err := p.children(func(e xml.StartElement) error {
		if e.Name.Local == "graph" {
			return errorf(p.line(), "a graph is nested in this %s; remove the grouping, and export the network again", domain)
		} else if e.Name.Local != "data" || attribute(e, "key") == LabelKey {
			return p.skip(e)
		}
		k, text, err := p.data(g, e)
		if err != nil || text == "" {
			return err
		}
		fresh, err := set(k, text)
		if err == nil && !fresh {
			return errorf(p.line(), "this %s has two values of %q; keep one", domain, k.name)
		}
		return err
	})
	for _, k := range p.presets {
		if err == nil && (k.domain == domain || k.domain == "all") {
			_, err = set(k, k.preset)
		}
	}
	return err
}

// data reads one value. Gephi uses some keys without declaring them.
func (p *graphML) data(g *keyed, e xml.StartElement) (key, string, error) {
	id := attribute(e, "key")
	k, declared := p.keys[id]
	if !declared {
		k.name = cmp.Or(id, "data")
	}
	text, err := p.children(func(child xml.StartElement) error {
		g.notef("the markup inside %q, such as a drawing's, is not read.", k.name)
		return p.skip(child)
	})
	return k, text, err
}
