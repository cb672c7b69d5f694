package geom

import (
	"math"
	"testing"
)

func TestToSegment(t *testing.T) {
	for _, c := range []struct {
		p, a, b Point
		want    float64
	}{
		{Pt(5, 3), Pt(0, 0), Pt(10, 0), 3},
		{Pt(13, 4), Pt(0, 0), Pt(10, 0), 5},
		{Pt(3, 4), Pt(0, 0), Pt(0, 0), 5},
	} {
		if got := c.p.ToSegment(c.a, c.b); got != c.want {
			t.Errorf("%v to %v-%v = %v, want %v", c.p, c.a, c.b, got, c.want)
		}
	}
}

func TestMeets(t *testing.T) {
	box := Around(Pt(0, 0), Pt(10, 10))
	for _, c := range []struct {
		a, b Point
		want bool
	}{
		{Pt(-5, 5), Pt(15, 5), true},
		{Pt(2, 2), Pt(3, 3), true},
		{Pt(-5, 6), Pt(6, -5), true},
		{Pt(-5, 4), Pt(4, -5), false},
		{Pt(11, 5), Pt(20, 5), false},
	} {
		if got := box.Meets(c.a, c.b); got != c.want {
			t.Errorf("segment %v-%v meets the box: %v, want %v", c.a, c.b, got, c.want)
		}
	}
}

func TestSnapGivesNoNegativeZero(t *testing.T) {
	if got := Pt(-3, 26).Snap(10); got != Pt(0, 30) || math.Signbit(got.X) {
		t.Errorf("got %v, want {0 30}", got)
	}
}
