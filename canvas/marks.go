package canvas

import (
	"strings"

	"github.com/proxel-studio/proxel/canvas/internal/figure"
	"github.com/proxel-studio/proxel/canvas/internal/geom"
	"github.com/proxel-studio/proxel/canvas/internal/paint"
	"github.com/proxel-studio/proxel/engine"
)

const badgeRadius = 7.0

// Mark is a passing state of a node, such as its tokens in the token game.
type Mark = figure.Mark

// SetMarks shows marks on nodes, in place of any before; nil removes them.
func (e *Editor) SetMarks(marks map[engine.Element]Mark) {
	showedAll := e.showsAll(e.Size())
	e.marks = marks
	e.show(e.preview)
	if e.gesture == nil {
		e.keepInView(showedAll, e.Size())
	}
}

// SetLocked forbids or allows editing. A locked net can be panned and zoomed,
// and clicks on its transitions go to OnTap.
func (e *Editor) SetLocked(locked bool) {
	if locked == e.locked {
		return
	}
	e.SetTool(SelectTool)
	e.locked = locked
	e.closeField()
	e.cancel()
}

// SetProblems puts a badge on each element that has a problem; pointing at it shows the message.
func (e *Editor) SetProblems(problems engine.Problems) {
	e.problems, e.mouse.problem = problems, ""
	e.Refresh()
}

// badgeAt returns where an element's badge goes, and whether it is drawn.
func (e *Editor) badgeAt(element engine.Element) (geom.Point, bool) {
	shapes := e.figure()
	if node := shapes.Node(element); node != nil {
		corner := geom.Pt(node.Box().Max.X+2, node.Box().Min.Y)
		if node.Shape == figure.Circle {
			corner = corner.Add(geom.Pt(-5, 3))
		}
		return corner, true
	}
	if _, drawn := shapes.Box(element); !drawn || element.Kind != engine.ArcElement {
		return geom.Point{}, false
	}
	at, _ := shapes.Arcs[element.Index].Along(0.3)
	return at, true
}

// problemAt returns the messages of the badge at a point, a line each.
func (e *Editor) problemAt(p geom.Point) string {
	var messages []string
	for _, problem := range e.problems {
		if at, drawn := e.badgeAt(problem.Element); drawn && at.Dist(p) <= badgeRadius+2 {
			messages = append(messages, problem.Message)
		}
	}
	return strings.Join(messages, "\n")
}

// badges draws the warnings, then the errors over them.
func (f *frame) badges() {
	for _, warnings := range [...]bool{true, false} {
		ink := paint.Ink{Fill: f.Error, Outline: f.Page, Width: 1.5}
		if warnings {
			ink.Fill = f.Warning
		}
		for _, problem := range f.editor.problems {
			if at, drawn := f.editor.badgeAt(problem.Element); drawn && problem.Warning == warnings {
				f.Circle(at, badgeRadius, ink)
				f.Line([]geom.Point{at.Add(geom.Pt(0, -3.2)), at.Add(geom.Pt(0, 0.4))}, 1.8, f.Page)
				f.Circle(at.Add(geom.Pt(0, 3.2)), 1.1, paint.Ink{Fill: f.Page})
			}
		}
	}
}
