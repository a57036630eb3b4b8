package pass

import (
	"slices"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/ts"
)

// This file has the circuits of arithmetic on bits, least significant first: a ripple-carry adder, a shift-and-add
// multiplier, a restoring divider and a barrel shifter. Gates fold constants, so a constant operand makes them small.

// gates builds the circuit of the operator that is written at pos.
type gates struct {
	ts.Builder
	pos ts.Pos
	// no and yes are FALSE and TRUE.
	no, yes *ts.Term
}

// vector is the bits of a word.
type vector struct {
	bits   []*ts.Term
	signed bool
}

func (g gates) bit(isSet bool) *ts.Term {
	if isSet {
		return g.yes
	}
	return g.no
}

func (g gates) zeros(width int) []*ts.Term { return slices.Repeat([]*ts.Term{g.no}, width) }

func (g gates) and(x, y *ts.Term) *ts.Term { return g.ite(x, y, g.no) }

func (g gates) xor(x, y *ts.Term) *ts.Term {
	if y.Op == ts.Const {
		x, y = y, x
	}
	switch {
	case x.Op == ts.Const && x.Value == 0:
		return y
	case x.Op == ts.Const:
		return g.Not(y)
	}
	return g.Not(g.Equal(x, y))
}

// ite is "if condition then x else y".
func (g gates) ite(condition, x, y *ts.Term) *ts.Term {
	switch {
	case condition.Op == ts.Const && condition.Value == 0:
		return y
	case condition.Op == ts.Const, x == y:
		return x
	case x.Op == ts.Const && y.Op == ts.Const && x.Value == y.Value:
		return x
	case y.Op == ts.Const && y.Value == 0:
		return g.And(condition, x)
	case x.Op == ts.Const && x.Value == 1:
		return g.Or(condition, y)
	}
	return g.Case(condition, x, y)
}

func (g gates) either(condition *ts.Term, x, y []*ts.Term) []*ts.Term {
	result := make([]*ts.Term, len(x))
	for i := range result {
		result[i] = g.ite(condition, x[i], y[i])
	}
	return result
}

// sign says that the word w is negative.
func (g gates) sign(w vector) *ts.Term {
	if w.signed {
		return w.bits[len(w.bits)-1]
	}
	return g.no
}

// extend returns so many of the bits of the word w, which goes on with copies of its sign.
func (g gates) extend(w vector, width int) []*ts.Term {
	kept := min(width, len(w.bits))
	return slices.Concat(w.bits[:kept], slices.Repeat([]*ts.Term{g.sign(w)}, width-kept))
}

func (g gates) equal(x, y []*ts.Term) *ts.Term {
	same := make([]*ts.Term, len(x))
	for i := range same {
		same[i] = g.Not(g.xor(x[i], y[i]))
	}
	return g.And(same...)
}

// less compares by the highest bit in which x and y differ.
func (g gates) less(x, y []*ts.Term, signed bool) *ts.Term {
	less := g.no
	for i := range x {
		a, b := x[i], y[i]
		if signed && i == len(x)-1 {
			a, b = b, a
		}
		less = g.majority(g.Not(a), b, less)
	}
	return less
}

// majority says that at least two of the three hold.
func (g gates) majority(x, y, z *ts.Term) *ts.Term {
	if y.Op == ts.Const {
		x, y = y, x
	} else if z.Op == ts.Const {
		x, z = z, x
	}
	switch {
	case x.Op != ts.Const:
		return g.ite(g.xor(x, y), z, x)
	case x.Value == 0:
		return g.and(y, z)
	}
	return g.ite(y, x, z)
}

// sum returns x - y where subtract holds, and x + y elsewhere.
func (g gates) sum(x, y []*ts.Term, subtract *ts.Term) []*ts.Term {
	result, carry := make([]*ts.Term, len(x)), subtract
	for i := range x {
		term := g.xor(y[i], subtract)
		result[i] = g.xor(g.xor(x[i], term), carry)
		carry = g.majority(x[i], term, carry)
	}
	return result
}

// checkRows refuses a circuit that would pass the limit on expressions, before it is built.
func (g gates) checkRows(rows, width int) {
	const perCell = 8
	if rows*width > limits.Expressions/perCell {
		g.pos.Stopf("on words of %d bits, this takes more operators than the limit of %d", width, limits.Expressions)
	}
}

func isZero(bit *ts.Term) bool { return bit.Op == ts.Const && bit.Value == 0 }

func (g gates) product(x, y []*ts.Term) []*ts.Term {
	rows := func(factor []*ts.Term) int { return len(slices.DeleteFunc(slices.Clone(factor), isZero)) }
	if rows(x) < rows(y) {
		x, y = y, x
	}
	g.checkRows(rows(y), len(x))
	result := g.zeros(len(x))
	for i, bit := range y {
		if !isZero(bit) {
			row := g.either(bit, x[:len(x)-i], g.zeros(len(x)-i))
			copy(result[i:], g.sum(result[i:], row, g.no))
		}
	}
	return result
}

// negated returns -x where the condition holds, and x elsewhere.
func (g gates) negated(condition *ts.Term, x []*ts.Term) []*ts.Term {
	return g.sum(g.zeros(len(x)), x, condition)
}

func (g gates) magnitude(w vector) []*ts.Term { return g.negated(g.sign(w), w.bits) }

// divide divides the word x by y. As in C, the quotient is rounded towards 0, and the remainder has the sign of x.
// Where y is 0, they mean nothing.
func (g gates) divide(x, y vector) (quotient, remainder []*ts.Term) {
	dividend, divisor := g.magnitude(x), g.magnitude(y)
	// The remainder is below the divisor, so it needs only the divisor's bits, and one more while it is doubled.
	for len(divisor) > 0 && isZero(divisor[len(divisor)-1]) {
		divisor = divisor[:len(divisor)-1]
	}
	g.checkRows(2*len(divisor), len(dividend))
	quotient, remainder = make([]*ts.Term, len(dividend)), g.zeros(len(divisor))
	divisor = slices.Concat(divisor, g.zeros(1))
	for i, bit := range slices.Backward(dividend) {
		doubled := slices.Concat([]*ts.Term{bit}, remainder)
		quotient[i] = g.Not(g.less(doubled, divisor, false))
		remainder = g.either(quotient[i], g.sum(doubled, divisor, g.yes), doubled)[:len(remainder)]
	}
	remainder = slices.Concat(remainder, g.zeros(len(dividend)-len(remainder)))
	return g.negated(g.xor(g.sign(x), g.sign(y)), quotient), g.negated(g.sign(x), remainder)
}

// shift moves the bits of the word w by the number that has the given binary digits.
func (g gates) shift(w vector, digits []*ts.Term, left bool) []*ts.Term {
	result := w.bits
	for i, digit := range digits {
		by := min(1<<i, len(result))
		moved := slices.Concat(g.zeros(by), result[:len(result)-by])
		if !left {
			moved = slices.Concat(result[by:], slices.Repeat([]*ts.Term{g.sign(w)}, by))
		}
		result = g.either(digit, moved, result)
	}
	return result
}
