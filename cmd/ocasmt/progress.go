package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"golang.org/x/term"

	"ocasmt/internal/text/source"
	"ocasmt/solver"
)

// progressLine shows work that takes over a second, on one line of a terminal that it writes over.
type progressLine struct {
	out io.Writer
	// columns returns the width of the terminal. It is nil if out is none.
	columns func() int

	mu    sync.Mutex
	drawn int
}

func newProgressLine(out io.Writer) *progressLine {
	line := &progressLine{out: out}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		line.columns = func() int {
			if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 1 {
				return columns
			}
			return 80
		}
	}
	return line
}

// callback returns the value for solver.Options.Progress.
func (l *progressLine) callback() func(solver.Progress) {
	if l.columns == nil {
		return nil
	}
	return l.show
}

// showReading is the value for load.Options.Progress.
func (l *progressLine) showReading(status string, elapsed time.Duration) {
	l.show(solver.Progress{Spec: "reading the model", Status: status, Elapsed: elapsed})
}

func (l *progressLine) show(p solver.Progress) {
	if l.columns == nil || p.Elapsed < time.Second {
		return
	}
	text := fmt.Sprintf("%s: %v", p.Spec, p.Elapsed.Truncate(time.Second))
	if p.Status != "" {
		text += ", " + p.Status
	}
	if p.Subformula != "" {
		text += ", on " + p.Subformula
	}
	room, runes := l.columns()-1, []rune(text)
	for runes = runes[:min(len(runes), room)]; source.Width(string(runes)) > room; {
		runes = runes[:len(runes)-1]
	}
	l.draw(string(runes))
}

// clear must be called before anything else is written to the terminal.
func (l *progressLine) clear() { l.draw("") }

func (l *progressLine) draw(text string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.drawn > 0 || text != "" {
		_, _ = fmt.Fprintf(l.out, "\r%*s\r%s", l.drawn, "", text)
	}
	l.drawn = source.Width(text)
}
