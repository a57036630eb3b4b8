package integers

import (
	"errors"
	"fmt"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/pass"
	"ocasmt/internal/ts/search"
)

// This file decides which negative initial values count. All do, unless the model has one integer, with infinitely many
// of them and also some from 0 up: that is how a model looks that never thought of them. It also completes the starts that a user asks for.

// WithoutUnintendedStarts leaves out the negative initial values that do not count, in a system as the user wrote it, and nothing else.
func WithoutUnintendedStarts(meter *budget.Meter, s *ts.System) *ts.System {
	r := &reader{meter: meter}
	own := r.edit(s)
	if len(own.Integers) != 1 {
		return s
	}
	initials := &ts.System{Variables: s.Variables, Init: s.Init, Always: s.Always, Starts: s.Starts, Main: s.Main}
	e := r.edit(pass.Relations(meter, pass.Words(meter, initials)))
	e.replaceQuotients(false)
	for i, lowered := range e.Initials() {
		if _, looksUnintended := e.startsBelowZero(lowered, e.counter()); looksUnintended {
			own.keepNatural(i)
		}
	}
	return own.System
}

// keepNatural keeps the only integer from starting below 0, in the given one of the Initials.
func (e *editor) keepNatural(i int) {
	v := e.counter()
	e.Initials()[i].Require(e.apply(v.Pos, ts.Less, e.b.Number(-1), e.read(v.Pos, v, 1)), v.Pos)
	if i > 0 {
		e.Notes = append(e.Notes, fmt.Sprintf("--at %s is taken to mean the values of %s from 0 up; --signed takes the negative ones too", e.Starts[i-1].Text, v.Name))
	} else if e.Starts == nil {
		e.notef(v, "nothing keeps %s from starting below 0; it is taken to start at 0 or above, and --signed lets it start anywhere", v.Name)
	}
}

// settleStarts leaves out the negative initial values that do not count. It reports whether there is one integer, and it may start below 0.
func (e *editor) settleStarts() (negative bool) {
	for i := range e.Starts {
		e.complete(&e.Starts[i])
	}
	if len(e.Integers) != 1 {
		return false
	}
	for i, r := range e.Initials() {
		if below, looksUnintended := e.startsBelowZero(r, e.counter()); looksUnintended && !e.signed {
			e.keepNatural(i)
		} else {
			negative = negative || below
		}
	}
	return negative
}

// startsBelowZero reports whether r may give v a negative value, and whether it gives it infinitely many and also some from 0 up.
func (e *editor) startsBelowZero(r *ts.Relation, v *ts.Variable) (negative, looksUnintended bool) {
	if b := e.after(r.Constraints, e.anyValues()); b == nil || b[e.leafOf(v, 1)].low >= 0 {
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

// complete gives their initial values to the integers that a start does not name.
func (e *editor) complete(start *ts.Start) {
	var named, others []leaf
	for _, v := range e.Integers {
		if slices.Contains(start.Named, v) {
			named = append(named, e.leafOf(v, 1))
		} else {
			others = append(others, e.leafOf(v, 1))
		}
	}
	if others == nil {
		return
	}
	v := e.Integers[others[0].slot()]
	condition := e.exists(v.Pos, named, e.tiedTo(&e.Init, others...))
	if condition == nil {
		v.Pos.Stopf("--at %s must give a value to %s too, since its initial values depend on another integer", start.Text, v.Name)
	}
	for _, c := range conjuncts(nil, condition) {
		start.Constraints = append(start.Constraints, ts.Constraint{Condition: c, Pos: v.Pos})
	}
}

// startValues returns sets that are empty or infinite where the values that r gives v, the only integer, from 0 up, and those below 0, are.
func (e *editor) startValues(r *ts.Relation, v *ts.Variable) (natural, negative sets.Set) {
	const effort = 200_000
	p := e.edit(&ts.System{Variables: e.Variables, Main: e.Main})
	for _, c := range conjuncts(nil, p.replacer(p.restore)(p.apply(v.Pos, ts.And, p.tiedTo(r, p.leafOf(v, 1))...))) {
		p.Init.Constraints = append(p.Init.Constraints, ts.Constraint{Condition: c, Pos: v.Pos})
	}
	p.layOut(sides(true, p.reach()))
	m := ts.NewSlots(p.System)
	for i, segment := range p.Segments {
		inside := p.apply(v.Pos, ts.Equal, p.read(v.Pos, m.Segment, 1), p.b.Number(int64(i)))
		s := search.New(e.meter, m)
		if s.Effort = effort; segment.Downward {
			negative = negative.Union(s.StartValues(inside))
		} else {
			natural = natural.Union(s.StartValues(inside))
		}
	}
	return natural, negative
}

// tiedTo returns, as conditions, the parts of r that a chain of shared variables ties to one of the leaves.
func (e *editor) tiedTo(r *ts.Relation, leaves ...leaf) (tied []*ts.Term) {
	var conditions []*ts.Term
	for _, a := range r.Assignments {
		conditions = append(conditions, e.b.Subset(e.read(a.Pos, a.Variable, 1), a.Value))
	}
	for _, c := range r.Constraints {
		conditions = append(conditions, c.Condition)
	}
	readers, reads := map[*ts.Variable][]int{}, make([][]*ts.Variable, len(conditions))
	for i, c := range conditions {
		for _, x := range c.Reads(0) {
			readers[x.Variable], reads[i] = append(readers[x.Variable], i), append(reads[i], x.Variable)
		}
	}
	isTied := make([]bool, len(conditions))
	var queue []*ts.Variable
	for _, l := range leaves {
		queue = append(queue, e.Integers[l.slot()])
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
