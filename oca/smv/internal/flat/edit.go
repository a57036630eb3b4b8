package flat

import (
	"math/big"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/syntax"
)

// This file lets another package rewrite a model.

// Editor changes a copy of a model, and makes expressions for it. Expressions themselves never change, so the two share them.
type Editor struct {
	*Model
	b builder
}

// Edit returns an editor of a copy of m.
func (m *Model) Edit(meter *budget.Meter) *Editor {
	own := *m
	own.Variables, own.Integers = slices.Clip(m.Variables), slices.Clip(m.Integers)
	own.Notes, own.Assumptions = slices.Clip(m.Notes), slices.Clip(m.Assumptions)
	own.Starts = slices.Clone(m.Starts)
	e := &Editor{&own, builder{meter: meter, model: &own, primed: map[*Expr]*Expr{}, within: map[[2]*Expr]*Expr{}}}
	e.Map(func(x *Expr) *Expr { return x })
	return e
}

// Relations returns the Initials, Step and Idle.
func (m *Model) Relations() []*Relation { return append(m.Initials(), &m.Step, &m.Idle) }

// Map replaces each assigned value, constraint and atom by what f makes of it.
func (e *Editor) Map(f func(*Expr) *Expr) {
	for _, r := range e.Relations() {
		r.Assignments, r.Constraints = slices.Clone(r.Assignments), slices.Clone(r.Constraints)
		for i, a := range r.Assignments {
			r.Assignments[i].Value = f(a.Value)
		}
		for i, c := range r.Constraints {
			if r.Constraints[i].Condition = f(c.Condition); c.Assigned != nil {
				r.Constraints[i].Assigned = &Assignment{c.Assigned.Variable, f(c.Assigned.Value), c.Assigned.Pos}
			}
		}
	}
	atom := func(a Atom) Atom {
		if a.Condition = f(a.Condition); a.Violation != nil {
			a.Violation = f(a.Violation)
		}
		return a
	}
	e.Specs, e.Fairness = slices.Clone(e.Specs), slices.Clone(e.Fairness)
	for i := range e.Specs {
		atoms := slices.Clone(e.Specs[i].Atoms)
		for j, a := range atoms {
			atoms[j] = atom(a)
		}
		e.Specs[i].Atoms = atoms
	}
	for i, c := range e.Fairness {
		if e.Fairness[i].Often = atom(c.Often); c.If != nil {
			premise := atom(*c.If)
			e.Fairness[i].If = &premise
		}
	}
}

// AddInteger adds a variable of type integer.
func (e *Editor) AddInteger(name string, pos syntax.Pos) *Variable {
	v := &Variable{Name: name, Pos: pos, Type: Integer, Slot: len(e.Integers), isInteger: true}
	e.Integers = append(e.Integers, v)
	return v
}

// AddSegment adds the variable Segment, for the Segments that the model has been given.
func (e *Editor) AddSegment(pos syntax.Pos) {
	e.Segment = &Variable{Name: "segment", Pos: pos, Type: Integer, High: int64(len(e.Segments) - 1), isSegment: true}
	e.AddVariables(e.Segment)
}

// AddVariables adds finite variables. That moves the slots of the next state and of the inputs,
// so an expression that the caller holds from before is of no use afterwards.
func (e *Editor) AddVariables(added ...*Variable) {
	old := int64(len(e.Variables))
	for _, v := range added {
		v.Slot, e.Variables = len(e.Variables), append(e.Variables, v)
	}
	e.Inputs = slices.Clone(e.Inputs)
	for i, input := range e.Inputs {
		moved := *input
		moved.Slot += 2 * len(added)
		if e.Inputs[i] = &moved; moved.Word != nil && moved.Bit == 0 {
			word := *moved.Word
			moved.Word, word.Bits = &word, e.Inputs[i:i+len(word.Bits)]
		} else if moved.Word != nil {
			moved.Word = e.Inputs[i-1].Word
		}
	}
	clear(e.b.primed)
	moved := map[*Expr]*Expr{}
	var move func(x *Expr) *Expr
	move = func(x *Expr) *Expr {
		if !x.isOnSteps() || x.Op == Counter {
			return x
		}
		if moved[x] == nil {
			y := *x
			if y.Args = slices.Clone(x.Args); x.Op == Var {
				y.Value += int64(len(added))
			}
			if x.Op == Var && x.Value >= 2*old {
				y.Value += int64(len(added))
			}
			for i, arg := range y.Args {
				y.Args[i] = move(arg)
			}
			moved[x] = e.b.add(&y)
		}
		return moved[x]
	}
	e.Map(move)
}

// Number returns a constant.
func (e *Editor) Number(pos syntax.Pos, value int64) *Expr { return e.b.constant(pos, Integer, value) }

// Least returns the least value of a finite variable.
func (e *Editor) Least(pos syntax.Pos, v *Variable) *Expr {
	t := v.Type
	if t != Boolean && v.Low >= FirstSymbol {
		t = Symbolic
	} else if t != Boolean {
		t = Integer
	}
	return e.b.constant(pos, t, v.Low)
}

// Huge returns a constant of any size.
func (e *Editor) Huge(pos syntax.Pos, value *big.Int) *Expr { return e.b.huge(pos, value) }

// Truth returns TRUE or FALSE.
func (e *Editor) Truth(pos syntax.Pos, holds bool) *Expr { return e.b.truth(pos, holds) }

// Fail returns a fault with the given message.
func (e *Editor) Fail(pos syntax.Pos, message string) *Expr { return e.b.fail(pos, message) }

// Read returns the value of v: now if time is 0, and in the next state if it is 1.
func (e *Editor) Read(pos syntax.Pos, v *Variable, time int) *Expr { return e.b.read(pos, v, time) }

// Member returns the condition that x is one of the values of y.
func (e *Editor) Member(x, y *Expr) *Expr { return e.b.subset(x, y) }

// Apply returns op of args, with constants folded.
func (e *Editor) Apply(pos syntax.Pos, op Op, args ...*Expr) *Expr {
	switch op {
	case Not:
		return e.b.not(pos, args[0])
	case And, Or:
		return e.b.junction(pos, op, args...)
	case Equal, Less:
		return e.b.compare(pos, op, args[0], args[1])
	case Case:
		return e.b.choose(pos, args...)
	case Union, Range:
		return e.b.set(pos, op, args...)
	}
	return e.b.arithmetic(pos, op, args[0], args[1])
}

// IsPartial reports whether e may have no value, overflow aside.
func (e *Expr) IsPartial() bool { return e.isPartial(map[*Expr]bool{}) }
