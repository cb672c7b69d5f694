package canvas

import "github.com/proxel-studio/proxel/canvas/internal/geom"

// panning keeps one point of the page under the pointer.
type panning struct {
	editor *Editor
	held   geom.Point
}

func (g *panning) drag(to geom.Point) { g.editor.pan(to.Sub(g.held).Mul(g.editor.view.Scale)) }

func (g *panning) drop() {}

func (g *panning) click() {}

func (g *panning) draw(*frame) {}
