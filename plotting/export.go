package plotting

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image/png"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Size is that of an exported chart: its pixels as a PNG, and how many of them
// make an inch. SVG and PDF have the same size on paper. Zero fields are
// chosen to make it 8 by 5 inches: with none given, 1600 by 1000 at 200 DPI.
type Size struct{ Width, Height, DPI int }

// Check says what is wrong with the size, if anything.
func (s Size) Check() error {
	const mostPixels, leastDPI, mostDPI = 10000, 36, 1200
	s = s.filled()
	switch {
	case s.DPI < leastDPI || s.DPI > mostDPI:
		return fmt.Errorf("the resolution must be from %d to %d DPI, not %d", leastDPI, mostDPI, s.DPI)
	case max(s.Width, s.Height) > mostPixels:
		return fmt.Errorf("a picture may be at most %d pixels wide and high", mostPixels)
	case s.Width < 3*s.DPI || s.Height < 2*s.DPI:
		return fmt.Errorf("at %d DPI a plot needs at least %d by %d pixels to hold its text", s.DPI, 3*s.DPI, 2*s.DPI)
	}
	return nil
}

func (s Size) filled() Size {
	if s.DPI == 0 && (s.Width > 0 || s.Height > 0) {
		s.DPI = min(max(min(cmp.Or(s.Width/8, math.MaxInt), cmp.Or(s.Height/5, math.MaxInt)), 72), 1200)
	}
	dpi := cmp.Or(s.DPI, 200)
	width := cmp.Or(s.Width, s.Height*8/5, 8*dpi)
	return Size{width, cmp.Or(s.Height, width*5/8), dpi}
}

// Write exports the chart, dark on white, as "png", "svg" or "pdf".
func (c *Chart) Write(w io.Writer, format string, size Size) error {
	if err := size.Check(); err != nil {
		return err
	}
	size = size.filled()
	pixel := vg.Inch / vg.Length(size.DPI)
	width, height := vg.Length(size.Width)*pixel, vg.Length(size.Height)*pixel
	switch format {
	case "png":
		return c.writePNG(w, size)
	case "svg":
		return c.writeSVG(w, width, height)
	case "pdf":
		page := newPDF(width, height, c.Title)
		c.draw(draw.NewCanvas(page, width, height), Look{}, Zoom{})
		return page.document.Output(w)
	}
	return fmt.Errorf("a plot can be written as .png, .svg or .pdf, not as %q", "."+format)
}

func (c *Chart) writePNG(w io.Writer, size Size) error {
	var file bytes.Buffer
	picture := c.Render(size.Width, size.Height, float64(size.DPI)/72, Look{}, Zoom{})
	if err := png.Encode(&file, picture.Image); err != nil {
		return err
	}
	const headerEnd = 33 // the signature and the IHDR chunk
	_, err := w.Write(slices.Insert(file.Bytes(), headerEnd, resolutionChunk(size.DPI)...))
	return err
}

// resolutionChunk is PNG's pHYs chunk, which image/png does not write. Word
// processors size the picture by it.
func resolutionChunk(dpi int) []byte {
	const unitIsMetre = 1
	perMetre := uint32(math.Round(float64(dpi) / 0.0254))
	body := binary.BigEndian.AppendUint32([]byte("pHYs"), perMetre)
	body = append(binary.BigEndian.AppendUint32(body, perMetre), unitIsMetre)
	chunk := append(binary.BigEndian.AppendUint32(nil, 9), body...)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(body))
}

func (c *Chart) writeSVG(w io.Writer, width, height vg.Length) error {
	var file bytes.Buffer
	page := vgsvg.New(width, height)
	c.draw(draw.New(page), Look{}, Zoom{})
	if _, err := page.WriteTo(&file); err != nil {
		return err
	}
	// The text stays text, so name stand-ins of about the same width.
	_, err := w.Write(bytes.ReplaceAll(file.Bytes(),
		[]byte(`"font-family:`+typeface), []byte(`"font-family:'`+typeface+`',Verdana,sans-serif`)))
	return err
}
