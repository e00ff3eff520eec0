//go:build unix

package acceptance

import (
	"bufio"
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"
)

// newKernel registers the kernel with an empty Jupyter, and starts it from there. The function
// that it returns takes an action of testdata/client.py and a cell, and returns the answer.
func newKernel(t *testing.T) func(action, code string) string {
	jupyter := t.TempDir()
	variables := []string{"JUPYTER_DATA_DIR=" + jupyter}
	start(t, "", variables, "install").wantStatus(t, 0)
	doctor := start(t, "", variables, "doctor")
	doctor.wantStatus(t, 0)
	wantText(t, "the doctor's report", doctor.stdout.String(), "has the kernel")

	client := ready(t).Python("-X", "utf8", "testdata/client.py", filepath.Join(jupyter, "kernels"))
	client.Env = append(client.Env, offline(t)...)
	var log buffer
	client.Stderr = &log
	requests, err := client.StdinPipe()
	must(t, err)
	output, err := client.StdoutPipe()
	must(t, err)
	must(t, client.Start())
	t.Cleanup(func() {
		requests.Close()
		must(t, client.Wait())
	})
	answers := bufio.NewReader(output)
	return func(action, code string) string {
		t.Helper()
		must(t, json.NewEncoder(requests).Encode([]string{action, code}))
		answer, err := answers.ReadString('\n')
		if err != nil {
			t.Fatalf("%s %q: %v\n%s", action, code, err, &log)
		}
		return answer
	}
}

func TestANewNotebookCompletesHelpsAndStops(t *testing.T) {
	ask := newKernel(t)
	want := func(action, code, phrase string) {
		t.Helper()
		// GoNB gives up on gopls after a few seconds, which a busy machine may need to load it.
		var answer string
		for range 3 {
			if answer = ask(action, code); strings.Contains(answer, phrase) {
				return
			}
		}
		t.Errorf("%s %q: want %s, got %.2000s", action, code, phrase, answer)
	}
	want("complete", "%%\nergmnb.NewMo‸", `"NewModel"`)
	want("complete", "%%\ndatasets.‸", `"Lazega"`)
	want("complete", "%%\nplotting.Net‸", `"Network"`)
	want("complete", "%%\nergmnb.NewModel(datasets.Karate()).‸", `"Triangle"`)
	want("inspect", "%%\ndatasets.Kar‸ate()", "Zachary")

	wantText(t, "a first cell", ask("execute", "var club = ergmnb.NewModel(datasets.Karate()).Edges()"), `"status": "ok"`)
	want("complete", "%%\nclub.‸", `"MLE"`)

	stopped := ask("stop", "%%\nergmnb.Must(club.Simulate(-2).Draws(5_000_000).Interval(1000).Run())")
	wantText(t, "the stopped run", stopped, `"status": "error"`, "ergmnb-progress", "exit status 1")
	wantText(t, "the next cell", ask("execute", "%%\nergmnb.Must(club.MLE().Run()).Show()"), `"status": "ok"`, "<table")

	wantText(t, "%reset", ask("execute", "%reset"), `"status": "ok"`)
	want("complete", "%%\ndatasets.‸", `"Florentine"`)
}
