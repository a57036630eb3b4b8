package safety

// This file has linear combinations, and the affine hull of a set of points.

import (
	"cmp"
	"math/big"
	"slices"

	"ocasmt/internal/ts"
)

// linear is a constant plus multiples of distinct terms, none of which is a sum or a multiple. It does not change once it is made.
type linear struct {
	parts    []multiple
	constant *big.Int
}

type multiple struct {
	factor *big.Int
	term   *ts.Term
}

var (
	zero     = big.NewInt(0)
	one      = big.NewInt(1)
	minusOne = big.NewInt(-1)
)

func single(t *ts.Term) linear { return linear{[]multiple{{one, t}}, zero} }

// linearOf returns a number as a linear combination.
func linearOf(t *ts.Term) linear {
	known := map[*ts.Term]linear{}
	var of func(*ts.Term) linear
	of = func(t *ts.Term) linear {
		l, done := known[t]
		switch {
		case done:
		case t.Constant() != nil:
			l = linear{constant: t.Constant()}
		case t.Op == ts.Add:
			l = of(t.Args[0]).plus(one, of(t.Args[1]))
		case t.Op == ts.Sub:
			l = of(t.Args[0]).plus(minusOne, of(t.Args[1]))
		case t.Op == ts.Mul && t.Args[1].Constant() != nil:
			l = of(t.Args[0]).times(t.Args[1].Constant())
		default:
			l = single(t)
		}
		known[t] = l
		return l
	}
	return of(t)
}

// difference returns the left side of a comparison less the right.
func difference(comparison *ts.Term) linear {
	return linearOf(comparison.Args[0]).plus(minusOne, linearOf(comparison.Args[1]))
}

// plus returns l + k * m.
func (l linear) plus(k *big.Int, m linear) linear {
	add := func(x, y *big.Int) *big.Int {
		sum := new(big.Int).Mul(k, y)
		return sum.Add(sum, x)
	}
	parts := slices.Clone(l.parts)
	for _, p := range m.parts {
		if i := slices.IndexFunc(parts, func(own multiple) bool { return sameTerm(own.term, p.term) }); i >= 0 {
			parts[i].factor = add(parts[i].factor, p.factor)
		} else {
			parts = append(parts, multiple{add(zero, p.factor), p.term})
		}
	}
	return linear{slices.DeleteFunc(parts, func(p multiple) bool { return p.factor.Sign() == 0 }), add(l.constant, m.constant)}
}

func sameTerm(x, y *ts.Term) bool {
	return x == y || x.Op == ts.Var && x.Variable == y.Variable && x.Time == y.Time
}

func (l linear) times(k *big.Int) linear { return linear{constant: zero}.plus(k, l) }

// less returns l - n.
func (l linear) less(n *big.Int) linear { return linear{l.parts, new(big.Int).Sub(l.constant, n)} }

func (l linear) equals(m linear) bool {
	return len(l.parts) == len(m.parts) && l.constant.Cmp(m.constant) == 0 && !slices.ContainsFunc(l.parts, func(p multiple) bool {
		return !slices.ContainsFunc(m.parts, func(own multiple) bool { return sameTerm(own.term, p.term) && own.factor.Cmp(p.factor) == 0 })
	})
}

// isPlain reports whether all its terms are variables.
func (l linear) isPlain() bool {
	return !slices.ContainsFunc(l.parts, func(p multiple) bool { return p.term.Op != ts.Var })
}

// value returns that of l, whose terms are total.
func (l linear) value(e *ts.Evaluator) *big.Int {
	sum := new(big.Int).Set(l.constant)
	for _, p := range l.parts {
		value, _ := e.Value(p.term)
		sum.Add(sum, new(big.Int).Mul(p.factor, value))
	}
	return sum
}

// sides returns two sums without negative factors, of which l is the first less the second.
func (l linear) sides(b ts.Builder) (left, right *ts.Term) {
	var sums [2]*ts.Term
	for _, p := range l.parts {
		t, side := b.Arithmetic(ts.Mul, b.BigNumber(new(big.Int).Abs(p.factor)), p.term), (1-p.factor.Sign())/2
		if sums[side] != nil {
			t = b.Arithmetic(ts.Add, sums[side], t)
		}
		sums[side] = t
	}
	constant := b.BigNumber(new(big.Int).Abs(l.constant))
	switch {
	case sums[1] == nil:
		return cmp.Or(sums[0], b.Number(0)), b.BigNumber(new(big.Int).Neg(l.constant))
	case sums[0] == nil:
		return b.BigNumber(l.constant), sums[1]
	case l.constant.Sign() > 0:
		return b.Arithmetic(ts.Add, sums[0], constant), sums[1]
	case l.constant.Sign() < 0:
		return sums[0], b.Arithmetic(ts.Add, sums[1], constant)
	}
	return sums[0], sums[1]
}

func (l linear) term(b ts.Builder) *ts.Term {
	left, right := l.sides(b)
	if right.Op == ts.Const && right.Value == 0 {
		return left
	}
	return b.Arithmetic(ts.Sub, left, right)
}

func (l linear) isZero(b ts.Builder) *ts.Term { return b.Equal(l.sides(b)) }

func (l linear) isAtMostZero(b ts.Builder) *ts.Term { return b.AtMost(l.sides(b)) }

// hull is an affine space: the points at which all its combinations are 0.
type hull []linear

// join returns the least affine space that has h and a point. It has one equation fewer, unless the point is in h.
func (h hull) join(point *ts.Evaluator) hull {
	pivot, errors := -1, make([]*big.Int, len(h))
	for i, row := range h {
		if errors[i] = row.value(point); errors[i].Sign() != 0 && (pivot < 0 || len(row.parts) < len(h[pivot].parts)) {
			pivot = i
		}
	}
	var joined hull
	for i, row := range h {
		if errors[i].Sign() == 0 {
			joined = append(joined, row)
		} else if i != pivot {
			joined = append(joined, row.times(errors[pivot]).plus(new(big.Int).Neg(errors[i]), h[pivot]).lowest())
		}
	}
	return joined
}

// lowest returns l, which is not 0, divided by the greatest common divisor of its numbers.
func (l linear) lowest() linear {
	divisor := new(big.Int).Abs(l.constant)
	for _, p := range l.parts {
		divisor.GCD(nil, nil, divisor, p.factor)
	}
	divided := linear{constant: new(big.Int).Quo(l.constant, divisor)}
	for _, p := range l.parts {
		divided.parts = append(divided.parts, multiple{new(big.Int).Quo(p.factor, divisor), p.term})
	}
	return divided
}
