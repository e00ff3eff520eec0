package ergmnb_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

const awkwardLabel = `=1+1; $(touch x) 'é' "q"`

// sampleStudy has every kind of task, and one that fails.
func sampleStudy(dir string, replicates int) ergmnb.Study {
	families := ergmnb.NewModel(datasets.Florentine()).Edges()
	own := families.DyadTerm("near", func(i, j int) float64 { return math.Abs(float64(i - j)) })
	closure := families.Triangle().MLE().Accuracy(0.2).LogLikError(0.3)
	return ergmnb.NewStudy(dir).
		Add(awkwardLabel, closure.Seed(7)).
		Add("collinear", families.KStar(1).MLE()).
		Add("several", families.Simulate(-1.5).Then("pseudo", own.MPLE()).
			Then("robbins", families.KStar(2).RobbinsMonro().Accuracy(0.2).SkipLogLik()).
			Then("at zero", families.LogLik(0)).Then("posterior", own.Bayes().ESS(100)).
			Then("profile", families.CurvedGWESP().MLE().Accuracy(0.2).Profile("gwesp.decay", 0.1))).
		Replicate("null", replicates, families.Simulate(-1).Then("plain", families.Bayes().ESS(100).Evidence()).
			Then("own", own.Bayes().ESS(100).Evidence()).Compare("own", "plain"))
}

func wantSameRows(t *testing.T, got, want ergmnb.StudyResults) {
	t.Helper()
	if fmt.Sprintf("%#v", got) != fmt.Sprintf("%#v", want) {
		t.Errorf("got\n%+v\nwant\n%+v", got.Rows, want.Rows)
	}
}

func finished(t *testing.T, dir string) map[string]time.Time {
	times := map[string]time.Time{}
	entries, _ := os.ReadDir(filepath.Join(dir, "results"))
	for _, entry := range entries {
		times[entry.Name()] = ergmnb.Must(entry.Info()).ModTime()
	}
	return times
}

func TestAStudyRunsOnlyWhatIsMissing(t *testing.T) {
	dir := t.TempDir()
	first := ergmnb.Must(sampleStudy(dir, 2).Run())
	alone := ergmnb.Must(ergmnb.NewModel(datasets.Florentine()).Edges().Triangle().MLE().Accuracy(0.2).LogLikError(0.3).Seed(7).Run())
	if rows := first.Rows; rows[1].Value != alone.Coef[1] || rows[2].Value != alone.LogLik ||
		!strings.Contains(rows[3].Failure, "collinear") || strings.Count(first.String(), "failed") != 1 {
		t.Errorf("got %v", first)
	}
	before := finished(t, dir)
	if partial := ergmnb.Must(sampleStudy(dir, 4).Results()); partial.Pending != 2 || partial.SaveCSV(filepath.Join(dir, "x.csv")) == nil {
		t.Errorf("got %v", partial)
	}
	more := ergmnb.Must(sampleStudy(dir, 4).Run())
	for name, written := range before {
		if after := finished(t, dir); len(after) != 7 || !after[name].Equal(written) {
			t.Errorf("%d results, and one of the first was written again", len(after))
		}
	}
	wantSameRows(t, more, ergmnb.Must(sampleStudy(t.TempDir(), 4).Workers(1).Run()))
	factors, plain, own := ergmnb.Must(more.Groups("own over plain", "log Bayes factor"))[0],
		ergmnb.Must(more.Groups("plain", "log evidence"))[0], ergmnb.Must(more.Groups("own", "log evidence"))[0]
	if len(slices.Compact(slices.Sorted(slices.Values(factors.Values)))) != 4 || factors.Values[3] != own.Values[3]-plain.Values[3] {
		t.Errorf("got %v", factors)
	}

	if groups := ergmnb.Must(more.Groups("mle", "edges")); len(groups) != 2 || !math.IsNaN(groups[1].Values[0]) {
		t.Errorf("a label whose task failed must stay: %v", groups)
	}

	path, fixture := filepath.Join(dir, "rows.csv"), "testdata/format-1/study.csv"
	ergmnb.Check(more.SaveCSV(path))
	if _, err := os.Stat(fixture); err != nil && *writeFixtures {
		ergmnb.Check(first.SaveCSV(fixture))
	}
	wantSameRows(t, ergmnb.Must(ergmnb.LoadStudyResults(path)), more)
	ergmnb.Check(ergmnb.Must(ergmnb.LoadStudyResults(fixture)).SaveCSV(path))
	if text := string(ergmnb.Must(os.ReadFile(path))); text != string(ergmnb.Must(os.ReadFile(fixture))) ||
		!strings.Contains(text, `"'=1+1`) {
		t.Errorf("the fixture changed on its way through Load and Save:\n%s", text)
	}
}

