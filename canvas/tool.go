package canvas

import (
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
)

// tools describes each Tool; the icon is a filled SVG path, 24 units square.
var tools = [...]struct{ title, key, icon string }{
	SelectTool:     {"Select", "V", "M6 3v16l4.2-3.8 2.6 5.8 2.4-1.1-2.6-5.7h5.6z"},
	PlaceTool:      {"Place", "P", "M12 3a9 9 0 0 0 0 18 9 9 0 0 0 0-18zm0 2a7 7 0 0 1 0 14 7 7 0 0 1 0-14zm0 4.5a2.5 2.5 0 0 0 0 5 2.5 2.5 0 0 0 0-5z"},
	TransitionTool: {"Transition", "T", "M7 3v18h10V3zm2 2h6v14H9z"},
	ImmediateTool:  {"Immediate", "I", "M10 3v18h4V3z"},
	ArcTool:        {"Arc", "A", "M3.3 19.3l1.4 1.4 11-11 2.6 2.6L21 3l-9.3 2.7 2.6 2.6z"},
	InhibitorTool:  {"Inhibitor", "O", "M3.3 19.3l1.4 1.4 9.3-9.3-1.4-1.4zM16.5 3a4.5 4.5 0 0 0 0 9 4.5 4.5 0 0 0 0-9zm0 2a2.5 2.5 0 0 1 0 5 2.5 2.5 0 0 1 0-5z"},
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
	if t == e.tool {
		return
	}
	e.tool = t
	e.cancel()
	e.focus()
	if e.OnTool != nil {
		e.OnTool(t)
	}
}
