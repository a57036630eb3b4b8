package integers

import (
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/oca/smv/internal/flat"
	"ocasmt/oca/smv/internal/search"
)

// This file decides which negative initial values count. All do, unless there are infinitely many of them and also some
// from 0 up: that is how a model looks that never thought of them.

// settleStart leaves out the negative initial values that do not count, and reports whether any others may be left.
func (e *editor) settleStart() (negative bool) {
	for _, v := range e.Integers {
		b := e.after(e.Initial.Constraints, e.anyValues())
		if b == nil || b[leafOf(v, 1)].low >= 0 {
			continue
		}
		var natural, below sets.Set
		if err := budget.Catch(func() { natural, below = e.startValues(v) }); err != nil {
			// To count them all is never wrong.
			e.meter.Check()
			negative = true
		} else if below.IsFinite() || natural.IsEmpty() || e.signed {
			negative = negative || !below.IsEmpty()
		} else {
			e.notef("%v: nothing keeps %s from starting below 0; it is taken to start at 0 or above, and --signed lets it start anywhere", v.Pos, v.Name)
			isNatural := e.Apply(v.Pos, flat.Less, e.Number(v.Pos, -1), e.Read(v.Pos, v, 1))
			e.Initial.Constraints = append(e.Initial.Constraints, flat.Constraint{Condition: isNatural, Pos: v.Pos})
		}
	}
	return negative
}

// startValues returns sets that are empty or infinite where the initial values of v from 0 up, and those below 0, are.
func (e *editor) startValues(v *flat.Variable) (natural, negative sets.Set) {
	const effort = 200_000
	p := e.edit(e.Model)
	var others []leaf
	for _, other := range e.Integers {
		if other != v {
			others = append(others, leafOf(other, 1))
		}
	}
	_, conditions := p.tiedTo(leafOf(v, 1))
	initial := p.exists(v.Pos, others, conditions)
	if initial == nil {
		v.Pos.Stopf("the initial values of %s are not known", v.Name)
	}
	p.Initial, p.Step, p.Idle, p.Specs, p.Fairness = flat.Relation{}, flat.Relation{}, flat.Relation{}, nil, nil
	for _, c := range conjuncts(nil, p.replacer(p.restore)(initial)) {
		p.Initial.Constraints = append(p.Initial.Constraints, flat.Constraint{Condition: c, Pos: v.Pos})
	}
	p.drop(func(other *flat.Variable) bool { return other != v })
	p.layOut(sides(true, p.reach()))
	for i, segment := range p.Segments {
		inside := p.Apply(v.Pos, flat.Equal, p.Read(v.Pos, p.Segment, 1), p.Number(v.Pos, int64(i)))
		s := search.New(e.meter, p.Model)
		if s.Effort = effort; segment.Downward {
			negative = negative.Union(s.StartValues(inside))
		} else {
			natural = natural.Union(s.StartValues(inside))
		}
	}
	return natural, negative
}

// tiedTo splits the initial conditions. It returns those that a chain of shared variables ties to a leaf as conditions, and the others.
func (e *editor) tiedTo(l leaf) (others flat.Relation, tied []*flat.Expr) {
	type unknown struct {
		op    flat.Op
		value int64
	}
	var conditions []*flat.Expr
	for _, a := range e.Initial.Assignments {
		conditions = append(conditions, e.Member(e.Read(a.Pos, a.Variable, 1), a.Value))
	}
	for _, c := range e.Initial.Constraints {
		conditions = append(conditions, c.Condition)
	}
	readers, reads := map[unknown][]int{}, make([][]unknown, len(conditions))
	for i, c := range conditions {
		for _, x := range c.Unknowns() {
			u := unknown{x.Op, x.Value}
			readers[u], reads[i] = append(readers[u], i), append(reads[i], u)
		}
	}
	isTied := make([]bool, len(conditions))
	for queue := []unknown{{flat.Counter, int64(l)}}; len(queue) > 0; queue = queue[1:] {
		for _, i := range readers[queue[0]] {
			if !isTied[i] {
				isTied[i], queue = true, append(queue, reads[i]...)
			}
		}
		delete(readers, queue[0])
	}
	for i, c := range conditions {
		switch j := i - len(e.Initial.Assignments); {
		case isTied[i]:
			tied = append(tied, c)
		case j < 0:
			others.Assignments = append(others.Assignments, e.Initial.Assignments[i])
		default:
			others.Constraints = append(others.Constraints, e.Initial.Constraints[j])
		}
	}
	return others, slices.Clip(tied)
}
