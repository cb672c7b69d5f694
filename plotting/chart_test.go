package plotting

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image"
	"image/png"
	"io"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

var awkwardData = map[string][]float64{
	"empty":           nil,
	"single":          {3},
	"zero":            {0, 0, 0},
	"constant":        {1e17, 1e17, 1e17},
	"nearly constant": {1, 1 + 1e-11, 1 + 2e-11},
	"last bit":        {1, math.Nextafter(1, 2)},
	"negative":        {-3, -2, -1},
	"tiny":            {1e-300, 2e-300, 3e-300},
	"denormal":        {0, 5e-324, 1e-323},
	"huge":            {-1e308, 0, 1e308},
	"extreme":         {-math.MaxFloat64, 5e-324, math.MaxFloat64},
	"not finite":      {math.Inf(1), math.NaN(), math.Inf(-1)},
	"gap":             {1, math.Inf(1), 2, math.NaN(), 3},
}

// svgTexts parses a chart's SVG and gives its texts.
func svgTexts(t *testing.T, c *Chart) []string {
	t.Helper()
	var file bytes.Buffer
	if err := c.Write(&file, "svg", Size{}); err != nil {
		t.Fatal(err)
	}
	if strings.Contains(file.String(), "NaN") || strings.Contains(file.String(), "Inf") {
		t.Error("the SVG has a coordinate that is not a number")
	}
	var texts []string
	for decoder := xml.NewDecoder(&file); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatalf("the SVG is not well formed: %v", err)
		}
		if text, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(text)) > 0 {
			texts = append(texts, string(text))
		}
	}
}

func TestAnyDataDraws(t *testing.T) {
	for name, data := range awkwardData {
		t.Run(name, func(t *testing.T) {
			for _, log := range []bool{false, true} {
				c := &Chart{Title: "Title", X: Axis{Log: log}, Y: Axis{Log: log}}
				for style := Line; style <= Tiles; style++ {
					c.Series = append(c.Series, Series{Name: "s", Style: style, X: data, Y: data, Z: data, Errors: data})
				}
				if texts := svgTexts(t, c); len(texts) < 3 {
					t.Errorf("log %v: neither ticks nor a message among %q", log, texts)
				}
				c.Render(300, 200, 1, Look{}, Zoom{0.5, 0.500001, 0.2, 0.3}).Nearest(image.Pt(150, 100))
			}
		})
	}
}

func TestTickLabelsDiffer(t *testing.T) {
	for name, data := range awkwardData {
		for _, log := range []bool{false, true} {
			e := extent{axis: Axis{Log: log}}
			for _, x := range data {
				e.include(x)
			}
			var labels []string
			for _, tick := range e.scale().ticks(6) {
				if tick.Label != "" {
					labels = append(labels, tick.Label)
				}
			}
			if len(labels) < 2 || len(slices.Compact(slices.Clone(labels))) != len(labels) {
				t.Errorf("%s, log %v: ticks %q", name, log, labels)
			}
		}
	}
}

func TestNearestReadsThePointUnderTheCursor(t *testing.T) {
	c := &Chart{Series: []Series{{Name: "Cost", Style: Points, X: []float64{0, 5, 10}, Y: []float64{0, 7.5, 2}, Errors: []float64{0, 0.25, 0}}}}
	picture := c.Render(800, 600, 2, Look{}, Zoom{})
	area := picture.Area()
	reading, at := picture.Nearest(image.Pt(area.Min.X+area.Dx()/2, area.Min.Y+20))
	if reading != "Cost: 7.5 ± 0.3 at 5" {
		t.Errorf("the reading is %q", reading)
	}
	if got := picture.Image.At(at.X, at.Y); mix(got, got, 0) != rgb(onLight[0]) {
		t.Errorf("the pixel at the point is %v, not the series' colour", got)
	}
}

const awkwardTitle = "µ ü s⁻¹ ≤ ∞ <script>&"

func labelled() *Chart {
	return &Chart{Title: awkwardTitle, Y: Axis{Label: "Rate (s⁻¹)"}, Series: []Series{{Name: "😀", X: []float64{1, 2}, Y: []float64{1, 2}}}}
}

func TestSVGKeepsText(t *testing.T) {
	if texts := svgTexts(t, labelled()); !slices.Contains(texts, awkwardTitle) {
		t.Errorf("the title is not among %q", texts)
	}
}

func TestPDFKeepsText(t *testing.T) {
	var file bytes.Buffer
	if err := labelled().Write(&file, "pdf", Size{}); err != nil {
		t.Fatal(err)
	}
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("pdftotext is not installed")
	}
	reader := exec.Command("pdftotext", "-", "-")
	reader.Stdin = &file
	text, err := reader.Output()
	if err != nil || !strings.Contains(string(text), awkwardTitle) {
		t.Errorf("pdftotext read %q, %v", text, err)
	}
}

func TestPNGHasItsSizeAndResolution(t *testing.T) {
	var file bytes.Buffer
	if err := labelled().Write(&file, "png", Size{Width: 901, Height: 603, DPI: 254}); err != nil {
		t.Fatal(err)
	}
	// 254 DPI are 10,000 (0x2710) pixels to the metre.
	if !bytes.Contains(file.Bytes(), []byte("pHYs\x00\x00\x27\x10\x00\x00\x27\x10\x01")) {
		t.Error("the resolution is not recorded")
	}
	picture, err := png.Decode(&file)
	if err != nil || picture.Bounds().Size() != image.Pt(901, 603) {
		t.Fatalf("decoded %v, %v", picture, err)
	}
}

func TestBadExportsAreRefused(t *testing.T) {
	for _, size := range []Size{{Width: -1}, {Width: 1 << 20}, {DPI: 1}, {Width: 100, Height: 100}} {
		if labelled().Write(io.Discard, "png", size) == nil {
			t.Errorf("%+v was accepted", size)
		}
	}
	if labelled().Write(io.Discard, "gif", Size{}) == nil {
		t.Error("gif was accepted")
	}
}
