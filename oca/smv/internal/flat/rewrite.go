package flat

import (
	"slices"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/syntax"
)

// This file rewrites next(e) and "e in set" away, and walks expressions.

// prime returns e as it is in the next state. It must use neither next nor an input.
func (b *builder) prime(e *Expr) *Expr {
	switch e.Op {
	case Const, Huge, Fail:
		return e
	case Var:
		return b.read(e.Pos, b.model.Variables[e.Value], 1)
	case Counter:
		return b.read(e.Pos, b.model.Integers[e.Value/2], 1)
	}
	if b.primed[e] == nil {
		next := *e
		next.Args = make([]*Expr, len(e.Args))
		for i, arg := range e.Args {
			next.Args[i] = b.prime(arg)
		}
		b.primed[e] = b.add(&next)
	}
	return b.primed[e]
}

// subset returns the condition that every value of x is a value of y. Either may be a set or not.
func (b *builder) subset(x, y *Expr) *Expr {
	key := [2]*Expr{x, y}
	if b.within[key] == nil {
		if x.IsSet {
			b.within[key] = b.each(x, y)
		} else {
			b.within[key] = b.member(x, y)
		}
	}
	return b.within[key]
}

func (b *builder) member(x, y *Expr) *Expr {
	switch y.Op {
	case Fail:
		return y
	case Range:
		return b.junction(y.Pos, And, b.atMost(y.Pos, y.Args[0], x), b.atMost(y.Pos, x, y.Args[1]))
	case Union, Case:
		return b.distribute(y, Or, func(value *Expr) *Expr { return b.subset(x, value) })
	}
	return b.compare(y.Pos, Equal, x, y)
}

func (b *builder) each(x, y *Expr) *Expr {
	if x.Op != Range {
		return b.distribute(x, And, func(value *Expr) *Expr { return b.subset(value, y) })
	}
	low, high := x.Args[0], x.Args[1]
	if y.Op == Range {
		return b.junction(x.Pos, Or, b.compare(x.Pos, Less, high, low), b.junction(x.Pos, And, b.subset(low, y), b.subset(high, y)))
	}
	if low.Op != Const || high.Op != Const || high.Value-low.Value >= limits.Variables {
		x.Pos.Stopf("a range before \"in\" needs constant bounds and at most %d values", limits.Variables)
	}
	var members []*Expr
	for v := low.Value; v <= high.Value; v++ {
		members = append(members, b.member(b.constant(x.Pos, Integer, v), y))
	}
	return b.junction(x.Pos, And, members...)
}

// distribute applies test to each value of a Case, or to each of a Union and joins the results with op.
func (b *builder) distribute(e *Expr, op Op, test func(*Expr) *Expr) *Expr {
	args := slices.Clone(e.Args)
	for i, arg := range args {
		if e.Op == Union || e.IsValue(i) {
			args[i] = test(arg)
		}
	}
	if e.Op == Union {
		return b.junction(e.Pos, op, args...)
	}
	return b.choose(e.Pos, args...)
}

// Unknowns returns the variables in e that are inputs, in the next state or the integer. It may list one twice.
func (e *Expr) Unknowns() []*Expr {
	var (
		found []*Expr
		walk  func(*Expr)
	)
	seen := map[*Expr]bool{}
	walk = func(e *Expr) {
		if e.Uses&^UsesFail == 0 || seen[e] {
			return
		}
		if seen[e] = true; e.Op == Var || e.Op == Counter {
			found = append(found, e)
		}
		for _, arg := range e.Args {
			walk(arg)
		}
	}
	walk(e)
	return found
}

// conjuncts appends the operands of e, if it is a conjunction, or else e. Each is a constraint written at pos.
func conjuncts(list []Constraint, e *Expr, pos syntax.Pos, seen map[*Expr]bool) []Constraint {
	if seen[e] {
		return list
	}
	if seen[e] = true; e.Op != And {
		return append(list, Constraint{Condition: e, Pos: pos})
	}
	for _, arg := range e.Args {
		list = conjuncts(list, arg, pos, seen)
	}
	return list
}
