package galileo

import (
	"slices"

	"github.com/proxel-studio/proxel/engine/internal/model"
)

func (e *element) inspected() bool {
	return e.kind == basicEvent && slices.ContainsFunc(e.users, func(user *element) bool { return user.kind == inspection })
}

// checkRepair refuses what has no settled meaning in a tree with repair.
func (t *tree) checkRepair() error {
	for _, e := range t.elements {
		var what string
		staged := !e.get("phases", 1).is(1)
		switch {
		case !t.repairable:
			return nil
		case e.exclusive:
			what = "an exclusive priority gate"
		case e.kind == dependency && !e.value.is(1):
			what = "a probabilistic dependency"
		case e.kind == dependency && slices.ContainsFunc(e.children[1:], (*element).isGate):
			what = "a dependency that fails a gate"
		case !e.get("res", 0).is(0) && (staged || !e.has("lambda")):
			what = "res on an event that is not exponential"
		case e.inspected() && (staged || !e.get("interval", 1).is(1)):
			what = "an inspected event whose phases or interval are not 1"
		case staged && !e.get("repair", 0).is(0) && e.isForced():
			what = "a repaired event with phases that a dependency fails"
		default:
			continue
		}
		return refuse(e.line, "%q: %s cannot be translated in a tree with repair or inspections", e.name, what)
	}
	return nil
}

// addRepair starts the repair at the failure, or at the inspection that finds it.
// After an inspection it takes no time, unless it has a rate.
func (n *net) addRepair(e *element) {
	rate := e.get("repair", 0)
	if rate.is(0) && !e.inspected() {
		return
	}
	repair := n.recovery(e, "repaired", repairing)
	if !rate.is(0) {
		repair.atRate(rate.text)
	}
	if e.inspected() {
		repair.takes(n.place(e, "found"))
	}
}

func (n *net) addInspections() error {
	for _, e := range n.elements {
		if e.kind != inspection {
			continue
		}
		waits, looks := n.mark(e, "waits"), n.place(e, "looks")
		starts := n.step(e, "starts", timed).takes(waits).gives(looks)
		if e.threshold == 0 {
			starts.after("deterministic", map[string]model.Expr{"value": e.value.text})
		} else {
			starts.atRate(e.value.text)
		}
		if e.threshold > 1 {
			phase := n.place(e, "phase")
			starts.takes(phase).times(e.threshold - 1)
			n.step(e, "nears", timed).unless(phase).times(e.threshold - 1).gives(phase).atRate(e.value.text)
		}
		for _, child := range e.children {
			if child.kind == basicEvent {
				found := n.place(child, "found")
				n.step(child, "found_by_"+e.stem, inspecting).needs(looks).needs(n.down(child)).unless(found).gives(found)
			}
		}
		n.step(e, "ends", inspecting).takes(looks).gives(waits)
	}
	return nil
}
