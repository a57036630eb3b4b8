package report

// A run of a .oca model is listed as solve lists it. One of an SMV model is a timing diagram and a table, which has a row
// for each step, and a column for each input, and for each variable and DEFINE that changes.

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"ocasmt/internal/analysis/trace"
	"ocasmt/internal/app/explain"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/ts/traces"
)

// maxRunRows bounds the rows that are shown of one run.
const maxRunRows = 400

type paragraph struct {
	Depth int
	Text  string
	Rows  []trace.Row
	Steps *stepTable
}

type stepTable struct {
	Columns []traces.Column
	Rows    []stepRow
	Timing  *timing
	// Constants has the variables that keep one value all along the run.
	Constants string
	HasInputs bool
}

// stepRow is a state with the inputs that led to it, or else a remark.
type stepRow struct {
	Number, Remark string
	Values         []cell
	InLoop         bool
}

type cell struct {
	Text             string
	Changed, IsInput bool
}

func (b *builder) paragraphs(result check.Result) (told []paragraph) {
	err := b.allowance.Run(time.Now(), func(meter *budget.Meter) {
		for _, p := range explain.Paragraphs(meter, result) {
			next := paragraph{Depth: p.Depth, Text: p.Text}
			next.Rows = abridge(trace.Rows(result.Automaton, p.Run), func(text string) trace.Row { return trace.Row{Step: text} })
			if p.Story != nil {
				next.Steps = newStepTable(p.Story.Table())
			}
			told = append(told, next)
		}
	})
	if err != nil {
		told = append(told, paragraph{Text: explain.Missing(err.Error())})
	}
	return told
}

// abridge replaces the middle of a long run by a row that says so.
func abridge[Row any](rows []Row, gap func(text string) Row) []Row {
	over := len(rows) - maxRunRows
	if over <= 1 {
		return rows
	}
	return slices.Replace(rows, maxRunRows/2, maxRunRows/2+over, gap(fmt.Sprintf("… %d more rows, which solve --explain lists …", over)))
}

// fewVariables is the number of variables up to which each has a column, even if it does not change.
const fewVariables = 6

func newStepTable(columns []traces.Column, entries []traces.Entry) *stepTable {
	t, first := &stepTable{}, entries[0].Values
	var inputs, others []int
	var constants []string
	for i, c := range columns {
		changes := slices.ContainsFunc(entries, func(e traces.Entry) bool { return e.Values != nil && e.Values[i] != first[i] })
		switch {
		case c.IsOnSteps():
			inputs = append(inputs, i)
		case changes || len(columns) <= fewVariables:
			others = append(others, i)
		default:
			constants = append(constants, c.Name+" = "+first[i])
		}
	}
	shown := slices.Concat(inputs, others)
	t.Constants, t.HasInputs = strings.Join(constants, ", "), inputs != nil
	for _, i := range shown {
		t.Columns = append(t.Columns, columns[i])
	}
	previous := first
	for _, e := range abridge(slices.Clone(entries), func(text string) traces.Entry { return traces.Entry{Remark: text} }) {
		row := stepRow{Remark: e.Remark, InLoop: e.InLoop}
		if e.Remark == "" {
			row.Number = e.Step.String()
			for _, i := range shown {
				isInput := columns[i].IsOnSteps()
				row.Values = append(row.Values, cell{e.Values[i], !isInput && e.Values[i] != previous[i], isInput})
			}
			previous = e.Values
		}
		t.Rows = append(t.Rows, row)
	}
	if len(shown) > 0 && slices.ContainsFunc(entries[1:], func(e traces.Entry) bool { return e.Remark == "" }) {
		t.Timing = newTiming(columns, shown, entries)
	}
	return t
}
