package sets

import (
	"encoding/binary"
	"iter"
	"math/bits"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
)

// pattern is a cyclic word. Its bits go on for 64 more than the period, so that any 64 can be read at once.
type pattern struct {
	period int64
	bits   bitvec.Vector
}

// blank is the only pattern of period 1.
var blank = &pattern{period: 1}

// segment reads its pattern from bit phase on, beginning at the number start.
type segment struct {
	*pattern
	start, phase int64
	inverted     bool
}

func checkPeriod(period int64) {
	if period > limits.Period {
		budget.Stop(ErrPeriod)
	}
}

// literal returns a segment that repeats n bits of word, without looking for a shorter period.
func literal(word bitvec.Vector, at, n, start int64) segment {
	if n == 1 {
		return segment{pattern: blank, start: start, inverted: word.Has(at)}
	}
	cyclic := bitvec.New(n + 64)
	cyclic.AddRange(0, word, at, n)
	for filled := n; filled < n+64; filled *= 2 {
		cyclic.AddRange(filled, cyclic, 0, min(filled, n+64-filled))
	}
	return segment{pattern: &pattern{n, cyclic}, start: start}
}

// repeating returns a segment that repeats n bits of word, with the least period.
func repeating(word bitvec.Vector, at, n, start int64) segment {
	period := n
	for rest, factor := n, int64(2); rest > 1; factor++ {
		if factor*factor > rest {
			factor = rest
		}
		for ; rest%factor == 0; rest /= factor {
			shorter := period / factor
			if bitvec.Agree(word, at, word, at+shorter, period-shorter) == period-shorter {
				period = shorter
			}
		}
	}
	checkPeriod(period)
	return literal(word, at, period, start)
}

func (s segment) index(v int64) int64 {
	if s.pattern == blank {
		return 0
	}
	return arith.Mod(v-s.start+s.phase, s.period)
}

// word returns the membership of v to v+63, as if the segment had no ends.
func (s segment) word(v int64) uint64 {
	word := s.bits.Word(s.index(v))
	if s.inverted {
		return ^word
	}
	return word
}

func (s segment) startingAt(v int64) segment {
	s.start, s.phase = v, s.index(v)
	return s
}

func (s segment) invertedIf(invert bool) segment {
	s.inverted = s.inverted != invert
	return s
}

// addTo sets bit v - base of dst for each member v in [from, to).
func (s segment) addTo(dst bitvec.Vector, base, from, to int64) {
	if s.isGap() {
		return
	}
	for v := from; v < to; v += 64 {
		dst.AddWord(v-base, s.word(v)&bitvec.Mask(to-v))
	}
}

func (s segment) appendKey(key []byte) []byte {
	key = binary.AppendVarint(binary.AppendVarint(key, s.start), s.period)
	for i := int64(0); i < s.period; i += 64 {
		key = binary.AppendUvarint(key, s.word(s.start+i)&bitvec.Mask(s.period-i))
	}
	return key
}

// firstDifference returns the least number in [from, to) on which a and b differ, or to.
// Two periodic words that agree for the sum of their periods agree everywhere (Fine and Wilf).
func firstDifference(a, b segment, from, to int64) int64 {
	n := min(to-from, a.period+b.period)
	for i := int64(0); i < n; i += 64 {
		if diff := (a.word(from+i) ^ b.word(from+i)) & bitvec.Mask(n-i); diff != 0 {
			return from + i + int64(bits.TrailingZeros64(diff))
		}
	}
	return to
}

// lastDifference returns the greatest number in [from, to) on which a and b differ, or from - 1.
func lastDifference(a, b segment, from, to int64) int64 {
	n := min(to-from, a.period+b.period)
	for i := int64(0); i < n; i += 64 {
		if diff := a.word(to-i-64) ^ b.word(to-i-64); diff != 0 {
			return max(from-1, to-i-1-int64(bits.LeadingZeros64(diff)))
		}
	}
	return from - 1
}

// overlap is a range in which each of two sets has one segment.
type overlap struct {
	a, b     segment
	from, to int64
}

func overlay(a, b []segment) iter.Seq[overlap] {
	return func(yield func(overlap) bool) {
		for i, j, from := 0, 0, int64(0); from != Infinity; {
			to := min(end(a, i), end(b, j))
			if !yield(overlap{a[i], b[j], from, to}) {
				return
			}
			if end(a, i) == to {
				i++
			}
			if end(b, j) == to {
				j++
			}
			from = to
		}
	}
}

// meet intersects s and t, with either of them or the result complemented.
func meet(s, t Set, notS, notT, notResult bool) Set {
	var out builder
	left, right := s.list(), t.list()
	for i, j, from := 0, 0, int64(0); from != Infinity; {
		a, b := left[i].invertedIf(notS), right[j].invertedIf(notT)
		to := min(end(left, i), end(right, j))
		// A gap in one passes over any number of the other's segments.
		if a.isGap() {
			to = end(left, i)
		} else if b.isGap() {
			to = end(right, j)
		}
		out.add(intersection(a, b, from, to).invertedIf(notResult), to)
		i, j, from = follow(left, i, to), follow(right, j, to), to
	}
	return out.set()
}

func (s segment) isGap() bool { return s.pattern == blank && !s.inverted }

// follow returns the segment that has v, which is not before segment i.
func follow(list []segment, i int, v int64) int {
	switch {
	case v < end(list, i) || v == Infinity:
		return i
	case v == end(list, i):
		return i + 1
	}
	return locate(list, v)
}

// intersection returns a segment that starts at from and has the common members of a and b below to.
func intersection(a, b segment, from, to int64) segment {
	if b.pattern == blank && !a.isGap() {
		a, b = b, a
	}
	if a.pattern == blank {
		if a.inverted {
			return b.startingAt(from)
		}
		return a.startingAt(from)
	}
	period := arith.LCM(a.period, b.period)
	n := min(period, to-from)
	checkPeriod(n)
	word := bitvec.New(n)
	for i := range word {
		v := from + int64(i)<<6
		word[i] = a.word(v) & b.word(v)
	}
	if n < period {
		return literal(word, 0, n, from)
	}
	return repeating(word, 0, n, from)
}
