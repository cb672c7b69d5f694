package engine

import "github.com/proxel-studio/proxel/engine/internal/dist"

// The types of delay and their parameters; docs/distributions.md defines them.
type (
	DelayType  = dist.Type
	DelayForm  = dist.Form
	DelayField = dist.Field
	DelayUnit  = dist.Unit
)

// The units of a delay's fields.
const (
	NoUnit   = dist.NoUnit
	TimeUnit = dist.TimeUnit
	RateUnit = dist.RateUnit
	FITUnit  = dist.FITUnit
)

// DelayTypes lists the types that a [Delay] may have, with their keys.
func DelayTypes() []DelayType { return dist.Types() }
