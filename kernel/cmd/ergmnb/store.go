package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ergmnb/lab/ergmnb"
)

func init() { commands = append(commands, storeCommand) }

func storeCommand() *cobra.Command {
	var empty bool
	command := &cobra.Command{
		Use:   "store",
		Short: "Show the size of the store of results, or clear it",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			store := ergmnb.CurrentStore()
			if empty {
				if err := store.Clear(); err != nil {
					return err
				}
			}
			_, err := fmt.Fprintln(command.OutOrStdout(), store)
			return err
		},
	}
	command.Flags().BoolVar(&empty, "clear", false, "remove all stored results")
	return command
}
