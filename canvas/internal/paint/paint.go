// Package paint puts lines, shapes and text on a picture. Everything is drawn
// through [Painter], so the screen and the exported files agree.
package paint

import (
	"image/color"

	"github.com/proxel-studio/proxel/canvas/internal/geom"
)

// Painter draws in page units. It does not keep the slices it is given.
// Only [Raster] shows translucent colours as such.
type Painter interface {
	// Line draws an open path with round ends and joins.
	Line(path []geom.Point, width float64, c color.NRGBA)
	// Polygon draws a convex shape whose corners run clockwise.
	Polygon(corners []geom.Point, ink Ink)
	// Circle draws a circle.
	Circle(centre geom.Point, radius float64, ink Ink)
	// Text draws one line whose baseline starts at origin.
	Text(origin geom.Point, size float64, text string, c color.NRGBA)
}

// Ink is the look of a closed shape. A zero Fill or Width leaves that part out.
type Ink struct {
	Fill, Outline color.NRGBA
	Width         float64
}

// Mix returns the opaque colour that lies the fraction t of the way from a to b.
func Mix(a, b color.NRGBA, t float64) color.NRGBA {
	mix := func(x, y uint8) uint8 { return uint8(float64(x) + (float64(y)-float64(x))*t + 0.5) }
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 255}
}
