package traces

// This file lists the formats of files, and writes CSV. All but JSON spell out each step, as they go.

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"iter"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"ocasmt/internal/ts/run"
)

// A format that spells out each step takes at most MaxSteps, and at most MaxValues in all its columns.
const (
	MaxSteps  = 2_000_000
	MaxValues = 100_000_000
)

// ErrTooLong is wrapped by the error for a run that is past those limits. Nothing has been written then.
var ErrTooLong = fmt.Errorf("a format that spells out each step takes at most %d steps and %d values; JSON has no such limit", MaxSteps, MaxValues)

// Heading is what NuSMV says of a trace.
type Heading struct {
	// Number is the trace's own, from 1. Its states are numbered Number.1, Number.2, and so on.
	Number      int
	Description string
	// IsSimulation is set for a trace that is no counterexample.
	IsSimulation bool
	// AllValues has NuSMV's text repeat those that do not change.
	AllValues bool
}

// Format is a way to write a run to a file.
type Format struct {
	Name, Extension string
	Write           func(io.Writer, *run.Run, Heading) error
}

// Formats has them all, the default first.
var Formats = []Format{
	{"json", ".json", func(w io.Writer, r *run.Run, _ Heading) error {
		_, err := w.Write(append(JSON(r), '\n'))
		return err
	}},
	{"nusmv", ".txt", WriteNuSMV},
	{"xml", ".xml", WriteXML},
	{"vcd", ".vcd", writeVCD},
	{"csv", ".csv", writeCSV},
}

// spelling is a run that is short enough to spell out, with the writer that it goes to.
type spelling struct {
	*run.Run
	*bufio.Writer
	columns []Column
	// last is the position of the last state. That of an infinite run is where the loop, which starts at loopStart, begins its second lap.
	last, loopStart int
}

func spell(w io.Writer, r *run.Run) (*spelling, error) {
	s, last := &spelling{Run: r, Writer: bufio.NewWriter(w), columns: columnsOf(r.System, r.System.Defines)}, lastPosition(r)
	if last.Cmp(big.NewInt(MaxSteps)) > 0 || last.Int64()*int64(len(s.columns)) > MaxValues {
		return nil, fmt.Errorf("the run has %v steps of %d values, but %w", last, len(s.columns), ErrTooLong)
	}
	prefix, _ := r.Lengths()
	s.last, s.loopStart = int(last.Int64()), int(prefix.Int64())
	return s, nil
}

// printf writes some text. An error is kept for Flush.
func (s *spelling) printf(format string, args ...any) { _, _ = fmt.Fprintf(s.Writer, format, args...) }

// rows yields each position with the values of the columns, until a write fails.
func (s *spelling) rows() iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		for i := 0; i <= s.last; i++ {
			if _, err := s.Write(nil); err != nil || !yield(i, spelled(s.Run, s.columns, big.NewInt(int64(i)))) {
				return
			}
		}
	}
}

// loopGain says what the loop gains, as in "n += 2, m -= 1". It is empty if the loop returns to the same state.
func loopGain(r *run.Run) string {
	var items []string
	for _, c := range columnsOf(r.System, nil) {
		if by := r.Trace.LoopGain[c.variable]; by != nil && by.Sign() != 0 && !r.IsFinite() {
			items = append(items, increment(c.Name, by))
		}
	}
	return strings.Join(items, ", ")
}

func increment(name string, by *big.Int) string {
	if by.Sign() < 0 {
		return fmt.Sprintf("%s -= %v", name, new(big.Int).Neg(by))
	}
	return fmt.Sprintf("%s += %v", name, by)
}

// ownName returns a name for a column of the format's own that no column of the model has.
func (s *spelling) ownName(name string) string {
	for slices.ContainsFunc(s.columns, func(c Column) bool { return c.Name == name }) {
		name = "_" + name
	}
	return name
}

// writeCSV writes a row for each state, with the inputs of the step that leaves it. An infinite run has a last column
// that is 1 in the loop.
func writeCSV(w io.Writer, r *run.Run, _ Heading) error {
	s, err := spell(w, r)
	if err != nil {
		return err
	}
	table := csv.NewWriter(s.Writer)
	write := func(step string, cells []string, loop string) {
		cells = slices.Insert(cells, 0, step)
		if !r.IsFinite() {
			cells = append(cells, loop)
		}
		for i, cell := range cells {
			cells[i] = inert(cell)
		}
		_ = table.Write(cells) // Flush reports it.
	}
	var names []string
	for _, c := range s.columns {
		names = append(names, c.Name)
	}
	write(s.ownName("step"), names, s.ownName("loop"))
	for i, values := range s.rows() {
		write(strconv.Itoa(i), values, map[bool]string{false: "0", true: "1"}[i >= s.loopStart])
	}
	return s.Flush()
}

// inert puts an apostrophe before a cell that a spreadsheet would take for a formula.
func inert(cell string) string {
	text := strings.TrimLeft(cell, " \t\r\n")
	isNumber := len(text) > 1 && text[0] == '-' && strings.Trim(text[1:], "0123456789") == ""
	if text != "" && !isNumber && strings.ContainsRune("=+-@", rune(text[0])) {
		return "'" + cell
	}
	return cell
}
