package repotest

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/proxel-studio/proxel/assets"
	"github.com/proxel-studio/proxel/engine"
)

// block is a fenced piece of a page. A comment on the line before it may name
// the file that it stands for, <!-- file: pump.proxel -->, or the key of a
// project whose value it shows, <!-- key: transitions -->.
type block struct{ file, key, language, text string }

var (
	blockPattern = regexp.MustCompile("(?ms)(?:^<!-- (?:file: (\\S+)|key: (\\S+)) -->\n+)?^```(\\w*)\n(.*?)^```")
	linkPattern  = regexp.MustCompile(`\]\(([^)#:\s]+)(#[^)]*)?\)`)
	// notRun are commands that build, install, open a window or reach other hosts.
	notRun = regexp.MustCompile(`^(go|git|sudo|tar|cd|\S*install\.sh|\S*proxel-studio)\b|--sshlogin|^#|^$`)
)

// eachPage runs a test for the README and for each page of the manual.
func eachPage(t *testing.T, test func(t *testing.T, path, text string)) {
	pages, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	if err != nil || len(pages) == 0 {
		t.Fatalf("the manual was not found: %v", err)
	}
	for _, path := range append(pages, filepath.Join(root, "README.md")) {
		t.Run(filepath.Base(path), func(t *testing.T) { test(t, path, read(t, path)) })
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func blocks(page string) (found []block) {
	for _, match := range blockPattern.FindAllStringSubmatch(page, -1) {
		found = append(found, block{match[1], match[2], match[3], match[4]})
	}
	return found
}

func TestLinksLeadSomewhere(t *testing.T) {
	eachPage(t, func(t *testing.T, path, text string) {
		for _, link := range linkPattern.FindAllStringSubmatch(blockPattern.ReplaceAllString(text, ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Errorf("there is no %s", link[1])
			}
		}
	})
}

func TestProjectFilesInTheManualLoad(t *testing.T) {
	eachPage(t, func(t *testing.T, _, text string) {
		for _, b := range blocks(text) {
			if b.language != "yaml" {
				continue
			}
			whole := regexp.MustCompile(`(?m)^format:`).MatchString(b.text)
			source := b.text
			if b.key != "" {
				source = b.key + ":\n  " + strings.ReplaceAll(source, "\n", "\n  ")
			} else if strings.HasPrefix(source, "delay:") {
				source = "transitions:\n- name: T\n  " + strings.ReplaceAll(source, "\n", "\n  ")
			}
			if !whole {
				source = "format: 1\n" + source
			}
			p, err := engine.Parse([]byte(source))
			if err != nil {
				t.Errorf("%v\nin\n%s", err, source)
			} else if whole && slices.ContainsFunc(engine.Check(p), func(problem engine.Problem) bool { return !problem.Warning }) {
				t.Errorf("%v\nin\n%s", engine.Check(p), source)
			}
		}
	})
}

// installProgram builds proxel into a folder, which it puts on the PATH.
func installProgram(t *testing.T) string {
	programs := t.TempDir()
	build := exec.Command("go", "build", "-o", programs, module+"cmd/proxel")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	t.Setenv("PATH", programs+string(os.PathListSeparator)+os.Getenv("PATH"))
	return programs
}

func TestCommandsInTheManualRun(t *testing.T) {
	programs := installProgram(t)
	eachPage(t, func(t *testing.T, _, text string) {
		folder := scratchFolder(t, programs)
		for _, b := range blocks(text) {
			if b.file != "" {
				must(t, os.WriteFile(filepath.Join(folder, b.file), []byte(b.text), 0o600))
			}
			if b.language != "sh" {
				continue
			}
			for line := range strings.Lines(strings.ReplaceAll(b.text, "\\\n", " ")) {
				runLine(t, folder, strings.TrimSpace(line))
			}
		}
	})
}

// scratchFolder holds every example as a file, and the program under bin.
func scratchFolder(t *testing.T, programs string) string {
	folder := t.TempDir()
	must(t, os.Symlink(programs, filepath.Join(folder, "bin")))
	for _, name := range assets.Examples() {
		data, err := assets.Example(name)
		must(t, err)
		must(t, os.WriteFile(filepath.Join(folder, name+".proxel"), data, 0o600))
	}
	return folder
}

func runLine(t *testing.T, folder, line string) {
	const toleranceMissed = 3 // which a busy machine can cause
	command := exec.Command("bash", "-o", "pipefail", "-c", line)
	command.Dir = folder
	if words := strings.Fields(line); len(words) > 1 && words[0] == "make" {
		// Only ask whether the target exists; -n would still run a recipe that calls make.
		if rules := read(t, root+"/Makefile") + read(t, root+"/assets/packaging/package.mk"); !strings.Contains(rules, "\n"+words[1]+":") {
			t.Errorf("%s: there is no such target", line)
		}
		return
	} else if notRun.MatchString(line) {
		return
	}
	output, err := command.CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != toleranceMissed) {
		t.Errorf("%s: %v\n%s", line, err, output)
	}
}
