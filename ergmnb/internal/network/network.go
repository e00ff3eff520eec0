// Package network holds a network's data: labelled nodes, ties, node attributes
// and dyadic covariates. A [Data] is never changed once it is shared.
package network

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ergmnb/lab/ergmnb/internal/ties"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// Data is a network.
type Data struct {
	Name       string      `json:"name"`
	Directed   bool        `json:"directed"`
	Labels     []string    `json:"labels"`
	Ties       []ties.Pair `json:"ties"` // in order
	Attributes []Attribute `json:"attributes"`
	Covariates []Covariate `json:"covariates"`
	Notes      []string    `json:"notes"`
	// Unknown are the dyads that were not observed, in order.
	Unknown []ties.Pair `json:"unknown"`
	// Counted says that each dyad has a count. The ties are then the dyads that are not zero, and Counts has the count of each.
	Counted bool    `json:"counted,omitempty"`
	Counts  []int32 `json:"counts,omitempty"`
	// Modes is 1 or 2 for each node of a two-mode network, and Blocks the
	// network that each node of a pool comes from. Each is otherwise nil.
	Modes  []int `json:"modes"`
	Blocks []int `json:"blocks"`
	// Series is set if the networks of the pool are waves.
	Series *Series `json:"series,omitempty"`
}

// Possible reports whether two nodes can have a tie.
func (d *Data) Possible(i, j int) bool {
	return i != j && (d.Modes == nil || d.Modes[i] != d.Modes[j]) && (d.Blocks == nil || d.Blocks[i] == d.Blocks[j])
}

// Dyads returns the number of possible ties.
func (d *Data) Dyads() (count int) {
	if d.Modes == nil && d.Blocks == nil {
		return ties.DyadCount(len(d.Labels), d.Directed)
	}
	sizes := map[int][3]int{}
	for i := range d.Labels {
		block, mode := 0, 0
		if d.Blocks != nil {
			block = d.Blocks[i]
		}
		if d.Modes != nil {
			mode = d.Modes[i]
		}
		size := sizes[block]
		size[mode]++
		sizes[block] = size
	}
	for _, size := range sizes {
		count += ties.DyadCount(size[0], d.Directed) + size[1]*size[2]
	}
	return count
}

// Has reports whether there is a tie from i to j.
func (d *Data) Has(i, j int) bool {
	if !d.Directed && i > j {
		i, j = j, i
	}
	_, found := slices.BinarySearchFunc(d.Ties, ties.Pair{int32(i), int32(j)}, ties.Compare)
	return found
}

// Check returns what is wrong with d, if anything.
func (d *Data) Check() error {
	n := len(d.Labels)
	if n < 2 {
		return errors.New("a network needs at least two nodes, and Numbered gives at most 50 million")
	}
	seen := make(map[string]bool, n)
	for _, label := range d.Labels {
		if seen[label] {
			return fmt.Errorf("two nodes have the label %q; give each its own", label)
		}
		if seen[label] = true; !utf8.ValidString(label) {
			return fmt.Errorf("the label %q is not UTF-8, so it could not be saved; decode it first", label)
		}
	}
	for _, a := range d.Attributes {
		if count := len(a.Numbers) + len(a.Text); count != n || a.Numbers != nil && a.Text != nil {
			return fmt.Errorf("attribute %q has %d values for %d nodes; give one for each node", a.Name, count, n)
		}
	}
	for _, a := range d.Attributes {
		if at := slices.IndexFunc(a.Text, func(text string) bool { return !utf8.ValidString(text) }); at >= 0 {
			return fmt.Errorf("attribute %q has the value %q, which is not UTF-8; decode it first", a.Name, a.Text[at])
		}
	}
	for _, c := range d.Covariates {
		if err := d.checkCovariate(c); err != nil {
			return err
		}
	}
	switch {
	case d.Modes != nil && d.Directed:
		return errors.New("a two-mode network is undirected, since the modes give each tie its direction; read it as undirected")
	case d.Modes != nil && (len(d.Modes) != n || slices.Min(d.Modes) != 1 || slices.Max(d.Modes) != 2),
		d.Blocks != nil && len(d.Blocks) != n:
		return errors.New("each node needs one mode, 1 or 2, and one network of the pool")
	}
	if err := cmp.Or(d.checkPairs(d.Ties), d.checkPairs(d.Unknown), d.checkCounts(), d.checkSeries()); err != nil {
		return err
	}
	for _, p := range d.Unknown {
		if d.Has(int(p[0]), int(p[1])) {
			return fmt.Errorf("the dyad from %q to %q is both a tie and unknown; make it one or the other", d.Labels[p[0]], d.Labels[p[1]])
		}
	}
	return nil
}

