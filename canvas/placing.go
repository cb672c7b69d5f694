package canvas

import (
	"github.com/proxel-studio/proxel/canvas/internal/edit"
	"github.com/proxel-studio/proxel/canvas/internal/figure"
	"github.com/proxel-studio/proxel/canvas/internal/geom"
	"github.com/proxel-studio/proxel/engine"
)

// placing adds a node or a note where the button is released.
type placing struct {
	editor *Editor
	at     geom.Point
}

func (e *Editor) placesNodes() bool {
	return e.tool == PlaceTool || e.tool == TransitionTool || e.tool == ImmediateTool
}

// delay returns the delay of a transition drawn with the tool.
func (t Tool) delay() engine.Delay {
	if t == ImmediateTool {
		return engine.Delay{Type: "immediate"}
	}
	return engine.Delay{}
}

func (g *placing) drag(to geom.Point) { g.at = to }

func (g *placing) drop() { g.click() }

func (g *placing) click() {
	at, _ := g.editor.snap(g.at, g.editor.anchors(nil))
	g.editor.add(g.editor.tool, at)
}

// add puts on the page what a tool makes.
func (e *Editor) add(tool Tool, at geom.Point) {
	switch tool {
	case PlaceTool:
		e.edit("Add place", func(p *engine.Project) []engine.Element { return one(edit.AddPlace(p, at)) })
	case NoteTool:
		e.SetTool(SelectTool) // or the click that ends this note would begin another
		e.Select(nil)
		e.typeNote(len(e.project.Notes), at)
	default:
		e.edit("Add transition", func(p *engine.Project) []engine.Element {
			return one(edit.AddTransition(p, at, tool.delay(), 0))
		})
	}
}

func (g *placing) draw(f *frame) {
	if !g.editor.placesNodes() {
		return
	}
	shape := figure.Circle
	if g.editor.tool != PlaceTool {
		shape = figure.ShapeOf(g.editor.tool.delay())
	}
	at, guides := g.editor.snap(g.at, g.editor.anchors(nil))
	f.guides(at, guides)
	f.ghost(figure.Symbol(shape, at, 0))
}
