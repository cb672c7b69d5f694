package main

import (
	"os"
	"strings"
	"testing"

	"github.com/sqweek/dialog"
)

func TestCommandLine(t *testing.T) {
	for _, c := range []struct {
		arguments      []string
		status         int
		stdout, stderr string
	}{
		{[]string{"--version"}, 0, "proxel-studio version " + metadata.Version, ""},
		{[]string{"--help"}, 0, "usage:", ""},
		{[]string{"--colour"}, 2, "", "colour"},
		{[]string{"a.proxel", "b.proxel"}, 2, "", "one file"},
	} {
		var stdout, stderr strings.Builder
		status := run(c.arguments, &stdout, &stderr)
		if status != c.status || !strings.Contains(stdout.String(), c.stdout) || !strings.Contains(stderr.String(), c.stderr) {
			t.Errorf("%q: status %d, output %q, errors %q", c.arguments, status, &stdout, &stderr)
		}
	}
}

func TestMetadataAgreesWithFyneApp(t *testing.T) {
	file, err := os.ReadFile("../../FyneApp.toml")
	if err != nil {
		t.Fatal(err)
	}
	for key, value := range map[string]string{"ID": metadata.ID, "Name": metadata.Name, "Version": metadata.Version} {
		if line := key + ` = "` + value + `"`; !strings.Contains(string(file), line) {
			t.Errorf("FyneApp.toml lacks the line %s", line)
		}
	}
}

func TestOnlyOneDialogIsOpenAtATime(t *testing.T) {
	type outcome struct {
		path string
		err  error
	}
	outcomes, release := make(chan outcome, 1), make(chan struct{})
	done := func(path string, err error) { outcomes <- outcome{path, err} }
	dialogs := newNativeDialogs()

	dialogs.ask(func() (string, error) { <-release; return "first", nil }, done)
	dialogs.ask(func() (string, error) { return "second", nil }, done)
	if got := <-outcomes; got.err == nil {
		t.Errorf("a second dialog opened and gave %q", got.path)
	}
	close(release)
	if got := <-outcomes; got != (outcome{path: "first"}) {
		t.Errorf("the first dialog gave %v", got)
	}

	dialogs.ask(func() (string, error) { return "", dialog.ErrCancelled }, done)
	if got := <-outcomes; got != (outcome{}) {
		t.Errorf("a cancelled dialog gave %v, want no path and no error", got)
	}
	dialogs.ask(func() (string, error) { panic("no toolkit") }, done)
	if got := <-outcomes; got.err == nil {
		t.Error("a dialog that panicked gave no error")
	}
}
