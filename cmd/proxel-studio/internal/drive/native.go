//go:build linux

package drive

// The titles of GTK's file dialogs, as sqweek/dialog names them.
const nativeTitles = "^(Open|Save) File$"

// nativeDialog returns the X window of the file dialog, or "" if none is open.
func (w *Window) nativeDialog() string {
	handle, _ := w.try("xdotool", "search", "--onlyvisible", "--name", nativeTitles) // finding none is an error
	return handle
}

func (w *Window) awaitFocus(what string, handle func() string) {
	w.t.Helper()
	w.Until(what, func() bool {
		focus, err := w.try("xdotool", "getwindowfocus")
		return err == nil && focus == handle()
	})
}

// ChooseFile waits for the native open or save dialog and answers it with a path.
func (w *Window) ChooseFile(path string) {
	w.t.Helper()
	w.awaitFocus("the file dialog", w.nativeDialog)
	w.xdotool("key", "ctrl+l", "ctrl+a")
	w.xdotool("type", "--", path)
	w.Screenshot("file-dialog")
	w.closeNativeDialog("Return")
}

// CancelFile waits for the native open or save dialog and dismisses it.
func (w *Window) CancelFile() {
	w.t.Helper()
	w.awaitFocus("the file dialog", w.nativeDialog)
	w.closeNativeDialog("Escape")
}

// closeNativeDialog presses a key until the dialog goes: GTK ignores it while
// it is still reading a folder.
func (w *Window) closeNativeDialog(key string) {
	w.t.Helper()
	const pollsPerPress = 40
	polls := 0
	w.Until("the file dialog to close", func() bool {
		if w.nativeDialog() == "" {
			return true
		}
		if polls%pollsPerPress == 0 {
			w.xdotool("key", key)
		}
		polls++
		return false
	})
	w.awaitFocus("the focus to return", func() string { return w.handle })
	w.Look()
}
