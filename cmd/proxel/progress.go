package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

// progressLine is one line on standard error that is rewritten as work goes
// on. It stays silent unless standard error is a terminal.
type progressLine struct {
	terminal io.Writer // nil if there is none
	next     time.Time
	shown    bool
}

const progressInterval = 200 * time.Millisecond

func newProgressLine(command *cobra.Command) *progressLine {
	line := &progressLine{next: time.Now().Add(progressInterval)}
	if file, ok := command.ErrOrStderr().(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode()&os.ModeCharDevice != 0 {
			line.terminal = file
		}
	}
	return line
}

const progressWidth = 78

func (p *progressLine) show(fraction float64, text string) {
	if p.terminal == nil || time.Now().Before(p.next) {
		return
	}
	p.next, p.shown = time.Now().Add(progressInterval), true
	line := fmt.Sprintf("%3.0f%%  %s", 100*fraction, strings.Join(strings.Fields(text), " "))
	fmt.Fprintf(p.terminal, "\r%-*.*s", progressWidth, progressWidth, line)
}

func (p *progressLine) clear() {
	if p.shown {
		fmt.Fprintf(p.terminal, "\r%*s\r", progressWidth, "")
	}
}
