package engine

import (
	"context"
	"math"
	"time"
)

// Verdict says how a solver's value and a simulation's compare.
type Verdict string

// The verdicts of a cross-check.
const (
	Agree    Verdict = "agree"
	Disagree Verdict = "disagree"
	// Undecided values don't contradict each other, but one is too uncertain to confirm the other.
	Undecided Verdict = "undecided"
)

// CrossCheck holds the results of a solver and of the simulator for one project.
type CrossCheck struct {
	Solved, Simulated *Result
	// Pairs are the measures, or if the project has none the standard statistics.
	Pairs []CheckedPair
}

// CheckedPair is one quantity as both methods found it.
type CheckedPair struct {
	Solved, Simulated MeasureResult
	Verdict           Verdict
}

// The simulation of a cross-check ends at this tolerance or after this time,
// unless the project sets its runs.
const (
	crossCheckTolerance = 2e-3
	crossCheckTime      = 6 * time.Second
)

// CheckAgainstSimulation analyses a project with its own method, or with the
// default one if its own is simulation, and then simulates it. Progress reports
// carry no results. Errors are as for [Analyse].
func CheckAgainstSimulation(ctx context.Context, p *Project, o Options) (*CrossCheck, error) {
	solver := p
	if p.Analysis.Method == simulation {
		solver = withSettings(p, Analysis{})
	}
	solved, err := Analyse(ctx, solver, half(o, 0))
	if err != nil {
		return nil, err
	}
	if p.Analysis.Runs == 0 {
		o.TimeLimit = min(positiveOr(o.TimeLimit, crossCheckTime), crossCheckTime)
	}
	settings := Analysis{Method: simulation, Tolerance: crossCheckTolerance, Runs: p.Analysis.Runs, Seed: p.Analysis.Seed}
	simulated, err := Analyse(ctx, withSettings(p, settings), half(o, 0.5))
	if err != nil {
		return nil, err
	}
	c := &CrossCheck{Solved: solved, Simulated: simulated}
	if len(solved.Measures) > 0 {
		c.Pairs = pairUp(solved.Measures, simulated.Measures)
	} else {
		c.Pairs = pairUp(solved.Statistics, simulated.Statistics)
	}
	return c, nil
}

// half has an analysis report its progress as the half of the work from a fraction on.
func half(o Options, from float64) Options {
	if report := o.Progress; report != nil {
		o.Progress = func(p Progress) { report(Progress{Stage: p.Stage, Fraction: from + p.Fraction/2}) }
	}
	return o
}

func pairUp(solved, simulated []MeasureResult) []CheckedPair {
	type identity struct {
		statistic Statistic
		name      string
	}
	partners := map[identity]MeasureResult{}
	for _, m := range simulated {
		partners[identity{m.Statistic, m.Name}] = m
	}
	var pairs []CheckedPair
	for _, m := range solved {
		if partner, found := partners[identity{m.Statistic, m.Name}]; found {
			pairs = append(pairs, CheckedPair{m, partner, judge(m, partner)})
		}
	}
	return pairs
}

// judge allows each 95% half-width twice. Once would call every twentieth right
// value wrong; twice, about one in ten thousand.
func judge(solved, simulated MeasureResult) Verdict {
	allowed := 2 * simulated.Error
	switch solved.ErrorKind {
	case Estimate:
		allowed += solved.Error
	case Confidence:
		allowed += 2 * solved.Error
	case NoError:
	}
	switch difference := math.Abs(solved.Value - simulated.Value); {
	case math.IsInf(allowed, 1):
		return Undecided
	case solved.Value == simulated.Value:
		return Agree
	case difference > allowed:
		return Disagree
	case allowed > math.Abs(solved.Value)/2:
		return Undecided
	default:
		return Agree
	}
}
