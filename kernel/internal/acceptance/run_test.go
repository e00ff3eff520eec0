//go:build unix

package acceptance

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ergmnb/lab/kernel/internal/environment"
)

var all = flag.Bool("all", false, "execute every notebook, which takes a quarter of an hour, and not only a few")

func TestEveryNotebookRuns(t *testing.T) {
	env := ready(t)
	for _, source := range committedNotebooks(t) {
		t.Run(filepath.Base(source), func(t *testing.T) {
			if wantClean(t, source); !*all && !strings.Contains(source, "lazega") && !strings.Contains(source, "5-your-own-data") {
				return
			}
			t.Parallel()
			before, out := readFile(t, source), t.TempDir()
			store := t.TempDir()
			if filepath.Base(source) == "lazega.ipynb" && !*all {
				store = sharedStore()
			}
			beside := t.TempDir() // cells write files, and a study must find none of its results
			copyNotebooks(t, filepath.Dir(source), beside)
			source = filepath.Join(beside, filepath.Base(source))
			start(t, env.Checkout, []string{"ERGMNB_STORE=" + store}, "run", "--out", out, source).wantStatus(t, 0)
			if readFile(t, source) != before {
				t.Error("--out changed the notebook")
			}
			executed := filepath.Join(out, filepath.Base(source))
			wantClean(t, executed)
			if check := paperChecks[filepath.Base(source)]; check != nil {
				check(t, readCells(t, executed))
			}
			for n, i := readNotebook(t, executed), 0; i < len(n.Cells); i++ {
				if strings.Contains(n.outputs(i), `"name": "stderr"`) {
					t.Errorf("cell %d wrote to standard error: %.1000s", i+1, n.outputs(i))
				}
			}
		})
	}
}

// copyNotebooks copies the notebooks of a folder, and their data.
func copyNotebooks(t *testing.T, from, to string) {
	entries, err := os.ReadDir(from)
	must(t, err)
	for _, entry := range entries {
		if extension := filepath.Ext(entry.Name()); extension == ".ipynb" || extension == ".csv" {
			writeFile(t, filepath.Join(to, entry.Name()), readFile(t, filepath.Join(from, entry.Name())))
		}
	}
}

// wantClean checks that every code cell of a notebook was run, and that nothing in it is of one machine.
func wantClean(t *testing.T, name string) {
	t.Helper()
	env, text := ready(t), readFile(t, name)
	for _, trace := range []string{env.Checkout + "/", env.Home, filepath.Join(os.TempDir(), "ergmnb-"),
		"ergmnb-progress", `"execution":`} {
		if strings.Contains(text, trace) {
			t.Errorf("%s holds %q", name, trace)
		}
	}
	for i, cell := range readNotebook(t, name).Cells {
		if cell.Type == "code" && cell.Count == 0 {
			t.Errorf("%s: cell %d was not run", name, i+1)
		}
	}
}

func TestRunRewritesANotebookInAnyFolder(t *testing.T) {
	dir := filepath.Join(t.TempDir(), `Ann's "notes", é $x`)
	name := filepath.Join(dir, "my notes.ipynb")
	writeFile(t, filepath.Join(dir, "beside.txt"), "a file beside the notebook")
	writeNotebook(t, name,
		"var families = datasets.Florentine()",
		"%%\nergmnb.Must(ergmnb.NewModel(families).Edges().Triangle().MLE().Seed(1).Run()).Show()",
		"%reset",
		"%%\nplotting.Network(datasets.Florentine()).Show()",
		`%%
gonbui.UpdateHTML("bar", "half way")
gonbui.UpdateHTML("bar", "")
gonbui.Sync()
text, _ := os.ReadFile("beside.txt")
fmt.Print(string(text[:6]))
time.Sleep(50 * time.Millisecond)
fmt.Print(string(text[6:]))`)
	store := t.TempDir()
	variables := []string{"ERGMNB_STORE=" + store}

	start(t, t.TempDir(), variables, "run", "--fresh", name).wantStatus(t, 0)
	wantClean(t, name)
	n := readNotebook(t, name)
	wantText(t, "the fit", n.outputs(1), "text/html", "triangle")
	wantText(t, "the figure after %reset", n.outputs(3), "image/png")
	wantText(t, "the last cell", n.outputs(4), "a file beside the notebook")
	if len(n.Cells[4].Outputs) != 1 || n.Metadata.Kernelspec.Name != environment.KernelName {
		t.Errorf("the kernel is %q, and the last cell has %s", n.Metadata.Kernelspec.Name, n.outputs(4))
	}
	wantText(t, "the page", readFile(t, filepath.Join(dir, "my notes.html")), "<table", "data:image/png")
	if entries, _ := os.ReadDir(store); len(entries) > 0 {
		t.Errorf("--fresh wrote %v to the user's store", entries)
	}

	first := readFile(t, name)
	writeFile(t, name, strings.Replace(first, `"name": "ergmnb"`, `"name": "python3"`, 1))
	start(t, dir, variables, "run", "my notes.ipynb").wantStatus(t, 0)
	if readFile(t, name) != first {
		t.Error("a second run, of the notebook marked for another kernel, gave another file")
	}
	if entries, _ := os.ReadDir(store); len(entries) == 0 {
		t.Error("without --fresh the store stayed empty")
	}
}

