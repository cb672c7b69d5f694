package markov

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// iteration solves the balance equations by Gauss-Seidel sweeps.
//
// What leaves the graph is fed back as what enters, which turns a rare exit
// from an obstacle into a matter of scale. A sweep that changes little proves
// nothing where parts of the chain are weakly coupled, so two solutions start
// far apart, and their gap is part of the error.
type iteration struct {
	g             *graph
	out, entering []float64
	y             [2][]float64
	previous      []float64
	change        float64 // in the last sweep
	relError      float64
}

func newIteration(g *graph, entering []float64) *iteration {
	n := g.size()
	it := &iteration{g: g, out: g.outs(), entering: entering, previous: make([]float64, n), relError: 1}
	it.y = [2][]float64{make([]float64, n), make([]float64, n)}
	for j := range n {
		it.y[0][j], it.y[1][j] = math.Pow(float64(j+1), -4), 1
	}
	return it
}

// run sweeps until the aim is met. Running out of time is not an error.
func (it *iteration) run(b budget, sweeps int) (done bool, err error) {
	const hopeless = 2000 // sweeps without one right digit
	for turn := 0; turn < sweeps && (turn < hopeless || it.relError < 1); turn++ {
		copy(it.previous, it.y[0])
		for _, y := range it.y {
			if it.sweep(b, y) != nil {
				copy(it.y[0], it.previous)
				return false, b.ctx.Err()
			}
		}
		change := relativeGap(it.y[0], it.previous)
		toCome := 1000 * change
		if change < it.change {
			toCome = max(change*change/(it.change-change), change)
		}
		it.change = change
		it.relError = min(1, 10*(relativeGap(it.y[0], it.y[1])+toCome)+1000*epsilon)
		if it.relError <= max(b.aim, 1e-11) {
			return true, nil
		}
	}
	return false, nil
}

// sweep goes up the states and down again. Keeping a little of the old value
// breaks the cycles of a periodic chain.
func (it *iteration) sweep(b budget, y []float64) error {
	const kept = 0.02
	n, feedback := len(y), it.feedback(y)
	for turn := range 2 * n {
		if turn%4096 == 0 {
			if err := b.check(); err != nil {
				return err
			}
		}
		j := min(turn, 2*n-1-turn)
		inflow := it.g.inflow(j, y)
		if it.entering != nil {
			inflow += feedback * it.entering[j]
		}
		y[j] = flush(kept*y[j] + (1-kept)*inflow/it.out[j])
	}
	floats.Scale(1/floats.Sum(y), y)
	return nil
}

// feedback is what leaves, as a multiple of what enters.
func (it *iteration) feedback(y []float64) float64 {
	if it.entering == nil {
		return 0
	}
	return floats.Dot(y, it.g.exit) / floats.Sum(it.entering)
}

func (it *iteration) solution() []float64 {
	y := it.y[0]
	if it.entering != nil {
		floats.Scale(1/it.feedback(y), y)
	}
	return y
}

// relativeGap is the largest relative difference of two probability vectors,
// but for entries near underflow.
func relativeGap(x, y []float64) float64 {
	gap := 0.0
	for j := range x {
		if size := max(x[j], y[j]); size > 1e-150 {
			gap = max(gap, math.Abs(x[j]-y[j])/size)
		}
	}
	return gap
}

// negligible is the probability below which a state is emptied: arithmetic on
// subnormal numbers is many times slower.
const negligible = 1e-270

func flush(x float64) float64 {
	if x < negligible {
		return 0
	}
	return x
}
