package integers

import (
	"fmt"

	"ocasmt/internal/smv/syntax"
	"ocasmt/oca/smv/internal/flat"
)

// This file removes the division of an integer by a constant where the quotient is only compared with a finite value,
// or copied into a finite variable. For r > 0, n / d < r says that n < d·r, and a copy is a binary search by such comparisons.

// mostCopied limits the values of a variable into which a quotient is copied.
const mostCopied = 1 << 12

type quotients struct {
	*editor
	rewrite func(*flat.Expr) *flat.Expr
	found   map[*flat.Expr]bool
	less    map[[2]*flat.Expr]*flat.Expr
}

func (e *editor) replaceQuotients() {
	q := &quotients{editor: e, found: map[*flat.Expr]bool{}, less: map[[2]*flat.Expr]*flat.Expr{}}
	q.rewrite = e.memoized(q.comparison)
	e.Map(q.rewrite)
	for _, r := range e.Relations() {
		for i, a := range r.Assignments {
			if v := a.Variable; v.Type == flat.Integer && v.High-v.Low < mostCopied {
				r.Assignments[i].Value = q.copied(a)
			}
		}
	}
}

// copied returns the value of an assignment without its quotients.
func (q *quotients) copied(a flat.Assignment) *flat.Expr {
	v := a.Variable
	var rewrite func(*flat.Expr) *flat.Expr
	rewrite = q.memoized(func(x *flat.Expr) *flat.Expr {
		if x.IsSet {
			return q.rebuild(x, rewrite)
		} else if !q.has(x) {
			return x
		}
		outside := q.Fail(a.Pos, fmt.Sprintf("%s would get a value outside its range %d..%d", v.Name, v.Low, v.High))
		return q.Apply(a.Pos, flat.Case, q.below(x, q.Number(a.Pos, v.Low)), outside,
			q.below(x, q.Number(a.Pos, v.High+1)), q.valueIn(a.Pos, x, interval{v.Low, v.High}), outside)
	})
	return rewrite(a.Value)
}

// isFinite reports whether x is a number that reads integers only in conditions and remainders.
func (q *quotients) isFinite(x *flat.Expr) bool {
	return x.Type == flat.Integer && !x.IsSet && q.hull(x, q.anyValues(), map[*flat.Expr]interval{}).isFinite()
}

// has reports whether x may be a quotient of an integer, give or take finite values.
func (q *quotients) has(x *flat.Expr) bool {
	if x.Uses&flat.UsesCounter == 0 || x.IsSet || x.Type != flat.Integer {
		return false
	}
	found, ok := q.found[x]
	if ok {
		return found
	}
	switch x.Op {
	case flat.Div:
		found = x.Args[1].Op == flat.Const && x.Args[1].Value > 0 && !q.isFinite(x.Args[0])
	case flat.Add, flat.Sub:
		found = q.has(x.Args[0]) && q.isFinite(x.Args[1]) || q.has(x.Args[1]) && q.isFinite(x.Args[0])
	case flat.Case:
		for i, arm := range x.Args {
			found = found || x.IsValue(i) && q.has(arm)
		}
	}
	q.found[x] = found
	return found
}

// comparison rewrites the comparisons in x.
func (q *quotients) comparison(x *flat.Expr) *flat.Expr {
	if x = q.rebuild(x, q.rewrite); x.Op != flat.Equal && x.Op != flat.Less {
		return x
	}
	for side, quotient := range x.Args {
		if bound := x.Args[1-side]; q.has(quotient) && q.isFinite(bound) {
			atMost := q.below(quotient, q.successor(bound))
			switch {
			case x.Op == flat.Equal:
				return q.Apply(x.Pos, flat.And, atMost, q.Apply(x.Pos, flat.Not, q.below(quotient, bound)))
			case side == 1:
				return q.Apply(x.Pos, flat.Not, atMost)
			}
			return q.below(quotient, bound)
		}
	}
	return x
}

func (q *quotients) successor(x *flat.Expr) *flat.Expr {
	return q.Apply(x.Pos, flat.Add, x, q.Number(x.Pos, 1))
}

// below returns the condition x < bound, where bound is finite.
func (q *quotients) below(x, bound *flat.Expr) *flat.Expr {
	key := [2]*flat.Expr{x, bound}
	if q.less[key] == nil {
		q.less[key] = q.solve(x, bound)
	}
	return q.less[key]
}

func (q *quotients) solve(x, bound *flat.Expr) *flat.Expr {
	apply := func(op flat.Op, args ...*flat.Expr) *flat.Expr { return q.Apply(x.Pos, op, args...) }
	switch zero := q.Number(x.Pos, 0); {
	case x.Op == flat.Fail:
		return x
	case !q.has(x):
		return apply(flat.Less, x, bound)
	case x.Op == flat.Case:
		arms := make([]*flat.Expr, len(x.Args))
		for i, arm := range x.Args {
			if arms[i] = arm; x.IsValue(i) {
				arms[i] = q.below(arm, bound)
			}
		}
		return apply(flat.Case, arms...)
	case x.Op == flat.Div:
		// The quotient is rounded towards 0, so below 0 the last multiple belongs to the lower one.
		multiple := apply(flat.Mul, bound, x.Args[1])
		return q.below(x.Args[0], apply(flat.Case, apply(flat.Less, zero, bound), multiple, q.successor(apply(flat.Sub, multiple, x.Args[1]))))
	case x.Op == flat.Add && q.has(x.Args[0]):
		return q.below(x.Args[0], apply(flat.Sub, bound, x.Args[1]))
	case x.Op == flat.Add:
		return q.below(x.Args[1], apply(flat.Sub, bound, x.Args[0]))
	case q.has(x.Args[0]):
		return q.below(x.Args[0], apply(flat.Add, bound, x.Args[1]))
	}
	return apply(flat.Not, q.below(x.Args[1], q.successor(apply(flat.Sub, x.Args[0], bound))))
}

// valueIn returns the value of x, which is in the given interval.
func (q *quotients) valueIn(pos syntax.Pos, x *flat.Expr, values interval) *flat.Expr {
	if values.low == values.high {
		return q.Number(pos, values.low)
	}
	cut := values.low + (values.high-values.low+1)/2
	return q.Apply(pos, flat.Case, q.below(x, q.Number(pos, cut)), q.valueIn(pos, x, interval{values.low, cut - 1}), q.valueIn(pos, x, interval{cut, values.high}))
}
