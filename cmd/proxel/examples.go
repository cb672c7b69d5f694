package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/proxel-studio/proxel/assets"
	"github.com/proxel-studio/proxel/engine"
)

func examplesCommand() *cobra.Command {
	return &cobra.Command{
		Use:       "examples [NAME]",
		Short:     "List the built-in projects, or print one",
		Example:   "  proxel examples warranty > warranty.proxel",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: assets.Examples(),
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				return listExamples(command.OutOrStdout())
			}
			data, err := assets.Example(args[0])
			if err != nil {
				return err
			}
			_, err = command.OutOrStdout().Write(data)
			return err
		},
	}
}

func listExamples(w io.Writer) error {
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, name := range assets.Examples() {
		data, err := assets.Example(name)
		if err != nil {
			return err
		}
		p, err := engine.Parse(data)
		if err != nil {
			return err
		}
		fmt.Fprintf(columns, "%s\t%s\n", name, strings.Join(strings.Fields(p.Description), " "))
	}
	return columns.Flush()
}
