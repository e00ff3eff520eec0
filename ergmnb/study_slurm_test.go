package ergmnb_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

// clusterDir returns a folder with an awkward name. Only the cluster that .ci/slurm starts is used, never one that others share.
func clusterDir(t *testing.T) string {
	if config, _ := exec.Command("scontrol", "show", "config").Output(); !strings.Contains(string(config), "= ergmnb-test") {
		const reason = "found no Slurm for tests: as root, run the test under .ci/slurm"
		if os.Getenv("CI") != "" {
			t.Fatal(reason)
		}
		t.Skip(reason)
	}
	return filepath.Join(t.TempDir(), `Ann's "study", é $(x) 5%j`)
}

func await(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("waited in vain for ", what)
		}
	}
}

// elements returns the ids of the array elements in some states that work in a folder.
func elements(dir, states string) (ids []string) {
	for line := range strings.Lines(string(ergmnb.Must(exec.Command("squeue", "-h", "-r", "-t", states, "-o", "%i %Z").Output()))) {
		if id, place, _ := strings.Cut(line, " "); strings.HasPrefix(place, dir) {
			ids = append(ids, id)
		}
	}
	return ids
}

var throttled = ergmnb.Slurm{Partition: "test", Time: 5 * time.Minute, MemoryMB: 100, Throttle: 1}

// The test cluster allows arrays of four, so the five tasks need two.
func TestSlurmOutlivesItsSubmitterAndGivesTheLocalDigits(t *testing.T) {
	if dir := os.Getenv("ERGMNB_TEST_SUBMIT"); dir != "" {
		ergmnb.Must(sampleStudy(dir, 2).Slurm(throttled).Run())
		return
	}
	dir := clusterDir(t)
	t.Parallel()
	submitter := exec.Command(os.Args[0], "-test.run", "^"+t.Name()+"$")
	submitter.Env = append(os.Environ(), "ERGMNB_TEST_SUBMIT="+dir)
	ergmnb.Check(submitter.Start())
	await(t, "a first result", func() bool { return len(finished(t, dir)) > 0 })
	ergmnb.Check(submitter.Process.Kill())
	_ = submitter.Wait() // it was killed

	got := ergmnb.Must(sampleStudy(dir, 2).Slurm(throttled).Run())
	wantSameRows(t, got, ergmnb.Must(sampleStudy(t.TempDir(), 2).Run()))
	if logs := ergmnb.Must(filepath.Glob(filepath.Join(filepath.Dir(dir), "*", "jobs", "*", "*.log"))); len(logs) != 5 {
		t.Errorf("five tasks ran as %d jobs", len(logs))
	}
	wantError(t, errorOf(sampleStudy(dir, 3).Slurm(ergmnb.Slurm{Partition: "no; such"}).Run()), "invalid partition")
}

func TestSlurmTasksThatAreKilledOrCancelled(t *testing.T) {
	dir := clusterDir(t)
	t.Parallel()
	m := ergmnb.NewModel(datasets.Lazega()).Edges()
	tasks := func(dir string) ergmnb.Study {
		return ergmnb.NewStudy(dir).Add("long", m.GWESP(0.8).MLE().Accuracy(0.015).LogLikError(0.04)).Add("short", m.MLE())
	}
	study := tasks(dir).Slurm(throttled)
	ergmnb.Check(study.Start())
	checkpoints := func() bool {
		return len(ergmnb.Must(filepath.Glob(filepath.Join(filepath.Dir(dir), "*", "work", "*", "*.ergmnb")))) > 0
	}
	waited := make(chan ergmnb.StudyResults)
	go func() { waited <- ergmnb.Must(study.Run()) }()
	await(t, "a checkpoint", checkpoints)
	ergmnb.Check(exec.Command("scancel", "--signal=KILL", "--full", elements(dir, "RUNNING")[0]).Run())
	if first := <-waited; len(first.Rows) != 3 || !strings.Contains(first.Rows[0].Failure, "with no result") ||
		first.Rows[1].Failure != "" {
		t.Errorf("got %+v", first.Rows)
	}
	wantSameRows(t, ergmnb.Must(study.Run()), ergmnb.Must(tasks(t.TempDir()).Run()))

	ctx, stop := context.WithCancel(t.Context())
	go func() {
		for ctx.Err() == nil && len(elements(dir, "PENDING,RUNNING")) < 3 {
			time.Sleep(100 * time.Millisecond)
		}
		stop()
	}()
	wantError(t, errorOf(study.Replicate("endless", 6, m.GWESP(0.8).Bayes().ESS(1_000_000)).RunContext(ctx)), "the study was stopped")
	await(t, "an empty queue", func() bool { return elements(dir, "PENDING,RUNNING") == nil })
}

// The partition "brief" allows one minute, and Slurm takes a longer job all the same.
func TestSlurmSaysWhyAJobCannotStart(t *testing.T) {
	dir := clusterDir(t)
	t.Parallel()
	study := ergmnb.NewStudy(dir).Add("a", ergmnb.NewModel(datasets.Lazega()).Edges().MLE())
	wantError(t, errorOf(study.Slurm(ergmnb.Slurm{Partition: "brief", Time: time.Hour}).Run()), "PartitionTimeLimit", "ask for less Time")
	await(t, "an empty queue", func() bool { return elements(dir, "PENDING") == nil })
}
