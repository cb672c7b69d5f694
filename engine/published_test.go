package engine_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/proxel-studio/proxel/engine"
)

// oneFiring is a net whose one transition has the given delay; Fired is the probability that it has.
func oneFiring(t *testing.T, delay string, horizon float64) *engine.Project {
	t.Helper()
	p, err := engine.Parse(fmt.Appendf(nil, `format: 1
places: [{name: A, tokens: 1}, {name: B}]
transitions: [{name: Go, delay: %s}]
arcs: [{from: A, to: Go}, {from: Go, to: B}]
measures: [{name: Fired, kind: instant, value: B > 0}]
analysis: {horizon: %v}
`, delay, horizon))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func referenceModel(t testing.TB, name string) *engine.Project {
	t.Helper()
	p, err := engine.Load("testdata/reference/" + name + ".proxel")
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func analyseWith(t testing.TB, p *engine.Project, settings engine.Analysis, o engine.Options) *engine.Result {
	t.Helper()
	settings.Horizon = p.Analysis.Horizon
	p.Analysis = settings
	r, err := engine.Analyse(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func plainRun(step float64) engine.Analysis {
	return engine.Analysis{Method: "classic", Step: step, Refinements: new(0)}
}

func warns(r *engine.Result, words string) bool {
	return slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, words) })
}

// With Euler's rule the cashier is a two-state chain, which is free after n steps with probability (1 + (1 − h)ⁿ)/2.
func TestClassicCashierIsItsMarkovChain(t *testing.T) {
	for _, steps := range []float64{6, 48, 1000} {
		h := 2.4 / steps
		m := analyseWith(t, referenceModel(t, "cashier"), plainRun(h), engine.Options{}).Measures[0]
		if want := (1 + math.Pow(1-h, steps)) / 2; math.Abs(m.Value-want) > 1e-13 || m.ErrorKind != engine.NoError {
			t.Errorf("%v steps: %v with error kind %q, want %v with none", steps, m.Value, m.ErrorKind, want)
		}
	}
}

func TestIntegratorsTakeOneStepByTheirFormulas(t *testing.T) {
	const exponential, rising = "{type: exponential, rate: 0.2}", "{type: weibull, scale: 2, shape: 2}" // hazard age/2
	for _, c := range []struct {
		delay, integrator string
		want, within      float64
	}{
		{exponential, "euler", 0.2, 1e-15},
		{exponential, "trapezoid", 0.2, 1e-15},
		{exponential, "ode12", 0.2 - 0.2*0.2/2, 1e-15},
		{exponential, "ode45", 1 - math.Exp(-0.2), 1e-7},
		{rising, "euler", 0, 0},
		{rising, "trapezoid", 0.25, 1e-8},
		{rising, "ode12", 0.25, 1e-8},
		{rising, "ode45", 1 - math.Exp(-0.25), 2e-5},
		// The hazard is infinite at age 0, so its exact integral is used.
		{"{type: weibull, scale: 4, shape: 0.5}", "euler", 1 - math.Exp(-0.5), 1e-14},
	} {
		settings := plainRun(1)
		settings.Integrator = c.integrator
		if got := analyseWith(t, oneFiring(t, c.delay, 1), settings, engine.Options{}).Measures[0].Value; math.Abs(got-c.want) > c.within {
			t.Errorf("%s by %s: %v, want %v", c.delay, c.integrator, got, c.want)
		}
	}
}

func TestHalfStepAgesANewClock(t *testing.T) {
	p, err := engine.Parse([]byte(`format: 1
places: [{name: A, tokens: 1}, {name: B}, {name: C}]
transitions:
  - {name: First, delay: {type: exponential, rate: 0.1}}
  - {name: Second, delay: {type: weibull, scale: 2, shape: 2}}
arcs: [{from: A, to: First}, {from: First, to: B}, {from: B, to: Second}, {from: Second, to: C}]
measures: [{name: Both, kind: instant, value: C}]
analysis: {horizon: 2}
`))
	if err != nil {
		t.Fatal(err)
	}
	// First fires in step one, then Second's hazard, age/2, is read at age 0 or 1/2.
	for half, want := range map[bool]float64{false: 0, true: 0.1 * 0.25} {
		settings := plainRun(1)
		settings.HalfStep = &half
		if got := analyseWith(t, p, settings, engine.Options{}).Measures[0].Value; math.Abs(got-want) > 1e-9 {
			t.Errorf("half step %v: %v, want %v", half, got, want)
		}
	}
}

func TestTooLargeAStepWarnsAndKeepsProbabilities(t *testing.T) {
	for _, integrator := range engine.Integrators() {
		settings := plainRun(1)
		settings.Integrator = integrator
		r := analyseWith(t, oneFiring(t, "{type: exponential, rate: 3}", 2), settings, engine.Options{})
		if got, want := r.Measures[0].Value, 1-math.Exp(-6); math.Abs(got-want) > 1e-14 || !warns(r, "too large for the hazard of Go") {
			t.Errorf("%s: %v with warnings %q, want %v and a warning", integrator, got, r.Warnings, want)
		}
	}
}

func TestFixedDelayBetweenStepsKeepsItsMean(t *testing.T) {
	p := oneFiring(t, "{type: deterministic, value: 2.3}", 5)
	p.Measures = []engine.Measure{{Name: "Wait", Kind: engine.Accumulated, Value: "A"}}
	if r := analyseWith(t, p, plainRun(1), engine.Options{}); math.Abs(r.Measures[0].Value-2.3) > 1e-12 || !warns(r, "delay 2.3 of Go") {
		t.Errorf("mean delay %v with warnings %q, want 2.3 and a warning", r.Measures[0].Value, r.Warnings)
	}
}

func TestCachingChangesNoResult(t *testing.T) {
	for _, name := range []string{"warranty", "time-dependent", "chain", "proof-test", "immediate"} {
		settings := engine.Analysis{Method: "classic", Refinements: new(0), Integrator: "trapezoid"}
		cached := analyseWith(t, referenceModel(t, name), settings, engine.Options{})
		settings.NoCache = true
		for i, m := range analyseWith(t, referenceModel(t, name), settings, engine.Options{}).Measures {
			if m.Value != cached.Measures[i].Value {
				t.Errorf("%s, %s: %v without the cache, %v with it", name, m.Name, m.Value, cached.Measures[i].Value)
			}
		}
	}
}

// A firing at time t goes left with probability t, so P(left by 1) = ∫ t e⁻ᵗ dt = 1 − 2/e.
func TestPublishedMethodsFollowSuccessorsThatChangeWithTime(t *testing.T) {
	p, err := engine.Parse([]byte(`format: 1
places: [{name: A, tokens: 1}, {name: B}, {name: L}, {name: R}]
transitions:
  - {name: Go, delay: {type: exponential, rate: 1}}
  - {name: Left, delay: {type: immediate}, weight: time}
  - {name: Right, delay: {type: immediate}, weight: 1 - time}
arcs: [{from: A, to: Go}, {from: Go, to: B}, {from: B, to: Left}, {from: Left, to: L}, {from: B, to: Right}, {from: Right, to: R}]
measures: [{name: Went, kind: instant, value: L}]
analysis: {horizon: 1}
`))
	if err != nil {
		t.Fatal(err)
	}
	for _, settings := range []engine.Analysis{{Method: "classic", Tolerance: 1e-6}, {Method: "vts", Criterion: "mean", Tolerance: 1e-3}} {
		m := analyseWith(t, p, settings, engine.Options{}).Measures[0]
		if want := 1 - 2/math.E; math.Abs(m.Value-want) > m.Error || m.Error > settings.Tolerance {
			t.Errorf("%s: %v ± %v, want %v", settings.Method, m.Value, m.Error, want)
		}
	}
}

func TestRefinementsArriveOneByOne(t *testing.T) {
	var arrived []int
	r := analyseWith(t, referenceModel(t, "cashier"), engine.Analysis{Method: "classic", Step: 0.4, Factor: 3, Refinements: new(3)},
		engine.Options{Progress: func(p engine.Progress) {
			if p.Best != nil {
				arrived = append(arrived, len(p.Best.Measures[0].Refinement.Runs))
			}
		}})
	m := r.Measures[0]
	if !slices.Equal(arrived, []int{1, 2, 3}) || !r.Converged {
		t.Errorf("results arrived with %v runs; converged %v", arrived, r.Converged)
	}
	for i, run := range m.Refinement.Runs {
		if want := 0.4 / math.Pow(3, float64(i)); math.Abs(run.Step-want) > 1e-15 {
			t.Errorf("run %d has step %v, want %v", i+1, run.Step, want)
		}
	}
	if want := (1 + math.Exp(-2.4)) / 2; math.Abs(m.Value-want) > m.Error || m.Error > 1e-3 || math.Abs(m.Refinement.Order-1) > 0.05 {
		t.Errorf("%v ± %v at order %v, want %v at order 1", m.Value, m.Error, m.Refinement.Order, want)
	}
}

func TestDroppedProbabilityCountsInTheError(t *testing.T) {
	settings := engine.Analysis{Method: "classic", Step: 0.1, Cutoff: new(1e-6)}
	m := analyseWith(t, referenceModel(t, "rare-event"), settings, engine.Options{}).Measures[0]
	if m.Value != 0 || m.Error < 4.99975e-9 {
		t.Errorf("%v ± %v: the cut-off should erase the event, and the error should own up to it", m.Value, m.Error)
	}
}

func TestRunsThatCannotSeeADelayClaimNoError(t *testing.T) {
	for name, settings := range map[string]engine.Analysis{
		"narrow-window": {Method: "classic", Step: 1},
		"rare-event":    {Method: "vts", Criterion: "mean", Threshold: 0.1},
	} {
		r := analyseWith(t, referenceModel(t, name), settings, engine.Options{})
		if r.Measures[0].ErrorKind != engine.NoError || !warns(r, "its error is unknown") {
			t.Errorf("%s: error kind %q, warnings %q", name, r.Measures[0].ErrorKind, r.Warnings)
		}
	}
}

func TestEveryCriterionApproachesTheWarrantyCost(t *testing.T) {
	const cost = 33.18247166508
	for criterion, threshold := range map[string]float64{"orig-prob": 1e-3, "mean": 1e-3, "trans-prob": 1e-3, "global-prob": 1e-3, "unanimous": 1e-6} {
		r := analyseWith(t, referenceModel(t, "warranty"), engine.Analysis{Method: "vts", Criterion: criterion, Threshold: threshold}, engine.Options{})
		m := r.Measures[0]
		if math.Abs(m.Value-cost) > 2e-3*cost {
			t.Errorf("%s: %v, want %v", criterion, m.Value, cost)
		}
		if extrapolated := len(m.Refinement.Runs) == 2 && m.ErrorKind == engine.Estimate; extrapolated != (criterion == "mean") {
			t.Errorf("%s: %d runs, error kind %q; only mean is extrapolated", criterion, len(m.Refinement.Runs), m.ErrorKind)
		}
		if warns(r, "not applicable") != (criterion == "global-prob") {
			t.Errorf("%s warns %q", criterion, r.Warnings)
		}
	}
}

func TestPublishedMethodsGiveTheStandardStatistics(t *testing.T) {
	free := (1 + math.Exp(-2.4)) / 2
	want := map[engine.Statistic]map[string]float64{
		engine.Marked: {"Free": free}, engine.InMarking: {"Busy=1": 1 - free}, engine.Enabled: {"Serve": 1 - free},
		engine.Firings: {"Arrive": 0.6 + (1-math.Exp(-2.4))/4},
	}
	for _, settings := range []engine.Analysis{{Method: "classic", Step: 0.05}, {Method: "vts", Criterion: "mean", Threshold: 0.005}} {
		found := 0
		for _, m := range analyseWith(t, referenceModel(t, "cashier"), settings, engine.Options{Statistics: true}).Statistics {
			if value, listed := want[m.Statistic][m.Name]; listed {
				found++
				if last := m.Curve.Values[len(m.Curve.Values)-1]; math.Abs(m.Value-value) > 1e-4 || last != m.Value {
					t.Errorf("%s, %s of %s: %v, its curve ending at %v, want %v", settings.Method, m.Statistic, m.Name, m.Value, last, value)
				}
			}
		}
		if found != len(want) {
			t.Errorf("%s gave %d of the %d statistics", settings.Method, found, len(want))
		}
	}
}

func TestPublishedMethodsRefuseBadSettings(t *testing.T) {
	for words, settings := range map[string]engine.Analysis{
		"step must be":        {Method: "classic", Step: -1},
		"too small":           {Method: "classic", Step: 1e-300},
		"factor":              {Method: "classic", Factor: 1},
		"cutoff":              {Method: "classic", Cutoff: new(1.0)},
		"refinements":         {Method: "classic", Refinements: new(-1)},
		"euler, trapezoid":    {Method: "classic", Integrator: "simpson"},
		"orig-prob, mean":     {Method: "vts", Criterion: "best"},
		"threshold":           {Method: "vts", Threshold: math.NaN()},
		"estimates its error": {Method: "vts", Criterion: "unanimous", Integrator: "euler"},
	} {
		p := referenceModel(t, "cashier")
		settings.Horizon = p.Analysis.Horizon
		p.Analysis = settings
		_, err := engine.Analyse(t.Context(), p, engine.Options{})
		if problems, ok := errors.AsType[engine.Problems](err); !ok || !strings.Contains(problems.Error(), words) {
			t.Errorf("%+v: error %v, want a problem about %q", settings, err, words)
		}
	}
}

func TestPublishedMethodsStopWhenTold(t *testing.T) {
	for _, method := range []string{"classic", "vts"} {
		p := referenceModel(t, "repairable")
		p.Analysis.Method, p.Analysis.Tolerance = method, 1e-14
		r, err := engine.Analyse(t.Context(), p, engine.Options{Memory: 8 << 20, TimeLimit: time.Second})
		if err != nil || r.Converged || !warns(r, "did not fit the limits") {
			t.Errorf("%s beyond its limits: %+v, %v", method, r, err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		if _, err := engine.Analyse(ctx, p, engine.Options{Progress: func(engine.Progress) { cancel() }}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s when cancelled: %v", method, err)
		}
		cancel()
	}
}

func TestProxelTreeOfTheCashier(t *testing.T) {
	p := referenceModel(t, "cashier")
	p.Analysis.Step = 0.2 // each step moves a tenth
	levels, err := engine.ProxelTree(t.Context(), p, 3, 4)
	if err != nil || len(levels) != 3 {
		t.Fatal(levels, err)
	}
	got := fmt.Sprintf("%.2f %v", levels[2].Time, len(levels[2].Proxels))
	for _, proxel := range levels[2].Proxels {
		got += fmt.Sprintf("; %s %.2f %v", proxel.Marking, proxel.Probability, proxel.Parents)
	}
	if want := "0.40 2; Free=1 0.82 [{0 false} {1 true}]; Busy=1 0.18 [{0 true} {1 false}]"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestProxelTreeStartsWhereSomethingCanFire(t *testing.T) {
	p := oneFiring(t, "{type: uniform, min: 10, max: 14}", 20)
	p.Analysis.Step = 1
	levels, err := engine.ProxelTree(t.Context(), p, 2, 4)
	if err != nil || levels[0].Time != 10 || len(levels[1].Proxels) != 2 || math.Abs(levels[1].Proxels[1].Probability-0.25) > 1e-8 {
		t.Errorf("%+v, %v; want a quarter to fire in the step from time 10", levels, err)
	}
}

func TestCompareRunsEachContenderWithRisingEffort(t *testing.T) {
	contenders := slices.DeleteFunc(engine.Contenders(), func(c engine.Contender) bool { return c.Name != "classic" })
	var ticks time.Duration
	updates := 0
	c, err := engine.Compare(t.Context(), referenceModel(t, "cashier"), engine.CompareOptions{
		Options: engine.Options{TimeLimit: time.Minute}, Contenders: contenders,
		Clock:  func() time.Duration { ticks += 2 * time.Second; return ticks },
		Update: func(*engine.Comparison) { updates++ },
	})
	if err != nil || len(c.Entries) != 1 || len(c.Entries[0].Results) < 4 || updates != len(c.Entries[0].Results) {
		t.Fatalf("%+v after %d updates: %v", c, updates, err)
	}
	before, exact := math.Inf(1), (1+math.Exp(-2.4))/2
	for i, r := range c.Entries[0].Results {
		miss := math.Abs(r.Measures[0].Value - exact)
		if miss > 0.55*before {
			t.Errorf("effort %d misses by %v, after %v", i, miss, before)
		}
		before = miss
	}
}
