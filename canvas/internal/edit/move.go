package edit

import (
	"github.com/proxel-studio/proxel/canvas/internal/geom"
	"github.com/proxel-studio/proxel/engine"
)

// Move shifts nodes and notes, and the bend points of each arc whose two ends move.
func Move(p *engine.Project, elements []engine.Element, by geom.Point) {
	moved := map[string]bool{}
	for _, e := range elements {
		if at := position(p, e); at != nil {
			shift(at, by)
		}
		if IsNode(e) {
			moved[Name(p, e)] = true
		}
	}
	for _, arc := range p.Arcs {
		if len(arc.Via) > 0 && moved[arc.From] && moved[arc.To] {
			for i := range arc.Via {
				shift(&arc.Via[i], by)
			}
		}
	}
}

// IsNode reports whether an element is a place or a transition.
func IsNode(e engine.Element) bool {
	return e.Kind == engine.PlaceElement || e.Kind == engine.TransitionElement
}

// position returns where a node or note is kept, and nil for other elements.
func position(p *engine.Project, e engine.Element) *engine.Point {
	switch e.Kind {
	case engine.PlaceElement:
		return p.Places[e.Index].At
	case engine.TransitionElement:
		return p.Transitions[e.Index].At
	case engine.NoteElement:
		return &p.Notes[e.Index].At
	default:
		return nil
	}
}

// shift rounds to hundredths, so that the file holds no long fractions.
func shift(at *engine.Point, by geom.Point) {
	hundredths := geom.Point(*at).Add(by).Mul(100).Snap(1)
	*at = engine.Point{X: hundredths.X / 100, Y: hundredths.Y / 100}
}
