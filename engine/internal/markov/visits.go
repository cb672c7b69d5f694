package markov

import (
	"context"
	"slices"

	"github.com/proxel-studio/proxel/engine/internal/job"
)

// Visits is a chain that every state leaves in the end, eliminated once to be
// solved for many initial distributions.
type Visits struct {
	graph    *graph
	members  [][]int32 // of the components, in order
	factors  []*factor // nil for a single state
	leaving  []float64
	entering []float64
}

// NewVisits reads the chain's moves and exits.
func NewVisits(ctx context.Context, c *Chain) (*Visits, error) {
	b, g := defaultBudget(ctx), c.graph()
	components, err := findComponents(b, g)
	if err != nil {
		return nil, err
	}
	v := &Visits{graph: g, members: components.members, leaving: components.leaving(g), factors: make([]*factor, len(components.members))}
	for i, members := range v.members {
		if len(members) == 1 {
			continue
		}
		sub := components.subgraph(g, members, v.leaving)
		v.factors[i] = newFactor(sub)
		if done, err := v.factors[i].reduce(b, fullEffort(b, sub)); err != nil {
			return nil, err
		} else if !done {
			return nil, job.ErrTooLarge
		}
	}
	return v, nil
}

// Solve fills stay with each state's expected visits, divided by its total weight.
func (v *Visits) Solve(initial, stay []float64) {
	clear(stay)
	for i, members := range v.members {
		if j := members[0]; v.factors[i] == nil {
			stay[j] = flush((initial[j] + v.graph.inflow(int(j), stay)) / v.leaving[j])
			continue
		}
		v.entering = v.entering[:0]
		for _, j := range members {
			v.entering = append(v.entering, initial[j]+v.graph.inflow(int(j), stay))
		}
		if !slices.ContainsFunc(v.entering, func(p float64) bool { return p > 0 }) {
			continue
		}
		y, _ := v.factors[i].solve(v.entering)
		for k, j := range members {
			stay[j] = y[k]
		}
	}
}
