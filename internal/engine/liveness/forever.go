package liveness

// This file says, without a quantifier, that a condition holds in every round of a loop in which each integer gains a constant.
//
// A number is steady if it is an affine function of the round. A comparison of steady numbers holds for ever
// if it holds in the first round and their slopes keep it so.

import (
	"slices"

	"ocasmt/internal/ts"
)

type rounds struct {
	ts.Builder
	// gains has a variable for the gain of each integer.
	gains            map[*ts.Variable]*ts.Variable
	slopes, steadies map[*ts.Term]*ts.Term
	truths           map[claim]*ts.Term
}

type claim struct {
	condition *ts.Term
	truth     bool
}

func newRounds(b ts.Builder, gains map[*ts.Variable]*ts.Variable) rounds {
	return rounds{b, gains, map[*ts.Term]*ts.Term{}, map[*ts.Term]*ts.Term{}, map[claim]*ts.Term{}}
}

func remember[K comparable](known map[K]*ts.Term, key K, compute func(K) *ts.Term) *ts.Term {
	if known[key] == nil {
		known[key] = compute(key)
	}
	return known[key]
}

func isFixed(t *ts.Term) bool { return t.Uses&ts.UsesInteger == 0 || t.Op == ts.Huge }

// later returns what a value of v is one round later.
func (r rounds) later(value *ts.Term, v *ts.Variable) *ts.Term {
	if !v.Unbounded {
		return value
	}
	return r.Arithmetic(ts.Add, value, r.Read(r.gains[v], 0))
}

// always returns a condition on the first round that implies that a total condition has the given truth in all.
func (r rounds) always(condition *ts.Term, truth bool) *ts.Term {
	return remember(r.truths, claim{condition, truth}, r.defineAlways)
}

func (r rounds) defineAlways(c claim) *ts.Term {
	t, now := c.condition, c.condition
	if !c.truth {
		now = r.Not(t)
	}
	same := func(arg *ts.Term) *ts.Term { return r.always(arg, c.truth) }
	switch {
	case isFixed(t):
		return now
	case t.Op == ts.Not:
		return r.always(t.Args[0], !c.truth)
	case t.Op == ts.Case:
		return r.taken(t, same)
	case t.Op == ts.And || t.Op == ts.Or:
		args := slices.Clone(t.Args)
		for i, arg := range args {
			args[i] = same(arg)
		}
		if (t.Op == ts.And) == c.truth {
			return r.And(args...)
		}
		return r.Or(args...)
	}
	x, y := t.Args[0], t.Args[1]
	dx, dy := r.slope(x), r.slope(y)
	var keeps *ts.Term
	switch {
	case dx == dy:
		keeps = r.Truth(true)
	case t.Op == ts.Equal && c.truth:
		keeps = r.Equal(dx, dy)
	case t.Op == ts.Equal:
		keeps = r.Case(r.Less(x, y), r.AtMost(dx, dy), r.AtMost(dy, dx))
	case c.truth:
		keeps = r.AtMost(dx, dy)
	default:
		keeps = r.AtMost(dy, dx)
	}
	return r.And(now, r.steady(x), r.steady(y), keeps)
}

// taken returns the condition that a Case takes the same arm in every round, and that its value passes a test.
func (r rounds) taken(t *ts.Term, test func(*ts.Term) *ts.Term) *ts.Term {
	rest := test(t.Args[len(t.Args)-1])
	for i := len(t.Args) - 3; i >= 0; i -= 2 {
		rest = r.Or(r.And(r.always(t.Args[i], true), test(t.Args[i+1])), r.And(r.always(t.Args[i], false), rest))
	}
	return rest
}

// steady returns a condition under which t gains its slope in each round. What is no number has the slope 0.
func (r rounds) steady(t *ts.Term) *ts.Term { return remember(r.steadies, t, r.defineSteady) }

func (r rounds) defineSteady(t *ts.Term) *ts.Term {
	switch {
	case isFixed(t) || t.Op == ts.Var:
		return r.Truth(true)
	case t.Type == ts.Boolean:
		return r.Or(r.always(t, true), r.always(t, false))
	case t.Op == ts.Case:
		return r.taken(t, r.steady)
	}
	var all []*ts.Term
	for _, arg := range t.Args {
		all = append(all, r.steady(arg))
	}
	x, y, zero := t.Args[0], t.Args[len(t.Args)-1], r.Number(0)
	switch {
	case t.Type == ts.Word:
	case t.Op == ts.Mul:
		all = append(all, r.Or(r.Equal(r.slope(x), zero), r.Equal(r.slope(y), zero)))
	case t.Op == ts.Div || t.Op == ts.Mod:
		keepsSign := r.Or(r.always(r.AtMost(zero, x), true), r.always(r.AtMost(x, zero), true))
		all = append(all, keepsSign, r.Equal(r.slope(y), zero), r.Equal(r.apply(ts.Mod, r.slope(x), y), zero))
	}
	return r.And(all...)
}

func (r rounds) slope(t *ts.Term) *ts.Term { return remember(r.slopes, t, r.defineSlope) }

func (r rounds) defineSlope(t *ts.Term) *ts.Term {
	switch {
	case isFixed(t) || t.Bounded || t.Type&ts.Number == 0 || t.Op == ts.Mod || t.Op == ts.ToNumber:
		return r.Number(0)
	case t.Op == ts.Var:
		return r.Read(r.gains[t.Variable], t.Time)
	case t.Op == ts.Case:
		arms := slices.Clone(t.Args)
		for i, arm := range arms {
			if t.IsValue(i) {
				arms[i] = r.slope(arm)
			}
		}
		return r.Case(arms...)
	}
	x, y := t.Args[0], t.Args[1]
	switch t.Op {
	case ts.Mul:
		return r.apply(ts.Add, r.apply(ts.Mul, r.slope(x), y), r.apply(ts.Mul, r.slope(y), x))
	case ts.Div:
		return r.apply(ts.Div, r.slope(x), y)
	}
	return r.apply(t.Op, r.slope(x), r.slope(y))
}

// apply is Arithmetic that makes use of an operand that is 0.
func (r rounds) apply(op ts.Op, x, y *ts.Term) *ts.Term {
	zero, adds := r.Number(0), op == ts.Add || op == ts.Sub
	switch {
	case adds && y == zero, !adds && x == zero:
		return x
	case op == ts.Add && x == zero:
		return y
	}
	return r.Arithmetic(op, x, y)
}
