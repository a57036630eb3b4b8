package elaborate

import (
	"slices"
	"strings"

	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/ts"
)

// This file gathers ASSIGN, INIT, INVAR and TRANS into the relations of the system.

func (f *elaborator) relations() {
	for _, scope := range f.instances {
		for _, a := range scope.module.Assignments {
			f.log.Try(func() { f.assign(a, scope.process, f.resolve(a.Target, scope), f.resolve(a.Value, scope)) })
		}
	}
	for _, v := range f.system.Variables {
		f.log.Try(func() { f.install(v) })
	}
	for _, scope := range f.instances {
		for _, c := range scope.module.Constraints {
			f.log.Try(func() { f.constrain(c.Section, f.operand(c.Body, scope, ts.Boolean), c.Body.Start()) })
		}
	}
	f.log.Try(f.breakCycles)
}

// written is an assignment as the text has it.
type written struct {
	time    string
	process *entity
	value   *ts.Term
	pos     syntax.Pos
}

// assign records an assignment to a variable, or to each element of an array.
func (f *elaborator) assign(a syntax.Definition, process *entity, target, source place) {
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
	f.checkAssignable(v, a.Time, process, pos)
	checkComparable(a.Value.Start(), f.Read(v, 0), value)
	switch a.Time {
	case "init":
		f.forbid(value, "an initial value", a.Value.Start())
	case "":
		f.forbid(value, "an assignment without next()", a.Value.Start())
	}
	if v.Unbounded && value.Type&ts.Symbol != 0 {
		a.Value.Start().Stopf("the integer %s cannot be assigned a symbolic constant", v.Name)
	}
	f.written[v] = append(f.written[v], written{a.Time, process, value, pos})
}

func (f *elaborator) checkAssignable(v *ts.Variable, time string, process *entity, pos syntax.Pos) {
	switch {
	case v.IsInput:
		pos.Stopf("%s is an input, so it cannot be assigned", v.Name)
	case f.frozen[v] && time != "init":
		pos.Stopf("%s is frozen, so only init(%[1]s) can be assigned", v.Name)
	}
	for _, old := range f.written[v] {
		if old.time == "" || time == "" || old.time == time && (time == "init" || old.process == process) {
			line, _ := old.pos.File.Position(old.pos.Offset)
			pos.Stopf("%s is already assigned, on line %d", v.Name, line)
		}
	}
}

// install adds the assignments of v to the relations.
func (f *elaborator) install(v *ts.Variable) {
	s := f.system
	add := func(r *ts.Relation, value *ts.Term, pos syntax.Pos) {
		r.Assignments = append(r.Assignments, ts.Assignment{Variable: v, Value: value, Pos: pos})
	}
	var steps []written
	for _, a := range f.written[v] {
		switch a.time {
		case "init":
			add(&s.Init, f.Prime(a.value), a.pos)
		case "next":
			steps = append(steps, a)
		default:
			add(&s.Always, f.Prime(a.value), a.pos)
		}
	}
	if len(steps) > 0 {
		add(&s.Step, f.interleave(v, steps), steps[0].pos)
	}
	if f.frozen[v] {
		add(&s.Step, f.At(v.Pos).Read(v, 0), v.Pos)
	}
}

func (f *elaborator) constrain(section string, condition *ts.Term, pos syntax.Pos) {
	s := f.system
	if section != "TRANS" {
		f.forbid(condition, section, pos)
		condition = f.Prime(condition)
	}
	map[string]*ts.Relation{"INIT": &s.Init, "INVAR": &s.Always, "TRANS": &s.Step}[section].Require(condition, pos)
}

// breakCycles refuses assignments that need each other. As in NuSMV, the next() assignments of one process must have
// such a cycle on their own. Of a cycle that is no error, one assignment becomes a constraint.
func (f *elaborator) breakCycles() {
	s := f.system
	broken := map[ts.Assignment]bool{}
	s.Sorted(slices.Concat(s.Init.Assignments, s.Always.Assignments), func(cycle []ts.Assignment) {
		refuseCycle(cycle)
		broken[cycle[0]] = true
	})
	before := len(broken)
	s.Sorted(slices.Concat(s.Step.Assignments, s.Always.Assignments), func(cycle []ts.Assignment) { broken[cycle[0]] = true })
	for i := 0; i < len(f.processes) && len(broken) > before; i++ {
		var own []ts.Assignment
		for _, v := range s.Variables {
			for _, a := range f.written[v] {
				if a.time == "next" && a.process == f.processes[i] {
					own = append(own, ts.Assignment{Variable: v, Value: a.value, Pos: a.pos})
				}
			}
		}
		s.Sorted(own, refuseCycle)
	}
	for _, r := range s.Relations() {
		r.Assignments = slices.DeleteFunc(r.Assignments, func(a ts.Assignment) bool {
			if broken[a] {
				r.Constraints = append(r.Constraints, f.AsConstraint(a))
			}
			return broken[a]
		})
	}
}

// refuseCycle stops at assignments that need each other in turn, unless one is to an integer, which makes it an equation,
// or moves the bits of a word, so that no bit need depend on itself.
func refuseCycle(cycle []ts.Assignment) {
	var names []string
	for _, a := range cycle {
		movesBits := false
		ts.Walker(func(t *ts.Term) bool {
			movesBits = movesBits || t.Op >= ts.Concat && t.Op <= ts.ShiftRight
			return t.Uses&ts.UsesNext != 0
		})(a.Value)
		if a.Variable.Unbounded || movesBits {
			return
		}
		names = append(names, a.Variable.Name)
	}
	cycle[0].Pos.Stopf("%s is assigned in terms of itself: %s needs %[1]s", names[0], strings.Join(names, " needs "))
}
