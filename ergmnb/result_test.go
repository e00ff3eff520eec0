package ergmnb_test

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ergmnb/lab/ergmnb"
)

var writeFixtures = flag.Bool("fixtures", false, "write the files of testdata/format-N that are missing")

func savedModel() ergmnb.Model {
	network := tiny("abcdefg", "a-b b-c a-c a-e b-f c-d").WithText("<team>", strings.Split("x x x x Inf Inf Inf", " "))
	return ergmnb.NewModel(network).Edges().NodeMatch("<team>").With(ergmnb.Diff()).KStar(2)
}

// roundTrip saves and loads a result, and also opens the fixture of its kind. Each must save again unchanged.
func roundTrip[R ergmnb.Result](t *testing.T, name, format string, result R) {
	t.Helper()
	fresh, fixture := filepath.Join(t.TempDir(), name), filepath.Join("testdata", format, name+".json")
	if err := result.Save(fresh); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(fixture); err != nil && *writeFixtures {
		_ = result.Save(fixture)
	}
	if loaded := ergmnb.Must(ergmnb.Load[R](fresh)); loaded.String() != result.String() || loaded.Methods() != result.Methods() {
		t.Errorf("saved:\n%v\nloaded:\n%v", result, loaded)
	}
	for _, path := range []string{fresh, fixture} {
		again := filepath.Join(t.TempDir(), "again")
		if err := ergmnb.Must(ergmnb.Load[R](path)).Save(again); err != nil ||
			!bytes.Equal(ergmnb.Must(os.ReadFile(path)), ergmnb.Must(os.ReadFile(again))) {
			t.Errorf("%s changed on its way through Load and Save: %v", path, err)
		}
	}
}

func TestResultsOpenWhole(t *testing.T) {
	m := savedModel()
	fit := ergmnb.Must(m.MLE().Accuracy(0.2).Seed(1 << 63).Run()).Named("first")
	roundTrip(t, "fit", "format-1", fit)
	roundTrip(t, "simulation", "format-1", ergmnb.Must(fit.Simulate().Draws(8).KeepNetworks().Run()))
	roundTrip(t, "gof", "format-1", ergmnb.Must(fit.GOF().Draws(20).Run()))
	roundTrip(t, "probabilities", "format-1", ergmnb.Must(fit.Probabilities().Draws(20).Run()))
	roundTrip(t, "enumeration", "format-1", ergmnb.Must(ergmnb.NewModel(tiny("abcd", "a-b b-c")).Edges().Triangle().Enumerate().Run()))
	roundTrip(t, "loglik", "format-1", ergmnb.Must(m.LogLik(fit.Coef...).Run()))
	posterior := ergmnb.Must(ergmnb.NewModel(m.Network()).RandomEffects().Bayes().Prior(ergmnb.HalfNormalPrior(1)).MaxIterations(100).Run())
	roundTrip(t, "posterior", "format-1", posterior)
	roundTrip(t, "evidence", "format-1",
		ergmnb.Must(ergmnb.Must(ergmnb.Load[ergmnb.Posterior]("testdata/format-1/posterior.json")).Evidence().Run()))
	roundTrip(t, "uniform-test", "format-1", ergmnb.Must(ergmnb.NewModel(m.Network()).Triangle().FixEdges().UniformTest().Draws(20).Run()))
	roundTrip(t, "profile", "format-1",
		ergmnb.Must(ergmnb.NewModel(m.Network()).Edges().CurvedGWESP().MLE().Profile("gwesp.decay", 0.2).Run()))
}

