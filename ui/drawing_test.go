package ui

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"github.com/proxel-studio/proxel/engine"
)

func TestTokenGameNeverChangesTheProject(t *testing.T) {
	s := withPump(t)
	s.Command("Select All")
	s.Command("Rotate")
	before := s.project()
	s.Command("Token Game")
	s.w.editor.OnTap(0)
	if !s.Shows("Fail fired.") {
		t.Errorf("the window shows %q", s.Texts())
	}
	s.Document.Undo()
	s.Press(fyne.KeyDelete)
	s.Press(fyne.KeyEscape)
	if s.project() != before || !s.Document.Editable() || s.Shows("Fail fired.") {
		t.Error("the game changed the project or did not end")
	}
}

func TestFindSelectsEachMatchInTurn(t *testing.T) {
	s := withPump(t)
	s.Command("Find…")
	test.Type(s.Window.Canvas().Focused(), "AI")
	for _, index := range []int{0, 1, 0} {
		if got, want := s.Document.Selection(), []engine.Element{{Kind: engine.TransitionElement, Index: index}}; !reflect.DeepEqual(got, want) {
			t.Errorf("selected %v, want %v", got, want)
		}
		s.Press(fyne.KeyReturn)
	}
	test.Type(s.Window.Canvas().Focused(), "x")
	if !s.Shows("No match") {
		t.Errorf("the window shows %q", s.Texts())
	}
}

func TestNetIsExportedInEachFormat(t *testing.T) {
	s := withPump(t)
	for format, start := range map[string]string{"PNG": "\x89PNG", "SVG": "<svg", "PDF": "%PDF"} {
		s.Files.Answer = filepath.Join(t.TempDir(), "net")
		path := s.Files.Answer + "." + strings.ToLower(format)
		s.Command("Net as " + format + "…")
		s.Until("the export", func() bool {
			data, _ := os.ReadFile(path)
			return strings.HasPrefix(string(data), start)
		})
		if want := "pump." + strings.ToLower(format); s.Files.Asked.Name != want {
			t.Errorf("suggested %q, want %q", s.Files.Asked.Name, want)
		}
	}
}

func TestSavingTakesANameThatIsStillBeingTyped(t *testing.T) {
	s := withPump(t)
	s.Select(engine.Element{Kind: engine.PlaceElement})
	s.Command("Rename")
	test.Type(s.Window.Canvas().Focused(), "Running")
	s.Command("Save")
	saved, err := engine.Load(s.Document.Path())
	if err != nil || saved.Measures[0].Value != "Running" {
		t.Errorf("saved %+v, %v", saved, err)
	}
}
