package traces

// This file tells a run as text. A row has the number of a step, what that changes, and the inputs that cause it.
// A repetition is written once, in parentheses, with its count and the values in which it ends.

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
)

const (
	// rowWidth is the width at which the changes of a step go on in the next line.
	rowWidth = 72
	// inlineWidth is the most that the steps of a repetition may take up in one row.
	inlineWidth = 48
)

// Story is a run, with what is to be said of it.
type Story struct {
	Run *run.Run
	// Defines are shown beside the variables.
	Defines []*ts.Define
	Marks   []Mark
	// After, if it is set, is the number of steps that have been told before. The first state is then known, and is left out.
	After *big.Int
}

// number returns that of the step into a position.
func (s Story) number(position *big.Int) *big.Int {
	if s.After == nil {
		return position
	}
	return new(big.Int).Add(s.After, position)
}

// row is one line. One without a number is a remark, or goes on from the line before.
type row struct{ number, text, inputs string }

type teller struct {
	Story
	columns []Column
	// waiting has the marks that are yet to come, in order.
	waiting []Mark
}

func (s Story) teller() *teller {
	return &teller{s, columnsOf(s.Run.System, s.Defines), slices.SortedStableFunc(slices.Values(s.Marks), Mark.compare)}
}

// Lines returns the story as text in columns.
func (s Story) Lines() []string {
	t, start := s.teller(), new(big.Int)
	prefix, loop := partsOf(s.Run)
	var rows []row
	if s.After == nil {
		rows = wrapped("0", t.differences(nil, start, func(c Column) bool { return !c.IsOnSteps() }), "")
	}
	rows = slices.Concat(rows, remarkRows(t.remarks(start)), t.outerRows(prefix))
	if len(loop) > 0 {
		rows = append(rows, row{text: t.loopHeading()})
		for _, r := range t.outerRows(loop) {
			rows = append(rows, row{r.number, "  " + r.text, r.inputs})
		}
	}
	if last := lastPosition(s.Run); s.Run.Fault != nil {
		rows = append(rows, row{s.number(plus(last, 1)).String(), "the error", t.inputs(last, nil)})
	}
	return aligned(append(rows, remarkRows(t.remarks(nil))...))
}

func (t *teller) loopHeading() string {
	heading := "then for ever"
	if t.After != nil && len(t.Run.Trace.Prefix) == 0 {
		heading = "for ever"
	}
	if gain := loopGain(t.Run); gain != "" {
		heading += ", with " + gain + " each time"
	}
	return heading + ":"
}

// remarks takes the marks up to a position, or all if that is nil.
func (t *teller) remarks(upTo *big.Int) (texts []string) {
	for ; len(t.waiting) > 0 && (upTo == nil || t.waiting[0].isBy(upTo)); t.waiting = t.waiting[1:] {
		texts = append(texts, t.waiting[0].text(t.Story, upTo))
	}
	return texts
}

func remarkRows(texts []string) (rows []row) {
	for _, text := range texts {
		rows = append(rows, row{text: "-- " + text})
	}
	return rows
}

// differences returns "name = value" for the wanted columns whose values at two positions differ. The first may be nil.
func (t *teller) differences(from, to *big.Int, wanted func(Column) bool) (items []string) {
	before, after := make([]string, len(t.columns)), spelled(t.Run, t.columns, to)
	if from != nil {
		before = spelled(t.Run, t.columns, from)
	}
	for i, c := range t.columns {
		switch {
		case before[i] == after[i] || !wanted(c):
		case after[i] == "":
			items = append(items, c.Name+" has no value")
		default:
			items = append(items, c.Name+" = "+after[i])
		}
	}
	return items
}

// inputs says what causes the step that leaves a position, in some repetitions.
func (t *teller) inputs(from *big.Int, within []part) string {
	var items []string
	for i, value := range spelled(t.Run, t.columns, from) {
		c := t.columns[i]
		if !c.IsOnSteps() || value == "" || c.Kind == StepDefine && within != nil {
			continue
		}
		for _, p := range within {
			later := new(big.Int).Add(from, new(big.Int).Sub(p.roundEnd(), p.from))
			if next := spelled(t.Run, t.columns[i:i+1], later)[0]; next != value {
				value += " then " + next + " and so on"
				break
			}
		}
		items = append(items, c.Name+" = "+value)
	}
	if items == nil {
		return ""
	}
	return "on " + strings.Join(items, ", ")
}

