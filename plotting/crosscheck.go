package plotting

import (
	"fmt"
	"slices"

	"github.com/proxel-studio/proxel/engine"
)

// CrossCheckVerdict sums up a cross-check in one sentence.
func CrossCheckVerdict(c *engine.CrossCheck) string {
	count := map[engine.Verdict]int{}
	for _, pair := range c.Pairs {
		count[pair.Verdict]++
	}
	switch all := len(c.Pairs); {
	case count[engine.Disagree] > 0:
		return fmt.Sprintf("The solver and the simulation DISAGREE on %d of %d values.", count[engine.Disagree], all)
	case count[engine.Undecided] > 0:
		return fmt.Sprintf("Nothing disagrees, but %d of %d values are too uncertain in the simulation or the solver to be confirmed.", count[engine.Undecided], all)
	default:
		return "The solver and the simulation agree."
	}
}

// PairName names what a cross-check compared.
func PairName(pair engine.CheckedPair) string {
	if pair.Solved.Statistic == "" {
		return pair.Solved.Name
	}
	return fmt.Sprintf("%s (%s)", pair.Solved.Name, pair.Solved.Statistic)
}

// CrossCheckTable sets the solver's values beside the simulation's.
func CrossCheckTable(c *engine.CrossCheck) *Table {
	t := &Table{Title: "Cross-check", Columns: []string{"Measure", "Verdict", "Solver", "Error", "Simulation", "95% interval"}}
	for _, pair := range c.Pairs {
		t.Rows = append(t.Rows, slices.Concat(
			[]Cell{TextCell(withUnit(PairName(pair), pair.Solved.Unit)), TextCell(string(pair.Verdict))},
			measureCells(pair.Solved, c.Solved.Tolerance), measureCells(pair.Simulated, 0),
		))
	}
	t.Notes = []string{
		CrossCheckVerdict(c),
		fmt.Sprintf("Method %s in %s; %s runs in %s. Values agree if they differ by less than the solver's error plus twice the 95%% interval.",
			c.Solved.Method, Duration(c.Solved.Elapsed), significant(float64(c.Simulated.Runs), 3), Duration(c.Simulated.Elapsed)),
	}
	return t
}

// CrossCheckChart lays the solver's curve of one quantity over the simulation's;
// for a quantity without curves, it shows the two values with their errors.
func CrossCheckChart(pair engine.CheckedPair, timeUnit string) *Chart {
	name, both := PairName(pair), []engine.MeasureResult{pair.Solved, pair.Simulated}
	both[0].Name, both[1].Name = "Solver", "Simulation"
	label := withUnit(name, pair.Solved.Unit)
	if len(withCurves(both)) == len(both) {
		c := CurveChart(both, timeUnit)
		c.Title, c.Y.Label = name+" by both methods", label
		return c
	}
	c := &Chart{Title: name + " by both methods", X: Axis{Label: label}, Empty: "Both values are infinite."}
	points := Series{Style: Points}
	for i, m := range both {
		c.Y.Categories = append(c.Y.Categories, m.Name)
		points.add(m.Value, float64(i), knownError(m), m.Name+": "+Reading(m, 0))
	}
	c.Series = []Series{points}
	return c
}
