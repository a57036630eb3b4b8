package kripke

import (
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/bdd"
)

// Space has the logical operators of a walk.Space, on the sets of states of a machine in which every state has a step.
// Each region lies within the machine's States, so equal regions are the same node.
type Space struct {
	Machine *Machine
	// Dead has the states whose only step is the one that stands in for none.
	Dead bdd.Node
	// Meaning returns where an atom holds. Outside the machine's States, any answer will do.
	Meaning func(atom *formula.Formula) bdd.Node
}

// under returns the machine, whose operations now answer to meter.
func (s *Space) under(meter *budget.Meter) *Machine {
	s.Machine.Manager.SetMeter(meter)
	return s.Machine
}

// Constant returns all states, or none.
func (s *Space) Constant(meter *budget.Meter, value bool) bdd.Node {
	return s.under(meter).States.And(bdd.Bool(value))
}

// Atom returns the states that satisfy an atom.
func (s *Space) Atom(meter *budget.Meter, atom *formula.Formula) bdd.Node {
	return s.under(meter).States.And(s.Meaning(atom))
}

// DeadEnds returns the states that have no step in the model.
func (s *Space) DeadEnds(meter *budget.Meter) bdd.Node { return s.under(meter).States.And(s.Dead) }

// Not returns the states outside a.
func (s *Space) Not(meter *budget.Meter, a bdd.Node) bdd.Node { return s.under(meter).States.Minus(a) }

// And returns the states in both a and b.
func (s *Space) And(meter *budget.Meter, a, b bdd.Node) bdd.Node {
	s.under(meter)
	return a.And(b)
}

// Or returns the states in a or b.
func (s *Space) Or(meter *budget.Meter, a, b bdd.Node) bdd.Node {
	s.under(meter)
	return a.Or(b)
}

// Equal reports whether a and b have the same states.
func (s *Space) Equal(_ *budget.Meter, a, b bdd.Node) bool { return a == b }

// EX returns the states with a step into a.
func (s *Space) EX(meter *budget.Meter, a bdd.Node) bdd.Node {
	m := s.under(meter)
	if a == m.States {
		return a
	}
	return m.Pre(a, m.States)
}

// EU returns the states with a path that stays in a until it is in b.
func (s *Space) EU(meter *budget.Meter, a, b bdd.Node) bdd.Node { return s.under(meter).Until(a, b) }

// AU returns the states whose paths all stay in a until they are in b.
func (s *Space) AU(meter *budget.Meter, a, b bdd.Node) bdd.Node {
	m := s.under(meter)
	if b == bdd.False {
		return b
	}
	waiting := m.States.Minus(b)
	failing := m.Until(waiting, waiting.Minus(a))
	return m.States.Minus(failing).Minus(m.Globally(waiting.Minus(failing)))
}

// FairEG returns the states with a path that stays in a and meets the constraints.
func (s *Space) FairEG(meter *budget.Meter, a bdd.Node, constraints []walk.Constraint[bdd.Node]) bdd.Node {
	m := s.under(meter)
	if a == m.States && len(constraints) == 0 {
		return a
	}
	return m.FairGlobally(a, constraints)
}

// Accepted returns the states that have one of the paths.
func (s *Space) Accepted(meter *budget.Meter, paths walk.Paths[bdd.Node]) bdd.Node {
	p := s.under(meter).Product(paths.Tableau, paths.Atoms)
	p.KeepReachable()
	return p.FairGlobally(paths.Within.And(p.States), slices.Concat(p.Constraints, paths.Constraints)).AndExists(p.Start, p.Bits)
}
