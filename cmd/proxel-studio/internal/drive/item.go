//go:build linux

// Package drive runs a Fyne program in a real window for tests, and works it
// with real mouse and key events.
//
// Each window gets its own X server (Xvfb) and window manager (openbox). The
// program is the test binary, started again with [Main] as its TestMain, so it
// can be asked what it shows and where while the product holds no such door.
// Input goes through xdotool only. Every action returns once the program has
// handled it and drawn the result, and every look-up waits for its target.
//
// Screenshots are kept in the folder that PROXEL_SCREENSHOTS names.
package drive

import "image"

// Kind tells apart the things in a window.
type Kind string

// The kinds of item.
const (
	Text   Kind = "text"   // a label, or the words on a button, tab or menu item
	Icon   Kind = "icon"   // a picture made from a resource, by the resource's name
	Entry  Kind = "entry"  // a field to type in
	Choice Kind = "choice" // a drop-down list
	Widget Kind = "widget" // any other widget, by its Go type: "*canvas.Editor"
	Part   Kind = "part"   // something that a widget paints itself; see [Describer]
)

// Item is one visible thing.
type Item struct {
	Kind     Kind
	Text     string
	Hint     string          // an Entry's or Choice's placeholder
	Box      image.Rectangle // the part not scrolled out of sight, in the window's pixels
	Disabled bool            // itself or a widget that holds it
	Covered  bool            // by a dialog or pop-up
}

// Centre is where to click the item.
func (i Item) Centre() image.Point { return i.Box.Min.Add(i.Box.Max).Div(2) }

// View is all that a window shows at one moment.
type View struct {
	Title  string
	Handle uintptr // the X window; 0 until it is open
	Items  []Item  // in the order drawn
}

// Top returns the item, not covered and drawn last, that matches.
func (v View) Top(matches func(Item) bool) (Item, bool) {
	for i := len(v.Items) - 1; i >= 0; i-- {
		if item := v.Items[i]; !item.Covered && matches(item) {
			return item, true
		}
	}
	return Item{}, false
}

// Texts lists the words on show, covered or not.
func (v View) Texts() []string {
	var texts []string
	for _, item := range v.Items {
		if item.Kind != Widget && item.Kind != Icon && item.Text != "" {
			texts = append(texts, item.Text)
		}
	}
	return texts
}

// field finds the Entry or Choice that has the label as its placeholder, or
// else lies nearest to the right of that label or below it.
func (v View) field(label string) (Item, bool) {
	isField := func(i Item) bool { return (i.Kind == Entry || i.Kind == Choice) && !i.Covered }
	if item, ok := v.Top(func(i Item) bool { return isField(i) && i.Hint == label }); ok {
		return item, true
	}
	var best Item
	nearest := maxLabelGap
	for _, text := range v.Items {
		if text.Kind != Text || text.Text != label || text.Covered {
			continue
		}
		for _, item := range v.Items {
			if gap := labelGap(text, item); isField(item) && gap < nearest {
				best, nearest = item, gap
			}
		}
	}
	return best, nearest < maxLabelGap
}

// maxLabelGap is the distance in pixels from which a label belongs to no field.
const maxLabelGap = 200

// labelGap is the distance from a label to a field. One in the same row counts
// as nearer than any below.
func labelGap(label, field Item) int {
	centre := label.Centre()
	switch {
	case field.Box.Min.X >= centre.X && field.Box.Min.Y <= centre.Y && centre.Y < field.Box.Max.Y:
		return (field.Box.Min.X - label.Box.Max.X) / 2
	case field.Box.Min.Y >= centre.Y && field.Box.Min.X <= centre.X && centre.X < field.Box.Max.X:
		return maxLabelGap*3/4 + field.Box.Min.Y - label.Box.Max.Y
	}
	return maxLabelGap
}
