package integers

import (
	"errors"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/oca/smv/internal/flat"
	"ocasmt/oca/smv/internal/search"
)

// This file decides which negative initial values count. All do, unless there are infinitely many of them and also some
// from 0 up: that is how a model looks that never thought of them. It also completes the starts that a user asks for.

// settleStarts leaves out the negative initial values that do not count, and reports whether any others may be left.
func (e *editor) settleStarts() (negative bool) {
	// leavesOut does so for one integer in one of the Initials, and reports whether there were any.
	leavesOut := func(r *flat.Relation, v *flat.Variable) bool {
		below, looksUnintended := e.startsBelowZero(r, v)
		if !looksUnintended || e.signed {
			negative = negative || below
			return false
		}
		isNatural := e.Apply(v.Pos, flat.Less, e.Number(v.Pos, -1), e.Read(v.Pos, v, 1))
		r.Constraints = append(r.Constraints, flat.Constraint{Condition: isNatural, Pos: v.Pos})
		return true
	}
	for _, v := range e.Integers {
		if leavesOut(&e.Initial, v) && (e.Starts == nil || len(e.Integers) > 1) {
			e.notef("%v: nothing keeps %s from starting below 0; it is taken to start at 0 or above, and --signed lets it start anywhere", v.Pos, v.Name)
		}
	}
	for i := range e.Starts {
		start := &e.Starts[i]
		e.complete(start)
		for _, v := range e.Integers {
			if leavesOut(&start.Relation, v) {
				e.notef("--at %s is taken to mean the values of %s from 0 up; --signed takes the negative ones too", start.Text, v.Name)
			}
		}
	}
	return negative
}

// startsBelowZero reports whether r may give v a negative value, and whether it gives it infinitely many and also some from 0 up.
func (e *editor) startsBelowZero(r *flat.Relation, v *flat.Variable) (negative, looksUnintended bool) {
	if b := e.after(r.Constraints, e.anyValues()); b == nil || b[leafOf(v, 1)].low >= 0 {
		return false, false
	}
	var natural, below sets.Set
	if err := budget.Catch(func() { natural, below = e.startValues(r, v) }); errors.Is(err, budget.ErrInternal) {
		budget.Stop(err)
	} else if err != nil {
		// To count them all is never wrong.
		e.meter.Check()
		return true, false
	}
	return !below.IsEmpty(), !below.IsFinite() && !natural.IsEmpty()
}

// complete gives values to the integers that a start does not name: 0 to the only one, and to one of several its initial values.
func (e *editor) complete(start *flat.Start) {
	var named, others []leaf
	for _, v := range e.Integers {
		if slices.Contains(start.Named, v) {
			named = append(named, leafOf(v, 1))
		} else {
			others = append(others, leafOf(v, 1))
		}
	}
	if others == nil {
		return
	}
	v := e.Integers[others[0].slot()]
	condition := e.Apply(v.Pos, flat.Equal, e.Read(v.Pos, v, 1), e.Number(v.Pos, 0))
	if len(e.Integers) > 1 {
		condition = e.exists(v.Pos, named, e.tiedTo(&e.Initial, others...))
	}
	if condition == nil {
		v.Pos.Stopf("--at %s must give a value to %s too, since its initial values depend on another integer", start.Text, v.Name)
	}
	for _, c := range conjuncts(nil, condition) {
		start.Constraints = append(start.Constraints, flat.Constraint{Condition: c, Pos: v.Pos})
	}
}

// startValues returns sets that are empty or infinite where the values that r gives v from 0 up, and those below 0, are.
func (e *editor) startValues(r *flat.Relation, v *flat.Variable) (natural, negative sets.Set) {
	const effort = 200_000
	p := e.edit(e.Model)
	var others []leaf
	for _, other := range e.Integers {
		if other != v {
			others = append(others, leafOf(other, 1))
		}
	}
	initial := p.exists(v.Pos, others, p.tiedTo(r, leafOf(v, 1)))
	if initial == nil {
		v.Pos.Stopf("the initial values of %s are not known", v.Name)
	}
	p.Initial, p.Step, p.Idle, p.Starts, p.Specs, p.Fairness = flat.Relation{}, flat.Relation{}, flat.Relation{}, nil, nil, nil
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

// tiedTo returns, as conditions, the parts of r that a chain of shared variables ties to one of the leaves.
func (e *editor) tiedTo(r *flat.Relation, leaves ...leaf) (tied []*flat.Expr) {
	type unknown struct {
		op    flat.Op
		value int64
	}
	var conditions []*flat.Expr
	for _, a := range r.Assignments {
		conditions = append(conditions, e.Member(e.Read(a.Pos, a.Variable, 1), a.Value))
	}
	for _, c := range r.Constraints {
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
	var queue []unknown
	for _, l := range leaves {
		queue = append(queue, unknown{flat.Counter, int64(l)})
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, i := range readers[queue[0]] {
			if !isTied[i] {
				isTied[i], queue = true, append(queue, reads[i]...)
			}
		}
		delete(readers, queue[0])
	}
	for i, c := range conditions {
		if isTied[i] {
			tied = append(tied, c)
		}
	}
	return tied
}
