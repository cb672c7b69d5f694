package engine_test

import (
	"math"
	"slices"
	"testing"

	"github.com/proxel-studio/proxel/engine"
)

func newGame(t *testing.T, text string) *engine.Game {
	t.Helper()
	p, err := engine.Parse([]byte("format: 1\n" + text))
	if err != nil {
		t.Fatal(err)
	}
	g, err := engine.NewGame(p, 1)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestGame(t *testing.T) {
	g := newGame(t, `
places: [{name: Up, tokens: 1}, {name: Found}, {name: Down}]
transitions:
  - {name: Fail, delay: {type: deterministic, value: 3}}
  - {name: Ignore, delay: {type: immediate}}
  - {name: Report, delay: {type: immediate}, priority: 2}
  - {name: Untimed, guard: time >= 10}
arcs: [{from: Up, to: Fail}, {from: Fail, to: Found}, {from: Found, to: Ignore}, {from: Found, to: Report},
  {from: Report, to: Down}, {from: Down, to: Untimed}]
measures: [{name: Broken, kind: instant, value: "1 +"}]`)
	expect := func(time float64, marking, enabled []int) {
		t.Helper()
		if g.Time() != time || !slices.Equal(g.Marking(), marking) || !slices.Equal(g.Enabled(), enabled) {
			t.Fatalf("at %g the marking is %v with %v enabled", g.Time(), g.Marking(), g.Enabled())
		}
	}
	step := func(until float64, want int) {
		t.Helper()
		if got, err := g.Step(until); got != want || err != nil {
			t.Fatalf("step fired %d, %v; want %d", got, err, want)
		}
	}
	if g.Fire(1) == nil || g.Fire(9) == nil || g.Fire(0) != nil {
		t.Fatal("only the enabled transition may fire")
	}
	expect(0, []int{0, 1, 0}, []int{2})
	g.Back()
	step(2, -1)
	expect(2, []int{1, 0, 0}, []int{0})
	step(5, 0)
	step(5, 2)
	expect(3, []int{0, 0, 1}, nil)
	step(10, -1)
	expect(10, []int{0, 0, 1}, []int{3})
	step(math.Inf(1), 3)
	step(math.Inf(1), -1)
	for g.CanGoBack() {
		g.Back()
	}
	expect(2, []int{1, 0, 0}, []int{0})
}

func TestFailedMoveChangesNothing(t *testing.T) {
	g := newGame(t, `
places: [{name: N, tokens: 2}]
transitions: [{name: T, delay: {type: exponential, rate: 1 / (N - 1)}}]
arcs: [{from: N, to: T}]`)
	if _, err := g.Step(math.Inf(1)); err == nil || g.Marking()[0] != 2 || g.Time() != 0 || g.CanGoBack() {
		t.Errorf("after the error %v the marking is %v at %g", err, g.Marking(), g.Time())
	}
}
