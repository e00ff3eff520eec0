// Package safe is how the project's packages write files: whole or not at all, and with text that stays text.
package safe

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// File is a path, and what to write there. The writer keeps its first error, so Fill need not check any.
type File struct {
	Path string
	Fill func(*bufio.Writer)
}

// WriteFile is [Write] for one file whose content is at hand.
func WriteFile(path string, content []byte) error {
	return Write(File{Path: path, Fill: func(w *bufio.Writer) { _, _ = w.Write(content) }})
}

// Write writes every file in full under a temporary name, and only then renames them. So a kill or a full disk leaves the earlier
// ones whole. A new file honours the umask, one that is replaced keeps its mode, and a symbolic link is written through.
func Write(files ...File) error {
	var temporary, targets []string
	defer func() {
		for _, name := range temporary {
			_ = os.Remove(name) // it is gone if it was renamed
		}
	}()
	for _, f := range files {
		target, err := follow(f.Path)
		if err != nil {
			return failed(f.Path, err)
		}
		name := filepath.Join(filepath.Dir(target), ".ergmnb-"+rand.Text()+".tmp")
		temporary, targets = append(temporary, name), append(targets, target)
		if err := fill(name, target, f.Fill); err != nil {
			return failed(f.Path, err)
		}
	}
	for i, name := range temporary {
		if err := os.Rename(name, targets[i]); err != nil {
			return failed(files[i].Path, err)
		}
	}
	return nil
}

// follow returns the file that a path leads to, through any symbolic links. It need not exist yet.
func follow(path string) (string, error) {
	const mostLinks = 40
	for range mostLinks {
		folder, name := filepath.Split(path)
		if real, err := filepath.EvalSymlinks(cmp.Or(folder, ".")); err == nil {
			folder, path = real, filepath.Join(real, name)
		}
		next, err := os.Readlink(path)
		if err != nil { // it is no link
			return path, nil
		}
		if path = next; !filepath.IsAbs(next) {
			path = folder + string(filepath.Separator) + next
		}
	}
	return "", errors.New("its symbolic links lead in a circle")
}

func fill(name, target string, write func(*bufio.Writer)) error {
	earlier, err := os.Stat(target)
	exists := err == nil
	if exists && !earlier.Mode().IsRegular() {
		return errors.New("it is a folder or a device")
	}
	mode := fs.FileMode(0o666)
	if exists {
		mode = earlier.Mode().Perm() // from the start, or others could open it before it is made private
	}
	out, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	if exists {
		_ = out.Chmod(mode) // some file systems have no permissions to keep
	}
	w := bufio.NewWriter(out)
	write(w)
	return cmp.Or(w.Flush(), out.Sync(), out.Close())
}

// failed names the user's path in the place of the temporary one.
func failed(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("%s: not written: %w; check the folder and its free space, or give another path", path, err)
}
