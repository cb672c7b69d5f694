package canvas

import "github.com/proxel-studio/proxel/engine"

// Command is something that a menu can ask of the editor. Its value is its title.
type Command string

// The commands.
const (
	Delete    Command = "Delete"
	SelectAll Command = "Select All"
	ZoomIn    Command = "Zoom In"
	ZoomOut   Command = "Zoom Out"
	ZoomReset Command = "Actual Size"
	ZoomToFit Command = "Zoom to Fit"
)

// Can reports whether a command would do anything now.
func (e *Editor) Can(c Command) bool { return e.action(c) != nil }

// Do carries out a command if it can.
func (e *Editor) Do(c Command) {
	if action := e.action(c); action != nil {
		e.cancel()
		action()
	}
}

// action returns what a command does, or nil if it does not apply.
func (e *Editor) action(c Command) func() {
	zoom := func(factor float64) func() { return func() { e.zoom(factor, e.extent().Mul(0.5)) } }
	switch c {
	case Delete:
		return when(len(e.selection) > 0, e.deleteSelection)
	case SelectAll:
		return func() { e.Select(e.figure().Elements()) }
	case ZoomIn:
		return zoom(zoomStep)
	case ZoomOut:
		return zoom(1 / zoomStep)
	case ZoomReset:
		return zoom(1 / e.view.Scale)
	case ZoomToFit:
		return e.Fit
	}
	return nil
}

func when(applies bool, action func()) func() {
	if applies {
		return action
	}
	return nil
}

func (e *Editor) deleteSelection() {
	e.edit("Delete", func(p *engine.Project) []engine.Element {
		p.Delete(e.selection)
		return nil
	})
}
