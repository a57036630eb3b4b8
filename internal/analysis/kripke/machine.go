// Package kripke computes with finite transition systems whose states and steps are binary decision diagrams.
//
// The steps are a union of relations, each a conjunction of parts that is never multiplied out (relation.go).
// The fixpoints of CTL, fairness and the product with a tableau of LTL are built on its images.
//
// Parts are joined into clusters, and a variable is quantified as soon as no later cluster reads it (Ranjan et al., 1995).
// The steps of an asynchronous model are split, and each piece is applied to what the last has just found (Roig et al., 1995).
// A deep fixpoint, as of a timer, also tries iterative squaring (Burch et al., 1992). Fairness is the Emerson–Lei fixpoint.
package kripke

import (
	"slices"

	"ocasmt/internal/math/bdd"
)

// Variables are those of a machine. Next has the copy, for the state after a step, of each of Current.
// Inputs have values only during a step.
type Variables struct {
	Manager               *bdd.Manager
	Current, Next, Inputs []bdd.Var
}

// Machine is a transition system. Sets of its states are functions of the Current variables.
type Machine struct {
	Variables
	// States has all the states. No step leaves it, and outside it the steps may be anything.
	States bdd.Node

	relations []*relation
	spare     *spare
}

// spare has the variables that are made on demand. The machines that derive from one another share it.
type spare struct {
	// now and next are the bits of a tableau.
	now, next []bdd.Var
	// middle has a third copy of Current variables.
	middle map[bdd.Var]bdd.Var
}

// New returns the machine whose steps from states satisfy all of parts.
func New(vars Variables, states bdd.Node, parts []bdd.Node) *Machine {
	return &Machine{vars, states, []*relation{newRelation(vars, parts, nil)}, &spare{middle: map[bdd.Var]bdd.Var{}}}
}

// Within returns m with only the given states, which no step may leave.
func (m *Machine) Within(states bdd.Node) *Machine {
	within := &Machine{m.Variables, states, nil, m.spare}
	for _, r := range m.relations {
		within.relations = append(within.relations, r.within(states))
	}
	return within
}

// Constrained returns m with only those steps that satisfy all of parts too.
func (m *Machine) Constrained(parts ...bdd.Node) *Machine {
	constrained := &Machine{m.Variables, m.States, nil, m.spare}
	for _, r := range m.relations {
		constrained.relations = append(constrained.relations, r.with(m.Variables, parts))
	}
	return constrained
}

// Into returns m with only the steps that end in target.
func (m *Machine) Into(target bdd.Node) *Machine {
	if m.States.Implies(target) {
		return m
	}
	return m.Constrained(target.Rename(m.Manager.NewRenaming(m.Current, m.Next)))
}

// Cut returns the machine of some states, with the steps between them and a step from each to itself.
func (m *Machine) Cut(states bdd.Node) *Machine {
	return m.Into(states).Within(states).Extended(m.same(m.Current, m.Next))
}

// Extended returns m with more steps: those that satisfy all of parts.
func (m *Machine) Extended(parts ...bdd.Node) *Machine {
	return &Machine{m.Variables, m.States, append(slices.Clip(m.relations), newRelation(m.Variables, parts, nil)), m.spare}
}

// Pre returns the states of among that have a step into target.
func (m *Machine) Pre(target, among bdd.Node) bdd.Node {
	rest, target := among, m.simplified(target)
	for _, r := range m.relations {
		if rest != bdd.False {
			rest = rest.Minus(r.pre(target, bdd.True))
		}
	}
	return among.Minus(rest)
}

// Post returns the states that a step from source leads to.
func (m *Machine) Post(source bdd.Node) (found bdd.Node) {
	for _, r := range m.relations {
		found = found.Or(r.post(source))
	}
	return found
}

// Enabled returns the states of among that have a step.
func (m *Machine) Enabled(among bdd.Node) bdd.Node {
	stuck := among
	for _, r := range m.relations {
		stuck = stuck.Minus(r.enabled(stuck))
	}
	return among.Minus(stuck)
}

// DeadEnds returns the states that have no step.
func (m *Machine) DeadEnds() bdd.Node { return m.States.Minus(m.Enabled(m.States)) }

// Pick returns the values of the Current variables in one state of a set that is not empty.
func (m *Machine) Pick(states bdd.Node) []bool { return states.Pick(m.Current) }

// State returns the set of the one state in which the Current variables have these values.
func (m *Machine) State(values []bool) bdd.Node { return m.Manager.Minterm(m.Current, values) }

// Step is a step from a known state: the values of the Inputs, and those of the Current variables after it.
type Step struct{ Inputs, To []bool }

// PickStep returns a step from the state with the given values into target, if there is one.
func (m *Machine) PickStep(from []bool, target bdd.Node) (Step, bool) {
	state := m.State(from)
	for _, r := range m.relations {
		if ends := r.post(state).And(target); ends != bdd.False {
			to := m.Pick(ends)
			return Step{r.inputs(state.And(m.Manager.Minterm(m.Next, to))).Pick(m.Inputs), to}, true
		}
	}
	return Step{}, false
}