func TestStudiesKeepMistakes(t *testing.T) {
	m, dir := ergmnb.NewModel(datasets.Florentine()).Edges(), filepath.Join(t.TempDir(), "new")
	study, draw := ergmnb.NewStudy(dir), m.Simulate(-1)
	closing := m.ChangeTerm("closed", func(g ergmnb.Graph, i, j int) float64 { return float64(g.SharedPartners(i, j)) }).MPLE()
	for want, s := range map[string]ergmnb.Study{
		"has no tasks":                study,
		"is used twice":               study.Add("a", m.MLE()).Add("a", m.MPLE()),
		`a: nodecov("welth")`:         study.Add("a", m.NodeCov("welth").MLE()),
		"of other nodes":              study.Add("a", draw.Then("b", ergmnb.NewModel(datasets.Karate()).Edges().MLE())),
		"two evidences":               study.Add("a", draw.Then("b", m.MLE()).Then("c", m.Bayes().Evidence()).Compare("b", "c")),
		"cannot be sent to a cluster": study.Add("a", closing).Slurm(ergmnb.Slurm{}),
		"such as 30 * time.Minute":    study.Add("a", m.MLE()).Slurm(ergmnb.Slurm{Time: 30}),
	} {
		wantError(t, errorOf(s.Run()), want)
	}
	if _, err := os.Stat(dir); err == nil {
		t.Error("a study with a mistake made its folder")
	}
	if rows := ergmnb.Must(study.Add("a", closing).Run()).Rows; rows[1].Quantity != "closed" || len(finished(t, dir)) > 0 {
		t.Errorf("a function's result must be computed, and not kept: %v", rows)
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	wantError(t, errorOf(study.Add("a", m.MLE()).RunContext(stopped)), "goes on from here")
}

// With small effects the log-odds of a tie is near linear, so the variance of the degrees follows from that of the effects.
func TestSimulationWithRandomEffects(t *testing.T) {
	const n, sigma2 = 60, 0.04
	m := ergmnb.NewModel(ergmnb.NewNetwork(ergmnb.Numbered(n), nil)).RandomEffects()
	drawn, variance := ergmnb.Must(m.Simulate(0, sigma2).Draws(400).KeepNetworks().Run()), 0.0
	for _, network := range drawn.Networks() {
		variance += stat.Variance(network.Degrees(), nil) / 400
	}
	within(t, "the variance of the degrees", variance, (n-2)*0.25*(1-sigma2/2)+sigma2*math.Pow((n-2)*0.25*(1-sigma2/2), 2), 0.8)
	within(t, "the ties", drawn.Means()[0], n*(n-1)/4, 6)
	wantError(t, errorOf(m.Simulate(0, -1).Run()), "mu, sigma2", "no negative variance")
}

func TestAGroupsPercentagesLeaveOutFailures(t *testing.T) {
	g := ergmnb.Group{Values: []float64{-1, 0, 2, math.NaN(), math.Inf(1)}}
	if g.Below(0) != 25 || g.Above(0) != 50 {
		t.Errorf("%v%% below and %v%% above", g.Below(0), g.Above(0))
	}
}
