package datasets

import (
	"bufio"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/internal/safe"
)

// csvFiles returns the tie list, the node table and the covariates of a network.
func csvFiles(n ergmnb.Network, path string) ([]safe.File, error) {
	stem := strings.TrimSuffix(strings.TrimSuffix(path, filepath.Ext(path)), ".edges")
	files := []safe.File{
		{Path: path, Fill: func(w *bufio.Writer) { writeTies(w, n) }},
		{Path: stem + ".nodes.csv", Fill: func(w *bufio.Writer) { writeNodes(w, n) }},
	}
	writer := covariateWriter
	if waves := n.Waves(); waves != nil && !n.Pooled() {
		files[0].Fill, files[1].Fill = func(w *bufio.Writer) { writeTies(w, waves...) }, func(w *bufio.Writer) { writeNodes(w, waves...) }
		writer = func(_ ergmnb.Network, name string) (func(*bufio.Writer), error) { return listWriter(name, waves...) }
	}
	for _, name := range n.Covariates() {
		fill, err := writer(n, name)
		if err != nil {
			return nil, fmt.Errorf("%w, so no file can hold it; write the network without it", err)
		}
		f := safe.File{Path: stem + "." + name + ".csv", Fill: fill}
		if strings.ContainsAny(name, `/\:*?"<>|`) || strings.ContainsFunc(name, unicode.IsControl) ||
			slices.ContainsFunc(files, func(other safe.File) bool { return strings.EqualFold(other.Path, f.Path) }) {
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
		text = safe.Cell(text)
		if strings.ContainsAny(text, "\",;|\t\n *<#") {
			text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		fmt.Fprint(w, text)
	}
	fmt.Fprintln(w)
}

// waveWriter returns what writes a row with its wave last, if there are several. That of the header is [waveHeader].
func waveWriter(w *bufio.Writer, waves []ergmnb.Network) func(wave string, cells ...string) {
	return func(wave string, cells ...string) {
		if len(waves) > 1 {
			cells = append(slices.Clip(cells), wave)
		}
		writeRow(w, cells...)
	}
}

const waveHeader = "wave"

// writeTies writes one network, or waves. It adds a column "value" if there are counts or unknown dyads,
// and Gephi's column "type" if ties are directed.
func writeTies(w *bufio.Writer, waves ...ergmnb.Network) {
	valued := slices.ContainsFunc(waves, func(n ergmnb.Network) bool { return n.HasCounts() || len(n.Unknown()) > 0 })
	row := waveWriter(w, waves)
	write := func(wave, from, to, value, direction string) {
		cells := []string{from, to}
		if valued {
			cells = append(cells, value)
		}
		if waves[0].Directed() {
			cells = append(cells, direction)
		}
		row(wave, cells...)
	}
	write(waveHeader, "from", "to", "value", "type")
	for _, n := range waves {
		labels, counts := n.Labels(), n.Counts()
		for at, t := range n.Ties() {
			write(n.Name(), labels[t[0]], labels[t[1]], formatCount(counts[at]), "directed")
		}
		for _, t := range n.Unknown() {
			write(n.Name(), labels[t[0]], labels[t[1]], "NA", "directed")
		}
	}
}

// writeNodes writes one network, or waves, which all have the same attributes.
func writeNodes(w *bufio.Writer, waves ...ergmnb.Network) {
	id, row := "id", waveWriter(w, waves)
	for slices.Contains(waves[0].Attributes(), id) {
		id += "_"
	}
	cells := []string{id}
	for _, a := range attributesOf(waves[0]) {
		cells = append(cells, a.name)
	}
	row(waveHeader, cells...)
	for _, n := range waves {
		attributes := attributesOf(n)
		for i, label := range n.Labels() {
			cells = append(cells[:0], label)
			for _, a := range attributes {
				cells = append(cells, a.cells[i])
			}
			row(n.Name(), cells...)
		}
	}
}

// covariateWriter returns what writes a covariate: as a matrix, or if it has none as a list of dyads.
func covariateWriter(n ergmnb.Network, name string) (func(*bufio.Writer), error) {
	if matrix, err := n.Covariate(name); err == nil {
		return func(w *bufio.Writer) { writeMatrix(w, n.Labels(), matrix) }, nil
	}
	return listWriter(name, n)
}

// listWriter returns what writes a covariate of one network, or of waves, as a list of dyads.
func listWriter(name string, waves ...ergmnb.Network) (func(*bufio.Writer), error) {
	dyads, values := make([][][2]int, len(waves)), make([][]float64, len(waves))
	for at, n := range waves {
		var err error
		if dyads[at], values[at], err = n.SparseCovariate(name); err != nil {
			return nil, err
		} else if len(waves) > 1 && slices.ContainsFunc(values[at], math.IsNaN) {
			return nil, fmt.Errorf("the covariate %q is blank in wave %s", name, n.Name())
		}
	}
	return func(w *bufio.Writer) {
		row := waveWriter(w, waves)
		row(waveHeader, "from", "to", "value")
		for wave, n := range waves {
			labels := n.Labels()
			for at, dyad := range dyads[wave] {
				row(n.Name(), labels[dyad[0]], labels[dyad[1]], formatNumber(values[wave][at]))
			}
		}
	}, nil
}

func writeMatrix(w *bufio.Writer, labels []string, values *mat.Dense) {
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
