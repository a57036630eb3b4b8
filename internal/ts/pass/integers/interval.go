package integers

import (
	"math/big"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/ts"
)

// This file is interval arithmetic. A bound that grows too large is given up, so an interval never loses a value.

// infinity is the bound of a side that has none. Every other bound is within twice limits.Constant of 0.
const infinity = 1 << 62

type interval struct{ low, high int64 }

var (
	everything = interval{-infinity, infinity}
	nothing    = interval{infinity, -infinity}
)

func (a interval) isEmpty() bool { return a.low > a.high }

// isFinite reports whether a can be the range of a variable.
func (a interval) isFinite() bool { return a.low >= -limits.Constant && a.high <= limits.Constant }

func (a interval) magnitude() int64 { return max(a.high, -a.low) }

func (a interval) join(b interval) interval { return interval{min(a.low, b.low), max(a.high, b.high)} }
func (a interval) meet(b interval) interval { return interval{max(a.low, b.low), min(a.high, b.high)} }

func (a interval) within(b interval) bool { return a.isEmpty() || a.join(b) == b }

// around returns an interval that has low and high.
func around(low, high *big.Int) interval {
	const far = 2 * limits.Constant
	clamp := func(v *big.Int) int64 {
		if v.CmpAbs(big.NewInt(far)) > 0 {
			return int64(v.Sign()) * infinity
		}
		return v.Int64()
	}
	return interval{min(clamp(low), far), max(clamp(high), -far)}
}

func (a interval) plus(b interval) interval {
	total := around(new(big.Int).Add(big.NewInt(a.low), big.NewInt(b.low)), new(big.Int).Add(big.NewInt(a.high), big.NewInt(b.high)))
	if min(a.low, b.low) == -infinity {
		total.low = -infinity
	}
	if max(a.high, b.high) == infinity {
		total.high = infinity
	}
	return total
}

func (a interval) times(k int64) interval {
	if k < 0 {
		a, k = interval{-a.high, -a.low}, -k
	}
	return around(new(big.Int).Mul(big.NewInt(a.low), big.NewInt(k)), new(big.Int).Mul(big.NewInt(a.high), big.NewInt(k)))
}

// over returns the numbers whose multiple by k, which is not 0, is in a.
func (a interval) over(k int64) interval {
	if k < 0 {
		a, k = interval{-a.high, -a.low}, -k
	}
	if a.low > -infinity {
		a.low = arith.CeilDiv(a.low, k)
	}
	if a.high < infinity {
		a.high = arith.FloorDiv(a.high, k)
	}
	return a
}

// box has an interval for each leaf. A nil box has no point.
type box []interval

// of returns the values of a form in b.
func (b box) of(f form) (total interval) {
	for _, t := range f {
		total = total.plus(b[t.leaf].times(t.factor))
	}
	return total
}

// anyValues returns the box that says nothing.
func (e *editor) anyValues() box {
	b := make(box, 2*len(e.Integers))
	for i := range b {
		b[i] = everything
	}
	return b
}

// constants returns the values in b of a sum without its form.
func (e *editor) constants(s sum, b box) interval {
	values := e.hull(s.rest, b, map[*ts.Term]interval{})
	if values.isEmpty() {
		values = interval{}
	}
	return values.plus(around(s.huge, s.huge))
}

// hull returns an interval with the values that x, a number, may have in b. It is empty if x always fails.
func (e *editor) hull(x *ts.Term, b box, known map[*ts.Term]interval) interval {
	switch {
	case x.Bounded:
		return interval{x.Low, x.High}
	case x.Op == ts.Fail:
		return nothing
	case x.IsInteger():
		return b[e.leaf(x)]
	case x.Op == ts.Huge:
		return around(x.Big, x.Big)
	case x.Type != ts.Number:
		return everything
	}
	values, ok := known[x]
	if ok {
		return values
	}
	if values = nothing; x.Op == ts.Case {
		for i, arm := range x.Args {
			if x.IsValue(i) {
				values = values.join(e.hull(arm, b, known))
			}
		}
	} else if left, right := e.hull(x.Args[0], b, known), e.hull(x.Args[1], b, known); !left.isEmpty() && !right.isEmpty() {
		values = hullOf(x.Op, left, right)
	}
	known[x] = values
	return values
}

func hullOf(op ts.Op, x, y interval) interval {
	switch op {
	case ts.Add:
		return x.plus(y)
	case ts.Sub:
		return x.plus(y.times(-1))
	case ts.Mul:
		if !y.isFinite() {
			x, y = y, x
		}
		if y.isFinite() {
			return x.times(y.low).join(x.times(y.high))
		}
	case ts.Div:
		if y.low > 0 {
			return x.join(interval{})
		}
		return interval{-x.magnitude(), x.magnitude()}
	case ts.Mod:
		if most := max(y.magnitude()-1, 0); y.isFinite() {
			return x.join(interval{}).meet(interval{-most, most})
		}
		return x.join(interval{})
	}
	return everything
}
