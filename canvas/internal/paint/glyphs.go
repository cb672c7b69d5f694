package paint

import (
	"image"
	"image/color"
	"math"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"

	"github.com/proxel-studio/proxel/canvas/internal/geom"
)

const (
	phases       = 3       // horizontal positions of a glyph within a pixel
	sizeSteps    = 4       // glyph sizes per pixel
	smallestText = 3       // pixels; smaller text is only noise
	glyphBudget  = 8 << 20 // bytes of cached glyphs
)

// glyphCache keeps rendered glyphs, so that text costs little more than copying it.
type glyphCache struct {
	masks    map[glyphKey]*image.Alpha
	bytes    int
	outlines map[rune]sfnt.Segments
	scanner  vector.Rasterizer
}

type glyphKey struct {
	letter      rune
	size, phase int16
}

// Text implements [Painter]. The baseline is moved to a whole pixel, which keeps it sharp.
func (r *Raster) Text(origin geom.Point, size float64, text string, c color.NRGBA) {
	pen, size := r.view.Apply(origin), size*r.view.Scale
	if size < smallestText || pen.Y < -size || pen.Y > float64(r.image.Rect.Max.Y)+size {
		return
	}
	baseline := int(math.Round(pen.Y))
	key := glyphKey{size: int16(math.Round(size * sizeSteps))}
	for _, key.letter = range text {
		if pen.X > -2*size && pen.X < float64(r.image.Rect.Max.X)+size {
			column := math.Floor(pen.X)
			key.phase = int16((pen.X - column) * phases)
			r.stamp(r.glyphs.mask(key), image.Pt(int(column), baseline), c)
		}
		pen.X += advance(key.letter) * size
	}
}

func (r *Raster) stamp(mask *image.Alpha, at image.Point, c color.NRGBA) {
	area, colour := mask.Rect.Add(at).Intersect(r.image.Rect), pigmentOf(c)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		row := r.row(y)[4*area.Min.X:]
		for x, cover := range mask.Pix[mask.PixOffset(area.Min.X-at.X, y-at.Y):][:area.Dx()] {
			if cover != 0 {
				blend(row[4*x:], colour, (uint32(cover)+1)*(uint32(c.A)+1)>>8)
			}
		}
	}
}

func (g *glyphCache) mask(key glyphKey) *image.Alpha {
	if mask, ok := g.masks[key]; ok {
		return mask
	}
	if g.masks == nil || g.bytes > glyphBudget {
		g.masks, g.outlines, g.bytes = map[glyphKey]*image.Alpha{}, map[rune]sfnt.Segments{}, 0
	}
	mask := g.render(key)
	g.masks[key] = mask
	g.bytes += len(mask.Pix) + 100
	return mask
}

// render returns a glyph's coverage, with the pen at the origin.
func (g *glyphCache) render(key glyphKey) *image.Alpha {
	outline, scale := g.outlines[key.letter], float32(key.size)/sizeSteps/em
	if outline == nil {
		outline = outlineOf(key.letter)
		g.outlines[key.letter] = outline
	}
	if len(outline) == 0 {
		return &image.Alpha{}
	}
	box, pixel := outline.Bounds(), func(v fixed.Int26_6) int { return int(math.Floor(float64(float32(v) * scale))) }
	mask := image.NewAlpha(image.Rect(pixel(box.Min.X), pixel(box.Min.Y), pixel(box.Max.X)+2, pixel(box.Max.Y)+1))
	left, top := float32(mask.Rect.Min.X)-float32(key.phase)/phases, float32(mask.Rect.Min.Y)
	g.scanner.Reset(mask.Rect.Dx(), mask.Rect.Dy())
	for _, segment := range outline {
		var x, y [3]float32
		for i, p := range segment.Args {
			x[i], y[i] = float32(p.X)*scale-left, float32(p.Y)*scale-top
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			g.scanner.MoveTo(x[0], y[0])
		case sfnt.SegmentOpLineTo:
			g.scanner.LineTo(x[0], y[0])
		case sfnt.SegmentOpQuadTo:
			g.scanner.QuadTo(x[0], y[0], x[1], y[1])
		case sfnt.SegmentOpCubeTo:
			g.scanner.CubeTo(x[0], y[0], x[1], y[1], x[2], y[2])
		}
	}
	g.scanner.Draw(mask, mask.Rect, image.Opaque, image.Point{})
	return mask
}
