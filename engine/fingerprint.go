package engine

import (
	"crypto/sha256"
	"encoding/hex"
)

// Fingerprint sums up all in a project that can change a result: not its
// drawing, notes, name or description. Results are stale once it has changed.
// It is empty for a project that cannot be written.
func Fingerprint(p *Project) string {
	p = p.Clone()
	p.Name, p.Description, p.Notes, p.Results = "", "", nil, ""
	for i := range p.Places {
		p.Places[i].At, p.Places[i].Label = nil, nil
	}
	for i := range p.Transitions {
		t := &p.Transitions[i]
		t.At, t.Label, t.Rotation = nil, nil, 0
	}
	for i := range p.Arcs {
		p.Arcs[i].Via = nil
	}
	text, err := Marshal(p)
	if err != nil {
		return ""
	}
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:16])
}
