package engine_test

import (
	"slices"
	"testing"

	"github.com/proxel-studio/proxel/engine"
)

func TestCrossCheckVerdicts(t *testing.T) {
	coarse := engine.Analysis{Method: "classic", Step: 1.2, Refinements: new(0)}
	for _, c := range []struct {
		file     string
		settings engine.Analysis
		want     []engine.Verdict
	}{
		{"repairable", engine.Analysis{}, []engine.Verdict{engine.Agree, engine.Agree}},
		{"repairable", engine.Analysis{Method: "simulation"}, []engine.Verdict{engine.Agree, engine.Agree}},
		{"cashier", coarse, []engine.Verdict{engine.Disagree}},
		{"deep-rare", engine.Analysis{}, []engine.Verdict{engine.Undecided}},
	} {
		p, err := engine.Load("testdata/reference/" + c.file + ".proxel")
		if err != nil {
			t.Fatal(err)
		}
		c.settings.Horizon, c.settings.Runs = p.Analysis.Horizon, 50_000
		p.Analysis = c.settings
		check, err := engine.CheckAgainstSimulation(t.Context(), p, engine.Options{})
		if err != nil {
			t.Fatal(err)
		}
		var got []engine.Verdict
		for _, pair := range check.Pairs {
			got = append(got, pair.Verdict)
		}
		if !slices.Equal(got, c.want) || check.Solved.Method == "simulation" || check.Simulated.Runs != 50_000 {
			t.Errorf("%s by %s: %v, want %v", c.file, check.Solved.Method, got, c.want)
		}
	}
}
