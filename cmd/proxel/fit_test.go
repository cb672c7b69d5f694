package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestFit(t *testing.T) {
	data := tempFile(t, "pumps.csv", "time,status\n100,F\n250,F\n300,S\n350,F\n")
	picture := filepath.Join(t.TempDir(), "fit.svg")
	stdout, _ := call(t, statusDone, "fit", data, "--json", "--plot", "lognormal", "--out", picture)
	var got fitsJSON
	if err := json.Unmarshal([]byte(stdout), &got); err != nil {
		t.Fatal(err)
	}
	i := slices.IndexFunc(got.Fits, func(f fitJSON) bool { return f.Type == "exponential" })
	if got.Failures != 3 || got.Suspensions != 1 || len(got.Fits) != 5 || got.Fits[i].Parameters["rate"] != 3.0/1000 {
		t.Errorf("fit printed %s", stdout)
	}
	if svg, err := os.ReadFile(picture); err != nil || !strings.Contains(string(svg), "<svg") {
		t.Errorf("the plot is missing: %v", err)
	}
	if stdout, _ := call(t, statusDone, "fit", data); !strings.Contains(stdout, "3 failures and 1 suspension") {
		t.Errorf("fit printed %s", stdout)
	}
	if _, stderr := call(t, statusBadInput, "fit", tempFile(t, "bad.csv", "time,status\n1,F\n2,X\n")); !strings.Contains(stderr, `bad.csv: line 3: the status "X"`) {
		t.Errorf("fit said %s", stderr)
	}
	call(t, statusBadUsage, "fit", data, "--decimal", "dot")
	call(t, statusBadUsage, "fit", data, "--plot", "pareto")
}

func TestFitKeepsItsRecords(t *testing.T) {
	path := tempFile(t, "lives.csv", "time\n10\n30\n")
	_, errs := call(t, statusBadUsage, "fit", path, "--out", path)
	wantParts(t, errs, "would replace the records")
}
