// Package trace puts configurations and compressed runs into words: in the states and lines of
// a .oca file, or in the variables of an SMV model, of which each step shows those that change.
package trace

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/witness"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
)

const (
	// inlineWidth is the most that the steps of a repeated block may take up in one row.
	inlineWidth = 48
	// alignWidth is the width up to which steps are padded, so that the columns after them line up.
	alignWidth = 72
)

// Run is a path from a configuration, then a loop for ever if there is one.
type Run struct {
	From       system.Config
	Path, Loop []witness.Block
}

// Row is one line of a run.
type Row struct {
	Step string
	// Counter is the counter after the step, and Source the lines of its transitions. Either may be empty.
	Counter, Source string
	InLoop          bool
}

// HasVariables reports whether m was read from SMV.
func HasVariables(m *oca.Model) bool {
	return len(m.Variables) > 0 || m.Counter != "c" && len(m.States) == 1
}

// State names a state.
func State(m *oca.Model, s int) string {
	if HasVariables(m) {
		return m.States[s].Name
	}
	return lexer.Name(m.States[s].Name)
}

// Config names a configuration, in parentheses.
func Config(m *oca.Model, c system.Config) string {
	var parts []string
	if !HasVariables(m) {
		parts = append(parts, State(m, c.State))
	}
	for i, name := range m.Variables {
		parts = append(parts, name+" = "+m.States[c.State].Values[i])
	}
	if m.Counter != "" {
		parts = append(parts, fmt.Sprintf("%s = %v", m.Counter, c.Counter))
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// Lines returns the rows of a run as text in columns.
func Lines(m *oca.Model, run Run) []string {
	rows := Rows(m, run)
	var stepWidth, counterWidth int
	for i, row := range rows {
		if row.InLoop {
			rows[i].Step = "  " + row.Step
		}
		if width := source.Width(rows[i].Step); width <= alignWidth && row.Counter+row.Source != "" {
			stepWidth = max(stepWidth, width)
		}
		counterWidth = max(counterWidth, source.Width(row.Counter))
	}
	pad := func(text string, width int) string {
		return text + strings.Repeat(" ", 3+max(0, width-source.Width(text)))
	}
	lines := make([]string, len(rows))
	for i, row := range rows {
		lines[i] = strings.TrimRight(pad(row.Step, stepWidth)+pad(row.Counter, counterWidth)+row.Source, " ")
	}
	return lines
}

// Rows returns a row for each step of a run, or for each repeated block that is short.
// In a loop, the counter is that of its first turn.
func Rows(m *oca.Model, run Run) []Row {
	w := &writer{model: m, at: run.From}
	w.blocks(run.Path)
	if len(run.Loop) == 0 {
		return w.rows
	}
	heading, before := len(w.rows), w.at.Counter
	w.rows = append(w.rows, Row{Step: "for ever:"})
	w.inLoop = true
	w.blocks(run.Loop)
	if gain := new(big.Int).Sub(w.at.Counter, before); gain.Sign() > 0 {
		w.rows[heading].Step = fmt.Sprintf("for ever, gaining %v each time:", gain)
	}
	if heading > 0 {
		w.rows[heading].Step = "then " + w.rows[heading].Step
	}
	return w.rows
}

type writer struct {
	model  *oca.Model
	at     system.Config
	inLoop bool
	rows   []Row
}

func (w *writer) blocks(blocks []witness.Block) {
	for _, b := range blocks {
		if b.Times.IsInt64() && b.Times.Int64() == 1 {
			for _, index := range b.Transitions {
				row := w.step(index)
				row.Counter = w.counter()
				w.rows = append(w.rows, row)
			}
		} else {
			w.repeat(b)
		}
	}
}

func (w *writer) repeat(b witness.Block) {
	var rows []Row
	var steps, lines []string
	before, reset := w.at.Counter, false
	for i := 0; i < len(b.Transitions); {
		index, same := b.Transitions[i], 0
		var row Row
		for ; i < len(b.Transitions) && b.Transitions[i] == index; i++ {
			row, same = w.step(index), same+1
		}
		if same > 1 {
			row.Step = fmt.Sprintf("(%s) × %d", row.Step, same)
		}
		if row.Source != "" {
			lines = append(lines, strings.TrimPrefix(row.Source, "line "))
		}
		rows, steps = append(rows, row), append(steps, row.Step)
		reset = reset || index != system.Stutter && w.model.Transitions[index].Reset
	}
	if !reset {
		gain := new(big.Int).Sub(w.at.Counter, before)
		w.at.Counter = gain.Add(before, gain.Mul(gain, b.Times))
	}
	if joined := strings.Join(steps, "; "); source.Width(joined) <= inlineWidth && len(rows) > 1 {
		rows = []Row{{Step: joined, InLoop: w.inLoop}}
		if len(lines) > 0 {
			rows[0].Source = "lines " + strings.Join(lines, ", ")
		}
	}
	for i := range rows {
		if i == 0 {
			rows[i].Step = "(" + rows[i].Step
		} else {
			rows[i].Step = " " + rows[i].Step
		}
	}
	last := &rows[len(rows)-1]
	last.Step, last.Counter = fmt.Sprintf("%s) × %v", last.Step, b.Times), w.counter()
	w.rows = append(w.rows, rows...)
}

func (w *writer) counter() string {
	if w.model.Counter == "" {
		return ""
	}
	return fmt.Sprintf("%s = %v", w.model.Counter, w.at.Counter)
}

// step takes a transition and describes it.
func (w *writer) step(index int) Row {
	if index == system.Stutter {
		return Row{Step: "stay in the dead end", InLoop: w.inLoop}
	}
	t := w.model.Transitions[index]
	counter := big.NewInt(t.Update)
	if !t.Reset {
		counter.Add(counter, w.at.Counter)
	}
	w.at = system.Config{State: t.To, Counter: counter}
	row := Row{InLoop: w.inLoop}
	if HasVariables(w.model) {
		row.Step = changes(w.model, t)
		return row
	}
	row.Step = State(w.model, t.From) + " -> " + State(w.model, t.To)
	if t.Reset {
		row.Step += fmt.Sprintf(", := %d", t.Update)
	} else if t.Update != 0 {
		row.Step += fmt.Sprintf(", %+d", t.Update)
	}
	if t.Line > 0 {
		row.Source = "line " + strconv.Itoa(t.Line)
	}
	return row
}

func changes(m *oca.Model, t oca.Transition) string {
	var parts []string
	for i, name := range m.Variables {
		if value := m.States[t.To].Values[i]; value != m.States[t.From].Values[i] {
			parts = append(parts, name+" := "+value)
		}
	}
	switch {
	case t.Reset:
		parts = append(parts, fmt.Sprintf("%s := %d", m.Counter, t.Update))
	case t.Update > 0:
		parts = append(parts, fmt.Sprintf("%s += %d", m.Counter, t.Update))
	case t.Update < 0:
		parts = append(parts, fmt.Sprintf("%s -= %d", m.Counter, -t.Update))
	case len(parts) == 0:
		return "nothing changes"
	}
	return strings.Join(parts, ", ")
}
