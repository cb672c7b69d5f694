// Package auto chooses how to solve a net.
package auto

import (
	"context"
	"slices"

	"github.com/proxel-studio/proxel/engine/internal/job"
	"github.com/proxel-studio/proxel/engine/internal/markov"
	"github.com/proxel-studio/proxel/engine/internal/proxel"
	"github.com/proxel-studio/proxel/engine/internal/result"
	"github.com/proxel-studio/proxel/engine/internal/rules"
)

// Solve is the default job.Solver.
func Solve(ctx context.Context, j job.Job) (*result.Result, error) {
	if markovian(j) {
		return markov.Solve(ctx, j)
	}
	return proxel.Solve(ctx, j)
}

// markovian reports whether the net has no ages and nothing depends on time.
func markovian(j job.Job) bool {
	use := j.Net.Time
	if len(use.Breaks) > 0 || use.Used {
		return false
	}
	return !slices.ContainsFunc(j.Measures, func(m rules.Measure) bool { return m.UsesTime }) &&
		!slices.ContainsFunc(j.Net.Transitions, func(t rules.Transition) bool { return t.Kind == rules.Fixed || t.Kind == rules.General })
}
