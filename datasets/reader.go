package datasets

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ergmnb/lab/datasets/internal/charset"
	"github.com/ergmnb/lab/ergmnb"
)

// Reader says which files hold a network, and how to read them. Each method
// returns a new Reader, and no file is touched before [Reader.Read].
type Reader struct {
	path, nodes      string
	memory           *memory // the source, if it is not a file
	covariates       []covariateFile
	sheet, nodeSheet string
	encoding         string
	layout           layout
	header           bool
	headerStated     bool
	directed         bool
	rule             Rule
	symmetrize       bool
	mode, values     string
	group, wave      string
	waveFiles        []string
	threshold        float64
	hasThreshold     bool
	counts           bool
	dropLoops        bool
	mergeDuplicates  bool
	twoMode          bool
	ends             [2]string
	conditions       []condition
}

type covariateFile struct {
	name, path string
	// wave is the one of a series' waves that is being read.
	wave  string
	waves []string
}

// Open returns a reader of a network's file, whose contents tell its format:
// a table as CSV, TSV or xlsx, or a format for networks, such as GraphML, GEXF, GML or Pajek.
//
// A table is an adjacency matrix, an incidence matrix, a survey's nominations, or a tie list: a row for
// each tie, with the ids of its two nodes, under a header such as from,to. Ids
// are labels, not positions, so 007 stays "007". Without [Reader.Nodes], a list's
// nodes are in numeric order if every id is a whole number, and otherwise as they first appear.
//
// The network is undirected unless the file says otherwise. NA in a matrix, or
// as a tie's value, is an unknown dyad.
func Open(path string) Reader { return Reader{path: path} }

// OpenWaves returns a reader of a series that has a file for each wave, in the order of time. The waves are called 1, 2 and so on, and
// all options apply to each file. See [Reader.Wave] for nodes that are absent, and for attributes that change.
func OpenWaves(paths ...string) Reader {
	return Reader{path: append(slices.Clip(paths), "")[0], waveFiles: append([]string{}, paths...)}
}

// Wave reads a series, by a column of the tie list: see [ergmnb.Series]. Waves that are numbers, dates that start with the year,
// or one word with a number are put in order. Any others stay as they first appear.
//
// All nodes are present in all waves, unless the node table has that column too. It then has a row for each wave in which
// a node was present, with its attributes at the time. A covariate's list of dyads may have the column as well.
func (r Reader) Wave(column string) Reader {
	r.wave = strings.TrimSpace(column)
	return r
}

// Nodes adds a node table: a header, then a row for each node. The column
// with a name such as id or node, or else the first, holds the ids, and each other is an attribute.
// Nodes keep the table's order, and those without ties stay as isolates. An
// empty cell or NA is a blank.
func (r Reader) Nodes(path string) Reader {
	r.nodes = path
	return r
}

// Directed reads each tie as running from its first node to its second, and in
// a matrix from its row to its column. A file that states a direction needs no option.
func (r Reader) Directed() Reader {
	r.directed = true
	return r
}

// Rule says when the two directions of a pair make an undirected tie. Where an
// unknown direction could change the answer, the dyad is unknown. Of two counts, Either takes the greater and Both the smaller.
type Rule int

// The rules of [Reader.Symmetrize].
const (
	Either Rule = iota + 1 // there is a tie in at least one direction
	Both                   // there is a tie in each direction
)

// Symmetrize reads directed data as an undirected network, and notes how many pairs the rule settled.
func (r Reader) Symmetrize(rule Rule) Reader {
	r.rule, r.symmetrize = rule, true
	return r
}

// Mode reads a two-mode network, whose modes are the two levels of a node
// attribute: see [ergmnb.Network.TwoMode]. An incidence matrix needs no option.
func (r Reader) Mode(column string) Reader {
	r.mode = column
	return r
}

// Group reads many networks as a pool, by a column of the node table, such as the class: see [ergmnb.Network.GroupedBy].
// Each node needs an id of its own. A column of that name in the tie list is not taken for the ties' values.
func (r Reader) Group(column string) Reader {
	r.group = strings.TrimSpace(column)
	return r
}

// TwoMode says that the two ends of a tie list are two modes, such as directors and boards. If they
// share ids, each label starts with its column's name, as in "director 1" and "board 1".
func (r Reader) TwoMode() Reader {
	r.twoMode = true
	return r
}

// Ends names the columns of a tie's two ends, or gives their numbers from 1. For nominations,
// the second may be what several columns start with: "friend" stands for friend1, friend2 and so on.
func (r Reader) Ends(from, to string) Reader {
	r.ends = [2]string{strings.TrimSpace(from), strings.TrimSpace(to)}
	return r
}

// Where keeps only the rows, or the edges, that have a value in a column, such as one wave. Several
// values of one column are alternatives. A table is read as if it had no other rows, so
// a node that only those name needs a node table.
func (r Reader) Where(column, value string) Reader {
	r.conditions = append(slices.Clip(r.conditions), condition{strings.TrimSpace(column), strings.TrimSpace(value)})
	return r
}

