package ergmnb

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/study"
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
	return s.require(replicates >= 1 && replicates <= 1_000_000, "%s: there are %d replicates; give from 1 to 1,000,000",
		label, replicates).add(label, replicates, task)
}

func (s Study) add(label string, replicates int, task Task) Study {
	if isNil(task) || slices.ContainsFunc(s.batches, func(b batch) bool { return b.label == label }) {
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

// Results returns what has finished so far. It runs nothing, and does not wait.
func (s Study) Results() (StudyResults, error) {
	tasks, err := s.tasks()
	return gather(tasks, s.folder().Outcomes(workOf(tasks))), err
}

func (s Study) folder() study.Folder { return study.Folder(s.dir) }

// Run runs the tasks that have no result yet, and waits for all. A task that fails is a row with its reason.
func (s Study) Run() (StudyResults, error) { return s.RunContext(context.Background()) }

// RunContext is Run with a context that can stop it, as a notebook's stop button does. That cancels any jobs. What has finished is kept.
func (s Study) RunContext(ctx context.Context) (StudyResults, error) {
	tasks, err := s.tasks()
	if err != nil {
		return StudyResults{}, err
	} else if ctx == nil {
		return StudyResults{}, errNoContext
	}
	if display.InNotebook() {
		var stop func()
		ctx, stop = signal.NotifyContext(ctx, os.Interrupt)
		defer stop()
	}
	bar := display.NewBar()
	defer bar.Close()
	work := workOf(tasks)
	outcomes := s.folder().Outcomes(work)
	if s.slurm != nil {
		err = s.cluster().Run(ctx, work, outcomes, bar.Update)
	} else {
		err = s.folder().RunLocally(ctx, work, outcomes, s.workers, bar.Update)
	}
	if ctx.Err() != nil {
		err = errors.Join(fmt.Errorf("the study was stopped, and a later Run goes on from here: %w", ctx.Err()), unlessStopped(err))
	}
	return gather(tasks, outcomes), err
}

func unlessStopped(err error) error {
	if !errors.Is(err, study.ErrNotCancelled) && (errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)) {
		return nil
	}
	return err
}
