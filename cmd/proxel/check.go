package main

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/proxel-studio/proxel/engine"
)

func checkCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "check FILE",
		Short: "List a project's problems, without analysing it",
		Args:  oneFile,
	}
	asJSON := command.Flags().Bool("json", false, "print one JSON object")
	command.RunE = func(command *cobra.Command, args []string) error {
		from := source(args[0])
		p, err := from.load()
		var problems engine.Problems
		if err == nil {
			problems = from.locate(engine.Check(p))
		} else if !errors.As(err, &problems) {
			problems = engine.Problems{{Message: err.Error()}}
		}
		switch {
		case *asJSON:
			if err := writeJSON(command.OutOrStdout(), newCheckJSON(p, problems)); err != nil {
				return err
			}
		case p == nil:
			return from.explain(err)
		default:
			writeCheck(command.OutOrStdout(), from, p, problems)
		}
		if stopsAnalysis(problems) {
			return errReported
		}
		return nil
	}
	return command
}

func stopsAnalysis(problems engine.Problems) bool {
	return slices.ContainsFunc(problems, func(p engine.Problem) bool { return !p.Warning })
}

func severity(p engine.Problem) string {
	if p.Warning {
		return "warning"
	}
	return "error"
}

func writeCheck(w io.Writer, from source, p *engine.Project, problems engine.Problems) {
	for _, problem := range problems {
		fmt.Fprintf(w, "%s: %s: %v\n", from, severity(problem), problem)
	}
	fmt.Fprintf(w, "%s: %s, %s, %s; %s\n", from, counted(len(p.Places), "place"),
		counted(len(p.Transitions), "transition"), counted(len(p.Arcs), "arc"), counted(len(problems), "problem"))
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

type checkJSON struct {
	OK          bool          `json:"ok"`
	Places      int           `json:"places"`
	Transitions int           `json:"transitions"`
	Arcs        int           `json:"arcs"`
	Problems    []problemJSON `json:"problems"`
}

type problemJSON struct {
	Severity string             `json:"severity"`
	Line     int                `json:"line,omitempty"`
	Element  engine.ElementKind `json:"element,omitempty"`
	Name     string             `json:"name,omitempty"`
	Message  string             `json:"message"`
}

// newCheckJSON takes a nil project for a file that could not be read.
func newCheckJSON(p *engine.Project, problems engine.Problems) checkJSON {
	j := checkJSON{OK: !stopsAnalysis(problems), Problems: make([]problemJSON, len(problems))}
	if p != nil {
		j.Places, j.Transitions, j.Arcs = len(p.Places), len(p.Transitions), len(p.Arcs)
	}
	for i, problem := range problems {
		j.Problems[i] = problemJSON{severity(problem), problem.Line, problem.Element.Kind, problem.Name, problem.Message}
	}
	return j
}
