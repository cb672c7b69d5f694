package menus

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"github.com/proxel-studio/proxel/ui/internal/form"
	"github.com/proxel-studio/proxel/ui/internal/host"
)

// toolbar has a button for each command with an icon. Those that analyse stand
// at the far end; they and the tools carry their names.
func (b *bars) toolbar() fyne.CanvasObject {
	row := container.NewHBox()
	var last host.Menu
	for _, c := range Sorted(b.host) {
		if c.Icon == nil {
			continue
		}
		switch {
		case c.Menu == last || last == "":
		case c.Menu == host.AnalysisMenu:
			row.Add(layout.NewSpacer())
		default:
			row.Add(form.Inset(widget.NewSeparator(), 4))
		}
		last = c.Menu
		button := form.NewButton("", c.Icon, func() { b.host.Run(c) })
		if c.Menu == host.InsertMenu || c.Menu == host.AnalysisMenu {
			button.Text = c.Label
		}
		b.buttons[c] = button
		row.Add(button)
	}
	return form.Inset(row, 4)
}

func updateButton(button *form.Button, c *host.Command) {
	button.Tip = strings.TrimSuffix(title(c), "…")
	if c.Shortcut != nil {
		button.Tip += " (" + Keys(c.Shortcut) + ")"
	}
	importance := widget.LowImportance
	switch {
	case c.IsChecked():
		importance = widget.MediumImportance
	case c.Menu == host.AnalysisMenu && c.Checked == nil && c.Group == 0:
		importance = widget.HighImportance
	}
	if importance != button.Importance {
		button.Importance = importance
		button.Refresh()
	}
	if c.IsEnabled() {
		button.Enable()
	} else {
		button.Disable()
	}
}
