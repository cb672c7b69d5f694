package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/proxel-studio/proxel/assets"
	"github.com/proxel-studio/proxel/engine"
)

// oneFile accepts the arguments of a command that reads a project.
func oneFile(_ *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("name one file or built-in example, not %d", len(args))
	}
	return nil
}

// source is where a project comes from: a file or, if there is no such file,
// the built-in example of that name.
type source string

func (s source) isExample() bool {
	_, err := os.Stat(string(s))
	return errors.Is(err, fs.ErrNotExist) && slices.Contains(assets.Examples(), string(s))
}

func (s source) load() (*engine.Project, error) {
	if !s.isExample() {
		return engine.Load(string(s))
	}
	data, err := assets.Example(string(s))
	if err != nil {
		return nil, err
	}
	return engine.Parse(data)
}

// locate adds the file's line numbers to problems found after loading it.
func (s source) locate(problems engine.Problems) engine.Problems {
	if info, err := os.Stat(string(s)); err != nil || !info.Mode().IsRegular() {
		return problems
	}
	if !slices.ContainsFunc(problems, func(p engine.Problem) bool { return p.Line == 0 && p.Element.Kind != "" }) {
		return problems
	}
	data, err := engine.ReadFile(string(s))
	if err != nil {
		return problems
	}
	return engine.Locate(data, problems)
}

// explain names the file and the line in an error about the project.
func (s source) explain(err error) error {
	problems, ok := errors.AsType[engine.Problems](err)
	if !ok {
		return err
	}
	lines := make([]string, len(problems))
	for i, problem := range s.locate(problems) {
		lines[i] = string(s) + ": " + problem.Error()
	}
	return errors.New(strings.Join(lines, "\nproxel: "))
}
