package proxel

import (
	"math"
	"slices"

	"github.com/proxel-studio/proxel/engine/internal/ageing"
	"github.com/proxel-studio/proxel/engine/internal/dist"
	"github.com/proxel-studio/proxel/engine/internal/rules"
)

const (
	// manySteps is the number of steps beyond which the first grid is allowed
	// to blur very narrow delays and very fast exponential transitions.
	manySteps = 2e5
	// stiffSteps and stiffRatio say when slow clocks get strides: the first grid
	// has that many steps, and a clock's scale spans that many.
	stiffSteps, stiffRatio = 1000, 64
)

// plan is the series of grids for a problem.
type plan struct {
	horizon  float64 // +Inf for measures without one
	coarsest float64 // the largest step that sees every clock's shape
	longest  float64 // the delays' largest 99% quantile
	// unit is the length that all steps divide. As far as is affordable, it
	// divides the breaks, fixed delays, kinks and the horizon.
	unit    float64
	first   int // steps to the unit on the first grid
	strided bool
	erratic bool // something lies between grid points, so errors don't fall smoothly
	lags    []lag
	breaks  []float64
	powers  []float64
	clocks  int
}

// lag is a length that long steps can't resolve: a very short delay, or by how
// little a kink misses a multiple of the unit. While steps are longer, it adds
// weight·length·(step − length) to a smooth error, of which extrapolation
// removes the part that shrinks and leaves the other.
type lag struct{ length, weight float64 }

// unresolved bounds what lags leave, as a share of what extrapolation removes.
func (p *plan) unresolved(step float64) float64 {
	share := 0.0
	for _, l := range p.lags {
		if l.length < 2*step {
			share = max(share, 3*l.weight*min(l.length/step, 1))
		}
	}
	return share
}

// scale is the step that just resolves a delay: its value if fixed, otherwise
// about the standard deviation of the densest part.
func scale(d dist.Distribution) float64 {
	if fixed, ok := d.(dist.Deterministic); ok {
		return fixed.Value
	}
	var quantiles [10]float64
	for i := range quantiles {
		quantiles[i] = d.Quantile(0.05 + 0.1*float64(i))
	}
	least := math.Inf(1)
	for i := range len(quantiles) - 2 {
		if gap := quantiles[i+2] - quantiles[i]; gap > 0 {
			least = min(least, 2*gap)
		}
	}
	// A density that is infinite at its start is dense there on every scale.
	if powers := d.Roughness().Powers; len(powers) > 0 && slices.Min(powers) < 1 {
		least = max(least, (quantiles[5]-quantiles[0])/2)
	}
	return least
}

func newPlan(s *survey, use rules.TimeUse, horizon float64) *plan {
	p := &plan{horizon: horizon, clocks: max(s.clocks, 1)}
	var fixed, kinks []float64
	for _, d := range s.delays.list {
		if d.LogSurvival(horizon*(1+1e-9)) == 0 {
			continue // it never ends
		}
		p.longest = max(p.longest, d.Quantile(0.99))
		if f, ok := d.(dist.Deterministic); ok {
			fixed = append(fixed, f.Value)
			continue
		}
		kinks = append(kinks, d.Roughness().Kinks...)
		p.powers = append(p.powers, d.Roughness().Powers...)
	}
	p.resolve(s, use)
	p.align(use, within(fixed, horizon), within(kinks, horizon))
	p.strided = p.stiff(s)
	p.erratic = p.erratic || p.strided && len(kinks) > 0
	return p
}

// drifts reports whether the net changes with time between its breaks.
func drifts(use rules.TimeUse) bool { return use.Rates || use.Branching }

// within gives the distinct positive values up to the horizon, ascending.
func within(values []float64, horizon float64) []float64 {
	values = slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return x <= 0 || x > horizon*(1+1e-9) })
	slices.Sort(values)
	return slices.Compact(values)
}

// span is the length of time that a grid must hold in steps or in ages.
func (p *plan) span() float64 {
	if math.IsInf(p.horizon, 1) {
		return 4 * p.longest
	}
	return p.horizon
}

// resolve chooses the coarsest step.
func (p *plan) resolve(s *survey, use rules.TimeUse) {
	if p.longest == 0 { // only time itself, or exponential transitions
		p.longest = leastMean(s)
	}
	p.coarsest = p.span() / 4
	if drifts(use) {
		p.coarsest /= 4
	}
	blurred := p.coarsest
	for _, d := range s.delays.list {
		if width := scale(d); width > 0 && d.LogSurvival(p.horizon*(1+1e-9)) < 0 {
			p.coarsest = min(p.coarsest, width)
			blurred = min(blurred, max(width, d.Quantile(0.05)/2))
		}
	}
	if p.span()/p.coarsest > manySteps && blurred > p.coarsest {
		p.lags = append(p.lags, lag{p.coarsest, 1})
		p.coarsest, p.erratic = blurred, true
	}
	general := p.coarsest
	for _, rate := range s.rates {
		if mean := 1 / rate; p.span()/mean > manySteps && general/mean > stiffRatio {
			p.lags = append(p.lags, lag{mean, 2})
		} else {
			p.coarsest = min(p.coarsest, mean)
		}
	}
}

