package listing

import (
	"maps"
	"math"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/search"
)

// This file writes out chosen states and steps of a model that is too large to list, so that a run of it can be
// checked and printed as any other. With the inputs and the next state given, the search has only the integer to find.

// Excerpt is a part of a model's automaton. The Alias of each atom is kept right for the states that it has;
// a condition on steps is false where a step that was added breaks it.
type Excerpt struct {
	*Automaton
	// added has the transitions of each step that was added.
	added map[edgeKey][]int
}

type edgeKey struct{ from, inputs, to int32 }

// NewExcerpt returns an excerpt with the specs, fairness constraints and notes of m, and no states.
func NewExcerpt(meter *budget.Meter, m *ts.Slots, opts Options) *Excerpt {
	x := &Excerpt{newAutomaton(newGraph(meter, m, opts)), map[edgeKey][]int{}}
	x.Notes = slices.Clone(m.Notes)
	for _, l := range x.labellers {
		l.define(disjunction(nil))
	}
	x.labellers = x.labellers[:len(x.labellers)-x.onlyParts] // No evidence speaks of those.
	x.graph.search.Effort = math.MaxInt64
	return x
}

// Resume lets the excerpt grow under meter. It must be called after a computation that used the excerpt was stopped.
func (x *Excerpt) Resume(meter *budget.Meter) {
	if g := x.graph; g.meter != meter {
		g.meter, g.search = meter, search.New(meter, g.model)
		g.search.Effort = math.MaxInt64
	}
}

// State returns the index of the state with the given values of the Finite variables, which it adds if it is new.
func (x *Excerpt) State(values []int64) int {
	s, known := int(x.graph.number(values)), len(x.States)
	x.addStates()
	for ; known < len(x.States); known++ {
		for _, l := range x.labellers {
			if l.violation == nil {
				x.mark(l, known, x.holds(l, known))
			}
		}
	}
	return s
}

// Valuation returns the values of the Finite variables in state s.
func (x *Excerpt) Valuation(s int) []int64 { return slices.Clone(x.graph.state(s)) }

func (x *Excerpt) mark(l *labeller, s int, values sets.Set) {
	before := len(l.terms)
	if x.label(l, s, values); len(l.terms) > before {
		l.define(disjunction(l.terms))
	}
}

// Step returns the transitions that lead from state s to next under the given inputs, at any value of the integer.
// It adds those that are new, with their target.
func (x *Excerpt) Step(s int, inputs, next []int64) []int {
	g := x.graph
	key := edgeKey{int32(s), g.inputsNumber(inputs), int32(x.State(next))}
	if transitions, ok := x.added[key]; ok {
		return transitions
	}
	find := func(violation *ts.Term) []step {
		steps := g.stepsAt(s, sets.All(), violation)
		if g.hasMonitors {
			steps = append(steps, g.idleSteps(s, violation)...)
		}
		return steps
	}
	var transitions []int
	g.search.Fixing(inputs, next, func() {
		for _, step := range find(nil) {
			transitions = append(transitions, x.addTransition(s, step))
		}
		for _, l := range x.labellers {
			if l.violation == nil {
				continue
			}
			for _, step := range find(l.violation) {
				l.offend(x.addTransition(s, step))
				x.mark(l, s, step.Guard)
			}
		}
	})
	x.added[key] = transitions
	return transitions
}

// DeadEnd records that the model has no step from s at some values of the integer. If they stutter and
// there are monitors, Step then finds their steps too.
func (x *Excerpt) DeadEnd(s int, values sets.Set) {
	g := x.graph
	if values.SubsetOf(g.dead[s]) {
		return
	}
	g.dead[s] = g.dead[s].Union(values)
	if g.hasMonitors {
		maps.DeleteFunc(x.added, func(key edgeKey, _ []int) bool { return int(key.from) == s })
		return
	}
	for _, l := range x.labellers {
		if l.violation != nil {
			for _, step := range g.idleSteps(s, l.violation) {
				x.mark(l, s, step.Guard)
			}
		}
	}
}
