package plotting

import (
	"fmt"
	"math"

	"github.com/proxel-studio/proxel/engine"
)

// ComparisonChart plots, for one measure, each method's error against its
// computing time. An error below the reference's own is drawn at that level.
func ComparisonChart(c *engine.Comparison, measure int) *Chart {
	reference := c.Reference.Measures[measure]
	scale, label := math.Abs(reference.Value), "Relative error"
	if scale == 0 {
		scale, label = 1, "Absolute error"
	}
	chart := &Chart{
		Title: reference.Name + ": error against computing time",
		X:     Axis{Label: "Computing time (s)", Log: true},
		Y:     Axis{Label: label, Log: true},
		Empty: "No method has given a finite error above zero for this measure.",
	}
	for _, entry := range c.Entries {
		series := Series{Name: entry.Name, Style: LinePoints}
		for _, r := range entry.Results {
			miss := max(math.Abs(r.Measures[measure].Value-reference.Value), reference.Error) / scale
			series.X, series.Y = append(series.X, r.Elapsed.Seconds()), append(series.Y, miss)
			series.Labels = append(series.Labels, fmt.Sprintf("%s: %.2g in %s", entry.Name, miss, Duration(r.Elapsed)))
		}
		chart.Series = append(chart.Series, series)
	}
	return chart
}

// ProxelCountChart plots the number of proxels over time for results of the published methods.
func ProxelCountChart(timeUnit string, results ...*engine.Result) *Chart {
	chart := &Chart{
		Title: "Proxels over time",
		X:     Axis{Label: "Time"},
		Y:     Axis{Label: "Proxels", Zero: true},
		Empty: "Only the methods classic and vts count their proxels over time.",
	}
	if timeUnit != "" {
		chart.X.Label += " (" + timeUnit + ")"
	}
	for _, r := range results {
		chart.Series = append(chart.Series, Series{Name: r.Method, X: r.Proxels.Times, Y: r.Proxels.Values})
	}
	return chart
}
