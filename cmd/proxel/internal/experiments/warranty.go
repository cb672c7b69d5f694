//go:build unix

package main

import (
	"fmt"

	"github.com/proxel-studio/proxel/engine"
	"github.com/proxel-studio/proxel/plotting"
)

// The experiments of "Proxel-Based Simulation of a Warranty Model" and of "A
// General-Purpose Proxel Simulator for an Industrial Software Tool".

// warrantyPlan is the warranty that ends after so many years, or 5000 miles for each.
func warrantyPlan(years int) *engine.Project {
	p := model("warranty")
	p.Name = fmt.Sprint("warranty-", years)
	p.Parameters = []engine.Parameter{{Name: "X", Value: number(5000 * float64(years))}, {Name: "Y", Value: number(float64(years))}, {Name: "C", Value: "1000"}}
	return p
}

func warranty(l *lab) {
	table := &plotting.Table{Title: "Warranty cost from three runs", Columns: []string{"Run", "1 year", "2 years", "3 years", "4 years", "CPU s"}}
	costs := func(name string, settings engine.Analysis) {
		var values []float64
		seconds := 0.0
		for years := 1; years <= 4; years++ {
			r := analyse(warrantyPlan(years), settings)
			values, seconds = append(values, r.Measures[0].Value), seconds+r.Elapsed.Seconds()
		}
		table.Rows = append(table.Rows, row(name, "%.4f", append(values, seconds)...))
	}
	costs("Automatic", engine.Analysis{Tolerance: 1e-8})
	for _, published := range []struct {
		step  float64
		costs []float64
	}{
		{500, []float64{33.1675, 72.5313, 112.7430, 153.3080}},
		{1000, []float64{33.1442, 72.4817, 112.6660, 153.2040}},
	} {
		table.Rows = append(table.Rows, row(fmt.Sprintf("From %v, published", published.step), "%.4f", published.costs...))
		for _, integrator := range []string{"euler", "trapezoid"} {
			costs(fmt.Sprintf("From %v, %s", published.step, integrator), engine.Analysis{Method: "classic", Step: published.step, Integrator: integrator})
		}
	}
	show(table)

	m := analyse(warrantyPlan(1), engine.Analysis{Method: "classic", Step: 100}).Measures[0]
	table = &plotting.Table{Title: "Warranty cost for 1 year, extrapolated", Columns: []string{"Step", "Cost"}}
	for _, run := range m.Refinement.Runs {
		table.Rows = append(table.Rows, row(fmt.Sprint(run.Step), "%.4f", run.Value))
	}
	table.Rows = append(table.Rows, row("0", "%.4f", m.Value))
	show(table)
	l.plot("warranty", plotting.ExtrapolationChart(m, 0, "miles"))
}

// caching gives the failure an age, as the paper's model does; without it there are only two proxels.
func caching(l *lab) {
	table := &plotting.Table{Title: "Caching of adjacency, warranty for 1 year", Columns: []string{"Step", "Cached, ms", "Not cached, ms", "Ratio"}}
	twoYears := &plotting.Table{Title: "Caching of adjacency, warranty for 2 years or 5000 miles", Columns: table.Columns}
	chart := &plotting.Chart{Title: "Caching of adjacency", X: plotting.Axis{Label: "Step (miles)", Log: true}, Y: plotting.Axis{Label: "CPU time (ms)", Log: true}}
	for _, c := range []struct {
		table *plotting.Table
		years int
		steps []float64
	}{{table, 1, []float64{100, 50, 20, 10, 5}}, {twoYears, 2, []float64{200, 100, 50, 20}}} {
		cached := plotting.Series{Name: fmt.Sprintf("Y = %d, cached", c.years), Style: plotting.LinePoints}
		uncached := plotting.Series{Name: fmt.Sprintf("Y = %d, not cached", c.years), Style: plotting.LinePoints}
		for _, step := range c.steps {
			milliseconds := func(noCache bool) float64 {
				p := withAges(warrantyPlan(c.years))
				p.Analysis.Horizon = "5000"
				return 1e3 * analyse(p, engine.Analysis{Method: "classic", Step: step, Refinements: new(0), NoCache: noCache}).Elapsed.Seconds()
			}
			with, without := milliseconds(false), milliseconds(true)
			c.table.Rows = append(c.table.Rows, row(fmt.Sprint(step), "%.1f", with, without, without/with))
			addPoint(&cached, step, with)
			addPoint(&uncached, step, without)
		}
		show(c.table)
		chart.Series = append(chart.Series, cached, uncached)
	}
	l.plot("caching", chart)
}
