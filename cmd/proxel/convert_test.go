package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const twoNets = `<project version="121">
<gspn name="Empty"/>
<gspn name="Pump">
<nodes><place name="Up" marking="2"/><transition name="Fail" type="EXP" delay="0.5"/><clock name="c"/></nodes>
<edges><arc tail="Up" head="Fail" kind="INPUT"/></edges>
</gspn>
</project>`

func TestConvertThereAndBack(t *testing.T) {
	folder := t.TempDir()
	pnml, back, direct := filepath.Join(folder, "a.PNML"), filepath.Join(folder, "b.proxel"), filepath.Join(folder, "c.proxel")
	_, stderr := call(t, statusDone, "convert", "warranty", pnml)
	wantParts(t, stderr, "warning: ISO PNML has no timing")
	call(t, statusDone, "convert", pnml, back)
	call(t, statusDone, "convert", "warranty", direct)
	got, _ := os.ReadFile(back)
	if want, err := os.ReadFile(direct); err != nil || string(got) != string(want) {
		t.Errorf("by way of PNML the project is\n%s%v", got, err)
	}
}

func TestConvertRefuses(t *testing.T) {
	_, stderr := call(t, statusBadUsage, "convert", "warranty", "net.docx")
	wantParts(t, stderr, ".proxel, .pnml, .pnpro, .dot")
	old := tempFile(t, "net.pnpro", "old")
	_, stderr = call(t, statusBadInput, "convert", "warranty", old)
	wantParts(t, stderr, "does not fit PNPRO", "Weibull")
	if got, _ := os.ReadFile(old); string(got) != "old" {
		t.Errorf("a refused export left %q", got)
	}
}

func TestChoiceAmongNets(t *testing.T) {
	file := tempFile(t, "no-telling-extension", twoNets)
	_, stderr := call(t, statusBadInput, "run", file)
	wantParts(t, stderr, `1 "Empty", 2 "Pump"`, "--net")
	for _, choice := range []string{"Pump", "2"} {
		// With infinite servers both tokens leave independently: E[Up] = 2/e.
		stdout, stderr := call(t, statusDone, "run", file, "--net", choice, "--horizon", "2", "--measure", "Left=instant:Up", "--tolerance", "1e-8", "--json")
		wantParts(t, stdout, "0.735758")
		wantParts(t, stderr, `warning: line 4: <clock> "c" is left out`)
	}
	var stdout, unused strings.Builder
	execute(t.Context(), []string{"check", file, "--json"}, &stdout, &unused)
	if report := decoded[checkJSON](t, stdout.String()); report.Arcs != 1 || len(report.Nets) != 2 || report.Nets[1] != (netJSON{"Pump", 1, 1, 1}) {
		t.Errorf("got %+v", report)
	}
}

func TestVanishingFlag(t *testing.T) {
	file := tempFile(t, "net.proxel", strings.NewReplacer(
		"arcs:\n", "  - {name: Clear, delay: {type: immediate}}\narcs:\n  - {from: Down, to: Clear}\n").Replace(pump))
	stdout, _ := call(t, statusDone, "run", file, "--measure", "Failed=reach:Down > 0", "--vanishing", "--tolerance", "1e-8", "--json")
	wantParts(t, stdout, "0.632120") // 1 - 1/e, although Down is never marked while time passes
}
