package benchmarks

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"syscall"
	"time"

	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
)

var seeds = flag.Int("seeds", 3, "how many times to repeat a comparison")

func seconds(work func()) float64 {
	start := time.Now()
	work()
	return time.Since(start).Seconds()
}

// cpuSeconds returns the time that the process's own code takes on all cores, during some work.
func cpuSeconds(work func()) float64 {
	used := func() float64 {
		var usage syscall.Rusage
		ergmnb.Check(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		return time.Duration(usage.Utime.Nano()).Seconds()
	}
	start := used()
	work()
	return used() - start
}

func median(x []float64) float64 {
	sorted := slices.Sorted(slices.Values(x))
	return (sorted[len(x)/2] + sorted[(len(x)-1)/2]) / 2
}

// spread writes the median of some measurements, and their range.
func spread(x []float64) string {
	if len(x) == 1 {
		return fmt.Sprintf("%.3g", x[0])
	}
	return fmt.Sprintf("%.3g (%.3g to %.3g)", median(x), slices.Min(x), slices.Max(x))
}

// leastESS returns the worst bulk effective size among series of equally many chains.
func leastESS(series [][]float64, chains int) float64 {
	least := math.Inf(1)
	for _, x := range series {
		least = min(least, diagnose.Rank(x, chains).Bulk)
	}
	return least
}
