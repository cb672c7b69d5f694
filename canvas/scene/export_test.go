package scene

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/srwiley/oksvg"
	"github.com/srwiley/rasterx"

	"github.com/proxel-studio/proxel/engine"
)

const hostileNote = `<script>&"µ s⁻¹ (\) 泵 😀`

func sample() *engine.Project {
	return &engine.Project{
		Places: []engine.Place{{Name: "Übrig", Tokens: "3"}, {Name: "Down"}},
		Transitions: []engine.Transition{
			{Name: "Fail", Delay: engine.Delay{Type: "weibull"}},
			{Name: "Mend", Delay: engine.Delay{Type: "deterministic"}},
		},
		Arcs: []engine.Arc{
			{From: "Übrig", To: "Fail"}, {From: "Fail", To: "Down"}, {From: "Down", To: "Fail", Kind: engine.ArcInhibitor},
			{From: "Down", To: "Mend", Weight: "2"}, {From: "Mend", To: "Übrig"},
		},
		Notes: []engine.Note{{Text: hostileNote}},
	}
}

func export(t *testing.T, format string, dpi float64) *bytes.Buffer {
	t.Helper()
	var file bytes.Buffer
	p := sample()
	if err := Export(&file, p, format, dpi); err != nil {
		t.Fatal(err)
	}
	if p.Places[0].At != nil {
		t.Error("exporting laid out the caller's project")
	}
	return &file
}

func TestSVGKeepsTextAsText(t *testing.T) {
	var document struct {
		Texts []string `xml:"text"`
	}
	if err := xml.NewDecoder(export(t, "svg", 0)).Decode(&document); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{hostileNote, "Übrig", "Mend", "2"} {
		if !slices.Contains(document.Texts, want) {
			t.Errorf("%q is not among %q", want, document.Texts)
		}
	}
}

// An independent SVG renderer, which knows no text, must find its ink where the PNG has it.
func TestSVGShowsTheShapesOfThePNG(t *testing.T) {
	ours, err := png.Decode(export(t, "png", 192))
	if err != nil {
		t.Fatal(err)
	}
	icon, err := oksvg.ReadIconStream(export(t, "svg", 0))
	if err != nil {
		t.Fatal(err)
	}
	size, theirs := ours.Bounds().Size(), image.NewRGBA(ours.Bounds())
	if size.X != int(2*icon.ViewBox.W) || size.Y != int(2*icon.ViewBox.H) {
		t.Fatalf("at 192 dpi the PNG is %v, and the SVG %v", size, icon.ViewBox)
	}
	icon.Transform = rasterx.Identity.Scale(2, 2).Translate(-icon.ViewBox.X, -icon.ViewBox.Y)
	icon.Draw(rasterx.NewDasher(size.X, size.Y, rasterx.NewScannerGV(size.X, size.Y, theirs, theirs.Rect)), 1)
	inked, missing := 0, 0
	for i := 0; i < len(theirs.Pix); i += 4 {
		if theirs.Pix[i] < 100 {
			inked++
			if red, _, _, _ := ours.At(i/4%size.X, i/4/size.X).RGBA(); red>>8 > 180 {
				missing++
			}
		}
	}
	if inked < 3000 || missing > inked/100 {
		t.Errorf("of %d dark pixels in the SVG, %d are light in the PNG", inked, missing)
	}
}

func TestPDFEmbedsItsFont(t *testing.T) {
	file := export(t, "pdf", 0).String()
	if !strings.HasPrefix(file, "%PDF-") || !strings.Contains(file, "/FontFile2") || !strings.HasSuffix(file, "%%EOF\n") {
		t.Errorf("not a whole PDF with a font: %d bytes", len(file))
	}
}

func TestExportSaysWhatIsWrong(t *testing.T) {
	vast := sample()
	vast.Places[0].At, vast.Places[1].At = &engine.Point{X: -1e300, Y: -1e300}, &engine.Point{X: 1e300, Y: 1e300}
	for _, c := range []struct {
		project *engine.Project
		format  string
		dpi     float64
		want    string
	}{
		{&engine.Project{}, "svg", 0, "empty"},
		{sample(), "gif", 0, `"gif"`},
		{sample(), "png", 1e9, "dots per inch"},
		{sample(), "png", math.NaN(), "dots per inch"},
		{vast, "png", 0, "too large"},
	} {
		if err := Export(io.Discard, c.project, c.format, c.dpi); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s at %v dpi: got %v, want an error with %q", c.format, c.dpi, err, c.want)
		}
	}
}
