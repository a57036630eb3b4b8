package pass

import (
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
)

// Relations returns a system in which each relation stands alone: Always is part of the others, assignments come after
// those that they read, an assignment to an integer is a constraint, and Idle is spelled out.
func Relations(meter *budget.Meter, s *ts.System) *ts.System {
	s = s.Clone()
	b := ts.NewBuilder(meter, s.Main)
	// A state is listed with every value of the integer, but has no step at those that Always rules out.
	var admitted []ts.Constraint
	for _, a := range s.Always.Assignments {
		if a.Variable.Unbounded || a.Value.Uses&ts.UsesInteger != 0 {
			admitted = append(admitted, membership(b, a))
		}
	}
	for _, c := range slices.Concat(admitted, s.Always.Constraints) {
		if c.Condition.Uses&ts.UsesInteger != 0 {
			s.Step.Constraints = append(s.Step.Constraints, ts.Constraint{Condition: b.Unprime(c.Condition), Pos: c.Pos})
		}
	}
	for _, r := range append(s.Initials(), &s.Step) {
		*r = s.Entering(*r)
	}
	s.Always, s.Idle = ts.Relation{}, idle(b, s)
	for _, r := range s.Relations() {
		r.Assignments = slices.DeleteFunc(r.Assignments, func(a ts.Assignment) bool {
			if a.Variable.Unbounded {
				c := membership(b, a)
				c.Assigned = &a
				r.Constraints = slices.Insert(r.Constraints, 0, c)
			}
			return a.Variable.Unbounded
		})
	}
	return s
}

// membership returns the constraint that the variable of a gets one of its values.
func membership(b ts.Builder, a ts.Assignment) ts.Constraint {
	return ts.Constraint{Condition: b.At(a.Pos).Subset(b.Read(a.Variable, 1), a.Value), Pos: a.Pos}
}

// idle returns the step in which the inputs are free, and only the monitors change.
func idle(b ts.Builder, s *ts.System) (r ts.Relation) {
	for _, v := range s.Variables {
		if v.Role != ts.Monitor {
			r.Assignments = append(r.Assignments, unchanged(b, v))
		}
	}
	for _, a := range s.Step.Assignments {
		if a.Variable.Role == ts.Monitor {
			r.Assignments = append(r.Assignments, a)
		}
	}
	return r
}

func unchanged(b ts.Builder, v *ts.Variable) ts.Assignment {
	return ts.Assignment{Variable: v, Value: b.At(v.Pos).Read(v, 0), Pos: v.Pos}
}
