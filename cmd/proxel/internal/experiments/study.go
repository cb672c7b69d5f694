//go:build unix

package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/proxel-studio/proxel/engine"
	"github.com/proxel-studio/proxel/plotting"
)

// The experiments of "An Experimental Study of the Behaviour of the Proxel-Based Simulation Algorithm".

// studyRun has that paper's settings.
func studyRun(step float64) engine.Analysis {
	return engine.Analysis{Method: "classic", Step: step, Refinements: new(0), Cutoff: new(1e-12)}
}

// ageing is an exponential delay that has an age, as all have in the papers' own programs.
func ageing(rate float64) engine.Delay {
	return engine.Delay{Type: "weibull", Values: map[string]engine.Expr{"scale": number(1 / rate), "shape": "1"}}
}

// withAges gives every exponential transition of a reference model an age.
func withAges(p *engine.Project) *engine.Project {
	for i, t := range p.Transitions {
		if t.Delay.Type == "exponential" {
			rate, err := strconv.ParseFloat(string(t.Delay.Values["rate"]), 64)
			check(err)
			p.Transitions[i].Delay = ageing(rate)
		}
	}
	return p
}

func cashier(l *lab) {
	exact := (1 + math.Exp(-2.4)) / 2
	table := &plotting.Table{Title: "Cashier: P(free at 2.4)", Columns: []string{"Step", "Value", "Error", "Error ÷ step"}}
	runs := plotting.Series{Name: "Classic proxels", Style: plotting.LinePoints}
	for step := 0.4; step > 0.005; step /= 2 {
		value := analyse(model("cashier"), studyRun(step)).Measures[0].Value
		table.Rows = append(table.Rows, row(fmt.Sprint(step), "%.6f", value, value-exact, (value-exact)/step))
		addPoint(&runs, step, value)
	}
	show(table)
	l.plot("cashier", &plotting.Chart{
		Title: table.Title, X: plotting.Axis{Label: "Step", Zero: true}, Y: plotting.Axis{Label: "Probability"},
		Series: []plotting.Series{runs, {Name: "Exact", Style: plotting.Points, X: []float64{0}, Y: []float64{exact}}},
	})
}

// ring is a net of states in a circle, in which each can go to the next few.
func ring(states, activities int, horizon float64) *engine.Project {
	p := &engine.Project{
		Measures: []engine.Measure{{Name: "First", Kind: engine.Instant, Value: "S0"}},
		Analysis: engine.Analysis{Horizon: number(horizon)},
	}
	state := func(i int) string { return fmt.Sprint("S", i%states) }
	for i := range states {
		p.Places = append(p.Places, engine.Place{Name: state(i)})
		for jump := 1; jump <= activities; jump++ {
			name := fmt.Sprintf("T%d_%d", i, jump)
			p.Transitions = append(p.Transitions, engine.Transition{Name: name, Delay: ageing(0.5)})
			p.Arcs = append(p.Arcs, engine.Arc{From: state(i), To: name}, engine.Arc{From: name, To: state(i + jump)})
		}
	}
	p.Places[0].Tokens = "1"
	return p
}

func counts(l *lab) {
	count := func(p *engine.Project) float64 { return float64(analyse(p, studyRun(0.05)).ProxelSteps) }
	sweep := func(name string, values []float64, net func(float64) *engine.Project) plotting.Series {
		series := plotting.Series{Name: name, Style: plotting.LinePoints}
		for _, value := range values {
			addPoint(&series, value, count(net(value)))
		}
		return series
	}
	report := func(name, varied string, series ...plotting.Series) {
		table := &plotting.Table{Title: "Proxels in all steps, by " + varied, Columns: []string{""}}
		for _, x := range series[0].X {
			table.Columns = append(table.Columns, fmt.Sprint(x))
		}
		for _, s := range series {
			table.Rows = append(table.Rows, row(s.Name, "%.0f", s.Y...))
		}
		show(table)
		l.plot(name, &plotting.Chart{Title: table.Title, X: plotting.Axis{Label: strings.ToUpper(varied[:1]) + varied[1:], Zero: true}, Y: plotting.Axis{Label: "Proxels", Zero: true}, Series: series})
	}
	report("run-length", "run length", sweep("Cashier", []float64{5, 10, 20, 30, 40, 60, 80, 100, 120},
		func(horizon float64) *engine.Project { return ring(2, 1, horizon) }))
	sizes := []float64{2, 4, 6, 8, 10, 15, 20}
	report("states", "number of states",
		sweep("Ring", sizes, func(n float64) *engine.Project { return ring(int(n), 1, 50) }),
		sweep("Every state to every other", sizes, func(n float64) *engine.Project { return ring(int(n), int(n)-1, 50) }))
	report("activities", "activities per state", sweep("10 states", []float64{1, 2, 3, 5, 7, 9},
		func(activities float64) *engine.Project { return ring(10, int(activities), 50) }))
}

func rareEvent(l *lab) {
	inS4 := func() *engine.Project {
		p := model("rare-event")
		p.Measures = p.Measures[:1]
		return p
	}
	table := &plotting.Table{Title: "Rare event: P(S4) × 1e9, step 0.05", Columns: []string{"Run", "At 7.8", "At 50", "CPU ms"}}
	chart := &plotting.Chart{Title: "Rare event: probability of S4", X: plotting.Axis{Label: "Time"}, Y: plotting.Axis{Label: "Probability", Zero: true}}
	for _, run := range []struct {
		name     string
		project  *engine.Project
		settings engine.Analysis
	}{
		{"Classic, with ages", withAges(inS4()), studyRun(0.05)},
		{"Classic", inS4(), studyRun(0.05)},
		{"Automatic", inS4(), engine.Analysis{}},
	} {
		r := analyse(run.project, run.settings)
		run.project.Analysis.Horizon = "7.8"
		early := analyse(run.project, run.settings).Measures[0].Value
		table.Rows = append(table.Rows, row(run.name, "%.4f", 1e9*early, 1e9*r.Measures[0].Value, 1e3*r.Elapsed.Seconds()))
		chart.Series = append(chart.Series, plotting.Series{Name: run.name, X: r.Measures[0].Curve.Times, Y: r.Measures[0].Curve.Values})
	}
	p := model("rare-event")
	p.Measures, p.Analysis.Horizon = p.Measures[1:], "10000"
	const runs = 5000
	ever := analyse(p, engine.Analysis{}).Measures[0].Value
	simulated := analyse(p, engine.Analysis{Method: "simulation", Runs: runs})
	table.Notes = []string{
		fmt.Sprintf("Simulation, %d runs to time 10000: %.0f saw S4, in %s.", runs, runs*simulated.Measures[0].Value, plotting.Duration(simulated.Elapsed)),
		fmt.Sprintf("One run sees S4 with probability %.3g, so none does with probability %.2f.", ever, math.Pow(1-ever, runs)),
	}
	show(table)
	l.plot("rare-event", chart)
}
