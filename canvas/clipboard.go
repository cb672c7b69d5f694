package canvas

import (
	"fyne.io/fyne/v2"

	"github.com/proxel-studio/proxel/canvas/internal/edit"
	"github.com/proxel-studio/proxel/canvas/internal/figure"
	"github.com/proxel-studio/proxel/canvas/internal/geom"
	"github.com/proxel-studio/proxel/canvas/internal/layout"
	"github.com/proxel-studio/proxel/engine"
)

// copySelection puts the selection on the clipboard as the text of a project
// file, so that it can be pasted into another window. It reports whether it could.
func (e *Editor) copySelection() bool {
	text, err := engine.Marshal(edit.Extract(e.project, e.selection))
	if err != nil {
		e.remark("Cannot copy: " + err.Error())
		return false
	}
	fyne.CurrentApp().Clipboard().SetContent(string(text))
	return true
}

func (e *Editor) cut() {
	if e.copySelection() {
		e.remove("Cut")
	}
}

// paste inserts the clipboard's net at the pointer, or else in the middle of the view.
func (e *Editor) paste() {
	fragment, err := engine.Parse([]byte(fyne.CurrentApp().Clipboard().Content()))
	if err != nil || len(fragment.Places)+len(fragment.Transitions)+len(fragment.Notes) == 0 {
		e.remark("The clipboard holds no part of a net.")
		return
	}
	layout.Complete(fragment)
	target := e.visible().Centre()
	if e.mouse.inside {
		target = e.view.Invert(e.mouse.at)
	}
	e.insert("Paste", fragment, target.Sub(symbols(figure.New(fragment)).Centre()))
}

func (e *Editor) duplicate() {
	e.insert("Duplicate", edit.Extract(e.project, e.selection), geom.Point{})
}

// symbols returns the bounds of a figure's nodes without their labels, or of all if it has no nodes.
func symbols(f *figure.Figure) geom.Rect {
	if len(f.Nodes) == 0 {
		return f.Bounds()
	}
	box := f.Nodes[0].Box()
	for i := range f.Nodes {
		box = box.Union(f.Nodes[i].Box())
	}
	return box
}

// insert adds a fragment, shifted by about the given amount and then down until it covers nothing.
func (e *Editor) insert(label string, fragment *engine.Project, by geom.Point) {
	shapes := figure.New(fragment)
	box := shapes.Bounds()
	by = e.clearShift(box, by.Snap(gridStep))
	edit.Move(fragment, shapes.Elements(), by)
	e.edit(label, func(p *engine.Project) []engine.Element { return edit.Merge(p, fragment) })
	e.reveal(geom.Around(box.Min.Add(by), box.Max.Add(by)))
}

func (e *Editor) clearShift(box geom.Rect, by geom.Point) geom.Point {
	shapes := e.figure()
	elements := shapes.Elements()
	for moved := true; moved; {
		moved = false
		for _, element := range elements {
			other, _ := shapes.Box(element)
			if element.Kind != engine.ArcElement && other.Overlaps(geom.Around(box.Min.Add(by), box.Max.Add(by))) {
				by, moved = geom.Pt(by.X, other.Max.Y-box.Min.Y+3*gridStep).Snap(gridStep), true
			}
		}
	}
	return by
}

func (e *Editor) remark(text string) {
	if e.OnRemark != nil {
		e.OnRemark(text)
	}
}
