// Command proxel-studio opens the window of Proxel Studio.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"github.com/proxel-studio/proxel/ui"
)

const usage = `usage: proxel-studio [FILE | EXAMPLE]

Opens a project, a net or fault tree from another tool, or a built-in example
such as "warranty". The program proxel does the same work without a window.

  --version   print the version
  --help      print this text
`

// The exit statuses. The Makefile knows noDisplay.
const (
	success   = 0
	badUsage  = 2
	noDisplay = 3
)

// metadata repeats FyneApp.toml, which a plain `go build` does not read.
var metadata = fyne.AppMetadata{
	ID: "proxel-studio", Name: "Proxel Studio", Version: ui.Version, Build: 1,
	Migrations: map[string]bool{"fyneDo": true},
}

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(arguments []string, stdout, stderr io.Writer) int {
	flags := flag.NewFlagSet("proxel-studio", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	version := flags.Bool("version", false, "")
	err := flags.Parse(arguments)
	if err == nil && flags.NArg() > 1 {
		err = fmt.Errorf("a window opens one file, but %d were given", flags.NArg())
	}
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(stdout, usage)
		return success
	case err != nil:
		fmt.Fprintf(stderr, "proxel-studio: %v\n%s", err, usage)
		return badUsage
	case *version:
		fmt.Fprintln(stdout, "proxel-studio version", ui.Version)
		return success
	}
	if err := prepareDesktop(); err != nil {
		fmt.Fprintf(stderr, "proxel-studio: %v\nThe program proxel analyses projects without a window.\n", err)
		return noDisplay
	}
	app.SetMetadata(metadata)
	ui.Run(app.NewWithID(metadata.ID), newNativeDialogs(), flags.Arg(0))
	return success
}
