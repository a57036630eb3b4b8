package flat

import (
	"slices"

	"ocasmt/internal/smv/syntax"
)

// This file gathers ASSIGN, INIT, INVAR and TRANS into the two relations of a model.

func (f *flattener) relations() {
	for _, scope := range f.instances {
		for _, a := range scope.module.Assignments {
			f.log.Try(func() { f.assign(a, scope.process, f.resolve(a.Target, scope), f.resolve(a.Value, scope)) })
		}
	}
	m := f.model
	for _, v := range slices.Concat(m.Variables, m.Integers) {
		if v.Bit == 0 {
			f.log.Try(func() { f.install(v.whole()) })
		}
	}
	for _, scope := range f.instances {
		for _, c := range scope.module.Constraints {
			f.log.Try(func() { f.constrain(c.Section, f.operand(c.Body, scope, Boolean), c.Body.Start()) })
		}
	}
	f.log.Try(func() { f.order(&m.Initial, false) })
	f.log.Try(f.orderStep)
}

// written is an assignment as the text has it.
type written struct {
	time    string
	process *entity
	value   *Expr
	pos     syntax.Pos
}

// assign records an assignment to a variable, or to each element of an array.
func (f *flattener) assign(a syntax.Definition, process *entity, target, source place) {
	pos := a.Target.Start()
	if array := target.entity; array != nil && array.isArray {
		for i := array.low; i <= array.high; i++ {
			f.assign(a, process, f.item(target, a.Target, array, i), f.item(source, a.Value, array, i))
		}
		return
	}
	switch {
	case target.options != nil:
		pos.Stopf("the index of an assigned element must be a constant")
	case target.entity == nil || target.entity.variable == nil || target.isNext:
		pos.Stopf("%s is not a variable, so it cannot be assigned", a.Target)
	}
	v, value := target.entity.variable, f.valueOf(source, a.Value)
	checkAssignable(v, a.Time, process, pos)
	checkComparable(a.Value.Start(), &Expr{Type: v.Type, word: v.wordType()}, f.consistent(value))
	switch a.Time {
	case "init":
		f.forbid(value, UsesNext|UsesInput, "an initial value", a.Value.Start())
	case "":
		f.forbid(value, UsesNext|UsesInput, "an assignment without next()", a.Value.Start())
	}
	if v.isInteger && value.Type&Symbolic != 0 {
		a.Value.Start().Stopf("the integer %s cannot be assigned a symbolic constant", v.Name)
	}
	v.written = append(v.written, written{a.Time, process, value, pos})
}

func checkAssignable(v *Variable, time string, process *entity, pos syntax.Pos) {
	switch {
	case v.isInput:
		pos.Stopf("%s is an input, so it cannot be assigned", v.Name)
	case v.isFrozen && time != "init":
		pos.Stopf("%s is frozen, so only init(%[1]s) can be assigned", v.Name)
	}
	for _, old := range v.written {
		if old.time == "" || time == "" || old.time == time && (time == "init" || old.process == process) {
			line, _ := old.pos.File.Position(old.pos.Offset)
			pos.Stopf("%s is already assigned, on line %d", v.Name, line)
		}
	}
}

// install adds the assignments of v to the relations.
func (f *flattener) install(v *Variable) {
	m := f.model
	var steps []written
	for _, a := range v.written {
		switch a.time {
		case "init":
			f.require(&m.Initial, v, f.prime(a.value), a.pos)
		case "next":
			steps = append(steps, a)
		default:
			f.require(&m.Initial, v, f.prime(a.value), a.pos)
			f.require(&m.Step, v, f.prime(a.value), a.pos)
			if v.isInteger || a.value.Uses&UsesCounter != 0 {
				f.holdsNow(f.subset(f.read(a.pos, v, 0), a.value), a.pos)
			}
		}
	}
	if len(steps) > 0 {
		f.require(&m.Step, v, f.interleave(v, steps), steps[0].pos)
	}
	if v.isFrozen {
		f.require(&m.Step, v, f.read(v.Pos, v, 0), v.Pos)
	}
}

// require says in r that the next value of v is one of value.
func (f *flattener) require(r *Relation, v *Variable, value *Expr, pos syntax.Pos) {
	switch {
	case v.isInteger:
		r.Constraints = slices.Insert(r.Constraints, 0, Constraint{f.subset(f.read(pos, v, 1), value), pos, &Assignment{v, value, pos}})
		r.AssignsCounter = true
	case v.Type == Word && value.Op != vector:
		r.Constraints = append(r.Constraints, Constraint{Condition: f.subset(f.read(pos, v, 1), value), Pos: pos})
	case v.Type == Word:
		for i, bit := range v.Bits {
			r.Assignments = append(r.Assignments, Assignment{bit, value.Args[i], pos})
		}
	default:
		r.Assignments = append(r.Assignments, Assignment{v, value, pos})
	}
}

// idle makes the step in which nothing changes.
func (f *flattener) idle() {
	m := f.model
	for _, v := range slices.Concat(m.Variables, m.Integers) {
		f.require(&m.Idle, v, f.read(v.Pos, v, 0), v.Pos)
	}
}

func (f *flattener) constrain(section string, condition *Expr, pos syntax.Pos) {
	m := f.model
	if section != "TRANS" {
		f.forbid(condition, UsesNext|UsesInput, section, pos)
		if section == "INVAR" {
			f.holdsNow(condition, pos)
		}
		condition = f.prime(condition)
		m.Initial.Constraints = conjuncts(m.Initial.Constraints, condition, pos, map[*Expr]bool{})
	}
	if section != "INIT" {
		m.Step.Constraints = conjuncts(m.Step.Constraints, condition, pos, map[*Expr]bool{})
	}
}

// holdsNow keeps steps from starting at those values of the integer that an invariant rules out.
func (f *flattener) holdsNow(invariant *Expr, pos syntax.Pos) {
	if invariant.Uses&UsesCounter != 0 {
		f.model.Step.Constraints = append(f.model.Step.Constraints, Constraint{Condition: invariant, Pos: pos})
	}
}
