//go:build long

package benchmarks

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
)

// On these networks control variates leave so little noise that samples are short. The errors that a fit reports must still
// be its scatter over seeds, and its standard errors must be as steady as the manual says.
func TestShortSamplesOfLargeNetworksReportTheirErrors(t *testing.T) {
	const nodes, runs = 1000, 24
	// The manual says about 5%. The scatter of 24 runs errs by a seventh of itself.
	const mostScatter = 0.05 * (1 + 3.0/7)
	calibration := oracle.NewCalibration(t)
	for name, n := range map[string]ergmnb.Network{"drawn": clustered(nodes, 60), "grown": grown(nodes)} {
		plan := ergmnb.NewModel(n).Formula(scaleFormula).MLE()
		var fits []ergmnb.Fit
		for seed := range uint64(runs) {
			fits = append(fits, ergmnb.Must(plan.Seed(seed+1).Run()))
		}
		for k, figure := range append(slices.Clone(fits[0].Names), "log-likelihood") {
			var values, errors, logSE []float64
			for _, fit := range fits {
				values = append(values, append(slices.Clone(fit.Coef), fit.LogLik)[k])
				errors = append(errors, append(slices.Clone(fit.MCSE), fit.LogLikMCSE)[k])
				if k < len(fit.SE) {
					logSE = append(logSE, math.Log(fit.SE[k]))
				}
			}
			calibration.Add(name+", "+figure, standardised(values, errors)...)
			if logSE != nil && stat.StdDev(logSE, nil) > mostScatter {
				t.Errorf("%s: the standard error of %s scatters by %.3f of itself", name, figure, stat.StdDev(logSE, nil))
			}
			t.Logf("%s, %s: scatter %.3g, reported %.3g; of its standard error %.3f",
				name, figure, stat.StdDev(values, nil), stat.Mean(errors, nil), stat.StdDev(logSE, nil))
		}
	}
}

// standardised returns each value's distance from the mean of all, in its own error.
func standardised(values, errors []float64) (z []float64) {
	mean, count := stat.Mean(values, nil), float64(len(values))
	for i, x := range values {
		z = append(z, (x-mean)/errors[i]*math.Sqrt(count/(count-1)))
	}
	return z
}
