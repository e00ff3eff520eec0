package ergmnb_test

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

func savedAs(t *testing.T, table ergmnb.Table, extension string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table"+extension)
	if err := table.Save(path); err != nil {
		t.Fatal(err)
	}
	return string(ergmnb.Must(os.ReadFile(path)))
}

// columnOf reads a column of a table's CSV file, which must be rectangular, as any program would.
func columnOf(t *testing.T, table ergmnb.Table, name string) (numbers []float64) {
	t.Helper()
	rows := ergmnb.Must(csv.NewReader(strings.NewReader(savedAs(t, table, ".csv"))).ReadAll())
	for _, row := range rows[1:] {
		cell := row[slices.Index(rows[0], name)]
		if cell == "" {
			cell = "NaN"
		}
		numbers = append(numbers, ergmnb.Must(strconv.ParseFloat(cell, 64)))
	}
	return numbers
}

func loaded[R ergmnb.Result](name string) R {
	return ergmnb.Must(ergmnb.Load[R]("testdata/format-1/" + name + ".json"))
}

func TestEveryResultIsTidyToTheLastDigit(t *testing.T) {
	fit, posterior, evidence := loaded[ergmnb.Fit]("fit"), loaded[ergmnb.Posterior]("posterior"), loaded[ergmnb.Evidence]("evidence")
	simulation, uniform, profile := loaded[ergmnb.Simulation]("simulation"),
		loaded[ergmnb.UniformTest]("uniform-test"), loaded[ergmnb.Profile]("profile")
	check, chances, all := loaded[ergmnb.GOF]("gof"), loaded[ergmnb.Probabilities]("probabilities"),
		loaded[ergmnb.Enumeration]("enumeration")
	small := ergmnb.NewModel(datasets.Florentine()).Edges()
	plain, wealthy := ergmnb.Must(small.MLE().Run()), ergmnb.Must(small.NodeCov("wealth").MLE().Run())
	test, deviances := ergmnb.Must(ergmnb.LikelihoodRatio(plain, wealthy)), ergmnb.Must(ergmnb.Deviances(plain, wealthy))
	study := ergmnb.Must(ergmnb.LoadStudyResults("testdata/format-1/study.csv"))
	for _, c := range []struct {
		table  ergmnb.Table
		column string
		starts []float64
	}{
		{fit.Tidy(), "estimate", fit.Coef},
		{fit.Tidy(), "se", fit.SE},
		{posterior.Tidy(), "mean", append(slices.Clone(posterior.Mean), posterior.Effects()[0].Value)},
		{evidence.Tidy(), "log_evidence", []float64{evidence.Value}},
		{loaded[ergmnb.LogLik]("loglik").Tidy(), "loglik", []float64{loaded[ergmnb.LogLik]("loglik").Value}},
		{simulation.Tidy(), "edges", ergmnb.Must(simulation.Series("edges"))},
		{check.Tidy(), "p", check.Panels[0].P},
		{chances.Tidy(), "marginal", chances.Marginal[0][1:2]},
		{uniform.Tidy(), "p", uniform.P},
		{profile.Tidy(), profile.Curve.YLabel, profile.Curve.Y},
		{all.Tidy(), "networks", all.Counts},
		{ergmnb.Must(small.Stats()).Tidy(), "value", []float64{20}},
		{wealthy.OddsRatios().Tidy(), "estimate", []float64{math.Exp(wealthy.Coef[0])}},
		{ergmnb.Must(ergmnb.Compare(evidence, evidence)).Tidy(), "probability", []float64{0.5, 0.5}},
		{test.Tidy(), "p", []float64{test.P}},
		{deviances.Tidy(), "deviance", deviances.Deviance},
		{study.Tidy(), "value", []float64{study.Rows[0].Value}},
		{school().Derive("third", "age / 3").NodeTable(), "third", []float64{10.0 / 3, 4, math.NaN()}},
		{school().WithUnknown([][2]string{{"a", "f"}}).TieTable(), "value", []float64{1, 1, 1, 1, math.NaN()}},
		{school().NodeTable().Top(2, "age"), "age", []float64{20, 14}},
	} {
		same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
		got := columnOf(t, c.table, c.column)
		if !slices.EqualFunc(got[:len(c.starts)], c.starts, same) || !slices.EqualFunc(got, ergmnb.Must(c.table.Numbers(c.column)), same) {
			t.Errorf("%s: got %v, want %v first", c.column, got, c.starts)
		}
	}
	wantError(t, ergmnb.Fit{}.Tidy().Err(), "not the result of a run")
}

