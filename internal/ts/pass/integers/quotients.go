package integers

import (
	"fmt"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/ts"
)

// This file removes the division of an integer by a constant where the quotient is only compared with a finite value,
// or copied into a finite variable. For r > 0, n / d < r says that n < d·r, and a copy is a binary search by such comparisons.

// mostCopied limits the values of a variable into which a quotient is copied.
const mostCopied = 1 << 12

type quotients struct {
	*editor
	nested    bool
	replace   func(*ts.Term) *ts.Term
	found     map[*ts.Term]bool
	less      map[[2]*ts.Term]*ts.Term
	fractions map[*ts.Term]fraction
	// finite has the hulls of numbers, whatever the integers are.
	finite map[*ts.Term]interval
	free   box
}

// replaceQuotients removes those above and, with nested, also those that fractions.go does.
func (e *editor) replaceQuotients(nested bool) {
	q := &quotients{
		editor: e, nested: nested, found: map[*ts.Term]bool{}, less: map[[2]*ts.Term]*ts.Term{},
		fractions: map[*ts.Term]fraction{}, finite: map[*ts.Term]interval{}, free: e.anyValues(),
	}
	q.replace = e.memoized(q.comparison)
	e.rewrite(q.replace)
	for _, r := range e.Relations() {
		for i, a := range r.Assignments {
			if v := a.Variable; v.Type == ts.Number && v.High-v.Low < mostCopied {
				r.Assignments[i].Value = q.copied(a)
			}
		}
	}
}

// copied returns the value of an assignment without its quotients.
func (q *quotients) copied(a ts.Assignment) *ts.Term {
	v := a.Variable
	var rewrite func(*ts.Term) *ts.Term
	rewrite = q.memoized(func(x *ts.Term) *ts.Term {
		if x.IsSet {
			return q.b.Rebuild(x, rewrite)
		} else if !q.has(x) && q.fraction(x).sum == x {
			return x
		}
		outside := q.b.At(a.Pos).Fail(fmt.Sprintf("%s would get a value outside its range %d..%d", v.Name, v.Low, v.High))
		return q.apply(a.Pos, ts.Case, q.below(x, q.b.Number(v.Low)), outside,
			q.below(x, q.b.Number(v.High+1)), q.valueIn(a.Pos, x, interval{v.Low, v.High}), outside)
	})
	return rewrite(a.Value)
}

// isFinite reports whether x is a number that reads integers only in conditions and remainders.
func (q *quotients) isFinite(x *ts.Term) bool {
	return x.Type == ts.Number && !x.IsSet && q.hull(x, q.free, q.finite).isFinite()
}

// has reports whether x may be a quotient of an integer, give or take finite values.
func (q *quotients) has(x *ts.Term) bool {
	if x.Uses&ts.UsesInteger == 0 || x.IsSet || x.Type != ts.Number {
		return false
	}
	found, ok := q.found[x]
	if ok {
		return found
	}
	switch x.Op {
	case ts.Div:
		found = x.Args[1].Op == ts.Const && x.Args[1].Value > 0 && (q.nested && x.Args[0].Op == ts.Mod || !q.isFinite(x.Args[0]))
	case ts.Add, ts.Sub:
		found = q.has(x.Args[0]) && q.isFinite(x.Args[1]) || q.has(x.Args[1]) && q.isFinite(x.Args[0])
	case ts.Case:
		for i, arm := range x.Args {
			found = found || x.IsValue(i) && q.has(arm)
		}
	}
	q.found[x] = found
	return found
}

// comparison rewrites the comparisons and the remainders in x.
func (q *quotients) comparison(x *ts.Term) *ts.Term {
	x = q.b.Rebuild(x, q.replace)
	switch byConstant := q.nested && (x.Op == ts.Div || x.Op == ts.Mod) && x.Args[1].Op == ts.Const && x.Args[1].Value != 0; {
	case byConstant && x.Op == ts.Mod:
		return q.remainder(x, arith.Abs(x.Args[1].Value))
	case byConstant && x.Args[1].Value < 0:
		return q.times(q.apply(x.Pos, ts.Div, x.Args[0], q.b.Number(-x.Args[1].Value)), -1)
	case x.Op != ts.Equal && x.Op != ts.Less:
		return x
	}
	for side, quotient := range x.Args {
		if bound := x.Args[1-side]; q.has(quotient) && q.isFinite(bound) {
			atMost := q.below(quotient, q.successor(bound))
			switch {
			case x.Op == ts.Equal:
				return q.apply(x.Pos, ts.And, atMost, q.apply(x.Pos, ts.Not, q.below(quotient, bound)))
			case side == 1:
				return q.apply(x.Pos, ts.Not, atMost)
			}
			return q.below(quotient, bound)
		}
	}
	return q.cleared(x)
}

func (q *quotients) successor(x *ts.Term) *ts.Term {
	return q.apply(x.Pos, ts.Add, x, q.b.Number(1))
}

// below returns the condition x < bound, where bound is finite.
func (q *quotients) below(x, bound *ts.Term) *ts.Term {
	key := [2]*ts.Term{x, bound}
	if q.less[key] == nil {
		q.less[key] = q.solve(x, bound)
	}
	return q.less[key]
}

func (q *quotients) solve(x, bound *ts.Term) *ts.Term {
	apply := func(op ts.Op, args ...*ts.Term) *ts.Term { return q.apply(x.Pos, op, args...) }
	switch zero := q.b.Number(0); {
	case x.Op == ts.Fail:
		return x
	case !q.has(x):
		return q.cleared(apply(ts.Less, x, bound))
	case x.Op == ts.Case:
		arms := make([]*ts.Term, len(x.Args))
		for i, arm := range x.Args {
			if arms[i] = arm; x.IsValue(i) {
				arms[i] = q.below(arm, bound)
			}
		}
		return apply(ts.Case, arms...)
	case x.Op == ts.Div:
		// The quotient is rounded towards 0, so below 0 the last multiple belongs to the lower one.
		multiple := apply(ts.Mul, bound, x.Args[1])
		return q.below(x.Args[0], apply(ts.Case, apply(ts.Less, zero, bound), multiple, q.successor(apply(ts.Sub, multiple, x.Args[1]))))
	case x.Op == ts.Add && q.has(x.Args[0]):
		return q.below(x.Args[0], apply(ts.Sub, bound, x.Args[1]))
	case x.Op == ts.Add:
		return q.below(x.Args[1], apply(ts.Sub, bound, x.Args[0]))
	case q.has(x.Args[0]):
		return q.below(x.Args[0], apply(ts.Add, bound, x.Args[1]))
	}
	return apply(ts.Not, q.below(x.Args[1], q.successor(apply(ts.Sub, x.Args[0], bound))))
}

// valueIn returns the value of x, which is in the given interval.
func (q *quotients) valueIn(pos ts.Pos, x *ts.Term, values interval) *ts.Term {
	if values.low == values.high {
		return q.b.Number(values.low)
	}
	cut := values.low + (values.high-values.low+1)/2
	return q.apply(pos, ts.Case, q.below(x, q.b.Number(cut)), q.valueIn(pos, x, interval{values.low, cut - 1}), q.valueIn(pos, x, interval{cut, values.high}))
}
