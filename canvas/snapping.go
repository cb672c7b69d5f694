package canvas

import (
	"math"

	"fyne.io/fyne/v2"

	"github.com/proxel-studio/proxel/canvas/internal/geom"
	"github.com/proxel-studio/proxel/canvas/internal/paint"
	"github.com/proxel-studio/proxel/engine"
)

const (
	gridStep   = 10.0 // every second line has dots
	guideReach = 7.0  // screen units within which a point lines up with a node
)

// Snaps reports whether positions snap to the grid; the command [SnapToGrid] switches it.
func (e *Editor) Snaps() bool { return !e.unsnapped }

// anchors returns the centres of the nodes in view, but for those that are moving.
func (e *Editor) anchors(moving []engine.Element) []geom.Point {
	skipped := map[engine.Element]bool{}
	for _, element := range moving {
		skipped[element] = true
	}
	var centres []geom.Point
	visible, nodes := e.visible(), e.figure().Nodes
	for i := range nodes {
		if visible.Contains(nodes[i].Centre) && !skipped[nodes[i].Element] {
			centres = append(centres, nodes[i].Centre)
		}
	}
	return centres
}

// snap lines a point up with the anchors that it is nearly in line with, and
// otherwise with the grid. It returns those anchors too. Holding Ctrl turns it off.
func (e *Editor) snap(p geom.Point, anchors []geom.Point) (geom.Point, []geom.Point) {
	if e.modifiers()&fyne.KeyModifierShortcutDefault != 0 {
		return p.Snap(1), nil
	}
	snapped := p.Snap(gridStep)
	if e.unsnapped {
		snapped = p.Snap(1)
	}
	var guides []geom.Point
	if anchor, ok := inLine(p, anchors, geom.Pt(1, 0), guideReach/e.view.Scale); ok {
		snapped.X, guides = anchor.X, append(guides, anchor)
	}
	if anchor, ok := inLine(p, anchors, geom.Pt(0, 1), guideReach/e.view.Scale); ok {
		snapped.Y, guides = anchor.Y, append(guides, anchor)
	}
	return snapped, guides
}

// inLine returns the anchor whose coordinate along an axis is nearest to p's,
// if one is within reach; of equals, the nearest on the page.
func inLine(p geom.Point, anchors []geom.Point, axis geom.Point, reach float64) (best geom.Point, found bool) {
	for _, anchor := range anchors {
		off := math.Abs(axis.Dot(anchor.Sub(p)))
		if off < reach || found && off == reach && anchor.Dist(p) < best.Dist(p) {
			best, reach, found = anchor, off, true
		}
	}
	return best, found
}

// guides draws the lines that show what a point is in line with.
func (f *frame) guides(at geom.Point, anchors []geom.Point) {
	for _, anchor := range anchors {
		beyond := anchor.Sub(at).Unit().Mul(32)
		f.Line([]geom.Point{at.Sub(beyond), anchor.Add(beyond)}, f.unit, paint.Mix(f.Error, f.Accent, 0.3))
	}
}
