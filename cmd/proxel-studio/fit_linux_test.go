package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/proxel-studio/proxel/cmd/proxel-studio/internal/drive"
)

// TestFitToData times an event of an imported fault tree from a file of records.
func TestFitToData(t *testing.T) {
	screen := drive.NewScreen(t)
	screen.Setenv("FYNE_THEME", "light")
	// The failures lie at the quantiles of a Weibull life; the rest still run.
	records := "Pump lives\nHours;Status;Count\n6000;S;12\n"
	for i := range 18 {
		records += fmt.Sprintf("%.0f;F;1\n", 6200*math.Pow(-math.Log(1-(float64(i)+0.5)/30), 1/2.5))
	}
	tree, data := filepath.Join(screen.Home, "cooling.dft"), filepath.Join(screen.Home, "pumps.csv")
	for path, text := range map[string]string{tree: "toplevel T; T wsp A B; A lambda=2e-4; B lambda=2e-4 dorm=0;", data: records} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	w := screen.Start(tree)
	w.Expect("horizon is 1")
	w.Screenshot("fault-tree-remarks")
	w.Press("Return")
	w.Screenshot("fault-tree")
	w.Press("ctrl+f")
	w.Type("A_fails")
	w.Click("Exp(2e-4)", "Fit to data…")
	w.Screenshot("fit-empty")
	w.Click("Open file…")
	w.ChooseFile(data)
	w.Expect("18 failures and 12 suspensions")
	w.Screenshot("fit")
	w.Click("Use this fit")
	w.Expect("Weibull(6")
	w.Screenshot("fit-used")
}
