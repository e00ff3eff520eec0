//go:build unix

package process

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestCancellingEndsDescendantsInOtherGroups(t *testing.T) {
	// With job control on, the child has a process group of its own.
	command := exec.Command("bash", "-c", `set -m; sleep 600 & echo $!; wait`)
	reader, writer := io.Pipe()
	defer writer.Close()
	command.Stdout = writer
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ended := make(chan error)
	go func() { ended <- Run(ctx, command) }()

	var child int
	if _, err := fmt.Fscanln(reader, &child); err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(Descendants(os.Getpid()), child) {
		t.Errorf("process %d is not among our descendants", child)
	}
	cancel()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Errorf("Run returned %v", err)
	}
	if Alive(child) {
		t.Errorf("process %d is still alive", child)
	}
}

func TestRunReportsTheStatusAndTailKeepsTheEnd(t *testing.T) {
	var tail Tail
	command := exec.Command("sh", "-c", "seq 10000; exit 3")
	command.Stdout = &tail
	var exit *exec.ExitError
	if err := Run(t.Context(), command); !errors.As(err, &exit) || exit.ExitCode() != 3 {
		t.Errorf("Run returned %v", err)
	}
	if lines := strings.Fields(tail.String()); len(lines) != 15 || lines[14] != "10000" {
		t.Errorf("the tail is %q", lines)
	}
}

func TestPSKnowsOurParent(t *testing.T) {
	if got := tableFromPS()[os.Getpid()]; got.parent != os.Getppid() || got.started == "" {
		t.Errorf("ps gives %+v, and our parent is %d", got, os.Getppid())
	}
}
