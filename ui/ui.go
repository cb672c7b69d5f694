// Package ui is the window of Proxel Studio. It joins the editor, the panes
// and the menus around one open document.
package ui

import (
	"fyne.io/fyne/v2"

	"github.com/proxel-studio/proxel/assets"
	"github.com/proxel-studio/proxel/engine"
	"github.com/proxel-studio/proxel/ui/internal/host"
)

const productName = "Proxel Studio"

// Version is the product's version.
const Version = engine.Version

// The system's file dialogs, which need cgo and so are handed in.
type (
	FileDialogs = host.FileDialogs
	FileRequest = host.FileRequest
	FileType    = host.FileType
)

// Run shows the window until the user closes it. It opens a file, or else the
// example of that name; with "" it starts on the welcome page.
func Run(app fyne.App, dialogs FileDialogs, open string) {
	app.SetIcon(fyne.NewStaticResource("icon.png", assets.Icon))
	w := newWindow(app, host.New(app.NewWindow(productName), dialogs))
	app.Lifecycle().SetOnStarted(func() { w.start(open) })
	w.host.Window.SetMaster()
	w.host.Window.ShowAndRun()
}
