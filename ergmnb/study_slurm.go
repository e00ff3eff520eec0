package ergmnb

import (
	"context"
	"time"

	"github.com/ergmnb/lab/ergmnb/internal/slurm"
	"github.com/ergmnb/lab/ergmnb/internal/study"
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
	return s.require(settings.Time == 0 || settings.Time >= time.Second,
		"Slurm: the time is %v; give one such as 30 * time.Minute", settings.Time).
		require(min(settings.MemoryMB, settings.CPUs, settings.Throttle) >= 0,
			"Slurm: a setting is negative; give 0 for the cluster's default")
}

// Start submits the tasks that have no result and are not in the queue, and does not wait.
// [Study.Results] then shows what has finished, and [Study.Run] waits for the rest.
func (s Study) Start() error {
	tasks, err := s.require(s.slurm != nil, "only a cluster works on after Start returns; add Slurm, or use Run").tasks()
	if err != nil {
		return err
	}
	return s.cluster().Submit(context.Background(), workOf(tasks))
}

// Cancel cancels all jobs of the study's folder. What has finished is kept.
func (s Study) Cancel() error {
	if s.dir == "" {
		return s.err
	}
	return s.folder().Cancel(context.Background())
}

func (s Study) cluster() study.Cluster {
	asked, engine := s.slurm, engineKey()
	request := slurm.Array{
		Partition: asked.Partition, Account: asked.Account, Time: asked.Time,
		MemoryMB: asked.MemoryMB, CPUs: asked.CPUs, Throttle: asked.Throttle,
	}
	return study.Cluster{Folder: s.folder(), Request: request, Program: hash(engine[:])}
}

// A worker on a cluster ends here, before the user's main package starts.
func init() { study.ServeIfWorker(decodeTask) }
