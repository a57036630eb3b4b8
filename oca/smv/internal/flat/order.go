package flat

import "strings"

// This file sorts assignments, so that each can be evaluated from those before it.

// orderStep sorts the assignments of a step. As in NuSMV, a cycle is an error only if the next() assignments
// of one process have it on their own.
func (f *flattener) orderStep() {
	m := f.model
	if hasCycle := f.order(&m.Step, true); !hasCycle {
		return
	}
	for _, process := range f.processes {
		var own Relation
		for _, v := range m.Variables {
			if v.Bit > 0 {
				continue
			}
			for _, a := range v.whole().written {
				if a.time == "next" && a.process == process {
					f.require(&own, v.whole(), a.value, a.pos)
				}
			}
		}
		f.order(&own, false)
	}
}

// order puts each assignment after those that it depends on. A cycle is an error unless allowCycles is set.
// One of its assignments then becomes a constraint, and order reports that it found one.
func (f *flattener) order(r *Relation, allowCycles bool) (hasCycle bool) {
	variables := f.model.Variables
	waiting := make([]*Assignment, len(variables))
	for i, a := range r.Assignments {
		waiting[a.Variable.Slot] = &r.Assignments[i]
	}
	var (
		ordered []Assignment
		path    []string
		visit   func(v *Variable)
		walk    func(e *Expr)
	)
	open, walked := map[*Variable]int{}, make([]bool, f.model.Expressions)
	walk = func(e *Expr) {
		if e.Uses&UsesNext == 0 || walked[e.ID] {
			return
		}
		if e.Op == Var {
			visit(variables[int(e.Value)-len(variables)])
		}
		for _, arg := range e.Args {
			walk(arg)
		}
		walked[e.ID] = true
	}
	visit = func(v *Variable) {
		a := waiting[v.Slot]
		if a == nil {
			return
		}
		f.meter.Check()
		if at, isOpen := open[v]; isOpen && allowCycles {
			r.Constraints = append(r.Constraints, f.asConstraint(a))
			waiting[v.Slot], hasCycle = nil, true
			return
		} else if isOpen {
			a.Pos.Stopf("%s is assigned in terms of itself: %s needs %[1]s", v.Name, strings.Join(path[at:], " needs "))
		}
		open[v], path = len(path), append(path, v.Name)
		walk(a.Value)
		if path = path[:len(path)-1]; waiting[v.Slot] != nil {
			ordered, waiting[v.Slot] = append(ordered, *a), nil
		}
	}
	for _, a := range r.Assignments {
		visit(a.Variable)
	}
	r.Assignments = ordered
	return hasCycle
}

// asConstraint returns a constraint that says what a does. A value outside the variable's type is still an error.
func (b *builder) asConstraint(a *Assignment) Constraint {
	v, pos := a.Variable, a.Pos
	var values []*Expr
	for _, value := range v.Values {
		values = append(values, b.constant(pos, v.Type, value))
	}
	if values == nil {
		values = append(values, b.set(pos, Range, b.constant(pos, v.Type, v.Low), b.constant(pos, v.Type, v.High)))
	}
	condition := b.subset(b.read(pos, v, 1), a.Value)
	if v.Type != Boolean {
		fits := b.subset(a.Value, b.set(pos, Union, values...))
		condition = b.choose(pos, fits, condition, b.fail(pos, v.Name+" would get a value outside its type"))
	}
	return Constraint{Condition: condition, Pos: pos}
}
