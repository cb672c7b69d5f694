package engine_test

import (
	"errors"
	"io/fs"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/proxel-studio/proxel/engine"
)

func TestSaveAndLoad(t *testing.T) {
	want, err := engine.Load("testdata/reference/warranty.proxel")
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "Gewähr leistung.proxel")
	if _, err := engine.Load(path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("loading a missing file: %v", err)
	}
	if err := engine.Save(path, want); err != nil {
		t.Fatal(err)
	}
	if got, err := engine.Load(path); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestLocateInAWindowsFile(t *testing.T) {
	data := []byte("format: 1\r\nplaces:\r\n  - {name: A}\r\n  - {name: T\xfcr, tokens: 1.5}\r\n")
	p, err := engine.Parse(data)
	if err != nil || p.Places[1].Name != "Tür" {
		t.Fatalf("got %+v, %v", p, err)
	}
	problems := engine.Problems{{Element: engine.Element{Kind: engine.PlaceElement, Index: 1}}}
	if located := engine.Locate(data, problems); located[0].Line != 4 || problems[0].Line != 0 {
		t.Errorf("located %+v from %+v", located, problems)
	}
}
