//go:build unix

package process

import (
	"errors"
	"os"
	"os/exec"
	"syscall"
)

// Detach makes a command start in a session of its own, out of reach of the terminal's signals.
func Detach(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
}

// TryLock takes an exclusive lock on a file, and reports false if someone else holds it.
// The lock lasts until [Unlock], or until every process that has the file open has ended.
func TryLock(file *os.File) (bool, error) {
	err := syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	if errors.Is(err, syscall.EWOULDBLOCK) {
		return false, nil
	}
	return err == nil, err
}

// Unlock releases the lock of [TryLock].
func Unlock(file *os.File) error {
	return syscall.Flock(int(file.Fd()), syscall.LOCK_UN)
}
