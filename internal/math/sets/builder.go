package sets

import (
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
)

const (
	// shortPeriod bounds the periods that are looked for in raw bits.
	shortPeriod = 64
	// longRun is the length from which a periodic run in raw bits gets a segment of its own.
	longRun = 192
	// irregularRun is how many irregular segments may stand in a row before they are searched for runs.
	irregularRun = 3
)

// builder assembles a set from left to right, and keeps its segments few.
type builder struct{ segments []segment }

// add appends s, which ends at to and starts where the previous segment ended. An empty range is ignored.
func (b *builder) add(s segment, to int64) {
	if to <= s.start {
		return
	}
	if s.start > limits.Threshold {
		budget.Stop(ErrThreshold)
	}
	for n := len(b.segments); n > 0; n-- {
		last := b.segments[n-1]
		if lastDifference(last, s, last.start, s.start) >= last.start {
			if to != Infinity && firstDifference(last, s, s.start, to) == to {
				return
			}
			break
		}
		// s could absorb last. Keep the shorter pattern if either will do.
		if to != Infinity && last.period < s.period && firstDifference(last, s, s.start, to) == to {
			return
		}
		s, b.segments = s.startingAt(last.start), b.segments[:n-1]
	}
	if b.segments == nil {
		b.segments = make([]segment, 0, 4)
	}
	b.segments = append(b.segments, s)
}

// addBits appends n bits that start at the number base, with a segment for each long periodic run.
func (b *builder) addBits(word bitvec.Vector, n, base int64) {
	var done int64
	flush := func(to int64) {
		for done < to {
			// A constant run is worth its own segment at any length if it is all that is left.
			length := min(to-done, limits.Period)
			period := length
			if bitvec.Agree(word, done, word, done+1, length-1) == length-1 {
				period = 1
			}
			b.add(literal(word, done, period, base+done), base+done+length)
			done += length
		}
	}
	for at := int64(0); at+longRun/2 <= n; {
		period, from, to := runAt(word, done, at, n)
		if to-from < longRun {
			at += 64
			continue
		}
		flush(from)
		b.add(repeating(word, from, period, base+from), base+to)
		done, at = to, to
	}
	flush(n)
}

// runAt returns the widest range within [low, high) around at in which word has a short period.
func runAt(word bitvec.Vector, low, at, high int64) (period, from, to int64) {
	first := word.Word(at)
	for period = 1; period <= shortPeriod; period++ {
		if word.Word(at+period) == first {
			from = at - bitvec.AgreeBack(word, at, word, at+period, at-low)
			return period, from, at + period + bitvec.Agree(word, at, word, at+period, high-at-period)
		}
	}
	return 0, at, at
}

// set returns what was built, after merging each row of irregular segments and searching it for runs.
func (b *builder) set() Set {
	list := b.segments
	if len(list) == 1 && list[0].pattern == blank {
		return If(list[0].inverted)
	}
	if len(list) <= irregularRun {
		return Set{list}
	}
	var out builder
	for i := 0; i < len(list); {
		j := i
		for j+1 < len(list) && end(list, j)-list[j].start < max(64, 2*list[j].period) {
			j++
		}
		if j-i < irregularRun {
			out.add(list[i], end(list, i))
			i++
			continue
		}
		base, n := list[i].start, list[j].start-list[i].start
		word := bitvec.New(n)
		for ; i < j; i++ {
			list[i].addTo(word, base, list[i].start, end(list, i))
		}
		out.addBits(word, n, base)
	}
	return Set(out)
}
