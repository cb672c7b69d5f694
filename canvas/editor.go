// Package canvas is the widget in which a net is drawn.
//
// The [Editor] never changes the project it is given. Each finished gesture
// hands a changed copy to its owner, who keeps the history.
package canvas

import (
	"reflect"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"github.com/proxel-studio/proxel/canvas/internal/figure"
	"github.com/proxel-studio/proxel/canvas/internal/geom"
	"github.com/proxel-studio/proxel/canvas/internal/layout"
	"github.com/proxel-studio/proxel/engine"
)

var (
	_ fyne.Widget        = (*Editor)(nil)
	_ fyne.Draggable     = (*Editor)(nil)
	_ fyne.Scrollable    = (*Editor)(nil)
	_ fyne.Focusable     = (*Editor)(nil)
	_ fyne.Shortcutable  = (*Editor)(nil)
	_ desktop.Keyable    = (*Editor)(nil)
	_ desktop.Mouseable  = (*Editor)(nil)
	_ desktop.Hoverable  = (*Editor)(nil)
	_ desktop.Cursorable = (*Editor)(nil)
)

// Editor shows a net and lets the user draw on it.
type Editor struct {
	widget.BaseWidget

	// OnEdit receives the project after each finished gesture, with a label for the undo menu.
	OnEdit func(label string, next *engine.Project)
	// OnSelect is called when the selection changes, or the user clicks on empty space.
	OnSelect func([]engine.Element)
	// OnOpen is called when the user double-clicks an element.
	OnOpen func(engine.Element)
	// OnTool is called when the tool changes.
	OnTool func(Tool)
	// OnRemark says why a command did nothing.
	OnRemark func(text string)
	// OnTap is called when the user clicks a transition of a locked net.
	OnTap func(transition int)

	project   *engine.Project
	preview   *engine.Project // shown in its place during a drag
	shapes    *figure.Figure  // as last worked out
	outdated  bool            // shapes is not that of what is shown
	selection []engine.Element
	tool      Tool
	unsnapped bool
	locked    bool
	marks     map[engine.Element]Mark
	problems  engine.Problems

	view    geom.View
	fitting bool // the view follows the widget's size until the user acts
	mouse   mouse
	gesture gesture
	carried *linking // an arc begun with a click, which follows the pointer until the next
	keys    heldKeys
	field   *field // nil unless text is being typed on the page
}

// NewEditor returns an editor on an empty page.
func NewEditor() *Editor {
	e := &Editor{project: &engine.Project{}, outdated: true, view: geom.View{Scale: 1}}
	e.ExtendBaseWidget(e)
	return e
}

// SetProject shows a project, keeping the view and as much of the selection as
// still exists. The caller must not change the project afterwards.
func (e *Editor) SetProject(p *engine.Project) {
	if p == e.project {
		return
	}
	if layout.Needed(p) {
		p = p.Clone()
		layout.Complete(p)
	}
	selection := follow(e.selection, e.project, p)
	e.adopt(p)
	e.Select(selection)
}

// adopt makes a project the current one and drops all that referred to the last.
func (e *Editor) adopt(p *engine.Project) {
	e.closeField()
	e.project, e.gesture, e.carried, e.mouse.over = p, nil, nil, figure.Hit{}
	e.show(nil)
}

// show draws a preview in place of the project, or the project again if it is nil.
func (e *Editor) show(preview *engine.Project) {
	e.preview, e.outdated = preview, true
	e.Refresh()
}

func (e *Editor) figure() *figure.Figure {
	switch {
	case e.outdated && e.preview != nil:
		e.shapes = figure.Marked(e.preview, e.marks, e.shapes)
	case e.outdated:
		e.shapes = figure.Marked(e.project, e.marks, nil)
	}
	e.outdated = false
	return e.shapes
}

// edit applies a change to a copy of the project and reports it. The change
// returns what is to be selected afterwards.
func (e *Editor) edit(label string, change func(*engine.Project) []engine.Element) {
	next := e.project.Clone()
	selection := change(next)
	if reflect.DeepEqual(next, e.project) {
		return
	}
	e.fitting = false
	e.selection = follow(e.selection, e.project, next)
	e.adopt(next)
	if e.OnEdit != nil {
		e.OnEdit(label, next)
	}
	e.selection = e.existing(selection)
	e.reportSelection()
}

// alter is edit for a change that leaves the selection as it is.
func (e *Editor) alter(label string, change func(*engine.Project)) {
	e.edit(label, func(p *engine.Project) []engine.Element {
		change(p)
		return e.selection
	})
}
