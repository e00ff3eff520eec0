// Package environment sets up what notebooks need, in our own cache folder: a Python with
// JupyterLab, GoNB and its tools, and a kernel that ties them to one checkout.
package environment

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/ergmnb/lab/internal/safe"
)

// An Environment says where everything is, or will be after [Environment.SetUp].
type Environment struct {
	Home      string // our cache folder
	Checkout  string // the folder of the library's go.mod
	Installed bool   // Checkout came with an installed command, and is not the user's to work in
	Go        string // the go command that builds the checkout
	GoVersion string
}

// Locate finds the cache folder, the checkout and Go. It changes nothing.
func Locate(ctx context.Context) (*Environment, error) {
	if runtime.GOOS == "windows" {
		return nil, errors.New("the GoNB kernel does not run on Windows itself; use WSL")
	}
	home, err := findHome()
	if err != nil {
		return nil, err
	}
	checkout, installed, err := findSource(ctx)
	if err != nil {
		return nil, err
	}
	// Asked in the checkout, go answers for the toolchain that go.mod selects.
	query := exec.CommandContext(ctx, "go", "env", "GOROOT", "GOVERSION")
	query.Dir = checkout
	answer, err := query.Output()
	if err != nil {
		return nil, fmt.Errorf("cannot run the go command: %w; install Go 1.26 or later and put it on the PATH", err)
	}
	root, version, _ := strings.Cut(strings.TrimSpace(string(answer)), "\n")
	return &Environment{Home: home, Checkout: checkout, Installed: installed, Go: filepath.Join(root, "bin", "go"), GoVersion: version}, nil
}

// Command returns a subcommand as its user types it, in quotes.
func (e *Environment) Command(name string) string {
	if e.Installed {
		return "`ergmnb " + name + "`"
	}
	return "`go tool ergmnb " + name + "`"
}

func findHome() (string, error) {
	home := os.Getenv("ERGMNB_HOME")
	if home == "" {
		cache, err := os.UserCacheDir()
		if err != nil {
			return "", fmt.Errorf("there is no cache folder (%w); set ERGMNB_HOME to a folder for ergmnb's files", err)
		}
		home = filepath.Join(cache, "ergmnb")
	}
	home, err := filepath.Abs(home)
	if err != nil {
		return "", err
	}
	if strings.ContainsRune(home, os.PathListSeparator) {
		return "", fmt.Errorf("the cache folder %s has a %q in its path, so it cannot be on a PATH; set ERGMNB_HOME to another folder",
			home, os.PathListSeparator)
	}
	return home, nil
}

// digest returns a short name for a list of texts.
func digest(texts ...string) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", texts))
	return fmt.Sprintf("%x", sum[:6])
}

// digestFiles returns a short name for the contents of some files of the checkout.
// A file that cannot be read counts as empty: the build that needs it reports it.
func (e *Environment) digestFiles(names ...string) string {
	var texts []string
	for _, name := range names {
		text, _ := os.ReadFile(filepath.Join(e.Checkout, name))
		texts = append(texts, name, string(text))
	}
	return digest(texts...)
}

// writeFile replaces a file in one step, so that a running kernel never reads half of it.
func writeFile(name string, text []byte) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
		return err
	}
	return safe.WriteFile(name, text)
}
