package ergmnb

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/codec"
	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/study"
	"github.com/ergmnb/lab/ergmnb/internal/words"
	"github.com/ergmnb/lab/internal/safe"
)

// StudyRow is one figure of one task. NaN stands for what the method does not give.
type StudyRow struct {
	Label string `json:"label"`
	// Replicate counts from 1, and is 0 for a task from [Study.Add].
	Replicate int `json:"replicate"`
	// Step is the name given to Then, or else the method.
	Step string `json:"step"`
	// Quantity is a parameter, a simulated statistic, "density", "log-likelihood", "log evidence", or what [Pipeline.Compare] gives.
	Quantity string  `json:"quantity"`
	Value    float64 `json:"value"`
	// SE is a standard error, or the standard deviation of a posterior or a simulation.
	SE   float64 `json:"se"`
	MCSE float64 `json:"mcse"`
	// Warning holds the step's warnings, and Failure why it has no result.
	Warning string `json:"warning"`
	Failure string `json:"failure"`
}

// StudyResults is the tidy table of a study.
type StudyResults struct {
	Rows []StudyRow
	// Pending is the number of tasks that have no rows yet.
	Pending int
}

func rowsOf(result Result) (rows []StudyRow) {
	var warnings []string
	add := func(quantity string, value, se, mcse float64) {
		rows = append(rows, StudyRow{Quantity: quantity, Value: value, SE: se, MCSE: mcse, Warning: strings.Join(warnings, " ")})
	}
	nan := math.NaN()
	switch r := result.(type) {
	case Fit:
		warnings = r.Warnings
		for k, name := range r.Names {
			if add(name, r.Coef[k], r.SE[k], nan); r.MCSE != nil {
				rows[k].MCSE = r.MCSE[k]
			}
		}
		add("log-likelihood", r.LogLik, nan, r.LogLikMCSE)
	case Posterior:
		warnings = r.Warnings
		for k, name := range r.Names {
			add(name, r.Mean[k], r.SD[k], r.MCSE[k])
		}
	case Evidence:
		warnings = r.Warnings
		add("log evidence", r.Value, nan, r.MCSE)
	case LogLik:
		warnings = r.Warnings
		add("log-likelihood", r.Value, nan, r.MCSE)
	case Profile:
		warnings = r.Warnings
		for i, x := range r.Curve.X {
			add(fmt.Sprint("log-likelihood at ", x), r.Curve.Y[i], nan, r.Curve.MCSE[i])
		}
	case Simulation:
		warnings = r.Warnings
		for k, name := range r.Names {
			mean, sd := stat.MeanStdDev(r.column(k), nil)
			add(name, mean, sd, nan)
		}
	}
	return rows
}

func gather(tasks []task, outcomes []study.Outcome) (r StudyResults) {
	for i, outcome := range outcomes {
		if outcome.Pending() {
			r.Pending++
			continue
		}
		rows := []StudyRow{{Value: math.NaN(), SE: math.NaN(), MCSE: math.NaN(), Failure: outcome.Failure}}
		if outcome.Result != nil {
			_ = codec.Unmarshal(outcome.Result, &rows) // this code wrote it, and the store has checked its sum
		}
		for _, row := range rows {
			row.Label, row.Replicate = tasks[i].Label, tasks[i].replicate
			r.Rows = append(r.Rows, row)
		}
	}
	return r
}

