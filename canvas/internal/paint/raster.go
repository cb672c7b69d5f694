package paint

import (
	"encoding/binary"
	"image"
	"image/color"
	"math"

	"github.com/proxel-studio/proxel/canvas/internal/geom"
)

// Raster paints into pixels. A pixel's coverage comes straight from its
// distance to the shape, and only pixels near the shape are visited; a general
// path rasteriser is too slow to redraw a large net on every frame.
// The zero value is ready for [Raster.Begin].
type Raster struct {
	image  *image.RGBA
	view   geom.View
	glyphs glyphCache
	sides  []side
}

// side is the half-plane normal·p ≤ offset.
type side struct {
	normal geom.Point
	offset float64
}

// Begin starts an opaque picture, and returns the image that will hold it
// until the next call.
func (r *Raster) Begin(width, height int, view geom.View, background color.NRGBA) *image.RGBA {
	bounds := image.Rect(0, 0, max(width, 1), max(height, 1))
	if r.image == nil || r.image.Rect != bounds {
		r.image = image.NewRGBA(bounds)
	}
	r.view = view
	first := r.row(0)
	for x := 0; x < len(first); x += 4 {
		copy(first[x:], []uint8{background.R, background.G, background.B, 255})
	}
	for y := 1; y < height; y++ {
		copy(r.row(y), first)
	}
	return r.image
}

// Dots marks the corners of a square grid with dots a given number of pixels wide.
func (r *Raster) Dots(spacing float64, pixels int, c color.NRGBA) {
	step, size := spacing*r.view.Scale, r.image.Rect.Max
	for y := math.Mod(r.view.Shift.Y, step); y < float64(size.Y); y += step {
		for x := math.Mod(r.view.Shift.X, step); x < float64(size.X); x += step {
			for i := range pixels * pixels {
				r.image.SetRGBA(int(x)-i%pixels, int(y)-i/pixels, color.RGBA(c))
			}
		}
	}
}

// Line implements [Painter].
func (r *Raster) Line(path []geom.Point, width float64, c color.NRGBA) {
	reach, opacity := pen(width*r.view.Scale, c)
	for i := 1; i < len(path); i++ {
		r.segment(r.view.Apply(path[i-1]), r.view.Apply(path[i]), reach, opacity, pigmentOf(c))
	}
}

// pen returns how far from its middle a line touches pixels, and its opacity
// out of 256. A line thinner than a pixel is drawn fainter instead.
func pen(width float64, c color.NRGBA) (reach, opacity float64) {
	return max(width, 1)/2 + 0.5, min(width, 1) * float64(c.A) * 256 / 255
}

func (r *Raster) segment(a, b geom.Point, reach, opacity float64, c pigment) {
	area := r.clip(geom.Around(a, b).Grow(reach))
	unit, length := b.Sub(a).Unit(), b.Dist(a)
	slope, span := 0.0, math.Inf(1)
	if math.Abs(unit.Y) > 1e-6 {
		slope, span = unit.X/unit.Y, reach/math.Abs(unit.Y)
	}
	for y := area.Min.Y; y < area.Max.Y; y++ {
		row, dy := r.row(y), float64(y)+0.5-a.Y
		middle := a.X + dy*slope
		from, to := clamp(middle-span+0.5, area.Min.X, area.Max.X), clamp(middle+span+0.5, area.Min.X, area.Max.X)
		for x := from; x < to; x++ {
			p := geom.Pt(float64(x)+0.5-a.X, dy)
			distance := math.Abs(unit.Cross(p))
			if along := unit.Dot(p); along < 0 {
				distance = p.Len()
			} else if along > length {
				distance = geom.Pt(along-length, distance).Len()
			}
			blend(row[4*x:], c, coverage(reach-distance, opacity))
		}
	}
}

