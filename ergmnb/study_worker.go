package ergmnb

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strconv"
	"syscall"

	"github.com/ergmnb/lab/ergmnb/internal/codec"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/store"
)

// A cluster runs a copy of the very program that submitted the study, so both have one engine and the nodes
// need no Go. With this one argument, the copy works on its task here, and ends before the user's main package starts.
const workerArgument = "--ergmnb-study-worker"

func init() {
	if len(os.Args) != 2 || os.Args[1] != workerArgument {
		return
	}
	if err := workOnElement(); err != nil {
		fmt.Fprintln(os.Stderr, "ergmnb:", err)
		os.Exit(1)
	}
	os.Exit(0)
}

// share puts the program and the tasks' networks in the folder, and returns the script that an array's folder runs.
func (f folder) share(tasks []task) (script string, err error) {
	engine := engineKey()
	name := hash(engine[:])
	program := f.path("inputs", name)
	if err := errors.Join(os.MkdirAll(f.path("inputs"), 0o755), os.MkdirAll(string(f.results()), 0o755)); err != nil {
		return "", err
	}
	written := map[string]bool{}
	for _, t := range tasks {
		for i, s := range t.encoded.Steps {
			if !written[s.Network] && err == nil {
				written[s.Network], err = true, store.WriteFile(f.path("inputs", s.Network+".json"), codec.Marshal(t.pipeline.steps[i].model.network.data))
			}
		}
	}
	if _, absent := os.Stat(program); absent != nil && err == nil {
		var self string
		var text []byte
		if self, err = os.Executable(); err == nil {
			text, err = os.ReadFile(self)
		}
		if err == nil {
			err = store.WriteFile(program, text)
		}
	}
	if err == nil {
		err = os.Chmod(program, 0o755)
	}
	return "#!/bin/sh\nexec ../../inputs/" + name + " " + workerArgument + "\n", err
}

// workOnElement runs one element of a job array, in that array's folder.
func workOnElement() error {
	const f = folder("../..")
	a, err := readArray(".")
	if err != nil {
		return fmt.Errorf("%w; the study's folder must be one that the nodes share", err)
	}
	index, err := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
	if err != nil || index < 0 || index >= min(len(a.Keys), len(a.Tasks)) {
		return errors.New("this is not an element of the study's job array")
	}
	t := task{key: a.Keys[index], pipeline: Pipeline{compared: a.Tasks[index].Compared}}
	if _, done := f.rows(t.key); done { // as after a requeue
		return nil
	}
	for _, s := range a.Tasks[index].Steps {
		var data *network.Data
		text, err := os.ReadFile(f.path("inputs", s.Network+".json"))
		if err == nil {
			err = codec.Unmarshal(text, &data)
		}
		if err != nil {
			return err
		}
		t.pipeline.steps = append(t.pipeline.steps, step{s.Name, s.Plan.modelOf(data), s.Plan})
	}
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM) // Slurm's notice leaves time for a last checkpoint
	defer stop()
	cores, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK"))
	_, err = f.work(ctx, t, max(cores, 1))
	return err
}
