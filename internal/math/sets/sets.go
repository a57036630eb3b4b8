// Package sets is the algebra of ultimately periodic sets of natural numbers.
//
// A set is kept in run-length form: a list of segments, each of which repeats a pattern of bits,
// and the last of which never ends. So the cost of an operation follows the number of segments
// and the length of their patterns, and not the size of the constants in them.
//
// An operation whose result would pass limits.Period or limits.Threshold calls budget.Stop.
package sets

import (
	"fmt"
	"iter"
	"math"
	"math/big"
	"math/bits"
	"slices"
	"sort"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/limits"
)

// Infinity is the end of a range that has none.
const Infinity = math.MaxInt64

// The errors of a computation that passes a limit.
var (
	ErrPeriod    = fmt.Errorf("a set of counter values has a period above the limit of %d", limits.Period)
	ErrThreshold = fmt.Errorf("a set of counter values has a threshold above the limit of %d", int64(limits.Threshold))
)

// Set is an immutable, ultimately periodic set of natural numbers. The zero value is empty.
type Set struct {
	// segments is nil for the empty set. Otherwise the first starts at 0, none could absorb
	// the one before it, and the pattern of the last has no shorter period.
	segments []segment
}

var (
	noSegments  = []segment{{pattern: blank}}
	allSegments = []segment{{pattern: blank, inverted: true}}
)

// All returns the set of all natural numbers.
func All() Set { return Set{allSegments} }

// If returns all numbers if condition holds, and none otherwise.
func If(condition bool) Set {
	if condition {
		return All()
	}
	return Set{}
}

// Range returns the natural numbers in [from, to). The end may be Infinity.
func Range(from, to int64) Set { return Progression(from, to, 1) }

// Single returns the set of v alone.
func Single(v int64) Set { return Range(v, v+1) }

// Of returns the set of the given natural numbers, which may be in any order.
func Of(members []int64) Set {
	var b builder
	var covered int64
	for _, v := range slices.Compact(slices.Sorted(slices.Values(members))) {
		b.add(noSegments[0].startingAt(covered), v)
		b.add(allSegments[0].startingAt(v), v+1)
		covered = v + 1
	}
	b.add(noSegments[0].startingAt(covered), Infinity)
	return b.set()
}

// Progression returns the natural numbers from, from+step, … below to, which may be Infinity.
func Progression(from, to, step int64) Set {
	if step == 1 {
		return span(from, to, allSegments[0])
	}
	if to != Infinity && to-from <= step {
		return Range(from, min(to, from+1))
	}
	checkPeriod(step)
	word := bitvec.New(step)
	word.Add(0)
	return Repeat(word, 0, step, from, to)
}

// Repeat returns the natural numbers v in [from, to) for which bit at + (v-from) % period of word is set.
func Repeat(word bitvec.Vector, at, period, from, to int64) Set {
	return span(from, to, repeating(word, at, period, from))
}

// FromBits returns the numbers base + i, for each set bit i of word below n. The base must not be negative.
func FromBits(word bitvec.Vector, n, base int64) Set {
	var b builder
	b.add(noSegments[0], base)
	b.addBits(word, n, base)
	b.add(segment{start: base + n, pattern: blank}, Infinity)
	return b.set()
}

// Lasso returns the set whose members below threshold + period are the set bits of word,
// and which repeats with that period from threshold on.
func Lasso(word bitvec.Vector, threshold, period int64) Set {
	var b builder
	b.addBits(word, threshold, 0)
	b.add(repeating(word, threshold, period, threshold), Infinity)
	return b.set()
}

// span returns the natural numbers in [from, to) that s has, when carried on in both directions.
func span(from, to int64, s segment) Set {
	from = max(from, 0)
	if from >= to {
		return Set{}
	}
	var b builder
	b.add(noSegments[0], from)
	b.add(s.startingAt(from), to)
	b.add(segment{start: to, pattern: blank}, Infinity)
	return b.set()
}

func (s Set) list() []segment {
	if s.segments == nil {
		return noSegments
	}
	return s.segments
}

func end(list []segment, i int) int64 {
	if i+1 < len(list) {
		return list[i+1].start
	}
	return Infinity
}

// locate returns the index of the segment that holds v.
func locate(list []segment, v int64) int {
	return sort.Search(len(list)-1, func(i int) bool { return list[i+1].start > v })
}

// IsEmpty reports whether s has no member.
func (s Set) IsEmpty() bool { return s.segments == nil }

// IsAll reports whether every natural number is in s.
func (s Set) IsAll() bool { return len(s.segments) == 1 && s.segments[0].pattern == blank }

// IsFinite reports whether s has a greatest member, or none.
func (s Set) IsFinite() bool {
	last := s.list()[len(s.list())-1]
	return last.pattern == blank && !last.inverted
}

// Has reports whether v is in s.
func (s Set) Has(v int64) bool {
	list := s.list()
	return v >= 0 && list[locate(list, v)].word(v)&1 != 0
}

// HasBig reports whether v is in s.
func (s Set) HasBig(v *big.Int) bool {
	if v.IsInt64() || v.Sign() < 0 {
		return v.Sign() >= 0 && s.Has(v.Int64())
	}
	last := s.list()[len(s.list())-1]
	return last.word(new(big.Int).Mod(v, big.NewInt(last.period)).Int64())&1 != 0
}

