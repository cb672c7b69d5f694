package figure

import (
	"math"

	"github.com/proxel-studio/proxel/canvas/internal/geom"
)

// What a label pays for covering something.
const (
	arcCost  = 1.0
	textCost = 4.0
	nodeCost = 6.0
)

const labelGap = 5.0

// sides lists where a node's label may go, best first.
var sides = [...]geom.Point{
	{Y: 1}, {Y: -1}, {X: 1}, {X: -1},
	{X: 1, Y: 1}, {X: 1, Y: -1}, {X: -1, Y: 1}, {X: -1, Y: -1},
}

// placeLabels puts each label that the user has not moved where it covers the least.
func (f *Figure) placeLabels() {
	taken := newObstacles(len(f.Nodes) + len(f.Arcs))
	for i := range f.Nodes {
		n := &f.Nodes[i]
		taken.addBox(n.Box(), nodeCost)
		if n.offset != nil {
			n.Label.Box, n.Label.align = geom.Centred(n.Centre.Add(onPage(n.offset)), n.Label.Box.Size()), 0.5
			taken.addBox(n.Label.Box, textCost)
		}
	}
	for i := range f.Notes {
		taken.addBox(f.Notes[i].Box, textCost)
	}
	for i := range f.Arcs {
		taken.addPath(f.Arcs[i].Path, arcCost)
	}
	for i := range f.Arcs {
		if a := &f.Arcs[i]; len(a.Label.lines) > 0 {
			a.placeLabel(taken)
		}
	}
	for i := range f.Nodes {
		if n := &f.Nodes[i]; n.offset == nil {
			n.placeLabel(taken)
		}
	}
	f.Clutter = taken.clutter
}

func (n *Node) placeLabel(taken *obstacles) {
	size, symbol := n.Label.Box.Size(), n.Box().Size()
	var candidates [2 * len(sides)]geom.Rect
	for i := range candidates {
		side := sides[i%len(sides)]
		reach := symbol.Mul(0.5).Add(geom.Pt(labelGap+1, labelGap-1))
		if side.X != 0 && side.Y != 0 {
			reach = n.cornerReach(symbol)
		}
		if i >= len(sides) {
			reach = reach.Add(geom.Pt(12, 12))
		}
		reach = reach.Add(size.Mul(0.5))
		candidates[i] = geom.Centred(n.Centre.Add(geom.Pt(side.X*reach.X, side.Y*reach.Y)), size)
	}
	best := taken.claim(candidates[:])
	n.Label.Box, n.Label.align = candidates[best], (1-sides[best%len(sides)].X)/2
}

// cornerReach returns the offset of the near corner of a label that sits
// diagonally: close to the symbol, but clear of arcs that leave it squarely.
func (n *Node) cornerReach(symbol geom.Point) geom.Point {
	switch {
	case n.Shape == Circle:
		return geom.Pt(PlaceRadius+3, PlaceRadius/2)
	case symbol.X > symbol.Y:
		return geom.Pt(2*labelGap, symbol.Y/2+labelGap-1)
	}
	return geom.Pt(symbol.X/2+labelGap+1, 2*labelGap)
}

func (a *Arc) placeLabel(taken *obstacles) {
	size := a.Label.Box.Size()
	var candidates []geom.Rect
	for _, fraction := range [...]float64{0.5, 0.3, 0.7} {
		at, direction := a.Along(fraction)
		normal := direction.Perp()
		away := normal.Mul((math.Abs(normal.X)*size.X+math.Abs(normal.Y)*size.Y)/2 + labelGap)
		candidates = append(candidates, geom.Centred(at.Sub(away), size), geom.Centred(at.Add(away), size))
	}
	a.Label.Box = candidates[taken.claim(candidates)]
	a.box = a.box.Union(a.Label.Box)
}
