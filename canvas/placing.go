package canvas

import (
	"github.com/proxel-studio/proxel/canvas/internal/edit"
	"github.com/proxel-studio/proxel/canvas/internal/figure"
	"github.com/proxel-studio/proxel/canvas/internal/geom"
	"github.com/proxel-studio/proxel/engine"
)

// gridStep is the spacing to which positions snap; every second line has dots.
const gridStep = 10.0

// placing adds a node where the button is released.
type placing struct {
	editor *Editor
	at     geom.Point
}

func (e *Editor) placesNodes() bool {
	return e.tool == PlaceTool || e.tool == TransitionTool || e.tool == ImmediateTool
}

// newDelay returns the delay of a transition drawn with the current tool.
func (e *Editor) newDelay() engine.Delay {
	if e.tool == ImmediateTool {
		return engine.Delay{Type: "immediate"}
	}
	return engine.Delay{}
}

func (g *placing) drag(to geom.Point) { g.at = to }

func (g *placing) drop() { g.click() }

func (g *placing) click() {
	e, at := g.editor, g.at.Snap(gridStep)
	if e.tool == PlaceTool {
		e.edit("Add place", func(p *engine.Project) []engine.Element { return one(edit.AddPlace(p, at)) })
		return
	}
	e.edit("Add transition", func(p *engine.Project) []engine.Element {
		return one(edit.AddTransition(p, at, e.newDelay(), 0))
	})
}

func (g *placing) draw(f *frame) {
	shape := figure.Circle
	if g.editor.tool != PlaceTool {
		shape = figure.ShapeOf(g.editor.newDelay())
	}
	f.ghost(figure.Symbol(shape, g.at.Snap(gridStep), 0))
}
