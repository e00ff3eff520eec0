package ergmnb

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/ergmnb/lab/ergmnb/internal/codec"
	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/store"
)

// Study is a list of tasks, whose results are kept in a folder. It runs on local cores, or on a
// cluster after [Study.Slurm], and each run does only what is missing. A mistake is kept, and returned by Run.
type Study struct {
	dir     string
	batches []batch
	workers int
	slurm   *Slurm
	err     error
}

// batch is the tasks of one label. With no replicates it is one task, at the plan's own seed.
type batch struct {
	label      string
	replicates int
	pipeline   Pipeline
}

// NewStudy returns a study with no tasks. The folder is made when it first runs.
func NewStudy(dir string) Study {
	if dir == "" {
		return Study{err: errors.New("a study needs a folder for its results; give NewStudy a name")}
	}
	return Study{dir: dir}
}

func (s Study) require(ok bool, format string, args ...any) Study {
	if !ok && s.err == nil {
		s.err = fmt.Errorf(format, args...)
	}
	return s
}

// Add adds a task. Its label marks its rows in the results.
func (s Study) Add(label string, task Task) Study { return s.add(label, 0, task) }

// Replicate adds a task many times, with seeds that follow from its own, the label and the
// replicate's number. So a larger number of replicates keeps the results of a smaller one.
func (s Study) Replicate(label string, replicates int, task Task) Study {
	return s.require(replicates >= 1 && replicates <= 1_000_000, "%s: there are %d replicates; give from 1 to 1,000,000", label, replicates).add(label, replicates, task)
}

func (s Study) add(label string, replicates int, task Task) Study {
	if task == nil || slices.ContainsFunc(s.batches, func(b batch) bool { return b.label == label }) {
		return s.require(false, "the label %q has no task, or is used twice; give each task its own", label)
	}
	s.batches = append(slices.Clip(s.batches), batch{label, replicates, task.pipeline()})
	return s
}

// Workers limits the number of local cores. The default, 0, uses all.
func (s Study) Workers(n int) Study {
	s.workers = n
	return s.require(n >= 0, "the number of workers is %d; give at least 1, or 0 for all cores", n)
}

// task is one row of work. Its key stands for its plans, their data and the library's code.
type task struct {
	label     string
	replicate int
	pipeline  Pipeline
	encoded   encodedTask
	key       string
	// private marks a task that calls a function of the user's. Its result is not kept.
	private bool
}

type encodedTask struct {
	Steps    []encodedStep `json:"steps"`
	Compared [][2]int      `json:"compared"`
}

type encodedStep struct {
	Name    string `json:"name"`
	Plan    recipe `json:"plan"`
	Network string `json:"network"`
}

func hash(parts ...[]byte) string {
	key := store.NewKey(parts...)
	return hex.EncodeToString(key[:16])
}

// tasks checks every plan, and lists the work.
func (s Study) tasks() (tasks []task, err error) {
	if s = s.require(len(s.batches) > 0 && s.dir != "", "the study has no tasks; start it with NewStudy, and add some with Add or Replicate"); s.err != nil {
		return nil, s.err
	}
	engine, networks := engineKey(), map[*network.Data]string{}
	for _, b := range s.batches {
		err, private := b.pipeline.err, false
		for _, step := range b.pipeline.steps {
			if data := step.model.network.data; networks[data] == "" {
				networks[data] = hash(codec.Marshal(data))
			}
			if private = private || step.model.users != nil; err == nil {
				err = step.model.Err()
			}
		}
		if err == nil && len(b.pipeline.steps) == 0 {
			err = errors.New("the pipeline is empty; start one with Simulate and Then")
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", b.label, err)
		}
		for replicate := min(b.replicates, 1); replicate <= b.replicates; replicate++ {
			t := task{label: b.label, replicate: replicate, pipeline: b.pipeline, encoded: encodedTask{Compared: b.pipeline.compared}, private: private}
			if replicate > 0 {
				t.pipeline = b.pipeline.reseeded(b.label, replicate)
			}
			for _, step := range t.pipeline.steps {
				t.encoded.Steps = append(t.encoded.Steps, encodedStep{step.name, step.recipe, networks[step.model.network.data]})
			}
			t.key = hash(engine[:], codec.Marshal(t.encoded))
			tasks = append(tasks, t)
		}
	}
	return tasks, nil
}

