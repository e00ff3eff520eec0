package ergmnb

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/ergmnb/lab/ergmnb/internal/codec"
	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/slurm"
	"github.com/ergmnb/lab/ergmnb/internal/store"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// Slurm is what each task of a study asks of a cluster. A zero field leaves the cluster's default.
type Slurm struct {
	Partition, Account string
	// Time is the limit for one task, which is rounded up to minutes.
	Time           time.Duration
	MemoryMB, CPUs int
	// Throttle is the most tasks that run at once.
	Throttle int
}

// Slurm sends the study to a cluster, as job arrays. Its folder must be one that the nodes share.
func (s Study) Slurm(settings Slurm) Study {
	s.slurm = &settings
	return s.require(settings.Time == 0 || settings.Time >= time.Second, "Slurm: the time is %v; give one such as 30 * time.Minute", settings.Time).
		require(min(settings.MemoryMB, settings.CPUs, settings.Throttle) >= 0, "Slurm: a setting is negative; give 0 for the cluster's default")
}

// Start submits the tasks that have no result and are not in the queue, and does not wait.
// [Study.Results] then shows what has finished, and [Study.Run] waits for the rest.
func (s Study) Start() error {
	tasks, err := s.require(s.slurm != nil, "only a cluster works on after Start returns; add Slurm, or use Run").tasks()
	if err != nil {
		return err
	}
	return s.submit(context.Background(), tasks)
}

// Cancel cancels all jobs of the study's folder. What has finished is kept.
func (s Study) Cancel() error {
	ctx := context.Background()
	jobs := folder(s.dir).jobs()
	if len(jobs) == 0 {
		return s.err
	}
	queue, err := jobs.queue(ctx)
	var cancelled []string
	for _, e := range queue {
		if !e.Ended() && !slices.Contains(cancelled, e.Name) {
			cancelled, err = append(cancelled, e.Name), errors.Join(err, slurm.Cancel(ctx, e.Name))
		}
	}
	return err
}

// arrayFile is what the folder of one job array holds. It is written before the array is submitted.
type arrayFile struct {
	Keys  []string      `json:"keys"`
	Tasks []encodedTask `json:"tasks"`
}

const arrayFileName = "tasks.json"

func readArray(dir string) (a arrayFile, err error) {
	text, err := os.ReadFile(filepath.Join(dir, arrayFileName))
	if err == nil {
		err = codec.Unmarshal(text, &a)
	}
	return a, err
}

// jobs has the keys of the tasks of each array that was ever prepared, by its name.
type jobs map[string][]string

func (f folder) jobs() jobs {
	all := jobs{}
	entries, _ := os.ReadDir(f.path("jobs")) // with no folder there are no jobs
	for _, entry := range entries {
		if a, err := readArray(f.path("jobs", entry.Name())); err == nil {
			all[entry.Name()] = a.Keys
		}
	}
	return all
}

// queue returns, by the key of its task, an element that may yet run, or else one that has ended.
func (all jobs) queue(ctx context.Context) (map[string]slurm.Element, error) {
	var names []string
	for name := range all {
		names = append(names, name)
	}
	elements, err := slurm.Queue(ctx, names)
	queue := map[string]slurm.Element{}
	for _, e := range elements {
		if keys := all[e.Name]; e.Index < len(keys) {
			if old, known := queue[keys[e.Index]]; !known || old.Ended() && (!e.Ended() || e.Name > old.Name) {
				queue[keys[e.Index]] = e
			}
		}
	}
	return queue, err
}

// settled is queue once no element is on its way out, as after a cancel. Such a one would be waited for, and give nothing.
func (all jobs) settled(ctx context.Context) (map[string]slurm.Element, error) {
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(500 * time.Millisecond) {
		queue, err := all.queue(ctx)
		if err != nil || time.Now().After(deadline) || !slices.ContainsFunc(slices.Collect(maps.Values(queue)), func(e slurm.Element) bool { return e.State == "COMPLETING" }) {
			return queue, err
		}
	}
}

// submit sends off what is missing. It asks for the queue before it looks for results, so that no task ends unseen between the two.
func (s Study) submit(ctx context.Context, tasks []task) error {
	f := folder(s.dir)
	if at := slices.IndexFunc(tasks, func(t task) bool { return t.private }); at >= 0 {
		return fmt.Errorf("%s: a ChangeTerm is a function, which cannot be sent to a cluster; use a DyadTerm, or run the study on local cores", tasks[at].label)
	}
	queue, err := f.jobs().settled(ctx)
	if err != nil {
		return err
	}
	var missing []task
	taken := map[string]bool{}
	for i, rows := range f.outcomes(tasks) {
		if e, queued := queue[tasks[i].key]; rows == nil && (!queued || e.Ended()) && !taken[tasks[i].key] {
			missing, taken[tasks[i].key] = append(missing, tasks[i]), true
		}
	}
	if missing == nil {
		return nil
	}
	size, err := slurm.MaxArraySize(ctx)
	if err != nil {
		return err
	}
	array := slurm.Array{Partition: s.slurm.Partition, Account: s.slurm.Account, Time: s.slurm.Time, MemoryMB: s.slurm.MemoryMB, CPUs: s.slurm.CPUs, Throttle: s.slurm.Throttle}
	if array.Script, err = f.share(missing); err != nil {
		return fmt.Errorf("cannot prepare the study's folder: %w", err)
	}
	for _, e := range queue { // arrays take turns, so that the throttle holds for all together
		if array.Throttle > 0 && !e.Ended() && !slices.Contains(array.After, e.Array) {
			array.After = append(array.After, e.Array)
		}
	}
	return f.send(context.WithoutCancel(ctx), array, missing, size)
}

