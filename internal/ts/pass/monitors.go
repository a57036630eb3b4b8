package pass

import (
	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
	"ocasmt/oca"
)

// This file turns a condition on steps into one on states.
//
// Fairness and LTL may speak of inputs, running and next(), which have values only during a step. Such a condition
// gets a monitor, which each step sets to the condition's value. The condition then holds at a position of a
// path exactly if the monitor does at the next one, and so infinitely often exactly if the monitor does.
// No step reads a monitor, so the system has the same paths as before.

// Monitors returns a system in which only invariants have atoms on steps.
func Monitors(meter *budget.Meter, s *ts.System) *ts.System {
	s = s.Clone()
	b, monitors := ts.NewBuilder(meter, s.Main), map[*ts.Term]*ts.Variable{}
	// afterwards returns an atom that holds in a state if the given one did during the step that led there.
	afterwards := func(atom ts.Atom) ts.Atom {
		v, pos := monitors[atom.Condition], atom.Condition.Pos
		if v == nil {
			v = &ts.Variable{Name: "after(" + atom.Alias.Name + ")", Pos: pos, Type: ts.Boolean, High: 1, Role: ts.Monitor}
			monitors[atom.Condition], s.Variables = v, append(s.Variables, v)
			s.Step.Assignments = append(s.Step.Assignments, ts.Assignment{Variable: v, Value: atom.Condition, Pos: pos})
			for _, r := range s.Initials() {
				r.Assignments = append(r.Assignments, ts.Assignment{Variable: v, Value: b.Truth(false), Pos: pos})
			}
		}
		return ts.Atom{Alias: atom.Alias, Condition: b.At(pos).Read(v, 0)}
	}
	for i, f := range s.Fairness {
		if f.Often.Condition.IsOnSteps() {
			s.Fairness[i].Often = afterwards(f.Often)
		}
		if f.If != nil && f.If.Condition.IsOnSteps() {
			*f.If = afterwards(*f.If)
		}
	}
	for i, spec := range s.Specs {
		delayed := map[*formula.Formula]bool{}
		for j, atom := range spec.Atoms {
			if spec.Logic != oca.Invariant && atom.Condition.IsOnSteps() {
				spec.Atoms[j], delayed[atom.Alias] = afterwards(atom), true
			}
		}
		s.Specs[i].Formula = ts.Substituted(spec.Formula, func(alias *formula.Formula) *formula.Formula {
			if !delayed[alias] {
				return alias
			}
			return &formula.Formula{Op: formula.Alias, Name: alias.Name, Left: &formula.Formula{Op: formula.Next, Left: alias}}
		})
	}
	return s
}