// outerRows returns the rows of parts that are inside no repetition.
func (t *teller) outerRows(parts []part) (rows []row) {
	for _, p := range parts {
		own := t.rows(p, nil)
		own[0].number = t.number(p.to).String()
		if p.body != nil {
			own[0].number = fmt.Sprintf("%v..%v", t.number(plus(p.from, 1)), t.number(p.to))
			if reached := t.differences(p.from, p.to, func(c Column) bool { return !c.IsOnSteps() }); reached != nil {
				last := own[len(own)-1]
				reached[0] = "to " + reached[0]
				ending := wrapped(last.number, slices.Insert(reached, 0, last.text), last.inputs)
				own = append(own[:len(own)-1], ending...)
			}
		}
		rows = append(append(rows, own...), remarkRows(t.remarks(p.to))...)
	}
	return rows
}

// rows returns those of p, in some repetitions.
func (t *teller) rows(p part, within []part) (rows []row) {
	if p.body == nil {
		return wrapped("", t.changes(p, within), t.inputs(p.from, within))
	}
	var texts []string
	for _, inner := range p.body {
		rows = append(rows, t.rows(inner, append(slices.Clip(within), p))...)
	}
	for _, r := range rows {
		texts = append(texts, r.text)
	}
	// Steps with different inputs stay apart, so that it is plain which step has which.
	joined := row{text: strings.Join(texts, "; "), inputs: rows[0].inputs}
	if len(rows) == len(p.body) && source.Width(joined.text) <= inlineWidth && !slices.ContainsFunc(rows, func(r row) bool { return r.inputs != joined.inputs }) {
		rows = []row{joined}
	}
	for i := range rows {
		rows[i].text = " " + rows[i].text
	}
	rows[0].text = "(" + rows[0].text[1:]
	rows[len(rows)-1].text += fmt.Sprintf(") × %v", p.times)
	return rows
}

// changes returns those of one step. A number that differs from round to round is told by what it gains.
func (t *teller) changes(p part, within []part) []string {
	step := t.Run.Evaluator(p.from)
	drifts := func(c Column) bool {
		return c.counts() && slices.ContainsFunc(within, func(outer part) bool {
			return t.Run.At(outer.from).State[c.variable].Cmp(t.Run.At(outer.roundEnd()).State[c.variable]) != 0
		})
	}
	var gains []string
	items := t.differences(p.from, p.to, func(c Column) bool {
		if drifts(c) {
			gains = append(gains, increment(c.Name, new(big.Int).Sub(step.Next[c.variable], step.State[c.variable])))
			return false
		}
		return c.Kind == State || c.Kind == Define && within == nil
	})
	if items == nil && gains == nil {
		return []string{"nothing changes"}
	}
	return append(items, gains...)
}

// wrapped returns items with commas between them, in as many rows as they need.
func wrapped(number string, items []string, inputs string) []row {
	rows := []row{{number, "", inputs}}
	for i, item := range items {
		last := &rows[len(rows)-1]
		switch {
		case i == 0:
			last.text = item
		case source.Width(last.text)+source.Width(item)+2 <= rowWidth:
			last.text += ", " + item
		default:
			last.text += ","
			rows = append(rows, row{text: "  " + item})
		}
	}
	return rows
}

func aligned(rows []row) []string {
	var numberWidth, textWidth int
	for _, r := range rows {
		numberWidth = max(numberWidth, len(r.number))
		if r.inputs != "" {
			textWidth = max(textWidth, source.Width(r.text))
		}
	}
	lines := make([]string, len(rows))
	for i, r := range rows {
		gap := strings.Repeat(" ", 3+max(0, textWidth-source.Width(r.text)))
		lines[i] = strings.TrimRight(fmt.Sprintf("%-*s  %s%s%s", numberWidth, r.number, r.text, gap, r.inputs), " ")
	}
	return lines
}