func TestATableOfDataLosesNothing(t *testing.T) {
	n := ergmnb.NewNetwork(append(ergmnb.Numbered(70), "=cmd()", "1.23456789"), nil)
	if shown, file := n.NodeTable().String(), savedAs(t, n.NodeTable(), ".csv"); !strings.Contains(shown, "25 of 72 rows") ||
		!strings.Contains(shown, "1.23456789") || strings.Count(file, "\n") != 73 || !strings.Contains(file, "'=cmd()") {
		t.Error(shown, file)
	}
	extreme := ergmnb.Must(ergmnb.NewModel(tiny("abcd", "a-b c-d").WithText("g", []string{"x", "y", "x", "y"})).
		Edges().NodeMatch("g").MLE().Run())
	if file := savedAs(t, extreme.Tidy(), ".csv"); !math.IsInf(columnOf(t, extreme.Tidy(), "estimate")[1], -1) ||
		!strings.Contains(file, ",warnings\n") {
		t.Error(file)
	}
}

func TestATableOfModelsForAJournal(t *testing.T) {
	base := ergmnb.NewModel(datasets.Florentine()).Edges()
	wealthy, closure := ergmnb.Must(base.NodeCov("wealth").MLE().Run()), ergmnb.Must(base.GWESP(math.Ln2).MLE().Run())
	table := ergmnb.SideBySide(wealthy, closure).Rename("nodecov.wealth", "Wealth_1").Stars().Digits(3).Title("Marriages").Label("tab:m")
	for text, parts := range map[string][]string{
		table.String(): {"-2.595*** (0.536)", "Wealth_1", "0.011* (0.005)",
			"gwesp.fixed.0.6931 ", "*** p < 0.001"},
		table.Digits(6).String():   {"would change with the seed"},
		table.Intervals().String(): {"-2.595*** [-3.646, -1.544]", "95% confidence"},
		savedAs(t, table, ".tex"):  {`\caption{Marriages}`, `\label{tab:m}`, `$-$2.595$^{***}$ (0.536)`, `Wealth\_1`},
		savedAs(t, table, ".csv"):  {"edges,-2.595*** (0.536)"},
		closure.String():           {"gwesp(0.6931, fixed=TRUE)"},
		closure.Methods():          {"0.6931471805599453"},
		table.Rename("gwesp.fixed.0.6931", "Closure").Rename("Model 2", "Second").String(): {"Closure  ", "Second"},
	} {
		for _, part := range parts {
			if !strings.Contains(text, part) {
				t.Errorf("%q is not in\n%s", part, text)
			}
		}
	}
	wantError(t, table.Rename("edgs", "x").Err(), `did you mean "edges"`)
	wantError(t, table.Label(`}\input{x`).Err(), "could not stand in LaTeX")
	wantError(t, wealthy.Table().Stars().Err(), "SideBySide")
}

func TestUnnamedFitsAreToldApart(t *testing.T) {
	long := ergmnb.NewModel(datasets.Lazega()).Edges().NodeMatch("office").NodeMatch("practice").NodeCov("seniority")
	fit := func(m ergmnb.Model, seed uint64) ergmnb.Fit { return ergmnb.Must(m.MLE().Seed(seed).Run()) }
	for want, got := range map[string][]string{
		`Model 1|Model 2: + nodecov("age")|mine`: ergmnb.Labels(fit(long, 1), fit(long.NodeCov("age"), 1), fit(long, 1).Named("mine")),
		"Model 1: seed 1|Model 2: seed 2":        ergmnb.Labels(fit(long, 1), fit(long, 2)),
		"a (1)|a (2)":                            ergmnb.Labels(fit(long, 1).Named("a"), fit(long, 1).Named("a")),
	} {
		if strings.Join(got, "|") != want {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}
