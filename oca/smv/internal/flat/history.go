package flat

import (
	"ocasmt/formula"
	"ocasmt/internal/smv/syntax"
)

// This file reads fairness constraints, and turns a condition on steps into one on states.
//
// Fairness and LTL may speak of inputs, running and next(), which have values only during a step. Such a condition
// gets a history bit, which each step sets to the condition's value. The condition then holds at a position of a
// path exactly if the bit does at the next one, and so infinitely often exactly if the bit does. No step reads
// the bit, so the model has the same paths as before.

// historyBit is a bit that is yet to be added to the model.
type historyBit struct {
	variable *Variable
	// condition is what it records, and read is the expression that reads it.
	condition, read *Expr
	origin          Origin
}

func (f *flattener) fairness() {
	for _, scope := range f.instances {
		w := &specWriter{flattener: f, scope: scope}
		for _, c := range scope.module.Fairness {
			f.log.Try(func() {
				constraint := Fairness{Often: w.recurring(c.Often)}
				if c.If != nil {
					premise := w.recurring(c.If)
					constraint.If = &premise
				}
				f.model.Fairness = append(f.model.Fairness, constraint)
			})
		}
	}
}

// recurring returns an atom on states that holds infinitely often exactly if e does.
func (w *specWriter) recurring(e *syntax.Expr) Atom {
	atom := w.newAtom(e)
	if w.scope.name != "" && e.IsReference() {
		atom.Alias.Name = w.scope.memberName(atom.Alias.Name)
	} else if w.scope.name != "" {
		atom.Alias.Name += " IN " + w.scope.name
	}
	if atom.Condition.isOnSteps() {
		return w.afterwards(atom)
	}
	return atom
}

func (e *Expr) isOnSteps() bool { return e.Uses&(UsesNext|UsesInput) != 0 }

// afterwards returns an atom that holds in a state if the given one did during the step that led there.
func (f *flattener) afterwards(atom Atom) Atom {
	origin := Origin{atom.Origin.instance, "after " + atom.Origin.text}
	after := Atom{Alias: &formula.Formula{Op: formula.Alias, Name: atom.Alias.Name}, Origin: origin}
	for _, h := range f.history {
		if h.origin == origin || h.condition == atom.Condition {
			after.Condition = h.read
			return after
		}
	}
	v := &Variable{Name: "after(" + atom.Alias.Name + ")", Pos: atom.Condition.Pos, Type: Boolean, High: 1, IsHistory: true}
	after.Condition = f.read(v.Pos, v, 0)
	f.history = append(f.history, historyBit{v, atom.Condition, after.Condition, origin})
	return after
}

// addHistory puts the history bits after the other variables, which moves the slots of the next state and the inputs.
func (f *flattener) addHistory() {
	m := f.model
	old, added := int64(len(m.Variables)), int64(len(f.history))
	for _, e := range f.reads {
		if e.Value >= 2*old {
			e.Value += 2 * added
		} else if e.Value >= old {
			e.Value += added
		}
	}
	for _, input := range m.Inputs {
		input.Slot += 2 * len(f.history)
	}
	for _, h := range f.history {
		v := h.variable
		v.Slot, h.read.Value = len(m.Variables), int64(len(m.Variables))
		m.Variables = append(m.Variables, v)
		m.Initial.Assignments = append(m.Initial.Assignments, Assignment{v, f.truth(v.Pos, false), v.Pos})
		m.Step.Assignments = append(m.Step.Assignments, Assignment{v, h.condition, v.Pos})
		m.Idle.Assignments = append(m.Idle.Assignments, Assignment{v, h.condition, v.Pos})
	}
}
