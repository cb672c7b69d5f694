package ui

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/proxel-studio/proxel/engine"
)

func TestSaveAndReopen(t *testing.T) {
	s := newStudio(t)
	s.open("warranty")
	s.Fill("Time unit", "km")
	edited := s.project()
	same(t, s.Window.Title(), "*Warranty – Proxel Studio")

	s.Files.Answer = filepath.Join(t.TempDir(), "plans")
	s.Command("Save")
	same(t, s.Files.Asked.Name, "Warranty.proxel")
	same(t, s.Window.Title(), "plans.proxel – Proxel Studio")

	s.Command("New")
	same(t, s.project(), &engine.Project{})
	s.Files.Answer += ".proxel"
	s.Command("Open…")
	s.Until("the file to open", func() bool { return s.Document.Path() != "" })
	reopened := s.project().Clone()
	reopened.Results = ""
	same(t, reopened, edited)
}

func TestBrokenFileLeavesTheProjectAlone(t *testing.T) {
	s := withPump(t)
	s.Fill("Title", "Edited")
	before := s.project()
	for path, message := range map[string]string{
		writeFile(t, "a.proxel", strings.Replace(pump, "tokens", "tokns", 1)): "ine 6",
		filepath.Join(t.TempDir(), "gone.proxel"):                             "gone.proxel",
	} {
		if s.open(path); !s.Shows("Cannot open") || !s.Shows(message) || s.project() != before {
			t.Errorf("%s shows %q", path, s.Texts())
		}
		s.Tap("Close")
	}
}

func TestUnsavedWorkIsDroppedOnlyWhenTheUserSaysSo(t *testing.T) {
	s := newStudio(t)
	s.open("warranty")
	s.Fill("Title", "Edited")
	edited := s.project()
	for _, answer := range []string{"Cancel", "Save"} { // the file dialog is then cancelled
		for _, command := range []string{"New", "Quit"} {
			s.Command(command)
			if s.Tap(answer); s.project() != edited || s.Busy() {
				t.Fatalf("%s, then %s, lost the project", command, answer)
			}
		}
	}
	s.Command("New")
	s.Tap("Don't Save")
	same(t, s.project(), &engine.Project{})

	s.Fill("Title", "Kept")
	s.Files.Answer = filepath.Join(t.TempDir(), "kept.proxel")
	s.Command("New")
	s.Tap("Save")
	if saved, err := engine.Load(s.Files.Answer); err != nil || saved.Name != "Kept" || s.project().Name != "" {
		t.Errorf("saved %+v (%v), and went on to %+v", saved, err, s.project())
	}
}
