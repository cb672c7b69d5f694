package plotting

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/plot"

	"github.com/proxel-studio/proxel/engine"
)

// FitTable ranks the fitted distributions, with a row for each parameter.
func FitTable(r *engine.FitResult) *Table {
	t := &Table{
		Title:   "Fits to " + FitCounts(r),
		Columns: []string{"Distribution", "AIC", "Above best", "Log-likelihood", "Parameter", "Estimate", "95% from", "95% to"},
		Notes:   r.Remarks,
	}
	for _, f := range r.Fits {
		for _, p := range f.Parameters {
			t.Rows = append(t.Rows, []Cell{
				TextCell(f.Title), hundredths(f.AIC), hundredths(f.AIC - r.Fits[0].AIC), hundredths(f.LogLikelihood),
				TextCell(p.Key), numberCell(p.Value), numberCell(p.Lower), numberCell(p.Upper),
			})
		}
	}
	return t
}

func hundredths(x float64) Cell { return Cell{Text: fmt.Sprintf("%.2f", x), Value: x, Numeric: true} }

// FitCounts says how many records were fitted.
func FitCounts(r *engine.FitResult) string {
	count := func(n int, noun string) string {
		if n != 1 {
			noun += "s"
		}
		return fmt.Sprint(n, " ", noun)
	}
	return count(r.Failures, "failure") + " and " + count(r.Suspensions, "suspension")
}

// paper is the pair of scales on which a family's distribution functions are straight.
type paper struct {
	name    string
	logTime bool
	height  func(share float64) float64
}

var (
	weibullPaper = &paper{"Weibull", true, func(share float64) float64 { return math.Log(-math.Log1p(-share)) }}
	// papers are by delay type. An exponential is a Weibull; a gamma has no paper of its own.
	papers = map[string]*paper{
		"lognormal": {"lognormal", true, mathext.NormalQuantile},
		"normal":    {"normal", false, mathext.NormalQuantile},
	}
)

// ProbabilityChart is the probability plot of one of a result's fits.
func ProbabilityChart(r *engine.FitResult, fit int, timeUnit string) *Chart {
	f := r.Fits[fit]
	p, known := papers[f.Delay.Type]
	if !known {
		p = weibullPaper
	}
	series := func(name string, style Style, times, shares []float64) Series {
		s := Series{Name: name, Style: style}
		for i, share := range shares {
			// A band far beyond the records would squeeze them together.
			if share > r.Ranks[0]/20 && 1-share > (1-max(r.Ranks[len(r.Ranks)-1], 0.9))/20 {
				s.X, s.Y = append(s.X, times[i]), append(s.Y, p.height(share))
				s.Labels = append(s.Labels, fmt.Sprintf("%s %% by %s", significant(100*share, 4), Number(times[i])))
			}
		}
		return s
	}
	band := f.Probability
	return &Chart{
		Title: fmt.Sprintf("%s fit, on %s paper", f.Title, p.name),
		X:     Axis{Label: withUnit("Time", timeUnit), Log: p.logTime},
		Y:     Axis{Label: "Failed (%)", paper: p},
		Series: []Series{
			series("Failures", Points, r.Times, r.Ranks),
			series("Fit", Line, band.Times, band.Values),
			series("Upper 95%", Dashed, band.Times, band.Upper),
			series("Lower 95%", Dashed, band.Times, band.Lower),
		},
	}
}

// paperTicks labels round percentages, the roundest first, as far as there is room.
func (s scale) paperTicks(count int) []plot.Tick {
	percents := []float64{50, 10, 90, 1, 99, 0.1, 99.9, 0.01, 99.99}
	for decade := -3; decade > -13; decade-- {
		percents = append(percents, power(decade))
	}
	percents = append(percents, 5, 20, 2, 70, 30, 95, 80, 40, 60, 0.5, 0.2, 0.05, 0.02, 0.005, 0.002, 15, 3)
	var ticks []plot.Tick
	for _, percent := range percents {
		at := s.axis.paper.height(percent / 100)
		crowded := func(tick plot.Tick) bool { return math.Abs(tick.Value-at) < 0.5*(s.high-s.low)/float64(count) }
		if !slices.ContainsFunc(ticks, crowded) {
			ticks = append(ticks, plot.Tick{Value: at, Label: significant(percent, 4)})
		}
	}
	return ticks
}
