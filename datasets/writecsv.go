package datasets

import (
	"bufio"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/ergmnb/lab/datasets/internal/atomic"
	"github.com/ergmnb/lab/ergmnb"
)

// csvFiles returns the tie list, the node table and the covariates of a network.
func csvFiles(n ergmnb.Network, path string) ([]atomic.File, error) {
	stem := strings.TrimSuffix(strings.TrimSuffix(path, filepath.Ext(path)), ".edges")
	files := []atomic.File{
		{Path: path, Fill: func(w *bufio.Writer) { writeTies(w, n) }},
		{Path: stem + ".nodes.csv", Fill: func(w *bufio.Writer) { writeNodes(w, n) }},
	}
	for _, name := range n.Covariates() {
		f := atomic.File{Path: stem + "." + name + ".csv", Fill: func(w *bufio.Writer) { writeCovariate(w, n, name) }}
		if strings.ContainsAny(name, `/\:*?"<>|`) || strings.ContainsFunc(name, unicode.IsControl) ||
			slices.ContainsFunc(files, func(other atomic.File) bool { return strings.EqualFold(other.Path, f.Path) }) {
			return nil, fmt.Errorf("the covariate %q cannot give its name to a file of its own; call it by another word", name)
		}
		files = append(files, f)
	}
	return files, nil
}

// writeRow writes cells so that neither a spreadsheet nor a reader takes one for a formula or a separator.
func writeRow(w *bufio.Writer, cells ...string) {
	for i, text := range cells {
		if i > 0 {
			fmt.Fprint(w, ",")
		}
		if startsFormula(text) {
			text = "'" + text
		}
		if strings.ContainsAny(text, "\",;|\t\n *<#") {
			text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		fmt.Fprint(w, text)
	}
	fmt.Fprintln(w)
}

// writeTies adds a column "value" if there are unknown dyads, and Gephi's column "type" if ties are directed.
func writeTies(w *bufio.Writer, n ergmnb.Network) {
	labels, unknown := n.Labels(), n.Unknown()
	write := func(from, to, value, direction string) {
		cells := []string{from, to}
		if len(unknown) > 0 {
			cells = append(cells, value)
		}
		if n.Directed() {
			cells = append(cells, direction)
		}
		writeRow(w, cells...)
	}
	write("from", "to", "value", "type")
	for _, t := range n.Ties() {
		write(labels[t[0]], labels[t[1]], "1", "directed")
	}
	for _, t := range unknown {
		write(labels[t[0]], labels[t[1]], "NA", "directed")
	}
}

func writeNodes(w *bufio.Writer, n ergmnb.Network) {
	attributes := attributesOf(n)
	id := "id"
	for slices.Contains(n.Attributes(), id) {
		id += "_"
	}
	cells := []string{id}
	for _, a := range attributes {
		cells = append(cells, a.name)
	}
	writeRow(w, cells...)
	for i, label := range n.Labels() {
		cells[0] = label
		for j, a := range attributes {
			cells[j+1] = a.cells[i]
		}
		writeRow(w, cells...)
	}
}

func writeCovariate(w *bufio.Writer, n ergmnb.Network, name string) {
	values, _ := n.Covariate(name)
	labels := n.Labels()
	cells := append([]string{""}, labels...)
	writeRow(w, cells...)
	for i, label := range labels {
		cells[0] = label
		for j, x := range values.RawRowView(i) {
			if cells[j+1] = formatNumber(x); math.IsNaN(x) {
				cells[j+1] = "NA"
			}
		}
		writeRow(w, cells...)
	}
}