func (d *Data) checkPairs(pairs []ties.Pair) error {
	for i, t := range pairs {
		switch {
		case min(t[0], t[1]) < 0 || int(max(t[0], t[1])) >= len(d.Labels):
			return fmt.Errorf("tie %d joins a node that the network lacks", i+1)
		case t[0] == t[1]:
			return fmt.Errorf("node %q is tied to itself; an ERGM has no loops, so remove that tie", d.Labels[t[0]])
		case !d.Possible(int(t[0]), int(t[1])):
			return fmt.Errorf("%q and %q are of one mode, or of different networks, so they cannot have a tie; "+
				"remove it, or mend their modes", d.Labels[t[0]], d.Labels[t[1]])
		case i > 0 && t == pairs[i-1]:
			return fmt.Errorf("the tie from %q to %q is given twice; give it once", d.Labels[t[0]], d.Labels[t[1]])
		case i > 0 && ties.Compare(pairs[i-1], t) > 0 || !d.Directed && t[0] > t[1]:
			return fmt.Errorf("tie %d is out of order", i+1)
		}
	}
	return nil
}

// Attribute finds a node attribute by name.
func (d *Data) Attribute(name string) (Attribute, error) {
	return find(d.Attributes, name, "attribute", func(a Attribute) string { return a.Name })
}

// Covariate finds a dyadic covariate by name.
func (d *Data) Covariate(name string) (Covariate, error) {
	return find(d.Covariates, name, "dyadic covariate", func(c Covariate) string { return c.Name })
}

func find[T any](items []T, name, kind string, nameOf func(T) string) (T, error) {
	var names []string
	for _, item := range items {
		if nameOf(item) == name {
			return item, nil
		}
		names = append(names, nameOf(item))
	}
	var none T
	if names == nil {
		return none, fmt.Errorf("no %s %q: the network has no %ss", kind, name, kind)
	}
	return none, fmt.Errorf("no %s %q%s The network has %s", kind, name, words.Suggest(name, names), words.List(names))
}

// Attribute is a number or a text for each node. A blank is NaN or "".
type Attribute struct {
	Name    string    `json:"name"`
	Numbers []float64 `json:"numbers"`
	Text    []string  `json:"text"`
}

// Value returns the value of node i as text, or "" for a blank.
func (a Attribute) Value(i int) string {
	if a.Numbers == nil {
		return a.Text[i]
	}
	if math.IsNaN(a.Numbers[i]) {
		return ""
	}
	return strconv.FormatFloat(a.Numbers[i]+0, 'f', -1, 64) // adding zero turns −0 into 0
}

// Levels returns the distinct values in R's order, numbers as numbers, and each
// node's place among them. A blank has the place −1.
func (a Attribute) Levels() (levels []string, codes []int) {
	codes = make([]int, len(a.Numbers)+len(a.Text))
	var order []int
	for i := range codes {
		codes[i] = -1
		if a.Value(i) != "" {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, a.compare)
	for _, i := range order {
		if v := a.Value(i); len(levels) == 0 || levels[len(levels)-1] != v {
			levels = append(levels, v)
		}
		codes[i] = len(levels) - 1
	}
	return levels, codes
}

// AsNumbers returns the values of a numeric attribute, or those of one whose texts are TRUE and FALSE, in any letter case, as 1 and 0.
func (a Attribute) AsNumbers() (numbers []float64, numeric bool) {
	if a.Numbers != nil {
		return a.Numbers, true
	}
	for _, text := range a.Text {
		x, logical := truths[strings.ToUpper(text)]
		if !logical {
			return nil, false
		}
		numbers, numeric = append(numbers, x), numeric || text != ""
	}
	return numbers, numeric
}

var truths = map[string]float64{"TRUE": 1, "FALSE": 0, "": math.NaN()}

// compare orders two nodes by their values.
func (a Attribute) compare(i, j int) int {
	if a.Numbers != nil {
		return cmp.Compare(a.Numbers[i], a.Numbers[j])
	}
	return CompareText(a.Text[i], a.Text[j])
}

// CompareText sorts as R's usual locales do: by letter whatever the case, and then small letters first.
func CompareText(s, t string) int {
	return cmp.Or(strings.Compare(strings.ToLower(s), strings.ToLower(t)), strings.Compare(t, s))
}
