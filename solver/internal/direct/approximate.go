package direct

// This method is for UE, and settles nearly every question at a small part of the cost of the automata.
//
// A bound k of a UE b asks for a path for each j < k, so the question has three dimensions: v, k and j.
// With a fixed number of paths, or of combs of paths, it has two, and a diagram answers it (layers.go). That gives an
// under-approximation and an over-approximation. Both are refined, with ever more paths, until they meet.

import (
	"errors"
	"slices"

	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// enclosure holds regions between which a UE b lies.
type enclosure struct {
	sys          system.System
	a, b         system.Region
	lower, upper system.Region
	// forks has the configurations with more than one step towards b. Any other has the answer of its successor.
	forks system.Region
}

// enclose returns the enclosure that CTL gives.
func enclose(meter *budget.Meter, sys system.System, a, b system.Region) enclosure {
	// One path may serve every j. At least, some path serves j = 0 and some path j = k-1.
	q := enclosure{sys: sys, a: a, b: b, lower: fixpoint.EU(meter, sys, a, b), forks: make(system.Region, len(sys))}
	q.upper = b.Union(a.Intersect(fixpoint.EF(meter, sys, a.Intersect(sys.Pre(meter, b)))))
	if !q.lower.Equal(q.upper) {
		q.forks = sys.Forks(meter, fixpoint.EF(meter, sys, b))
		q.exclude(meter, q.upper)
	}
	return q
}

// unsettled returns the forks of state s at which the approximations differ.
func (q enclosure) unsettled(s int) sets.Set {
	return q.upper[s].Intersect(q.forks[s]).Minus(q.lower[s])
}

// open returns the states that have an unsettled fork. If there is none, the approximations are equal.
func (q enclosure) open() (states []int) {
	for s := range q.sys {
		if !q.unsettled(s).IsEmpty() {
			states = append(states, s)
		}
	}
	return states
}

// part returns the system and the operands on the states that roots lead to, which come first.
func (q enclosure) part(roots []int) (sys system.System, a, b system.Region) {
	states := q.sys.Closure(roots)
	return q.sys.Select(states), q.a.Select(states), q.b.Select(states)
}

// livePart is part, cut down to the values that the unsettled forks of the roots pass on their way to b.
// It gives those forks the same answers, with narrower rows. Each state keeps a whole range of values,
// since the gaps would bring periods of their own.
func (q enclosure) livePart(meter *budget.Meter, roots []int) (sys system.System, a, b system.Region) {
	sys, a, b = q.part(roots)
	passed := make(system.Region, len(sys))
	for at, s := range roots {
		passed[at] = q.unsettled(s)
	}
	err := budget.Catch(func() { passed = fixpoint.Reachable(meter, sys, passed).Intersect(fixpoint.EF(meter, sys, b)) })
	if errors.Is(err, budget.ErrInternal) {
		budget.Stop(err)
	} else if err != nil {
		return sys, a, b // the values that are reached may have too long a period to be held
	}
	for s, values := range passed {
		end := int64(sets.Infinity)
		if values.IsFinite() {
			end = values.Threshold()
		}
		passed[s] = sets.Range(values.Next(0), end)
	}
	return sys.Within(meter, passed), a.Intersect(passed), b.Intersect(passed)
}

// include adds configurations that satisfy the formula, and so those that lead to them through a.
func (q *enclosure) include(meter *budget.Meter, sufficient system.Region) {
	q.lower = fixpoint.EU(meter, q.sys, q.a, q.lower.Union(sufficient))
}

// exclude keeps only what is necessary.
func (q *enclosure) exclude(meter *budget.Meter, necessary system.Region) {
	kept := q.upper.Intersect(necessary.Union(q.lower))
	q.upper = fixpoint.EU(meter, q.sys, kept, q.lower.Union(kept.Intersect(q.forks)))
}

// approximate returns a region that lies within the answer, or one that contains it, from a sweep for the open states.
func (q enclosure) approximate(meter *budget.Meter, open []int, p precision, under bool) system.Region {
	sys, a, b := q.livePart(meter, open)
	l := newLayers(meter, sys, a, b, p)
	known, rule := q.upper, l.necessary
	if under {
		known, rule = q.lower, l.sufficient
	}
	roots := make([]int, len(open))
	for at := range roots {
		roots[at] = at
	}
	_, part := rule().Part(roots...)
	return q.overlay(known, open, readOff(meter, part, len(roots), false).Union(l.short()))
}

// overlay returns known, but at the unsettled forks of the open states it follows found, in which those states come first.
func (q enclosure) overlay(known system.Region, open []int, found system.Region) system.Region {
	known = slices.Clone(known)
	for at, s := range open {
		unsettled := q.unsettled(s)
		known[s] = known[s].Minus(unsettled).Union(found[at].Intersect(unsettled))
	}
	return known
}
