package study

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/signal"
	"strconv"
	"syscall"

	"github.com/ergmnb/lab/internal/safe"
)

// A cluster runs a copy of the very program that submitted the study, so both have one engine and the nodes need no Go.
const workerArgument = "--ergmnb-study-worker"

// Decoder makes a task again from its encoding, and from inputs that it asks for by name.
type Decoder func(encoded []byte, input func(name string) ([]byte, error)) (Runner, error)

// ServeIfWorker does nothing, unless the program is such a copy. It then works on its task, and ends the program.
func ServeIfWorker(decode Decoder) {
	if len(os.Args) != 2 || os.Args[1] != workerArgument {
		return
	}
	if err := workOnElement(decode); err != nil {
		fmt.Fprintln(os.Stderr, "ergmnb:", err)
		os.Exit(1)
	}
	os.Exit(0)
}

// share puts the program, under a name, and the tasks' inputs in the folder. It returns the script that an array's folder runs.
func (f Folder) share(program string, tasks []Task) (script string, err error) {
	if err := errors.Join(os.MkdirAll(f.path("inputs"), folderMode), os.MkdirAll(string(f.results()), folderMode)); err != nil {
		return "", err
	}
	inputs := map[string]func() []byte{}
	for _, t := range tasks {
		maps.Copy(inputs, t.Inputs)
	}
	for name, content := range inputs {
		if err := safe.WriteFile(f.input(name), content()); err != nil {
			return "", err
		}
	}
	return "#!/bin/sh\nexec ../../inputs/" + program + " " + workerArgument + "\n", copySelf(f.path("inputs", program))
}

func (f Folder) input(name string) string { return f.path("inputs", name+".json") }

// copySelf makes sure that a path has the running program, which whoever can read it can run.
func copySelf(path string) error {
	if _, err := os.Stat(path); err != nil {
		self, err := os.Executable()
		if err != nil {
			return err
		}
		program, err := os.ReadFile(self)
		if err != nil {
			return err
		}
		if err := safe.WriteFile(path, program); err != nil {
			return err
		}
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	const readBits, readToRun = 0o444, 2
	return os.Chmod(path, info.Mode()|info.Mode()&readBits>>readToRun)
}

// workOnElement runs one element of a job array, in that array's folder.
func workOnElement(decode Decoder) error {
	const f = Folder("../..")
	a, err := readArray(".")
	if err != nil {
		return fmt.Errorf("%w; the study's folder must be one that the nodes share", err)
	}
	index, err := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
	if err != nil || index < 0 || index >= min(len(a.Keys), len(a.Encoded)) {
		return errors.New("this is not an element of the study's job array")
	}
	t := Task{Key: a.Keys[index]}
	if _, done := f.result(t.Key); done { // as after a requeue
		return nil
	}
	t.Run, err = decode([]byte(a.Encoded[index]), func(name string) ([]byte, error) { return os.ReadFile(f.input(name)) })
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM) // Slurm's notice leaves time for a last checkpoint
	defer stop()
	cores, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK"))
	_, err = f.work(ctx, t, max(cores, 1))
	return err
}
