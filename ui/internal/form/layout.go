package form

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
)

// Inset puts a margin around an object.
func Inset(object fyne.CanvasObject, margin float32) *fyne.Container {
	return container.New(layout.NewCustomPaddedLayout(margin, margin, margin, margin), object)
}

// AtLeast gives an object a least size.
func AtLeast(object fyne.CanvasObject, width, height float32) *fyne.Container {
	return container.New(atLeast{fyne.NewSize(width, height)}, object)
}

type atLeast struct{ size fyne.Size }

func (a atLeast) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return a.size.Max(objects[0].MinSize())
}

func (atLeast) Layout(objects []fyne.CanvasObject, size fyne.Size) { objects[0].Resize(size) }
