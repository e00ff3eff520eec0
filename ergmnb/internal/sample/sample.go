package sample

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Sample is the draws of an ensemble at one θ.
type Sample struct {
	Model *model.Model
	Theta []float64
	Thin  int
	// Chains is the number of chains.
	Chains int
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
	// NetGain is Gain over the factor by which the controls slow the chains, and at least 1.
	NetGain float64

	rows, given, controls [][][]float64
	graphs                [][]ties.List
	// burnIn is the sweeps that each chain took at θ before its first draw.
	burnIn int
}

// dropFirst drops the first draws of each chain.
func (s *Sample) dropFirst(draws int) {
	for i := range s.Chains {
		for _, list := range []*[][]float64{&s.rows[i], &s.given[i], &s.controls[i]} {
			*list = (*list)[min(draws, len(*list)):]
		}
		s.graphs[i] = s.graphs[i][min(draws, len(s.graphs[i])):]
	}
	s.burnIn += draws * s.Thin
	s.measure()
}

// halve keeps the second of each two draws. Its control variates are the sum of both, as if the chains had thinned twice as much.
func (s *Sample) halve() {
	odd := s.Length() % 2
	for i := range s.Chains {
		for at := odd + 1; at < len(s.controls[i]); at += 2 {
			floats.Add(s.controls[i][at], s.controls[i][at-1])
		}
		s.rows[i], s.given[i] = everyOther(s.rows[i], odd+1), everyOther(s.given[i], odd+1)
		s.controls[i], s.graphs[i] = everyOther(s.controls[i], odd+1), everyOther(s.graphs[i], odd+1)
	}
	s.Thin *= 2
	s.measure()
}

func everyOther[T any](all []T, first int) (kept []T) {
	for at := first; at < len(all); at += 2 {
		kept = append(kept, all[at])
	}
	return kept
}

func (s *Sample) measure() {
	s.Rows = slices.Concat(s.rows...)
	s.Series, s.Tau = s.reduced(s.Rows), 1
	if beside := s.Model.Beside; beside != nil { // the networks beside count with their expected statistics
		for k, gap := range beside.Eval(s.Theta, true).Gradient {
			floats.AddConst(-gap, s.Series[k])
		}
	}
	all := s.Series
	if s.Model.Incomplete() {
		s.Given = slices.Concat(s.given...)
		all = slices.Concat(all, s.reduced(s.Given))
	} else if s.Given == nil {
		s.Given = [][]float64{s.Model.ObservedRow()}
	}
	for _, series := range all {
		s.Tau = max(s.Tau, diagnose.Tau(diagnose.Split(series, s.Chains)))
	}
	s.Controls, s.Gain, s.NetGain = nil, 1, 1
	if len(s.controls[0]) == s.Length() {
		s.Controls = NewControls(s.Model, slices.Concat(s.controls...), s.Chains, s.Tau, s.Series...)
	}
	if s.Controls == nil {
		return
	}
	worst := 0.0
	for _, series := range s.Series {
		if sd := stat.StdDev(series, nil); sd > 0 {
			worst = max(worst, s.Controls.MeanError(series, s.Chains)/sd)
		}
	}
	const mostGain = 1000 // where ties are independent, the controls leave nothing but rounding
	s.Gain = min(1/(worst*worst*s.ESS()), mostGain)
	if !(s.Gain > 1 && worst > 0) {
		s.Controls, s.Gain = nil, 1
	}
}

// NewControls returns the control variates for some series of a model's draws, or nil. On a small network a rare graph
// can undo a regression that seemed close.
func NewControls(m *model.Model, draws [][]float64, chains int, tau float64, series ...[]float64) *diagnose.Controls {
	if m.Small() {
		return diagnose.NewControls(draws, chains, tau)
	}
	return diagnose.CloseControls(draws, chains, tau, series...)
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

// Sweeps returns the sweeps of all chains that the draws span.
func (s *Sample) Sweeps() int { return len(s.Rows) * s.Thin }

// SweepsPerDraw returns the longest autocorrelation time, in sweeps: what one independent draw costs.
func (s *Sample) SweepsPerDraw() float64 { return s.Tau * float64(s.Thin) }

// Influence returns, for each parameter, the series by which the draws move its estimate: the statistics over their covariance.
func (s *Sample) Influence() (series [][]float64) {
	_, covariance := s.Moments()
	var influence mat.Dense
	influence.Mul(newton.Inverse(covariance, nil), mat.NewDense(len(s.Series), len(s.Rows), slices.Concat(s.Series...)))
	for k := range s.Series {
		series = append(series, influence.RawRowView(k))
	}
	return series
}

// Lead returns how many times as fast as the slowest statistic the slowest [Sample.Influence] mixes. The statistics often
// swell and shrink together, widely and slowly. The data then fix that direction so well that it adds little to any estimate's error.
func (s *Sample) Lead() float64 {
	tau := 1.0
	for _, series := range s.Influence() {
		tau = max(tau, diagnose.Tau(diagnose.Split(series, s.Chains)))
	}
	return max(s.Tau/tau, 1)
}

// Graphs returns the graph of each draw, if the ensemble kept them.
func (s *Sample) Graphs() []ties.List { return slices.Concat(s.graphs...) }

// Moments returns the mean of the statistics, and their covariance, which is the Fisher information.
func (s *Sample) Moments() (mean []float64, covariance *mat.SymDense) {
	for _, series := range s.Series {
		mean = append(mean, stat.Mean(series, nil))
	}
	covariance = &mat.SymDense{}
	stat.CovarianceMatrix(covariance, mat.NewDense(len(s.Series), len(s.Rows), slices.Concat(s.Series...)).T(), nil)
	return mean, s.Model.AddBeside(newton.Point{Gradient: make([]float64, len(mean)), Information: covariance}, s.Theta).Information
}
