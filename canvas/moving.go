package canvas

import (
	"github.com/proxel-studio/proxel/canvas/internal/edit"
	"github.com/proxel-studio/proxel/canvas/internal/figure"
	"github.com/proxel-studio/proxel/canvas/internal/geom"
	"github.com/proxel-studio/proxel/engine"
)

// moving selects on the press and moves the selection on a drag.
type moving struct {
	editor *Editor
	hit    figure.Hit
	grip   geom.Point // where the press was
	anchor geom.Point // the point of the pressed element that snaps
	by     geom.Point
	held   bool // the element was selected before the press
}

func newMoving(e *Editor, hit figure.Hit, at geom.Point) *moving {
	g := &moving{editor: e, hit: hit, grip: at, held: e.selected(hit.Element)}
	if node := e.figure().Node(hit.Element); node != nil {
		g.anchor = node.Centre
	} else if hit.Element.Kind == engine.NoteElement {
		g.anchor = e.figure().Notes[hit.Element.Index].Box.Min
	}
	if !g.held {
		e.pick(hit.Element)
	}
	return g
}

// pick is what a click does: it selects the element alone, or with Shift toggles it.
func (e *Editor) pick(element engine.Element) {
	if e.mouse.shift {
		e.toggle(element)
	} else {
		e.Select(one(element))
	}
}

func (g *moving) drag(to geom.Point) {
	by := g.anchor.Add(to.Sub(g.grip)).Snap(gridStep).Sub(g.anchor)
	if by == g.by || g.hit.Element.Kind == engine.ArcElement {
		return
	}
	g.by = by
	preview := g.editor.project.Clone()
	g.apply(preview)
	g.editor.show(preview)
}

func (g *moving) apply(p *engine.Project) []engine.Element {
	edit.Move(p, g.editor.selection, g.by)
	return g.editor.selection
}

func (g *moving) drop() {
	if g.by != (geom.Point{}) {
		g.editor.edit("Move", g.apply)
	}
}

func (g *moving) click() {
	if g.held {
		g.editor.pick(g.hit.Element)
	}
}

func (g *moving) draw(*frame) {}
