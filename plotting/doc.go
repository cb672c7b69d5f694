// Package plotting presents results as numbers, tables, charts and reports.
//
// A [Table] or a [Chart] is plain data. Functions such as [SummaryTable] and
// [ExtrapolationChart] build them from the engine's results; their methods
// draw and export them. The window and the command line share all of it.
package plotting
