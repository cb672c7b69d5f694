// Package scene draws nets without a window: it lays them out and exports them
// as pictures. It needs neither Fyne nor cgo.
package scene

import (
	"github.com/proxel-studio/proxel/canvas/internal/layout"
	"github.com/proxel-studio/proxel/engine"
)

// Layout gives a position to each place and transition that lacks one, and
// moves nothing else. The same net always gets the same layout.
func Layout(p *engine.Project) { layout.Complete(p) }
