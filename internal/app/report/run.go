package report

// A run of a .oca model is listed as solve lists it. One of an SMV model is a table, with a row for each step,
// and a column for each input and each variable that changes.

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"ocasmt/internal/analysis/trace"
	"ocasmt/internal/app/explain"
	"ocasmt/solver"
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
	Inputs, Variables []string
	Rows              []stepRow
	// Constants has the variables that keep one value all along the run.
	Constants string
}

// Columns counts the columns after that of the steps.
func (t *stepTable) Columns() int { return len(t.Inputs) + len(t.Variables) }

// stepRow is a configuration with the inputs that led to it, or else a remark.
type stepRow struct {
	Number, Remark string
	Inputs         []string
	Values         []cell
	InLoop         bool
}

type cell struct {
	Text    string
	Changed bool
}

func (b *builder) paragraphs(evidence *solver.Evidence) []paragraph {
	var told []paragraph
	for _, p := range explain.Paragraphs(b.model, evidence) {
		next := paragraph{Depth: p.Depth, Text: p.Text}
		switch {
		case len(p.Run.Path)+len(p.Run.Loop) == 0:
		case trace.HasVariables(b.model):
			next.Steps = b.steps(abridge(trace.Entries(b.model, p.Run), func(text string) trace.Entry { return trace.Entry{Remark: text} }))
		default:
			next.Rows = abridge(trace.Rows(b.model, p.Run), func(text string) trace.Row { return trace.Row{Step: text} })
		}
		told = append(told, next)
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

func (b *builder) steps(entries []trace.Entry) *stepTable {
	m, t := b.model, &stepTable{}
	names := slices.Clone(m.Variables)
	if m.Counter != "" {
		names = append(names, m.Counter)
	}
	valuesOf := func(e trace.Entry) []string {
		return append(slices.Clone(m.States[e.Config.State].Values), m.Value(e.Config.State, e.Config.Counter).String())
	}
	first, changes := valuesOf(entries[0]), make([]bool, len(names))
	for _, e := range entries {
		if e.Remark != "" {
			continue
		}
		for v, value := range valuesOf(e)[:len(names)] {
			changes[v] = changes[v] || value != first[v]
		}
		for name := range assignments(e.Inputs) {
			if !slices.Contains(t.Inputs, name) {
				t.Inputs = append(t.Inputs, name)
			}
		}
	}
	var shown []int
	var constants []string
	for v, name := range names {
		if changes[v] || v == len(m.Variables) || len(names) <= fewVariables {
			shown, t.Variables = append(shown, v), append(t.Variables, name)
		} else {
			constants = append(constants, name+" = "+first[v])
		}
	}
	t.Constants = strings.Join(constants, ", ")
	previous := first
	for _, e := range entries {
		row := stepRow{Remark: e.Remark, InLoop: e.InLoop}
		if claim, ok := strings.CutSuffix(e.Remark, explain.Here); ok {
			row.Remark = fmt.Sprint(claim, "at step ", e.Step)
		}
		if e.Remark == "" {
			row.Number, row.Inputs = e.Step.String(), make([]string, len(t.Inputs))
			for name, value := range assignments(e.Inputs) {
				row.Inputs[slices.Index(t.Inputs, name)] = value
			}
			values := valuesOf(e)
			for _, v := range shown {
				row.Values = append(row.Values, cell{values[v], values[v] != previous[v]})
			}
			previous = values
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// fewVariables is the number of variables up to which each has a column, even if it does not change.
const fewVariables = 6

// assignments yields the names and the values in a list such as "key=4, turn=1".
func assignments(list string) iter.Seq2[string, string] {
	return func(yield func(name, value string) bool) {
		for item := range strings.SplitSeq(list, ", ") {
			if name, value, ok := strings.Cut(item, "="); ok && !yield(name, value) {
				return
			}
		}
	}
}
