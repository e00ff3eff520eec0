//go:build !unix

package process

import (
	"errors"
	"os"
	"os/exec"
)

// GoNB needs Unix. This file lets the commands that need no notebook build elsewhere.

// Detach leaves the command as it is: this system has no sessions.
func Detach(*exec.Cmd) {}

// TryLock fails on this system.
func TryLock(*os.File) (bool, error) { return false, errors.ErrUnsupported }

// Unlock fails on this system.
func Unlock(*os.File) error { return errors.ErrUnsupported }
