// Package figure turns a project into shapes on the page, finds the shape
// under a point, and draws them in the notation of stochastic Petri nets.
package figure

import (
	"cmp"
	"math"

	"github.com/proxel-studio/proxel/canvas/internal/geom"
	"github.com/proxel-studio/proxel/engine"
)

// pageLimit bounds the coordinates, whatever a file says.
const pageLimit = 1e6

// largeNet is a number of nodes.
const largeNet = 150

// Figure is the geometry of one state of a project.
type Figure struct {
	Nodes []Node // the places, then the transitions
	Arcs  []Arc  // as in the project
	Notes []Label

	// Clutter grows with what the labels could not help covering; 0 is nothing.
	Clutter float64

	places int
}

// Mark is a passing state of a node, shown on top of what the project says.
type Mark struct {
	Tokens  string  // shown in a place instead of its initial tokens, unless empty
	Caption string  // a further line of the label
	Tint    float64 // how strongly a place is coloured, from 0 to 1
	Lit     bool    // a transition glows
}

// New works out the geometry of a project whose nodes all have positions.
func New(p *engine.Project) *Figure { return Marked(p, nil, nil) }

// Marked is [New] with marks on some nodes. During a drag, before is the figure
// of the last frame: a large net keeps its labels' sides from there, because
// choosing them anew would cost more than drawing the frame.
func Marked(p *engine.Project, marks map[engine.Element]Mark, before *Figure) *Figure {
	f := &Figure{places: len(p.Places), Nodes: make([]Node, 0, len(p.Places)+len(p.Transitions))}
	for i := range p.Places {
		f.Nodes = append(f.Nodes, placeNode(&p.Places[i], i))
	}
	for i := range p.Transitions {
		f.Nodes = append(f.Nodes, transitionNode(&p.Transitions[i], i))
	}
	for element, mark := range marks {
		if n := f.Node(element); n != nil {
			n.Mark, n.tokens = mark, cmp.Or(mark.Tokens, n.tokens)
			n.Label.add(mark.Caption, captionLine)
		}
	}
	for _, note := range p.Notes {
		f.Notes = append(f.Notes, noteLabel(note))
	}
	f.routeArcs(p.Arcs)
	if before != nil && len(f.Nodes) > largeNet && len(before.Nodes) == len(f.Nodes) && len(before.Arcs) == len(f.Arcs) {
		f.carryLabels(before)
	} else {
		f.placeLabels()
	}
	return f
}

// Node returns the place or transition that e names, or nil if it names neither.
func (f *Figure) Node(e engine.Element) *Node {
	switch {
	case e.Index < 0:
		return nil
	case e.Kind == engine.PlaceElement && e.Index < f.places:
		return &f.Nodes[e.Index]
	case e.Kind == engine.TransitionElement && f.places+e.Index < len(f.Nodes):
		return &f.Nodes[f.places+e.Index]
	}
	return nil
}

// Elements lists everything that is drawn.
func (f *Figure) Elements() []engine.Element {
	var all []engine.Element
	for i := range f.Nodes {
		all = append(all, f.Nodes[i].Element)
	}
	for i := range f.Arcs {
		if f.Arcs[i].From != nil {
			all = append(all, engine.Element{Kind: engine.ArcElement, Index: i})
		}
	}
	for i := range f.Notes {
		all = append(all, engine.Element{Kind: engine.NoteElement, Index: i})
	}
	return all
}

// Box returns the bounds of an element with its label, and whether it is drawn at all.
func (f *Figure) Box(e engine.Element) (geom.Rect, bool) {
	switch node := f.Node(e); {
	case node != nil:
		return node.Box().Union(node.Label.Box), true
	case e.Kind == engine.ArcElement && e.Index >= 0 && e.Index < len(f.Arcs):
		return f.Arcs[e.Index].box, f.Arcs[e.Index].From != nil
	case e.Kind == engine.NoteElement && e.Index >= 0 && e.Index < len(f.Notes):
		return f.Notes[e.Index].Box, true
	}
	return geom.Rect{}, false
}

// Bounds returns the rectangle that holds the whole drawing.
func (f *Figure) Bounds() geom.Rect {
	var corners []geom.Point
	for _, e := range f.Elements() {
		box, _ := f.Box(e)
		corners = append(corners, box.Min, box.Max)
	}
	return geom.Around(corners...)
}

func onPage(p *engine.Point) geom.Point {
	if p == nil {
		return geom.Point{}
	}
	return geom.Pt(bounded(p.X), bounded(p.Y))
}

func bounded(v float64) float64 {
	if math.IsNaN(v) {
		return 0
	}
	return min(max(v, -pageLimit), pageLimit)
}
