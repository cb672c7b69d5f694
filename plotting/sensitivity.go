package plotting

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/proxel-studio/proxel/engine"
)

// effect is what one parameter does to a measure: with its lower value, and its higher.
type effect struct {
	parameter int
	rows      [2]engine.Row
	swing     float64 // the larger change of the measure
}

// effects lists the parameters, the weightiest first.
func effects(s *engine.Sensitivity, centre engine.MeasureResult) []effect {
	all := make([]effect, len(s.Parameters))
	for i := range all {
		e := &all[i]
		e.parameter = i
		e.rows[0], e.rows[1] = s.Effect(i)
		for _, row := range e.rows {
			if m, found := row.Measure(centre.Name); found && m.Value != centre.Value {
				e.swing = max(e.swing, math.Abs(m.Value-centre.Value))
			}
		}
	}
	slices.SortStableFunc(all, func(a, b effect) int { return cmp.Compare(b.swing, a.swing) })
	return all
}

// TornadoChart shows how far a measure moves as each parameter is lowered and raised.
func TornadoChart(s *engine.Sensitivity, measure string) *Chart {
	const mostBars = 20
	centre, found := s.Rows[0].Measure(measure)
	c := &Chart{Title: "What moves " + measure, X: Axis{Label: withUnit(measure, centre.Unit)}, Empty: noRows}
	if !found {
		return c
	}
	c.Series = []Series{
		{Name: "Parameter lower", Style: Bars, Base: centre.Value},
		{Name: "Parameter higher", Style: Bars, Base: centre.Value},
	}
	all := effects(s, centre)
	for i, e := range all[:min(len(all), mostBars)] {
		name, value := s.Parameters[e.parameter], s.Centres[e.parameter]
		step := exprCell(e.rows[1].Values[e.parameter]).Value - value
		c.Y.Categories = append(c.Y.Categories, fmt.Sprintf("%s ± %s%%", name, significant(100*step/math.Abs(value), 2)))
		for side, row := range e.rows {
			if m, found := row.Measure(measure); found {
				label := name + " = " + exprCell(row.Values[e.parameter]).Text + ": " + Reading(m, row.Result.Tolerance)
				c.Series[side].add(m.Value, float64(i), knownError(m), label)
			}
		}
	}
	return c
}

// SensitivityTable lists the numbers behind a [TornadoChart].
func SensitivityTable(s *engine.Sensitivity, measure string) *Table {
	t := &Table{
		Title:   "Sensitivity of " + measure,
		Columns: []string{"Parameter", "Elasticity", "Lower", "Higher", measure + " (lower)", measure + " (higher)", "Error (lower)", "Error (higher)"},
	}
	centre, found := s.Rows[0].Measure(measure)
	if !found {
		t.Notes = []string{cmp.Or(s.Rows[0].Failure, noRows)}
		return t
	}
	t.Notes = []string{
		fmt.Sprintf("Unchanged, %s is %s. Elasticity is its change in percent for each percent of a parameter's, from the lower to the higher value.", measure, Reading(centre, s.Rows[0].Result.Tolerance)),
	}
	for _, e := range effects(s, centre) {
		name := s.Parameters[e.parameter]
		cells := make([]Cell, len(t.Columns))
		cells[0], cells[1] = TextCell(name), elasticityCell(e, s.Centres[e.parameter], centre)
		for side, row := range e.rows {
			value, result := exprCell(row.Values[e.parameter]), resultCells(row, []engine.MeasureResult{centre})
			cells[2+side], cells[4+side], cells[6+side] = value, result[0], result[1]
			if row.Failure != "" || row.Result != nil && !row.Result.Converged {
				t.Notes = append(t.Notes, fmt.Sprintf("%s = %s: %s", name, value.Text, rowNote(row)))
			}
		}
		t.Rows = append(t.Rows, cells)
	}
	if len(s.Skipped) > 0 {
		t.Notes = append(t.Notes, "Left out, being 0: "+strings.Join(s.Skipped, ", ")+".")
	}
	return t
}

// elasticityCell is the slope between the lower and the higher value, relative
// to the centre, with no digit that the errors leave open.
func elasticityCell(e effect, value float64, centre engine.MeasureResult) Cell {
	lower, foundLower := e.rows[0].Measure(centre.Name)
	higher, foundHigher := e.rows[1].Measure(centre.Name)
	span := exprCell(e.rows[1].Values[e.parameter]).Value - exprCell(e.rows[0].Values[e.parameter]).Value
	factor := value / span / centre.Value
	slope, err := (higher.Value-lower.Value)*factor, (knownError(lower)+knownError(higher))*math.Abs(factor)
	switch {
	case !foundLower || !foundHigher || !finite(slope) || !finite(err):
		return Cell{}
	case err > 0.005:
		text, margin := roundTogether(slope, err, 0)
		return Cell{Text: text + " ± " + margin, Value: slope, Numeric: true}
	}
	if math.Abs(slope) < 0.005 {
		return Cell{Text: "0.00", Value: slope, Numeric: true}
	}
	return Cell{Text: fmt.Sprintf("%.2f", slope), Value: slope, Numeric: true}
}
