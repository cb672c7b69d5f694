package xpn

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/proxel-studio/proxel/engine/internal/formats/draft"
	"github.com/proxel-studio/proxel/engine/internal/formats/xmltree"
	"github.com/proxel-studio/proxel/engine/internal/formula"
	"github.com/proxel-studio/proxel/engine/internal/model"
)

var timingAttributes = strings.Fields(
	"id property-data-type satellite-x satellite-y priority weight eft lft value lambda k expressions efts lfts normalizationfactor")

func (r *reader) readTiming(ref draft.Ref, property *xmltree.Element) {
	t := &r.Transitions[ref.Index]
	value := func(name string) model.Expr { return r.Translate(ref, name, property.Attr(name), "", r.dialect.Real) }
	class := property.Attr("property-data-type")
	switch strings.ToLower(class[strings.LastIndex(class, ".")+1:]) {
	case "immediate":
		t.Delay = draft.Delay("immediate")
	case "deterministic":
		t.Delay = draft.Delay("deterministic", "value", value("value"))
	case "uniform":
		t.Delay = draft.Delay("uniform", "min", value("eft"), "max", value("lft"))
	case "exponential":
		t.Delay = draft.Delay("exponential", "rate", value("lambda"))
	case "erlang":
		t.Delay = draft.Delay("erlang", "phases", value("k"), "rate", value("lambda"))
	case "expolynomial":
		if t.Delay = expolynomial(property.Attr("expressions"), property.Attr("efts"), property.Attr("lfts")); t.Delay.Type == "" {
			r.Remark(ref, "the density %.80q on [%s, %s] has no counterpart; it is left untimed",
				property.Attr("expressions"), property.Attr("efts"), property.Attr("lfts"))
		}
	default:
		r.Remark(ref, "the distribution %q is not known; it is left untimed", class)
	}
	if t.Delay.Type == "immediate" || t.Delay.Type == "deterministic" {
		t.Priority = r.Translate(ref, "priority", cmp.Or(property.Attr("priority"), "0"), "1", r.dialect.Real)
		t.Weight = r.Translate(ref, "weight", property.Attr("weight"), "1", r.dialect.Real)
	}
	for _, a := range property.Attributes {
		if !slices.Contains(timingAttributes, a.Name) && a.Value != "" {
			r.Remark(ref, "%s=%.80q is left out", a.Name, a.Value)
		}
	}
}

const decimal = `(\d+\.?\d*(?:[eE]-?\d+)?)`

// exmonomial is c * x^n * Exp[-λ x], in which c and the power may be missing.
var exmonomial = regexp.MustCompile(`^(?:` + decimal + `\*)?(x(?:\^(\d{1,2}))?\*)?Exp\[-` + decimal + `?\*?x\]$`)

// expolynomial reads the densities that are standard ones in disguise: a
// constant on an interval, and sums of c·xⁿ·exp(-λx) from 0 to ∞. Such a term
// is an Erlang density of n+1 phases with the weight c·n!/λⁿ⁺¹.
func expolynomial(density, from, to string) model.Delay {
	start, startErr := strconv.ParseFloat(from, 64)
	end, endErr := strconv.ParseFloat(strings.ReplaceAll(to, "∞", "inf"), 64)
	if startErr != nil || endErr != nil {
		return model.Delay{}
	}
	if height, err := strconv.ParseFloat(density, 64); err == nil && height > 0 && 0 <= start && end < math.MaxFloat64 {
		return draft.Delay("uniform", "min", number(start), "max", number(end))
	}
	var parts []model.DelayPart
	for term := range strings.SplitSeq(strings.ReplaceAll(density, " ", ""), "+") {
		match := exmonomial.FindStringSubmatch(term)
		if match == nil || start != 0 || !math.IsInf(end, 1) {
			return model.Delay{}
		}
		factor, _ := strconv.ParseFloat(cmp.Or(match[1], "1"), 64)
		rate, _ := strconv.ParseFloat(cmp.Or(match[4], "1"), 64)
		power := 0.0
		if match[2] != "" {
			power, _ = strconv.ParseFloat(cmp.Or(match[3], "1"), 64)
		}
		parts = append(parts, model.DelayPart{
			Weight: number(factor * math.Gamma(power+1) / math.Pow(rate, power+1)),
			Delay:  draft.Delay("erlang", "phases", number(power+1), "rate", number(rate)),
		})
	}
	if len(parts) == 1 {
		return parts[0].Delay
	}
	return model.Delay{Type: "mixture", Parts: parts}
}

func number(value float64) model.Expr { return model.Expr(formula.Literal(value).String()) }
