package engine

// Findings is what has been computed for a project. Any part may be nil.
type Findings struct {
	Model     string  // the [Fingerprint] of the project that Base and Scenarios come from
	Base      *Result // for the project's own parameter values
	Scenarios *Study
}
