package canvas

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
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

// modifiers asks the driver if it can tell, since the editor hears no keys without the focus.
func (e *Editor) modifiers() fyne.KeyModifier {
	if driver, ok := fyne.CurrentApp().Driver().(desktop.Driver); ok {
		return driver.CurrentKeyModifiers()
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
	if e.HandleKey(event.Name) {
		return
	}
	if window := fyne.CurrentApp().Driver().CanvasForObject(e); window != nil && window.OnTypedKey() != nil {
		window.OnTypedKey()(event)
	}
}

// HandleKey acts on a single-key shortcut and reports whether the key is one.
// A window calls it for keys typed while nothing has the focus.
func (e *Editor) HandleKey(key fyne.KeyName) bool {
	for _, tool := range Tools() {
		if tool.Key() == string(key) {
			e.SetTool(tool)
			return true
		}
	}
	switch key {
	case fyne.KeyEscape:
		e.escape()
	case fyne.KeyDelete, fyne.KeyBackspace:
		e.Do(Delete)
	case fyne.KeyF:
		e.Do(ZoomToFit)
	default:
		return false
	}
	return true
}

// escape backs out one level: the gesture, the tool, the selection.
func (e *Editor) escape() {
	switch {
	case e.gesture != nil:
		e.cancel()
	case e.tool != SelectTool:
		e.SetTool(SelectTool)
	default:
		e.Select(nil)
	}
}

// TypedShortcut handles the editing shortcuts, and passes others on to the window.
func (e *Editor) TypedShortcut(shortcut fyne.Shortcut) {
	if _, ok := shortcut.(*fyne.ShortcutSelectAll); ok {
		e.Do(SelectAll)
	} else if window, ok := fyne.CurrentApp().Driver().CanvasForObject(e).(fyne.Shortcutable); ok {
		window.TypedShortcut(shortcut)
	}
}
