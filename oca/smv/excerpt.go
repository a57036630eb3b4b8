package smv

import (
	"maps"
	"math"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/oca/smv/internal/flat"
	"ocasmt/oca/smv/internal/search"
)

// This file writes out chosen states and steps of a model that is too large to list, so that a run of it can be
// checked and printed as any other. With the inputs and the next state given, the search has only the integer to find.

// excerpt is a part of a model's automaton. The Alias of each atom is kept right for the states that it has;
// a condition on steps is false where a step that was added breaks it.
type excerpt struct {
	*automaton
	// added has the transitions of each step that was added.
	added map[edgeKey][]int
}

type edgeKey struct{ from, inputs, to int32 }

// newExcerpt returns an excerpt with the specs, fairness constraints and notes of m, and no states.
func newExcerpt(meter *budget.Meter, m *flat.Model, opts Options) *excerpt {
	x := &excerpt{newAutomaton(newGraph(meter, m, opts)), map[edgeKey][]int{}}
	x.Notes = slices.Clone(m.Notes)
	for _, l := range x.labellers {
		l.define(disjunction(nil))
	}
	x.resume(meter)
	return x
}

// resume goes on under another meter. It must be called after a computation that used the excerpt was stopped.
func (x *excerpt) resume(meter *budget.Meter) {
	g := x.graph
	g.meter, g.search = meter, search.New(meter, g.model)
	g.search.Effort = math.MaxInt64
}

// state returns the index of the state with the given values of the model's Variables, which it adds if it is new.
func (x *excerpt) state(values []int64) int {
	s, known := int(x.graph.number(values)), len(x.States)
	x.addStates()
	for ; known < len(x.States); known++ {
		for _, l := range x.labellers {
			if l.atom.Violation == nil {
				x.mark(l, known, x.holds(l, known))
			}
		}
	}
	return s
}

// valuation returns the values of the model's Variables in state s.
func (x *excerpt) valuation(s int) []int64 { return slices.Clone(x.graph.state(s)) }

func (x *excerpt) mark(l *labeller, s int, values sets.Set) {
	before := len(l.terms)
	if x.label(l, s, values); len(l.terms) > before {
		l.define(disjunction(l.terms))
	}
}

// step returns the transitions that lead from state s to next under the given inputs, at any value of the integer.
// It adds those that are new, with their target.
func (x *excerpt) step(s int, inputs, next []int64) []int {
	g := x.graph
	key := edgeKey{int32(s), g.inputsNumber(inputs), int32(x.state(next))}
	if transitions, ok := x.added[key]; ok {
		return transitions
	}
	find := func(violation *flat.Expr) []step {
		steps := g.stepsAt(s, sets.All(), violation)
		if g.hasHistory {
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
			if l.atom.Violation == nil {
				continue
			}
			for _, step := range find(l.atom.Violation) {
				l.offend(x.addTransition(s, step))
				x.mark(l, s, step.Guard)
			}
		}
	})
	x.added[key] = transitions
	return transitions
}

// deadEnd records that the model has no step from s at some values of the integer. If they stutter and
// there are history bits, step then finds their steps too.
func (x *excerpt) deadEnd(s int, values sets.Set) {
	g := x.graph
	if values.SubsetOf(g.dead[s]) {
		return
	}
	g.dead[s] = g.dead[s].Union(values)
	if g.hasHistory {
		maps.DeleteFunc(x.added, func(key edgeKey, _ []int) bool { return int(key.from) == s })
		return
	}
	for _, l := range x.labellers {
		if l.atom.Violation != nil {
			for _, step := range g.idleSteps(s, l.atom.Violation) {
				x.mark(l, s, step.Guard)
			}
		}
	}
}
