package proxel

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/proxel-studio/proxel/engine/internal/job"
	"github.com/proxel-studio/proxel/engine/internal/markov"
	"github.com/proxel-studio/proxel/engine/internal/rules"
)

// runLimit computes measures without a horizon, by solving the Markov chain of
// one grid's proxels.
//
// That chain must be finite, so old ages are lumped and far markings cut off.
// The first grid finds how deep to go: until going deeper changes nothing.
func (p *problem) runLimit(ctx context.Context, b budget, perUnit int) (*trial, error) {
	if perUnit != p.plan.first {
		t, _, err := p.solveChain(ctx, b, perUnit, p.depth)
		if err == nil {
			p.addCutError(t)
		}
		return t, err
	}
	var before *trial
	for depth := 0; ; depth++ {
		t, cut, err := p.solveChain(ctx, b, perUnit, depth)
		if depth > 1 && exhausted(err) {
			return before, nil
		} else if err != nil {
			return nil, err
		}
		p.depth, p.cutError = depth, make([]float64, len(t.series))
		if !cut {
			return t, nil
		}
		settled := before != nil
		for i := range t.series {
			if s := &t.series[i]; before != nil {
				if earlier := before.series[i].value(); earlier != s.value() {
					p.cutError[i] = 2 * math.Abs(s.value()-earlier)
				}
				settled = settled && p.cutError[i]+s.dropped <= 0.02*p.allowed(i, s.value())
			}
		}
		p.addCutError(t)
		if before = t; settled {
			return t, nil
		}
	}
}

// addCutError counts as doubt what lumping and cutting did on the first grid.
// It is much the same on all, so extrapolation does not magnify it.
func (p *problem) addCutError(t *trial) {
	for i := range t.series {
		s := &t.series[i]
		s.doubt, s.dropped = s.doubt+s.dropped+min(p.cutError[i], math.MaxFloat64/1e10), 0
	}
}

// solveChain also reports whether anything was lumped or cut off.
func (p *problem) solveChain(ctx context.Context, b budget, perUnit, depth int) (t *trial, cut bool, err error) {
	g := p.newGrid(ctx, b, p.plan.step(perUnit), 0)
	g.lump = true
	g.floor = max(math.Pow(10, -8*math.Pow(1.5, float64(depth))), leastCutoff)
	g.maxAges = int(min(math.Ldexp(4*p.plan.longest/g.step, depth)+4, float64(b.memory/64)))
	g.cutoff = 1e-6 * g.floor
	if err := p.outlastTime(g); err != nil {
		return nil, false, err
	}
	c, err := g.chain(256<<(2*min(depth, 12)), p.stop != nil)
	if err != nil {
		return nil, false, err
	}
	t = &trial{step: g.step, proxels: len(c.nodes), seen: g.seen}
	solveCtx, cancel := context.WithDeadline(ctx, b.deadline)
	defer cancel()
	if p.stop != nil {
		err = c.meanTime(solveCtx, t)
	} else {
		err = c.longRun(solveCtx, t)
	}
	switch {
	case errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil:
		err = errTime
	case errors.Is(err, job.ErrTooLarge):
		err = errMemory
	}
	for _, table := range g.tables {
		cut = cut || table.Lumped
	}
	return t, cut || len(c.frontier) > 0 || g.ledger.dropped > 0, err
}

// outlastTime steps through the time in which the net still changes with it.
// If it always does, only a mean time has a value: stepping goes on until
// nearly all probability has stopped.
func (p *problem) outlastTime(g *grid) error {
	use := g.net.Time
	always := drifts(use) || slices.ContainsFunc(p.measures, func(m rules.Measure) bool { return m.Drifts })
	if always && p.stop == nil {
		return p.measures[0].Problem("has no long-run value that can be computed, as something keeps changing with time; " +
			"use the kind average with a long horizon")
	}
	if err := g.begin(); err != nil {
		return err
	}
	for len(g.breaks) > 0 || always && g.alive() > g.floor {
		if err := g.advance(); err != nil {
			return err
		}
		if err := g.gridPoint(); err != nil {
			return err
		}
	}
	if always {
		g.ledger.dropped += g.alive()
		g.active = nil
	}
	g.setTime((float64(g.count) + 0.5) * g.step)
	return g.ledger.bookAll(g.time)
}

func (g *grid) alive() float64 {
	sum := 0.0
	for _, r := range g.active {
		sum += r.total
	}
	return sum
}

// doubtShare is the part of a value that coincidences off the grid may decide.
func (c *chain) doubtShare() float64 {
	if c.doubtful {
		return 1
	}
	return c.shiftError()
}

func (c *chain) meanTime(ctx context.Context, t *trial) error {
	value, noise := 0.0, 0.0
	if len(c.nodes) > 0 {
		var err error
		if value, noise, err = markov.MeanTime(ctx, &c.Chain); err != nil {
			return err
		}
	}
	value = value*c.start + c.ledger.dwelt
	s := series{values: []float64{value}}
	if !math.IsInf(value, 1) {
		s.noise = noise + (1e-13+c.quiet*min(float64(c.count), 1))*value
		s.dropped = 100 * c.ledger.dropped * max(value, c.time)
		s.doubt = c.doubtShare() * value
	}
	t.series = []series{s}
	return nil
}

func (c *chain) longRun(ctx context.Context, t *trial) error {
	shares, noise, err := markov.LongRun(ctx, &c.Chain)
	if err != nil {
		return err
	}
	l := c.ledger
	sums, gross := make([]float64, len(l.measures)), make([]float64, len(l.measures))
	for i, n := range c.nodes {
		if err := l.weigh(n.row.config.marking, c.time, shares[i], false, sums, gross); err != nil {
			return err
		}
	}
	outside := l.dropped
	for _, i := range c.frontier {
		outside += shares[i]
	}
	for i, sum := range sums {
		s := series{values: []float64{sum}, noise: (noise + 1e-13) * gross[i], dropped: 100 * outside * max(l.bounds[i], 1)}
		s.doubt = c.doubtShare() * gross[i]
		t.series = append(t.series, s)
	}
	return nil
}
