package ergmnb

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// Show shows the summaries, the verdict on the chains, and any warnings.
func (p Posterior) Show() { p.Table().Show() }

// String returns what [Posterior.Show] shows, as text.
func (p Posterior) String() string { return p.Table().String() }

// Table returns what [Posterior.Show] shows. It folds away the parameters of single nodes, unless there are no others.
func (p Posterior) Table() Table { return p.table(p.parameters.folded(p.Names)) }

// FullTable is [Posterior.Table] with the fixed parameters of single nodes.
func (p Posterior) FullTable() Table { return p.table(func(string) bool { return false }) }

var posteriorColumns = []string{"mean", "sd", "2.5%", "97.5%", "ESS", "tail ESS", "R-hat"}

func posteriorRow(e Estimate, r diagnose.Ranked) []string {
	decimals := display.Decimals(e.SE, 2)
	return []string{e.Name, display.Number(e.Value, decimals), display.Number(e.SE, decimals),
		display.Number(e.Low, decimals), display.Number(e.High, decimals),
		display.Number(r.Bulk, 0), display.Number(r.Tail, 0), display.Number(r.RHat, 3)}
}

func (p Posterior) table(hidden func(string) bool) Table {
	if err := notRun(p.check()); err != nil {
		return Table{err: err}
	}
	t := p.heading(p.Method)
	t.Columns, t.Warnings = append([]string{"parameter"}, posteriorColumns...), p.Warnings
	for k, name := range p.Names {
		if !hidden(name) {
			t.Rows = append(t.Rows, posteriorRow(Estimate{name, p.Mean[k], p.SD[k], p.Low[k], p.High[k]},
				diagnose.Ranked{Bulk: p.ESS[k], Tail: p.TailESS[k], RHat: p.RHat[k]}))
		}
		if p.parameters.is(name, model.Variance) {
			logs := slices.Clone(p.Sample.Series[k])
			for i, x := range logs {
				logs[i] = math.Log(x)
			}
			t.Notes = append(t.Notes, fmt.Sprintf("The geometric mean of %s is %.2g, and the sd of its log is %.2f.",
				name, p.GeometricMean(name), stat.StdDev(logs, nil)))
		}
	}
	if left := len(p.Names) - len(t.Rows); left > 0 {
		t.Notes = append(t.Notes, "FullTable also shows "+words.Count(left, "vertex parameter")+".")
	}
	t.Notes = append(t.Notes, p.Notes...)
	return Table{table: t}
}

// EffectTable returns the random effects by label, with their intervals and diagnostics.
func (p Posterior) EffectTable() Table {
	if len(p.EffectSample.Names) == 0 {
		return Table{err: errNoEffects}
	}
	t := p.heading("Random effects")
	t.Columns, t.Warnings = append([]string{"node"}, posteriorColumns...), p.Warnings
	for k, e := range p.Effects() {
		t.Rows = append(t.Rows, posteriorRow(e, diagnose.Rank(p.EffectSample.Series[k], p.EffectSample.Count)))
	}
	return Table{table: t}
}

// Beside returns a table of the posterior beside published figures, with the
// distance between them in standard deviations. A variance is given by its geometric mean.
func (p Posterior) Beside(published Published) Table {
	t, estimates := p.Table(), p.Estimates()
	if t.err != nil {
		return t
	}
	for _, k := range p.centreVariances(estimates) {
		estimates[k].Name += ", geometric mean"
	}
	return beside(t.table, estimates, published, "sd")
}

// centreVariances puts the geometric mean of each variance in the place of its mean, and returns those places.
func (p Posterior) centreVariances(estimates []Estimate) (places []int) {
	for k, e := range estimates {
		if p.parameters.is(e.Name, model.Variance) {
			estimates[k].Value, places = p.GeometricMean(e.Name), append(places, k)
		}
	}
	return places
}
