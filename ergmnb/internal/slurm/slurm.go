// Package slurm submits job arrays, and reads and cancels them. It runs Slurm's
// commands directly, so no text passes through a shell, and it needs no accounting.
package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Clusters returns those to which sbatch may send a job, by the user's settings. The empty name stands for the default one.
func Clusters() []string {
	return strings.Split(cmp.Or(os.Getenv("SLURM_CLUSTERS"), os.Getenv("SBATCH_CLUSTERS")), ",")
}

var arrayLimit = regexp.MustCompile(`(?i)(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)

// MaxArraySize returns the most elements that an array, counted from 0, may have on all of the [Clusters].
func MaxArraySize(ctx context.Context) (int, error) {
	config := ""
	for _, cluster := range Clusters() {
		if cluster == "all" { // which scontrol does not take
			cluster = ""
		}
		more, err := run(ctx, cluster, "", "scontrol", "show", "config")
		if config += more; err != nil {
			return 0, err
		}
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
	// After are the ids of jobs that must end first. Cluster is the one that they are on, if that is not the default.
	After   []string
	Cluster string

	Partition, Account       string
	Time                     time.Duration
	MemoryMB, CPUs, Throttle int
}

// Log is the file, in an array's folder, that an element writes to.
func Log(index int) string { return strconv.Itoa(index) + ".log" }

// Job is an id, on a cluster that has no name if it is the default one.
type Job struct{ ID, Cluster string }

// submitted matches the answer of sbatch --parsable, on a line of its own. A site may print other lines round it.
var submitted = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?[ \t\r]*$`)

// Submit sends the array off.
func (a Array) Submit(ctx context.Context) (Job, error) {
	if strings.Contains(a.Dir, `\`) {
		return Job{}, fmt.Errorf("the folder %s has a backslash in its path, and Slurm cannot write a log there; use another folder", a.Dir)
	}
	log := strings.ReplaceAll(a.Dir, "%", "%%") + "/%a.log" // Slurm reads patterns in the whole path
	indices := fmt.Sprint("--array=0-", a.Size-1)
	if a.Throttle > 0 {
		indices += fmt.Sprint("%", a.Throttle)
	}
	args := []string{"--parsable", "--job-name=" + a.Name, "--chdir=" + a.Dir, indices,
		"--output=" + log, "--open-mode=append", "--requeue", "--ntasks=1"}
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
	out, err := run(ctx, a.Cluster, a.Script, "sbatch", args...)
	answers := submitted.FindAllStringSubmatch(out, -1)
	if err != nil {
		return Job{}, err
	} else if answers == nil {
		return Job{}, fmt.Errorf("sbatch named no job in its answer, %.200q", out)
	}
	last := answers[len(answers)-1]
	return Job{last[1], last[2]}, nil
}

var submitLimit = regexp.MustCompile(`(?i)MaxSubmit|GrpSubmit|submit limit|temporarily unavailable|MaxJobCount|create job record`)

// OverLimit reports that Slurm refused an array for its number of jobs, so that a smaller one may pass.
func OverLimit(err error) bool {
	return errors.Is(err, errFull) || err != nil && submitLimit.MatchString(err.Error())
}
