package environment

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"

	"golang.org/x/mod/modfile"

	"github.com/ergmnb/lab/internal/safe"
	"github.com/ergmnb/lab/kernel/internal/cell"
)

// SourceDir is the folder of a release archive, beside the command, that holds the library.
const SourceDir = "source"

// findSource returns the library that this command was built with: beside it in a release archive, in
// Go's module cache after go install, or else in the checkout above the working folder or above this file.
func findSource(ctx context.Context) (dir string, installed bool, err error) {
	if self, err := os.Executable(); err == nil {
		if self, err = filepath.EvalSymlinks(self); err == nil && isLibrary(filepath.Join(filepath.Dir(self), SourceDir)) {
			return filepath.Join(filepath.Dir(self), SourceDir), true, nil
		}
	}
	_, file, _, _ := runtime.Caller(0)
	if build, known := debug.ReadBuildInfo(); known && build.Main.Path == cell.Module && build.Main.Sum != "" {
		if dir = libraryAbove(file); dir == "" {
			dir, err = download(ctx, build.Main.Version)
		}
		return dir, true, err
	}
	here, _ := os.Getwd()
	for _, start := range []string{here, file} {
		if dir = libraryAbove(start); dir != "" {
			dir, err = filepath.EvalSymlinks(dir)
			return dir, false, err
		}
	}
	return "", false, errors.New("cannot find the source of ergmnb, which cells are compiled against; " +
		"run this command inside the checkout, or keep it beside the folder " + SourceDir + " of its archive")
}

func isLibrary(dir string) bool {
	text, err := os.ReadFile(filepath.Join(dir, "go.mod"))
	return err == nil && modfile.ModulePath(text) == cell.Module
}

func libraryAbove(dir string) string {
	for ; filepath.IsAbs(dir) && filepath.Dir(dir) != dir; dir = filepath.Dir(dir) {
		if isLibrary(dir) {
			return dir
		}
	}
	return ""
}

// download brings a version back into Go's module cache.
func download(ctx context.Context, version string) (string, error) {
	command := exec.CommandContext(ctx, "go", "mod", "download", "-json", cell.Module+"@"+version)
	command.Dir = os.TempDir()
	out, err := command.Output()
	var module struct{ Dir, Error string }
	if err = errors.Join(err, json.Unmarshal(out, &module)); err != nil {
		return "", fmt.Errorf("the source of ergmnb %s has left Go's module cache, and cannot be fetched (%w: "+
			"%s); run go install again", version, err, module.Error)
	}
	return module.Dir, nil
}

// LayOutNotebooks copies the library's notebooks into a folder of dir, whose name it returns. It never replaces a file.
func (e *Environment) LayOutNotebooks(dir string, log io.Writer) (string, error) {
	const name = "notebooks"
	source, copied := os.DirFS(e.Checkout), 0
	err := fs.WalkDir(source, name, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return errors.Join(err, os.MkdirAll(filepath.Join(dir, path), 0o777))
		}
		target := filepath.Join(dir, path)
		if _, err := os.Lstat(target); err == nil {
			return nil
		}
		text, err := fs.ReadFile(source, path)
		if copied++; err == nil {
			err = safe.WriteFile(target, text)
		}
		return err
	})
	if err != nil {
		return "", err
	}
	if copied > 0 {
		fmt.Fprintf(log, "Copied %d files of the course and the papers into %s.\n", copied, filepath.Join(dir, name))
	}
	return name, nil
}
