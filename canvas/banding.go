package canvas

import (
	"slices"

	"github.com/proxel-studio/proxel/canvas/internal/geom"
	"github.com/proxel-studio/proxel/canvas/internal/paint"
	"github.com/proxel-studio/proxel/engine"
)

// banding selects with a rubber band; with Shift it adds to the selection.
type banding struct {
	editor *Editor
	corner geom.Point
	band   geom.Rect
	caught []engine.Element
}

func newBanding(e *Editor, at geom.Point) *banding {
	if !e.mouse.shift {
		e.selection = nil
		e.reportSelection() // even if it was empty: the owner may have selected something that is not drawn
	}
	return &banding{editor: e, corner: at}
}

func (g *banding) drag(to geom.Point) {
	g.band = geom.Around(g.corner, to)
	g.caught = slices.DeleteFunc(g.editor.figure().Within(g.band), g.editor.selected)
}

func (g *banding) drop() { g.editor.Select(append(g.editor.Selection(), g.caught...)) }

func (g *banding) click() {}

func (g *banding) draw(f *frame) {
	if !g.editor.mouse.dragged {
		return
	}
	for _, element := range g.caught {
		f.highlight(element, f.Accent)
	}
	veil := f.Accent
	veil.A = 24
	f.Polygon(g.band.Corners(), paint.Ink{Fill: veil, Outline: f.Accent, Width: f.unit})
}