// Covariate adds a dyadic covariate from a matrix, with a row and a column for
// each node; or, for two modes, a row for each node of the first and a column
// for each of the second. A matrix with ids along its top or its side is aligned
// by them; one without is in node order. Cells of pairs that can have no tie,
// such as the diagonal, are not read. For an undirected network it must be symmetric.
//
// The file may also list dyads as a tie list does, with or without a column of values. Those not listed are 0.
func (r Reader) Covariate(name, path string) Reader {
	r.covariates = append(slices.Clip(r.covariates), covariateFile{name: name, path: path})
	return r
}

// Threshold keeps the ties whose value is at least x. Ties with values need
// one or [Reader.Counts], unless the values only say that a tie is present, absent or unknown.
func (r Reader) Threshold(x float64) Reader {
	r.threshold, r.hasThreshold = x, true
	return r
}

// Values names the column, or the edge attribute, that holds the ties' values.
// Without it that is the one called value, weight or strength, or the only one with numbers.
func (r Reader) Values(column string) Reader {
	r.values = column
	return r
}

// DropLoops drops ties from a node to itself, and notes how many. Without it a loop is an error.
func (r Reader) DropLoops() Reader {
	r.dropLoops = true
	return r
}

// MergeDuplicates reads a tie that is listed several times as one, and notes
// how many rows were merged. Its value is the largest, but counts are added up. Without it a repeated tie is an error.
func (r Reader) MergeDuplicates() Reader {
	r.mergeDuplicates = true
	return r
}

// AsTieList says that the table has a row for each tie.
func (r Reader) AsTieList() Reader {
	r.layout = tieList
	return r
}

// AsNominations says that the table has a row for each respondent, followed by those whom they name: in
// columns, or in one cell. An adjacency list is such a table. The ties are directed, a respondent who
// names nobody is a node too, and other columns are attributes.
func (r Reader) AsNominations() Reader {
	r.layout = nominations
	return r
}

// AsAdjacency says that the table has a row and a column for each node.
func (r Reader) AsAdjacency() Reader {
	r.layout = adjacency
	return r
}

// AsIncidence says that the table has a row for each node of one mode, and a column for each of the other.
func (r Reader) AsIncidence() Reader {
	r.layout = incidence
	return r
}

// Header says whether the first row of a tie list names its columns, or that of a matrix holds ids.
func (r Reader) Header(present bool) Reader {
	r.header, r.headerStated = present, true
	return r
}

// Sheet picks, by name or by number from 1, the sheet of a workbook, or one of
// several networks or relations in a file of another format.
func (r Reader) Sheet(name string) Reader {
	r.sheet = name
	return r
}

// NodeSheet picks the sheet with the node table, in the workbook of
// [Reader.Nodes], or else in that of [Open].
func (r Reader) NodeSheet(name string) Reader {
	r.nodeSheet = name
	return r
}

// Encoding names the encoding, such as "windows-1251" or "shift_jis", of those
// files that are not Unicode. Without it they are read as Windows-1252, with a note.
func (r Reader) Encoding(name string) Reader {
	r.encoding = name
	return r
}

// Read reads the files. The network's notes say what was dropped, merged or
// guessed, and those that start with "Warning:" say what looks like a mistake in the data.
func (r Reader) Read() (ergmnb.Network, error) {
	if err := r.check(); err != nil {
		return ergmnb.Network{}, err
	}
	read := r.read
	if r.wave != "" || r.waveFiles != nil {
		read = r.readSeries
	}
	n, err := read()
	if err != nil {
		return ergmnb.Network{}, err
	}
	return n, nil
}

func (r Reader) check() error {
	switch {
	case r.waveFiles != nil && (len(r.waveFiles) < 2 || slices.Contains(r.waveFiles, "")):
		return errors.New("a series needs at least two waves; give the path of each to OpenWaves (--wave-file)")
	case r.wave != "" && strings.EqualFold(r.wave, r.group):
		return errors.New("one column cannot give both the waves and the groups; name another to Group (--group), or leave it out")
	case r.path == "":
		return errors.New("no file was named; give its path to Open (--network or --edges)")
	case r.counts && r.hasThreshold:
		return errors.New("a threshold drops the counts; use Counts (--counts) or Threshold (--threshold), and not both")
	case math.IsNaN(r.threshold):
		return errors.New("the threshold is NaN; give a number to Threshold (--threshold)")
	case r.symmetrize && r.rule != Either && r.rule != Both:
		return errors.New("there is no such rule; give Either or Both to Symmetrize (--symmetrize either or both)")
	case (r.ends[0] == "") != (r.ends[1] == ""), r.ends[0] != "" && strings.EqualFold(r.ends[0], r.ends[1]):
		return errors.New("a tie has two ends; name two different columns to Ends (--ends FROM,TO)")
	case r.symmetrize && r.directed:
		return errors.New("a symmetrized network is undirected; use Symmetrize (--symmetrize) or Directed (--directed), and not both")
	}
	if err := charset.Check(r.encoding); err != nil {
		return fmt.Errorf("%w to Encoding (--encoding)", err)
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
