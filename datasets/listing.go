package datasets

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/ergmnb/lab/datasets/internal/graphfile"
	"github.com/ergmnb/lab/ergmnb"
)

// listing is a network as a source lists it, with its values, loops and repeats. Every format is read into one.
type listing struct {
	*file
	graphfile.Graph
	table *nodeTable // nil if there is none
	// mayBeTwoModes says that the headers of a tie list's ends suggest so.
	mayBeTwoModes bool
	// namesOnlyEnds says that the source is a list of ties, which cannot name a node that has none.
	namesOnlyEnds bool
}

// modeAttribute is the attribute that gets the modes when only the nodes' order gives them.
const modeAttribute = "mode"

func (r Reader) read() (n ergmnb.Network, err error) {
	var notes noteList
	l, err := r.list(&file{path: r.path, notes: &notes})
	if err != nil {
		return n, err
	}
	if n, err = r.network(l); err != nil {
		return n, err
	}
	if r.group != "" {
		n = n.GroupedBy(r.group)
	}
	if err := n.Err(); err != nil {
		return n, l.wrap(err)
	}
	for _, c := range r.covariates {
		if n, err = r.addCovariate(c, n, l.table != nil, &notes); err != nil {
			return n, err
		}
	}
	for _, note := range notes {
		n = n.WithNote(note)
	}
	if r.memory == nil {
		n = n.Named(filepath.Base(r.path))
	}
	return n, l.wrap(n.Err())
}

// list reads the source, and the node table if there is one.
func (r Reader) list(f *file) (*listing, error) {
	if r.memory != nil && (r.conditions != nil || r.ends[0] != "" || r.wave != "") {
		return nil, f.errorf(0, "Where, Wave and Ends are for files; leave them out")
	} else if r.memory != nil && r.memory.isGraph {
		return r.listMemoryGraph(f, r.memory.graph)
	} else if r.memory != nil {
		return r.listMemoryMatrix(f, r.memory.matrix, r.memory.labels)
	}
	s, graphs, err := f.open(r.encoding, sheetRequest{
		name: r.sheet, usual: []string{"ties", "edges", "edgelist", "links", "network", "matrix"},
		remedy: "name the one with the ties to Sheet (--sheet)", severalColumns: true,
	})
	if err != nil {
		return nil, err
	} else if s != nil {
		return r.listTable(s)
	} else if r.layout != detect || r.headerStated || r.ends[0] != "" {
		return nil, f.errorf(0, "the file is not a table, and states its own layout; leave out AsTieList, AsAdjacency, AsIncidence, "+
			"AsNominations (--layout), Ends (--ends) and Header (--header)")
	}
	names := make([]string, len(graphs))
	for i, g := range graphs {
		names[i] = g.Name
	}
	at, err := f.choose(names, r.sheet, "network", "give the name or the number of one to Sheet (--sheet)")
	if err != nil {
		return nil, err
	}
	g := graphs[at]
	for _, note := range g.Notes {
		if text, warns := strings.CutPrefix(note, warning); warns {
			f.warnf("%s", text)
		} else {
			f.notef("%s", text)
		}
	}
	if g.Direction == graphfile.Unstated && !g.Matrix && !r.directed && !r.symmetrize {
		f.noteNoDirection()
	}
	if err := r.filterTies(f, g); err != nil {
		return nil, err
	}
	return r.withTable(f, *g)
}

func (f *file) noteNoDirection() {
	f.notef("the file states no direction, and is read as undirected. If it is directed, use Directed (--directed).")
}

// withTable reads the node table of a source whose labels are known.
func (r Reader) withTable(f *file, g graphfile.Graph) (*listing, error) {
	table, err := r.readNodeTable(func() map[string]bool {
		labels := make(map[string]bool, len(g.Labels))
		for _, label := range g.Labels {
			labels[label] = true
		}
		return labels
	}, f.notes)
	return &listing{file: f, Graph: g, table: table}, err
}

// network makes a simple graph of a listing, with its attributes and modes.
func (r Reader) network(l *listing) (n ergmnb.Network, err error) {
	mode := cmp.Or(r.mode, l.ModeAttribute)
	if r.twoMode && mode == "" && l.FirstMode == 0 {
		return n, l.errorf(0, "TwoMode (--two-mode) is for a tie list; name the node attribute with the modes to Mode (--mode), "+
			"or for a matrix use AsIncidence (--layout incidence)")
	}
	directed, err := r.direction(l, mode != "" || l.FirstMode > 0)
	if err != nil {
		return n, err
	}
	labels, places, err := l.nodes()
	if err != nil {
		return n, err
	}
	dyads, err := r.simplify(l, directed)
	if err != nil {
		return n, err
	}
	if len(labels) < 2 {
		return n, l.errorf(0, "a network needs at least two nodes, and this has %d; list more ties, "+
			"or give a node table to Nodes (--nodes)", len(labels))
	}
	var named [present + 1][][2]string
	for _, d := range dyads {
		named[d.state] = append(named[d.state], [2]string{l.Labels[d.ends[0]], l.Labels[d.ends[1]]})
	}
	if n = newNetwork(labels, named[present], directed); named[unknown] != nil {
		n = n.WithUnknown(named[unknown])
	}
	if r.counts {
		n = l.withCounts(n, dyads)
	}
	if l.FirstMode > 0 && mode == "" {
		if n, err = l.modesByOrder(n, dyads, places); err != nil {
			return n, err
		}
	}
	for _, a := range l.Attributes {
		n = l.addAttribute(n, a, places)
	}
	if l.table != nil {
		if n, err = l.table.addAttributes(n); err != nil {
			return n, err
		}
	}
	if mode != "" {
		return l.twoMode(n, mode, dyads, places)
	}
	for _, name := range []string{"bipartite", "type", modeAttribute} { // as networkx, igraph and Write call it
		if !directed && n.Modes() == nil && n.NumTies() > 0 && n.TwoMode(name).Err() == nil {
			l.notef("every tie joins the two levels of %q, and the network is read as one-mode. "+
				"If these are its modes, use Mode (--mode %s).", name, name)
			break
		}
	}
	return n, l.wrap(n.Err())
}

