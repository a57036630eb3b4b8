package census

import (
	"slices"

	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
	"ocasmt/oca"
)

// This file takes the census of an automaton whose states are listed.

// Listed is an automaton with all its transitions, and the system that it stands for.
type Listed struct {
	*oca.Model
	System *ts.Slots
	// Valuation returns the values of the system's finite variables in a state.
	Valuation func(state int) []int64
	// Dead has the dead ends. If it is nil, they are where no transition is enabled.
	Dead system.Region
}

// Census returns that of the automaton, given where the formula holds, or nil if there is none.
func (a Listed) Census(meter *budget.Meter, holds system.Region) Census {
	sys, dead := system.Compile(meter, a.Model)
	if a.Dead != nil {
		dead = a.Dead
	}
	manager := bdd.New(meter)
	vars := make([][]bdd.Var, len(a.System.Finite))
	layout := NewLayout(a.System, manager, func(slot int) (*ts.Variable, []bdd.Var) {
		v := a.System.Finite[slot]
		if Width(v) > 0 {
			vars[slot] = manager.NewVars(Width(v))
			slices.Reverse(vars[slot])
		}
		return v, vars[slot]
	})
	set := func(r system.Region) Set { return a.set(meter, layout, vars, r) }
	initial := Initial(a.Model)
	reached := fixpoint.Reachable(meter, sys, initial)
	c := Census{Reachable: set(reached), Initial: set(initial), DeadEnds: set(reached.Intersect(dead))}
	if c.Satisfying, c.InitialSatisfying = c.Reachable, c.Initial; holds != nil {
		c.Satisfying, c.InitialSatisfying = set(reached.Intersect(holds)), set(initial.Intersect(holds))
	}
	return c
}

// Initial returns the initial configurations of m. It stops the computation if one is too far out for a set.
func Initial(m *oca.Model) system.Region {
	initial := make(system.Region, len(m.States))
	for _, start := range m.Inits {
		values := guard.Set(start.Guard)
		if start.Value != nil {
			if !start.Value.IsInt64() || start.Value.Int64() > limits.Constant {
				budget.Stop(sets.ErrThreshold)
			}
			values = sets.Single(start.Value.Int64())
		}
		initial[start.State] = initial[start.State].Union(values)
	}
	return initial
}

// set joins the states that differ only in hidden variables, and then those that have the same values of the counter.
func (a Listed) set(meter *budget.Meter, layout *Layout, vars [][]bdd.Var, r system.Region) Set {
	counters := make([][]sets.Set, len(r))
	for s, values := range r {
		if values.IsEmpty() {
			continue
		}
		shown, segment := a.Principal(s), s%layout.Segments()
		if counters[shown] == nil {
			counters[shown] = make([]sets.Set, layout.Segments())
		}
		counters[shown][segment] = counters[shown][segment].Union(values)
	}
	var (
		firsts  []int
		members = map[string][]bdd.Node{}
		keys    []string
	)
	for s, values := range counters {
		if meter.Check(); values == nil {
			continue
		}
		key := ""
		for _, set := range values {
			key += set.Key() + "|"
		}
		if members[key] == nil {
			firsts, keys = append(firsts, s), append(keys, key)
		}
		members[key] = append(members[key], layout.manager.Minterm(layout.bits, a.code(s, vars)))
	}
	set := Set{Layout: layout}
	for i, key := range keys {
		set.Add(bdd.Any(members[key]...), counters[firsts[i]])
	}
	return set
}

// code returns the values of the bits in a state.
func (a Listed) code(state int, vars [][]bdd.Var) (code []bool) {
	for slot, value := range a.Valuation(state) {
		v := a.System.Finite[slot]
		index := v.Count(v.Low, value) - 1
		for i := range vars[slot] {
			code = append(code, index>>i&1 == 1)
		}
	}
	return code
}
