package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/proxel-studio/proxel/engine"
	"github.com/proxel-studio/proxel/plotting"
)

func sequencesCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "sequences FILE",
		Short:   "List the likeliest firing sequences that lead to an event",
		Example: "  proxel sequences rare-event --of EverS4",
	}
	return withView(command, func(command *cobra.Command, p *engine.Project, o engine.Options, measure string) (view, error) {
		line := newProgressLine(command)
		defer line.clear()
		o.Progress = func(progress engine.Progress) { line.show(progress.Fraction, progress.Stage) }
		s, err := engine.FindSequences(command.Context(), p, o, measure)
		if err != nil {
			return view{}, err
		}
		v := view{
			table: plotting.SequencesTable(s), chart: plotting.SequencesChart(s),
			json: func(w io.Writer) error { return writeJSON(w, newSequencesJSON(s)) },
		}
		if len(s.Warnings) > 0 {
			v.outcome = errUnconverged
		}
		return v, nil
	})
}

type sequencesJSON struct {
	Total     *valueJSON     `json:"total"`
	Sequences []sequenceJSON `json:"sequences"`
	Rest      *valueJSON     `json:"rest"`
	Warnings  []string       `json:"warnings"`
}

type sequenceJSON struct {
	Firings     []string   `json:"firings"`
	Probability *valueJSON `json:"probability"`
	Share       *valueJSON `json:"share"`
}

type valueJSON struct {
	Value     number           `json:"value"`
	Error     number           `json:"error"`
	ErrorKind engine.ErrorKind `json:"error_kind"`
}

func newSequencesJSON(s *engine.Sequences) sequencesJSON {
	value := func(m engine.MeasureResult) *valueJSON {
		if !s.Solved {
			return nil
		}
		return &valueJSON{number(m.Value), number(m.Error), m.ErrorKind}
	}
	j := sequencesJSON{Total: value(s.Total), Sequences: []sequenceJSON{}, Rest: value(s.Rest), Warnings: append([]string{}, s.Warnings...)}
	for _, q := range s.List {
		j.Sequences = append(j.Sequences, sequenceJSON{append([]string{}, q.Firings...), value(q.Probability), value(q.Share)})
	}
	return j
}
