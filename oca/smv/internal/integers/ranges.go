package integers

import (
	"maps"
	"slices"

	"ocasmt/internal/smv/syntax"
	"ocasmt/oca/smv/internal/flat"
)

// This file turns integers into finite variables.
//
// A step out of a range would then be no step at all, so unless the intervals show that there is none, it is made
// a fault: the step is allowed, whatever the constraints on that variable say, and fails an assumption.

// toRanges gives each integer whose slot is in ranges that range. It calls exceeded if one turns out to leave it.
func (e *editor) toRanges(ranges map[int]interval, exceeded func(*flat.Variable)) {
	if len(ranges) == 0 {
		return
	}
	slots := slices.Sorted(maps.Keys(ranges))
	finite, added := map[int]*flat.Variable{}, []*flat.Variable{}
	for _, slot := range slots {
		v := e.Integers[slot]
		finite[slot] = &flat.Variable{Name: v.Name, Pos: v.Pos, Type: flat.Integer, Low: ranges[slot].low, High: ranges[slot].high}
		added = append(added, finite[slot])
	}
	e.AddVariables(added...)
	for _, r := range e.Relations() {
		from := e.anyValues()
		for _, slot := range slots {
			if !slices.Contains(e.Initials(), r) {
				from[2*slot] = ranges[slot]
			}
		}
		leaves := func(constraints []flat.Constraint, slot int) bool {
			to := e.after(constraints, from)
			return to != nil && !to[2*slot+1].within(ranges[slot])
		}
		doubtful := slices.DeleteFunc(slices.Clone(slots), func(slot int) bool { return !leaves(r.Constraints, slot) })
		e.checkRanges(r, ranges, doubtful, exceeded)
		// An assignment is easier on the searches than a constraint. It goes first, so it may read nothing of the next state.
		r.Constraints = slices.DeleteFunc(r.Constraints, func(c flat.Constraint) bool {
			a := c.Assigned
			if a == nil || finite[a.Variable.Slot] == nil || a.Value.Uses&flat.UsesNext != 0 || leaves([]flat.Constraint{c}, a.Variable.Slot) {
				return false
			}
			r.Assignments = slices.Insert(r.Assignments, 0, flat.Assignment{Variable: finite[a.Variable.Slot], Value: a.Value, Pos: a.Pos})
			return true
		})
	}
	e.Map(e.substitution(func(pos syntax.Pos, l leaf) *flat.Expr {
		switch v := finite[l.slot()]; {
		case v == nil:
			return nil
		case v.Low == v.High:
			return e.Number(pos, v.Low)
		default:
			return e.Read(pos, v, l.time())
		}
	}))
	e.drop(func(v *flat.Variable) bool { return finite[v.Slot] != nil })
}

func (e *editor) noteRange(v *flat.Variable, values interval) {
	if values.low == values.high {
		e.notef("%v: %s is read as the constant %d", v.Pos, v.Name, values.low)
	} else {
		e.notef("%v: %s is read as a finite variable, since it stays within %d..%d", v.Pos, v.Name, values.low, values.high)
	}
}

