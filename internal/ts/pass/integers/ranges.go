package integers

import (
	"maps"
	"math/big"
	"slices"

	"ocasmt/internal/ts"
)

// This file turns integers into finite variables.
//
// A step out of a range would then be no step at all, so unless the intervals show that there is none, it is made
// a fault: the step is allowed, whatever the constraints on that variable say, and fails an assumption.

// toRanges gives each integer whose slot is in ranges that range. It calls exceeded if one turns out to leave it.
func (e *editor) toRanges(ranges map[int]interval, exceeded func(slot int)) {
	if len(ranges) == 0 {
		return
	}
	slots := slices.Sorted(maps.Keys(ranges))
	finite := map[int]*ts.Variable{}
	for _, slot := range slots {
		v := e.Integers[slot]
		finite[slot] = &ts.Variable{Name: v.Name, Pos: v.Pos, Type: ts.Number, Low: ranges[slot].low, High: ranges[slot].high, Meaning: e.b.Read(v, 0)}
		e.Variables = append(e.Variables, finite[slot])
	}
	for _, r := range e.Relations() {
		from := e.anyValues()
		for _, slot := range slots {
			if !slices.Contains(e.Initials(), r) {
				from[2*slot] = ranges[slot]
			}
		}
		leaves := func(constraints []ts.Constraint, slot int) bool {
			to := e.after(constraints, from)
			return to != nil && !to[2*slot+1].within(ranges[slot])
		}
		doubtful := slices.DeleteFunc(slices.Clone(slots), func(slot int) bool { return !leaves(r.Constraints, slot) })
		e.checkRanges(r, ranges, doubtful, exceeded)
		// An assignment is easier on the searches than a constraint. It goes first, so it may read nothing of the next state.
		r.Constraints = slices.DeleteFunc(r.Constraints, func(c ts.Constraint) bool {
			a := c.Assigned
			if a == nil || finite[e.slots[a.Variable]] == nil || a.Value.Uses&ts.UsesNext != 0 || leaves([]ts.Constraint{c}, e.slots[a.Variable]) {
				return false
			}
			r.Assignments = slices.Insert(r.Assignments, 0, ts.Assignment{Variable: finite[e.slots[a.Variable]], Value: a.Value, Pos: a.Pos})
			return true
		})
	}
	e.rewrite(e.substitution(func(pos ts.Pos, l leaf) *ts.Term {
		switch v := finite[l.slot()]; {
		case v == nil:
			return nil
		case v.Low == v.High:
			return e.b.Number(v.Low)
		default:
			return e.read(pos, v, l.time())
		}
	}))
	e.drop(func(v *ts.Variable) bool { return finite[e.slots[v]] != nil })
}

func (e *editor) noteRange(v *ts.Variable, values interval) {
	if values.low == values.high {
		e.notef(v, "%s is read as the constant %d", v.Name, values.low)
	} else {
		e.notef(v, "%s is read as a finite variable, since it stays within %d..%d", v.Name, values.low, values.high)
	}
}

// checkRanges makes it a fault for r to take one of the doubtful integers out of its range.
func (e *editor) checkRanges(r *ts.Relation, ranges map[int]interval, doubtful []int, exceeded func(slot int)) {
	var next []leaf
	for _, slot := range slices.Sorted(maps.Keys(ranges)) {
		next = append(next, leaf(2*slot+1))
	}
	written := slices.Clone(r.Constraints)
	copies, readsCopy := e.takeCopies(r, e.finder(func(l leaf) bool { return l.time() == 1 && slices.Contains(doubtful, l.slot()) }))
	// A copy that has one value is that value. A constraint on any other is left out, which may only add steps out of the range.
	values := map[*ts.Variable]*ts.Term{}
	withoutCopies := e.b.Rewriter(func(x *ts.Term) *ts.Term {
		if x.Op == ts.Var && x.Time == 1 {
			return values[x.Variable]
		}
		return nil
	})
	for _, a := range copies {
		if !a.Value.IsSet && !a.Value.IsPartial() {
			values[a.Variable] = withoutCopies(a.Value)
		}
	}
	var checks []ts.Constraint
	for _, slot := range doubtful {
		v, has := e.Integers[slot], e.finder(func(l leaf) bool { return l == leaf(2*slot+1) })
		value := e.read(v.Pos, v, 1)
		var conditions []*ts.Term
		for _, c := range written {
			if plain := withoutCopies(c.Condition); has(plain) && !readsCopy(plain) {
				conditions = append(conditions, plain)
			}
		}
		inside := e.b.Subset(value, e.apply(v.Pos, ts.Range, e.b.Number(ranges[slot].low), e.b.Number(ranges[slot].high)))
		outside := e.exists(v.Pos, append([]leaf{leaf(2*slot + 1)}, next...), append(conditions, e.apply(v.Pos, ts.Not, inside)))
		if outside == nil {
			outside = e.b.Truth(true)
		}
		// In a step that is outside, the integer and its copies have values that mean nothing, which must neither rule it out nor be faults.
		for i, c := range written {
			if has(c.Condition) || readsCopy(c.Condition) {
				r.Constraints[i] = ts.Constraint{Condition: e.apply(c.Pos, ts.Or, outside, r.Constraints[i].Condition), Pos: c.Pos}
			}
		}
		for i, a := range copies {
			copies[i].Value = e.apply(a.Pos, ts.Case, outside, e.b.ValueOf(a.Variable, big.NewInt(a.Variable.Low)), a.Value)
		}
		fault := e.assumption(v.Pos, func() { exceeded(slot) })
		pinned := e.apply(v.Pos, ts.Equal, value, e.b.Number(min(max(1, ranges[slot].low), ranges[slot].high)))
		checks = append(checks, ts.Constraint{
			Condition: e.apply(v.Pos, ts.Case, outside, e.apply(v.Pos, ts.And, pinned, fault), e.b.Truth(true)), Pos: v.Pos,
		})
	}
	r.Assignments, r.Constraints = append(r.Assignments, copies...), append(checks, r.Constraints...)
}

// takeCopies removes from r the assignments whose values are wanted, or read the next value of a variable that such an
// assignment gives. It returns them, and a test for whether an expression reads one of their variables.
func (e *editor) takeCopies(r *ts.Relation, wanted func(*ts.Term) bool) (copies []ts.Assignment, readsCopy func(*ts.Term) bool) {
	isCopy := map[*ts.Variable]bool{}
	readsCopy = func(x *ts.Term) bool {
		return len(isCopy) > 0 && slices.ContainsFunc(x.Reads(ts.UsesNext), func(y *ts.Term) bool { return isCopy[y.Variable] })
	}
	var others []ts.Assignment
	for _, a := range r.Assignments {
		if wanted(a.Value) || readsCopy(a.Value) {
			copies, isCopy[a.Variable] = append(copies, a), true
		} else {
			others = append(others, a)
		}
	}
	r.Assignments = others
	return copies, readsCopy
}
