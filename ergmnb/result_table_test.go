package ergmnb_test

import (
	"archive/zip"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

func TestLabelsStayTextInEveryFormat(t *testing.T) {
	labels := []string{"<script>x", "=1+1", "a_b & c", "007"}
	table := ergmnb.Must(ergmnb.NewModel(ergmnb.NewNetwork(labels, [][2]string{{"=1+1", "007"}})).
		RandomEffects().Bayes().MaxIterations(100).Run()).EffectTable()
	for ending, wanted := range map[string][]string{
		".html": {"&lt;script&gt;x", "a_b &amp; c"},
		".md":   {`\<script\>x`, `a\_b \& c`},
		".tex":  {`\textless{}script\textgreater{}x &`, `a\_b \& c &`, `\%`},
		".csv":  {"\n'=1+1,", "\n007,"},
		".xlsx": {`preserve">&lt;script&gt;x<`, `preserve">=1+1<`, `preserve">007<`},
	} {
		path := filepath.Join(t.TempDir(), "table"+ending)
		if err := table.Save(path); err != nil {
			t.Fatal(err)
		}
		content := ergmnb.Must(os.ReadFile(path))
		if ending == ".xlsx" {
			book := ergmnb.Must(zip.OpenReader(path))
			content = ergmnb.Must(io.ReadAll(ergmnb.Must(book.Open("xl/table.xml"))))
			_ = book.Close()
		}
		for _, want := range append(wanted, "Warning: The budget") {
			if !strings.Contains(string(content), want) {
				t.Errorf("%s lacks %q:\n%s", ending, want, content)
			}
		}
	}
	wantError(t, table.Save("table.docx"), "end the name in")
}

// A limit on the size of files fails a write part of the way through, as a full disk does.
// It holds for the whole process, and so for the log of go test, unless this test has a process of its own.
func TestAFailedSaveLeavesTheEarlierFileWhole(t *testing.T) {
	if os.Getenv("SAVE_ALONE") == "" {
		child := exec.Command(os.Args[0], "-test.v", "-test.run", "^"+t.Name()+"$")
		child.Env = append(os.Environ(), "SAVE_ALONE=true")
		if out, err := child.CombinedOutput(); err != nil || !strings.Contains(string(out), "--- PASS: "+t.Name()) {
			t.Errorf("%v: %s", err, out)
		}
		return
	}
	path, m := filepath.Join(t.TempDir(), "fit.json"), ergmnb.NewModel(datasets.Florentine()).Edges()
	first, second := ergmnb.Must(m.MLE().Run()), ergmnb.Must(m.Triangle().MLE().Run())
	if err := first.Save(path); err != nil {
		t.Fatal(err)
	}
	var limit syscall.Rlimit
	_ = syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit)
	signal.Ignore(syscall.SIGXFSZ)
	_ = syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 500, Max: limit.Max})
	err := second.Save(path)
	_ = syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit)
	wantError(t, err, "cannot save")
	if files, _ := filepath.Glob(path + "*"); len(files) != 1 || ergmnb.Must(ergmnb.Load[ergmnb.Fit](path)).String() != first.String() {
		t.Errorf("the earlier file did not survive alone: %v", files)
	}
}
