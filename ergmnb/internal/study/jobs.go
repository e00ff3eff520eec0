package study

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/ergmnb/lab/ergmnb/internal/codec"
	"github.com/ergmnb/lab/ergmnb/internal/slurm"
	"github.com/ergmnb/lab/internal/safe"
)

// arrayFile is what the folder of one job array holds. It is written before the array is submitted.
type arrayFile struct {
	Keys    []string `json:"keys"`
	Encoded []string `json:"encoded"`
	// Clusters are those that it may be on, with the empty name for the default. Once sbatch has answered, that is one.
	Clusters []string `json:"clusters"`
}

const arrayFileName = "tasks.json"

func readArray(dir string) (a arrayFile, err error) {
	text, err := os.ReadFile(filepath.Join(dir, arrayFileName))
	if err == nil {
		err = codec.Unmarshal(text, &a)
	}
	if len(a.Clusters) == 0 {
		a.Clusters = []string{""}
	}
	return a, err
}

func (a arrayFile) write(dir string) error {
	if err := os.MkdirAll(dir, folderMode); err != nil {
		return err
	}
	return safe.WriteFile(filepath.Join(dir, arrayFileName), codec.Marshal(a))
}

// jobs has each array that was ever prepared, by its name.
type jobs map[string]arrayFile

func (f Folder) jobs() jobs {
	all := jobs{}
	entries, _ := os.ReadDir(f.path("jobs")) // with no folder there are no jobs
	for _, entry := range entries {
		if a, err := readArray(f.path("jobs", entry.Name())); err == nil {
			all[entry.Name()] = arrayFile{Keys: a.Keys, Clusters: a.Clusters}
		}
	}
	return all
}

// elements returns those of all the arrays that Slurm still knows of.
func (all jobs) elements(ctx context.Context) (elements []slurm.Element, err error) {
	names := map[string][]string{}
	for name, a := range all {
		for _, cluster := range a.Clusters {
			names[cluster] = append(names[cluster], name)
		}
	}
	for _, cluster := range slices.Sorted(maps.Keys(names)) {
		more, queueErr := slurm.Queue(ctx, cluster, names[cluster])
		elements, err = append(elements, more...), errors.Join(err, queueErr)
	}
	return elements, err
}

// queue returns, by the key of its task, an element that may yet run, or else the latest that has ended.
func (all jobs) queue(ctx context.Context) (map[string]slurm.Element, error) {
	elements, err := all.elements(ctx)
	queue := map[string]slurm.Element{}
	for _, e := range elements {
		keys := all[e.Name].Keys
		if e.Index >= len(keys) {
			continue
		}
		old, known := queue[keys[e.Index]]
		if !known || old.Ended() && (!e.Ended() || e.Name > old.Name) {
			queue[keys[e.Index]] = e
		}
	}
	return queue, err
}

// settled is queue once no element is on its way out, as after a cancel. Such a one would be waited for, and give nothing.
func (all jobs) settled(ctx context.Context) (map[string]slurm.Element, error) {
	const patience, pause = time.Minute, 500 * time.Millisecond
	leaving := func(e slurm.Element) bool { return e.State == "COMPLETING" }
	for deadline := time.Now().Add(patience); ; {
		queue, err := all.queue(ctx)
		if err != nil || time.Now().After(deadline) || !slices.ContainsFunc(slices.Collect(maps.Values(queue)), leaving) {
			return queue, err
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(pause):
		}
	}
}

// ErrNotCancelled says that Slurm did not answer, or refused.
var ErrNotCancelled = errors.New("some jobs may still be queued, so call the study's Cancel")

// Cancel cancels all jobs of the folder.
func (f Folder) Cancel(ctx context.Context) error {
	elements, err := f.jobs().elements(ctx)
	if err = errors.Join(err, cancel(ctx, elements)); err != nil {
		return fmt.Errorf("%w: %w", ErrNotCancelled, err)
	}
	return nil
}

// cancel cancels the arrays of those elements that have not ended.
func cancel(ctx context.Context, elements []slurm.Element) error {
	const atOnce = 8
	var commands errgroup.Group
	commands.SetLimit(atOnce)
	cancelled := map[[2]string]bool{}
	for _, e := range elements {
		if array := [2]string{e.Cluster, e.Name}; !e.Ended() && !cancelled[array] {
			cancelled[array] = true
			commands.Go(func() error { return slurm.Cancel(ctx, e.Cluster, e.Name) })
		}
	}
	return commands.Wait()
}