// checkRanges makes it a fault for r to take one of the doubtful integers out of its range.
func (e *editor) checkRanges(r *flat.Relation, ranges map[int]interval, doubtful []int, exceeded func(*flat.Variable)) {
	var next []leaf
	for _, slot := range slices.Sorted(maps.Keys(ranges)) {
		next = append(next, leaf(2*slot+1))
	}
	written := slices.Clone(r.Constraints)
	copies, readsCopy := e.takeCopies(r, finder(func(l leaf) bool { return l.time() == 1 && slices.Contains(doubtful, l.slot()) }))
	var checks []flat.Constraint
	for _, slot := range doubtful {
		v, has := e.Integers[slot], finder(func(l leaf) bool { return l == leaf(2*slot+1) })
		value := e.Read(v.Pos, v, 1)
		var conditions []*flat.Expr
		for _, c := range written {
			if has(c.Condition) && !readsCopy(c.Condition) {
				conditions = append(conditions, c.Condition)
			}
		}
		inside := e.Member(value, e.Apply(v.Pos, flat.Range, e.Number(v.Pos, ranges[slot].low), e.Number(v.Pos, ranges[slot].high)))
		outside := e.exists(v.Pos, append([]leaf{leaf(2*slot + 1)}, next...), append(conditions, e.Apply(v.Pos, flat.Not, inside)))
		if outside == nil {
			outside = e.Truth(v.Pos, true)
		}
		// In a step that is outside, the integer and its copies have values that mean nothing, which must neither rule it out nor be faults.
		for i, c := range written {
			if has(c.Condition) || readsCopy(c.Condition) {
				r.Constraints[i] = flat.Constraint{Condition: e.Apply(c.Pos, flat.Or, outside, r.Constraints[i].Condition), Pos: c.Pos}
			}
		}
		for i, a := range copies {
			copies[i].Value = e.Apply(a.Pos, flat.Case, outside, e.Least(a.Pos, a.Variable), a.Value)
		}
		fault := e.assumption(v.Pos, func() { exceeded(v) })
		pinned := e.Apply(v.Pos, flat.Equal, value, e.Number(v.Pos, min(max(1, ranges[slot].low), ranges[slot].high)))
		checks = append(checks, flat.Constraint{
			Condition: e.Apply(v.Pos, flat.Case, outside, e.Apply(v.Pos, flat.And, pinned, fault), e.Truth(v.Pos, true)), Pos: v.Pos,
		})
	}
	r.Assignments, r.Constraints = append(r.Assignments, copies...), append(checks, r.Constraints...)
}

// takeCopies removes from r the assignments whose values are wanted, or read the next value of a variable that such an
// assignment gives. It returns them, and a test for whether an expression reads one of their variables.
func (e *editor) takeCopies(r *flat.Relation, wanted func(*flat.Expr) bool) (copies []flat.Assignment, readsCopy func(*flat.Expr) bool) {
	isCopy := map[int64]bool{}
	readsCopy = func(x *flat.Expr) bool {
		return len(isCopy) > 0 && slices.ContainsFunc(x.Unknowns(), func(y *flat.Expr) bool { return y.Op == flat.Var && isCopy[y.Value] })
	}
	var others []flat.Assignment
	for _, a := range r.Assignments {
		if wanted(a.Value) || readsCopy(a.Value) {
			copies, isCopy[int64(len(e.Variables)+a.Variable.Slot)] = append(copies, a), true
		} else {
			others = append(others, a)
		}
	}
	r.Assignments = others
	return copies, readsCopy
}

// drop removes integers that the model no longer reads, and gives the others their new slots.
func (e *editor) drop(unread func(*flat.Variable) bool) {
	old := e.Integers
	renamed := make([]*flat.Variable, len(old))
	e.Integers, e.Counter = nil, nil
	for i, v := range old {
		if !unread(v) {
			renamed[i] = e.AddInteger(v.Name, v.Pos)
			e.Counter = e.Integers[0]
		}
	}
	for _, r := range e.Relations() {
		for i, c := range r.Constraints {
			if a := c.Assigned; a != nil && renamed[a.Variable.Slot] == nil {
				r.Constraints[i].Assigned = nil
			} else if a != nil {
				r.Constraints[i].Assigned = &flat.Assignment{Variable: renamed[a.Variable.Slot], Value: a.Value, Pos: a.Pos}
			}
		}
	}
	e.Map(e.substitution(func(pos syntax.Pos, l leaf) *flat.Expr { return e.Read(pos, renamed[l.slot()], l.time()) }))
	for _, r := range e.Relations() {
		i := slices.IndexFunc(r.Constraints, func(c flat.Constraint) bool { return c.Assigned != nil })
		if r.AssignsCounter = i >= 0; i > 0 {
			r.Constraints = slices.Concat(r.Constraints[i:i+1], r.Constraints[:i], r.Constraints[i+1:])
		}
	}
}
