package classic

import (
	"github.com/proxel-studio/proxel/engine/internal/job"
	"github.com/proxel-studio/proxel/engine/internal/stepwise"
)

// checkEvery is how much work, in proxels, passes between looks at the limits.
// Working out a proxel's edges counts as buildCost proxels.
const checkEvery, buildCost = 1 << 17, 64

// walk is a run on its way to the horizon.
type walk struct {
	adjacency
	now, next []float64 // probability by state
	occupancy []float64 // probability by shape
	proxels   int
	work      int // since the last look at the limits
}

// Transient follows the net to the horizon.
func (p Pass) Transient(space *stepwise.Space) error {
	w, err := startWalk(p, space)
	if err != nil {
		return err
	}
	// A power of two, so that a run with half the step shares all the times of this one.
	stride := 1
	for p.Steps > 2*stride*job.CurvePoints {
		stride *= 2
	}
	for k := range p.Steps {
		if k%stride == 0 {
			if err := w.sample(p.time(k)); err != nil {
				return err
			}
		}
		if err := w.step(k); err != nil {
			return err
		}
	}
	p.review(space)
	return w.sample(p.Horizon)
}

// review notes a delay that the step was too long to see.
func (p Pass) review(space *stepwise.Space) {
	for _, shape := range space.Shapes() {
		if p.Size() > shape.Scale*slack {
			space.Miss(shape)
		}
	}
}

func startWalk(p Pass, space *stepwise.Space) (*walk, error) {
	space.Divide(p.Horizon, p.Steps)
	w := &walk{adjacency: newAdjacency(p, space)}
	moves, err := space.Start()
	w.spread(stepwise.Stopped, 1, moves)
	w.swap()
	return w, err
}

// spread moves a state's probability on at one instant.
func (w *walk) spread(id stepwise.StateID, probability float64, moves []*stepwise.Move) {
	for _, move := range moves {
		to := w.space.Moved(id, move, 0, 0)
		w.grow()
		w.next[to] += probability * move.Probability
		w.space.Flow[move.ID] += probability * move.Probability
	}
}

// grow makes room for the states and shapes found since the last call.
func (w *walk) grow() {
	w.next = extend(w.next, w.space.Len())
	w.occupancy = extend(w.occupancy, len(w.space.Shapes()))
}

func extend[T float64 | row](slice []T, length int) []T {
	return append(slice, make([]T, length-len(slice))...)
}

func (w *walk) swap() {
	w.grow()
	clear(w.now)
	w.now, w.next = w.next, extend(w.now, len(w.next))
	w.now[stepwise.Stopped] = 0 // the ledger has it
	w.rows = extend(w.rows, len(w.now))
}

// step goes from the end of step k to the end of the next.
func (w *walk) step(k int) error {
	w.from, w.to = w.time(k), w.time(k+1)
	w.crossing = w.space.Reached(w.to)
	if w.space.Varies() {
		if err := w.refresh(); err != nil {
			return err
		}
	}
	if err := w.advance(); err != nil {
		return err
	}
	for id, shape := range w.space.Shapes() {
		if probability := w.occupancy[id]; probability > 0 {
			if err := w.space.Hold(shape, probability, w.from, w.to); err != nil {
				return err
			}
		}
	}
	w.swap()
	for w.space.Reached(w.to) {
		if err := w.cross(); err != nil {
			return err
		}
	}
	return w.spend(len(w.now))
}

// advance is the inner loop: it passes each proxel's probability along its edges.
func (w *walk) advance() error {
	clear(w.occupancy)
	space, proxels := w.space, 0
	varies := space.Varies()
	for id, probability := range w.now {
		if probability < w.Cutoff {
			if probability > 0 {
				space.Dropped += probability
			}
			continue
		}
		proxels++
		r, shape := w.rows[id], space.ShapeOf[id]
		if r.count == 0 || w.NoCache || varies && r.version != space.Shapes()[shape].Version {
			if err := w.rebuild(stepwise.StateID(id)); err != nil {
				return err
			}
			r = w.rows[id]
		}
		w.occupancy[shape] += probability
		if r.strained >= 0 {
			space.Strain(r.strained, probability)
		}
		next, flow := w.next, space.Flow
		for _, e := range w.edges[r.first : r.first+int(r.count)] {
			moved := probability * e.share
			next[e.to] += moved
			flow[e.move] += moved
		}
	}
	space.Processed, space.Peak = space.Processed+int64(proxels), max(space.Peak, proxels)
	return nil
}

func (w *walk) rebuild(id stepwise.StateID) error {
	if err := w.build(id); err != nil {
		return err
	}
	w.grow()
	return w.spend(buildCost)
}

func (w *walk) spend(work int) error {
	if w.work += work; w.work < checkEvery {
		return nil
	}
	w.work = 0
	return w.space.Check(w.bytes() + 8*int64(cap(w.now)+cap(w.next)))
}

// refresh lets each occupied shape find out what time has changed for it.
func (w *walk) refresh() error {
	w.census()
	for id, shape := range w.space.Shapes() {
		if w.occupancy[id] == 0 {
			continue
		}
		if err := w.space.Update(shape, w.from, w.Size()); err != nil {
			return err
		}
	}
	w.grow()
	return w.spend(buildCost * len(w.occupancy))
}

// cross takes every proxel past a break.
func (w *walk) cross() error {
	for id, probability := range w.now {
		if probability == 0 {
			continue
		}
		moves, err := w.space.Cross(stepwise.StateID(id))
		if err != nil {
			return err
		}
		w.spread(stepwise.StateID(id), probability, moves)
		if err := w.spend(buildCost); err != nil {
			return err
		}
	}
	w.space.NextEpoch()
	w.swap()
	return nil
}

// census counts the proxels and sums them by shape.
func (w *walk) census() {
	clear(w.occupancy)
	w.proxels = 0
	for id, probability := range w.now {
		if probability > 0 {
			w.occupancy[w.space.ShapeOf[id]] += probability
		}
		if probability >= w.Cutoff {
			w.proxels++
		}
	}
}

func (w *walk) sample(at float64) error {
	w.census()
	return w.space.Sample(at, w.occupancy, nil, w.proxels)
}
