package jupyter

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/ergmnb/lab/kernel/internal/environment"
	"github.com/ergmnb/lab/kernel/internal/process"
)

//go:embed execute.py
var executeScript string

// A Batch says how to execute a notebook without a browser.
type Batch struct {
	Source string // the notebook; its cells run in its folder
	Target string // where the executed notebook goes, with the .html beside it
	Fresh  bool   // start with an empty store, and discard it afterwards
}

// Execute runs the cells in a new kernel, up to the first that fails. It writes both files even
// then, and returns an error that quotes the cell's. If ctx is cancelled it writes nothing.
func (b Batch) Execute(ctx context.Context, env *environment.Environment) error {
	source, err := filepath.Abs(b.Source)
	if err != nil {
		return err
	}
	// GoNB works under TMPDIR. Knowing the folder lets us take it out of error messages.
	scratch, err := os.MkdirTemp("", "ergmnb-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)

	var failure strings.Builder
	var log process.Tail
	command := env.Python("-X", "utf8", "-c", executeScript)
	command.Stdout, command.Stderr = &failure, &log
	command.Env = append(command.Env, "TMPDIR="+scratch, "ERGMNB_BROWSER=none")
	if b.Fresh {
		command.Env = append(command.Env, "ERGMNB_STORE="+filepath.Join(scratch, "store"))
	}
	hangUp, err := send(command, map[string]string{
		"source": source, "target": b.Target, "scratch": scratch, "checkout": env.Checkout,
		"kernel": environment.KernelName, "title": environment.KernelTitle,
	})
	if err != nil {
		return err
	}
	defer hangUp()

	switch err := process.Run(ctx, command); {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return errors.New("interrupted")
	case failure.Len() > 0:
		return errors.New(strings.TrimSpace(failure.String()))
	default:
		return fmt.Errorf("cannot execute it: %w\n%s\n%s checks the installation", err, &log, env.Command("doctor"))
	}
}