// Table returns what [StudyResults.Show] shows: each quantity over its replicates, and the failures.
func (r StudyResults) Table() Table {
	const most = 60
	t := display.Table{Title: "Study", Columns: []string{"label", "step", "quantity", "replicates", "mean", "sd", "with warnings"}}
	t.Verbatim = []int{1, 2}
	var order [][3]string
	values, warned, failures := map[[3]string][]float64{}, map[[3]string]int{}, 0
	for _, row := range r.Rows {
		key := [3]string{row.Label, row.Step, row.Quantity}
		if row.Failure != "" {
			if failures++; failures <= 5 {
				t.Warnings = append(t.Warnings, fmt.Sprintf("%s, replicate %d, %s failed: %s",
					row.Label, row.Replicate, row.Step, row.Failure))
			}
			continue
		}
		if values[key] == nil {
			order = append(order, key)
		}
		if values[key] = append(values[key], row.Value); row.Warning != "" {
			warned[key]++
		}
	}
	for _, key := range order[:min(len(order), most)] {
		mean, sd := stat.MeanStdDev(values[key], nil)
		t.Rows = append(t.Rows, append(key[:], strconv.Itoa(len(values[key])),
			display.Short(mean, 4), display.Short(sd, 2), strconv.Itoa(warned[key])))
	}
	if t.Notes = []string{"Rows and SaveCSV have every replicate, with its errors and warnings."}; len(order) > most {
		t.Notes[0] = fmt.Sprintf("These are the first %d of %d quantities. %s", most, len(order), t.Notes[0])
	}
	if failures > 5 {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%d more rows are failures.", failures-5))
	}
	if r.Pending > 0 {
		t.Warnings = append(t.Warnings, fmt.Sprintf("This leaves out %s with no result yet.", words.Count(r.Pending, "task")))
	}
	return Table{table: t}
}

// Show shows a summary of the rows.
func (r StudyResults) Show() { r.Table().Show() }

// String returns what [StudyResults.Show] shows, as text.
func (r StudyResults) String() string { return r.Table().String() }

var studyColumns = []string{"label", "replicate", "step", "quantity", "value", "se", "mcse", "warning", "failure"}

// SaveCSV writes the rows, with all their digits. A text that a spreadsheet would run as a formula gets an apostrophe before it.
func (r StudyResults) SaveCSV(path string) error {
	if r.Pending > 0 {
		return fmt.Errorf("cannot save %s: there is no result yet for %s, and the file would not show it; use Run to finish",
			path, words.Count(r.Pending, "task"))
	}
	text := func(s string) string {
		if strings.HasPrefix(s, "'") { // so that one can always be taken off
			return "'" + s
		}
		return safe.Cell(s)
	}
	number := func(x float64) string {
		return strings.TrimPrefix(strings.TrimSuffix(strconv.FormatFloat(x, 'g', -1, 64), "NaN"), "+")
	}
	rows := [][]string{studyColumns}
	for _, row := range r.Rows {
		rows = append(rows, []string{text(row.Label), strconv.Itoa(row.Replicate), text(row.Step), text(row.Quantity),
			number(row.Value), number(row.SE), number(row.MCSE), text(row.Warning), text(row.Failure)})
	}
	var file bytes.Buffer
	if err := csv.NewWriter(&file).WriteAll(rows); err != nil {
		return err
	}
	return safe.WriteFile(path, file.Bytes())
}

// LoadStudyResults reads a file that [StudyResults.SaveCSV] wrote.
func LoadStudyResults(path string) (r StudyResults, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return r, err
	}
	rows, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(text, []byte("\ufeff")))).ReadAll()
	if err != nil || len(rows) == 0 || !slices.Equal(rows[0], studyColumns) || !utf8.Valid(text) {
		return r, errors.Join(fmt.Errorf("%s is not a file from SaveCSV, which is UTF-8 with the columns %s",
			path, strings.Join(studyColumns, ",")), err)
	}
	for i, cells := range rows[1:] {
		var numbers [4]float64
		for k, at := range []int{1, 4, 5, 6} {
			numbers[k], err = strconv.ParseFloat(cmp.Or(cells[at], "NaN"), 64)
			if err != nil || k == 0 && numbers[k] != float64(int32(numbers[k])) {
				return StudyResults{}, fmt.Errorf("%s, row %d: the %s %q is not a number; save the results again",
					path, i+2, studyColumns[at], cells[at])
			}
		}
		plain := func(at int) string { return strings.TrimPrefix(cells[at], "'") }
		r.Rows = append(r.Rows, StudyRow{plain(0), int(numbers[0]), plain(2), plain(3),
			numbers[1], numbers[2], numbers[3], plain(7), plain(8)})
	}
	return r, nil
}
