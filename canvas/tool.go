package canvas

import (
	"fmt"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// Tool decides what a click or a drag on the page does.
type Tool int

// The tools.
const (
	SelectTool Tool = iota
	PlaceTool
	TransitionTool
	ImmediateTool
	ArcTool
	InhibitorTool
	NoteTool
)

// tools describes each Tool; the icon is a filled SVG path, 24 units square.
var tools = [...]struct{ title, key, icon string }{
	SelectTool:     {"Select", "V", "M6 3v16l4.2-3.8 2.6 5.8 2.4-1.1-2.6-5.7h5.6z"},
	PlaceTool:      {"Place", "P", circle(12, 12, 9) + circle(12, 12, -7) + circle(12, 12, 2.5)},
	TransitionTool: {"Transition", "T", "M7 3v18h10V3zm2 2h6v14H9z"},
	ImmediateTool:  {"Immediate", "I", "M10 3v18h4V3z"},
	ArcTool:        {"Arc", "A", "M3.3 19.3l1.4 1.4 11-11 2.6 2.6L21 3l-9.3 2.7 2.6 2.6z"},
	InhibitorTool:  {"Inhibitor", "O", "M3.3 19.3l1.4 1.4 9.3-9.3-1.4-1.4z" + circle(16.5, 7.5, 4.5) + circle(16.5, 7.5, -2.5)},
	NoteTool:       {"Note", "N", "M4 4v16h11l5-5V4zm2 2h12v8h-4v4H6zm2 2v1.6h8V8zm0 3v1.6h5V11z"},
}

// circle returns the path of a circle; a negative radius cuts a hole. It is
// made of curves because Fyne misdraws SVG arcs.
func circle(x, y, radius float64) string {
	const k = 0.5523 // the handle of a quarter circle
	w, h := radius, math.Abs(radius)
	return fmt.Sprintf("M%g %gc%g 0 %g %g %g %gs%g %g %g %gs%g %g %g %gs%g %g %g %gz", x, y-h,
		k*w, w, h-k*h, w, h, k*w-w, h, -w, h, -w, k*h-h, -w, -h, w-k*w, -h, w, -h)
}

// Tools lists the tools in the order of a toolbar.
func Tools() []Tool {
	all := make([]Tool, len(tools))
	for i := range all {
		all[i] = Tool(i)
	}
	return all
}

// String returns the tool's title.
func (t Tool) String() string { return tools[t].title }

// Key returns the letter that picks the tool.
func (t Tool) Key() string { return tools[t].key }

// Icon returns the tool's picture, in the theme's colours.
func (t Tool) Icon() fyne.Resource {
	svg := `<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24" viewBox="0 0 24 24"><path d="` + tools[t].icon + `"/></svg>`
	return theme.NewThemedResource(fyne.NewStaticResource("tool-"+t.String()+".svg", []byte(svg)))
}

// Tool returns the current tool.
func (e *Editor) Tool() Tool { return e.tool }

// SetTool picks a tool, which stays until another is picked or Escape is pressed.
func (e *Editor) SetTool(t Tool) {
	if t == e.tool || e.locked {
		return
	}
	e.tool, e.carried = t, nil
	e.cancel()
	e.focus()
	if e.OnTool != nil {
		e.OnTool(t)
	}
}
