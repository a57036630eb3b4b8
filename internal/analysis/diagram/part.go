package diagram

// The rows of a state depend only on the states that it leads to. So independent cycles can be swept
// apart, where one diagram for all of them would have to go through the product of their periods.

import (
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
)

// Part returns the states that roots lead to, and the rule on them. The roots must be universal, and come first.
func (rule Rule) Part(roots ...int) ([]int, Rule) {
	reads := slices.Clone(rule.Sys)
	for s, gate := range rule.Gates {
		reads[s] = append(slices.Clip(reads[s]), system.Edge{To: gate})
	}
	var universal, existential []int
	for _, s := range reads.Closure(roots) {
		if s < len(rule.Always) {
			universal = append(universal, s)
		} else {
			existential = append(existential, s)
		}
	}
	states := slices.Concat(universal, existential)
	part := Rule{Sys: rule.Sys.Select(states), First: rule.First.Select(states), Always: rule.Always.Select(universal), Gates: map[int]int{}}
	for at, s := range states {
		if gate, ok := rule.Gates[s]; ok {
			part.Gates[at] = slices.Index(states, gate)
		}
	}
	return states, part
}

// Cover is that of the diagram for one universal state, which is swept with only the states that it leads to.
func (rule Rule) Cover(meter *budget.Meter, s int) (cells []plane.Cell, exact bool) {
	_, part := rule.Part(s)
	all, exact := Sweep(meter, part, Options{}).Cover(meter, 0)
	return all[0], exact
}

// Parts works on a rule part by part. All the rule's states must be universal.
type Parts struct {
	rule Rule
	// Entry marks the entry states: those to which no cycle leads. They need no sweep, since their
	// rows are an intersection of their successors' cells, which Search explores.
	Entry []bool
	// cells has those of the other states, as they are needed.
	cells   map[int][]plane.Cell
	inexact bool
}

// NewParts finds the entry states of a rule.
func NewParts(rule Rule) *Parts {
	entry := slices.Repeat([]bool{true}, len(rule.Sys))
	for _, states := range slices.Backward(rule.Sys.Components()) {
		for _, s := range states {
			if len(states) > 1 || slices.ContainsFunc(rule.Sys[s], func(e system.Edge) bool { return e.To == s }) {
				entry[s] = false
			}
			for _, e := range rule.Sys[s] {
				entry[e.To] = entry[e.To] && entry[s]
			}
		}
	}
	return &Parts{rule: rule, Entry: entry, cells: map[int][]plane.Cell{}}
}
