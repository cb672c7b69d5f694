package main

import (
	"testing"

	"github.com/proxel-studio/proxel/cmd/proxel-studio/internal/drive"
)

func TestSimulateAndCrossCheck(t *testing.T) {
	w := drive.NewScreen(t).Start("warranty")
	w.Choose("Method", "Simulation")
	w.Fill("Runs", "20000")
	w.Press("F5")
	w.Expect("Analysed in")
	w.Click("Summary", "Explain the method")
	w.Expect("Simulated 20,000 runs")
	w.Screenshot("simulation")
	w.Click("Curves")
	w.Screenshot("simulation-curves")
	w.Click("Analysis", "Cross-check")
	w.Expect("The solver and the simulation agree.")
	w.Screenshot("cross-check")
}
