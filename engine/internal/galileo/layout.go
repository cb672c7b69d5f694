package galileo

import (
	"slices"

	"github.com/proxel-studio/proxel/engine/internal/model"
)

// The distances on the page. A letter's width is what a label is reckoned with.
const rowHeight, letterWidth, leastGap, grid = 100, 7.5, 120, 20

// layOut draws the tree on its side, from the basic events on the left to the top
// event on the right. Each element takes three columns: X_up and its other
// places, its transitions, and X_down.
func (n *net) layOut() {
	depths, deepest := map[*element]int{}, 0
	for _, e := range slices.Backward(n.failing) {
		for _, child := range e.children {
			depths[child] = max(depths[child], depths[e]+1)
			deepest = max(deepest, depths[child])
		}
	}
	gaps := slices.Repeat([]float64{leastGap}, deepest+1)
	for _, e := range n.elements {
		gaps[depths[e]] = max(gaps[depths[e]], n.gapFor(e))
	}
	lefts := make([]float64, deepest+1)
	for depth := deepest; depth > 0; depth-- {
		lefts[depth-1] = lefts[depth] + 3*gaps[depth]
	}
	rows := &rows{net: n, depths: depths, free: make([]float64, deepest+1), middle: map[*element]float64{}}
	for _, e := range slices.Concat(n.failing, n.elements) {
		if _, placed := rows.middle[e]; !placed && len(n.cells[e].places) > 0 {
			n.draw(e, model.Point{X: leastGap + lefts[depths[e]], Y: rowHeight + rows.place(e)}, gaps[depths[e]])
		}
	}
}

// gapFor is the distance between columns that an element's labels need.
func (n *net) gapFor(e *element) float64 {
	longest := 0
	for _, i := range n.cells[e].transitions {
		t := &n.project.Transitions[i]
		longest = max(longest, len([]rune(t.Name)), min(len([]rune(t.Guard)), 24))
	}
	return snap(letterWidth*float64(longest) + grid)
}

func snap(x float64) float64 { return float64(int(x/grid+0.5)) * grid }

// rows hands out the heights. Inputs come first, and a gate lies level with them.
type rows struct {
	*net
	depths map[*element]int
	free   []float64 // by depth: the first height that is unused
	bottom float64   // below everything so far
	middle map[*element]float64
}

func (r *rows) place(e *element) (top float64) {
	depth := r.depths[e]
	height := rowHeight * float64(r.rowsOf(e))
	top = r.bottom
	if e.isGate() {
		first, last := r.bottom, 0.0
		for _, child := range e.children {
			first, last = min(first, r.middle[child]), max(last, r.middle[child])
		}
		top = max(snap((first+last-height+rowHeight)/2), r.free[depth])
	}
	r.free[depth], r.bottom, r.middle[e] = top+height, max(r.bottom, top+height), top+(height-rowHeight)/2
	return top
}

func (n *net) draw(e *element, corner model.Point, gap float64) {
	c := n.cells[e]
	rows := n.rowsOf(e)
	at := func(column, row, of int) *model.Point {
		return &model.Point{X: corner.X + gap*float64(column), Y: snap(corner.Y + rowHeight*(float64(row)+float64(rows-of)/2))}
	}
	for row, i := range c.transitions {
		n.project.Transitions[i].At = at(1, row, len(c.transitions))
	}
	// The second place is X_down, where there is one.
	left := slices.Concat(c.places[:1], c.places[2:])
	n.project.Places[c.places[1]].At = at(2, 0, 1)
	for row, i := range left {
		n.project.Places[i].At = at(0, row, len(left))
	}
	if e.isGate() && len(left) == 1 { // out of the way of the arcs from the inputs
		n.project.Places[left[0]].At = at(2, 0, 1)
		n.project.Places[left[0]].At.Y -= rowHeight * 0.8
	}
}

func (n *net) rowsOf(e *element) int {
	rows := max(len(n.cells[e].transitions), len(n.cells[e].places)-1, 1)
	if e.isGate() {
		return max(rows, 2)
	}
	return rows
}
