package search

import (
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/ts"
)

// This file is arithmetic on numbers that are not all known. A number stays an unknown plus a constant
// for as long as it can, so that a comparison splits the unknown once, however many values it has.

// shortPeriod bounds the moduli whose remainders are all treated alike.
const shortPeriod = 16

// coefficients returns how often v, which is known or linear in the counter, has the integer and its next value.
func (v value) coefficients() (n, next int8) {
	switch {
	case v.kind == known:
		return 0, 0
	case v.axis == now:
		return v.sign, 0
	case v.axis == after:
		return 0, v.sign
	}
	return -v.sign, v.sign
}

// combine returns x + sign·y, if that is known or linear.
func combine(x, y value, sign int8) (sum value, ok bool) {
	if x.kind > linear || y.kind > linear {
		return value{}, false
	}
	k := x.k + int64(sign)*y.k
	y.sign *= sign
	switch {
	case y.kind == known:
		sum = x
	case x.kind == known:
		sum = y
	case x.axis == y.axis && x.sign == -y.sign:
	case !x.axis.isCounter() || !y.axis.isCounter():
		return value{}, false
	default:
		n1, next1 := x.coefficients()
		n2, next2 := y.coefficients()
		switch n, next := n1+n2, next1+next2; {
		case n*n == 1 && next == 0:
			sum = signed(n, now)
		case n == 0 && next*next == 1:
			sum = signed(next, after)
		case n*next == -1:
			sum = signed(next, delta)
		default:
			return value{}, false
		}
	}
	sum.k = k
	return sum, true
}

// bounds returns the least and the greatest that v can be, if that is cheap to say.
func (s *Search) bounds(v value) (low, high int64, ok bool) {
	switch {
	case v.kind == known:
		return v.k, v.k, true
	case v.kind == stuck:
		return v.k, v.m, v.bounded
	case v.kind != linear || v.axis.isCounter():
		return 0, 0, false
	case v.sign > 0:
		return v.k + s.ranges[v.axis].low, v.k + s.ranges[v.axis].high, true
	}
	return v.k - s.ranges[v.axis].high, v.k - s.ranges[v.axis].low, true
}

// difficulty orders the operands of an operator by how willing the search is to try their values one by one.
func (s *Search) difficulty(v value) int64 {
	switch {
	case v.kind == known:
		return plusInfinity
	case v.kind == stuck:
		return -1
	case v.kind == modular:
		return v.m
	case v.axis.isCounter():
		return min(s.counter(v.axis).size(), plusInfinity-1)
	}
	return s.ranges[v.axis].high - s.ranges[v.axis].low
}

// settleOne makes one operand known. If it cannot yet, it returns what is in the way, and false.
func (s *Search) settleOne(pos ts.Pos, x, y *value) (value, bool) {
	if s.difficulty(*y) < s.difficulty(*x) {
		x = y
	}
	v := s.settle(pos, *x)
	if v.kind == known {
		*x = v
	}
	v.bounded = false
	return v, v.kind == known
}

// settle returns v as a known number, or else a split that comes closer to that.
func (s *Search) settle(pos ts.Pos, v value) value {
	if v.kind != linear && v.kind != modular {
		return v
	}
	if !v.axis.isCounter() {
		return s.stuckOn(split{axis: v.axis, cut: s.ranges[v.axis].low})
	}
	if v.kind == modular && v.m > shortPeriod {
		// Below the modulus, the remainder is the number itself, so those values need not be tried one by one.
		if below := s.test(pos, v.axis, v.within(0, v.m-1)); below.kind == stuck {
			return below
		}
	}
	values := s.counter(v.axis)
	preferred := values
	if v.axis == now && !s.focus.IsAll() {
		preferred.natural = values.natural.Intersect(s.focus)
	}
	result := int64(v.sign)*preferred.some() + v.k
	var same integers
	switch {
	case v.kind == modular:
		s.checkCopied(v, min(v.m, values.size()), limits.CopiedRemainders)
		// One value is a far smaller set than all those with its remainder.
		if v.m > shortPeriod && preferred.size() <= shortPeriod {
			same = v.within(result, result)
		} else {
			same = s.remainders(v, result%v.m, result%v.m)
		}
		if result %= v.m; v.negated {
			result = -result
		}
	case values.isFinite() && max(result, -result) > limits.Constant:
		return s.unsupported(pos, ts.TooLarge)
	case values.isFinite():
		s.checkCopied(v, values.size(), limits.CopiedValues)
		same = v.within(result, result)
	case !values.natural.IsEmpty() && !values.negative.IsEmpty():
		same = naturals
	default:
		return s.unsupported(pos, "this takes infinitely many values with "+s.model.Counter.Name+": "+ts.OneCounter)
	}
	if test := s.test(pos, v.axis, same); test.kind != known {
		return test
	}
	return value{k: result}
}