// Next returns the least member that is at least v, or Infinity if there is none.
func (s Set) Next(v int64) int64 {
	list := s.list()
	v = max(v, 0)
	for i := locate(list, v); i < len(list); i++ {
		from := max(v, list[i].start)
		if found := firstDifference(list[i], noSegments[0], from, end(list, i)); found < end(list, i) {
			return found
		}
	}
	return Infinity
}

// Members yields the members in [from, to), in increasing order.
func (s Set) Members(from, to int64) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for v := s.Next(from); v < to && yield(v); v = s.Next(v + 1) {
		}
	}
}

// Count returns the number of members in [0, to).
func (s Set) Count(to int64) int64 {
	var total int64
	list := s.list()
	for i, seg := range list {
		length := min(to, end(list, i)) - seg.start
		if length <= 0 {
			break
		}
		count := func(n int64) (sum int64) {
			for k := int64(0); k < n; k += 64 {
				sum += int64(bits.OnesCount64(seg.word(seg.start+k) & bitvec.Mask(n-k)))
			}
			return sum
		}
		total += length/seg.period*count(seg.period) + count(length%seg.period)
	}
	return total
}

// Period returns the least period of s.
func (s Set) Period() int64 { return s.list()[len(s.list())-1].period }

// Threshold returns the least number from which s repeats with its period.
func (s Set) Threshold() int64 {
	list := s.list()
	if len(list) == 1 {
		return 0
	}
	before, last := list[len(list)-2], list[len(list)-1]
	return lastDifference(before, last, before.start, last.start) + 1
}

// Piece is a range [From, To) in which a set repeats with Period. An irregular piece is no longer
// than its period. The last piece of a set ends at Infinity.
type Piece struct{ From, To, Period int64 }

// Pieces yields ranges that cover the natural numbers, in increasing order.
// Equal sets need not be cut into the same pieces.
func (s Set) Pieces() iter.Seq[Piece] {
	return func(yield func(Piece) bool) {
		list := s.list()
		for i, seg := range list {
			if !yield(Piece{seg.start, end(list, i), seg.period}) {
				return
			}
		}
	}
}

// AddTo sets bit i of dst for each member base + i.
func (s Set) AddTo(dst bitvec.Vector, base int64) {
	list := s.list()
	for i := locate(list, base); i < len(list) && list[i].start < base+dst.Len(); i++ {
		list[i].addTo(dst, base, max(base, list[i].start), min(end(list, i), base+dst.Len()))
	}
}

// Key returns a string for use in maps. Sets with the same key are equal, though equal sets may differ in it.
func (s Set) Key() string {
	var key []byte
	for _, seg := range s.segments {
		key = seg.appendKey(key)
	}
	return string(key)
}

// Equal reports whether s and t have the same members.
func (s Set) Equal(t Set) bool { return s.FirstDifference(t) == Infinity }

// FirstDifference returns the least number that is in just one of s and t, or Infinity if there is none.
func (s Set) FirstDifference(t Set) int64 {
	for part := range overlay(s.list(), t.list()) {
		if v := firstDifference(part.a, part.b, part.from, part.to); v < part.to {
			return v
		}
	}
	return Infinity
}

// SubsetOf reports whether every member of s is in t.
func (s Set) SubsetOf(t Set) bool { return s.Minus(t).IsEmpty() }

// Complement returns the natural numbers that are not in s.
func (s Set) Complement() Set {
	if len(s.list()) == 1 && s.Period() == 1 {
		return If(s.IsEmpty())
	}
	flipped := make([]segment, len(s.segments))
	for i, seg := range s.segments {
		flipped[i] = seg.invertedIf(true)
	}
	return Set{flipped}
}

// Union returns the numbers in s or in t.
func (s Set) Union(t Set) Set {
	switch {
	case s.IsEmpty() || t.IsAll():
		return t
	case t.IsEmpty() || s.IsAll():
		return s
	}
	return meet(s, t, true, true, true)
}

// Intersect returns the numbers in both s and t.
func (s Set) Intersect(t Set) Set {
	switch {
	case s.IsEmpty() || t.IsAll():
		return s
	case t.IsEmpty() || s.IsAll():
		return t
	}
	return meet(s, t, false, false, false)
}

// Minus returns the numbers in s and not in t.
func (s Set) Minus(t Set) Set {
	switch {
	case s.IsEmpty() || t.IsEmpty():
		return s
	case t.IsAll():
		return Set{}
	}
	return meet(s, t, false, true, false)
}

// Shift returns the natural numbers v + d for v in s.
func (s Set) Shift(d int64) Set {
	if d == 0 || s.IsEmpty() || d < 0 && s.IsAll() {
		return s
	}
	var b builder
	b.add(noSegments[0], d)
	for i, seg := range s.segments {
		to := end(s.segments, i)
		if to != Infinity {
			to = arith.Add(to, d)
		}
		seg.start = arith.Add(seg.start, d)
		b.add(seg.startingAt(max(seg.start, 0)), to)
	}
	return b.set()
}
