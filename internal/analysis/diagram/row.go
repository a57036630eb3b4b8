package diagram

import (
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// row holds a set of counter values in each of its tracks, in run-length form: as blocks of bits with
// periodic runs between them. So its size follows the number of constants and fronts, and not where they are.
type row struct {
	tracks int
	// blocks are in order, and the first starts at 0.
	blocks []block
	// memory has the bits of all the blocks.
	memory bitvec.Vector
}

// block has the values from start on, up to the next block. Every track repeats with period from
// tailStart on, so its bits, which go on for a period and a word more, determine all of it.
type block struct {
	start, period int64
	words, pitch  int
	data          bitvec.Vector
}

// run is a range [from, to) of values in which every track repeats with period.
type run struct{ from, to, period int64 }

// wordsFor is the length of a block that repeats with period from so many values after its start.
func wordsFor(offset, period int64) int64 { return (offset+period+63)>>6 + 1 }

func (b *block) track(t int) bitvec.Vector { return b.data[t*b.pitch:][:b.words] }

// end is where the bits of b end.
func (b *block) end() int64 { return b.start + int64(b.words)<<6 }

func (b *block) tailStart() int64 { return b.end() - 64 - b.period }

// fold returns the place among the bits of b that stands for v, and for the 63 values after it.
func (b *block) fold(v int64) int64 {
	if v >= b.end()-64 {
		v = b.tailStart() + (v-b.tailStart())%b.period
	}
	return v - b.start
}

// word returns the membership of v to v+63 in track t, as if no block followed.
func (b *block) word(t int, v int64) uint64 { return b.track(t).Word(b.fold(v)) }

// addTo sets bit v - base of dst for each member v of track t in [from, to), as if no block followed.
func (b *block) addTo(dst bitvec.Vector, base int64, t int, from, to int64) {
	stored := max(from, min(to, b.end()))
	dst.AddRange(from-base, b.track(t), from-b.start, stored-from)
	for v := stored; v < to; v += 64 {
		dst.AddWord(v-base, b.word(t, v)&bitvec.Mask(to-v))
	}
}

// allocate gives memory to the blocks of r, whose bits are then unspecified.
func (r *row) allocate(meter *budget.Meter) {
	var words int
	for _, b := range r.blocks {
		words += b.words
	}
	meter.Reserve(int64(words), 8*int64(r.tracks))
	if n := words * r.tracks; cap(r.memory) < n {
		r.memory = make(bitvec.Vector, n, n+min(n, cap(r.memory))/4)
	}
	free := r.memory[:cap(r.memory)]
	for i := range r.blocks {
		b := &r.blocks[i]
		b.pitch, b.data, free = b.words, free[:b.words*r.tracks], free[b.words*r.tracks:]
	}
}

// filler sets bit v - base of dst for each member v of track t that dst has room for.
type filler func(dst bitvec.Vector, base int64, t int)

// newRow returns the row that fill describes, given runs of it in order, of which the last is endless.
// A run that would save fewer than gap values is written out.
func newRow(meter *budget.Meter, tracks int, runs []run, gap int64, fill filler) *row {
	r := &row{tracks: tracks}
	var start int64
	for _, u := range runs {
		if b := (block{start: start, period: u.period, words: int(wordsFor(u.from-start, u.period))}); b.end()+gap <= u.to&^63 {
			r.blocks, start = append(r.blocks, b), u.to&^63
		}
	}
	r.allocate(meter)
	for _, b := range r.blocks {
		for t := range tracks {
			meter.Check()
			fill(b.track(t), b.start, t)
		}
	}
	return r
}

// rowOf returns the row with a track for each set.
func rowOf(meter *budget.Meter, list []sets.Set, gap int64) *row {
	runs := []run{{0, sets.Infinity, 1}}
	for _, set := range list {
		meter.Check()
		var pieces []run
		for piece := range set.Pieces() {
			pieces = append(pieces, run{piece.From, piece.To, piece.Period})
		}
		runs = common(runs, pieces)
	}
	return newRow(meter, len(list), runs, gap, func(dst bitvec.Vector, base int64, t int) { list[t].AddTo(dst, base) })
}

// common returns the runs that lie within one of each list, and are longer than their period.
func common(a, b []run) (both []run) {
	for len(a) > 0 && len(b) > 0 {
		u := run{max(a[0].from, b[0].from), min(a[0].to, b[0].to), a[0].period}
		if u.period != b[0].period {
			u.period = arith.LCM(u.period, b[0].period)
		}
		if u.to-u.from > u.period {
			both = append(both, u)
		}
		if a[0].to < b[0].to {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
	return both
}

// limit returns the first value that block i does not have.
func (r *row) limit(i int) int64 {
	if i+1 < len(r.blocks) {
		return r.blocks[i+1].start
	}
	return sets.Infinity
}

// locate returns the index of the block that has v.
func (r *row) locate(v int64) int {
	low, high := 0, len(r.blocks)
	for high-low > 1 {
		if middle := (low + high) / 2; r.blocks[middle].start <= v {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

func (r *row) runs() []run {
	runs := make([]run, len(r.blocks))
	for i := range r.blocks {
		runs[i] = run{r.blocks[i].tailStart(), r.limit(i), r.blocks[i].period}
	}
	return runs
}

func (r *row) has(t int, v int64) bool {
	b := &r.blocks[r.locate(v)]
	return b.track(t).Has(b.fold(v))
}

// word returns the membership of v to v+63 in track t, for any v.
func (r *row) word(t int, v int64) uint64 {
	i := r.locate(v)
	word := r.blocks[i].word(t, v)
	if end := r.limit(i); v+64 > end {
		return word&bitvec.Mask(end-v) | r.blocks[i+1].word(t, v)
	}
	return word
}

// top returns a copy of the first n tracks of r.
func (r *row) top(meter *budget.Meter, n int) *row {
	top := &row{tracks: n, blocks: slices.Clone(r.blocks)}
	top.allocate(meter)
	for i := range top.blocks {
		for t := range n {
			copy(top.blocks[i].track(t), r.blocks[i].track(t))
		}
	}
	return top
}

// addTo sets bit v - base of dst for each member v of track t in [from, to) that dst has room for.
func (r *row) addTo(dst bitvec.Vector, base int64, t int, from, to int64) {
	from, to = max(from, base), min(to, base+dst.Len())
	for i := r.locate(from); from < to; i++ {
		r.blocks[i].addTo(dst, base, t, from, min(to, r.limit(i)))
		from = r.limit(i)
	}
}

// fill is the filler of r.
func (r *row) fill(dst bitvec.Vector, base int64, t int) { r.addTo(dst, base, t, 0, sets.Infinity) }

// set returns the values in track t.
func (r *row) set(t int) (values sets.Set) {
	for i, b := range r.blocks {
		values = values.Union(sets.Lasso(b.track(t), b.tailStart()-b.start, b.period).Shift(b.start).Intersect(sets.Range(0, r.limit(i))))
	}
	return values
}

// trim drops the words at each end of a block that a run implies, and the blocks that only continue a run.
func (r *row) trim() {
	for i := 0; i < len(r.blocks); i++ {
		b := &r.blocks[i]
		least := int(wordsFor(0, b.period))
		if i > 0 {
			same, _ := agreeBlocks(r.tracks, &r.blocks[i-1], b.start, b, b.start, sets.Infinity)
			if same == sets.Infinity {
				r.blocks, i = slices.Delete(r.blocks, i, i+1), i-1
				continue
			}
			drop := min(int(same>>6), b.words-least)
			b.start, b.words, b.data = b.start+int64(drop)<<6, b.words-drop, b.data[drop:]
		}
		for b.words > least && b.lastWordIsImplied(r.tracks) {
			b.words--
		}
	}
}

func (b *block) lastWordIsImplied(tracks int) bool {
	at := b.tailStart() - 64 - b.start
	for t := range tracks {
		if track := b.track(t); track.Word(at) != track.Word(at+b.period) {
			return false
		}
	}
	return true
}