// checkCopied stops an exhaustive search that is about to take too many cases of v one by one.
func (s *Search) checkCopied(v value, cases int64, limit int) {
	if s.Exhaustive && s.query == s.step && v.axis == now && cases > int64(limit) {
		TooLarge(s.model, "a step tells apart more values of the integer than the limit of %d", limit)
	}
}

// within returns the values of its axis for which the sum in v is from low to high, which may be infinite.
func (v value) within(low, high int64) integers {
	if low != minusInfinity {
		low -= v.k
	}
	if high != plusInfinity {
		high -= v.k
	}
	if v.sign < 0 {
		return between(low, high).negate()
	}
	return between(low, high)
}

// remainders returns the values of its axis for which the sum in v, mod v.m, is from low to high.
func (s *Search) remainders(v value, low, high int64) integers {
	if low, high = max(low, 0), min(high, v.m-1); low > high {
		return integers{}
	}
	first := low - v.k
	if v.sign < 0 {
		first = v.k - high
	}
	const remembered = 256
	key := [3]int64{arith.Mod(first, v.m), high - low + 1, v.m}
	set, ok := s.residues[key]
	if !ok {
		if len(s.residues) == remembered {
			clear(s.residues)
		}
		s.spend(v.m / 256)
		set = residues(key[0], key[1], key[2])
		s.residues[key] = set
	}
	return set
}

// test says whether an axis of the counter is in set.
func (s *Search) test(pos ts.Pos, a axis, set integers) value {
	values := s.counter(a)
	inside := values.intersect(set)
	if inside.isEmpty() {
		return truth(false)
	}
	outside := values.minus(set)
	if outside.isEmpty() {
		return truth(true)
	}
	return s.stuckOn(split{axis: a, first: inside, second: outside, pos: pos})
}

func (s *Search) arithmetic(e *node, x, y value) value {
	for x.kind != known || y.kind != known {
		if e.Op == ts.Mod && x.kind == linear && x.axis.isCounter() && y.kind == known {
			return s.remainder(e, x, max(y.k, -y.k))
		}
		sign := int8(1)
		if e.Op == ts.Sub {
			sign = -1
		}
		isSum := e.Op == ts.Add || e.Op == ts.Sub
		if sum, ok := combine(x, y, sign); ok && isSum {
			if max(sum.k, -sum.k) > limits.Constant {
				return s.tooLarge(e)
			}
			return sum
		}
		if blocked, ok := s.settleOne(e.Pos, &x, &y); !ok {
			if isSum && e.Bounded && blocked.kind == stuck {
				blocked.k, blocked.m, blocked.bounded = s.sumBounds(x, y, sign)
			}
			return blocked
		}
	}
	return s.calculate(e, x.k, y.k)
}

