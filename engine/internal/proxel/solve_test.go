package proxel

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/proxel-studio/proxel/engine/internal/job"
	"github.com/proxel-studio/proxel/engine/internal/model"
	"github.com/proxel-studio/proxel/engine/internal/result"
)

// closedForm is a net whose measures are known exactly.
type closedForm struct {
	name string
	make func() (*sketch, []float64)
}

var closedForms = []closedForm{
	{"a chain of fixed delays ties with one", func() (*sketch, []float64) {
		s := newSketch(4, "Idle")
		s.link("Begin", "Idle", "A Open", uniform(0, 1))
		s.link("First", "A", "B", after(0.1))
		s.link("Second", "B Open", "Chain", after(0.2)).Weight = "3"
		s.link("Whole", "Open", "Single", after(0.3))
		return s.measure(model.Instant, "Chain"), []float64{0.75}
	}},
	{"a timeout at the end of a support never wins", func() (*sketch, []float64) {
		s := newSketch(9, "Idle")
		s.link("Begin", "Idle", "Busy", exponentially(1))
		s.link("Work", "Busy", "Idle", uniform(0, 2))
		s.link("Timeout", "Busy", "Late", after(2))
		return s.measure(model.Reach, "Late > 0"), []float64{0}
	}},
	{"an event at the horizon counts", func() (*sketch, []float64) {
		s := newSketch(0.7, "On")
		s.link("Tick", "On", "On", after(0.1))
		return s.measure(model.Impulse, "Tick"), []float64{7}
	}},
	{"periods that no step divides", func() (*sketch, []float64) {
		s := newSketch(10, "A", "B")
		s.link("Slow", "A", "A", after(math.Pi))
		s.link("Fast", "B", "B", after(math.Sqrt2))
		return s.measure(model.Impulse, "Slow").measure(model.Impulse, "Fast"), []float64{3, 7}
	}},
	{"a guard on time", func() (*sketch, []float64) {
		s := newSketch(3, "Up")
		s.link("Fail", "Up", "Down", weibull(2, 2)).Guard = "time >= 1.3"
		return s.measure(model.Instant, "Up").measure(model.MeanTimeTo, "Down > 0"),
			[]float64{math.Exp(-0.85 * 0.85), 1.3 + math.Sqrt(math.Pi)}
	}},
	{"breaks that no step divides", func() (*sketch, []float64) {
		s := newSketch(3, "Up")
		s.link("Fail", "Up", "Down", exponentially(1)).Guard = "time > 1 && time < 2.0003"
		return s.measure(model.Instant, "Up"), []float64{math.Exp(-1.0003)}
	}},
	{"a mean time under a rate that grows", func() (*sketch, []float64) {
		s := newSketch(1, "Up")
		s.link("Fail", "Up", "Down", model.Delay{Type: "exponential", Values: map[string]model.Expr{"rate": "2 * time"}})
		return s.measure(model.MeanTimeTo, "Down > 0"), []float64{math.Sqrt(math.Pi) / 2}
	}},
	{"a delay read from the time at its start", func() (*sketch, []float64) {
		s := newSketch(3, "A")
		s.link("First", "A", "B", uniform(0, 2))
		s.link("Second", "B", "C", model.Delay{Type: "uniform", Values: map[string]model.Expr{"min": "0", "max": "4 + time"}})
		return s.measure(model.Instant, "C"), []float64{3.5*math.Log(1.5) - 1} // ∫ (3−x)/(4+x) dx/2 over [0, 2]
	}},
	{"a periodic net in the long run", func() (*sketch, []float64) {
		s := newSketch(1, "Up")
		s.link("Stop", "Up", "Down", after(7))
		s.link("Go", "Down", "Up", after(2))
		return s.measure(model.LongRun, "Down"), []float64{2.0 / 9}
	}},
	{"two recurrent classes", func() (*sketch, []float64) {
		s := newSketch(1, "New")
		s.link("Good", "New", "Up", uniform(0, 1))
		s.link("Bad", "New", "Scrap", uniform(0, 4))
		s.link("Fail", "Up", "Down", weibull(3, 2))
		s.link("Repair", "Down", "Up", after(1))
		return s.measure(model.LongRun, "Down").measure(model.MeanTimeTo, "Scrap > 0"),
			[]float64{0.875 / (1 + 1.5*math.Sqrt(math.Pi)), math.Inf(1)}
	}},
	{"heavy tails", func() (*sketch, []float64) {
		s := newSketch(1, "A")
		s.link("First", "A", "B", delay("pareto", "scale shape", 1, 1.5))
		s.link("Second", "B", "C", delay("pareto", "scale shape", 1, 0.9))
		return s.measure(model.MeanTimeTo, "B > 0").measure(model.MeanTimeTo, "C > 0"), []float64{3, math.Inf(1)}
	}},
	{"an unbounded queue in the long run", func() (*sketch, []float64) {
		s := newSketch(1)
		s.link("Arrive", "", "Jobs", exponentially(0.6))
		s.link("Serve", "Jobs", "", after(1))
		return s.measure(model.LongRun, "Jobs"), []float64{0.6 + 0.36/0.8} // Pollaczek-Khinchine
	}},
	{"a probability of 1e-100", func() (*sketch, []float64) {
		s := newSketch(1, "Up")
		s.link("Fail", "Up", "Down", weibull(1e25, 4))
		return s.measure(model.Reach, "Down > 0"), []float64{1e-100}
	}},
	{"an exponential delay far shorter than a step", func() (*sketch, []float64) {
		s := repairable(1e4, gamma(2, 5e3), exponentially(1e4))
		// Without the repair's 1e-4, failures follow the Erlang renewal function.
		return s, []float64{0.75 + math.Exp(-4)/4, 1e-8 * (1 - math.Exp(-4))}
	}},
}

