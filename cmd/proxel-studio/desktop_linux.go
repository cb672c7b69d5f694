package main

// #cgo LDFLAGS: -lX11
// #include <X11/Xlib.h>
import "C"

import (
	"errors"
	"fmt"
	"os"
)

// prepareDesktop makes sure that there is a display: without one, Fyne and the file dialogs panic.
func prepareDesktop() error {
	name := os.Getenv("DISPLAY")
	if name == "" {
		return errors.New("there is no display: DISPLAY is not set")
	}
	display := C.XOpenDisplay(nil)
	if display == nil {
		return fmt.Errorf("cannot open the display %q", name)
	}
	C.XCloseDisplay(display)
	if os.Getenv("DBUS_SESSION_BUS_ADDRESS") == "" && os.Getenv("GSETTINGS_BACKEND") == "" {
		// GTK would warn, many times for each dialog, that it cannot store its settings.
		return os.Setenv("GSETTINGS_BACKEND", "memory")
	}
	return nil
}
