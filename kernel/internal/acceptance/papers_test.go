//go:build unix

package acceptance

import (
	"math"
	"path/filepath"
	"strings"
	"testing"
)

// paperChecks hold the tables of each paper's notebook to the published figures, or where those are in doubt, to an independent
// calculation with long chains. Each of a paper's columns is shown as published, computed and, if it has errors, their distance.
var paperChecks = map[string]func(*testing.T, []writtenCell){
	"lazega.ipynb":               checkHunterAndHandcock,
	"krackhardt-posterior.ipynb": checkKoskinen,
	"conditional.ipynb":          checkSnijdersAndVanDuijn,
	"karate.ipynb":               checkThiemichen,
	"simulation-study.ipynb":     checkSimulationStudy,
	"monastery.ipynb":            checkSampsonsWaves,
	"counts.ipynb":               checkCounts,
}

func TestTheCommittedTablesReproduceThePapers(t *testing.T) {
	for name, check := range paperChecks {
		t.Run(name, func(t *testing.T) { check(t, readCells(t, filepath.Join(notebooksDir, name))) })
	}
}

func checkHunterAndHandcock(t *testing.T, cells []writtenCell) {
	counts := findTable(t, cells, "Figure 1.")
	for row, want := range []float64{0, 1, 1, 3, 0, 1, 4, 1, 0} {
		counts.want(row, 2, want, 0)
	}
	const model1, model2 = 2, 5
	estimates := findTable(t, cells, "Table 1.")
	for row, independent := range map[int]float64{0: 0.606, 2: 0.024, 3: 0.377, 4: 0.764, 5: 0.706, 6: 1.132} {
		estimates.want(row, model1, independent, 0.15*estimates.spread(row, model1))
	}
	for row, published := range []float64{0.878, 0.814, 0.023, 0.390, 0.757, 0.688, 1.123} {
		estimates.want(row, model2, published, 0.25*estimates.spread(row, model2))
	}
	deviances := findTable(t, cells, "Table 2.")
	for row, want := range []float64{598.78, 501.80, 457.4, 456.5} {
		deviances.want(row, 2, want, 0.6)
	}
	wantText(t, "Table 2", deviances.text, "mixes two scales")
	conditional := findTable(t, cells, "Deviances given the number of ties")
	conditional.want(1, 3, 451.0, 0.6)
	conditional.want(2, 3, 450.2, 0.6)
}

func checkSampsonsWaves(t *testing.T, cells []writtenCell) {
	table := findTable(t, cells, "The separable model")
	for row, published := range map[int]float64{1: -3.476, 2: 2.062, 3: -0.140, 4: 0.395, 6: 0.217, 7: 0.785, 8: -0.189, 9: 0.503} {
		table.want(row, 2, published, 0.25*table.spread(row, 2))
	}
}

func checkCounts(t *testing.T, cells []writtenCell) {
	for title, estimates := range map[string][]float64{
		"The karate club's counts": {0.985, -3.850, 0.207, -0.098, -0.664, -0.885, -1.149, 1.816},
		"The monks' counts":        {-0.047, -3.461, 1.390, 0.217, -0.254},
	} {
		table := findTable(t, cells, title)
		for row, published := range estimates {
			table.want(row, 2, published, 0.25*table.spread(row, 2))
		}
	}
}

func checkKoskinen(t *testing.T, cells []writtenCell) {
	observed := findTable(t, cells, "Observed statistics")
	for row, want := range []float64{102, 23, 219, 44, 246, 397, 475} {
		observed.want(row, 1, want, 0)
	}
	const defaultSampler = 7
	table := findTable(t, cells, "Table 1.")
	for row, independent := range [][2]float64{
		{-1.90, 0.61}, {2.17, 0.45}, {0.070, 0.080}, {-0.01, 0.20}, {-0.027, 0.105}, {0.227, 0.047}, {-0.144, 0.061},
	} {
		table.want(row, defaultSampler, independent[0], 0.4*independent[1])
		table.wantSpread(row, defaultSampler, independent[1], 0.25)
	}
	wantText(t, "Table 1", table.text, "edge of degeneracy", "(.656)", "(.0666)")
	likelihoods := findTable(t, cells, "Log-likelihood of the full model")
	likelihoods.want(1, 1, -194.2, 0.4)
	likelihoods.want(3, 1, -206.3, 0.4)
	if likelihoods.value(0, 1) < likelihoods.value(1, 1) {
		t.Errorf("our MLE is less likely than the published one:\n%s", likelihoods.text)
	}
	factors := findTable(t, cells, "Figure 4.")
	for row, independent := range map[int]float64{0: 0.6, 1: 0.20, 3: 0.065} {
		factors.want(row, 1, math.Log(independent), math.Ln2)
	}
	findTable(t, cells, "The three models").want(2, 1, -231.38, 0.04)
}

