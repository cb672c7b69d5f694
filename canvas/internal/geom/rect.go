package geom

import "math"

// Rect is an upright rectangle.
type Rect struct{ Min, Max Point }

// Around returns the smallest rectangle that holds the points.
func Around(points ...Point) Rect {
	if len(points) == 0 {
		return Rect{}
	}
	r := Rect{points[0], points[0]}
	for _, p := range points[1:] {
		r = r.Union(Rect{p, p})
	}
	return r
}

// Centred returns the rectangle of a given size around a centre.
func Centred(centre, size Point) Rect {
	return Rect{centre.Sub(size.Mul(0.5)), centre.Add(size.Mul(0.5))}
}

// Size returns the width and height.
func (r Rect) Size() Point { return r.Max.Sub(r.Min) }

// Centre returns the middle.
func (r Rect) Centre() Point { return r.Min.Lerp(r.Max, 0.5) }

// Corners returns the corners, clockwise from the top left.
func (r Rect) Corners() []Point {
	return []Point{r.Min, {r.Max.X, r.Min.Y}, r.Max, {r.Min.X, r.Max.Y}}
}

// Grow returns r with a margin on every side.
func (r Rect) Grow(margin float64) Rect {
	return Rect{r.Min.Sub(Point{margin, margin}), r.Max.Add(Point{margin, margin})}
}

// Union returns the smallest rectangle that holds r and s.
func (r Rect) Union(s Rect) Rect {
	return Rect{
		Point{min(r.Min.X, s.Min.X), min(r.Min.Y, s.Min.Y)},
		Point{max(r.Max.X, s.Max.X), max(r.Max.Y, s.Max.Y)},
	}
}

// Contains reports whether p lies in r or on its edge.
func (r Rect) Contains(p Point) bool { return r.Overlaps(Rect{p, p}) }

// Overlaps reports whether r and s share a point.
func (r Rect) Overlaps(s Rect) bool {
	return r.Min.X <= s.Max.X && s.Min.X <= r.Max.X && r.Min.Y <= s.Max.Y && s.Min.Y <= r.Max.Y
}

// Meets reports whether the segment from a to b shares a point with r.
func (r Rect) Meets(a, b Point) bool {
	if !r.Overlaps(Rect{a, a}.Union(Rect{b, b})) {
		return false
	}
	along, half := b.Sub(a), r.Size().Mul(0.5)
	return math.Abs(along.Cross(r.Centre().Sub(a))) <= half.X*math.Abs(along.Y)+half.Y*math.Abs(along.X)
}
