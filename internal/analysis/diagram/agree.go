package diagram

// How far two rows match, from any two places.

import (
	"math/bits"

	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/math/sets"
)

// agree counts the values, up to n, for which all tracks of a from i on match those of b from j on.
// It returns sets.Infinity if n is that and they always match. Otherwise track is one that differs.
func agree(a *row, i int64, b *row, j, n int64) (count int64, track int) {
	for count < n {
		x, y := a.locate(i+count), b.locate(j+count)
		end := n
		if a.limit(x) != sets.Infinity {
			end = min(end, a.limit(x)-i)
		}
		if b.limit(y) != sets.Infinity {
			end = min(end, b.limit(y)-j)
		}
		same, track := agreeBlocks(a.tracks, &a.blocks[x], i+count, &b.blocks[y], j+count, end-count)
		if count += same; count < end {
			return count, track
		}
	}
	return n, 0
}

// agreeBlocks is agree as if no block followed either. Two periodic words that agree for the sum
// of their periods agree everywhere (Fine and Wilf).
func agreeBlocks(tracks int, a *block, i int64, b *block, j, n int64) (count int64, track int) {
	limit := min(n, max(a.tailStart()-i, b.tailStart()-j, 0)+a.period+b.period)
	// Most rows differ at once. Those that do not are read in ever longer stretches, a track at a time.
	for k, stretch := int64(0), int64(1); k < limit; stretch *= 2 {
		x, y := a.fold(i+k), b.fold(j+k)
		words := min(stretch, (limit-k+63)>>6, int64(a.words-1)-x>>6, int64(b.words-1)-y>>6)
		stretch = words
		first := words << 6
		for t := 0; t < tracks && first > 0; t++ {
			if at := firstDifference(a.track(t), x, b.track(t), y, words); at < first {
				first, track = at, t
			}
		}
		if first < words<<6 {
			return min(n, k+first), track
		}
		k += words << 6
	}
	return n, 0
}

// firstDifference counts the bits for which a from i on matches b from j on, within so many words.
// Both must have those words, and one more.
func firstDifference(a bitvec.Vector, i int64, b bitvec.Vector, j, words int64) int64 {
	left, right, shiftA, shiftB := a[i>>6:][:words+1], b[j>>6:][:words+1], uint(i&63), uint(j&63)
	for w := range len(left) - 1 {
		x := left[w]>>shiftA | left[w+1]<<1<<(63-shiftA)
		y := right[w]>>shiftB | right[w+1]<<1<<(63-shiftB)
		if x != y {
			return int64(w<<6 + bits.TrailingZeros64(x^y))
		}
	}
	return words << 6
}

// agreeBack counts the values, up to n, for which all tracks of a below i match those of b below j.
func agreeBack(a *row, i int64, b *row, j, n int64) (count int64) {
	for n = min(n, i, j); count < n; {
		x, y := &a.blocks[a.locate(i-count-1)], &b.blocks[b.locate(j-count-1)]
		span := min(n-count, i-count-x.start, j-count-y.start)
		compared := span
		if periodic := min(span, i-count-x.tailStart(), j-count-y.tailStart()); periodic > x.period+y.period {
			span, compared = periodic, x.period+y.period
		}
		for k := count; k < count+compared; k += 64 {
			var diff uint64
			atX, atY := x.fold(i-k-64), y.fold(j-k-64)
			for t := range a.tracks {
				diff |= x.track(t).Word(atX) ^ y.track(t).Word(atY)
			}
			if same := k + int64(bits.LeadingZeros64(diff)); diff != 0 && same < count+span {
				return same
			}
		}
		count += span
	}
	return max(n, 0)
}