func TestAFailingCellGivesStatusOne(t *testing.T) {
	dir := t.TempDir()
	writeNotebook(t, filepath.Join(dir, "typo.ipynb"), "%%\nfmt.Println(1)", "%%\nfmt.Println(misspelt)", "%%\nfmt.Println(3)")
	writeNotebook(t, filepath.Join(dir, "panic.ipynb"), "%%\npanic(\"no such luck\")")
	writeFile(t, filepath.Join(dir, "text.ipynb"), "plain text")
	writeNotebook(t, filepath.Join(dir, "good.ipynb"), "%%\nfmt.Println(6 * 7)")

	s := start(t, dir, nil, "run", "typo.ipynb", "panic.ipynb", "text.ipynb", "good.ipynb")
	s.wantStatus(t, 1)
	wantText(t, "the error", s.stderr.String(),
		"ergmnb: typo.ipynb: cell 2 failed", "undefined: misspelt",
		"panic.ipynb: cell 1 failed", "no such luck", "text.ipynb: this is not a notebook")
	if n := readNotebook(t, filepath.Join(dir, "typo.ipynb")); n.Cells[0].Count != 1 || n.Cells[2].Count != 0 {
		t.Errorf("the run should stop at cell 2, but the cells are %+v", n.Cells)
	}
	wantClean(t, filepath.Join(dir, "panic.ipynb"))
	wantText(t, "the notebook after those that failed", readNotebook(t, filepath.Join(dir, "good.ipynb")).outputs(0), "42")
}

func TestCtrlCEndsARunAndKeepsTheNotebook(t *testing.T) {
	dir := t.TempDir()
	name := filepath.Join(dir, "endless.ipynb")
	writeNotebook(t, name, endless)
	before := readFile(t, name)
	s := start(t, dir, nil, "run", name)
	s.await(t, "the cell", exists(filepath.Join(dir, "started")))
	s.interrupt(t, 1)
	wantText(t, "the error", s.stderr.String(), "interrupted")
	if readFile(t, name) != before {
		t.Error("the notebook was changed")
	}
}

func TestMistakesAreFoundBeforeAnySetUp(t *testing.T) {
	dir := t.TempDir()
	home := filepath.Join(dir, "cache")
	for _, name := range []string{"a/x.ipynb", "b/x.ipynb", "notes.txt"} {
		writeFile(t, filepath.Join(dir, name), "{}")
	}
	for line, want := range map[string]string{
		"run":                             "at least one notebook",
		"run a/x.ipynb absent.ipynb":      "absent.ipynb: no such file",
		"run notes.txt":                   "notes.txt is not a notebook",
		"run --out o a/x.ipynb b/x.ipynb": "would both be written",
		"run --out notes.txt a/x.ipynb":   "--out",
		"lab notes.txt":                   "notes.txt is not a folder",
		"lab --port 70000":                "--port 70000",
		"doctor":                          "something is missing",
	} {
		s := start(t, dir, []string{"ERGMNB_HOME=" + home}, strings.Fields(line)...)
		s.wantStatus(t, 1)
		wantText(t, line, s.stderr.String(), "ergmnb: ", want)
		if exists(home)() || strings.Contains(s.stderr.String(), "Usage") {
			t.Fatalf("%s began to set up, or printed its usage:\n%s", line, &s.stderr)
		}
	}
}
