package filing

import (
	"path/filepath"
	"strings"

	"github.com/proxel-studio/proxel/engine"
	"github.com/proxel-studio/proxel/ui/internal/host"
)

// save writes the document to its file, and calls then if that succeeds.
func (f *Filing) save(then func()) {
	if path := f.host.Document.Path(); path != "" {
		f.write(path, then)
	} else {
		f.saveAs(then)
	}
}

func (f *Filing) saveAs(then func()) {
	name := strings.TrimSuffix(f.host.Document.Title(), "."+extension) + "." + extension
	f.host.SaveFile(host.FileRequest{Title: "Save As", Name: name, Types: []host.FileType{projectType}}, func(path string) error {
		f.write(path, then)
		return nil
	})
}

func (f *Filing) write(path string, then func()) {
	h := f.host
	if err := engine.Save(path, h.ProjectToSave()); err != nil {
		h.Ask("Cannot save "+filepath.Base(path),
			err.Error()+"\n\nYour work is still open, and any earlier file is as it was.",
			host.Choice{Label: "Save Elsewhere…", Run: func() { f.saveAs(then) }})
		return
	}
	f.saves++
	h.Document.MarkSaved(path)
	h.Status("Saved " + path + ".")
	then()
}
