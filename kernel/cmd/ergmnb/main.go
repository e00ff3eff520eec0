// Command ergmnb serves notebooks for exponential random graph models, and fits
// models from the shell. In a checkout, run it as
//
//	go tool ergmnb lab
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/ergmnb/lab/ergmnb"
)

// commands holds the constructor of each subcommand. A command's file appends to it in init.
var commands []func() *cobra.Command

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:               "ergmnb",
		Short:             "Exponential random graph models in Go, in notebooks and from the shell",
		Version:           ergmnb.Version(),
		SilenceUsage:      true,
		SilenceErrors:     true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
	}
	for _, command := range commands {
		root.AddCommand(command())
	}
	return root
}

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRoot()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	if err := root.ExecuteContext(ctx); err != nil {
		fmt.Fprintf(stderr, "ergmnb: %v\n", err)
		return 1
	}
	return 0
}

func main() {
	// SIGHUP counts too, so that closing the terminal leaves no server behind.
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) {
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	status := execute(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}
