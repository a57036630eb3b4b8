package circuit

// This file finds the states of a system without an integer. As a rule, they are all that can be reached.
// But a shallow bug, or the solution of a puzzle, need not wait for those: if they are costly, and each spec is
// an invariant that is seen to fail from each initial state, the search ends there.

import (
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/analysis/kripke"
	"ocasmt/internal/math/bdd"
	"ocasmt/oca"
)

// wholeSearchWork is what the search for all reachable states may take, before one for violations alone is tried.
const wholeSearchWork = 1 << 20

// explore is the circuit's Explore. It sets s.cutShort if the space lacks states that the specs do not need.
func (s *Model) explore(allowDead bool) (space *kripke.Space, bad bdd.Node) {
	c := s.circuit
	var violations []bdd.Node
	c.Manager.Try(wholeSearchWork, func() { violations = s.violations() })
	whole := func() { space, bad = c.Explore(c.Initial, allowDead) }
	if violations == nil {
		whole()
		return space, bad
	}
	if c.Manager.Try(wholeSearchWork, whole) {
		return space, bad
	}
	var tries, due int
	reached := c.Reach(c.Initial, func(reached bdd.Node) bool {
		if slices.ContainsFunc(violations, func(v bdd.Node) bool { return !v.Intersects(reached) }) {
			return false
		}
		if tries++; tries > due {
			due = tries + tries/2
			s.cutShort = !slices.ContainsFunc(violations, func(v bdd.Node) bool { return !c.Initial.Implies(c.Until(reached, v.And(reached))) })
		}
		return s.cutShort
	})
	if s.cutShort = s.cutShort && (allowDead || c.Enabled(reached) == reached); !s.cutShort {
		return c.Explore(reached, allowDead)
	}
	// The states one step further get no steps of the model, but they are not dead ends.
	c.Machine = c.Constrained(reached)
	if space, bad = c.Explore(reached, true); space != nil {
		space.Dead = space.Dead.And(reached)
	}
	return space, bad
}

// violations returns the states that break each spec, or nil unless all specs are invariants on states.
func (s *Model) violations() (violations []bdd.Node) {
	for _, spec := range s.system.Specs {
		var holds []bdd.Node
		for _, atom := range spec.Atoms {
			if spec.Logic != oca.Invariant || atom.Condition.IsOnSteps() {
				return nil
			}
			holds = append(holds, s.circuit.Atom(atom.Condition, s.circuit.Machine))
		}
		switch {
		case len(holds) == 1 && spec.Formula.Left == spec.Atoms[0].Alias:
			violations = append(violations, s.circuit.States.Minus(holds[0]))
		case len(holds) == 2 && spec.Formula.Left.Op == formula.Implies && spec.Formula.Left.Left == spec.Atoms[0].Alias:
			violations = append(violations, holds[0].Minus(holds[1]))
		default:
			return nil
		}
	}
	return violations
}