func TestClosedForms(t *testing.T) {
	for _, c := range closedForms {
		t.Run(c.name, func(t *testing.T) {
			s, exact := c.make()
			r := solve(t, s.job(t, 1e-5))
			if !r.Converged {
				t.Errorf("not converged: %v", r.Warnings)
			}
			for i, m := range r.Measures {
				if m.Value != exact[i] && !(math.Abs(m.Value-exact[i]) <= m.Error) {
					t.Errorf("%s = %.12g ± %.2g, want %.12g", m.Name, m.Value, m.Error, exact[i])
				}
			}
		})
	}
}

func TestCurveBandCoversTheTruth(t *testing.T) {
	r := solve(t, repairable(10, gamma(2.5, 0.8), after(0.7)).job(t, 1e-6))
	curve, short := r.Measures[1].Curve, 0
	for i, time := range curve.Times {
		_, down := alternate(func(lives, repairs int) float64 { return gammaBy(2.5*float64(lives), 0.8, time-0.7*float64(repairs)) })
		if miss := math.Abs(curve.Values[i] - down); miss > 3*curve.Errors[i]+1e-15 || curve.Errors[i] > 1e-3 {
			t.Errorf("at %v: %v ± %v, want %v", time, curve.Values[i], curve.Errors[i], down)
		} else if miss > curve.Errors[i]+1e-15 {
			short++
		}
	}
	if len(curve.Times) != job.CurvePoints+1 || short > 2 {
		t.Errorf("%d of %d points are not covered", short, len(curve.Times))
	}
}

func crewOfTwo(horizon float64) *sketch {
	return twoUnits(horizon, [2]model.Delay{uniform(1, 3), uniform(1, 3)}, uniform(0.5, 1.5))
}

func TestMarkingsAddUpToOne(t *testing.T) {
	j := crewOfTwo(6).job(t, 1e-4)
	j.Markings = true
	r := solve(t, j)
	sum, spread := 0.0, 0.0
	for _, m := range r.Statistics {
		sum, spread = sum+m.Value, spread+m.Error
	}
	if len(r.Statistics) != 5 || math.Abs(sum-1) > spread || spread > 1e-3 {
		t.Errorf("%d markings add up to %v ± %v", len(r.Statistics), sum, spread)
	}
}

func TestWorkersDoNotChangeTheResult(t *testing.T) {
	var curves []result.Curve
	for _, workers := range []int{1, 2, 5} {
		j := crewOfTwo(6).job(t, 1e-5)
		j.Workers = workers
		curves = append(curves, solve(t, j).Measures[0].Curve)
	}
	if !reflect.DeepEqual(curves[0], curves[1]) || !reflect.DeepEqual(curves[0], curves[2]) {
		t.Error("the curves differ")
	}
}

func TestLimitsEndARunWithAnHonestValue(t *testing.T) {
	stages, scales := [3]int{3, 2, 2}, [3]float64{0.7, 1, 0.4}
	exact := twoUnitsDown(5, stages, scales)
	for reason, limit := range map[string]func(*job.Job){
		"time limit":    func(j *job.Job) { j.Progress = func(result.Progress) { time.Sleep(time.Until(j.Deadline)) } },
		"memory budget": func(j *job.Job) { j.Deadline, j.Memory = time.Now().Add(time.Minute), 1<<20 },
	} {
		j := twoUnits(5, [2]model.Delay{gamma(3, 0.7), gamma(2, 1)}, gamma(2, 0.4)).job(t, 1e-10)
		j.Deadline, j.Workers = time.Now().Add(time.Second), 1
		limit(&j)
		r := solve(t, j)
		m := r.Measures[0]
		if r.Converged || !strings.Contains(strings.Join(r.Warnings, ""), reason) || math.Abs(m.Value-exact) > m.Error {
			t.Errorf("%s: %v ± %v for %v; %v", reason, m.Value, m.Error, exact, r.Warnings)
		}
	}
}

func TestTooLargeAndCancelled(t *testing.T) {
	s := newSketch(10, slices.Repeat([]string{"Up"}, 12)...)
	s.link("Fail", "Up", "Up", weibull(1, 3)).Servers = model.InfiniteServers
	j := s.measure(model.Impulse, "Fail").job(t, 1e-4)
	j.Memory = 8 << 20
	if _, err := Solve(t.Context(), j); !errors.Is(err, job.ErrTooLarge) {
		t.Errorf("got %v, want ErrTooLarge", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	j = crewOfTwo(10).job(t, 1e-10)
	j.Progress = func(result.Progress) { cancel() }
	if _, err := Solve(ctx, j); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want Canceled", err)
	}
}
