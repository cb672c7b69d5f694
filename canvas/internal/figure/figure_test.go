package figure

import (
	"math"
	"slices"
	"testing"

	"github.com/proxel-studio/proxel/canvas/internal/geom"
	"github.com/proxel-studio/proxel/engine"
)

var (
	up   = engine.Element{Kind: engine.PlaceElement}
	fail = engine.Element{Kind: engine.TransitionElement}
	arc  = engine.Element{Kind: engine.ArcElement}
)

// pair is a place at the origin with an arc to a box 200 to its right.
func pair() *engine.Project {
	return &engine.Project{
		Places:      []engine.Place{{Name: "Up", At: &engine.Point{}}},
		Transitions: []engine.Transition{{Name: "Fail", At: &engine.Point{X: 200}, Guard: "Up > 0"}},
		Arcs:        []engine.Arc{{From: "Up", To: "Fail"}},
	}
}

func TestArcsTouchTheOutlines(t *testing.T) {
	for name, c := range map[string]struct {
		change   func(*engine.Project)
		from, to geom.Point
	}{
		"box":    {func(*engine.Project) {}, geom.Pt(20, 0), geom.Pt(192, 0)},
		"bar":    {func(p *engine.Project) { p.Transitions[0].Delay.Type = "immediate" }, geom.Pt(20, 0), geom.Pt(197.5, 0)},
		"turned": {func(p *engine.Project) { p.Transitions[0].Rotation = 90 }, geom.Pt(20, 0), geom.Pt(180, 0)},
		"slant":  {func(p *engine.Project) { p.Transitions[0].At.Y = 150 }, geom.Pt(16, 12), geom.Pt(192, 144)},
		"bent":   {func(p *engine.Project) { p.Arcs[0].Via = []engine.Point{{Y: 90}, {X: 200, Y: 90}} }, geom.Pt(0, 20), geom.Pt(200, 20)},
	} {
		p := pair()
		c.change(p)
		path := New(p).Arcs[0].Path
		if path[0].Dist(c.from) > 0.05 || path[len(path)-1].Dist(c.to) > 0.05 {
			t.Errorf("%s: runs from %v to %v, want %v to %v", name, path[0], path[len(path)-1], c.from, c.to)
		}
	}
}

func TestArcsBetweenTheSameNodesKeepApart(t *testing.T) {
	p := pair()
	p.Arcs = append(p.Arcs, engine.Arc{From: "Fail", To: "Up"}, engine.Arc{From: "Up", To: "Fail", Kind: engine.ArcInhibitor})
	for ; len(p.Arcs) > 1; p.Arcs = p.Arcs[:len(p.Arcs)-1] {
		arcs := New(p).Arcs
		for i := range arcs {
			middle, _ := arcs[i].Along(0.5)
			for j := range i {
				if _, distance := nearestSegment(arcs[j].Path, middle); distance < 15 {
					t.Errorf("of %d arcs, %d and %d are %.1f apart", len(arcs), i, j, distance)
				}
			}
		}
	}
}

func TestOppositeArcsMeetABarAtDifferentPoints(t *testing.T) {
	p := pair()
	p.Transitions[0].Delay.Type = "immediate"
	p.Arcs = append(p.Arcs, engine.Arc{From: "Fail", To: "Up"})
	arcs := New(p).Arcs
	if gap := arcs[0].Path[len(arcs[0].Path)-1].Dist(arcs[1].Path[0]); gap < headWidth {
		t.Errorf("they are %.1f apart, less than an arrowhead", gap)
	}
}

func TestLabelAvoidsAnArc(t *testing.T) {
	p := pair()
	if box := New(p).Node(up).Label.Box; box.Min.Y < PlaceRadius {
		t.Errorf("a free label is at %v, want it below its place", box)
	}
	p.Transitions[0].At = &engine.Point{Y: 200}
	if box := New(p).Node(up).Label.Box; box.Max.Y > -PlaceRadius {
		t.Errorf("with an arc below, the label is at %v, want it above", box)
	}
}

func TestAt(t *testing.T) {
	p := pair()
	p.Arcs = append(p.Arcs, engine.Arc{From: "Fail", To: "Up", Via: []engine.Point{{X: 200, Y: -100}, {Y: -100}}})
	p.Notes = []engine.Note{{Text: "Remark", At: engine.Point{X: 400}}}
	back := engine.Element{Kind: engine.ArcElement, Index: 1}
	f := New(p)
	for at, want := range map[geom.Point]Hit{
		{X: 5, Y: 5}:      {Element: up, Part: Body},
		{X: -20}:          {Element: up, Part: Rim},
		{X: -26}:          {Element: up, Part: Rim},
		{X: 203, Y: 12}:   {Element: fail, Part: Body},
		{X: 210}:          {Element: fail, Part: Rim},
		{X: 200, Y: 33}:   {Element: fail, Part: Name},
		{X: 200, Y: 48}:   {Element: fail, Part: Detail},
		{X: 100, Y: 3}:    {Element: arc, Part: Shaft},
		{X: 100, Y: -101}: {Element: back, Part: Shaft, Bend: 1},
		{X: 1, Y: -99}:    {Element: back, Part: Bend, Bend: 1},
		{X: 410, Y: 10}:   {Element: engine.Element{Kind: engine.NoteElement}, Part: Body},
		{X: 100, Y: 50}:   {},
	} {
		if got := f.At(at, 1); got != want {
			t.Errorf("at %v: %+v, want %+v", at, got, want)
		}
	}
}

func TestBrokenNetsHaveFiniteGeometry(t *testing.T) {
	p := pair()
	p.Places = append(p.Places,
		engine.Place{Name: "Far", At: &engine.Point{X: 1e300, Y: math.NaN()}},
		engine.Place{Name: "Under", At: &engine.Point{X: 200}})
	p.Transitions[0].Rotation = math.NaN()
	p.Arcs = []engine.Arc{{From: "Gone", To: "Fail"}, {From: "Far", To: "Fail", Weight: "2"}, {From: "Under", To: "Fail"}, {From: "Up", To: "Up"}}
	f := New(p)
	if size := f.Bounds().Size().Len(); !(size < 2*pageLimit) {
		t.Errorf("the drawing measures %v", size)
	}
	if slices.Contains(f.Elements(), arc) {
		t.Error("an arc from an unknown node is drawn")
	}
}
