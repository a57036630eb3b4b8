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
	var images, due int
	stopped := false
	reached := m.closure("reachable states", source, (*relation).post, func(reached bdd.Node) bool {
		if images++; stop != nil && images > due {
			due, stopped = 8*images, stop(reached)
		}
		return stopped
	})
	if stop != nil && !stopped {
		stop(reached)
	}
	return reached
}

// ReachWidened returns the least set that has widen(source), and widen(Post(s)) for each part s of it.
// The function widen must distribute over unions, as quantifying some variables does.
func (m *Machine) ReachWidened(source bdd.Node, widen func(bdd.Node) bdd.Node) bdd.Node {
	image := func(r *relation, from bdd.Node) bdd.Node { return widen(r.post(from)) }
	return m.closure("reachable states", widen(source), image, func(bdd.Node) bool { return false })
}

// Until returns the states with a path that stays in a until it is in b.
func (m *Machine) Until(a, b bdd.Node) bdd.Node {
	all := a.Or(b)
	image := func(r *relation, to bdd.Node) bdd.Node { return r.pre(m.simplified(to), a) }
	return m.closure("until", b, image, func(reached bdd.Node) bool { return reached == all })
}

// closure adds to a set its images under each relation, until it has them all or enough says so.
// It applies one relation for as long as that adds states, and then the next to all that has been found.
func (m *Machine) closure(name string, set bdd.Node, image func(*relation, bdd.Node) bdd.Node, enough func(bdd.Node) bool) bdd.Node {
	// closed counts the relations in a row under which the set is closed.
	for i, closed, steps := 0, 0, 0; closed < len(m.relations); i, closed = i+1, closed+1 {
		r := m.relations[i%len(m.relations)]
		for from := set; ; steps++ {
			if m.report(name, steps); enough(set) {
				return set
			}
			before := set
			if set = set.Or(image(r, from)); set == before {
				break
			}
			if closed, from = 0, set; !r.local {
				from = set.Minus(before)
			}
		}
	}
	return set
}

// simplified returns a set that has the same States as the given one, and may be smaller.
func (m *Machine) simplified(set bdd.Node) bdd.Node {
	if m.relations[0].local {
		return set
	}
	return simplify(set, m.States)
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
