package ergmnb_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
)

// seeds returns the seeds that a statistical check must hold on.
func seeds(quick, long int) (list []uint64) {
	for seed := range oracle.Effort(quick, long) {
		list = append(list, uint64(seed+1))
	}
	return list
}

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %.5g, want %.5g within %.3g", what, got, want, tolerance)
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

func warns(warnings []string, part string) bool {
	return strings.Contains(strings.Join(warnings, "\n"), part)
}

// tiny reads ties such as "a-b c-d", or "a>b b>c", among the one-letter nodes given.
func tiny(nodes, list string) ergmnb.Network {
	var ties [][2]string
	for _, tie := range strings.Fields(list) {
		ties = append(ties, [2]string{tie[:1], tie[2:]})
	}
	if strings.Contains(list, ">") {
		return ergmnb.NewDirectedNetwork(strings.Split(nodes, ""), ties)
	}
	return ergmnb.NewNetwork(strings.Split(nodes, ""), ties)
}

func errorOf[T any](_ T, err error) error { return err }

func stdDev(x []float64) float64 { return stat.StdDev(x, nil) }
