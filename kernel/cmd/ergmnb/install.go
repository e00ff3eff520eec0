package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ergmnb/lab/kernel/internal/environment"
)

func init() { commands = append(commands, newInstallCommand) }

func newInstallCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "install",
		Short: "Register the kernel with a Jupyter that you already have",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			env, err := environment.Locate(command.Context())
			if err != nil {
				return err
			}
			if err := env.SetUpKernel(command.Context(), command.ErrOrStderr()); err != nil {
				return err
			}
			spec, err := env.Register()
			if err != nil {
				return err
			}
			fmt.Fprintf(command.OutOrStdout(), "Wrote %s.\nIn Jupyter, choose the kernel %q. `jupyter kernelspec remove %s` removes it.\n",
				spec, environment.KernelTitle, environment.KernelName)
			return nil
		},
	}
}
