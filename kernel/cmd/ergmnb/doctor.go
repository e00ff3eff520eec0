package main

import (
	"errors"
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/ergmnb/lab/kernel/internal/environment"
)

func init() { commands = append(commands, newDoctorCommand) }

func newDoctorCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "doctor",
		Short: "Say what notebooks are missing, and how to mend it",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			env, err := environment.Locate(command.Context())
			if err != nil {
				return err
			}
			table := tabwriter.NewWriter(command.OutOrStdout(), 0, 0, 2, ' ', 0)
			var verdict error
			for _, finding := range env.Examine(command.Context()) {
				if finding.Remedy == "" {
					fmt.Fprintf(table, "ok\t%s\t%s\n", finding.Subject, finding.Detail)
					continue
				}
				fmt.Fprintf(table, "MEND\t%s\t%s; %s\n", finding.Subject, finding.Detail, finding.Remedy)
				verdict = errors.New("something is missing; each line marked MEND says what to do")
			}
			return errors.Join(table.Flush(), verdict)
		},
	}
}
