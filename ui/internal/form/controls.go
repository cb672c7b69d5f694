// Package form holds the small widgets that forms are built from.
//
// Fyne's own controls swallow every key while they have the focus. These pass
// on what they have no use for, so that Enter and Escape reach a dialog and
// the function keys reach the menus.
package form

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// IsEnter reports whether key is either of the Enter keys.
func IsEnter(key fyne.KeyName) bool { return key == fyne.KeyReturn || key == fyne.KeyEnter }

// PassOn hands a key that a focused widget has no use for to its window.
func PassOn(from fyne.CanvasObject, event *fyne.KeyEvent) {
	if page := canvasOf(from); page != nil && page.OnTypedKey() != nil {
		page.OnTypedKey()(event)
	}
}

// isWindowKey reports whether a key is Escape or a function key.
func isWindowKey(key fyne.KeyName) bool {
	return key == fyne.KeyEscape || len(key) > 1 && key[0] == 'F' && '1' <= key[1] && key[1] <= '9'
}

func canvasOf(object fyne.CanvasObject) fyne.Canvas {
	return fyne.CurrentApp().Driver().CanvasForObject(object)
}

// Button is a button that Enter presses too.
type Button struct{ widget.Button }

// NewButton returns a button. Either the text or the icon may be missing.
func NewButton(text string, icon fyne.Resource, tapped func()) *Button {
	b := &Button{}
	b.Text, b.Icon, b.OnTapped = text, icon, tapped
	b.ExtendBaseWidget(b)
	return b
}

// TypedKey presses the button or passes the key on.
func (b *Button) TypedKey(event *fyne.KeyEvent) {
	switch {
	case IsEnter(event.Name), event.Name == fyne.KeySpace:
		b.Tapped(nil)
	case isWindowKey(event.Name):
		PassOn(b, event)
	}
}

// Select is a drop-down list.
type Select struct{ widget.Select }

// NewSelect returns a list that calls changed, which may be nil, with the index chosen.
func NewSelect(options []string, changed func(index int)) *Select {
	s := &Select{}
	s.Options, s.PlaceHolder = options, "Choose…"
	if changed != nil {
		s.OnChanged = func(string) { changed(s.SelectedIndex()) }
	}
	s.ExtendBaseWidget(s)
	return s
}

// SetIndex shows an option, or none if index is out of range, without calling back.
func (s *Select) SetIndex(index int) {
	s.Selected = ""
	if 0 <= index && index < len(s.Options) {
		s.Selected = s.Options[index]
	}
	s.Refresh()
}

// TypedRune chooses the next option that starts with a letter.
func (s *Select) TypedRune(r rune) {
	current := s.SelectedIndex()
	for i := range s.Options {
		next := (current + 1 + i) % len(s.Options)
		if r != ' ' && hasPrefixFold(s.Options[next], string(r)) {
			s.SetSelectedIndex(next)
			return
		}
	}
}

// TypedKey works the list or passes the key on.
func (s *Select) TypedKey(event *fyne.KeyEvent) {
	if IsEnter(event.Name) || isWindowKey(event.Name) {
		PassOn(s, event)
		return
	}
	s.Select.TypedKey(event)
}

// Check is a check box.
type Check struct{ widget.Check }

// NewCheck returns a check box that calls changed, which may be nil.
func NewCheck(text string, changed func(bool)) *Check {
	c := &Check{}
	c.Text, c.OnChanged = text, changed
	c.ExtendBaseWidget(c)
	return c
}

// SetValue ticks or clears the box without calling back.
func (c *Check) SetValue(checked bool) {
	c.Checked = checked
	c.Refresh()
}

// TypedKey passes the key on: a check box uses only the space, as a rune.
func (c *Check) TypedKey(event *fyne.KeyEvent) {
	if IsEnter(event.Name) || isWindowKey(event.Name) {
		PassOn(c, event)
	}
}