// An earlier release would read a tapered result as untapered, so it must have a version that they refuse.
func TestTaperedResultsOpenWhole(t *testing.T) {
	m := ergmnb.NewModel(savedModel().Network()).Edges().KStar(2)
	fit := ergmnb.Must(m.TaperedBy(1.5).MLE().Accuracy(0.2).Run())
	roundTrip(t, "fit", "format-2", fit)
	roundTrip(t, "weakest", "format-2", ergmnb.Must(m.MLE().WeakestTaper().Accuracy(0.2).Run()))
	roundTrip(t, "gof", "format-2", ergmnb.Must(fit.GOF().Draws(20).Run()))
	text := string(ergmnb.Must(os.ReadFile("testdata/format-2/fit.json")))
	loaded := ergmnb.Must(ergmnb.Load[ergmnb.Fit]("testdata/format-2/fit.json"))
	if !strings.Contains(text, `"version":2`) || loaded.Model().TaperScale() != 1.5 ||
		!strings.Contains(loaded.Log().String(), "test passed") {
		t.Errorf("got %v", loaded)
	}
	weakest := ergmnb.Must(ergmnb.Load[ergmnb.Fit]("testdata/format-2/weakest.json"))
	if weakest.Model().TaperScale() != weakest.TaperScale {
		t.Errorf("the model has r = %g, and the fit %g", weakest.Model().TaperScale(), weakest.TaperScale)
	}
	path := filepath.Join(t.TempDir(), "fit.json")
	ergmnb.Check(os.WriteFile(path, []byte(strings.ReplaceAll(text, `"taper_r":1.5`, `"taper_r":-1`)), 0o600))
	wantError(t, errorOf(ergmnb.Load[ergmnb.Fit](path)), "damaged", "the taper's r is -1")
}

// An earlier release would take a fit to targets for one to the network's ties.
func TestTargetsAndResidualsOpenWhole(t *testing.T) {
	n := savedModel().Network()
	targeted := ergmnb.NewModel(n).Edges().KStar(2).TargetStats(6.5, 9).TargetCovariance([][]float64{{1, 2}, {2, 9}})
	roundTrip(t, "targets", "format-4", ergmnb.Must(targeted.MLE().Accuracy(0.2).Run()))
	pooled := ergmnb.NewModel(ergmnb.Pool(tiny("abcd", "a-b b-c a-c"), tiny("abc", "a-b"), tiny("abcd", "a-b b-c c-d")))
	roundTrip(t, "residuals", "format-4", ergmnb.Must(ergmnb.Must(pooled.Edges().Triangle().MLE().Run()).Residuals().Run()))
	loaded := ergmnb.Must(ergmnb.Load[ergmnb.Fit]("testdata/format-4/targets.json"))
	if again := ergmnb.Must(loaded.Model().MLE().Run()); !strings.Contains(again.String(), "target statistics 6.5, 9") ||
		!warns(again.Notes, "include the covariance") {
		t.Errorf("got %v", again)
	}
	for _, name := range []string{"targets", "residuals"} {
		if text := ergmnb.Must(os.ReadFile("testdata/format-4/" + name + ".json")); !bytes.Contains(text, []byte(`"version":4`)) {
			t.Errorf("%s: got %.80s", name, text)
		}
	}
}

func TestLoadRefusesWhatItCannotRead(t *testing.T) {
	whole := string(ergmnb.Must(os.ReadFile("testdata/format-1/fit.json")))
	for want, text := range map[string]string{
		"not a whole file":        whole[:len(whole)/2],
		"must be UTF-8":           strings.Replace(whole, "first", "f\xefrst", 1),
		"not a file from Save":    `{"names": []}`,
		"update ergmnb":           strings.Replace(whole, `"version":1`, `"version":99`, 1),
		"Load[ergmnb.Simulation]": string(ergmnb.Must(os.ReadFile("testdata/format-1/simulation.json"))),
		"differ in length":        strings.Replace(whole, `"coef":[`, `"coef":[1,`, 1),
		"coef: expected":          strings.Replace(whole, `"coef":[`, `"coef":[true,`, 1),
		"a node that the network": strings.Replace(whole, `"ties":[[0,1]`, `"ties":[[0,100]`, 1),
	} {
		path := filepath.Join(t.TempDir(), "fit.json")
		_ = os.WriteFile(path, []byte(text), 0o600)
		wantError(t, errorOf(ergmnb.Load[ergmnb.Fit](path)), want)
	}
}
