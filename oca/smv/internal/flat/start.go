package flat

import (
	"math/big"
	"slices"

	"ocasmt/internal/smv/syntax"
)

// This file holds the configurations that a user asks to start from, in place of the initial ones.

// Start is a set of such configurations: those that satisfy the Relation, which is written as Initial is,
// and in which the variables that it Keeps are as in some initial state or, if Reachable is set, in some reachable one.
type Start struct {
	Relation
	// Text is how it was asked for.
	Text      string
	Reachable bool
	// Named has the integers that the condition reads, or that an assignment without next() gives.
	Named []*Variable
	// Far, if it is not nil, is the value of the only integer. It is above limits.Constant, so the Relation has only its sign.
	Far *big.Int

	kept []bool
}

// Keeps reports whether the text declares the variable in a slot as finite, and its value does not follow from the rest of the state.
func (s *Start) Keeps(slot int) bool { return slot < len(s.kept) && s.kept[slot] }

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
	f, start := m.flattener, Start{Text: text, Far: far, kept: make([]bool, len(m.Variables))}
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
	f.requireInvariants(&start)
	m.Starts = append(m.Starts, start)
}

// requireInvariants keeps a start to what holds in every state, and clears its history bits.
func (f *flattener) requireInvariants(start *Start) {
	for _, scope := range f.instances {
		for _, c := range scope.module.Constraints {
			if c.Section == "INVAR" {
				start.Constraints = conjuncts(start.Constraints, f.prime(f.operand(c.Body, scope, Boolean)), c.Body.Start(), map[*Expr]bool{})
			}
		}
	}
	for _, v := range slices.Concat(f.model.Variables, f.model.Integers) {
		written := v.whole().written
		isAlways := len(written) > 0 && written[0].time == ""
		if isAlways && v.Bit == 0 {
			f.require(&start.Relation, v.whole(), f.prime(written[0].value), written[0].pos)
		}
		switch {
		case v.IsHistory:
			start.Assignments = append(start.Assignments, Assignment{v, f.truth(v.Pos, false), v.Pos})
		case !v.isInteger:
			start.kept[v.Slot] = !isAlways || written[0].value.IsSet && written[0].value.Uses&UsesCounter == 0
		case isAlways:
			start.Named = append(start.Named, v)
		}
	}
	f.order(&start.Relation, false)
}
