// Package engine loads, checks and analyses stochastic Petri nets.
//
// Build a [Project] in code or read one with [Load], then call [Analyse].
package engine

import (
	"github.com/proxel-studio/proxel/engine/internal/model"
	"github.com/proxel-studio/proxel/engine/internal/result"
)

// A project and its elements; docs/file-format.md describes their fields.
type (
	Project     = model.Project
	Expr        = model.Expr
	Point       = model.Point
	Parameter   = model.Parameter
	Place       = model.Place
	Transition  = model.Transition
	Memory      = model.Memory
	Delay       = model.Delay
	DelayPart   = model.DelayPart
	DelayPoint  = model.DelayPoint
	Arc         = model.Arc
	ArcKind     = model.ArcKind
	Note        = model.Note
	Measure     = model.Measure
	MeasureKind = model.MeasureKind
	Firing      = model.Firing
	Scenario    = model.Scenario
	Analysis    = model.Analysis
)

// What is wrong with a project, and where.
type (
	Problem     = model.Problem
	Problems    = model.Problems
	Element     = model.Element
	ElementKind = model.ElementKind
)

// What an analysis finds; docs/results.md describes the fields.
type (
	Result        = result.Result
	MeasureResult = result.Measure
	Statistic     = result.Statistic
	ErrorKind     = result.ErrorKind
	ErrorParts    = result.ErrorParts
	Curve         = result.Curve
	Refinement    = result.Refinement
	Run           = result.Run
	Term          = result.Term
	Progress      = result.Progress
)

// The values of a transition's Memory and Servers, and of an arc's Kind.
const (
	MemoryEnabling  = model.MemoryEnabling
	MemoryAge       = model.MemoryAge
	InfiniteServers = model.InfiniteServers
	ArcNormal       = model.ArcNormal
	ArcInhibitor    = model.ArcInhibitor
	ArcTest         = model.ArcTest
)

// The kinds of measure.
const (
	Instant     = model.Instant
	Accumulated = model.Accumulated
	Average     = model.Average
	Impulse     = model.Impulse
	ImpulseRate = model.ImpulseRate
	Reach       = model.Reach
	MeanTimeTo  = model.MeanTimeTo
	LongRun     = model.LongRun
)

// The kinds of element.
const (
	PlaceElement      = model.PlaceElement
	TransitionElement = model.TransitionElement
	ArcElement        = model.ArcElement
	NoteElement       = model.NoteElement
	ParameterElement  = model.ParameterElement
	MeasureElement    = model.MeasureElement
	ScenarioElement   = model.ScenarioElement
	AnalysisElement   = model.AnalysisElement
)

// The kinds of error.
const (
	Estimate   = result.Estimate
	Confidence = result.Confidence
	NoError    = result.NoError
)

// The standard statistics.
const (
	MeanTokens = result.MeanTokens
	Marked     = result.Marked
	Firings    = result.Firings
	FiringRate = result.FiringRate
	Enabled    = result.Enabled
	InMarking  = result.InMarking
)
