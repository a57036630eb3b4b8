package trace

// A run as a table has a row for each configuration. Of a repetition it has the first round, a gap, and the end.

import (
	"fmt"
	"math/big"

	"ocasmt/internal/analysis/system"
	"ocasmt/oca"
)

// Entry is a configuration of a run or, if Remark is set, some words between two of them.
type Entry struct {
	// Step counts the steps that lead to Config, and Inputs has those of the last one.
	Step   *big.Int
	Config system.Config
	Inputs string
	Remark string
	InLoop bool
}

// Entries returns the table of a run, from its start to the end of the first round of its loop.
func Entries(m *oca.Model, run Run) []Entry {
	path, loop := layOut(m, run)
	entries := appendEntries([]Entry{{Step: new(big.Int), Config: run.From}}, m, path)
	if len(loop) == 0 {
		return entries
	}
	start := len(entries)
	entries = append(entries, Entry{Step: entries[start-1].Step, Remark: loopHeading(m, path, loop)})
	entries = appendEntries(entries, m, loop)
	for i := range entries[start:] {
		entries[start+i].InLoop = true
	}
	return entries
}

func appendEntries(entries []Entry, m *oca.Model, parts []*part) []Entry {
	for _, p := range parts {
		before := entries[len(entries)-1].Step
		end := Entry{Step: new(big.Int).Add(before, p.steps), Remark: p.remark}
		if p.remark == "" {
			end.Config, end.Inputs = p.to, Inputs(m, p.last)
		}
		if p.body != nil {
			entries = appendEntries(entries, m, p.body)
			first, last := new(big.Int).Add(before, one), entries[len(entries)-1].Step
			remark := fmt.Sprintf("⋮ steps %v to %v are taken %v times in all", first, last, p.times)
			if first.Cmp(last) == 0 {
				remark = fmt.Sprintf("⋮ step %v is taken %v times in all", first, p.times)
			}
			entries = append(entries, Entry{Step: last, Remark: remark})
		}
		entries = append(entries, end)
	}
	return entries
}
