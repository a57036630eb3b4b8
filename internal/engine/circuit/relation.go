package circuit

import (
	"slices"

	"ocasmt/internal/math/bdd"
	"ocasmt/internal/ts"
)

// This file compiles assignments and constraints.

// rule is an assignment, a constraint, or the domain of a variable that nothing assigns.
// An assignment of a set may both hold and be a fault, if only some of its values fit.
type rule struct {
	condition
	pos ts.Pos
	// source has just that assignment or constraint.
	source ts.Relation
}

func (e *encoding) rule(c condition, source ts.Constraint) rule {
	if c.holds = c.holds.Minus(c.fault); !e.possible(c.fault) {
		c.fault = bdd.False
	}
	return rule{c, source.Pos, ts.Relation{Constraints: []ts.Constraint{source}}}
}

type relation struct {
	*encoding
	source *ts.Relation
	// rules has the domains, the assignments and the constraints, in that order.
	rules []rule
}

func (e *encoding) relation(source *ts.Relation) *relation {
	r, ev, n := &relation{encoding: e, source: source}, e.evaluator(), len(e.model.Finite)
	assigned := make([]bool, len(e.fields))
	for _, a := range source.Assignments {
		assigned[e.model.Slot(a.Variable, 0)] = true
	}
	for i, f := range e.fields {
		if !assigned[i] && (!f.IsInput || !slices.Contains(e.model.Initials(), source)) {
			r.rules = append(r.rules, rule{condition: condition{holds: e.domain(n + i)}})
		}
	}
	for _, a := range source.Assignments {
		slot := e.model.Slot(a.Variable, 1)
		c := ev.offer(slot, a.Value)
		if !e.possible(c.fault) {
			c.fault = bdd.False
		}
		r.rules = append(r.rules, rule{c, a.Pos, ts.Relation{Assignments: []ts.Assignment{a}}})
	}
	for _, c := range source.Constraints {
		r.rules = append(r.rules, e.rule(ev.boolean(c.Condition), c))
	}
	return r
}

// exact returns the parts of the steps without a fault.
func (r *relation) exact() []bdd.Node {
	parts := make([]bdd.Node, len(r.rules))
	for i, rule := range r.rules {
		parts[i] = r.natural(rule.holds)
	}
	return parts
}

// relaxed returns the parts of the steps that would be possible but for their faults. A faulty assignment leaves its variable free.
func (r *relation) relaxed() []bdd.Node {
	parts := make([]bdd.Node, len(r.rules))
	for i, rule := range r.rules {
		for _, a := range rule.source.Assignments {
			rule.fault = rule.fault.And(r.domain(r.model.Slot(a.Variable, 1)))
		}
		parts[i] = rule.holds.Or(rule.fault)
	}
	return parts
}

// conjunction returns where all rules hold. If that is nowhere, it returns the place of the first that contradicts those before it.
func (r *relation) conjunction() (all bdd.Node, refuted ts.Pos) {
	firstConstraint := len(r.rules) - len(r.source.Constraints)
	var parts []bdd.Node
	for _, rule := range r.rules[:firstConstraint] {
		parts = append(parts, rule.holds)
	}
	all = bdd.All(parts...)
	for _, rule := range r.rules[firstConstraint:] {
		if all = all.And(rule.holds); all == bdd.False {
			return all, rule.pos
		}
	}
	return all, ts.Pos{}
}

type offerKey struct {
	slot int
	expr *ts.Term
}

// offer says where the variable in a slot has one of the values of e, which may be a set.
// It is a fault if one of them is an error, or does not fit the variable.
func (ev *evaluator) offer(slot int, e *ts.Term) condition {
	c, ok := ev.offers[offerKey{slot, e}]
	if ok {
		return c
	}
	f := ev.field(slot)
	other, isFinite := ev.slotOf(e)
	switch {
	case e.Op == ts.Case && (e.IsSet || e.Type != ts.Boolean):
		c = ev.cases(e, func(arm *ts.Term) condition { return ev.offer(slot, arm) })
	case e.Op == ts.Union:
		for _, member := range e.Args {
			one := ev.offer(slot, member)
			c = condition{c.holds.Or(one.holds), c.fault.Or(one.fault)}
		}
	case e.Op == ts.Range:
		low, high, v := ev.value(e.Args[0]), ev.value(e.Args[1]), ev.variable(slot)
		failed, outside := low.fault.Or(high.fault), bdd.Any(v.isSymbol, v.number.Less(low.number), high.number.Less(v.number))
		c = condition{ev.domain(slot).Minus(outside).Minus(failed), failed.Or(f.fits(low, high).Not().Minus(high.number.Less(low.number)))}
	case isFinite && f.sameCodes(ev.field(other)):
		c = ev.equals(slot, e)
	default:
		c = ev.equals(slot, e)
		c.fault = c.fault.Or(ev.misfit(f, e))
		c.holds = c.holds.Minus(c.fault).And(ev.domain(slot))
	}
	ev.offers[offerKey{slot, e}] = c
	return c
}

// misfit returns where e has a value that f cannot have.
func (ev *evaluator) misfit(f *field, e *ts.Term) bdd.Node {
	switch {
	case e.Op == ts.Const:
		_, ok := f.index(e.Value)
		return bdd.Bool(!ok)
	case f.Type == ts.Boolean:
		return bdd.False
	}
	v := ev.value(e)
	return f.fits(v, v).Not()
}

// fits returns where f can have all the values from low to high, which are both numbers or both symbolic constants.
func (f *field) fits(low, high value) (where bdd.Node) {
	for _, run := range f.runs() {
		first, last := constant(run[0]), constant(run[1])
		where = where.Or(low.isSymbol.Iff(first.isSymbol).Minus(low.number.Less(first.number)).Minus(last.number.Less(high.number)))
	}
	return where
}

// runs returns the first and the last of each run of consecutive values that f can have.
func (f *field) runs() [][2]int64 {
	if f.Values == nil {
		return [][2]int64{{f.Low, f.High}}
	}
	var runs [][2]int64
	for _, v := range f.Values {
		if last := len(runs) - 1; last >= 0 && runs[last][1]+1 == v {
			runs[last][1] = v
		} else {
			runs = append(runs, [2]int64{v, v})
		}
	}
	return runs
}
