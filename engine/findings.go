package engine

// Findings is what has been computed for a project. Any part may be nil.
type Findings struct {
	Analysed
}

// Analysed is the results for a project's own values and for its scenarios.
type Analysed struct {
	Model     string // the project's [Fingerprint]
	Base      *Result
	Scenarios *Study
}
