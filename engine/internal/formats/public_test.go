package formats_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/proxel-studio/proxel/engine"
	"github.com/proxel-studio/proxel/engine/internal/formats"
	"github.com/proxel-studio/proxel/engine/internal/rules"
)

// publicFiles holds other tools' real files, which are not part of the repository.
const publicFiles = "../../../../shared/public-files"

// publicNets gives the rows of a table there that are about nets.
func publicNets(t *testing.T, table string) (rows [][]string) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(publicFiles, table))
	if err != nil {
		t.Skipf("other tools' files are not at hand: %v", err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(data)), "\n")[1:] {
		if !strings.HasPrefix(line, "dft/") {
			rows = append(rows, strings.Split(line, "\t"))
		}
	}
	return rows
}

func TestPublicNetsOpenOrAreRefused(t *testing.T) {
	refusals := map[string]string{
		"pnml/iso-coloured-priority.pnml": "coloured", "pipe/coloured-reader-writer.xml": "several colours",
		"pnpro/PhilosophersCPN.PNPRO": "coloured", "timenet/scpn-simple.xml": "coloured",
		"tapn/stochastic-consumer-producer.tapn": "tokens have ages",
	}
	for _, row := range publicNets(t, "INDEX.tsv") {
		data := must(os.ReadFile(filepath.Join(publicFiles, row[0])))
		if reason, isRefused := refusals[row[0]]; isRefused {
			if _, err := engine.Parse(data); err == nil || !strings.Contains(err.Error(), reason) {
				t.Errorf("%s: error %v, want %q", row[0], err, reason)
			}
			continue
		}
		var places, transitions, arcs int
		for _, net := range must(engine.ParseFile(data)).Nets {
			p := must(net.Project, net.Refusal)
			places, transitions, arcs = places+len(p.Places), transitions+len(p.Transitions), arcs+len(p.Arcs)
			p.Analysis.Horizon = "1"
			_, problems := rules.Compile(p)
			for _, problem := range problems {
				if !problem.Warning && !strings.Contains(problem.Message, "delay: is not set") && problem.Message != "has no value" {
					t.Errorf("%s: %v", row[0], problem)
				}
			}
		}
		if got, want := fmt.Sprint(places, transitions, arcs), strings.Join(row[5:8], " "); got != want {
			t.Errorf("%s has %s places, transitions and arcs, want %s", row[0], got, want)
		}
	}
}

func TestPublishedResults(t *testing.T) {
	for _, row := range publicNets(t, "EXPECTED.tsv") {
		t.Run(row[0]+" "+row[1], func(t *testing.T) {
			p, quantity := must(engine.Load(filepath.Join(publicFiles, row[0]))), row[1]
			if binding, rest, found := strings.Cut(quantity, ": "); found {
				name, value, _ := strings.Cut(binding, "=")
				p.Parameters[slices.IndexFunc(p.Parameters, func(p engine.Parameter) bool { return p.Name == name })].Value = engine.Expr(value)
				quantity = rest
			}
			want, tolerance := must(strconv.ParseFloat(row[3], 64)), 1e-6
			if len(row) > 5 && strings.Contains(row[5], "approximate") {
				tolerance = 1e-4
			}
			if got := published(t, p, quantity, row[2]); math.Abs(got-want) > tolerance*want {
				t.Errorf("got %v, want %v", got, want)
			}
			if data, _, err := formats.Write("pnpro", p); err == nil {
				if got := published(t, must(engine.Parse(data)), quantity, row[2]); math.Abs(got-want) > tolerance*want {
					t.Errorf("by way of PNPRO: got %v, want %v", got, want)
				}
			}
		})
	}
}

// published computes a quantity as the table words it.
func published(t *testing.T, p *engine.Project, quantity, time string) float64 {
	t.Helper()
	if strings.HasPrefix(quantity, "reachable markings") {
		markings, _ := reachabilityGraph(t, p)
		return markings
	} else if quantity == "reachability graph edges" {
		_, edges := reachabilityGraph(t, p)
		return edges
	}
	m, horizon := engine.Measure{Kind: engine.LongRun}, engine.Expr("")
	if strings.HasPrefix(quantity, "mean time to") {
		m.Kind, m.Vanishing = engine.MeanTimeTo, true
	} else if time != "steady state" {
		m.Kind, m.Vanishing, horizon = engine.Reach, true, engine.Expr(time)
	}
	condition := strings.NewReplacer("P(", "", ")", "", "first passage to", "", "mean time to", "", "reached", "", " and ", " && ", "=", "==").Replace(quantity)
	if marked, isMarking := strings.CutPrefix(condition, "marking "); isMarking {
		condition = "true"
		for _, place := range p.Places {
			condition += fmt.Sprintf(" && %s == %v", place.Name, slices.Contains(strings.Fields(strings.Trim(marked, "{}")), place.Name))
		}
	}
	m.Value = engine.Expr(condition)
	return valueOf(t, p, m, horizon, 1e-7)
}

// reachabilityGraph counts vanishing markings too. Untimed transitions compete as equals.
func reachabilityGraph(t *testing.T, p *engine.Project) (markings, edges float64) {
	t.Helper()
	p = p.Clone()
	p.Analysis.Horizon = "1"
	for i, transition := range p.Transitions {
		if transition.Delay.Type == "" {
			p.Transitions[i].Delay.Type = "immediate"
		}
	}
	net, problems := rules.Compile(p)
	if net == nil {
		t.Fatal(problems)
	}
	seen := map[string]bool{net.Describe(net.Initial): true}
	for queue := []rules.Marking{net.Initial}; len(queue) > 0; queue = queue[1:] {
		env := &rules.Env{Marking: queue[0]}
		disabled := func(t int32) bool { return must(net.Degree(t, env)) == 0 }
		fireable := slices.DeleteFunc(slices.Clone(net.Exponentials), disabled)
		if immediates := slices.DeleteFunc(slices.Clone(net.Immediates), disabled); len(immediates) > 0 {
			fireable = nil
			for _, choice := range must(net.Choose(immediates, env, nil)) {
				fireable = append(fireable, immediates[choice.Index])
			}
		}
		for _, transition := range fireable {
			next := &rules.Env{Marking: slices.Clone(env.Marking)}
			if err := net.Fire(transition, next); err != nil {
				t.Fatal(err)
			}
			edges++
			if key := net.Describe(next.Marking); !seen[key] {
				seen[key], queue = true, append(queue, next.Marking)
			}
		}
	}
	return float64(len(seen)), edges
}
