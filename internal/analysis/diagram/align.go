package diagram

import (
	"iter"
	"math/bits"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/math/sets"
)

// align guesses the cuts that take x to y. It matches the rows from the left, and where they
// differ, at a core, it changes to the offset that matches furthest. A segment that shrinks must have room to do so least times.
func (m *machine) align(x, y *row, period, least int64) ([]cut, bool) {
	var cuts []cut
	var from, drift int64 // x from here on matches y at this offset, up to end
	end, track := agree(x, 0, y, 0, sets.Infinity)
	margin, reach := 4*m.stride, arith.Mul(period, m.stride)
	for end != sets.Infinity {
		var growth, bestEnd int64
		bestTrack, telling := 0, 0
		try := func(g int64) {
			// The core is at end in x if the segment grows. If it shrinks, the core is there in y.
			core, offset := end+max(-g, 0), drift+g
			need := arith.Abs(g) + margin + 1
			back := core + 1 - need
			// Most offsets fail, and the track that ruled out the last is likely to rule out this one too.
			if min(back, back+offset) < 0 || (x.word(telling, back)^y.word(telling, back+offset))&bitvec.Mask(need) != 0 {
				return
			}
			if n, t := agree(x, back, y, back+offset, need); n < need {
				telling = t
				return
			}
			if n, t := agree(x, core, y, core+offset, sets.Infinity); core+min(n, sets.Infinity-core) > bestEnd {
				growth, bestEnd, bestTrack = g, core+min(n, sets.Infinity-core), t
			}
		}
		room := end - from - margin
		for g := range offsets(x, end, y, end+drift, track, min(room, reach-drift), margin) {
			try(g)
		}
		for g := range offsets(y, end+drift, x, end, track, min(room/least, reach+drift), margin) {
			try(-g)
		}
		if growth == 0 {
			return nil, false
		}
		core := end + max(-growth, 0)
		overlap := agreeBack(x, core, y, core+drift+growth, end-from)
		if growth > 0 {
			cuts = append(cuts, cut{end - (overlap+growth)/2, growth, drift})
		} else {
			cuts = append(cuts, cut{end - overlap + margin + min(reach, overlap/4), growth, drift})
		}
		from, drift, end, track = core, drift+growth, bestEnd, bestTrack
	}
	return cuts, true
}

// offsets yields each g in [1, most] for which what leads up to i in a track of a may also lead up
// to j+g in b. It tests 64 values of g at once.
func offsets(a *row, i int64, b *row, j int64, track int, most, margin int64) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		needle := a.word(track, i-63)
		for g := int64(1); g <= most; g += 64 {
			alive := bitvec.Mask(most - g + 1)
			for back := int64(0); alive != 0 && back <= min(63, g+margin); back++ {
				alive &= b.word(track, j+g-back) ^ (needle>>(63-back)&1 - 1)
			}
			for ; alive != 0; alive &= alive - 1 {
				if !yield(g + int64(bits.TrailingZeros64(alive))) {
					return
				}
			}
		}
	}
}
