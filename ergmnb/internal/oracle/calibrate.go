package oracle

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Effort returns the quick or the long number of repetitions.
func Effort(quick, long int) int {
	if Long {
		return long
	}
	return quick
}

// Calibrated checks errors over seeds, each divided by its reported Monte Carlo
// error. They must look standard normal, allowing the reported errors to be 15%
// too small or a third too large, and the bias to be a quarter of one.
func Calibrated(z []float64) error {
	n := float64(len(z))
	mean, rms, chi := stat.Mean(z, nil), math.Sqrt(floats.Dot(z, z)/n), distuv.ChiSquared{K: n}
	if math.Abs(mean) < 0.25+3.7/math.Sqrt(n) && rms < 1.15*math.Sqrt(chi.Quantile(1-1e-4)/n) && rms > 0.75*math.Sqrt(chi.Quantile(1e-4)/n) {
		return nil
	}
	return fmt.Errorf("over %d seeds, errors in units of the reported error have mean %.2f and root mean square %.2f", len(z), mean, rms)
}
