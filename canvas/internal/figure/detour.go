package figure

import (
	"math"

	"github.com/proxel-studio/proxel/canvas/internal/geom"
)

const (
	nearestDetour  = 60.0 // from the straight line
	farthestDetour = 240.0
	detourStep     = 20.0
	detourMargin   = 12.0 // kept from what a detour passes
)

// Detour returns the bend points that take a new arc around the nodes in its
// way, on a grid. It has none if the way is free, or if no simple detour is.
func (f *Figure) Detour(from, to *Node, grid float64) []geom.Point {
	if !f.blocked([]geom.Point{from.Centre, to.Centre}, 0) {
		return nil
	}
	along := to.Centre.Sub(from.Centre).Unit()
	var best []geom.Point
	least := math.Inf(1)
	for distance := nearestDetour; distance <= farthestDetour; distance += detourStep {
		for _, side := range [...]float64{1, -1} {
			for _, slant := range [...]float64{0, nearestDetour} {
				aside, inward := along.Perp().Mul(side*distance), along.Mul(slant)
				course := []geom.Point{
					from.Centre, from.Centre.Add(aside).Add(inward).Snap(grid), to.Centre.Add(aside).Sub(inward).Snap(grid), to.Centre,
				}
				if cost := distance + slant + f.clutter(course); cost < least && !f.blocked(course, detourMargin) {
					best, least = course[1:3], cost
				}
			}
		}
	}
	return best
}

// blocked reports whether a course comes within a margin of any node but those at its ends.
func (f *Figure) blocked(course []geom.Point, margin float64) bool {
	for i := range f.Nodes {
		n := &f.Nodes[i]
		if n.Centre == course[0] || n.Centre == course[len(course)-1] {
			continue
		}
		if _, distance := nearestSegment(course, n.Centre); n.Shape == Circle && distance < PlaceRadius+margin {
			return true
		}
		if n.Shape != Circle && crosses(course, n.Box().Grow(margin)) {
			return true
		}
	}
	return false
}

// clutter prices what a course covers, as a distance worth going to avoid it.
func (f *Figure) clutter(course []geom.Point) (cost float64) {
	const label, note, arc = 30, 100, 100 // labels can make way
	for i := range f.Nodes {
		if crosses(course, f.Nodes[i].Label.Box) {
			cost += label
		}
	}
	for i := range f.Notes {
		if crosses(course, f.Notes[i].Box) {
			cost += note
		}
	}
	for i := range f.Arcs {
		if f.Arcs[i].From == nil {
			continue
		}
		middle, _ := f.Arcs[i].Along(0.5)
		if _, distance := nearestSegment(course, middle); distance < detourMargin {
			cost += arc
		}
	}
	return cost
}

func crosses(course []geom.Point, box geom.Rect) bool {
	for i := 1; i < len(course); i++ {
		if box.Meets(course[i-1], course[i]) {
			return true
		}
	}
	return false
}
