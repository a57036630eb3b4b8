package run

// This file proves a term steady on a cell, by finding its slope along each axis, or else says where to cut the cell.
// Only numbers gain, so a steady Boolean, symbol or word has no slope.

import (
	"cmp"
	"math/big"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/ts"
)

// slope is how much a value grows from one member of a cell to the next, along each axis.
type slope [2]*big.Int

var flat = slope{zero, zero}

func (s slope) isFlat() bool { return s[rounds].Sign() == 0 && s[laps].Sign() == 0 }

func (s slope) with(op func(x, y *big.Int) *big.Int, other slope) slope {
	return slope{op(s[rounds], other[rounds]), op(s[laps], other[laps])}
}

func (s slope) by(op func(x, y *big.Int) *big.Int, n *big.Int) slope { return s.with(op, slope{n, n}) }

// line is an affine function on a cell: its value at the first position, and its slope.
type line struct {
	value *big.Int
	slope slope
}

func level(n *big.Int) line { return line{n, flat} }

// finding is the slope of a steady term, or else a cut.
type finding struct {
	slope slope
	cut   *cut
}

// line returns t as a function on the cell. Its value is nil if it is a fault.
func (p *probe) line(t *ts.Term) (line, *cut) {
	found, ok := p.slopes[t]
	if !ok {
		if p.slopes == nil {
			p.slopes = map[*ts.Term]finding{}
		}
		found.slope, found.cut = p.slopeOf(t)
		p.slopes[t] = found
	}
	value, _ := p.Value(t)
	return line{value, found.slope}, found.cut
}

// steady returns nil if t is steady on the cell.
func (p *probe) steady(t *ts.Term) *cut {
	_, by := p.line(t)
	return by
}

func (p *probe) gainOf(v *ts.Variable) slope {
	s := flat
	for axis, gains := range p.gains {
		if gain := gains[v]; gain != nil {
			s[axis] = mul(gain, p.axes[axis].stride)
		}
	}
	return s
}

func (p *probe) slopeOf(t *ts.Term) (slope, *cut) {
	switch {
	case p.isStill():
		return flat, nil
	case t.Op == ts.Var:
		return p.gainOf(t.Variable), nil
	case t.Op == ts.Case:
		arm, by := p.arm(t)
		if arm == nil {
			return flat, by
		}
		taken, by := p.line(arm)
		return taken.slope, by
	}
	if by, isDecided := p.decided(t); isDecided {
		return flat, by
	}
	operands, moves, fails := make([]line, len(t.Args)), false, false
	for i, arg := range t.Args {
		operand, by := p.line(arg)
		if by != nil {
			return flat, by
		}
		operands[i], moves, fails = operand, moves || !operand.slope.isFlat(), fails || operand.value == nil
	}
	if !moves || fails {
		return flat, nil
	}
	return p.apply(t, operands[0], operands[len(operands)-1])
}

// arm returns the value that a Case takes on the whole cell. It is nil if there is a cut, or a condition is a fault.
func (p *probe) arm(t *ts.Term) (*ts.Term, *cut) {
	for i := 0; i+1 < len(t.Args); i += 2 {
		condition, by := p.line(t.Args[i])
		if by != nil || condition.value == nil {
			return nil, by
		}
		if condition.value.Sign() != 0 {
			return t.Args[i+1], nil
		}
	}
	return t.Args[len(t.Args)-1], nil
}

// decided reports whether an operand decides t at the first position. If one such is steady, the others do not matter.
func (p *probe) decided(t *ts.Term) (first *cut, isDecided bool) {
	deciding := t.Deciding()
	if deciding == nil {
		return nil, false
	}
	for _, arg := range t.Args {
		if value, _ := p.Value(arg); value != nil && value.Cmp(deciding) == 0 {
			by := p.steady(arg)
			if by == nil {
				return nil, true
			}
			first = cmp.Or(first, by)
		}
	}
	return first, first != nil
}

