package environment

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

//go:embed requirements.txt
var requirements string

// oldestPython is the minor version of Python 3 that the pinned packages need.
const oldestPython = 11

func (e *Environment) pythonDir() string {
	return filepath.Join(e.Home, "python", digest(requirements))
}

func (e *Environment) python() string { return filepath.Join(e.pythonDir(), "bin", "python") }

// Python returns a command that runs our own Python. It sees our kernel and our Jupyter folders,
// and none of the user's packages, kernels or settings.
func (e *Environment) Python(args ...string) *exec.Cmd {
	command := exec.Command(e.python(), append([]string{"-I"}, args...)...)
	jupyter := filepath.Join(e.Home, "jupyter")
	command.Env = append(environWithout("JUPYTER", "JPY_", "PYTHON", "IPYTHON"),
		"JUPYTER_CONFIG_DIR="+filepath.Join(jupyter, "config"),
		"JUPYTER_DATA_DIR="+filepath.Join(jupyter, "data"),
		"JUPYTER_RUNTIME_DIR="+filepath.Join(jupyter, "runtime"),
		"JUPYTER_PATH="+e.kernelDir(),
		"IPYTHONDIR="+filepath.Join(jupyter, "ipython"),
		"ERGMNB_HOME="+e.Home,
	)
	// A kernel works in its notebook's folder, where a relative path would mean something else.
	if store := os.Getenv("ERGMNB_STORE"); store != "" && store != "off" {
		if store, err := filepath.Abs(store); err == nil {
			command.Env = append(command.Env, "ERGMNB_STORE="+store)
		}
	}
	return command
}

func environWithout(prefixes ...string) []string {
	return slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(variable, prefix) })
	})
}

func (e *Environment) pythonPart() part {
	first, _, _ := strings.Cut(requirements, "\n")
	return part{
		name:    "JupyterLab " + strings.TrimPrefix(first, "jupyterlab=="),
		stamp:   filepath.Join(e.pythonDir(), "ready"),
		key:     requirements,
		files:   []string{e.python(), filepath.Join(e.pythonDir(), "bin", "jupyter-lab")},
		install: e.installPython,
	}
}

func (e *Environment) installPython(i installer) error {
	base, err := findPython(i.ctx)
	if err != nil {
		return err
	}
	// A virtual environment cannot be moved, so it is built in place, from nothing.
	if err := os.RemoveAll(e.pythonDir()); err != nil {
		return err
	}
	err = i.run(exec.Command(base, "-I", "-m", "venv", e.pythonDir()),
		"Python needs its venv module: on Debian and Ubuntu, install python3-venv.")
	if err != nil {
		return err
	}
	// The user's choice of package index holds; their choice of where to install does not.
	pip := exec.Command(e.python(), "-I", "-m", "pip", "install",
		"--no-user", "--no-cache-dir", "--no-input", "--disable-pip-version-check", "--prefer-binary")
	pip.Args = append(pip.Args, strings.Fields(requirements)...)
	pip.Env = environWithout("PYTHON", "PIP_TARGET=", "PIP_PREFIX=", "PIP_ROOT=", "PIP_USER=", "PIP_PYTHON=")
	return i.run(pip, needsNetwork)
}

// findPython returns a Python new enough to build our environment from.
func findPython(ctx context.Context) (string, error) {
	if chosen := os.Getenv("ERGMNB_PYTHON"); chosen != "" {
		if err := checkPython(ctx, chosen); err != nil {
			return "", fmt.Errorf("ERGMNB_PYTHON: %w; set it to Python 3.%d or later, or unset it", err, oldestPython)
		}
		return chosen, nil
	}
	cause := "there is no Python on the PATH"
	for _, name := range []string{"python3", "python3.14", "python3.13", "python3.12", "python3.11", "python"} {
		err := checkPython(ctx, name)
		if err == nil {
			return name, nil
		}
		if !errors.Is(err, exec.ErrNotFound) {
			cause = err.Error()
		}
	}
	return "", fmt.Errorf("%s; install Python 3.%d or later, or set ERGMNB_PYTHON to one", cause, oldestPython)
}

func checkPython(ctx context.Context, python string) error {
	answer, err := exec.CommandContext(ctx, python, "--version").CombinedOutput()
	if err != nil {
		return fmt.Errorf("%s does not run: %w", python, err)
	}
	var major, minor int
	if _, err := fmt.Sscanf(string(answer), "Python %d.%d", &major, &minor); err != nil {
		return fmt.Errorf("%s is not Python", python)
	}
	if major < 3 || (major == 3 && minor < oldestPython) {
		return fmt.Errorf("%s is Python %d.%d, which is too old", python, major, minor)
	}
	return nil
}
