// Package layout finds readable positions for the nodes of a net.
//
// Each connected part is first spread out so that distances on the page follow
// distances in the net, then tidied on a coarse grid by annealing against
// crossings, long and slanted arcs. The parts are then set in rows. The same
// net always gets the same layout.
package layout

import (
	"math"
	"slices"

	"github.com/proxel-studio/proxel/canvas/internal/geom"
	"github.com/proxel-studio/proxel/engine"
)

// cellSize leaves room for a label between two nodes.
var cellSize = geom.Pt(140, 100)

// margin is where a layout starts on an empty page.
var margin = geom.Pt(100, 80)

// Complete gives a position to each node that lacks one, and moves nothing else.
func Complete(p *engine.Project) {
	n := newNet(p)
	if !slices.ContainsFunc(n.nodes, func(v node) bool { return *v.at == nil }) {
		return
	}
	fresh := make([]bool, len(n.nodes))
	for i, v := range n.nodes {
		fresh[i] = *v.at == nil
	}
	n.placeNearNeighbours()
	n.placeParts(n.freeCorner(p.Notes))
	for i := range n.nodes {
		if fresh[i] {
			n.orient(i)
		}
	}
}

// placeNearNeighbours puts nodes into free cells beside those that have a position.
func (n *net) placeNearNeighbours() {
	var queue []int
	cells := newBoard()
	for i, v := range n.nodes {
		if *v.at != nil {
			queue = append(queue, i)
			for _, corner := range geom.Centred(v.position(), cellSize.Mul(0.6)).Corners() {
				cells.taken[cellAt(corner)] = i
			}
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, next := range n.nodes[queue[0]].neighbours {
			if v := n.nodes[next]; *v.at == nil {
				v.moveTo(cells.claimNear(cellAt(n.nodes[queue[0]].position()), next).point())
				queue = append(queue, next)
			}
		}
	}
}

// freeCorner returns where the part of the page below all that is drawn begins.
func (n *net) freeCorner(notes []engine.Note) geom.Point {
	var drawn []geom.Point
	for _, v := range n.nodes {
		if *v.at != nil {
			drawn = append(drawn, v.position())
		}
	}
	for _, note := range notes {
		drawn = append(drawn, geom.Point(note.At).Add(cellSize.Mul(0.5)))
	}
	if len(drawn) == 0 {
		return margin
	}
	box := geom.Around(drawn...)
	return geom.Pt(box.Min.X, box.Max.Y+1.4*cellSize.Y).Snap(20)
}

// placeParts lays out the parts that have no position yet, in rows that fill a wide page.
func (n *net) placeParts(corner geom.Point) {
	parts := n.looseParts()
	gap, area, widest := geom.Pt(cellSize.X+40, cellSize.Y+40), 0.0, 0.0
	for _, part := range parts {
		part.arrange(workBudget * len(part.members) / len(n.nodes))
		size := part.extent().point().Add(gap)
		area, widest = area+size.X*size.Y, max(widest, size.X)
	}
	width := max(widest, math.Sqrt(2.2*area))
	var next geom.Point
	bottom := 0.0
	for _, part := range parts {
		size := part.extent().point().Add(gap)
		if next.X+size.X > width {
			next = geom.Pt(0, bottom)
		}
		for i, member := range part.members {
			n.nodes[member].moveTo(corner.Add(next).Add(part.cells[i].point()))
		}
		next.X, bottom = next.X+size.X, max(bottom, next.Y+size.Y)
	}
}

// orient lays a transition flat if its arcs run mostly up and down.
func (n *net) orient(i int) {
	v := n.nodes[i]
	if v.rotation == nil || *v.rotation != 0 {
		return
	}
	steepness := 0.0
	for _, other := range v.neighbours {
		direction := n.nodes[other].position().Sub(v.position()).Unit()
		steepness += math.Abs(direction.Y) - math.Abs(direction.X)
	}
	if steepness > 0.01 {
		*v.rotation = 90
	}
}
