package circuit

import (
	"slices"

	"ocasmt/internal/math/bdd"
	"ocasmt/internal/smv/syntax"
	"ocasmt/oca/smv/internal/flat"
)

// This file compiles assignments and constraints.

// rule is an assignment, a constraint, or the domain of a variable that nothing assigns.
// An assignment of a set may both hold and be a fault, if only some of its values fit.
type rule struct {
	condition
	pos  syntax.Pos
	expr *flat.Expr
	// assigned is the slot that an assignment sets, and else -1.
	assigned int
}

func (e *encoding) rule(c condition, pos syntax.Pos, expr *flat.Expr) rule {
	if c.holds = c.holds.Minus(c.fault); !e.possible(c.fault) {
		c.fault = bdd.False
	}
	return rule{c, pos, expr, -1}
}

type relation struct {
	*encoding
	source *flat.Relation
	// rules has the domains, the assignments and the constraints, in that order.
	rules []rule
}

func (e *encoding) relation(source *flat.Relation) *relation {
	r, ev, n := &relation{encoding: e, source: source}, e.evaluator(), len(e.model.Variables)
	assigned := make([]bool, len(e.fields))
	for _, a := range source.Assignments {
		assigned[a.Variable.Slot] = true
	}
	for i, f := range e.fields {
		if !assigned[i] && (!f.isInput || !slices.Contains(e.model.Initials(), source)) {
			r.rules = append(r.rules, rule{condition: condition{holds: e.domain(n + i)}, assigned: -1})
		}
	}
	for _, a := range source.Assignments {
		slot := n + a.Variable.Slot
		c := ev.offer(slot, a.Value)
		if !e.possible(c.fault) {
			c.fault = bdd.False
		}
		r.rules = append(r.rules, rule{c, a.Pos, a.Value, slot})
	}
	for _, c := range source.Constraints {
		r.rules = append(r.rules, e.rule(ev.boolean(c.Condition), c.Pos, c.Condition))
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
		if rule.assigned >= 0 && rule.fault != bdd.False {
			rule.fault = rule.fault.And(r.domain(rule.assigned))
		}
		parts[i] = rule.holds.Or(rule.fault)
	}
	return parts
}

// conjunction returns where all rules hold. If that is nowhere, it returns the place of the first that contradicts those before it.
func (r *relation) conjunction() (all bdd.Node, refuted syntax.Pos) {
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
	return all, syntax.Pos{}
}

type offerKey struct {
	slot int
	expr *flat.Expr
}

// offer says where the variable in a slot has one of the values of e, which may be a set.
// It is a fault if one of them is an error, or does not fit the variable.
func (ev *evaluator) offer(slot int, e *flat.Expr) condition {
	c, ok := ev.offers[offerKey{slot, e}]
	if ok {
		return c
	}
	f := ev.field(slot)
	switch {
	case e.Op == flat.Case && (e.IsSet || e.Type != flat.Boolean):
		c = ev.cases(e, func(arm *flat.Expr) condition { return ev.offer(slot, arm) })
	case e.Op == flat.Union:
		for _, member := range e.Args {
			one := ev.offer(slot, member)
			c = condition{c.holds.Or(one.holds), c.fault.Or(one.fault)}
		}
	case e.Op == flat.Range:
		low, high, v := ev.value(e.Args[0]), ev.value(e.Args[1]), ev.variable(slot)
		failed, outside := low.fault.Or(high.fault), bdd.Any(v.isSymbol, v.number.Less(low.number), high.number.Less(v.number))
		c = condition{ev.domain(slot).Minus(outside).Minus(failed), failed.Or(f.fits(low, high).Not().Minus(high.number.Less(low.number)))}
	case e.Op == flat.Var && f.sameCodes(ev.field(int(e.Value))):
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
func (ev *evaluator) misfit(f *field, e *flat.Expr) bdd.Node {
	switch {
	case e.Op == flat.Const:
		_, ok := f.index(e.Value)
		return bdd.Bool(!ok)
	case f.Type == flat.Boolean:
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
