package sample

import (
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Sample is the draws of an ensemble at one θ.
type Sample struct {
	Model *model.Model
	Theta []float64
	Thin  int
	// Rows are the draws' sufficient statistics, one chain after another.
	Rows [][]float64
	// Given is the observed graph's row. If dyads are unknown, it is as many rows
	// as there are draws, of graphs drawn given the observed dyads.
	Given [][]float64
	// Series holds, for each parameter, its statistic at θ in each draw.
	Series [][]float64
	// Tau is the longest autocorrelation time of a series, in draws.
	Tau float64
	// Stuck says that the chains mixed too slowly to reach the size asked for.
	Stuck bool
	// Controls, which may be nil, improve the means. Gain is the least factor by which they shrink the variance of one.
	Controls *diagnose.Controls
	Gain     float64

	rows, given, controls [Chains][][]float64
	graphs                [Chains][][]ties.Pair
}

func (s *Sample) measure() {
	s.Rows = slices.Concat(s.rows[:]...)
	s.Series, s.Tau = s.reduced(s.Rows), 1
	all := s.Series
	if len(s.Model.Unknown) > 0 {
		s.Given = slices.Concat(s.given[:]...)
		all = slices.Concat(all, s.reduced(s.Given))
	} else if s.Given == nil {
		s.Given = [][]float64{s.Model.ObservedRow()}
	}
	for _, series := range all {
		s.Tau = max(s.Tau, diagnose.Tau(diagnose.Split(series, Chains)))
	}
	if s.Controls, s.Gain = nil, 1; len(s.controls[0]) == s.Length() {
		s.Controls = diagnose.NewControls(slices.Concat(s.controls[:]...), Chains, s.Tau)
	}
	if s.Controls == nil {
		return
	}
	worst := 0.0
	for _, series := range s.Series {
		if sd := stat.StdDev(series, nil); sd > 0 {
			worst = max(worst, s.Controls.MeanError(series, Chains)/sd)
		}
	}
	if s.Gain = 1 / (worst * worst * s.ESS()); !(s.Gain > 1 && worst > 0) {
		s.Controls, s.Gain = nil, 1
	}
}

// Width returns the length of the longest of some rows.
func Width(rows [][]float64) (width int) {
	for _, row := range rows {
		width = max(width, len(row))
	}
	return width
}

// Observed returns the observed statistics at θ: their mean given the data, if dyads are unknown.
func (s *Sample) Observed() (observed []float64) {
	for _, series := range s.reduced(s.Given) {
		observed = append(observed, stat.Mean(series, nil))
	}
	return observed
}

// reduced returns, for each parameter, the series of its statistic in some rows.
func (s *Sample) reduced(rows [][]float64) [][]float64 {
	theta := s.Theta
	jacobian, reduced := s.Model.Jacobian(theta, Width(rows)), make([]float64, len(theta))
	series := make([][]float64, len(theta))
	for k := range series {
		series[k] = make([]float64, len(rows))
	}
	for i, row := range rows {
		jacobian.Reduce(reduced, row)
		for k, x := range reduced {
			series[k][i] = x
		}
	}
	return series
}

// Length returns the number of draws from each chain.
func (s *Sample) Length() int { return len(s.rows[0]) }

// ESS returns the least effective size of a series.
func (s *Sample) ESS() float64 { return float64(len(s.Rows)) / s.Tau }

// Graphs returns the ties of each draw, if the ensemble kept them.
func (s *Sample) Graphs() [][]ties.Pair { return slices.Concat(s.graphs[:]...) }

// Moments returns the mean of the statistics, and their covariance, which is the Fisher information.
func (s *Sample) Moments() (mean []float64, covariance *mat.SymDense) {
	draws := mat.NewDense(len(s.Series), len(s.Rows), slices.Concat(s.Series...))
	for _, series := range s.Series {
		mean = append(mean, stat.Mean(series, nil))
	}
	covariance = &mat.SymDense{}
	stat.CovarianceMatrix(covariance, draws.T(), nil)
	return mean, covariance
}
