package ergmnb_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

func TestSideBySideShowsTheDigitsThatSamplingSupports(t *testing.T) {
	m := ergmnb.NewModel(datasets.Florentine()).Edges()
	exact, sampled := ergmnb.Must(m.MLE().Run()), ergmnb.Must(m.Triangle().MLE().Run()).Named("closure")
	sampled.Coef, sampled.SE, sampled.MCSE = []float64{-1.67321, 0.15678}, []float64{0.35123, 0.58123}, []float64{0.0004, 0.02}
	sampled.LogLik, sampled.LogLikMCSE = -54.0321, 0.06
	table := ergmnb.SideBySide(exact, sampled)
	wantRows(t, table, "term Model 1 closure", "edges -1.609 (0.245) -1.673 (0.351)",
		"triangle 0.16 (0.58)", "log-likelihood -54.07 -54.0 ")
	if strings.Contains(table.String(), "cannot be compared") {
		t.Error(table)
	}
	wantRows(t, ergmnb.SideBySide(exact, ergmnb.Must(ergmnb.NewModel(datasets.Karate()).Edges().Bayes().Run())),
		"cannot be compared", "34 nodes")
	wantError(t, ergmnb.SideBySide(exact, exact.OddsRatios()).Err(), "model 2", "give fits and posteriors")
	wantError(t, ergmnb.SideBySide(ergmnb.Fit{}).Err(), "not the result of a run")
}

func TestMethodsSayHowAResultWasMade(t *testing.T) {
	fit := ergmnb.Must(ergmnb.NewModel(datasets.Karate()).Triangle().FixEdges().MLE().Seed(42).Accuracy(0.2).SkipLogLik().Run())
	saved := ergmnb.Must(ergmnb.Load[ergmnb.Fit]("testdata/format-1/fit.json"))
	for text, parts := range map[string][]string{
		fit.Methods(): {"34 nodes, 78 undirected ties", "triangle, given the number of ties",
			"Monte Carlo maximum likelihood", "seed 42", "ergmnb (source "},
		ergmnb.Must(fit.GOF().Draws(20).Run()).Methods(): {"20 networks simulated at the estimate (mle, seed 42)"},
		saved.Methods(): {"Warning: ", strings.Split(strings.Split(string(ergmnb.Must(os.ReadFile("testdata/format-1/fit.json"))),
			`"release":"`)[1], `"`)[0]},
	} {
		for _, part := range parts {
			if !strings.Contains(text, part) {
				t.Errorf("no %q in: %s", part, text)
			}
		}
	}
}

// ownSymbols returns each character beyond ASCII that a text in the library's source has.
func ownSymbols(t *testing.T) (symbols string) {
	for _, root := range []string{".", "../datasets"} {
		ergmnb.Check(filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") {
				return err
			}
			for node := range ast.Preorder(ergmnb.Must(parser.ParseFile(token.NewFileSet(), path, nil, 0))) {
				if text, ok := node.(*ast.BasicLit); ok && text.Kind == token.STRING {
					symbols += text.Value
				}
			}
			return nil
		}))
	}
	runes := slices.DeleteFunc([]rune(symbols), func(r rune) bool { return r <= unicode.MaxASCII })
	if !slices.Contains(runes, 'Σ') {
		t.Fatal("the library's texts were not found")
	}
	return string(slices.Compact(slices.Sorted(slices.Values(runes))))
}

func TestLaTeXCompiles(t *testing.T) {
	if _, err := exec.LookPath("pdflatex"); err != nil && os.Getenv("CI") == "" {
		t.Skip("found no pdflatex: install TeX Live to run this test")
	}
	const awkward = `\input{x} & 50% $_#^~ <Zoë> [1] "ß"`
	n := datasets.Florentine().Named(awkward)
	n = n.WithNumbers(awkward, ergmnb.Must(n.Numbers("wealth")))
	fit := ergmnb.Must(ergmnb.NewModel(n).Edges().NodeCov(awkward).Degree(8).MLE().Run()).Named(awkward)
	posterior := ergmnb.Must(ergmnb.NewModel(n).RandomEffects().Bayes().MaxIterations(100).Run())
	tables := []ergmnb.Table{
		ergmnb.SideBySide(fit, posterior), posterior.Explain("Medici", "Strozzi").Table(), ergmnb.Terms(""),
		ergmnb.NewTable(ownSymbols(t)), n.Summary(), n.NodeTable(), n.TieTable(), datasets.Karate().Mixing("club"), fit.Log(), fit.VIF(),
	}
	t.Chdir(t.TempDir()) // for a study's folder
	for _, value := range soundValues() {
		if result, ok := value.(interface{ Table() ergmnb.Table }); ok {
			tables = append(tables, result.Table())
		}
	}
	dir, body := t.TempDir(), ""
	for i, table := range slices.DeleteFunc(tables, func(table ergmnb.Table) bool { return table.Err() != nil }) {
		name := strings.Repeat("t", i+1) + ".tex"
		if err := table.Save(filepath.Join(dir, name)); err != nil {
			t.Fatal(err)
		}
		body += `\input{` + name + `}\clearpage`
	}
	latex := exec.Command("pdflatex", "-halt-on-error", "-no-shell-escape", `\documentclass{article}\begin{document}`+body+`\end{document}`)
	latex.Dir = dir
	if log, err := latex.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, log)
	}
}
