package traces

// This file lays a story out as a table, with a row for each state. Of a repetition it has the first round, a gap, and the end.

import (
	"fmt"
	"math/big"
)

// Entry is a state of a run or, if Remark is set, some words between two of them.
type Entry struct {
	// Step is the number of the step that leads to the state.
	Step *big.Int
	// Values has one for each column. One that is on steps has that of the step that leads here.
	Values []string
	Remark string
	// IsGap marks a remark that stands for steps which are left out.
	IsGap, InLoop bool
}

// Table returns the story from its first state to the end of the first lap of its loop.
func (s Story) Table() ([]Column, []Entry) {
	t, start := s.teller(), new(big.Int)
	prefix, loop := partsOf(s.Run)
	entries := t.entries(t.entry(nil, start), prefix)
	if len(loop) > 0 {
		from := len(entries)
		entries = t.entries(append(entries, Entry{Remark: t.loopHeading()}), loop)
		for i := from; i < len(entries); i++ {
			entries[i].InLoop = true
		}
	}
	for _, remark := range t.remarks(nil) {
		entries = append(entries, Entry{Remark: remark})
	}
	return t.columns, entries
}

// entry appends the state at a position, and the remarks up to there.
func (t *teller) entry(entries []Entry, position *big.Int) []Entry {
	values, before := spelled(t.Run, t.columns, position), make([]string, len(t.columns))
	if position.Sign() > 0 {
		before = spelled(t.Run, t.columns, plus(position, -1))
	}
	for i, c := range t.columns {
		if c.IsOnSteps() {
			values[i] = before[i]
		}
	}
	entries = append(entries, Entry{Step: t.number(position), Values: values})
	for _, remark := range t.remarks(position) {
		entries = append(entries, Entry{Remark: remark})
	}
	return entries
}

func (t *teller) entries(entries []Entry, parts []part) []Entry {
	for _, p := range parts {
		if p.body != nil {
			first, last := t.number(plus(p.from, 1)), t.number(p.roundEnd())
			remark := fmt.Sprintf("⋮ steps %v to %v are taken %v times in all", first, last, p.times)
			if first.Cmp(last) == 0 {
				remark = fmt.Sprintf("⋮ step %v is taken %v times in all", first, p.times)
			}
			entries = append(t.entries(entries, p.body), Entry{Remark: remark, IsGap: true})
		}
		entries = t.entry(entries, p.to)
	}
	return entries
}
