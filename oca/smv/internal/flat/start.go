package flat

import (
	"math/big"
	"slices"

	"ocasmt/oca/smv/internal/syntax"
)

// This file holds the configurations that a user asks to start from, in place of the initial ones.

// Start is a set of such configurations: those that satisfy the Relation, which is written as Initial is,
// and whose declared finite variables are as in some initial state or, if Reachable is set, in some reachable one.
type Start struct {
	Relation
	// Text is how it was asked for.
	Text      string
	Reachable bool
	// Declared counts the first Variables of the model, which the text declares as finite.
	Declared int
	// Named has the integers that the condition reads.
	Named []*Variable
	// Far, if it is not nil, is the value of the only integer. It is above limits.Constant, so the Relation has only its sign.
	Far *big.Int
}

// Initials returns Initial and the relations of the Starts.
func (m *Model) Initials() []*Relation {
	relations := []*Relation{&m.Initial}
	for i := range m.Starts {
		relations = append(relations, &m.Starts[i].Relation)
	}
	return relations
}

// AddStart adds the start that has the given conditions on the state, which are read in the module main.
// It is Reachable if they read a finite variable. The model must be one that Flatten has returned.
func (m *Model) AddStart(text string, conditions []*syntax.Expr, far *big.Int) {
	f, start := m.flattener, Start{Text: text, Declared: len(m.Variables) - len(m.flattener.history), Far: far}
	for _, e := range conditions {
		condition := f.operand(e, f.instances[0], Boolean)
		f.forbid(condition, UsesNext|UsesInput, "a start", e.Start())
		condition = f.prime(condition)
		start.Constraints = conjuncts(start.Constraints, condition, e.Start(), map[*Expr]bool{})
		for _, x := range condition.Unknowns() {
			if x.Op == Var {
				start.Reachable = true
			} else if v := m.Integers[x.Value/2]; !slices.Contains(start.Named, v) {
				start.Named = append(start.Named, v)
			}
		}
	}
	for _, v := range m.Variables[start.Declared:] {
		start.Assignments = append(start.Assignments, Assignment{v, f.truth(v.Pos, false), v.Pos})
	}
	m.Starts = append(m.Starts, start)
}
