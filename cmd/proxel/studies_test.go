package main

import (
	"encoding/base64"
	"html"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// written runs a command with --out, and gives the file's content.
func written(t *testing.T, name string, args ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	call(t, statusDone, append(args, "--out", path)...)
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestEveryKindOfPlot(t *testing.T) {
	for line, want := range map[string]string{
		"warranty --kind net":                             "YearPasses",
		"warranty --kind transient --log":                 "Cost over time",
		"warranty --kind extrapolation":                   "Limit 33.18247",
		"warranty --kind sweep":                           "4 yr / 20000 mi",
		"warranty --kind sweep --sweep C=1,2 --sweep Y=1": ">0.06636<",
		"warranty --kind accrual":                         "Cost over miles",
		"warranty --kind markings":                        "Expired=1",
		"rare-event --kind rare":                          "1e-8",
		"rare-event --kind events --of EverS4":            "EverS4",
	} {
		wantParts(t, written(t, "plot.svg", strings.Fields("plot "+line)...), want)
	}
	wantParts(t, written(t, "plot.PDF", "plot", "rare-event"), "%PDF-")
	picture, err := png.DecodeConfig(strings.NewReader(written(t, "plot.png", "plot", "rare-event", "--width", "640", "--height", "480")))
	if err != nil || picture.Width != 640 || picture.Height != 480 {
		t.Errorf("the picture is %+v, %v", picture, err)
	}
}

func TestStudyCommandsRefuseBadUsage(t *testing.T) {
	for _, line := range []string{
		"plot warranty", "plot warranty --out p.gif", "plot warranty --kind pie --out p.png", "plot warranty --width 9 --out p.png",
		"plot warranty --kind rare --sweep X=1 --out p.png", "report warranty --out r.pdf", "search warranty --minimise",
		"search warranty --vary X=1:2 --minimise --at-most 3", "search warranty --vary X=2:1 --minimise", "sensitivity warranty --change 100",
	} {
		call(t, statusBadUsage, strings.Fields(line)...)
	}
}

func TestReportIsSelfContainedAndKeepsNamesAsText(t *testing.T) {
	const attack = "<script>alert(1)</script>"
	project := strings.Replace(pump, "name: Failed", `name: "`+attack+`"`, 1) +
		"name: \"</title>" + attack + "\"\ntime_unit: \"µs\\\" onload=\\\"x\"\nnotes: [{text: \"" + attack + "\", at: [0, 0]}]\n"
	page := written(t, "report.html", "report", tempFile(t, "p.proxel", project),
		"--set", "Rate=0.125", "--sensitivity", "--statistics", "--sequences", attack, "--sweep", "Rate=1,2")
	// 0.221199 is 1 - exp(-0.125·2).
	wantParts(t, page, html.EscapeString(attack), "=SUM(A1)", "0.221199", ">0.125<", "exponential (rate Rate)", "Proxel Studio", "Method auto")
	if strings.Contains(page, `class="stale"`) {
		t.Error("fresh results are marked stale")
	}
	sources := regexp.MustCompile(`(?:src|href)="([^"]*)"`).FindAllStringSubmatch(page, -1)
	if len(sources) < 5 {
		t.Errorf("only %d pictures", len(sources))
	}
	for _, source := range sources {
		encoded, inline := strings.CutPrefix(html.UnescapeString(source[1]), "data:image/svg+xml;base64,")
		svg, err := base64.StdEncoding.DecodeString(encoded)
		if !inline || err != nil {
			t.Errorf("the report refers to %.40s", source[1])
		}
		page += string(svg)
	}
	if strings.Contains(page, "<script") || strings.Contains(page, `" onload="`) {
		t.Error("a name has become markup")
	}
}

func TestSearchMeetsATarget(t *testing.T) {
	out, _ := call(t, statusDone, "search", tempFile(t, "p.proxel", pump), "--vary", "Rate=0:3", "--at-most", "0.5", "--tolerance", "1e-8", "--json")
	got, want := decoded[struct{ Value, Low, High float64 }](t, out), math.Ln2/2
	if got.Value != got.Low || got.Low > want || got.High < want || got.High-got.Low > 1e-5 {
		t.Errorf("got %+v, want %v", got, want)
	}
	call(t, statusUnconverged, "search", tempFile(t, "p.proxel", pump), "--vary", "Rate=0:3", "--at-least", "2")
}

// The long-run cost of replacing at age a is (1000 + 4000·F(a)) ÷ ∫₀ᵃ (1 - F).
func TestSearchFindsTheCheapestReplacementAge(t *testing.T) {
	best, least, lived := 0.0, math.Inf(1), 0.0
	const step = 0.01
	for age := step; age < 2000; age += step {
		lived += step * math.Exp(-math.Pow((age-step/2)/1000, 3))
		if rate := (1000 - 4000*math.Expm1(-math.Pow(age/1000, 3))) / lived; rate < least {
			best, least = age, rate
		}
	}
	// Over 400 mean lives the average differs from the long run's by about a thousandth.
	out, _ := call(t, statusDone, "search", "age-replacement", "--horizon", "4e5", "--vary", "Age=200:1400", "--minimise", "--json")
	if got := decoded[struct{ Value float64 }](t, out).Value; math.Abs(got/best-1) > 0.03 {
		t.Errorf("the cheapest age is %v, want about %v", got, best)
	}
}

func TestSensitivityAndSequencesExport(t *testing.T) {
	wantParts(t, written(t, "t.csv", "sensitivity", "warranty", "--change", "50"), "\nC,", ",500,1500,16.59123", ",49.7737")
	wantParts(t, written(t, "t.svg", "sequences", "rare-event"), "T12 → T23 → T34")
	_, errs := call(t, statusBadInput, "sequences", "warranty")
	wantParts(t, errs, "Cost counts firings")
}
