package engine

import (
	"fmt"
	"slices"

	"github.com/proxel-studio/proxel/engine/internal/formula"
	"github.com/proxel-studio/proxel/engine/internal/rules"
)

// Check lists what is wrong with a project as it is written, errors first. It
// does not run the net, and is quick enough to follow every edit.
//
// A missing horizon is only a warning here, because a run may supply one.
func Check(p *Project) Problems {
	_, problems := compileDraft(p)
	problems = append(problems, checkScenarios(p)...)
	return errorsFirst(problems)
}

// compileDraft compiles a project that may still lack its horizon.
func compileDraft(p *Project) (*rules.Net, Problems) {
	if !rules.LacksHorizon(p) {
		return rules.Compile(p)
	}
	draft := *p
	draft.Analysis.Horizon = "1"
	net, problems := rules.Compile(&draft)
	return net, append(problems, Problem{
		Element: Element{Kind: AnalysisElement},
		Warning: true,
		Message: "horizon: is not set; an analysis needs the time up to which to look",
	})
}

func errorsFirst(problems Problems) Problems {
	var errors, warnings Problems
	for _, problem := range problems {
		if problem.Warning {
			warnings = append(warnings, problem)
		} else {
			errors = append(errors, problem)
		}
	}
	return slices.Concat(errors, warnings)
}

func checkScenarios(p *Project) (problems Problems) {
	if len(p.Scenarios) == 0 {
		return nil
	}
	scope, _ := rules.Scope(p)
	scope.Places, scope.Time = nil, false
	parameters, names := map[string]bool{}, map[string]bool{}
	for _, parameter := range p.Parameters {
		parameters[parameter.Name] = true
	}
	for i, scenario := range p.Scenarios {
		report := func(message string) {
			element := Element{Kind: ScenarioElement, Index: i}
			problems = append(problems, Problem{Element: element, Name: scenario.Name, Message: message})
		}
		if scenario.Name == "" {
			report("has no name")
		} else if names[scenario.Name] {
			report("another scenario has the same name")
		}
		names[scenario.Name] = true
		for _, set := range scenario.Set {
			if !parameters[set.Name] {
				report(fmt.Sprintf("there is no parameter named %q", set.Name))
			} else if _, err := formula.Compile(string(set.Value), scope); err != nil {
				report(fmt.Sprintf("%s: %v", set.Name, err))
			}
		}
	}
	return problems
}
