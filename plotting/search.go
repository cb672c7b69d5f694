package plotting

import (
	"fmt"

	"github.com/proxel-studio/proxel/engine"
)

// SearchAnswer says in a sentence what a search has found.
func SearchAnswer(s *engine.Search) string {
	goal := s.Goal
	if s.Best < 0 {
		return "The search has no answer."
	}
	m, _ := s.Rows[s.Best].Measure(goal.Measure)
	best, reading := s.Sweeps[0].Values[s.Best], Reading(m, s.Rows[s.Best].Result.Tolerance)
	at := goal.Parameter + " = " + significant(best, 10)
	var text string
	switch goal.Aim {
	case engine.Minimise:
		text = fmt.Sprintf("%s is least at %s, where it is %s.", goal.Measure, at, reading)
	case engine.Maximise:
		text = fmt.Sprintf("%s is greatest at %s, where it is %s.", goal.Measure, at, reading)
	default:
		bound := map[engine.Aim]string{engine.AtMost: "at most", engine.AtLeast: "at least"}[goal.Aim]
		side := "up to"
		if best == s.High {
			side = "from"
		}
		text = fmt.Sprintf("%s is %s %s %s %s, where it is %s.", goal.Measure, bound, significant(goal.Target, 10), side, at, reading)
	}
	if s.Low < s.High && (!goal.Whole || max(s.High-best, best-s.Low) > 1) {
		text += fmt.Sprintf(" The true answer lies between %s and %s.", significant(s.Low, 10), significant(s.High, 10))
	}
	if !s.Finished {
		return "Not finished. So far: " + text
	}
	return text
}

// SearchTable lists the values that a search has tried, under its answer.
func SearchTable(s *engine.Search) *Table {
	t := StudyTable(&s.Study)
	t.Title = "Search along " + s.Goal.Parameter
	t.Notes = append(append([]string{SearchAnswer(s)}, s.Warnings...), t.Notes...)
	return t
}

// SearchChart shows the values that a search has tried, its target and its answer.
func SearchChart(s *engine.Search) *Chart {
	goal := s.Goal
	c := StudyChart(&s.Study, goal.Measure)
	c.Series[0].Name = "Values tried"
	if s.Best >= 0 {
		m, _ := s.Rows[s.Best].Measure(goal.Measure)
		best := s.Sweeps[0].Values[s.Best]
		digits := plainDigits
		if width := s.High - s.Low; best != 0 && width > 0 && !goal.Whole {
			digits = min(max(exponent(best)-exponent(width)+1, 2), plainDigits)
		}
		answer := Series{Name: "Answer: " + goal.Parameter + " = " + significant(best, digits), Style: Points}
		answer.add(best, m.Value, 0, rowReading(&s.Study, s.Best, m))
		c.Series = append(c.Series, answer)
	}
	if goal.Aim == engine.AtMost || goal.Aim == engine.AtLeast {
		c.Series = append(c.Series, Series{Name: "Target", Style: Dashed, X: []float64{goal.From, goal.To}, Y: []float64{goal.Target, goal.Target}})
	}
	return c
}
