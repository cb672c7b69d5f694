package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/proxel-studio/proxel/engine"
	"github.com/proxel-studio/proxel/plotting"
)

const defaultChange = 10 // percent

func sensitivityCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "sensitivity FILE",
		Short:   "Lower and raise each parameter in turn, and rank their effects",
		Example: "  proxel sensitivity warranty --change 20 --out tornado.png",
	}
	change := command.Flags().Float64("change", defaultChange, "change each parameter by this `PERCENT`")
	return withView(command, func(command *cobra.Command, p *engine.Project, o engine.Options, measure string) (view, error) {
		if !(*change > 0 && *change < 100) {
			return view{}, usagef("--change must lie between 0 and 100")
		}
		s, err := runSensitivity(command, p, o, *change)
		if err != nil {
			return view{}, err
		}
		return view{
			table: plotting.SensitivityTable(s, measure), chart: plotting.TornadoChart(s, measure),
			json:    func(w io.Writer) error { return writeJSON(w, newStudyJSON(&s.Study)) },
			outcome: studyOutcome(&s.Study),
		}, nil
	})
}

func runSensitivity(command *cobra.Command, p *engine.Project, o engine.Options, percent float64) (*engine.Sensitivity, error) {
	s, err := engine.SensitivityStudy(p, o, percent/100)
	if err != nil {
		return nil, err
	}
	return s, runRows(command, &s.Study, p, o)
}
