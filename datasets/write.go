package datasets

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/internal/safe"
)

// Omission is leave to drop a part of a network that a format cannot hold.
// It has no effect on a format that can.
type Omission int

// The parts that some format cannot hold.
const (
	OmitAttributes Omission = iota + 1
	OmitCovariates
	OmitUnknown // unknown dyads then read back as absent
	OmitPooling // a pool then reads back as one network, in which any two nodes can have a tie
)

// Write saves a network in the format that the path's extension names:
//
//	.csv      a tie list; beside NAME.csv or NAME.edges.csv go the node table,
//	          NAME.nodes.csv, and NAME.COVARIATE.csv for each covariate: a matrix,
//	          or a list of pairs if it is large and sparse
//	.graphml  GraphML, which holds no covariates and no unknown dyads
//	.net      Pajek, which holds neither of those, and no attributes but the modes
//
// Each holds any counts, as the ties' values, for [Reader.Counts].
// A series is written as CSV, with a column "wave" in each file, for [Reader.Wave].
//
// If the network has a part that the format cannot hold, that is an error,
// unless its [Omission] is given. The network's name and notes are not saved.
// A kill or a full disk leaves any earlier file whole.
func Write(n ergmnb.Network, path string, omit ...Omission) error {
	if err := n.Err(); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	var files []safe.File
	var err error
	one := func(fill func(*bufio.Writer, ergmnb.Network)) []safe.File {
		return []safe.File{{Path: path, Fill: func(w *bufio.Writer) { fill(w, n) }}}
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv":
		files, err = csvFiles(n, path)
	case ".graphml":
		files, err = one(writeGraphML), checkCarried(n, "GraphML", omit, OmitCovariates, OmitUnknown)
	case ".net":
		files, err = one(writePajek), checkCarried(n, "Pajek", omit, OmitAttributes, OmitCovariates, OmitUnknown)
	default:
		err = fmt.Errorf("the extension %q names no format; use .csv, .graphml or .net", filepath.Ext(path))
	}
	if err == nil && n.Waves() != nil && !slices.Contains(omit, OmitPooling) && !strings.EqualFold(filepath.Ext(path), ".csv") {
		err = errors.New("only CSV can hold a series; write that, or each of its Waves by itself")
	} else if err == nil && n.Pooled() && !slices.Contains(omit, OmitPooling) {
		err = errors.New("no format can bar ties between pooled networks; write each by itself, or give OmitPooling")
	}
	if err = cmp.Or(err, checkTexts(n)); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return safe.Write(files...)
}

// checkCarried returns an error if the network has parts that the format lacks, and that are not omitted.
func checkCarried(n ergmnb.Network, format string, omit []Omission, lacks ...Omission) error {
	attributes := n.Attributes()
	levels, _ := n.Levels(modeAttribute)
	if name := modesAttribute(n); name == modeAttribute && slices.Equal(levels, []string{"1", "2"}) {
		attributes = slices.DeleteFunc(attributes, func(a string) bool { return a == name }) // the modes bring it back
	}
	var parts, options []string
	for _, part := range []struct {
		omission     Omission
		option, noun string
		size         int
	}{
		{OmitAttributes, "OmitAttributes", "node attribute", len(attributes)},
		{OmitCovariates, "OmitCovariates", "covariate", len(n.Covariates())},
		{OmitUnknown, "OmitUnknown", "unknown dyad", len(n.Unknown())},
	} {
		if part.size > 0 && slices.Contains(lacks, part.omission) && !slices.Contains(omit, part.omission) {
			parts, options = append(parts, count(part.size, part.noun)), append(options, part.option)
		}
	}
	if parts == nil {
		return nil
	}
	return fmt.Errorf("%s cannot hold the network's %s; write CSV, which can, or give %s",
		format, strings.Join(parts, " and "), strings.Join(options, " and "))
}

// checkTexts returns an error for a label, a name or a value that would not read back as it is.
func checkTexts(n ergmnb.Network) error {
	check := func(what string, texts []string, isID bool) error {
		for _, text := range texts {
			control := func(r rune) bool {
				return r == utf8.RuneError || r == 0xfffe || r == 0xffff || unicode.IsControl(r) && (isID || r != '\n' && r != '\t')
			}
			if isID && text == "" || text != strings.TrimFunc(text, isPadding) || strings.ContainsFunc(text, control) {
				return fmt.Errorf("the %s %q is blank, or has a space at an end or a control character, "+
					"and would not read back; change it", what, text)
			}
		}
		return nil
	}
	err := cmp.Or(check("label", n.Labels(), true), check("attribute", n.Attributes(), true))
	for _, a := range attributesOf(n) {
		if !a.numeric {
			err = cmp.Or(err, check("value", a.cells, false))
		}
	}
	return err
}

// attribute is a node attribute as it is written. An empty cell is a blank.
type attribute struct {
	name    string
	numeric bool
	cells   []string
}

// attributesOf returns the attributes, and one more for the modes if none gives them.
func attributesOf(n ergmnb.Network) (list []attribute) {
	for _, name := range n.Attributes() {
		cells, _ := n.Text(name)
		numbers, err := n.Numbers(name)
		for i, x := range numbers {
			if !math.IsNaN(x) {
				cells[i] = formatNumber(x)
			}
		}
		list = append(list, attribute{name, err == nil, cells})
	}
	if name := modesAttribute(n); name != "" && !slices.Contains(n.Attributes(), name) {
		a := attribute{name: name, numeric: true}
		for _, mode := range n.Modes() {
			a.cells = append(a.cells, fmt.Sprint(mode))
		}
		list = append(list, a)
	}
	return list
}

// modesAttribute names the attribute that gives the modes, or a new one if none does. It is empty for one mode.
func modesAttribute(n ergmnb.Network) string {
	modes := n.Modes()
	if modes == nil {
		return ""
	}
	for _, name := range append([]string{modeAttribute}, n.Attributes()...) {
		if slices.Equal(n.TwoMode(name).Modes(), modes) {
			return name
		}
	}
	name := modeAttribute
	for slices.Contains(n.Attributes(), name) {
		name += "_"
	}
	return name
}
