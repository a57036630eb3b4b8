package flat

import (
	"slices"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/syntax"
)

// This file has the circuits of arithmetic on bits, least significant first: a ripple-carry adder, a shift-and-add
// multiplier, a restoring divider and a barrel shifter. Gates fold constants, so a constant operand makes them small.

// gates builds the circuit of the operator that is written at pos.
type gates struct {
	b   *builder
	pos syntax.Pos
}

func (b *builder) gates(pos syntax.Pos) gates { return gates{b, pos} }

func (g gates) bit(isSet bool) *Expr {
	known := &g.b.truths[0]
	if isSet {
		known = &g.b.truths[1]
	}
	if *known == nil {
		*known = g.b.truth(g.pos, isSet)
	}
	return *known
}

func (g gates) zeros(width int) []*Expr { return slices.Repeat([]*Expr{g.bit(false)}, width) }

func (g gates) not(x *Expr) *Expr {
	if x.Op == Const {
		return g.bit(x.Value == 0)
	}
	return g.b.not(g.pos, x)
}

func (g gates) and(x, y *Expr) *Expr { return g.ite(x, y, g.bit(false)) }

func (g gates) xor(x, y *Expr) *Expr {
	if y.Op == Const {
		x, y = y, x
	}
	switch {
	case x.Op == Const && x.Value == 0:
		return y
	case x.Op == Const:
		return g.not(y)
	}
	return g.not(g.b.compare(g.pos, Equal, x, y))
}

// ite is "if condition then x else y".
func (g gates) ite(condition, x, y *Expr) *Expr {
	switch {
	case condition.Op == Const && condition.Value == 0:
		return y
	case condition.Op == Const, x == y:
		return x
	case x.Op == Const && y.Op == Const && x.Value == y.Value:
		return x
	case y.Op == Const && y.Value == 0:
		return g.b.junction(g.pos, And, condition, x)
	case x.Op == Const && x.Value == 1:
		return g.b.junction(g.pos, Or, condition, y)
	}
	return g.b.choose(g.pos, condition, x, y)
}

func (g gates) either(condition *Expr, x, y []*Expr) []*Expr {
	result := make([]*Expr, len(x))
	for i := range result {
		result[i] = g.ite(condition, x[i], y[i])
	}
	return result
}

// provided returns bits that are those of x where the condition holds, and an error elsewhere.
func (g gates) provided(condition *Expr, x []*Expr, problem string) []*Expr {
	return g.either(condition, x, slices.Repeat([]*Expr{g.b.fail(g.pos, problem)}, len(x)))
}

// sign says that the word w is negative.
func (g gates) sign(w *Expr) *Expr {
	if w.word.signed {
		return w.Args[len(w.Args)-1]
	}
	return g.bit(false)
}

// extend returns so many of the bits of the word w, which goes on with copies of its sign.
func (g gates) extend(w *Expr, width int) []*Expr {
	kept := min(width, len(w.Args))
	return slices.Concat(w.Args[:kept], slices.Repeat([]*Expr{g.sign(w)}, width-kept))
}

func (g gates) equal(x, y []*Expr) *Expr {
	same := make([]*Expr, len(x))
	for i := range same {
		same[i] = g.not(g.xor(x[i], y[i]))
	}
	return g.b.junction(g.pos, And, same...)
}

// less compares by the highest bit in which x and y differ.
func (g gates) less(x, y []*Expr, signed bool) *Expr {
	less := g.bit(false)
	for i := range x {
		a, b := x[i], y[i]
		if signed && i == len(x)-1 {
			a, b = b, a
		}
		less = g.majority(g.not(a), b, less)
	}
	return less
}

// majority says that at least two of the three hold.
func (g gates) majority(x, y, z *Expr) *Expr {
	if y.Op == Const {
		x, y = y, x
	} else if z.Op == Const {
		x, z = z, x
	}
	switch {
	case x.Op != Const:
		return g.ite(g.xor(x, y), z, x)
	case x.Value == 0:
		return g.and(y, z)
	}
	return g.ite(y, x, z)
}

// sum returns x - y where subtract holds, and x + y elsewhere.
func (g gates) sum(x, y []*Expr, subtract *Expr) []*Expr {
	result, carry := make([]*Expr, len(x)), subtract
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

func isZero(bit *Expr) bool { return bit.Op == Const && bit.Value == 0 }

func (g gates) product(x, y []*Expr) []*Expr {
	rows := func(factor []*Expr) int { return len(slices.DeleteFunc(slices.Clone(factor), isZero)) }
	if rows(x) < rows(y) {
		x, y = y, x
	}
	g.checkRows(rows(y), len(x))
	result := g.zeros(len(x))
	for i, bit := range y {
		if !isZero(bit) {
			row := g.either(bit, x[:len(x)-i], g.zeros(len(x)-i))
			copy(result[i:], g.sum(result[i:], row, g.bit(false)))
		}
	}
	return result
}

// negated returns -x where the condition holds, and x elsewhere.
func (g gates) negated(condition *Expr, x []*Expr) []*Expr {
	return g.sum(g.zeros(len(x)), x, condition)
}

func (g gates) magnitude(w *Expr) []*Expr { return g.negated(g.sign(w), w.Args) }

// divide divides the word x by y. As in C, the quotient is rounded towards 0, and the remainder has the sign of x.
func (g gates) divide(x, y *Expr) (quotient, remainder []*Expr) {
	dividend, divisor := g.magnitude(x), g.magnitude(y)
	// The remainder is below the divisor, so it needs only the divisor's bits, and one more while it is doubled.
	for len(divisor) > 0 && isZero(divisor[len(divisor)-1]) {
		divisor = divisor[:len(divisor)-1]
	}
	g.checkRows(2*len(divisor), len(dividend))
	quotient, remainder = make([]*Expr, len(dividend)), g.zeros(len(divisor))
	divisor = slices.Concat(divisor, g.zeros(1))
	for i, bit := range slices.Backward(dividend) {
		doubled := slices.Concat([]*Expr{bit}, remainder)
		quotient[i] = g.not(g.less(doubled, divisor, false))
		remainder = g.either(quotient[i], g.sum(doubled, divisor, g.bit(true)), doubled)[:len(remainder)]
	}
	remainder = slices.Concat(remainder, g.zeros(len(dividend)-len(remainder)))
	isDefined := g.b.junction(g.pos, Or, y.Args...)
	return g.provided(isDefined, g.negated(g.xor(g.sign(x), g.sign(y)), quotient), DivisionByZero),
		g.provided(isDefined, g.negated(g.sign(x), remainder), DivisionByZero)
}

// shift moves the bits of the word w by the number that has the given binary digits.
func (g gates) shift(w *Expr, digits []*Expr, left bool) []*Expr {
	result := w.Args
	for i, digit := range digits {
		by := min(1<<i, len(result))
		moved := slices.Concat(g.zeros(by), result[:len(result)-by])
		if !left {
			moved = slices.Concat(result[by:], slices.Repeat([]*Expr{g.sign(w)}, by))
		}
		result = g.either(digit, moved, result)
	}
	return result
}
