//go:build unix

package acceptance

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// Each cell ends by noting the time, so the gap to the note before is all that it took.
func BenchmarkCellAgainstAnEmptyOne(b *testing.B) {
	const rounds, note = 9, "\nf, _ := os.OpenFile(\"times\", os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644)\nfmt.Fprintln(f, time.Now().UnixMicro(), %d)"
	var cells []string
	for round := range rounds + 1 {
		cells = append(cells, "%%"+fmt.Sprintf(note, round), `%%
fit := ergmnb.Must(ergmnb.NewModel(datasets.Lazega()).Edges().NodeMatch("office").GWESP(0.8).MLE().Run())
fit.Show()
plotting.Coefficients(fit).Show()`+fmt.Sprintf(note, round))
	}
	dir := b.TempDir()
	writeNotebook(b, filepath.Join(dir, "cells.ipynb"), cells...)
	start(b, dir, nil, "run", "cells.ipynb").wantStatus(b, 0)
	var times, empty, full, ratios []float64
	for line := range strings.Lines(readFile(b, filepath.Join(dir, "times"))) {
		micros, err := strconv.ParseFloat(strings.Fields(line)[0], 64)
		must(b, err)
		times = append(times, micros/1e6)
	}
	for i := 2; i < len(times); i += 2 {
		empty, full = append(empty, times[i]-times[i-1]), append(full, times[i+1]-times[i])
		ratios = append(ratios, full[len(full)-1]/empty[len(empty)-1])
	}
	median := func(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }
	b.Logf("empty %.2f s; a stored fit and a figure %.2f s; %.2f (%.2f to %.2f) times", median(empty), median(full), median(ratios), slices.Min(ratios), slices.Max(ratios))
}
