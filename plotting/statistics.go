package plotting

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/proxel-studio/proxel/engine"
)

// StatisticName gives a standard statistic's name in words.
func StatisticName(statistic engine.Statistic) string {
	return map[engine.Statistic]string{
		engine.MeanTokens: "Mean tokens",
		engine.Marked:     "Probability of being marked",
		engine.Firings:    "Firings",
		engine.FiringRate: "Firing rate",
		engine.Enabled:    "Probability of being enabled",
		engine.InMarking:  "Probability of markings",
	}[statistic]
}

// StatisticsTable lists the standard statistics of places and transitions.
func StatisticsTable(r *engine.Result, timeUnit string) *Table {
	t := &Table{
		Title:   "Standard statistics at " + timeText(r.Horizon, timeUnit),
		Columns: []string{"Element", "Statistic", "Value", "Error"},
	}
	for _, m := range r.Statistics {
		if m.Statistic != engine.InMarking {
			names := []Cell{TextCell(m.Name), TextCell(withUnit(StatisticName(m.Statistic), m.Unit))}
			t.Rows = append(t.Rows, append(names, MeasureCells(m, r.Tolerance)...))
		}
	}
	return t
}

// StatisticChart shows one standard statistic over time, for the elements
// that have it; of many, for those where it ends largest.
func StatisticChart(r *engine.Result, statistic engine.Statistic, timeUnit string) *Chart {
	const mostCurves = 14 // as many as colours and dashes tell apart
	measures, title := ofStatistic(r, statistic), StatisticName(statistic)+" over time"
	if len(measures) > mostCurves {
		slices.SortStableFunc(measures, largestFirst)
		title = fmt.Sprintf("%s: the largest %d of %d", title, mostCurves, len(measures))
		measures = measures[:mostCurves]
	}
	c := CurveChart(measures, timeUnit)
	c.Title, c.Y.Label = title, "Probability"
	if len(measures) > 0 && !strings.HasPrefix(title, c.Y.Label) {
		c.Y.Label = withUnit(StatisticName(statistic), measures[0].Unit)
	}
	return c
}

func largestFirst(a, b engine.MeasureResult) int { return cmp.Compare(b.Value, a.Value) }

func ofStatistic(r *engine.Result, statistic engine.Statistic) []engine.MeasureResult {
	measures := slices.DeleteFunc(slices.Clone(r.Statistics), func(m engine.MeasureResult) bool { return m.Statistic != statistic })
	if statistic == engine.InMarking {
		slices.SortStableFunc(measures, largestFirst)
	}
	return measures
}

// MarkingsTable lists the tangible markings, likeliest first.
func MarkingsTable(r *engine.Result, timeUnit string) *Table {
	t := &Table{
		Title:   "Markings at " + timeText(r.Horizon, timeUnit),
		Columns: []string{"Marking", "Probability", "Error"},
	}
	unlisted, uncertainty := 1.0, 1e-9
	for _, m := range ofStatistic(r, engine.InMarking) {
		t.Rows = append(t.Rows, append([]Cell{TextCell(m.Name)}, MeasureCells(m, r.Tolerance)...))
		unlisted, uncertainty = unlisted-m.Value, uncertainty+m.Error
	}
	if len(t.Rows) > 0 && unlisted > uncertainty {
		t.Notes = []string{"The markings not listed have a probability of about " + significant(unlisted, 2) + " together."}
	}
	return t
}

// MarkingsChart shows the probabilities of the likeliest markings.
func MarkingsChart(r *engine.Result, timeUnit string) *Chart {
	const mostBars = 12
	markings := ofStatistic(r, engine.InMarking)
	c := &Chart{
		Title: "The likeliest markings at " + timeText(r.Horizon, timeUnit),
		X:     Axis{Label: "Probability"},
		Empty: "This method gave no probabilities of markings.",
	}
	bars := Series{Style: Bars}
	for i, m := range markings[:min(len(markings), mostBars)] {
		c.Y.Categories = append(c.Y.Categories, m.Name)
		bars.add(m.Value, float64(i), knownError(m), m.Name+": "+Reading(m, r.Tolerance))
	}
	c.Series = []Series{bars}
	return c
}

func knownError(m engine.MeasureResult) float64 {
	if m.ErrorKind == engine.NoError {
		return 0
	}
	return m.Error
}
