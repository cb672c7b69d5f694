package canvas

import (
	"cmp"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"github.com/proxel-studio/proxel/canvas/internal/edit"
	"github.com/proxel-studio/proxel/canvas/internal/geom"
	"github.com/proxel-studio/proxel/engine"
)

// heldKeys tells which of the keys that change a gesture are down.
type heldKeys struct {
	space    bool
	modifier fyne.KeyModifier
}

var modifierKeys = map[fyne.KeyName]fyne.KeyModifier{
	desktop.KeyShiftLeft: fyne.KeyModifierShift, desktop.KeyShiftRight: fyne.KeyModifierShift,
	desktop.KeyControlLeft: fyne.KeyModifierControl, desktop.KeyControlRight: fyne.KeyModifierControl,
	desktop.KeySuperLeft: fyne.KeyModifierSuper, desktop.KeySuperRight: fyne.KeyModifierSuper,
}

// modifiers asks the driver too, since the editor hears no keys without the focus.
func (e *Editor) modifiers() fyne.KeyModifier {
	if driver, ok := fyne.CurrentApp().Driver().(desktop.Driver); ok {
		return e.keys.modifier | driver.CurrentKeyModifiers()
	}
	return e.keys.modifier
}

func (e *Editor) focus() {
	if c := fyne.CurrentApp().Driver().CanvasForObject(e); c != nil && c.Focused() != e {
		c.Focus(e)
	}
}

// FocusGained is part of [fyne.Focusable].
func (e *Editor) FocusGained() {}

// FocusLost forgets the held keys, whose release will go elsewhere.
func (e *Editor) FocusLost() { e.keys = heldKeys{} }

// KeyDown notes the keys that change a gesture.
func (e *Editor) KeyDown(event *fyne.KeyEvent) {
	e.keys.space = e.keys.space || event.Name == fyne.KeySpace
	e.keys.modifier |= modifierKeys[event.Name]
}

// KeyUp notes the keys that change a gesture.
func (e *Editor) KeyUp(event *fyne.KeyEvent) {
	e.keys.space = e.keys.space && event.Name != fyne.KeySpace
	e.keys.modifier &^= modifierKeys[event.Name]
}

// TypedRune is part of [fyne.Focusable]; letters arrive as keys too.
func (e *Editor) TypedRune(rune) {}

// TypedKey handles the single-key shortcuts, and passes other keys on to the window.
func (e *Editor) TypedKey(event *fyne.KeyEvent) {
	if e.handleKey(event.Name) {
		return
	}
	if window := fyne.CurrentApp().Driver().CanvasForObject(e); window != nil && window.OnTypedKey() != nil {
		window.OnTypedKey()(event)
	}
}

var arrows = map[fyne.KeyName]geom.Point{fyne.KeyLeft: {X: -1}, fyne.KeyRight: {X: 1}, fyne.KeyUp: {Y: -1}, fyne.KeyDown: {Y: 1}}

// synonyms are keys that do what another does.
var synonyms = map[fyne.KeyName]fyne.KeyName{fyne.KeyBackspace: fyne.KeyDelete, fyne.KeyEqual: fyne.KeyPlus}

func (e *Editor) handleKey(key fyne.KeyName) bool {
	if e.locked {
		return false // the keys belong to whoever locked the net
	}
	if direction, ok := arrows[key]; ok {
		e.nudge(direction)
		return true
	}
	if key == fyne.KeyEscape {
		return e.escape()
	}
	for _, tool := range Tools() {
		if tool.Key() == string(key) {
			e.SetTool(tool)
			return true
		}
	}
	return e.doShortcut(plain(cmp.Or(synonyms[key], key)))
}

// nudge moves the selection by a grid step, or with Shift by one unit. With nothing selected it pans.
func (e *Editor) nudge(direction geom.Point) {
	switch {
	case len(e.selection) == 0:
		e.pan(direction.Mul(-2 * notch))
	case e.keys.modifier&fyne.KeyModifierShift != 0:
		e.alter("Nudge", func(p *engine.Project) { edit.Move(p, e.selection, direction) })
	default:
		e.alter("Nudge", func(p *engine.Project) { edit.Move(p, e.selection, direction.Mul(gridStep)) })
	}
}

// escape backs out of the gesture, or else the tool, or else the selection, and reports whether there was one.
func (e *Editor) escape() bool {
	switch {
	case e.gesture != nil || e.carried != nil:
		e.carried = nil
		e.cancel()
	case e.tool != SelectTool:
		e.SetTool(SelectTool)
	case len(e.selection) > 0:
		e.Select(nil)
	default:
		return false
	}
	return true
}

// TypedShortcut handles the commands' shortcuts, and passes others on to the window.
func (e *Editor) TypedShortcut(shortcut fyne.Shortcut) {
	if window, ok := fyne.CurrentApp().Driver().CanvasForObject(e).(fyne.Shortcutable); !e.doShortcut(shortcut) && ok {
		window.TypedShortcut(shortcut)
	}
}

func (e *Editor) doShortcut(shortcut fyne.Shortcut) bool {
	for command, keys := range shortcuts {
		if keys.ShortcutName() == shortcut.ShortcutName() {
			e.Do(command)
			return true
		}
	}
	return false
}
