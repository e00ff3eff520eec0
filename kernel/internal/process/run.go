// Package process runs programs so that none of their descendants outlives them.
package process

import (
	"context"
	"os"
	"os/exec"
	"syscall"
	"time"
)

// grace is how long a program has to stop by itself. Jupyter needs up to five seconds for a kernel.
const grace = 8 * time.Second

// Run runs a command to its end, or until ctx is cancelled: then the command gets SIGTERM and
// a few seconds to stop, and Run returns the context's error. Either way, what is left of its
// descendants is killed, even those in process groups of their own.
func Run(ctx context.Context, command *exec.Cmd) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	// The terminal's Ctrl-C reaches us alone, so that we see the family before it breaks up.
	Detach(command)
	// A descendant may hold the command's output open.
	command.WaitDelay = time.Second
	if err := command.Start(); err != nil {
		return err
	}
	family := newFamily(command.Process.Pid)
	defer family.kill()
	exited := make(chan error, 1)
	go func() { exited <- command.Wait() }()

	census := time.NewTicker(time.Second)
	defer census.Stop()
	cancelled := ctx.Done()
	var overdue <-chan time.Time
	for {
		select {
		case err := <-exited:
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if command.ProcessState != nil && command.ProcessState.Success() {
				return nil
			}
			return err
		case <-census.C:
			family.update()
		case <-cancelled:
			cancelled, overdue = nil, time.After(grace)
			family.update()
			_ = command.Process.Signal(syscall.SIGTERM) // It may have ended just now.
		case <-overdue:
			_ = command.Process.Kill()
		}
	}
}

// An entry is one living process. Ids are reused, so its start time is part of its identity.
type entry struct {
	parent  int
	started string
}

// A family is a process and its descendants, by id. It remembers those whose parents have died.
type family map[int]entry

func newFamily(root int) family {
	members := family{}
	if entry, alive := table()[root]; alive {
		members[root] = entry
	}
	return members
}

func (f family) update() {
	living := table()
	for id, member := range f {
		if now, alive := living[id]; !alive || now.started != member.started {
			delete(f, id)
		}
	}
	for grown := true; grown; {
		grown = false
		for id, entry := range living {
			_, known := f[id]
			if _, related := f[entry.parent]; related && !known {
				f[id], grown = entry, true
			}
		}
	}
}

// kill ends every member, and waits a moment until they are gone.
func (f family) kill() {
	for range 100 {
		if f.update(); len(f) == 0 {
			return
		}
		for id := range f {
			if member, err := os.FindProcess(id); err == nil {
				_ = member.Kill() // The next update tells whether it worked.
				_ = member.Release()
			}
		}
		time.Sleep(20 * time.Millisecond)
	}
}

// Descendants returns the ids of the living descendants of a process.
func Descendants(root int) []int {
	members := newFamily(root)
	members.update()
	var ids []int
	for id := range members {
		if id != root {
			ids = append(ids, id)
		}
	}
	return ids
}

// Alive reports whether a process exists and has not ended.
func Alive(id int) bool {
	_, alive := table()[id]
	return alive
}
