package engine

import (
	"fmt"
	"slices"
	"strings"
)

// withParameters gives the project with the scenario's values, and then those
// of set, in place of its parameters' own.
func withParameters(p *Project, scenario string, set []Parameter) (*Project, error) {
	if scenario != "" {
		i := slices.IndexFunc(p.Scenarios, func(s Scenario) bool { return s.Name == scenario })
		if i < 0 {
			return nil, unknown("scenario", scenario, p.Scenarios, func(s Scenario) string { return s.Name })
		}
		set = slices.Concat(p.Scenarios[i].Set, set)
	}
	changed := *p
	changed.Parameters = slices.Clone(p.Parameters)
	for _, value := range set {
		i := slices.IndexFunc(p.Parameters, func(q Parameter) bool { return q.Name == value.Name })
		if i < 0 {
			return nil, unknown("parameter", value.Name, p.Parameters, func(q Parameter) string { return q.Name })
		}
		changed.Parameters[i].Value = value.Value
	}
	return &changed, nil
}

// unknown is the error for a name that none of the choices has.
func unknown[T Scenario | Parameter | Measure | method](kind, name string, choices []T, nameOf func(T) string) Problems {
	if len(choices) == 0 {
		return Problems{{Message: fmt.Sprintf("there is no %s %q: the project has none", kind, name)}}
	}
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = fmt.Sprintf("%q", nameOf(choice))
	}
	return Problems{{Message: fmt.Sprintf("there is no %s %q; choose from %s", kind, name, strings.Join(names, ", "))}}
}
