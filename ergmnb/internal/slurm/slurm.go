// Package slurm submits job arrays, and reads and cancels them. It runs Slurm's
// commands directly, so no text passes through a shell, and it needs no accounting.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

func run(ctx context.Context, input, name string, args ...string) (string, error) {
	command := exec.CommandContext(ctx, name, args...)
	// A notebook's pipes are of no use to a job, and a user's defaults for squeue and scancel would hide jobs.
	command.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "GONB_") || strings.HasPrefix(setting, "SQUEUE_") || strings.HasPrefix(setting, "SCANCEL_") || strings.HasPrefix(setting, "SBATCH_WAIT")
	})
	var complaint bytes.Buffer
	command.Stdin, command.Stderr = strings.NewReader(input), &complaint
	out, err := command.Output()
	if errors.Is(err, exec.ErrNotFound) {
		return "", fmt.Errorf("there is no %s on the PATH; run this on a machine that can submit to Slurm, or drop the call of Slurm to use local cores", name)
	} else if err != nil {
		return "", fmt.Errorf("%s: %w: %s", name, err, strings.TrimSpace(complaint.String()))
	}
	return string(out), nil
}

var arrayLimit = regexp.MustCompile(`(?i)(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)

// MaxArraySize returns the most elements that an array, counted from 0, may have.
func MaxArraySize(ctx context.Context) (int, error) {
	config, err := run(ctx, "", "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	size := -1
	for _, match := range arrayLimit.FindAllStringSubmatch(config, -1) {
		if limit, _ := strconv.Atoi(match[1]); size < 0 || limit < size {
			size = limit
		}
	}
	if size < 1 {
		return 0, errors.New("this cluster allows no job arrays (MaxArraySize); ask its administrator, or use local cores")
	}
	return size, nil
}

// Array is a job array to submit. A zero setting leaves the cluster's default.
type Array struct {
	// Name must be unique. It finds the job again, even if its submitter died before it learnt the id.
	Name, Dir, Script string
	Size              int
	// After are the ids of jobs that must end first.
	After []string

	Partition, Account       string
	Time                     time.Duration
	MemoryMB, CPUs, Throttle int
}

// Log is the file, in an array's folder, that an element writes to.
func Log(index int) string { return strconv.Itoa(index) + ".log" }

// Submit returns the job's id.
func (a Array) Submit(ctx context.Context) (string, error) {
	if strings.Contains(a.Dir, `\`) {
		return "", fmt.Errorf("the folder %s has a backslash in its path, and Slurm cannot write a log there; use another folder", a.Dir)
	}
	log := strings.ReplaceAll(a.Dir, "%", "%%") + "/%a.log" // Slurm reads patterns in the whole path
	indices := fmt.Sprint("--array=0-", a.Size-1)
	if a.Throttle > 0 {
		indices += fmt.Sprint("%", a.Throttle)
	}
	args := []string{"--parsable", "--job-name=" + a.Name, "--chdir=" + a.Dir, indices, "--output=" + log, "--open-mode=append", "--requeue", "--ntasks=1"}
	set := func(given bool, flag string, value any) {
		if given {
			args = append(args, fmt.Sprintf("--%s%v", flag, value))
		}
	}
	set(a.Partition != "", "partition=", a.Partition)
	set(a.Account != "", "account=", a.Account)
	set(a.Time > 0, "time=", int((a.Time+time.Minute-1)/time.Minute))
	set(a.MemoryMB > 0, "mem=", fmt.Sprint(a.MemoryMB, "M"))
	set(a.CPUs > 0, "cpus-per-task=", a.CPUs)
	set(a.After != nil, "dependency=afterany:", strings.Join(a.After, ":"))
	out, err := run(ctx, a.Script, "sbatch", args...)
	id, _, _ := strings.Cut(strings.TrimSpace(out), ";")
	return id, err
}

var submitLimit = regexp.MustCompile(`(?i)MaxSubmit|GrpSubmit|submit limit|temporarily unavailable`)

// OverLimit reports that Slurm refused an array for its number of jobs, so that a smaller one may pass.
func OverLimit(err error) bool { return err != nil && submitLimit.MatchString(err.Error()) }

// Element is one element of an array that Slurm still knows of. It forgets one some minutes after its end.
type Element struct {
	Name          string
	Index         int
	State, Reason string
	// Array is the id of the whole job.
	Array string
}

// Ended reports a final state. Any other, such as REQUEUED or one that is new to us, means that the element may yet run.
func (e Element) Ended() bool {
	return slices.Contains([]string{"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"}, e.State)
}

func own() string { return fmt.Sprint("--user=", os.Getuid()) }

// Queue returns the elements of the user's arrays with some names.
func Queue(ctx context.Context, names []string) (elements []Element, err error) {
	out, err := run(ctx, "", "squeue", "--noheader", "--all", "--array", "--states=all", own(), "--format=%j|%K|%T|%F|%r")
	for line := range strings.Lines(out) {
		if fields := strings.SplitN(strings.TrimSpace(line), "|", 5); len(fields) == 5 && slices.Contains(names, fields[0]) {
			if index, err := strconv.Atoi(fields[1]); err == nil {
				elements = append(elements, Element{fields[0], index, fields[2], fields[4], fields[3]})
			}
		}
	}
	return elements, err
}

// Cancel cancels the user's array with a name.
func Cancel(ctx context.Context, name string) error {
	_, err := run(ctx, "", "scancel", "--quiet", own(), "--name="+name)
	return err
}