// send submits tasks in arrays of up to a size, and in smaller ones to come up to a limit on submitted jobs.
func (f folder) send(ctx context.Context, array slurm.Array, tasks []task, size int) (err error) {
	for len(tasks) > 0 {
		array.Name, array.Size = fmt.Sprintf("ergmnb-%x-%.8s", time.Now().UnixMilli(), rand.Text()), min(size, len(tasks))
		if array.Dir, err = f.prepare(array.Name, tasks[:array.Size]); err != nil {
			return fmt.Errorf("cannot prepare the study's folder: %w", err)
		}
		id, err := array.Submit(ctx)
		switch {
		case slurm.OverLimit(err) && array.Size > 1:
			size = array.Size / 2
		case slurm.OverLimit(err):
			return fmt.Errorf("%w. That leaves %s; run the study again when some have ended", err, words.Count(len(tasks), "task"))
		case err != nil:
			return fmt.Errorf("%w. Mend the settings; the next run submits only what is missing", err)
		default:
			if tasks = tasks[array.Size:]; array.Throttle > 0 {
				array.After = []string{id}
			}
		}
	}
	return nil
}

func (f folder) prepare(name string, tasks []task) (dir string, err error) {
	var a arrayFile
	for _, t := range tasks {
		a.Keys, a.Tasks = append(a.Keys, t.key), append(a.Tasks, t.encoded)
	}
	if dir, err = filepath.Abs(f.path("jobs", name)); err == nil {
		err = os.MkdirAll(dir, 0o755)
	}
	if err == nil {
		err = store.WriteFile(filepath.Join(dir, arrayFileName), codec.Marshal(a))
	}
	return dir, err
}

const (
	// A shared file system may show a new file this much later than Slurm shows the end of its job.
	fileLag = time.Minute
	// A controller may be busy or restarting for this long.
	controllerPatience = 10 * time.Minute
)

func (s Study) onSlurm(ctx context.Context, tasks []task, outcomes [][]StudyRow, bar *display.Bar) (err error) {
	defer func() {
		if ctx.Err() != nil {
			err = s.Cancel()
		}
	}()
	if err := s.submit(ctx, tasks); err != nil {
		return err
	}
	f, answered := folder(s.dir), time.Now()
	w := watch{folder: f, jobs: f.jobs(), seen: map[string]slurm.Element{}, ended: map[string]time.Time{}}
	for pause := 250 * time.Millisecond; ; pause = min(pause*11/10, 15*time.Second) {
		if queue, err := w.jobs.queue(ctx); err == nil {
			answered = time.Now()
			if w.update(tasks, outcomes, queue, bar) {
				return nil
			}
		} else if time.Since(answered) > controllerPatience {
			return fmt.Errorf("%w. The jobs may still be running; Run picks them up again", err)
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}

// watch is what a waiting study knows of its jobs: each task's last element, and since when it has been at an end.
type watch struct {
	folder folder
	jobs   jobs
	seen   map[string]slurm.Element
	ended  map[string]time.Time
}

// update takes in new results and failures, and reports whether every task has one or the other.
func (w watch) update(tasks []task, outcomes [][]StudyRow, queue map[string]slurm.Element, bar *display.Bar) (done bool) {
	left, running, reason := 0, 0, ""
	for i, t := range tasks {
		if outcomes[i] != nil {
			continue
		}
		e, queued := queue[t.key]
		if queued {
			w.seen[t.key] = e
		}
		if queued && !e.Ended() || w.ended[t.key].IsZero() {
			w.ended[t.key] = time.Now()
		}
		switch rows, found := w.folder.rows(t.key); {
		case found:
			outcomes[i] = rows
		case queued && e.Ended() && e.State != "COMPLETED" || time.Since(w.ended[t.key]) > fileLag:
			outcomes[i] = []StudyRow{{Value: math.NaN(), SE: math.NaN(), MCSE: math.NaN(), Failure: w.why(t.key, queued)}}
		case e.State == "PENDING":
			left, reason = left+1, e.Reason
		default:
			left, running = left+1, running+1
		}
	}
	stage := fmt.Sprintf("%d of %d tasks; %d running", len(tasks)-left, len(tasks), running)
	if left > running {
		stage += fmt.Sprintf("; %d waiting (%s)", left-running, reason)
	}
	bar.Update(stage, 1-float64(left)/float64(len(tasks)))
	return left == 0
}

// why explains a job that left no result, from its state and the end of its log.
func (w watch) why(key string, queued bool) string {
	e, reason := w.seen[key], "the job left Slurm's queue with no result"
	if queued {
		reason = "Slurm ended the job as " + e.State + ", with no result"
	}
	if log, err := os.ReadFile(w.folder.path("jobs", e.Name, slurm.Log(e.Index))); err == nil && len(log) > 0 {
		reason += ": " + strings.Join(strings.Fields(strings.ToValidUTF8(string(log[max(len(log)-300, 0):]), "")), " ")
	}
	return reason + ". The next run tries it again"
}