// direction settles whether the network is directed.
func (r Reader) direction(l *listing, twoMode bool) (bool, error) {
	switch {
	case twoMode && r.directed:
		return false, l.errorf(0, "a two-mode network is undirected, since the modes give each tie its direction; "+
			"leave out Directed (--directed)")
	case l.Direction == graphfile.Undirected && r.directed && l.Assumed:
		l.notef("the ties are read as directed, as you ask, though the file does not say so.")
		l.Direction = graphfile.Unstated
	case l.Direction == graphfile.Undirected && r.directed:
		return false, l.errorf(0, "the file says that its ties are undirected; leave out Directed (--directed), or change the file")
	case twoMode && l.Direction == graphfile.Directed && !r.symmetrize:
		l.notef("the ties are directed in the file, and are read as undirected, since the network has two modes.")
		l.Direction = graphfile.Undirected
	}
	return r.directed || l.Direction == graphfile.Directed && !r.symmetrize, nil
}

// nodes returns the network's labels, and the place among them of each label of the listing.
func (l *listing) nodes() (labels []string, places []int, err error) {
	places = make([]int, len(l.Labels))
	if l.table == nil {
		if a, b, found := lookalikes(l.Labels); found {
			l.warnf("%q and %q are read as two nodes. If they are one, spell them alike.", a, b)
		}
		for i := range places {
			places[i] = i
		}
		return l.Labels, places, nil
	}
	place := make(map[string]int, len(l.table.ids))
	for i, id := range l.table.ids {
		place[id] = i
	}
	for i, label := range l.Labels {
		var known bool
		if places[i], known = place[label]; !known {
			return nil, nil, l.table.lacks(l.file, 0, label)
		}
	}
	if more := len(place) - len(places); more > 0 && l.Matrix {
		l.warnf("the matrix lacks %s of the node table, read as having no ties.", count(more, "node"))
	}
	return l.table.ids, places, nil
}

// modesByOrder makes the first nodes of the listing one mode, and the rest the other.
func (l *listing) modesByOrder(n ergmnb.Network, dyads []dyad, places []int) (ergmnb.Network, error) {
	if n.NumNodes() > len(places) {
		return n, l.errorf(0, "the node table has more nodes, whose modes are not known; name its column of modes to Mode (--mode)")
	}
	modes := slices.Repeat([]float64{2}, len(places))
	for _, place := range places[:l.FirstMode] {
		modes[place] = 1
	}
	return l.twoMode(n.WithNumbers(modeAttribute, modes), modeAttribute, dyads, places)
}

// twoMode gives the network its modes, and finds the row of a tie that does not join them.
func (l *listing) twoMode(n ergmnb.Network, attribute string, dyads []dyad, places []int) (ergmnb.Network, error) {
	modes, err := n.Text(attribute)
	if err != nil {
		return n, l.errorf(0, "%w. Mode (--mode) names a node attribute, such as a column of the node table: Nodes (--nodes)", err)
	}
	if levels, _ := n.Levels(attribute); len(levels) == 2 && !slices.Contains(modes, "") {
		for _, d := range dyads {
			if mode := modes[places[d.ends[0]]]; mode == modes[places[d.ends[1]]] {
				return n, l.errorf(int(d.row), "%q and %q both have the mode %s, so they cannot have a tie; remove it, or mend their modes",
					l.Labels[d.ends[0]], l.Labels[d.ends[1]], mode)
			}
		}
	}
	n = n.TwoMode(attribute)
	return n, l.wrap(n.Err())
}

// addAttribute adds a node attribute of the listing. It is numeric if the file says so, and every cell agrees.
func (l *listing) addAttribute(n ergmnb.Network, a graphfile.Column, places []int) ergmnb.Network {
	if a.Name == modeAttribute && n.Modes() != nil {
		l.notef("the file's attribute %q takes the place of the modes' numbers.", a.Name)
	}
	texts, numbers := make([]string, n.NumNodes()), slices.Repeat([]float64{math.NaN()}, n.NumNodes())
	for i, text := range a.Cells {
		texts[places[i]] = text
		if !a.Numeric || isMissingNumber(text) || strings.EqualFold(text, "NaN") {
			continue
		}
		x, err := strconv.ParseFloat(text, 64)
		if numbers[places[i]] = x; err != nil || !isNumber(text) {
			l.warnf("%q is read as text, because %.40q, of node %q, is not a plain number.", a.Name, text, l.Labels[i])
			a.Numeric = false
		} else if isDigits(text) && strconv.FormatFloat(x, 'f', -1, 64) != text {
			l.notef("%q is read as text, because %.40q, of node %q, looks like a code.", a.Name, text, l.Labels[i])
			a.Numeric = false
		}
	}
	if a.Numeric {
		return n.WithNumbers(a.Name, numbers)
	}
	return n.WithText(a.Name, texts)
}
