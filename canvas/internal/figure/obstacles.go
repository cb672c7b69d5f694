package figure

import (
	"math"
	"math/bits"

	"github.com/proxel-studio/proxel/canvas/internal/geom"
)

const (
	cellSize   = 96.0
	mostCells  = 64 // a side; the rest of something larger is not avoided
	clearance  = 2.0
	shortChord = 30.0 // a curve's many short steps count as a few chords
)

// obstacles is a spatial hash of what labels should keep off. It is rebuilt on
// every frame of a drag, hence the flat lists.
type obstacles struct {
	items   []obstacle
	heads   []int32 // by bucket: 1 + the index of its last entry
	entries []entry
	query   int
	clutter float64 // the cost of all claims
}

// obstacle is the segment from a to b, or the box with those corners.
type obstacle struct {
	a, b    geom.Point
	segment bool
	cost    float64
	counted int // the last query that met it
}

type entry struct{ item, next int32 }

func newObstacles(elements int) *obstacles {
	return &obstacles{
		items:   make([]obstacle, 0, 2*elements),
		heads:   make([]int32, 4<<bits.Len(uint(elements))),
		entries: make([]entry, 0, 8*elements),
	}
}

// buckets calls visit with the bucket of each cell that a box touches.
func (o *obstacles) buckets(box geom.Rect, visit func(head *int32)) {
	cell := func(v float64) int { return int(math.Floor(v / cellSize)) }
	left, top := cell(box.Min.X), cell(box.Min.Y)
	right, bottom := min(cell(box.Max.X), left+mostCells), min(cell(box.Max.Y), top+mostCells)
	for y := top; y <= bottom; y++ {
		for x := left; x <= right; x++ {
			visit(&o.heads[(x+y*7919)&(len(o.heads)-1)])
		}
	}
}

// enter files the newest item under the cells of a box.
func (o *obstacles) enter(box geom.Rect) {
	item := int32(len(o.items) - 1)
	o.buckets(box, func(head *int32) {
		if *head == 0 || o.entries[*head-1].item != item {
			o.entries = append(o.entries, entry{item, *head})
			*head = int32(len(o.entries))
		}
	})
}

func (o *obstacles) addBox(box geom.Rect, cost float64) {
	o.items = append(o.items, obstacle{a: box.Min, b: box.Max, cost: cost})
	o.enter(box)
}

func (o *obstacles) addPath(path []geom.Point, cost float64) {
	for start, end := 0, 1; end < len(path); end++ {
		a, b := path[start], path[end]
		if end+1 < len(path) && a.Dist(path[end+1]) < shortChord {
			continue
		}
		start = end
		o.items = append(o.items, obstacle{a: a, b: b, segment: true, cost: cost})
		pieces := math.Ceil(a.Dist(b) / cellSize)
		for k := 0.0; k < min(pieces, mostCells); k++ {
			o.enter(geom.Around(a.Lerp(b, k/pieces), a.Lerp(b, (k+1)/pieces)))
		}
	}
}

// cost adds up what a box covers, giving up once that reaches a limit.
func (o *obstacles) cost(box geom.Rect, limit float64) float64 {
	o.query++
	total := 0.0
	o.buckets(box, func(head *int32) {
		for at := *head; at != 0 && total < limit; at = o.entries[at-1].next {
			item := &o.items[o.entries[at-1].item]
			if item.counted != o.query && item.meets(box) {
				total += item.cost
			}
			item.counted = o.query
		}
	})
	return total
}

func (o *obstacle) meets(box geom.Rect) bool {
	if o.segment {
		return box.Meets(o.a, o.b)
	}
	return box.Overlaps(geom.Rect{Min: o.a, Max: o.b})
}

// claim returns the index of the first of the cheapest candidates, which becomes an obstacle itself.
func (o *obstacles) claim(candidates []geom.Rect) int {
	best, least := 0, 4*nodeCost // where all is this crowded, one place is as bad as another
	for i := 0; i < len(candidates) && least > 0; i++ {
		if cost := o.cost(candidates[i].Grow(clearance), least); cost < least {
			best, least = i, cost
		}
	}
	o.clutter += least
	o.addBox(candidates[best], textCost)
	return best
}
