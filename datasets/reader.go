package datasets

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ergmnb/lab/ergmnb"
)

// Reader says which files hold a network, and how to read them. Each method
// returns a new Reader, and no file is touched before [Reader.Read].
//
// Files are CSV in UTF-8 or UTF-16, with commas, semicolons or tabs between
// cells. Blank rows and spaces round cells do not count.
type Reader struct {
	ties, nodes     string
	covariates      []covariateFile
	directed        bool
	threshold       float64
	hasThreshold    bool
	dropLoops       bool
	mergeDuplicates bool
}

type covariateFile struct{ name, path string }

// Open returns a reader of a tie list: a row for each tie, with the ids of its
// two nodes, under a header such as from,to or source,target. Ids are labels,
// not positions, so 007 stays "007". The network is undirected, and a tie that
// is given in both directions is one tie.
//
// Without [Reader.Nodes], the nodes are those that the list names: in numeric
// order if every id is a whole number, and otherwise as they first appear.
func Open(path string) Reader { return Reader{ties: path} }

// Nodes adds a node table: a header, then a row for each node. The column
// called id, or else the first, holds the ids, and each other is an attribute.
// Nodes keep the table's order, and those without ties stay as isolates. An
// empty cell or NA is a blank.
func (r Reader) Nodes(path string) Reader {
	r.nodes = path
	return r
}

// Directed reads each tie as running from its first node to its second.
func (r Reader) Directed() Reader {
	r.directed = true
	return r
}

// Covariate adds a dyadic covariate from a square matrix. A matrix with ids
// along its top or its side is aligned by them; one without is in node order.
// The diagonal is not read. For an undirected network it must be symmetric.
func (r Reader) Covariate(name, path string) Reader {
	r.covariates = append(slices.Clip(r.covariates), covariateFile{name, path})
	return r
}

// Threshold keeps the ties whose value, in a third column, is at least x. A
// list with values needs one, unless every value is 1.
func (r Reader) Threshold(x float64) Reader {
	r.threshold, r.hasThreshold = x, true
	return r
}

// DropLoops drops ties from a node to itself, and notes how many. Without it a loop is an error.
func (r Reader) DropLoops() Reader {
	r.dropLoops = true
	return r
}

// MergeDuplicates reads a tie that is listed several times as one, and notes
// how many rows were merged. Its value is the largest. Without it a repeated tie is an error.
func (r Reader) MergeDuplicates() Reader {
	r.mergeDuplicates = true
	return r
}

// Read reads the files. The network's notes say what was dropped or merged, and
// those that start with "Warning:" say what looks like a mistake in the data.
func (r Reader) Read() (ergmnb.Network, error) {
	n, err := r.read()
	if err != nil {
		return ergmnb.Network{}, err
	}
	return n, nil
}

func (r Reader) read() (n ergmnb.Network, err error) {
	if err := r.check(); err != nil {
		return n, err
	}
	var notes noteList
	list, err := openSheet(r.ties, &notes, true)
	if err != nil {
		return n, err
	}
	var nodes *nodeTable
	if r.nodes != "" {
		if nodes, err = readNodeTable(r.nodes, list.mentions(), &notes); err != nil {
			return n, err
		}
	}
	if n, err = r.network(list, nodes); err != nil {
		return n, err
	}
	for _, c := range r.covariates {
		values, err := c.read(n.Labels(), r.directed, nodes != nil, &notes)
		if err != nil {
			return n, err
		}
		n = n.WithCovariate(c.name, values)
	}
	for _, note := range notes {
		n = n.WithNote(note)
	}
	return n.Named(filepath.Base(r.ties)), n.Err()
}

func (r Reader) check() error {
	if r.ties == "" {
		return errors.New("no tie list was named; give its path to Open (--edges)")
	}
	if math.IsNaN(r.threshold) {
		return errors.New("the threshold is NaN; give a number to Threshold (--threshold)")
	}
	seen := map[string]bool{}
	for _, c := range r.covariates {
		switch {
		case strings.TrimSpace(c.name) == "" || c.path == "":
			return fmt.Errorf("covariate %q from %q: give both a name and a file to Covariate (--covariate NAME=FILE)", c.name, c.path)
		case seen[c.name]:
			return fmt.Errorf("two covariates are called %q; give each its own name", c.name)
		}
		seen[c.name] = true
	}
	return nil
}

// network joins the tie list to the node table, which may be nil.
func (r Reader) network(list *sheet, nodes *nodeTable) (n ergmnb.Network, err error) {
	listed, err := r.listedTies(list, nodes)
	if err != nil {
		return n, err
	}
	labels := nodeLabels(list, listed, nodes)
	ties, err := r.simplify(list, listed)
	if err != nil {
		return n, err
	}
	if len(labels) < 2 {
		return n, list.errorf(0, "a network needs at least two nodes, and this has %d; list more ties, or give a node table to Nodes (--nodes)", len(labels))
	}
	n = newNetwork(labels, ties, r.directed)
	if nodes != nil {
		return nodes.addAttributes(n)
	}
	return n, nil
}
