package paint

import (
	"image"
	"image/color"
	"math"
	"testing"

	"github.com/proxel-studio/proxel/canvas/internal/geom"
)

var (
	black = color.NRGBA{A: 255}
	white = color.NRGBA{R: 255, G: 255, B: 255, A: 255}
)

// inked returns the area, in pixels, that a drawing covers.
func inked(scale float64, draw func(Painter)) float64 {
	var r Raster
	picture := r.Begin(200, 200, geom.View{Scale: scale, Shift: geom.Pt(100.3, 99.8)}, black)
	draw(&r)
	area := 0.0
	for i := 0; i < len(picture.Pix); i += 4 {
		area += float64(picture.Pix[i]) / 255
	}
	return area
}

func TestShapesCoverTheirArea(t *testing.T) {
	line := func(to geom.Point, width float64) func(Painter) {
		return func(p Painter) { p.Line([]geom.Point{to.Mul(-1), to}, width, white) }
	}
	for name, c := range map[string]struct {
		draw func(Painter)
		area float64
	}{
		"disc":     {func(p Painter) { p.Circle(geom.Point{}, 20, Ink{Fill: white}) }, math.Pi * 400},
		"ring":     {func(p Painter) { p.Circle(geom.Point{}, 20, Ink{Outline: white, Width: 2}) }, 2 * math.Pi * 20 * 2},
		"triangle": {func(p Painter) { p.Polygon([]geom.Point{{}, {X: 30}, {Y: 40}}, Ink{Fill: white}) }, 600},
		"level":    {line(geom.Pt(25, 0), 2), 100 + math.Pi},
		"upright":  {line(geom.Pt(0, 25), 2), 100 + math.Pi},
		"slanted":  {line(geom.Pt(-15, 20), 2), 100 + math.Pi},
		"hairline": {line(geom.Pt(24, 7), 0.25), 12.5},
	} {
		for _, scale := range []float64{1, 2} {
			if got, want := inked(scale, c.draw), c.area*scale*scale; math.Abs(got-want) > 0.03*want {
				t.Errorf("%s at scale %v covers %.1f pixels, want %.1f", name, scale, got, want)
			}
		}
	}
}

func TestFarShapesAreClipped(t *testing.T) {
	got := inked(1, func(p Painter) {
		p.Line([]geom.Point{{X: -1e9}, {X: 1e9}}, 2, white)
		p.Circle(geom.Pt(1e300, -1e300), 20, Ink{Fill: white})
		p.Text(geom.Pt(-1e30, 0), 12, "far", white)
	})
	if math.Abs(got-400) > 4 {
		t.Errorf("covered %.1f pixels, want 400: a line 2 wide across 200", got)
	}
}

func TestTextStaysWithinItsMeasuredWidth(t *testing.T) {
	const text = "Hµü⁻¹∞H"
	var r Raster
	picture := r.Begin(300, 60, geom.View{Scale: 1}, black)
	r.Text(geom.Pt(10, 40), 20, text, white)
	var ink image.Rectangle
	for i := 0; i < len(picture.Pix); i += 4 {
		if x, y := i/4%300, i/4/300; picture.Pix[i] > 64 {
			ink = ink.Union(image.Rect(x, y, x+1, y+1))
		}
	}
	if right := 10 + int(Width(text, 20)); ink.Min.X < 10 || ink.Min.X > 13 || ink.Max.X > right || ink.Max.X < right-3 {
		t.Errorf("ink spans %v, want it just within 10 to %d", ink, right)
	}
	for _, letter := range text {
		if glyphIndex(letter) == 0 {
			t.Errorf("the font lacks %c", letter)
		}
	}
}

func TestALetterThatTheFontLacksIsBorrowed(t *testing.T) {
	if borrow('一') == nil {
		t.Skip("the system has no Chinese font")
	}
	// The sign for one is a level stroke, nearly as wide as its square.
	box := outlineOf('一').Bounds()
	if width, height := box.Max.X-box.Min.X, box.Max.Y-box.Min.Y; width < em*3/4 || height > em/4 || box.Max.Y > 0 || Width("一", 10) != 10 {
		t.Errorf("the outline spans %v of %d, and the width at size 10 is %v", box, em, Width("一", 10))
	}
}
