package nusmv

// This file sorts specs as NuSMV does before it checks them: those of one kind by the size of their cones of influence.
// Its cone is not the one that is checked. It has what a spec and the fairness constraints read, and with each variable what
// is assigned to it and what shares a conjunct of a constraint with it.

import (
	"cmp"
	"slices"

	"ocasmt/internal/ts"
)

// inCheckingOrder sorts properties that are in the order of their numbers.
func inCheckingOrder(chosen []*property) {
	if len(chosen) < 2 {
		return
	}
	sizes, influences := map[*property]int{}, map[*ts.System]map[*ts.Variable][]*ts.Term{}
	for _, p := range chosen {
		if influences[p.system] == nil {
			influences[p.system] = influence(p.system)
		}
		read := ts.System{Specs: []ts.Spec{p.Spec}, Fairness: p.system.Fairness}
		sizes[p] = coneSize(influences[p.system], read.Terms())
	}
	slices.SortStableFunc(chosen, func(a, b *property) int {
		return cmp.Or(slices.Index(kinds, a.kind)-slices.Index(kinds, b.kind), sizes[a]-sizes[b])
	})
}

// influence returns the terms that each variable brings into a cone.
func influence(s *ts.System) map[*ts.Variable][]*ts.Term {
	terms := map[*ts.Variable][]*ts.Term{}
	for _, r := range s.Relations() {
		for _, a := range r.Assignments {
			terms[a.Variable] = append(terms[a.Variable], a.Value)
		}
		for _, c := range r.Constraints {
			for _, read := range c.Condition.Reads(0) {
				terms[read.Variable] = append(terms[read.Variable], c.Condition)
			}
		}
	}
	return terms
}

// coneSize counts the variables in the cone of some terms. To NuSMV, one that has a single value is a constant.
func coneSize(influence map[*ts.Variable][]*ts.Term, terms []*ts.Term) int {
	cone := map[*ts.Variable]bool{}
	walk := ts.Walker(func(t *ts.Term) bool {
		if v := t.Variable; t.Op == ts.Var && !cone[v] && (v.Unbounded || v.Type == ts.Word || v.Low < v.High) {
			cone[v], terms = true, append(terms, influence[v]...)
		}
		return true
	})
	for len(terms) > 0 {
		next := terms[0]
		terms = terms[1:]
		walk(next)
	}
	return len(cone)
}
