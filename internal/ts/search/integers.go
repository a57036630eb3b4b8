package search

import (
	"math"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/math/sets"
)

// integers is a set of integers that is ultimately periodic in both directions.
// The integer of a model is never negative, but a step may be, and so may the value that a faulty step asks for.
type integers struct {
	// negative has -v-1 for each negative member v.
	natural, negative sets.Set
}

// The ends of a set that has none.
const (
	plusInfinity  = math.MaxInt64
	minusInfinity = -plusInfinity - 1
)

var (
	allIntegers = integers{sets.All(), sets.All()}
	naturals    = integers{natural: sets.All()}
)

// between returns the integers from low to high, either of which may be infinite.
func between(low, high int64) integers {
	half := func(low, high int64) sets.Set {
		if high != plusInfinity {
			high++
		}
		return sets.Range(low, high)
	}
	return integers{half(low, high), half(^high, ^low)}
}

// residues returns the integers that are congruent modulo m to one of the count numbers from first on.
func residues(first, count, m int64) integers {
	word := bitvec.New(m)
	sets.Range(0, count).AddTo(word, 0)
	half := func(first int64) sets.Set { return sets.Repeat(word, 0, m, arith.Mod(first, m)-m, sets.Infinity) }
	return integers{half(first), half(-first - count)}
}

func (a integers) isEmpty() bool { return a.natural.IsEmpty() && a.negative.IsEmpty() }

func (a integers) isFinite() bool { return a.natural.IsFinite() && a.negative.IsFinite() }

func (a integers) intersect(b integers) integers {
	return integers{a.natural.Intersect(b.natural), a.negative.Intersect(b.negative)}
}

func (a integers) minus(b integers) integers {
	return integers{a.natural.Minus(b.natural), a.negative.Minus(b.negative)}
}

// flip returns -v-1 for each member v.
func (a integers) flip() integers { return integers{a.negative, a.natural} }

// negate returns -v for each member v.
func (a integers) negate() integers { return a.flip().shift(1) }

// shift returns v+d for each member v.
func (a integers) shift(d int64) integers {
	if d < 0 {
		return a.flip().shift(-d).flip()
	}
	return integers{a.natural.Shift(d).Union(a.negative.Mirror(d)), a.negative.Shift(-d)}
}

// greatest returns the greatest member of a set that is not empty, or plusInfinity.
func (a integers) greatest() int64 {
	switch {
	case a.natural.IsEmpty():
		return ^a.negative.Next(0)
	case a.natural.IsFinite():
		return a.natural.Threshold() - 1
	}
	return plusInfinity
}

// least returns the least member of a set that is not empty, or minusInfinity.
func (a integers) least() int64 { return ^a.flip().greatest() }

// some returns a member of a set that is not empty.
func (a integers) some() int64 {
	if a.natural.IsEmpty() {
		return a.greatest()
	}
	return a.natural.Next(0)
}

// size returns the number of members, or plusInfinity.
func (a integers) size() int64 {
	if !a.isFinite() {
		return plusInfinity
	}
	return a.natural.Count(a.natural.Threshold()) + a.negative.Count(a.negative.Threshold())
}

// members yields the members of a finite set.
func (a integers) members(yield func(int64) bool) {
	for v := range a.natural.Members(0, sets.Infinity) {
		if !yield(v) {
			return
		}
	}
	for v := range a.negative.Members(0, sets.Infinity) {
		if !yield(^v) {
			return
		}
	}
}

// sumHull returns a range that has every sum of a member of a and one of b.
func sumHull(a, b integers) integers {
	if a.isEmpty() || b.isEmpty() {
		return integers{}
	}
	add := func(x, y, infinity int64) int64 {
		if x == infinity || y == infinity {
			return infinity
		}
		return arith.Add(x, y)
	}
	return between(add(a.least(), b.least(), minusInfinity), add(a.greatest(), b.greatest(), plusInfinity))
}
