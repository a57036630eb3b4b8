// Package fair computes EG under fairness constraints, exactly, for all counter values.
//
// The usual nested fixpoint need not end on a counter: on a descent, each round removes one more value.
// So the answer is built from below. It is E[a U seeds], where every seed has a fair run, and every fair
// run can be led to a seed. A fair run ends up in one component of the control graph. In each component:
//
//  1. A few rounds of the nested fixpoint remove what no fair run visits for ever. If that splits
//     the component, its parts are searched. If a round removes nothing, all that is left are seeds.
//  2. A run meets a strong constraint by meeting Often infinitely often, or by keeping out of If from
//     some point on. Where the first is impossible, If is removed. Otherwise both are tried, which
//     leaves weak constraints only.
//  3. Those are decided by greatest fixpoints over finite sets; see recurrence.go.
package fair

import (
	"slices"

	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// Constraint is a fairness constraint on listed states.
type Constraint = walk.Constraint[system.Region]

// trimRounds bounds the rounds of the nested fixpoint on one component.
const trimRounds = 3

// EG returns the configurations with an infinite path that stays in a and meets the constraints.
// The system may have dead ends.
func EG(meter *budget.Meter, sys system.System, a system.Region, constraints []Constraint) system.Region {
	if len(constraints) == 0 {
		return fixpoint.EG(meter, sys, a)
	}
	s := &search{meter: meter, seeds: make(system.Region, len(sys))}
	s.split(whole(sys.Within(meter, a), constraints))
	return fixpoint.EU(meter, sys, a, s.seeds)
}

// part is a subsystem in which fair runs are looked for. All that they must stay in is in its guards.
type part struct {
	sys system.System
	// states has the number of each state in the whole system.
	states      []int
	constraints []Constraint
}

func whole(sys system.System, constraints []Constraint) part {
	states := make([]int, len(sys))
	for s := range states {
		states[s] = s
	}
	return part{sys, states, constraints}
}

func (p part) selected(states []int) part {
	sub := part{p.sys.Select(states), make([]int, len(states)), Select(p.constraints, states)}
	for i, s := range states {
		sub.states[i] = p.states[s]
	}
	return sub
}

// Select returns the constraints on the given states, in that order.
func Select(constraints []Constraint, states []int) []Constraint {
	selected := slices.Clone(constraints)
	for i, c := range constraints {
		if selected[i].Often = c.Often.Select(states); c.Strong {
			selected[i].If = c.If.Select(states)
		}
	}
	return selected
}

func (p part) within(meter *budget.Meter, a system.Region) part {
	p.sys = p.sys.Within(meter, a)
	return p
}

// sources returns the configurations that have a step.
func (p part) sources(meter *budget.Meter) system.Region {
	return p.sys.Pre(meter, system.Uniform(len(p.sys), sets.All()))
}

type search struct {
	meter *budget.Meter
	seeds system.Region
	// constructive asks for each seed to come with a recurrence, from which its run can be built.
	constructive bool
	recurrences  []*recurrence
}

func (s *search) add(p part, seeds system.Region) {
	for i, state := range p.states {
		s.seeds[state] = s.seeds[state].Union(seeds[i])
	}
}

// unsettled returns p without the configurations that lead to a seed, whose runs are of no more interest.
func (s *search) unsettled(p part) part {
	return p.within(s.meter, fixpoint.EF(s.meter, p.sys, s.seeds.Select(p.states)).Complement())
}

// split searches each component of p that has a cycle.
func (s *search) split(p part) {
	for _, states := range p.sys.Components() {
		s.meter.Check()
		first := states[0]
		if len(states) > 1 || slices.ContainsFunc(p.sys[first], func(e system.Edge) bool { return e.To == first }) {
			s.component(p.selected(states))
		}
	}
}

// component searches a part whose control graph is strongly connected.
func (s *search) component(p part) {
	kept, stable := p.sources(s.meter), p.isPlainlyFair()
	for round := 0; round < trimRounds && !stable; round++ {
		before := kept
		if kept = p.trim(s.meter, kept); kept.IsEmpty() {
			return
		}
		stable = kept.Equal(before)
	}
	if stable && !s.constructive {
		s.add(p, kept)
		return
	}
	if p = p.within(s.meter, kept); len(p.sys.Components()) > 1 {
		s.split(p)
		return
	}
	p.constraints = slices.DeleteFunc(slices.Clone(p.constraints), func(c Constraint) bool {
		// Every run meets a constraint whose If implies its Often. But a lasso must show that in each turn of its loop,
		// and one that climbs may have such an If in some turns only.
		implied := c.Strong && c.If.Intersect(kept).SubsetOf(c.Often) && (!s.constructive || !readsCounter(c.If))
		return kept.SubsetOf(c.Often) || implied
	})
	s.choose(p)
}

// isPlainlyFair reports whether the counter cannot keep a run in a component from meeting every constraint.
func (p part) isPlainlyFair() bool {
	for _, edges := range p.sys {
		if slices.ContainsFunc(edges, func(e system.Edge) bool { return !e.Guard.IsAll() }) {
			return false
		}
	}
	return !slices.ContainsFunc(p.constraints, func(c Constraint) bool {
		return !slices.ContainsFunc(c.Often, sets.Set.IsAll) && (!c.Strong || !c.If.IsEmpty())
	})
}

// trim is one round of the nested fixpoint. It keeps all of a that a fair run in a comes back to for ever.
//
// If it keeps all of a, then a fair run starts everywhere in a: it goes to each Often in turn, if that can be reached.
// One that cannot belongs to a strong constraint whose If cannot be reached either.
func (p part) trim(meter *budget.Meter, a system.Region) system.Region {
	a = p.withoutUnanswered(meter, a)
	for _, c := range p.constraints {
		met := c.Often.Intersect(a)
		if !met.IsEmpty() {
			met = fixpoint.EU(meter, p.sys, a, met)
		}
		if c.Strong {
			met = met.Union(a.Minus(c.If))
		}
		if a = met; a.IsEmpty() {
			return a
		}
	}
	return fixpoint.EG(meter, p.sys, a)
}

// withoutUnanswered removes from a the If of each strong constraint whose Often is not in a, until there is none.
// That takes no fixpoint, so a long chain of such constraints is cheap.
func (p part) withoutUnanswered(meter *budget.Meter, a system.Region) system.Region {
	for changed := true; changed; {
		changed = false
		for _, c := range p.constraints {
			if meter.Check(); c.Strong && !c.Often.Meets(a) && c.If.Meets(a) {
				a, changed = a.Minus(c.If), true
			}
		}
	}
	return a
}

// choose finds the runs that meet every Often. Any other fair run misses one first, and so keeps out of its If.
func (s *search) choose(p part) {
	s.weak(p)
	if !slices.ContainsFunc(p.constraints, isStrong) {
		return
	}
	p, fewer := s.unsettled(p).narrowed(s.meter)
	if fewer {
		s.split(p)
		return
	}
	constraints := slices.Clone(p.constraints)
	for i, c := range p.constraints {
		if c.Strong {
			rest := s.unsettled(p).within(s.meter, c.If.Complement())
			rest.constraints = slices.Concat(constraints[:i], constraints[i+1:])
			s.split(rest)
			constraints[i].Strong = false
		}
	}
}

func isStrong(c Constraint) bool { return c.Strong }

// narrowed is trim with "infinitely often" in place of "once more", which sees through a descent.
// It also drops the strong constraints of whose If nothing is left, and reports whether there were any.
// Without that, choose would try every subset of them.
func (p part) narrowed(meter *budget.Meter) (_ part, fewer bool) {
	a := EG(meter, p.sys, p.sources(meter), slices.DeleteFunc(slices.Clone(p.constraints), isStrong))
	for _, c := range p.constraints {
		if c.Strong && c.If.Meets(a) {
			a = a.Minus(c.If).Union(EG(meter, p.sys, a, []Constraint{{Often: c.Often}}))
		}
	}
	count := len(p.constraints)
	p.constraints = slices.DeleteFunc(slices.Clone(p.constraints), func(c Constraint) bool { return c.Strong && !c.If.Meets(a) })
	return p.within(meter, a), len(p.constraints) < count
}
