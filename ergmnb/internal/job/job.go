// Package job carries what every computation needs beside its inputs: a way to
// be stopped, cores to run on, a random stream, and someone to tell of progress.
package job

import (
	"cmp"
	"context"
	"fmt"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

// UsualChains is the number of Markov chains, unless a plan sets another. It does not follow the cores, so that results do not.
const UsualChains = 4

// Job is one run of a plan.
type Job struct {
	// Rand is for the coordinating goroutine alone. Tasks get streams split from
	// it before they start, so no result depends on the number of workers.
	Rand *rng.Stream
	// Progress, if set, is told the stage and how much of it is done.
	Progress func(stage string, done float64)
	// Standing, if set, is told what [Job.Announce] is.
	Standing func(lines []string)

	ctx     context.Context
	workers int
	chains  int
	journal *journal
}

// New returns a job. With no workers it uses every core.
func New(ctx context.Context, seed uint64, workers int) *Job {
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	return &Job{Rand: rng.New(seed), ctx: ctx, workers: workers}
}

// Fork returns a job for each of so many parallel tasks, with one worker and a stream of its own. They report nothing, and keep no journal.
func (j *Job) Fork(tasks int) []*Job {
	jobs := make([]*Job, tasks)
	for i := range jobs {
		jobs[i] = &Job{Rand: j.Rand.Split(), ctx: j.ctx, workers: 1}
	}
	return jobs
}

// Chains returns the number of Markov chains that a sampler runs.
func (j *Job) Chains() int { return cmp.Or(j.chains, UsualChains) }

// UseChains sets that number, or with zero the usual one. The function that it returns sets it back.
func (j *Job) UseChains(chains int) (undo func()) {
	before := j.chains
	j.chains = chains
	return func() { j.chains = before }
}

// Err returns why the job was stopped, or nil. It is cheap enough to call between sweeps.
func (j *Job) Err() error { return j.ctx.Err() }

// Parallel runs task(0) to task(n−1) on the workers. All tasks run to their end,
// and the error returned is that of the lowest index, whatever the timing.
func (j *Job) Parallel(n int, task func(i int) error) error {
	var group errgroup.Group
	group.SetLimit(j.workers)
	errs := make([]error, n)
	for i := range n {
		group.Go(func() error {
			defer Recover(&errs[i])
			errs[i] = task(i)
			return nil
		})
	}
	_ = group.Wait() // tasks report through errs
	if err := j.Err(); err != nil {
		return err
	}
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// Refusal is a panic that carries an error in the user's input out of a sampler's loop.
type Refusal struct{ Err error }

// Recover, when deferred, turns a panic into an error.
func Recover(err *error) {
	switch r := recover().(type) {
	case nil:
	case Refusal:
		*err = r.Err
	default:
		*err = fmt.Errorf("a fault in a function of yours, if the model has one, or else in ergmnb: %v", r)
	}
}
