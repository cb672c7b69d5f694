package results

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/proxel-studio/proxel/engine"
	"github.com/proxel-studio/proxel/plotting"
)

// Analyse computes the open project's measures, and then those of its
// scenarios, in the background.
func (p *Panel) Analyse() {
	started, project := time.Now(), p.host.Document.Project()
	p.failure = nil
	if tab := p.selected(); tab.sheet == nil || (tab == p.summary && p.found.Base == nil) {
		p.firstTab(project).Select()
	}
	p.host.Status("Analysing…")
	p.Start(p.analyse, func(err error) {
		switch {
		case err == nil:
			p.host.Status(p.verdict(time.Since(started)))
		case !errors.Is(err, context.Canceled):
			p.failure = err
			p.summary.Select()
			p.host.Status("The analysis failed.")
		}
	})
}

func (p *Panel) firstTab(project *engine.Project) *Tab {
	if hasScenarios(project) {
		return p.scenarios
	}
	return p.summary
}

func hasScenarios(project *engine.Project) bool {
	return len(project.Scenarios) > 0 && len(project.Measures) > 0
}

func (p *Panel) verdict(elapsed time.Duration) string {
	rows := []engine.Row{{Result: p.found.Base}}
	if p.found.Scenarios != nil {
		rows = append(rows, p.found.Scenarios.Rows...)
	}
	text := "Analysed in " + plotting.Duration(elapsed)
	switch {
	case slices.ContainsFunc(rows, func(row engine.Row) bool { return row.Result == nil }):
		return text + ", but a scenario failed."
	case slices.ContainsFunc(rows, func(row engine.Row) bool { return !row.Result.Converged }):
		return text + ", but the tolerance was not reached."
	}
	return text + "."
}

// analyse is the work of Analyse.
func (p *Panel) analyse(ctx context.Context, task *Task) error {
	project, started := task.Project, time.Now()
	share := 1.0
	if hasScenarios(project) {
		share /= float64(len(project.Scenarios) + 1)
	}
	base, err := engine.Analyse(ctx, project, engine.Options{Progress: func(progress engine.Progress) {
		task.Report(share*progress.Fraction, "Analysing: "+progress.Stage)
		if progress.Best != nil {
			best := *progress.Best
			best.Converged = false
			task.Publish(func() { p.setBase(task, &best) })
		}
	}})
	if err != nil {
		return err
	}
	task.Publish(func() { p.setBase(task, base) })
	var study *engine.Study
	if hasScenarios(project) {
		study = engine.ScenarioStudy(project)
		if err := runStudy(ctx, task, study, engine.Options{}, share, func(shown *engine.Study) { p.found.Scenarios = shown }); err != nil {
			return err
		}
	}
	if time.Since(started) < sharpenBelow {
		p.sharpen(ctx, task, base, study)
	}
	return ctx.Err()
}

// setBase stores the result for the project's own values. It drops what was
// found for an earlier model, so that one stale mark is true of it all.
func (p *Panel) setBase(task *Task, r *engine.Result) {
	if p.found.Model != task.Model {
		p.found.Model, p.found.Scenarios = task.Model, nil
	}
	p.found.Base, p.failure = r, nil
}

// runStudy runs a study while the window's own copy of it, handed to show,
// fills up. Progress goes from the fraction given to the end.
func runStudy(ctx context.Context, task *Task, study *engine.Study, o engine.Options, from float64, show func(*engine.Study)) error {
	shown := *study
	shown.Rows = slices.Clone(study.Rows)
	task.Publish(func() { show(&shown) })
	done, total := 0, len(study.Rows)
	report := func() {
		task.Report(from+(1-from)*float64(done)/float64(total), fmt.Sprintf("Analysing: %d of %d rows done", done, total))
	}
	report()
	return study.Run(ctx, task.Project, o, func(index int, row engine.Row) {
		done++
		report()
		task.Publish(func() { shown.Rows[index] = row })
	})
}

// Where the user has chosen no tolerance and the default one took next to no
// time, a few more digits are worth a moment.
const (
	sharpenBelow   = 3 * time.Second
	sharpenWithin  = 6 * time.Second
	sharpTolerance = 1e-8
)

// sharpen replaces the results that can be had to more digits in the time allowed.
func (p *Panel) sharpen(ctx context.Context, task *Task, base *engine.Result, scenarios *engine.Study) {
	if task.Project.Analysis.Tolerance != 0 || base.Method != "auto" {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, sharpenWithin)
	defer cancel()
	task.Report(1, "Analysing: adding digits")
	tight := *task.Project
	tight.Analysis.Tolerance = sharpTolerance
	sharper := func(r *engine.Result, set []engine.Parameter, store func(*engine.Result)) {
		if r == nil || !blunt(r) {
			return
		}
		sharp, err := engine.Analyse(ctx, &tight, engine.Options{Set: set, TimeLimit: sharpenWithin / 3})
		if err == nil && sharp.Converged {
			sharp.Tolerance = r.Tolerance
			task.Publish(func() { store(sharp) })
		}
	}
	sharper(base, nil, func(r *engine.Result) { p.found.Base = r })
	if scenarios != nil {
		for i, row := range scenarios.Rows {
			sharper(row.Result, scenarios.Set(i), func(r *engine.Result) { p.found.Scenarios.Rows[i].Result = r })
		}
	}
}

// blunt reports whether finer steps would add digits to a result.
func blunt(r *engine.Result) bool {
	return r.Converged &&
		!slices.ContainsFunc(r.Measures, func(m engine.MeasureResult) bool { return m.ErrorKind != engine.Estimate }) &&
		slices.ContainsFunc(r.Measures, func(m engine.MeasureResult) bool { return m.Error > sharpTolerance*math.Abs(m.Value) })
}
