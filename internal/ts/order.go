package ts

import (
	"slices"
)

// This file sorts assignments, so that each can be evaluated from those before it.

// Entering returns all that a state must satisfy to be entered by r, which is one of the Initials or Step.
// Each assignment comes after those whose variables it reads in that state.
func (s *System) Entering(r Relation) Relation {
	return Relation{
		Assignments: s.Sorted(slices.Concat(r.Assignments, s.Always.Assignments), nil),
		Constraints: slices.Concat(r.Constraints, s.Always.Constraints),
	}
}

// Sorted puts each assignment after those that it depends on, and otherwise in the order of the variables.
// It calls onCycle with any that need each other, in turn, and leaves out the first of those.
func (s *System) Sorted(assignments []Assignment, onCycle func([]Assignment)) (sorted []Assignment) {
	waiting := make(map[*Variable]Assignment, len(assignments))
	for _, a := range assignments {
		waiting[a.Variable] = a
	}
	var (
		path  []Assignment
		visit func(*Variable)
		walk  func(*Term)
	)
	open, walked := map[*Variable]int{}, map[*Term]bool{}
	walk = func(t *Term) {
		if t.Uses&UsesNext == 0 || walked[t] {
			return
		}
		if t.Op == Var {
			visit(t.Variable)
		}
		for _, arg := range t.Args {
			walk(arg)
		}
		walked[t] = true
	}
	visit = func(v *Variable) {
		a, isWaiting := waiting[v]
		if !isWaiting {
			return
		}
		if at, isOpen := open[v]; isOpen {
			onCycle(path[at:])
			delete(waiting, v)
			return
		}
		open[v], path = len(path), append(path, a)
		walk(a.Value)
		path = path[:len(path)-1]
		if _, isWaiting = waiting[v]; isWaiting {
			sorted = append(sorted, a)
			delete(waiting, v)
		}
	}
	for _, v := range s.Variables {
		visit(v)
	}
	return sorted
}