// Circle implements [Painter].
func (r *Raster) Circle(centre geom.Point, radius float64, ink Ink) {
	centre, radius = r.view.Apply(centre), radius*r.view.Scale
	r.shade(geom.Around(centre).Grow(radius), ink, func(p geom.Point) float64 { return p.Dist(centre) - radius })
}

// Polygon implements [Painter].
func (r *Raster) Polygon(corners []geom.Point, ink Ink) {
	r.sides = r.sides[:0]
	previous := r.view.Apply(corners[len(corners)-1])
	box := geom.Around(previous)
	for _, corner := range corners {
		corner = r.view.Apply(corner)
		normal := previous.Sub(corner).Unit().Perp()
		r.sides = append(r.sides, side{normal, normal.Dot(corner)})
		box, previous = box.Union(geom.Around(corner)), corner
	}
	r.shade(box, ink, func(p geom.Point) float64 {
		farthest := math.Inf(-1)
		for _, s := range r.sides {
			if distance := s.normal.Dot(p) - s.offset; distance > farthest {
				farthest = distance
			}
		}
		return farthest
	})
}

// shade paints the shape whose signed distance is given: negative inside. A
// pixel at distance d from the outline has d more like it, which go as one run.
func (r *Raster) shade(box geom.Rect, ink Ink, distance func(geom.Point) float64) {
	reach, outline := pen(ink.Width*r.view.Scale, ink.Outline)
	fill := float64(ink.Fill.A) * 256 / 255
	area, inside, edge := r.clip(box.Grow(1.5*reach)), pigmentOf(ink.Fill), pigmentOf(ink.Outline)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		row := r.row(y)
		for x := area.Min.X; x < area.Max.X; {
			d := distance(geom.Pt(float64(x)+0.5, float64(y)+0.5))
			if math.Abs(d) < reach {
				blend(row[4*x:], inside, coverage(0.5-d, fill))
				blend(row[4*x:], edge, coverage(reach-math.Abs(d), outline))
				x++
				continue
			}
			end := x + clamp(math.Abs(d)-reach+1, 1, area.Max.X-x)
			for ; d < 0 && fill > 0 && x < end; x++ {
				blend(row[4*x:], inside, uint32(fill))
			}
			x = end
		}
	}
}

func (r *Raster) row(y int) []uint8 { return r.image.Pix[y*r.image.Stride:][:r.image.Stride] }

// clip returns the pixels of the picture that a box touches.
func (r *Raster) clip(box geom.Rect) image.Rectangle {
	size := r.image.Rect.Max
	area := image.Rect(
		clamp(box.Min.X, 0, size.X), clamp(box.Min.Y, 0, size.Y),
		clamp(box.Max.X+1, 0, size.X), clamp(box.Max.Y+1, 0, size.Y))
	return area.Intersect(r.image.Rect) // has no rows if it has no columns
}

// clamp compares before it converts, because v may be beyond any int.
func clamp(v float64, low, high int) int {
	if v >= float64(high) {
		return high
	}
	if v > float64(low) {
		return int(v)
	}
	return low
}

func coverage(share, opacity float64) uint32 {
	if share >= 1 {
		return uint32(opacity)
	}
	if share > 0 {
		return uint32(share * opacity)
	}
	return 0
}

// pigment is an opaque colour with its channels spread over 16 bits each, so
// that one multiplication scales all four.
type pigment uint64

const channels = 0x00ff00ff00ff00ff

func spread(pixel uint32) uint64 { return (uint64(pixel) | uint64(pixel)<<24) & channels }

func pigmentOf(c color.NRGBA) pigment {
	return pigment(spread(binary.LittleEndian.Uint32([]uint8{c.R, c.G, c.B, 255})))
}

// blend lays a colour over a pixel, with a weight out of 256.
func blend(pixel []uint8, c pigment, weight uint32) {
	mixed := (spread(binary.LittleEndian.Uint32(pixel))*uint64(256-weight) + uint64(c)*uint64(weight)) >> 8 & channels
	binary.LittleEndian.PutUint32(pixel, uint32(mixed|mixed>>24))
}
