package oca

// The counter is a natural number, but the integer of an SMV model need not be. This file translates back.

import (
	"math/big"
	"slices"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
	"ocasmt/oca/periodic"
)

// Segment is a stretch of the integers along which the counter runs. With the counter at c, the integer
// is Origin + c, or Origin - c if Downward is set. So the negative numbers run downward from -1.
type Segment struct {
	Origin   *big.Int
	Downward bool
	// Length is the number of its values, or 0 if it has no end.
	Length int64
}

// Value returns the value of the integer in a configuration.
func (m *Model) Value(state int, counter *big.Int) *big.Int {
	if m.Segments == nil {
		return counter
	}
	segment := m.Segments[state%len(m.Segments)]
	if segment.Downward {
		return new(big.Int).Sub(segment.Origin, counter)
	}
	return new(big.Int).Add(segment.Origin, counter)
}

// Locate is the inverse of Value: it returns the configuration that has the variables of state and the given integer.
// It reports false if no segment has that value.
func (m *Model) Locate(state int, value *big.Int) (_ int, counter *big.Int, ok bool) {
	if m.Segments == nil {
		return state, value, value.Sign() >= 0
	}
	for i, segment := range m.Segments {
		if counter = new(big.Int).Sub(value, segment.Origin); segment.Downward {
			counter.Neg(counter)
		}
		if counter.Sign() >= 0 && (segment.Length == 0 || counter.Cmp(big.NewInt(segment.Length)) < 0) {
			return state - state%len(m.Segments) + i, counter, true
		}
	}
	return 0, nil, false
}

// Principal returns the first state that has the same Values as state. Its name has nothing else, so it is the one to show.
func (m *Model) Principal(state int) int { return state - m.States[state].Repeats }

// IsSigned reports whether the integer may be negative.
func (m *Model) IsSigned() bool {
	return slices.ContainsFunc(m.Segments, func(s Segment) bool { return s.Downward || s.Origin.Sign() < 0 })
}

// Integers takes a set of counter values for each state, and returns the values of the integer that they have
// under the variables of state: those from 0 up, and v for each negative one, -v.
// It reports false if a set would have a threshold above the limit, as that of n < 2^63 has.
func (m *Model) Integers(state int, counters []periodic.Set) (natural, negative periodic.Set, ok bool) {
	if m.Segments == nil {
		return counters[state], periodic.Set{}, true
	}
	// halves has the magnitudes of the values from 0 up, and of those from 0 down. tails has the patterns in which they end.
	var halves, tails [2]sets.Set
	first, ok := state-state%len(m.Segments), true
	// Segments come nearest first, so this meets the far end of each half before the rest of it.
	for i, segment := range slices.Backward(m.Segments) {
		values, domain := sets.Set(counters[first+i]), sets.All()
		if segment.Length > 0 {
			domain = sets.Range(0, segment.Length)
		}
		side, start := 0, segment.Origin
		if segment.Downward {
			side, start = 1, new(big.Int).Neg(start)
		}
		if start.CmpAbs(big.NewInt(limits.Constant/2)) < 0 {
			values, from := values.Intersect(domain), start.Int64()
			halves[side] = halves[side].Union(values.Shift(from))
			halves[1-side] = halves[1-side].Union(values.Mirror(max(1-from, 0)))
			continue
		}
		if segment.Length == 0 {
			tails[side] = pattern(values, new(big.Int).Neg(start))
		}
		ok = ok && values.Intersect(domain).Equal(pattern(tails[side], start).Intersect(domain))
		if start.CmpAbs(big.NewInt(limits.Constant)) <= 0 {
			halves[side] = tails[side].Intersect(sets.Range(start.Int64(), sets.Infinity))
		}
	}
	return periodic.Set(halves[0]), periodic.Set(halves[1].Minus(sets.Single(0))), ok
}

// pattern returns the set without a threshold that has v where s, from its threshold on, has the remainder of v + offset.
func pattern(s sets.Set, offset *big.Int) sets.Set {
	period := s.Period()
	rest := new(big.Int).Mod(offset, big.NewInt(period)).Int64()
	return s.Shift(-((s.Threshold()/period+1)*period + rest))
}