// leastMean is the mean delay of the fastest exponential transition, or 1.
func leastMean(s *survey) float64 {
	fastest := 0.0
	for _, rate := range s.rates {
		fastest = max(fastest, rate)
	}
	if fastest == 0 {
		return 1
	}
	return 1 / fastest
}

// align chooses the unit. A finer unit costs steps, while a kink off the grid
// costs accuracy and a fixed delay more of it; a horizon off the grid only
// needs interpolation.
func (p *plan) align(use rules.TimeUse, fixed, kinks []float64) {
	// The work grows like steps^(clocks+1).
	finest := min(p.coarsest/2, p.span()/math.Pow(1e6, 1/float64(p.clocks+1)))
	horizon := within([]float64{p.horizon}, math.MaxFloat64/2)
	if drifts(use) {
		p.divide(horizon, 0) // its expressions may be undefined beyond
	}
	p.breaks = within(use.Breaks, p.horizon)
	exact := p.divide(p.breaks, finest/8)
	exact = p.divide(fixed, finest/8) && exact
	before := p.unit
	if !p.divide(kinks, finest) {
		p.unit, exact = before, false
		p.divide(horizon, finest)
		p.divide(kinks, finest)
	}
	p.first = 1
	if !p.divide(horizon, max(finest, min(p.unit, p.coarsest)/4)) {
		p.first = 4
	}
	if p.unit == 0 {
		p.unit = p.coarsest
	}
	p.first = max(p.first, int(math.Ceil(min(p.unit/p.coarsest, 1e15)*(1-1e-9))))
	p.erratic = p.erratic || !exact
	for _, length := range fixed {
		p.lags = append(p.lags, lag{offGrid(length, p.unit), 1})
	}
	for _, length := range kinks {
		miss := offGrid(length, p.unit)
		p.lags = append(p.lags, lag{miss, min(miss/p.coarsest, 1)})
	}
}

// offGrid is the distance from length to the nearest multiple of step.
func offGrid(length, step float64) float64 {
	steps, _ := ageing.Steps(length, step)
	return step * math.Abs(steps-math.Round(steps))
}

// divide makes the unit divide each length, unless that takes it below finest.
// It reports whether it now divides all.
func (p *plan) divide(lengths []float64, finest float64) bool {
	all := true
	for _, length := range lengths {
		if p.unit == 0 && length >= finest {
			p.unit = length
		} else if unit := commonUnit(p.unit, length, min(finest, p.unit)); unit > 0 {
			p.unit = unit
		} else {
			all = false
		}
	}
	return all
}

// commonUnit gives the largest divisor of unit that divides length, or 0 if none
// is as large as finest. It tries the convergents of length/unit.
func commonUnit(unit, length, finest float64) float64 {
	if unit == 0 {
		return 0
	}
	x := length / unit
	for earlier, parts := 0.0, 1.0; unit/parts >= finest*(1-1e-9) && parts < 1e9; {
		if _, whole := ageing.Steps(length, unit/parts); whole {
			return unit / parts
		}
		x = 1 / (x - math.Floor(x))
		earlier, parts = parts, math.Floor(x)*parts+earlier
	}
	return 0
}

func (p *plan) stiff(s *survey) bool {
	return !math.IsInf(p.horizon, 1) && p.horizon/p.step(p.first) >= stiffSteps &&
		slices.ContainsFunc(s.delays.list, func(d dist.Distribution) bool { return p.strideFor(d) > 1 })
}

// stride is the number of steps to one unit of the clocks' age. It is the same
// on every grid, so that ages and steps are refined together.
func (p *plan) stride(clocks []rules.Clock) int {
	if !p.strided {
		return 1
	}
	stride := math.MaxInt
	for _, c := range clocks {
		stride = min(stride, p.strideFor(c.Delay.Distribution))
	}
	return stride
}

func (p *plan) strideFor(d dist.Distribution) int {
	steps := min(scale(d), p.horizon/2) / p.step(p.first)
	if _, fixed := d.(dist.Deterministic); fixed || steps < stiffRatio {
		return 1
	}
	return 1 << int(math.Log2(steps/4))
}

func (p *plan) step(perUnit int) float64 { return p.unit / float64(perUnit) }

// finer gives the next grid's steps to the unit. Small increases give many
// grids to extrapolate from before the proxels multiply. Among a few, it takes
// that whose points come nearest to the breaks.
func (p *plan) finer(perUnit int) int {
	least := max(perUnit+1, (4*perUnit+1)/3)
	best, bestMiss := least, math.Inf(1)
	for n := least; n <= least+min(least/4, 1e5) && bestMiss > 0; n++ {
		miss := 0.0
		for _, time := range p.breaks {
			miss += offGrid(time, p.step(n))
		}
		if miss < bestMiss {
			best, bestMiss = n, miss
		}
	}
	return best
}

// covers reports whether the plan also suits the delays, which a run has met.
func (p *plan) covers(other *plan) bool {
	return sameInstant(p.unit, other.unit) && p.first >= other.first && p.erratic == other.erratic
}
