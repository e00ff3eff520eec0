// Command release builds an archive with the command and the library's source. In the checkout:
//
//	go run ./kernel/internal/release [-os darwin] [-arch arm64] [-out DIR]
package main

import (
	"archive/tar"
	"compress/gzip"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/ergmnb/lab/kernel/internal/environment"
)

func main() {
	system, arch, out := flag.String("os", runtime.GOOS, "linux or darwin"),
		flag.String("arch", runtime.GOARCH, "amd64 or arm64"), flag.String("out", ".", "the `folder` to write to")
	flag.Parse()
	name := filepath.Join(*out, fmt.Sprintf("ergmnb-%s-%s.tar.gz", *system, *arch))
	if err := build(name, *system, *arch); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
	fmt.Println(name)
}

func build(name, system, arch string) error {
	scratch, err := os.MkdirTemp("", "ergmnb-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	program := filepath.Join(scratch, "ergmnb")
	compile := exec.Command("go", "build", "-trimpath", "-o", program, "./kernel/cmd/ergmnb")
	compile.Env, compile.Stderr = append(os.Environ(), "GOOS="+system, "GOARCH="+arch, "CGO_ENABLED=0"), os.Stderr
	if err := compile.Run(); err != nil {
		return fmt.Errorf("go build: %w; run this at the top of the checkout", err)
	}
	tracked, err := exec.Command("git", "ls-files", "-z").Output()
	if err != nil {
		return fmt.Errorf("git ls-files: %w; the archive holds the files that git tracks, so run this in a clone", err)
	}
	file, err := os.Create(name)
	if err != nil {
		return err
	}
	packed := gzip.NewWriter(file)
	archive := tar.NewWriter(packed)
	err = add(archive, "ergmnb", program)
	for source := range strings.SplitSeq(strings.TrimSuffix(string(tracked), "\x00"), "\x00") {
		err = errors.Join(err, add(archive, path.Join(environment.SourceDir, source), source))
	}
	if err = errors.Join(err, archive.Close(), packed.Close(), file.Close()); err != nil {
		return errors.Join(err, os.Remove(name))
	}
	return nil
}

func add(archive *tar.Writer, name, source string) error {
	info, err := os.Stat(source)
	if err != nil {
		return err
	}
	text, err := os.ReadFile(source)
	if err == nil {
		err = archive.WriteHeader(&tar.Header{Name: path.Join("ergmnb", name),
			Mode: int64(info.Mode().Perm()), Size: int64(len(text)), ModTime: info.ModTime()})
	}
	if err == nil {
		_, err = archive.Write(text)
	}
	return err
}
