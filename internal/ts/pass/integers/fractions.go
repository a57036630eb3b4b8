package integers

import (
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/ts"
)

// This file removes the quotients and the multiples of an integer that stand inside other terms, as in (n / 60) mod 24.
//
// Since n / d is (n - n mod d) / d exactly, any such term is a sum without quotients, over a constant that divides it.
// A comparison is multiplied by that constant. A remainder is taken of the sum, by so much larger a modulus, and is then finite.

// fraction is the number sum / over, which is whole.
type fraction struct {
	sum  *ts.Term
	over int64
}

func (q *quotients) times(x *ts.Term, k int64) *ts.Term {
	if k == 1 {
		return x
	}
	return q.apply(x.Pos, ts.Mul, x, q.b.Number(k))
}

// fraction returns x as one. A part whose divisors are too large stays as it is.
func (q *quotients) fraction(x *ts.Term) fraction {
	f, ok := q.fractions[x]
	if !ok {
		if f = (fraction{x, 1}); q.nested && x.Uses&ts.UsesInteger != 0 && x.Type == ts.Number && !x.IsSet && !q.isFinite(x) {
			f = q.divided(x)
		}
		q.fractions[x] = f
	}
	return f
}

func (q *quotients) divided(x *ts.Term) fraction {
	switch x.Op {
	case ts.Div:
		f, d := q.fraction(x.Args[0]), x.Args[1]
		if d.Op == ts.Const && d.Value > 0 && d.Value <= limits.Modulus/f.over {
			f.over *= d.Value
			return fraction{q.apply(x.Pos, ts.Sub, f.sum, q.apply(x.Pos, ts.Mod, f.sum, q.b.Number(f.over))), f.over}
		}
	case ts.Mul:
		if f, k := q.fraction(x.Args[0]), x.Args[1]; k.Op == ts.Const && f.over > 1 {
			common := arith.GCD(f.over, k.Value)
			return fraction{q.times(f.sum, k.Value/common), f.over / common}
		}
	case ts.Add, ts.Sub, ts.Case:
		if sums, over := q.overCommon(x); over > 0 && !slices.Equal(sums, x.Args) {
			return fraction{q.apply(x.Pos, x.Op, sums...), over}
		}
	}
	return fraction{x, 1}
}

// overCommon returns the operands of x with the numbers among them as sums over one constant. That is 0 if it is too large.
func (q *quotients) overCommon(x *ts.Term) (sums []*ts.Term, over int64) {
	over = 1
	for _, arg := range x.Args {
		if over = arith.LCM(over, q.fraction(arg).over); over > limits.Modulus {
			return nil, 0
		}
	}
	sums = slices.Clone(x.Args)
	for i, arg := range sums {
		if f := q.fraction(arg); arg.Type == ts.Number {
			sums[i] = q.times(f.sum, over/f.over)
		}
	}
	return sums, over
}

// cleared returns a comparison without its fractions, if it reads one integer at one time. Any other is no test of a counter.
func (q *quotients) cleared(x *ts.Term) *ts.Term {
	if !q.nested || x.Op != ts.Equal && x.Op != ts.Less {
		return x
	}
	reads := x.Reads(ts.UsesInteger)
	if slices.ContainsFunc(reads, func(read *ts.Term) bool { return q.leaf(read) != q.leaf(reads[0]) }) {
		return x
	}
	if sums, over := q.overCommon(x); over > 0 && !slices.Equal(sums, x.Args) {
		return q.apply(x.Pos, x.Op, sums...)
	}
	return x
}

// remainder rewrites x, the remainder of a number by a positive constant m.
func (q *quotients) remainder(x *ts.Term, m int64) *ts.Term {
	f := q.fraction(x.Args[0])
	if quotient := x.Args[0]; quotient.Op == ts.Div && f.over > 1 {
		// The division below rounds as this one does, so nothing need be taken off first.
		f.sum = q.fraction(quotient.Args[0]).sum
	}
	if m > limits.Modulus/f.over {
		return x
	}
	x = q.apply(x.Pos, ts.Mod, f.sum, q.b.Number(m*f.over))
	isMultiple := func(u use) bool { return len(u.form) == 1 && arith.Abs(u.form[0].factor) > 1 && u.huge.Sign() == 0 }
	if slices.ContainsFunc(q.uses(x), isMultiple) {
		x = q.replacer(func(u use) *ts.Term {
			if u.op == ts.Mod && u.modulus <= limits.Modulus && isMultiple(u) {
				return q.sameRemainder(u)
			}
			return q.restore(u)
		})(x)
	}
	return q.apply(x.Pos, ts.Div, x, q.b.Number(f.over))
}

// sameRemainder returns a finite number with the sign and the remainder of the sum of u, which has a multiple of one integer.
func (q *quotients) sameRemainder(u use) *ts.Term {
	t, m := u.form[0], q.b.Number(u.modulus)
	modulo := func(x *ts.Term) *ts.Term { return q.apply(u.pos, ts.Mod, x, m) }
	integer := q.read(u.pos, q.Integers[t.leaf.slot()], t.leaf.time())
	small := modulo(q.add(u.pos, ts.Add, q.times(modulo(integer), t.factor%u.modulus), modulo(u.rest)))
	u.op = ts.Less
	return q.apply(u.pos, ts.Case, q.restore(u), q.apply(u.pos, ts.Sub, small, m), q.apply(u.pos, ts.Add, small, m))
}
