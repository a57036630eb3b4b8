package run

import (
	"math/big"
	"slices"
)

// This file has finite sequences of truth values that may be far too long to write out.

// maxPattern bounds the length of a pattern, and maxStretches that of a list of stretches.
const (
	maxPattern   = 1 << 22
	maxStretches = 1 << 20
)

// stretch is a pattern that repeats, up to a length that is not 0.
type stretch struct {
	pattern []Truth
	length  *big.Int
}

func constant(value Truth, length *big.Int) stretch { return stretch{[]Truth{value}, length} }

// part returns so many values of s, from an offset on.
func (s stretch) part(offset, length *big.Int) stretch {
	turn := int(rem(offset, number(len(s.pattern))).Int64())
	pattern := make([]Truth, least(length, number(len(s.pattern))).Int64())
	for i := range pattern {
		pattern[i] = s.pattern[(turn+i)%len(s.pattern)]
	}
	return stretch{pattern, length}
}

// sequence is stretches in a row.
type sequence []stretch

func (q sequence) length() *big.Int {
	total := new(big.Int)
	for _, s := range q {
		total.Add(total, s.length)
	}
	return total
}

// then appends stretches to q, which it may change, and joins those of one constant.
func (q sequence) then(more ...stretch) sequence {
	for _, s := range more {
		if s.length.Sign() == 0 {
			continue
		}
		if !slices.ContainsFunc(s.pattern, func(value Truth) bool { return value != s.pattern[0] }) {
			s.pattern = s.pattern[:1]
		}
		if last := len(q) - 1; last >= 0 && len(s.pattern) == 1 && slices.Equal(q[last].pattern, s.pattern) {
			q[last].length = add(q[last].length, s.length)
		} else {
			q = append(q, s)
		}
	}
	if len(q) > maxStretches {
		unproved("a condition changes its value too irregularly")
	}
	return q
}

// part returns the values of q from one position up to another, as far as it has them.
func (q sequence) part(from, to *big.Int) (result sequence) {
	start := zero
	for _, s := range q {
		end := add(start, s.length)
		if low, high := greatest(from, start), least(to, end); low.Cmp(high) < 0 {
			result = result.then(s.part(sub(low, start), sub(high, low)))
		}
		start = end
	}
	return result
}

// repeated returns q again and again, up to a length.
func (q sequence) repeated(length *big.Int) (result sequence) {
	own := q.length()
	switch {
	case length.Cmp(own) <= 0:
		return q.part(zero, length)
	case len(q) == 1 && rem(own, number(len(q[0].pattern))).Sign() == 0:
		return sequence{{q[0].pattern, length}}
	case own.Cmp(number(maxPattern)) <= 0 && mul(own, own).Cmp(mul(length, number(64*len(q)))) < 0:
		// Written out, it takes less room than its copies would.
		var pattern []Truth
		for _, s := range q {
			for i := range int(s.length.Int64()) {
				pattern = append(pattern, s.pattern[i%len(s.pattern)])
			}
		}
		return result.then(stretch{pattern, length})
	}
	for ; length.Cmp(own) > 0; length = sub(length, own) {
		result = result.then(q...)
	}
	return result.then(q.part(zero, length)...)
}

func (q sequence) reversed() (result sequence) {
	for _, s := range slices.Backward(q) {
		pattern := s.part(s.length, number(len(s.pattern))).pattern
		slices.Reverse(pattern)
		result = append(result, stretch{pattern, s.length})
	}
	return result
}

// zip returns f of the values of two sequences of one length.
func (q sequence) zip(other sequence, f func(x, y Truth) Truth) (result sequence) {
	for xDone, yDone := zero, zero; len(q) > 0; {
		length := least(sub(q[0].length, xDone), sub(other[0].length, yDone))
		x, y := q[0].part(xDone, length).pattern, other[0].part(yDone, length).pattern
		period := least(length, lcm(number(len(x)), number(len(y))))
		if period.Cmp(number(maxPattern)) > 0 {
			unproved("two conditions repeat together only after more than %d steps", maxPattern)
		}
		pattern := make([]Truth, period.Int64())
		for i := range pattern {
			pattern[i] = f(x[i%len(x)], y[i%len(y)])
		}
		result, xDone, yDone = result.then(stretch{pattern, length}), add(xDone, length), add(yDone, length)
		if xDone.Cmp(q[0].length) == 0 {
			q, xDone = q[1:], zero
		}
		if yDone.Cmp(other[0].length) == 0 {
			other, yDone = other[1:], zero
		}
	}
	return result
}

// pair packs two values into one, for sweep.
func pair(a, b Truth) Truth { return a<<2 | b }

// sweep takes pairs (a, b), and returns at each position b | a & the value at the position before, which is carry
// for the first. It also returns the last value. Going through a pattern clamps the carry, and clamping twice is
// the same as once. So from its second round on, a pattern gives the same values.
func (q sequence) sweep(carry Truth) (result sequence, last Truth) {
	for _, s := range q {
		first := least(s.length, number(len(s.pattern)))
		for _, length := range []*big.Int{first, sub(s.length, first)} {
			round := s.part(zero, length)
			for i, both := range round.pattern {
				carry = max(both&3, min(both>>2, carry))
				round.pattern[i] = carry
			}
			if length.Sign() > 0 {
				result, carry = result.then(round), round.part(sub(length, one), one).pattern[0]
			}
		}
	}
	return result, carry
}

// first returns the first position with a value, or nil.
func (q sequence) first(value Truth) *big.Int {
	start := zero
	for _, s := range q {
		if i := slices.Index(s.pattern, value); i >= 0 && number(i).Cmp(s.length) < 0 {
			return add(start, number(i))
		}
		start = add(start, s.length)
	}
	return nil
}
