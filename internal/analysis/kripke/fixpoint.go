package kripke

import (
	"fmt"

	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/math/bdd"
)

// This file has the fixpoints. All their operands and results lie within the machine's States.

// Reach returns the states that paths from source lead to. If stop is not nil, it is shown those found so far
// now and then, and all of them in the end. Once it returns true, they are the result.
func (m *Machine) Reach(source bdd.Node, stop func(reached bdd.Node) bool) bdd.Node {
	reached := source
	for frontier, depth, due := source, 0, 0; frontier != bdd.False; depth++ {
		m.report("reachable states", depth)
		frontier = m.Post(frontier).Minus(reached)
		reached = reached.Or(frontier)
		if stop != nil && (depth == due || frontier == bdd.False) {
			if due = 8 * (depth + 1); stop(reached) {
				break
			}
		}
	}
	return reached
}

// Until returns the states with a path that stays in a until it is in b.
func (m *Machine) Until(a, b bdd.Node) bdd.Node {
	open := a.Minus(b)
	for frontier, depth := b, 0; frontier != bdd.False; depth++ {
		m.report("until", depth)
		frontier = m.Pre(frontier, open)
		open = open.Minus(frontier)
	}
	return a.Minus(open).Or(b)
}

// Globally returns the states with an infinite path that stays in a.
func (m *Machine) Globally(a bdd.Node) bdd.Node {
	for depth := 0; ; depth++ {
		m.report("globally", depth)
		kept := m.Pre(a, a)
		if kept == a {
			return a
		}
		a = kept
	}
}

// FairCore returns a set of states in a that has every cycle within a that meets the constraints. From each of its states
// a path stays in it and meets them.
//
// It drops, until none is left to drop, the states that have no step within the set, and those that a constraint
// applies to but that cannot reach its Often within the set (Emerson and Lei, 1986; Kesten, Pnueli and Raviv, 1998).
// No state of a fair cycle is ever dropped. In the end, each component that no step within the set leaves is fair.
func (m *Machine) FairCore(a bdd.Node, constraints []walk.Constraint[bdd.Node]) bdd.Node {
	a = m.Globally(a)
	for i, stable := 0, 0; stable < len(constraints); i++ {
		c := constraints[i%len(constraints)]
		kept := m.Until(a, a.And(c.Often))
		if c.Strong {
			kept = kept.Or(a.Minus(c.If))
		}
		if stable++; kept != a {
			if a, stable = m.Globally(kept), 0; a == kept && !c.Strong {
				stable = 1
			}
		}
	}
	return a
}

// FairGlobally returns the states with an infinite path that stays in a and meets the constraints.
func (m *Machine) FairGlobally(a bdd.Node, constraints []walk.Constraint[bdd.Node]) bdd.Node {
	core := m.FairCore(a, constraints)
	for _, c := range constraints {
		if c.Strong {
			// A path may pass through If on its way to a cycle that has neither If nor Often.
			return m.Until(a, core)
		}
	}
	return core
}

// report tells the meter of a fixpoint's progress now and then.
func (m *Machine) report(fixpoint string, depth int) {
	if m.Manager.Meter().Check(); depth < 64 || depth%64 == 0 {
		m.Manager.Meter().Report(fmt.Sprintf("%s: step %d", fixpoint, depth))
	}
}
