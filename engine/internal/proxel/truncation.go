package proxel

import (
	"context"
	"errors"
	"math"

	"github.com/proxel-studio/proxel/engine/internal/job"
)

// truncation makes a grid's chain finite: old ages are lumped, and markings far
// from the start cut off.
type truncation struct {
	depth  int
	floor  float64   // ages are lumped beyond this probability of survival
	errors []float64 // by series: what that may change
}

func (t truncation) maxMarkings() int { return 256 << (2 * min(t.depth, 12)) }

// ages bounds those of a clock whose tail is too heavy to reach the floor.
func (t truncation) ages(longest, step float64, memory int64) int {
	return int(min(math.Ldexp(8*longest/step, 2*t.depth)+4, float64(memory/64)))
}

// apply sets a grid up to be written out as a chain.
func (t truncation) apply(g *grid) {
	g.lump, g.floor, g.cutoff = true, t.floor, 1e-6*t.floor
	g.maxAges = t.ages(g.plan.longest, g.leap, g.budget.memory)
	if g.plan.leaps != nil {
		g.maxSlowAges, g.maxAges = g.maxAges, t.ages(g.plan.leaps.longest, g.step, g.budget.memory)
	}
}

// addErrors counts as doubt what truncation did on the first grid. It is much
// the same on all, so extrapolation does not magnify it.
func (t truncation) addErrors(to *trial) {
	for i := range to.series {
		s := &to.series[i]
		s.doubt, s.dropped = s.doubt+s.dropped, 0
		if i < len(t.errors) {
			s.doubt += min(t.errors[i], math.MaxFloat64/1e10)
		}
	}
}

// chainSolver solves one grid's chain.
type chainSolver func(ctx context.Context, b budget, perUnit int, cut truncation) (*trial, error)

// runChain solves a chain. The first grid finds how deep it must go: until going
// deeper changes nothing, and lumped ages are rare even beside the measures.
func (p *problem) runChain(ctx context.Context, b budget, perUnit int, solve chainSolver) (*trial, error) {
	if perUnit != p.plan.first || p.nudge > 0 {
		t, err := solve(ctx, b, perUnit, p.truncation)
		if err == nil {
			p.truncation.addErrors(t)
		}
		return t, err
	}
	var before *trial
	for cut := (truncation{floor: 0.01 * p.job.Tolerance}); ; cut.depth++ {
		t, err := solve(ctx, b, perUnit, cut)
		if cut.depth > 1 && exhausted(err) {
			return before, nil
		} else if err != nil {
			return nil, err
		}
		needed := p.neededFloor(t)
		settled := !t.truncated
		if before != nil && t.truncated {
			cut.errors, settled = p.compare(before, t)
			settled = settled && cut.floor <= 10*needed
		}
		p.truncation, before = cut, t
		if cut.addErrors(t); settled {
			return t, nil
		}
		cut.floor, cut.errors = max(min(cut.floor/1000, needed), leastCutoff), nil
	}
}

// compare gives the errors that two truncations show, and whether they are small.
func (p *problem) compare(shallow, deep *trial) (errors []float64, small bool) {
	errors, small = make([]float64, len(deep.series)), true
	for i := range deep.series {
		s := &deep.series[i]
		if earlier := shallow.series[i].value(); earlier != s.value() {
			errors[i] = 2 * math.Abs(s.value()-earlier)
		}
		if i < len(p.measures) && p.judged(i) {
			small = small && errors[i]+s.dropped <= 0.05*p.allowed(i, s.value())
		}
	}
	return errors, small
}

func (p *problem) neededFloor(t *trial) float64 {
	rarity := 1.0
	for i := range p.measures {
		if p.judged(i) && !p.measures[i].Incidental {
			rarity = min(rarity, t.series[i].rarity)
		}
	}
	return max(0.1*p.job.Tolerance*rarity, negligible)
}

// run runs a chain's solver, and names the limit that ends it.
func (b budget) run(ctx context.Context, solve func(context.Context) error) error {
	limited, cancel := context.WithDeadline(ctx, b.deadline)
	defer cancel()
	switch err := solve(limited); {
	case errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil:
		return errTime
	case errors.Is(err, job.ErrTooLarge):
		return errMemory
	default:
		return err
	}
}
