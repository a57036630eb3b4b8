package trace

// A run as text has a row for each step. A repetition is written once, in parentheses, with its count.

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
)

const (
	// inlineWidth is the most that the steps of a repetition may take up in one row.
	inlineWidth = 48
	// alignWidth is the width up to which steps are padded, so that the columns after them line up.
	alignWidth = 72
)

// Row is one line of a run.
type Row struct {
	Step string
	// Values has the counter after the step, and Cause the lines of the transitions. Either may be empty.
	Values, Cause string
	InLoop        bool
}

// Lines returns the rows of a run as text in columns.
func Lines(m *oca.Model, run Run) []string {
	rows := Rows(m, run)
	var stepWidth, valuesWidth int
	for i, row := range rows {
		if row.InLoop {
			rows[i].Step = "  " + row.Step
		}
		if width := source.Width(rows[i].Step); width <= alignWidth && row.Values+row.Cause != "" {
			stepWidth = max(stepWidth, width)
		}
		valuesWidth = max(valuesWidth, source.Width(row.Values))
	}
	pad := func(text string, width int) string {
		if width == 0 && text == "" {
			return ""
		}
		return text + strings.Repeat(" ", 3+max(0, width-source.Width(text)))
	}
	lines := make([]string, len(rows))
	for i, row := range rows {
		lines[i] = strings.TrimRight(pad(row.Step, stepWidth)+pad(row.Values, valuesWidth)+row.Cause, " ")
	}
	return lines
}

// Rows returns the rows of a run. In a loop, the counter is that of its first round.
func Rows(m *oca.Model, run Run) []Row {
	path, loop := layOut(m, run)
	rows := outerRows(m, path)
	if len(loop) == 0 {
		return rows
	}
	rows = append(rows, Row{Step: loopHeading(m, path, loop)})
	for _, row := range outerRows(m, loop) {
		row.InLoop = true
		rows = append(rows, row)
	}
	return rows
}

func loopHeading(m *oca.Model, path, loop []*part) string {
	heading := "for ever"
	if len(path) > 0 {
		heading = "then for ever"
	}
	from, to := loop[0].from, loop[len(loop)-1].to
	switch gain := new(big.Int).Sub(m.Value(to.State, to.Counter), m.Value(from.State, from.Counter)); gain.Sign() {
	case 1:
		heading += fmt.Sprintf(", gaining %v each time", gain)
	case -1:
		heading += fmt.Sprintf(", losing %v each time", gain.Neg(gain))
	}
	return heading + ":"
}

// outerRows returns the rows of parts that are inside no repetition, each with the values that it ends in.
func outerRows(m *oca.Model, parts []*part) []Row {
	var rows []Row
	for _, p := range parts {
		if p.remark != "" {
			rows = append(rows, Row{Step: "-- " + p.remark})
			continue
		}
		rows = append(rows, innerRows(m, p)...)
		if m.Counter != "" {
			rows[len(rows)-1].Values = fmt.Sprintf("%s = %v", m.Counter, m.Value(p.to.State, p.to.Counter))
		}
	}
	return rows
}

func innerRows(m *oca.Model, p *part) []Row {
	if p.body == nil {
		return []Row{stepRow(m, p)}
	}
	var rows []Row
	var steps, causes []string
	for _, inner := range p.body {
		rows = append(rows, innerRows(m, inner)...)
	}
	for _, row := range rows {
		steps, causes = append(steps, row.Step), append(causes, row.Cause)
	}
	if joined := strings.Join(steps, "; "); source.Width(joined) <= inlineWidth && len(rows) == len(p.body) {
		if len(slices.Compact(slices.Clone(causes))) == 1 {
			rows = []Row{{Step: joined, Cause: causes[0]}}
		} else {
			lines := slices.DeleteFunc(causes, func(cause string) bool { return cause == "" })
			rows = []Row{{Step: joined, Cause: "lines " + strings.NewReplacer("lines ", "", "line ", "").Replace(strings.Join(lines, ", "))}}
		}
	}
	for i := range rows {
		rows[i].Step = " " + rows[i].Step
	}
	rows[0].Step = "(" + rows[0].Step[1:]
	rows[len(rows)-1].Step += fmt.Sprintf(") × %v", p.times)
	return rows
}

func stepRow(m *oca.Model, p *part) Row {
	if p.last == system.Stutter {
		return Row{Step: "stay in the dead end"}
	}
	t := m.Transitions[p.last]
	row := Row{Step: State(m, t.From) + " -> " + State(m, t.To)}
	if t.Reset {
		row.Step += fmt.Sprintf(", := %d", t.Update)
	} else if t.Update != 0 {
		row.Step += fmt.Sprintf(", %+d", t.Update)
	}
	if t.Line > 0 {
		row.Cause = "line " + strconv.Itoa(t.Line)
	}
	return row
}
