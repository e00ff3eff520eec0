package ergmnb

import (
	"errors"

	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/estimate"
)

// Diagnosis is the error of a fit that sampled, and found no estimate. Its
// message says whether the model is degenerate or the chains too slow. For a figure:
//
//	if d, ok := errors.AsType[*ergmnb.Diagnosis](err); ok {
//		plotting.Trace(d).Show()
//	}
type Diagnosis struct {
	reason string
	last   Chains
}

func diagnosed(err error) error {
	failure, found := errors.AsType[*estimate.Failure](err)
	if !found || failure.Last == nil {
		return err
	}
	return &Diagnosis{err.Error(), chainsOf(failure.Last)}
}

// Error returns the cause, the observed statistics beside the simulated ones, and what to change.
func (d *Diagnosis) Error() string { return d.reason }

// Chains returns the statistics of the last sample, with the observed ones as the reference.
func (d *Diagnosis) Chains() (Chains, error) { return d.last, nil }

// Table returns what [Diagnosis.Show] shows.
func (d *Diagnosis) Table() Table {
	t := display.Table{Title: "No estimate: the last sample beside the data", Columns: []string{"statistic", "observed", "simulated mean", "sd"},
		Notes: []string{"For a figure, take the error as a *ergmnb.Diagnosis, and give it to plotting.Trace."}}
	for k, name := range d.last.Names {
		mean, sd := stat.MeanStdDev(d.last.Series[k], nil)
		t.Rows = append(t.Rows, []string{name, display.Short(d.last.Reference[k], 5), display.Short(mean, 4), display.Short(sd, 3)})
	}
	return Table{table: t}
}

// Show shows the observed statistics beside the simulated ones.
func (d *Diagnosis) Show() { d.Table().Show() }
