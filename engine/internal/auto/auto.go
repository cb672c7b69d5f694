// Package auto chooses how to solve a net.
package auto

import (
	"context"

	"github.com/proxel-studio/proxel/engine/internal/job"
	"github.com/proxel-studio/proxel/engine/internal/proxel"
	"github.com/proxel-studio/proxel/engine/internal/result"
)

// Solve is the default job.Solver.
func Solve(ctx context.Context, j job.Job) (*result.Result, error) {
	return proxel.Solve(ctx, j)
}
