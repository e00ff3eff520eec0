package display

import (
	"math"
	"strings"
	"testing"
)

func TestUsersTextStaysText(t *testing.T) {
	const hostile = "<script>$x$\x1b[2J"
	table := Table{Title: hostile, Subtitle: []string{hostile}, Columns: []string{hostile},
		Rows: [][]string{{hostile}}, Notes: []string{hostile}, Warnings: []string{hostile}}
	if page := table.HTML(); strings.Contains(page, "<script") || strings.Contains(page, "$x$") ||
		strings.Count(page, "&lt;script&gt;") != 6 {
		t.Errorf("HTML: %s", page)
	}
	if text := table.Text(); strings.Contains(text, "\x1b") {
		t.Errorf("text: %q", text)
	}
}

func TestNumbers(t *testing.T) {
	for want, got := range map[string]string{
		"0.00": Number(-0.001, 2), "-Inf": Number(math.Inf(-1), 2), "": Number(math.NaN(), 2),
		"1.55e-08": Number(1.553e-8, Decimals(6e-9, 2)),
		"1234567":  Short(1234567, 3), "0.25": Short(0.25, 5), "120": Short(120.04, 3), "<0.001": Probability(1e-9),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