// calculate applies the operator of e to two numbers.
func (s *Search) calculate(e *node, a, b int64) value {
	var result int64
	switch {
	case e.Op == ts.Add:
		result = a + b
	case e.Op == ts.Sub:
		result = a - b
	case e.Op == ts.Mul && a != 0 && max(b, -b) > limits.Constant/max(a, -a):
		return s.tooLarge(e)
	case e.Op == ts.Mul:
		result = a * b
	case b == 0:
		return s.failure(&ts.Fault{Pos: e.Pos, Message: ts.DivisionByZero})
	case e.Op == ts.Div:
		result = a / b
	default:
		result = a % b
	}
	if max(result, -result) > limits.Constant {
		return s.tooLarge(e)
	}
	return value{k: result}
}

func (s *Search) sumBounds(x, y value, sign int8) (low, high int64, ok bool) {
	xLow, xHigh, xOK := s.bounds(x)
	yLow, yHigh, yOK := s.bounds(y)
	if sign < 0 {
		yLow, yHigh = -yHigh, -yLow
	}
	return xLow + yLow, xHigh + yHigh, xOK && yOK
}

// remainder returns x mod m, which has the sign of x, for an x that is linear in the counter.
func (s *Search) remainder(e *node, x value, m int64) value {
	if m == 0 {
		return s.failure(&ts.Fault{Pos: e.Pos, Message: ts.DivisionByZero})
	}
	if m > limits.Modulus {
		return s.unsupported(e.Pos, "the modulus is above the limit of 10^8")
	}
	if m > shortPeriod && s.counter(x.axis).minus(x.within(1-m, m-1)).isEmpty() {
		return x
	}
	natural := s.test(e.Pos, x.axis, x.within(0, plusInfinity))
	if natural.kind != known {
		return natural
	}
	if x.kind, x.m = modular, m; natural.k == 0 {
		x.sign, x.k, x.negated = -x.sign, -x.k, true
	}
	return x
}

// compare evaluates an Equal or a Less.
func (s *Search) compare(e *node, x, y value) value {
	// It holds when x - y is from low to high.
	low, high := int64(0), int64(0)
	if e.Op == ts.Less {
		low, high = minusInfinity, -1
	}
	for x.kind != known || y.kind != known {
		if least, most, ok := s.sumBounds(x, y, -1); ok && (most < low || least > high || low <= least && most <= high) {
			return truth(low <= least && most <= high)
		}
		if x.kind == known && x.k >= ts.FirstSymbol && y.axis.isCounter() || y.kind == known && y.k >= ts.FirstSymbol && x.axis.isCounter() {
			return truth(e.Op == ts.Less && y.kind == known)
		}
		if difference, ok := combine(x, y, -1); ok {
			return s.inRange(e.Pos, difference, low, high)
		}
		if x.kind == modular && y.kind == known {
			return s.remainderIn(e.Pos, x, max(low, -x.m-max(y.k, 0))+y.k, high+y.k)
		}
		if y.kind == modular && x.kind == known {
			return s.remainderIn(e.Pos, y, x.k-high, x.k-max(low, min(x.k, 0)-y.m))
		}
		if blocked, ok := s.settleOne(e.Pos, &x, &y); !ok {
			return blocked
		}
	}
	return truth(low <= x.k-y.k && x.k-y.k <= high)
}

// remainderIn says whether the modular v is from low to high.
func (s *Search) remainderIn(pos ts.Pos, v value, low, high int64) value {
	if v.negated {
		low, high = -high, -low
	}
	return s.test(pos, v.axis, s.remainders(v, low, high))
}

// inRange says whether v, which is known or linear, is from low to high. If v is finite, its bounds must not settle that.
func (s *Search) inRange(pos ts.Pos, v value, low, high int64) value {
	if v.kind == known {
		return truth(low <= v.k && v.k <= high)
	}
	if v.axis.isCounter() {
		return s.test(pos, v.axis, v.within(low, high))
	}
	// The answer changes between the sums edge and edge + 1.
	edge := high
	if _, most, _ := s.bounds(v); most <= high {
		edge = low - 1
	}
	if v.sign < 0 {
		return s.stuckOn(split{axis: v.axis, cut: v.k - edge - 1})
	}
	return s.stuckOn(split{axis: v.axis, cut: edge - v.k})
}
