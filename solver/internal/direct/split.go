package direct

// This method is for a choice among independent cycles whose periods multiply, such as timers, or cycles of
// prime lengths. One diagram for the whole would have to go through the product of the periods.
// So each cycle is swept with only the states that it leads to, and diagram.Parts intersects the results.

import (
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
	"ocasmt/internal/math/sets"
)

// sweepByParts is readOff, but need be right only in open.
func sweepByParts(meter *budget.Meter, rule diagram.Rule, open system.Region, recurring bool) system.Region {
	parts := diagram.NewParts(rule)
	answer, done := make(system.Region, len(open)), make([]bool, len(open))
	for _, s := range slices.Backward(slices.Concat(rule.Sys.Components()...)) {
		if done[s] || open[s].IsEmpty() {
			continue
		}
		if parts.Entry[s] {
			answer[s] = searchEntry(meter, parts, s, open[s], recurring)
			continue
		}
		states, part := rule.Part(s)
		if !slices.Contains(parts.Entry, true) && len(states) == len(open) {
			budget.Stop(errUnsuited) // there is nothing to split
		}
		for at, values := range readOff(meter, part, len(states), recurring) {
			answer[states[at]], done[states[at]] = values, true
		}
	}
	return answer
}

// searchEntry returns the open values of an entry state that are in some row, or in infinitely many.
func searchEntry(meter *budget.Meter, parts *diagram.Parts, s int, open sets.Set, recurring bool) sets.Set {
	missing := open
	useless := func(patch plane.Patch) bool {
		return missing.IsEmpty() || recurring && !patch.IsEndless() || !missing.Equal(open) && patch.Counters().Intersect(missing).IsEmpty()
	}
	exact := parts.Search(meter, s, plane.Quadrant(), useless, func(patch plane.Patch) { missing = missing.Minus(patch.Counters()) })
	if !exact && !missing.IsEmpty() {
		budget.Stop(plane.ErrIntricate)
	}
	return open.Minus(missing)
}
