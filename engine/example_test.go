package engine_test

import (
	"context"
	"fmt"
	"log"

	"github.com/proxel-studio/proxel/engine"
)

// A pump wears out and is repaired in eight hours. Its availability in the long
// run is the mean life, 1000·Γ(1.5), over that life plus the repair.
func Example() {
	pump := &engine.Project{
		Places: []engine.Place{{Name: "Up", Tokens: "1"}, {Name: "Down"}},
		Transitions: []engine.Transition{
			{Name: "Fail", Delay: engine.Delay{Type: "weibull", Values: map[string]engine.Expr{"scale": "1000", "shape": "2"}}},
			{Name: "Repair", Delay: engine.Delay{Type: "deterministic", Values: map[string]engine.Expr{"value": "8"}}},
		},
		Arcs: []engine.Arc{
			{From: "Up", To: "Fail"}, {From: "Fail", To: "Down"},
			{From: "Down", To: "Repair"}, {From: "Repair", To: "Up"},
		},
		Measures: []engine.Measure{{Name: "Availability", Kind: engine.LongRun, Value: "Up"}},
		Analysis: engine.Analysis{Tolerance: 1e-6},
	}
	r, err := engine.Analyse(context.Background(), pump, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.5f, converged: %t\n", r.Measures[0].Name, r.Measures[0].Value, r.Converged)
	// Output: Availability 0.99105, converged: true
}

func ExampleLoad() {
	warranty, err := engine.Load("testdata/reference/warranty.proxel")
	if err != nil {
		log.Fatal(err)
	}
	fourYears := []engine.Parameter{{Name: "X", Value: "20000"}, {Name: "Y", Value: "4"}}
	r, err := engine.Analyse(context.Background(), warranty, engine.Options{Set: fourYears})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", r.Measures[0].Value)
	// Output: 153.4
}
