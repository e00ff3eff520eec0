package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/ergmnb/lab/kernel/internal/environment"
	"github.com/ergmnb/lab/kernel/internal/jupyter"
	"github.com/ergmnb/lab/kernel/internal/process"
)

func init() { commands = append(commands, newLabCommand) }

// index is the notebook that opens first, where there is one.
const index = "index.ipynb"

func newLabCommand() *cobra.Command {
	var noBrowser, verbose bool
	lab := jupyter.Lab{Log: io.Discard}
	command := &cobra.Command{
		Use:   "lab [DIR]",
		Short: "Set up what is missing, then serve JupyterLab",
		Long: `Set up what is missing, then serve DIR (by default the working folder) in JupyterLab,
on this machine only and behind a token. Ctrl-C stops it. An installed command first copies
the course and the papers into DIR/notebooks, and never replaces a file that is there.`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) (err error) {
			if lab.Port < 0 || lab.Port > 65535 {
				return fmt.Errorf("--port %d: a port is between 1 and 65535, or 0 for any free one", lab.Port)
			}
			if lab.Dir, lab.Start, err = labFolders(args); err != nil {
				return err
			}
			env, err := readyEnvironment(command)
			if err != nil {
				return err
			}
			if env.Installed {
				if lab.Start, err = env.LayOutNotebooks(lab.Dir, command.ErrOrStderr()); err != nil {
					fmt.Fprintf(command.ErrOrStderr(),
						"The course and the papers' notebooks are not laid out: %v. Name a folder that you can write to.\n", err)
				}
			}
			if _, err := os.Stat(filepath.Join(lab.Dir, lab.Start, index)); err == nil {
				lab.Open = filepath.Join(lab.Start, index)
			}
			if verbose {
				lab.Log = command.ErrOrStderr()
			}
			lab.Ready = func(server jupyter.Server) {
				fmt.Fprintf(command.OutOrStdout(), "JupyterLab is serving %s at\n\n    %s\n\nCtrl-C stops it.\n", lab.Dir, server.Address)
				if !noBrowser {
					openBrowser(server.Redirect)
				}
			}
			return lab.Serve(command.Context(), env)
		},
	}
	command.Flags().IntVar(&lab.Port, "port", 8888, "the first port to try, or 0 for any free one")
	command.Flags().BoolVar(&noBrowser, "no-browser", false, "only print the address")
	command.Flags().BoolVar(&verbose, "verbose", false, "show the log of Jupyter and its kernels")
	return command
}

// labFolders returns the folder to serve, and the one in it to show first.
func labFolders(args []string) (dir, start string, err error) {
	dir = "."
	if len(args) > 0 {
		dir = args[0]
	} else if info, err := os.Stat("notebooks"); err == nil && info.IsDir() {
		start = "notebooks"
	}
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return "", "", fmt.Errorf("%s is not a folder; name the folder that holds your notebooks", dir)
	}
	dir, err = filepath.Abs(dir)
	return dir, start, err
}

// readyEnvironment returns the notebook environment, after setting up what is missing.
func readyEnvironment(command *cobra.Command) (*environment.Environment, error) {
	env, err := environment.Locate(command.Context())
	if err != nil {
		return nil, err
	}
	return env, env.SetUp(command.Context(), command.ErrOrStderr())
}

// openBrowser opens a page if there is a desktop. The address is printed too, so failure is harmless.
func openBrowser(page string) {
	opener := "xdg-open"
	if runtime.GOOS == "darwin" {
		opener = "open"
	} else if os.Getenv("DISPLAY") == "" && os.Getenv("WAYLAND_DISPLAY") == "" {
		return
	}
	browser := exec.Command(opener, page)
	process.Detach(browser) // Ctrl-C must not close the user's other tabs.
	go func() { _ = browser.Run() }()
}
