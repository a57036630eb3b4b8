package direct

// This method is for a choice among independent cycles whose periods multiply, such as timers, or cycles of
// prime lengths. One diagram for the whole would have to go through the product of the periods.
//
// A state's rows depend only on the states that it leads to, so each cycle is swept with just those.
// The states that come before every cycle, the entry states, are not swept at all: their rows are an
// intersection of their successors' cells, which search.go explores.

import (
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
	"ocasmt/internal/math/sets"
)

// split works on a rule part by part.
type split struct {
	rule diagram.Rule
	// entry marks the entry states.
	entry []bool
	// cells has those of the other states, as they are needed.
	cells map[int]cover
}

// cover is the result of diagram.Cover for one state.
type cover struct {
	cells []plane.Cell
	exact bool
}

func newSplit(rule diagram.Rule) *split {
	p := &split{rule, slices.Repeat([]bool{true}, len(rule.Sys)), map[int]cover{}}
	for _, states := range slices.Backward(rule.Sys.Components()) {
		for _, s := range states {
			if len(states) > 1 || slices.ContainsFunc(rule.Sys[s], func(e system.Edge) bool { return e.To == s }) {
				p.entry[s] = false
			}
			for _, e := range rule.Sys[s] {
				p.entry[e.To] = p.entry[e.To] && p.entry[s]
			}
		}
	}
	return p
}

// coverOf sweeps a state with those that it leads to.
func coverOf(meter *budget.Meter, rule diagram.Rule, s int) cover {
	_, part := partOf(rule, s)
	cells, exact := diagram.Sweep(meter, part, diagram.Options{}).Cover(meter, 0)
	return cover{cells[0], exact}
}

// solve returns what sweepFrom does.
func (p *split) solve(meter *budget.Meter, open system.Region, recurring bool) system.Region {
	answer, done := make(system.Region, len(open)), make([]bool, len(open))
	for _, s := range slices.Backward(slices.Concat(p.rule.Sys.Components()...)) {
		if done[s] || open[s].IsEmpty() {
			continue
		}
		if p.entry[s] {
			answer[s] = p.counters(meter, s, open[s], recurring)
			continue
		}
		states, part := partOf(p.rule, s)
		if !slices.Contains(p.entry, true) && len(states) == len(open) {
			budget.Stop(errUnsuited) // there is nothing to split
		}
		for at, values := range readOff(meter, part, recurring) {
			answer[states[at]], done[states[at]] = values, true
		}
	}
	return answer
}

// counters returns the open values of an entry state that are in some row, or in infinitely many.
func (p *split) counters(meter *budget.Meter, s int, open sets.Set, recurring bool) sets.Set {
	missing := open
	useless := func(patch plane.Patch) bool {
		return missing.IsEmpty() || recurring && !patch.IsEndless() || !missing.Equal(open) && patch.Counters().Intersect(missing).IsEmpty()
	}
	exact := p.search(meter, s, plane.Quadrant(), useless, func(patch plane.Patch) { missing = missing.Minus(patch.Counters()) })
	if !exact && !missing.IsEmpty() {
		budget.Stop(plane.ErrIntricate)
	}
	return open.Minus(missing)
}
