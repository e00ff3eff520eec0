package graphfile

import (
	"cmp"
	"encoding/xml"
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
type key struct {
	name, domain, kind, preset string
	// drawn marks the label in a drawing, which gives way to an attribute of its name.
	drawn bool
}

func (k key) numeric() bool {
	return slices.Contains([]string{"int", "integer", "tinyint", "smallint", "bigint", "long", "float", "double"}, k.kind)
}

type graphML struct {
	*elements
	keys    map[string]key
	presets []key
	// drawn says that a label was found in yEd's markup. arrowless counts its edges that are drawn with no arrow.
	drawn     bool
	arrowless int
}

// readGraphML reads what is inside <graphml>, which may have no nested graphs or hyperedges.
func readGraphML(document *elements) (graphs []*Graph, err error) {
	p := graphML{elements: document, keys: map[string]key{}}
	_, err = p.children(func(e xml.StartElement) error {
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
	return graphs, err
}

func (p *graphML) key(e xml.StartElement) error {
	id := attribute(e, "id")
	k := key{name: cmp.Or(attribute(e, "attr.name"), id), domain: cmp.Or(attribute(e, "for"), "all"),
		kind: strings.ToLower(attribute(e, "attr.type"))}
	preset, err := p.preset()
	k.preset = preset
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
			if err := g.addEdge(p.line(), attribute(e, "source"), attribute(e, "target"),
				!directed && (err == nil || undirected)); err != nil {
				return err
			}
			return p.cells(g, "edge", &g.tieData, len(g.Ties)-1)
		case "hyperedge":
			return errorf(p.line(), "a hyperedge joins more than two nodes; list it as a node of a second mode, "+
				"with an edge to each member")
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
	if err != nil {
		return nil, err
	}
	if graph.Name != LabelledGraph && (areSerial(graph.Labels) || p.drawn || p.isCytoscapes()) {
		if name := graph.relabel("name", "label"); name != "" {
			graph.notef("the ids only count the nodes, so the labels are those in %q.", name)
		}
	}
	if graph.Direction == Directed && p.arrowless > 0 {
		graph.notef("Warning: the file says that its ties are directed, but draws %d of %d with no arrow. "+
			"If they are undirected, use Symmetrize (--symmetrize either).", p.arrowless, len(graph.Ties))
	}
	p.drawn, p.arrowless = false, 0
	return graph, nil
}

// isCytoscapes reports whether the file has Cytoscape's row numbers, which it also writes as the ids.
func (p *graphML) isCytoscapes() bool {
	for _, k := range p.keys {
		if k.name == "SUID" {
			return true
		}
	}
	return false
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
		if err == nil && !fresh && !k.drawn {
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
	label := ""
	var visit func(xml.StartElement) error
	visit = func(child xml.StartElement) error {
		text, err := p.children(visit)
		switch child.Name.Local {
		case "NodeLabel", "Label.Text":
			label = cmp.Or(label, text)
		case "Arrows":
			if attribute(child, "source") == "none" && attribute(child, "target") == "none" {
				p.arrowless++
			}
		}
		return err
	}
	text, err := p.children(func(child xml.StartElement) error {
		g.notef("the markup inside %q, such as a drawing's, is not read, but for the labels of nodes.", k.name)
		return visit(child)
	})
	if label != "" && text == "" {
		p.drawn = true
		return key{name: "label", drawn: true}, label, err
	}
	return k, text, err
}
