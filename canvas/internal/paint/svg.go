package paint

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/color"
	"io"

	"github.com/proxel-studio/proxel/canvas/internal/geom"
)

// SVG paints into an SVG document, one page unit to a CSS pixel.
type SVG struct{ text bytes.Buffer }

// NewSVG starts a document that shows a part of the page.
func NewSVG(area geom.Rect, background color.NRGBA) *SVG {
	s, size := &SVG{}, area.Size()
	fmt.Fprintf(&s.text, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="%.0f %.0f %.0f %.0f"`+
		` font-family="DejaVu Sans, Verdana, sans-serif" xml:space="preserve">`+"\n",
		size.X, size.Y, area.Min.X, area.Min.Y, size.X, size.Y)
	s.Polygon(area.Corners(), Ink{Fill: background})
	return s
}

// Line implements [Painter].
func (s *SVG) Line(path []geom.Point, width float64, c color.NRGBA) {
	fmt.Fprintf(&s.text, `<polyline points="%s" %s stroke-linecap="round" stroke-linejoin="round"/>`+"\n",
		pointList(path), attributes(Ink{Outline: c, Width: width}))
}

// Polygon implements [Painter].
func (s *SVG) Polygon(corners []geom.Point, ink Ink) {
	fmt.Fprintf(&s.text, `<polygon points="%s" %s/>`+"\n", pointList(corners), attributes(ink))
}

// Circle implements [Painter].
func (s *SVG) Circle(centre geom.Point, radius float64, ink Ink) {
	fmt.Fprintf(&s.text, `<circle cx="%.2f" cy="%.2f" r="%.2f" %s/>`+"\n", centre.X, centre.Y, radius, attributes(ink))
}

// Text implements [Painter]. The stated length keeps the text in its place
// where a viewer substitutes another font.
func (s *SVG) Text(origin geom.Point, size float64, text string, c color.NRGBA) {
	fmt.Fprintf(&s.text, `<text x="%.2f" y="%.2f" font-size="%.2f" textLength="%.2f" lengthAdjust="spacingAndGlyphs" fill="%s">`,
		origin.X, origin.Y, size, Width(text, size), hex(c))
	_ = xml.EscapeText(&s.text, []byte(text)) // a buffer takes every write
	s.text.WriteString("</text>\n")
}

// Finish writes the document.
func (s *SVG) Finish(w io.Writer) error {
	s.text.WriteString("</svg>\n")
	_, err := s.text.WriteTo(w)
	return err
}

func pointList(points []geom.Point) []byte {
	var list []byte
	for _, p := range points {
		list = fmt.Appendf(list, "%.2f,%.2f ", p.X, p.Y)
	}
	return bytes.TrimSpace(list)
}

func attributes(ink Ink) string {
	if ink.Width == 0 {
		return fmt.Sprintf(`fill="%s"`, hex(ink.Fill))
	}
	return fmt.Sprintf(`fill="%s" stroke="%s" stroke-width="%g"`, hex(ink.Fill), hex(ink.Outline), ink.Width)
}

func hex(c color.NRGBA) string {
	if c.A == 0 {
		return "none"
	}
	return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
}
