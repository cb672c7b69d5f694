package stepwise_test

import (
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/proxel-studio/proxel/engine"
)

const reference = "../../testdata/reference/"

// The published methods share the rules and measures of the default one, so
// the reference models that are within their reach hold for them too.
func TestErrorsCoverTheReferenceValues(t *testing.T) {
	table, err := os.ReadFile(reference + "expected.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		settings engine.Analysis
		models   string
	}{
		{engine.Analysis{Method: "classic", Tolerance: 2e-3}, "warranty cashier rare-event chain immediate proof-test ties " +
			"age-memory time-dependent cold-standby repairable queue-uniform queue-fixed"},
		{engine.Analysis{Method: "classic", Tolerance: 0.1, Integrator: "ode45", HalfStep: new(true)}, "servers queue-off-grid infant-mortality proof-test"},
		{engine.Analysis{Method: "classic", Tolerance: 0.1, Cutoff: new(0.0)}, "deep-rare"},
		{engine.Analysis{Method: "vts", Criterion: "mean", Tolerance: 0.02}, "warranty cashier proof-test ties time-dependent cold-standby"},
		{engine.Analysis{Method: "vts", Tolerance: 0.02}, "cashier proof-test ties time-dependent"},
	} {
		for name := range strings.FieldsSeq(c.models) {
			t.Run(c.settings.Method+"/"+name, func(t *testing.T) { checkModel(t, string(table), name+".proxel", c.settings) })
		}
	}
}

// checkModel holds a model to the table's rows for its first set of parameters.
func checkModel(t *testing.T, table, file string, settings engine.Analysis) {
	const fileColumn, setColumn, measureColumn, valueColumn = 1, 2, 3, 4
	var rows [][]string
	for line := range strings.Lines(table) {
		if row := strings.Split(line, "\t"); row[fileColumn] == file && (rows == nil || row[setColumn] == rows[0][setColumn]) {
			rows = append(rows, row)
		}
	}
	p, err := engine.Load(reference + file)
	if err != nil || rows == nil {
		t.Fatalf("%d rows; %v", len(rows), err)
	}
	settings.Horizon = p.Analysis.Horizon
	p.Analysis = settings
	r, err := engine.Analyse(t.Context(), p, engine.Options{TimeLimit: 10 * time.Minute})
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows {
		want, err := strconv.ParseFloat(row[valueColumn], 64)
		got := r.Measures[slices.IndexFunc(r.Measures, func(m engine.MeasureResult) bool { return m.Name == row[measureColumn] })]
		if err != nil || !r.Converged || !(math.Abs(got.Value-want) <= got.Error+1e-9*want) {
			t.Errorf("%s = %.10g ± %.2g, want %s; %q", got.Name, got.Value, got.Error, row[valueColumn], r.Warnings)
		}
	}
}