// apply returns the slope of t, whose operands x and y have values and are not both flat.
func (p *probe) apply(t *ts.Term, x, y line) (slope, *cut) {
	value, fault := p.Value(t)
	z := line{value: value}
	switch {
	case t.Op == ts.Less:
		return flat, p.ordered(x, y)
	case t.Op == ts.Equal:
		return flat, cmp.Or(p.ordered(x, y), p.ordered(y, x))
	case (t.Op == ts.Div || t.Op == ts.Mod) && y.slope.isFlat() && fault == nil:
		return p.divided(t.Op, x, y.value)
	case fault == nil && t.Op == ts.Add:
		z.slope = x.slope.with(add, y.slope)
	case fault == nil && t.Op == ts.Sub:
		z.slope = x.slope.with(sub, y.slope)
	case fault == nil && t.Op == ts.Mul && (x.slope.isFlat() || y.slope.isFlat()):
		z.slope = x.slope.by(mul, y.value).with(add, y.slope.by(mul, x.value))
	default:
		return flat, cmp.Or(p.halve(y.slope), p.halve(x.slope))
	}
	if t.Uses&ts.UsesInteger == 0 {
		return z.slope, p.between(z, big.NewInt(-limits.Constant), big.NewInt(limits.Constant))
	}
	return z.slope, nil
}

// divided returns the slope of x / divisor or of x mod divisor. They are affine as long as x keeps its sign, and the
// remainder does not wrap around. Where it does, the cell is cut there or into residue classes, whichever gives fewer pieces.
func (p *probe) divided(op ts.Op, x line, divisor *big.Int) (slope, *cut) {
	if by := p.ordered(x, level(zero)); by != nil {
		return flat, by
	}
	remainder, size := line{rem(x.value, divisor), x.slope.by(rem, divisor)}, abs(divisor)
	low, high := zero, sub(size, one)
	if x.value.Sign() < 0 {
		low, high = neg(high), zero
	}
	if by := p.between(remainder, low, high); by != nil {
		step, along := abs(remainder.slope[by.axis]), p.axes[by.axis]
		classes := quo(size, gcd(size, step))
		// The first cut is at the first wrap in any case, since a trace that is wrong mostly goes wrong there.
		if along.first.Sign() > 0 && (along.count == nil || quo(mul(along.count, step), size).Cmp(classes) > 0) {
			by = &cut{axis: by.axis, classes: classes}
		}
		return flat, by
	}
	if op == ts.Div {
		return x.slope.by(quo, divisor), nil
	}
	return remainder.slope, nil
}

// between returns nil if x keeps its side of both low and high on the whole cell.
func (p *probe) between(x line, low, high *big.Int) *cut {
	return cmp.Or(p.ordered(x, level(low)), p.ordered(level(high), x))
}

// ordered returns nil if x < y has one value on the whole cell.
func (p *probe) ordered(x, y line) *cut {
	// It keeps its value while the margin is not negative.
	margin := line{sub(x.value, y.value), x.slope.with(sub, y.slope)}
	if margin.value.Sign() < 0 {
		margin = line{sub(neg(margin.value), one), flat.with(sub, margin.slope)}
	}
	lowest := margin.value
	for _, axis := range []int{laps, rounds} {
		fall, count := neg(margin.slope[axis]), p.axes[axis].count
		if fall.Sign() <= 0 {
			continue
		}
		kept := add(quo(margin.value, fall), one)
		if count == nil || kept.Cmp(count) < 0 {
			return &cut{axis: axis, at: kept}
		}
		lowest = sub(lowest, mul(fall, sub(count, one)))
	}
	if lowest.Sign() < 0 {
		return p.halve(margin.slope)
	}
	return nil
}

// halve returns a cut in the middle of the longer finite axis along which s is not 0, or nil if it is flat.
// It is the last resort, which ends in single positions.
func (p *probe) halve(s slope) *cut {
	axis, lapCount := rounds, p.axes[laps].count
	if s[rounds].Sign() == 0 || s[laps].Sign() != 0 && lapCount != nil && lapCount.Cmp(p.axes[rounds].count) >= 0 {
		axis = laps
	}
	along := p.axes[axis]
	switch {
	case s.isFlat():
		return nil
	case along.count != nil:
		return &cut{axis: axis, at: quo(along.count, number(2))}
	case along.first.Cmp(mul(along.stride, number(lapsTried))) > 0:
		unproved("the loop gains for ever, and its arithmetic is not linear")
	}
	return &cut{axis: axis, at: one}
}

// lapsTried is how many laps are looked at one by one, in case one is wrong, before a loop is given up.
const lapsTried = 64
