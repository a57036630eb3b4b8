package flat

import (
	"slices"
	"strings"

	"ocasmt/oca/smv/internal/syntax"
)

// This file gathers ASSIGN, INIT, INVAR and TRANS into the two relations of a model.

func (f *flattener) relations() {
	for _, scope := range f.instances {
		for _, a := range scope.module.Assignments {
			f.log.Try(func() { f.assign(a, f.resolve(a.Target, scope), f.resolve(a.Value, scope)) })
		}
	}
	m := f.model
	for _, v := range append(slices.Clone(m.Variables), m.Counter) {
		if v != nil {
			f.log.Try(func() { f.install(v) })
		}
	}
	for _, scope := range f.instances {
		for _, c := range scope.module.Constraints {
			f.log.Try(func() { f.constrain(c.Section, f.operand(c.Body, scope, Boolean), c.Body.Start()) })
		}
	}
	f.log.Try(func() { f.order(&m.Initial) })
	f.log.Try(func() { f.order(&m.Step) })
}

// assign records an assignment to a variable, or to each element of an array.
func (f *flattener) assign(a syntax.Definition, target, source place) {
	pos := a.Target.Start()
	if array := target.entity; array != nil && array.isArray {
		for i := array.low; i <= array.high; i++ {
			f.assign(a, f.item(target, a.Target, array, i), f.item(source, a.Value, array, i))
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
	checkAssignable(v, a.Time, pos)
	checkComparable(a.Value.Start(), v.Type, f.consistent(value))
	switch a.Time {
	case "init":
		f.forbid(value, UsesNext|UsesInput, "an initial value", a.Value.Start())
	case "":
		f.forbid(value, UsesNext|UsesInput, "an assignment without next()", a.Value.Start())
	}
	if v == f.model.Counter && value.Type&Symbolic != 0 {
		a.Value.Start().Stopf("the integer %s cannot be assigned a symbolic constant", v.Name)
	}
	v.assigned[a.Time] = &Assignment{v, value, pos}
}

func checkAssignable(v *Variable, time string, pos syntax.Pos) {
	switch {
	case v.isInput:
		pos.Stopf("%s is an input, so it cannot be assigned", v.Name)
	case v.isFrozen && time != "init":
		pos.Stopf("%s is frozen, so only init(%[1]s) can be assigned", v.Name)
	}
	for _, other := range []string{"", "init", "next"} {
		if old := v.assigned[other]; old != nil && (other == time || other == "" || time == "") {
			line, _ := old.Pos.File.Position(old.Pos.Offset)
			pos.Stopf("%s is already assigned, on line %d", v.Name, line)
		}
	}
}

// install adds the assignments of v to the relations.
func (f *flattener) install(v *Variable) {
	m := f.model
	add := func(r *Relation, value *Expr, pos syntax.Pos) {
		if v == m.Counter {
			next := f.read(pos, v, 1)
			f.checkDifference(value.Pos, next, value)
			r.Constraints = append(r.Constraints, Constraint{f.subset(next, value), pos})
			r.AssignsCounter = true
		} else {
			r.Assignments = append(r.Assignments, Assignment{v, value, pos})
		}
	}
	if a := v.assigned["init"]; a != nil {
		add(&m.Initial, f.prime(a.Value), a.Pos)
	}
	if a := v.assigned["next"]; a != nil {
		add(&m.Step, a.Value, a.Pos)
	}
	if v.isFrozen {
		add(&m.Step, f.read(v.Pos, v, 0), v.Pos)
	}
	if a := v.assigned[""]; a != nil {
		add(&m.Initial, f.prime(a.Value), a.Pos)
		add(&m.Step, f.prime(a.Value), a.Pos)
		f.holdsNow(f.subset(f.read(a.Pos, v, 0), a.Value), a.Pos)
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
		f.model.Step.Constraints = append(f.model.Step.Constraints, Constraint{invariant, pos})
	}
}

// order puts each assignment after those that it depends on, and refuses a cycle.
func (f *flattener) order(r *Relation) {
	n := len(f.model.Variables)
	waiting := map[*Variable]Assignment{}
	for _, a := range r.Assignments {
		waiting[a.Variable] = a
	}
	var (
		ordered []Assignment
		path    []string
		visit   func(v *Variable)
	)
	open := map[*Variable]int{}
	visit = func(v *Variable) {
		a, ok := waiting[v]
		if !ok {
			return
		}
		f.meter.Check()
		if at, isOpen := open[v]; isOpen {
			a.Pos.Stopf("%s is assigned in terms of itself: %s needs %[1]s", v.Name, strings.Join(path[at:], " needs "))
		}
		open[v], path = len(path), append(path, v.Name)
		for _, leaf := range a.Value.Unknowns() {
			if leaf.Op == Var && leaf.Uses == UsesNext {
				visit(f.model.Variables[int(leaf.Value)-n])
			}
		}
		delete(waiting, v)
		ordered, path = append(ordered, a), path[:len(path)-1]
	}
	for _, a := range r.Assignments {
		visit(a.Variable)
	}
	r.Assignments = ordered
}
