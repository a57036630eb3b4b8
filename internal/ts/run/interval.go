package run

import (
	"math/big"
	"slices"

	"ocasmt/internal/ts"
)

// This file has arithmetic on intervals, whose ends may be infinite.

// The infinite ends. They are known by their addresses, and have the right signs.
var minusInfinity, infinity = big.NewInt(-1), big.NewInt(1)

func isInfinite(x *big.Int) bool { return x == infinity || x == minusInfinity }

// withSign returns the infinite end with a sign, or 0.
func withSign(sign int) *big.Int { return [...]*big.Int{minusInfinity, zero, infinity}[sign+1] }

func compareEnds(x, y *big.Int) int {
	switch {
	case x == y:
		return 0
	case isInfinite(x):
		return x.Sign()
	case isInfinite(y):
		return -y.Sign()
	}
	return x.Cmp(y)
}

// addEnds adds two lower ends, or two upper ones.
func addEnds(x, y *big.Int) *big.Int {
	switch {
	case isInfinite(x):
		return x
	case isInfinite(y):
		return y
	}
	return add(x, y)
}

func mulEnds(x, y *big.Int) *big.Int {
	if isInfinite(x) || isInfinite(y) {
		return withSign(x.Sign() * y.Sign())
	}
	return mul(x, y)
}

// interval has the numbers from low to high.
type interval struct{ low, high *big.Int }

var everything, truths = interval{minusInfinity, infinity}, interval{zero, one}

func point(n *big.Int) interval { return interval{n, n} }

func hull(ends ...*big.Int) interval {
	return interval{slices.MinFunc(ends, compareEnds), slices.MaxFunc(ends, compareEnds)}
}

// valuesOf returns an interval that has all values of a type.
func valuesOf(t ts.Type, w ts.WordType) interval {
	switch {
	case t == ts.Boolean:
		return truths
	case t != ts.Word:
		return everything
	case w.Signed:
		half := new(big.Int).Lsh(one, uint(w.Width-1))
		return interval{neg(half), sub(half, one)}
	}
	return interval{zero, w.Wrap(neg(one))}
}

func (x interval) isPoint() bool  { return compareEnds(x.low, x.high) == 0 }
func (x interval) isEmpty() bool  { return compareEnds(x.low, x.high) > 0 }
func (x interval) isFinite() bool { return !isInfinite(x.low) && !isInfinite(x.high) }

func (x interval) has(y interval) bool {
	return compareEnds(x.low, y.low) <= 0 && compareEnds(y.high, x.high) <= 0
}

func (x interval) meet(y interval) interval {
	return interval{hull(x.low, y.low).high, hull(x.high, y.high).low}
}

// nearest returns the member of x that is nearest to n.
func (x interval) nearest(n *big.Int) *big.Int { return hull(hull(n, x.low).high, x.high).low }

func (x interval) plus(y interval) interval {
	return interval{addEnds(x.low, y.low), addEnds(x.high, y.high)}
}

func (x interval) minus(y interval) interval { return x.plus(y.times(point(neg(one)))) }

func (x interval) times(y interval) interval {
	return hull(mulEnds(x.low, y.low), mulEnds(x.low, y.high), mulEnds(x.high, y.low), mulEnds(x.high, y.high))
}

// image returns that of x under a function that never falls or, if sign is -1, never rises.
func (x interval) image(sign int, f func(*big.Int) *big.Int) interval {
	end := func(n *big.Int) *big.Int {
		if isInfinite(n) {
			return withSign(n.Sign() * sign)
		}
		return f(n)
	}
	return hull(end(x.low), end(x.high))
}

// over returns x / divisor, rounded towards 0.
func (x interval) over(divisor *big.Int) interval {
	return x.image(divisor.Sign(), func(n *big.Int) *big.Int { return quo(n, divisor) })
}

// modulo returns an interval that has x mod divisor.
func (x interval) modulo(divisor *big.Int) interval {
	if x.over(divisor).isPoint() {
		return interval{rem(x.low, divisor), rem(x.high, divisor)}
	}
	most := sub(abs(divisor), one)
	return hull(x.low, x.high, zero).meet(interval{neg(most), most})
}

// wrapped returns an interval that has the words with the lowest bits of the members of x.
func (x interval) wrapped(w ts.WordType) interval {
	if x.isFinite() {
		if y := (interval{w.Wrap(x.low), w.Wrap(x.high)}); sub(y.high, y.low).Cmp(sub(x.high, x.low)) == 0 {
			return y
		}
	}
	return valuesOf(ts.Word, w)
}

// below returns the truth of x < y.
func (x interval) below(y interval) interval {
	switch {
	case compareEnds(x.high, y.low) < 0:
		return point(one)
	case compareEnds(x.low, y.high) >= 0:
		return point(zero)
	}
	return truths
}
