package flat

import "strings"

// This file sorts assignments, so that each can be evaluated from those before it.

// orderStep sorts the assignments of a step. Those of different processes may need each other, since they never
// apply together, so a cycle is an error only if the assignments of one process have it.
func (f *flattener) orderStep() {
	m := f.model
	if mixed := f.order(&m.Step, f.processNames != nil); !mixed {
		return
	}
	for _, process := range f.processes {
		var own Relation
		for _, v := range m.Variables {
			if v.Bit > 0 {
				continue
			}
			for _, a := range v.whole().written {
				if a.time == "" {
					f.require(&own, v.whole(), f.prime(a.value), a.pos)
				} else if a.time == "next" && a.process == process {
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
			r.Constraints = append(r.Constraints, Constraint{Condition: f.subset(f.read(a.Pos, v, 1), a.Value), Pos: a.Pos})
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
