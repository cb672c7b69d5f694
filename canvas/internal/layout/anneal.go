package layout

import (
	"math"
	"math/rand/v2"

	"github.com/proxel-studio/proxel/canvas/internal/geom"
)

// What the faults of a layout cost, against about 1 for an arc of one cell.
const (
	slantCost    = 0.5
	turnCost     = 0.5 // at a node that only passes something on
	backwardCost = 1.5
	heightCost   = 2.0 // for each row
	crossingCost = 7.0
	throughCost  = 25.0 // an arc that runs through a node
	movesPerNode = 400
)

// annealer tidies a part by moving one node at a time, accepting a worse
// layout less and less often.
type annealer struct {
	*part
	board
	cells    []cell
	incident [][]int // edges by node
	random   *rand.Rand
	work     int
}

func newAnnealer(p *part, points []geom.Point, random *rand.Rand) *annealer {
	a := &annealer{part: p, board: newBoard(), random: random, incident: make([][]int, len(points))}
	for i, point := range points {
		a.cells = append(a.cells, a.claimNear(cell{int(math.Round(point.X)), int(math.Round(point.Y))}, i))
	}
	for i, e := range p.edges {
		a.incident[e.from] = append(a.incident[e.from], i)
		a.incident[e.to] = append(a.incident[e.to], i)
	}
	return a
}

func (a *annealer) run(budget int, heat float64) {
	if len(a.edges) == 0 {
		return
	}
	moves := movesPerNode * len(a.cells)
	// With few moves to spare, heat would only undo the spreading.
	hottest := heat * min(1, float64(budget)/float64(moves*12*len(a.edges)))
	for move := range moves {
		progress := max(float64(move)/float64(moves), float64(a.work)/float64(max(budget, 1)))
		if progress >= 1 {
			return
		}
		node := a.random.IntN(len(a.cells))
		a.try(node, a.propose(node), hottest*math.Pow(0.04, progress))
	}
}

// propose picks a cell beside the node or beside one of its neighbours.
func (a *annealer) propose(node int) cell {
	around := a.cells[node]
	if neighbours := a.neighbours[node]; a.random.IntN(3) == 0 {
		around = a.cells[neighbours[a.random.IntN(len(neighbours))]]
	}
	return cell{around.x + a.random.IntN(3) - 1, around.y + a.random.IntN(3) - 1}
}

// try moves a node to a cell, swapping it with any node there, unless that costs too much.
func (a *annealer) try(node int, to cell, temperature float64) {
	from := a.cells[node]
	if from == to {
		return
	}
	other, swapped := a.taken[to]
	cost := func() float64 {
		if swapped {
			return a.cost(node) + a.cost(other)
		}
		return a.cost(node)
	}
	before := cost()
	a.exchange(from, to)
	if cost() > before+temperature*a.random.ExpFloat64() {
		a.exchange(from, to)
	}
}

// exchange swaps the contents of two cells.
func (a *annealer) exchange(c, d cell) {
	first, hasFirst := a.taken[c]
	second, hasSecond := a.taken[d]
	delete(a.taken, c)
	delete(a.taken, d)
	if hasFirst {
		a.taken[d], a.cells[first] = first, d
	}
	if hasSecond {
		a.taken[c], a.cells[second] = second, c
	}
}

// total adds up the nodes' costs, or gives 0 where that would take too long to matter.
func (a *annealer) total() float64 {
	sum := 0.0
	for i := 0; i < len(a.cells) && len(a.edges)*len(a.edges) < workBudget/10; i++ {
		sum += a.cost(i)
	}
	return sum
}

// cost returns the faults that involve a node.
func (a *annealer) cost(node int) float64 {
	sum := 0.0
	for _, e := range a.edges {
		if e.from != node && e.to != node && grazes(a.cells[e.from], a.cells[e.to], a.cells[node]) {
			sum += throughCost
		}
	}
	for _, i := range a.incident[node] {
		sum += a.edgeCost(a.edges[i])
	}
	sum += a.turnCost(node)
	for _, other := range a.neighbours[node] {
		sum += a.turnCost(other)
	}
	a.work += len(a.edges) + len(a.incident[node])*(len(a.edges)+len(a.cells))
	return sum
}

func (a *annealer) turnCost(node int) float64 {
	if ends := a.neighbours[node]; len(ends) == 2 && turn(a.cells[ends[0]], a.cells[node], a.cells[ends[1]]) != 0 {
		return turnCost
	}
	return 0
}

func (a *annealer) edgeCost(e edge) float64 {
	from, to := a.cells[e.from], a.cells[e.to]
	dx, dy := to.x-from.x, to.y-from.y
	length := math.Sqrt(float64(dx*dx + dy*dy))
	sum := length * (0.75 + 0.25*length)
	if dx != 0 && dy != 0 {
		sum += slantCost
	}
	if e.flows && dx < 0 {
		sum += backwardCost
	} else if e.flows && dx == 0 {
		sum += backwardCost / 6
	}
	for i, c := range a.cells {
		if i != e.from && i != e.to && grazes(from, to, c) {
			sum += throughCost
		}
	}
	for _, other := range a.edges {
		c, d := a.cells[other.from], a.cells[other.to]
		if turn(from, to, c)*turn(from, to, d) < 0 && turn(c, d, from)*turn(c, d, to) < 0 {
			sum += crossingCost
		}
	}
	return sum
}

// turn is twice the signed area of a triangle.
func turn(a, b, c cell) int { return (b.x-a.x)*(c.y-a.y) - (b.y-a.y)*(c.x-a.x) }

// grazes reports whether the segment from a to b passes within 0.35 cells of c.
func grazes(a, b, c cell) bool {
	dx, dy, area := b.x-a.x, b.y-a.y, turn(a, b, c)
	square, along := dx*dx+dy*dy, dx*(c.x-a.x)+dy*(c.y-a.y)
	return 8*area*area < square && along > 0 && along < square
}
