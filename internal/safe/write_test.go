//go:build unix

package safe

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func text(path, content string) File {
	return File{path, func(w *bufio.Writer) { fmt.Fprint(w, content) }}
}

func TestAFailedSaveLeavesEarlierFilesWhole(t *testing.T) {
	if folder := os.Getenv("SAVE_IN"); folder != "" {
		saveAndFail(t, folder, os.Getenv("SAVE_FAULT"))
		return
	}
	for _, fault := range []string{"kill", "full"} {
		folder := t.TempDir()
		first, second := filepath.Join(folder, "a"), filepath.Join(folder, "b")
		if err := Write(text(first, "old"), text(second, "old")); err != nil {
			t.Fatal(err)
		}
		child := exec.Command(os.Args[0], "-test.run", t.Name())
		child.Env = append(os.Environ(), "SAVE_IN="+folder, "SAVE_FAULT="+fault)
		if out, err := child.CombinedOutput(); (err != nil) != (fault == "kill") {
			t.Errorf("%s: %v: %s", fault, err, out)
		}
		for _, path := range []string{first, second} {
			if got, _ := os.ReadFile(path); string(got) != "old" {
				t.Errorf("%s: %s holds %.20q", fault, path, got)
			}
		}
		if left, _ := os.ReadDir(folder); fault == "full" && len(left) != 2 {
			t.Errorf("the folder holds %v", left)
		}
	}
}

// saveAndFail runs in a process of its own, and fails in the second of two files. A limit on file size stands for a full disk.
func saveAndFail(t *testing.T, folder, fault string) {
	if fault == "full" {
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 16, Max: 1 << 16}); err != nil {
			t.Fatal(err)
		}
	}
	err := Write(text(filepath.Join(folder, "a"), "new"), File{filepath.Join(folder, "b"), func(w *bufio.Writer) {
		if fmt.Fprint(w, strings.Repeat("new", 1<<16)); fault == "kill" {
			_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
		}
	}})
	if err == nil || !strings.Contains(err.Error(), "b: not written") {
		t.Errorf("error %v", err)
	}
}

func TestLinksAndPermissionsStay(t *testing.T) {
	target, link := filepath.Join(t.TempDir(), "private"), filepath.Join(t.TempDir(), "link")
	if os.WriteFile(target, nil, 0o600) != nil || os.Symlink(target, link) != nil || Write(text(link, "new")) != nil {
		t.Fatal("the files were not written")
	}
	got, _ := os.ReadFile(target)
	if info, _ := os.Stat(target); string(got) != "new" || info.Mode().Perm() != 0o600 {
		t.Errorf("the file holds %q, with the mode %v", got, info.Mode())
	}
}

func TestANewFileHonoursTheUmaskAndFollowsALinkToNothing(t *testing.T) {
	for umask, want := range map[int]os.FileMode{0o077: 0o600, 0o002: 0o664} {
		folder := t.TempDir()
		link, circle := filepath.Join(folder, "link"), filepath.Join(folder, "circle")
		old := syscall.Umask(umask)
		err := errors.Join(os.Mkdir(filepath.Join(folder, "in"), 0o700), os.Symlink("in/../target", link), Write(text(link, "new")))
		syscall.Umask(old)
		if info, statErr := os.Lstat(filepath.Join(folder, "target")); err != nil || statErr != nil || info.Mode() != want {
			t.Errorf("with the umask %o: %v, %v, %v", umask, info, err, statErr)
		}
		if err := errors.Join(os.Symlink("circle", circle), Write(text(circle, ""))); err == nil ||
			!strings.Contains(err.Error(), "in a circle") {
			t.Errorf("got %v", err)
		}
	}
}