// folder is a study's files.
type folder string

func (f folder) path(parts ...string) string {
	return filepath.Join(string(f), filepath.Join(parts...))
}

func (f folder) results() store.Dir { return store.Dir(f.path("results")) }

func (f folder) rows(key string) (rows []StudyRow, found bool) {
	text, found := f.results().Get(store.NewKey([]byte(key)))
	return rows, found && codec.Unmarshal(text, &rows) == nil
}

// work runs a task, with a store of its own for the steps and checkpoints on the way, and keeps its rows.
func (f folder) work(ctx context.Context, t task, workers int) ([]StudyRow, error) {
	scratch := f.path("work", t.key)
	rows := t.pipeline.run(context.WithValue(ctx, studyKey{}, Store{store.Dir(scratch), !t.private}), workers)
	if ctx.Err() != nil || t.private {
		return rows, ctx.Err()
	}
	if err := f.results().Put(store.NewKey([]byte(t.key)), codec.Marshal(rows)); err != nil {
		return nil, fmt.Errorf("cannot keep a result: %w; give NewStudy a folder with room that you can write to", err)
	}
	_ = os.RemoveAll(scratch) // what is left only takes room
	return rows, nil
}

// outcomes returns the rows of each task, or nil where there are none yet.
func (f folder) outcomes(tasks []task) [][]StudyRow {
	outcomes := make([][]StudyRow, len(tasks))
	for i, t := range tasks {
		if rows, found := f.rows(t.key); found && !t.private {
			outcomes[i] = rows
		}
	}
	return outcomes
}

// Results returns what has finished so far. It runs nothing, and does not wait.
func (s Study) Results() (StudyResults, error) {
	tasks, err := s.tasks()
	return gather(tasks, folder(s.dir).outcomes(tasks)), err
}

// Run runs the tasks that have no result yet, and waits for all. A task that fails is a row with its reason.
func (s Study) Run() (StudyResults, error) { return s.RunContext(context.Background()) }

// RunContext is Run with a context that can stop it, as a notebook's stop button does. That cancels any jobs. What has finished is kept.
func (s Study) RunContext(ctx context.Context) (StudyResults, error) {
	tasks, err := s.tasks()
	if err != nil {
		return StudyResults{}, err
	}
	if display.InNotebook() {
		var stop func()
		ctx, stop = signal.NotifyContext(ctx, os.Interrupt)
		defer stop()
	}
	bar := display.NewBar()
	defer bar.Close()
	outcomes := folder(s.dir).outcomes(tasks)
	if s.slurm != nil {
		err = s.onSlurm(ctx, tasks, outcomes, bar)
	} else {
		err = s.locally(ctx, tasks, outcomes, bar)
	}
	if ctx.Err() != nil {
		err = errors.Join(fmt.Errorf("the study was stopped, and a later Run goes on from here: %w", ctx.Err()), unlessStopped(err))
	}
	return gather(tasks, outcomes), err
}

func unlessStopped(err error) error {
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return nil
	}
	return err
}

func (s Study) locally(ctx context.Context, tasks []task, outcomes [][]StudyRow, bar *display.Bar) error {
	if err := os.MkdirAll(string(folder(s.dir).results()), 0o755); err != nil {
		return fmt.Errorf("cannot make the study's folder: %w; give NewStudy one that you can write to", err)
	}
	var missing []int
	for i, rows := range outcomes {
		if rows == nil {
			missing = append(missing, i)
		}
	}
	cores := s.workers
	if cores == 0 {
		cores = runtime.GOMAXPROCS(0)
	}
	j := job.New(ctx, 0, cores)
	j.Progress = bar.Update
	var left atomic.Int64
	left.Store(int64(len(missing)))
	report := func(left int) {
		j.Report(fmt.Sprintf("%d of %d tasks", len(tasks)-left, len(tasks)), 1-float64(left)/float64(len(tasks)))
	}
	return j.Parallel(len(missing), func(at int) error {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		report(int(left.Load()))
		rows, err := folder(s.dir).work(ctx, tasks[missing[at]], (cores+len(missing)-1)/len(missing))
		if err == nil {
			outcomes[missing[at]] = rows
			report(int(left.Add(-1)))
		}
		return err
	})
}
