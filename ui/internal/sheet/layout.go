package sheet

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// fitSplit gives the table the width that it needs, as far as the charts can
// spare it, until the user moves the divider.
type fitSplit struct{ *Sheet }

func (f fitSplit) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.NewSize(300, 90) }

func (f fitSplit) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	const leastTable = 320
	if f.split.Offset == f.fitted && size.Width > 0 {
		spare := size.Width - leastChart.Width
		if f.table.NaturalSize().Width > spare {
			// The table must scroll anyway.
			spare = size.Width * 0.62
		}
		if f.content.ChartFirst {
			spare = size.Width * 0.4
		}
		width := max(min(f.table.NaturalSize().Width+4*theme.Padding(), spare), leastTable)
		f.fitted = float64(min(width/size.Width, 0.75))
		f.split.SetOffset(f.fitted)
	}
	for _, object := range objects {
		object.Resize(size)
	}
}

// tableOverNotes puts the notes right under a short table, and leaves them a
// part of the height under a long one.
type tableOverNotes struct{ *Sheet }

func (t tableOverNotes) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.NewSize(120, 60) }

func (t tableOverNotes) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	table, notes := objects[0], objects[1]
	height := size.Height
	if t.notes.Text != "" {
		// Wrapped text knows its height only once it has its width.
		t.notes.Resize(fyne.NewSize(size.Width, t.notes.Size().Height))
		height -= min(t.notes.MinSize().Height, height*0.3)
	}
	height = min(height, t.table.NaturalSize().Height)
	table.Resize(fyne.NewSize(size.Width, height))
	notes.Move(fyne.NewPos(0, height))
	notes.Resize(size.SubtractWidthHeight(0, height))
}