func checkSnijdersAndVanDuijn(t *testing.T, cells []writtenCell) {
	const observed, firstWay, columnsOfAWay = 2, 4, 3
	for title, independent := range map[string][3][]float64{
		"Table 1.": {{1.57, 0.350, -0.557}, {2.67, 0.206, 0.068}, {2.92, -0.063, 0.086}},
		"Table 2.": {{0.89, 0.216, -0.337}, {2.09, 0.032, 0.045}, {2.03, -0.177, 0.026}},
		"Table 3.": {nil, {3.38, 0.343, -0.07, 0.41, 0.57}, {4.04, 0.07, 0.11, 0.41, 0.66}},
		"Table 4.": {nil, {3.71, 0.301, -0.21, 0.27, 0.49}, {4.24, 0.08, -0.08, 0.34, 0.63}},
	} {
		table, terms := findTable(t, cells, title), len(independent[1])
		for k := range terms {
			estimate, statistic := 1+k, 2+terms+k // each half has a subheading
			count := table.value(statistic, observed-1)
			if title == "Table 2." && k == 2 {
				count = 186 // the paper's copy of the data had 188
			}
			table.want(statistic, observed, count, 0)
			for way, want := range independent {
				column := firstWay + way*columnsOfAWay
				if want == nil { // an unstable fit is held to the paper's own error
					table.want(estimate, column, table.value(estimate, column-1), table.spread(estimate, column-1))
					wantText(t, title, table.text, "Given the ties: The fit is unstable")
				} else {
					table.want(estimate, column, want[k], 0.3*table.spread(estimate, column))
				}
				table.want(statistic, column, count, 0.25*table.spread(statistic, column)) // a t-ratio below 0.1, and a new sample's noise
			}
		}
		if converged := strings.Count(table.text, ": Converged."); converged != len(independent) {
			t.Errorf("%d of the fits have converged:\n%s", converged, table.text)
		}
	}
	search := findTable(t, cells, "Dropping each")
	if got := strings.Join(search.rows[5], " "); got != "5 1 21→22" {
		t.Errorf("the ties that give all five statistics: %s", got)
	}
	rules := findTable(t, cells, "Likeness in citations")
	rules.want(1, 1, 16, 0)
	rules.want(1, 2, 19.29, 0.005)
}

func checkThiemichen(t *testing.T, cells []writtenCell) {
	const papers, converged, acceptance = 2, 4, 7
	const edges, triangles, mu, variance, mixedTriangles = 1, 2, 4, 5, 6
	table := findTable(t, cells, "Table 1.")
	table.want(edges, papers, -2.32, 0.05)
	table.want(triangles, papers, 0.54, 0.05)
	table.want(edges, acceptance, 0.43, 0.05)
	for row, want := range map[int][2]float64{edges: {-1.97, 0.12}, triangles: {0.165, 0.038},
		mu: {-1.165, 0.19}, mixedTriangles: {0.03, 0.17}} {
		table.want(row, converged, want[0], 0.4*want[1])
	}
	if off := math.Log(table.value(variance, converged) / 0.70); !(math.Abs(off) <= 0.4*0.48) {
		t.Errorf("the log of σ² is off by %.2f", off)
	}
	factors := findTable(t, cells, "Bayes factors for the karate club")
	for row, want := range []float64{-231.8, -218.7, -214.7} {
		factors.want(row, 1, want, 0.5)
	}
	factors.want(1, 2, 13, 1.5)

	standIn := findTable(t, cells, "Table 2.")
	for _, row := range []int{0, 1, 2, 4} {
		standIn.want(row, 2, standIn.value(row, 3), 3*standIn.spread(row, 2))
	}
	if factors := findTable(t, cells, "Bayes factors for the stand-in"); !(factors.value(1, 2) < 0) {
		t.Errorf("the fixed model does not win:\n%s", factors.text)
	}
}

// Of Table 3, the densities and the main finding agree with the paper.
func checkSimulationStudy(t *testing.T, cells []writtenCell) {
	const density, aboveFive, bernoulli = 2, 14, 4
	table := findTable(t, cells, "Table 3.")
	table.want(bernoulli, density, 1/(1+math.Exp(2)), 0.005)
	for row := bernoulli; row < len(table.rows); row++ {
		table.want(row, density, table.value(row, density-1), 0.01)
		table.want(row, aboveFive, 0, 0)
	}
	table.want(0, aboveFive, 100, 5)
}
