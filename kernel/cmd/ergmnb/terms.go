package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ergmnb/lab/ergmnb"
)

func init() {
	commands = append(commands, func() *cobra.Command {
		return &cobra.Command{
			Use:     "terms [WORD...]",
			Short:   "List the terms of a formula, or those that mention some words",
			Example: "  ergmnb terms shared partners two-mode",
			RunE: func(command *cobra.Command, words []string) error {
				_, err := fmt.Fprintln(command.OutOrStdout(), ergmnb.Terms(strings.Join(words, " ")))
				return err
			},
		}
	})
}
