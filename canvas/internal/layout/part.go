package layout

import (
	"math"
	"math/rand/v2"
	"slices"
)

// workBudget caps the geometric tests spent on tidying a whole net, so that a
// large one still opens at once.
const workBudget = 60_000_000

// part is a connected piece of a net. Its nodes are numbered from 0.
type part struct {
	members    []int // the nodes' indices in the net
	neighbours [][]int
	edges      []edge
	marked     []int
	cells      []cell
}

// edge stands for all arcs between two nodes.
type edge struct {
	from, to int
	oneWay   bool
}

// arrange sets cells to the best of several attempts, with its corner at the origin.
func (p *part) arrange(budget int) {
	random := rand.New(rand.NewPCG(1, 2))
	least := math.Inf(1)
	for attempt := 0; attempt < min(len(p.members), 8) && (attempt == 0 || budget > 0); attempt++ {
		a := newAnnealer(p, p.spread(random), random)
		a.run(budget)
		budget -= 2 * a.work
		if cost := a.total(); cost < least {
			least, p.cells = cost, slices.Clone(a.cells)
		}
	}
	p.face()
}

// face turns and mirrors the part so that it is wide rather than tall, starts
// on the left and flows to the right and downwards.
func (p *part) face() {
	if size := p.normalise(); size.y > size.x {
		p.transform(func(c cell) cell { return cell{c.y, c.x} })
	}
	var flow cell
	for _, e := range p.edges {
		if e.oneWay {
			flow.x += p.cells[e.to].x - p.cells[e.from].x
			flow.y += p.cells[e.to].y - p.cells[e.from].y
		}
	}
	size := p.extent()
	starts := p.marked
	if len(starts) == 0 {
		starts = []int{0}
	}
	flow = cell{flow.x + 2*(size.x-2*p.cells[starts[0]].x), flow.y + 2*(size.y-2*p.cells[starts[0]].y)}
	if flow.x < 0 {
		p.transform(func(c cell) cell { return cell{size.x - c.x, c.y} })
	}
	if flow.y < 0 {
		p.transform(func(c cell) cell { return cell{c.x, size.y - c.y} })
	}
}

func (p *part) transform(change func(cell) cell) {
	for i, c := range p.cells {
		p.cells[i] = change(c)
	}
}

// normalise moves the part's corner to the origin and returns its extent.
func (p *part) normalise() cell {
	corner := p.cells[0]
	for _, c := range p.cells {
		corner = cell{min(corner.x, c.x), min(corner.y, c.y)}
	}
	p.transform(func(c cell) cell { return cell{c.x - corner.x, c.y - corner.y} })
	return p.extent()
}

func (p *part) extent() cell {
	var far cell
	for _, c := range p.cells {
		far = cell{max(far.x, c.x), max(far.y, c.y)}
	}
	return far
}
