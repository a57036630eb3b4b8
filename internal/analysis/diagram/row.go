package diagram

import (
	"math/big"
	"math/bits"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// row holds a set of counter values in each of its tracks. Every track repeats with period
// from tailStart on, so its bits, which go on for a period and a word more, determine all of it.
type row struct {
	tracks, words, pitch int
	period               int64
	data                 bitvec.Vector
}

// newRow returns a row with unspecified bits. It takes over the memory of spare, if that is not nil.
func newRow(meter *budget.Meter, tracks int, words, period int64, spare *row) *row {
	meter.Reserve(words, 8*int64(tracks))
	n := tracks * int(words)
	if spare == nil {
		spare = &row{data: make(bitvec.Vector, n)}
	} else if cap(spare.data) < n {
		spare.data = make(bitvec.Vector, n, n+n/4)
	}
	*spare = row{tracks, int(words), int(words), period, spare.data[:n]}
	return spare
}

// wordsFor is the length of a row that repeats with period from threshold on.
func wordsFor(threshold, period int64) int64 { return (threshold+period+63)>>6 + 1 }

func rowOf(meter *budget.Meter, list []sets.Set, words, period int64) *row {
	r := newRow(meter, len(list), words, period, nil)
	for t, set := range list {
		meter.Check()
		set.AddTo(r.track(t), 0)
	}
	return r
}

func (r *row) track(t int) bitvec.Vector { return r.data[t*r.pitch:][:r.words] }

// wideRow is the number of words from which a track is worth handing to another core.
const wideRow = 1 << 12

// eachTrack calls f for each track, side by side if they are wide.
func (r *row) eachTrack(meter *budget.Meter, f func(t int)) {
	if r.words >= wideRow {
		meter.Each(r.tracks, func(_ *budget.Meter, t int) { f(t) })
		return
	}
	for t := range r.tracks {
		f(t)
	}
}

func (r *row) size() int64 { return int64(r.words) << 6 }

func (r *row) tailStart() int64 { return r.size() - 64 - r.period }

// word returns the membership of v to v+63 in track t, for any v.
func (r *row) word(t int, v int64) uint64 {
	if v > r.size()-64 {
		v = r.tailStart() + (v-r.tailStart())%r.period
	}
	return r.track(t).Word(v)
}

func (r *row) hasBig(t int, v *big.Int) bool {
	if v.Cmp(big.NewInt(r.size())) >= 0 {
		v = new(big.Int).Mod(v, big.NewInt(r.period))
		return r.word(t, v.Int64()+(r.size()/r.period+1)*r.period)&1 != 0
	}
	return r.track(t).Has(v.Int64())
}

// addTo sets bit at+i of dst for each member from+i of track t, for i below n.
func (r *row) addTo(dst bitvec.Vector, at int64, t int, from, n int64) {
	stored := max(0, min(n, r.size()-from))
	dst.AddRange(at, r.track(t), from, stored)
	if r.track(t).Next(r.tailStart(), r.size()) == r.size() {
		return
	}
	for i := stored; i < n; i += 64 {
		dst.AddWord(at+i, r.word(t, from+i)&bitvec.Mask(n-i))
	}
}

func (r *row) region() system.Region {
	region := make(system.Region, r.tracks)
	for t := range region {
		region[t] = sets.Lasso(r.track(t), r.tailStart(), r.period)
	}
	return region
}

// trim drops the words that the period implies, down to least.
func (r *row) trim(least int) {
	for ; r.words > least; r.words-- {
		at := r.tailStart() - 64
		for t := range r.tracks {
			if track := r.track(t); track.Word(at) != track.Word(at+r.period) {
				return
			}
		}
	}
}

// agree counts the values, up to n, for which all tracks of a from i on match those of b from j on.
// It returns sets.Infinity if n is that and they always match. Otherwise track is one that differs.
func agree(a *row, i int64, b *row, j, n int64) (count int64, track int) {
	limit := min(n, max(a.tailStart()-i, b.tailStart()-j, 0)+a.period)
	for k := int64(0); k < limit; k += 64 {
		first := 64
		for t := range a.tracks {
			if at := bits.TrailingZeros64(a.word(t, i+k) ^ b.word(t, j+k)); at < first {
				first, track = at, t
			}
		}
		if first < 64 {
			return min(n, k+int64(first)), track
		}
	}
	return n, 0
}

// agreeBack counts the values, up to n, for which all tracks of a below i match those of b below j.
func agreeBack(a *row, i int64, b *row, j, n int64) int64 {
	for k := int64(0); k < n; k += 64 {
		var diff uint64
		for t := range a.tracks {
			diff |= a.word(t, i-k-64) ^ b.word(t, j-k-64)
		}
		if diff != 0 {
			return min(n, k+int64(bits.LeadingZeros64(diff)))
		}
	}
	return n
}
