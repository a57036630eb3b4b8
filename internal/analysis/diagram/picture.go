package diagram

// The cells of a stage are fitted to a finite picture: its rows up to a band of one period, in which the
// proved shape holds. What makes them exact beyond it is that each tile that reaches the band has that
// shape too. Its sides run along cores, and its lattice contains the direction of each core that it spans.
// So pumping the band pumps the tiles, and a cover of the picture covers the whole stage.

import (
	"fmt"
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

var errCover = fmt.Errorf("%w: the cells do not match their diagram", budget.ErrInternal)

// picture is the first rows of a stage, in one state at a time.
type picture struct {
	meter *budget.Meter
	rows  []*row
	// bits has the points, and open those that no tile covers yet. Their track i is row first + i.
	// In open, the first period of a run stands for all of it, and the word after that means nothing.
	bits, open *row
	// The stage has the rows from first to last. The band is the period rows from band on.
	first, band, last, period, stride int64
	// zones has the part of the band that moves with each core.
	zones []zone
	// lattices has those that fit a segment, coarsest first.
	lattices map[[2]int64][]lattice
	tiles    []tile
	// carried has the places in tiles of those that come from the stage before.
	carried []int
}

// zone is a segment, and what follows it up to the next one. In the band's first row, the segment starts at cut,
// and what it will not lose starts at from. That part moves by drift in a period.
type zone struct{ cut, from, growth, drift int64 }

func (m *machine) pictureOf(meter *budget.Meter, s stage) *picture {
	p := &picture{
		meter: meter, first: s.depth, band: s.depth + s.lead, last: sets.Infinity, period: s.shape.period, stride: m.stride,
		zones: []zone{{}}, lattices: map[[2]int64][]lattice{},
	}
	if s.end() != sets.Infinity {
		p.last = s.end() - 1
	}
	if len(s.shape.cuts) > 0 {
		p.band += p.period // where each segment that grows has two copies, so a slanted side fits into it
	}
	p.rows = []*row{s.first}
	runs := s.first.runs()
	for left := p.band + p.period - p.first - 1; left > 0; left-- {
		// A picture that will not fit is given up before it has taken the memory of other methods.
		last := p.rows[len(p.rows)-1]
		meter.Reserve(left, 128+8*int64(len(last.memory)))
		next := m.step(meter, last, nil)
		p.rows, runs = append(p.rows, next), common(runs, next.runs())
	}
	// Runs are kept clear of the borders of zones, and of the sides of tiles, wherever in the band those are.
	var reach, from int64
	var inner []run
	for _, c := range s.shape.cuts {
		z := zone{c.position + c.drift, c.position + c.drift, c.growth, c.drift + c.growth}
		if c.growth < 0 {
			z.from -= (s.shape.repeats - 1) * c.growth
		}
		p.zones, reach = append(p.zones, z), max(reach, arith.Abs(z.drift)+2*arith.Abs(z.growth)+2)
		inner, from = append(inner, run{from, z.cut, 1}, run{z.cut, z.from, 1}), z.from
	}
	runs = common(runs, append(inner, run{from, sets.Infinity, 1}))
	for i := range runs {
		if runs[i].from += 2 * reach; runs[i].to != sets.Infinity {
			runs[i].to -= 2 * reach
		}
	}
	blank := func(bitvec.Vector, int64, int) {}
	p.bits, p.open = newRow(meter, len(p.rows), runs, 64, blank), newRow(meter, len(p.rows), runs, 64, blank)
	return p
}

// cover adds tiles for the stage to those that a state has from earlier stages: first those that span a segment
// or a run, then those along a core, and last those within the rows before the band.
func (p *picture) cover(state int, earlier []tile) []tile {
	clear(p.bits.memory)
	for _, b := range p.bits.blocks {
		for k, r := range p.rows {
			r.fill(b.track(k), b.start, state)
		}
	}
	copy(p.open.memory, p.bits.memory)
	p.tiles, p.carried = earlier, nil
	for i := range earlier {
		if t := &earlier[i]; t.last == p.first-1 {
			for p.carried = append(p.carried, i); t.last+1 < p.band && p.fits(*t, t.last+1); t.last++ {
				p.strike(*t, t.last+1)
			}
		}
	}
	for i := len(p.zones) - 1; i > 0; i-- {
		p.coverSegment(i)
	}
	end := p.band + p.period
	p.coverRows(p.band, end, true, p.runThrough)
	p.coverRows(p.band, end, false, p.stripThrough)
	p.coverRows(p.first, p.band, true, p.progressionThrough)
	p.coverRows(p.first, p.band, false, p.lineThrough)
	return p.tiles
}

// coverSegment covers the segment at the start of zone i. Tiles that span it are periodic with it, so its first copy stands for all.
func (p *picture) coverSegment(i int) {
	z := p.zones[i]
	for k := p.band; k < p.band+p.period; k++ {
		from := p.position(i-1, z.cut, k)
		p.coverRange(k, from, from+arith.Abs(z.growth)+1, func(v, k int64) tile {
			return p.wedgeThrough(v, k, i-1, i, arith.Abs(z.growth), func(k int64) int64 { return p.position(i-1, z.cut, k) })
		})
	}
	for k := p.band; k < p.band+p.period && z.growth < 0; k++ {
		p.close(k, p.position(i-1, z.cut, k), p.position(i, z.from, k)+1, 1)
	}
}

// coverRows covers the open points in rows [first, end): those in runs, or all.
func (p *picture) coverRows(first, end int64, inRuns bool, through func(v, k int64) tile) {
	for k := first; k < end; k++ {
		for _, b := range p.open.blocks {
			if inRuns {
				p.coverRange(k, b.tailStart(), b.tailStart()+b.period, through)
			} else {
				p.coverRange(k, b.start, b.tailStart(), through)
			}
		}
	}
}

// coverRange adds a tile through each open point of row k in [from, to), which lies within the bits of one block.
func (p *picture) coverRange(k, from, to int64, through func(v, k int64) tile) {
	b := &p.open.blocks[p.open.locate(from)]
	if to > b.tailStart()+b.period {
		budget.Stop(errCover)
	}
	open, end := b.track(int(k-p.first)), to-b.start
	for at := open.Next(from-b.start, end); at < end; at = open.Next(at+1, end) {
		if p.add(through(b.start+at, k)); open.Has(at) {
			budget.Stop(errCover)
		}
	}
}

// add keeps t. If it lasts to the end of the stage, it is first extended to as early a row as it can be.
func (p *picture) add(t tile) {
	p.meter.Check()
	for k := t.first; k <= min(t.last, p.band+p.period-1); k++ {
		if !p.fits(t, k) {
			budget.Stop(errCover)
		}
		p.strike(t, k)
	}
	for ; t.last == p.last && t.first > p.first && p.fits(t, t.first-1); t.first-- {
		p.strike(t, t.first-1)
	}
	for _, i := range p.carried {
		if old := &p.tiles[i]; old.last < t.last && old.last+1 >= t.first && slices.Equal(old.endless(), t.endless()) {
			old.last = t.last
			return
		}
	}
	p.tiles = append(p.tiles, t)
}

func (p *picture) has(v, k int64) bool { return p.bits.has(int(k-p.first), v) }

// fits reports whether all of t's points in row k are in the picture.
func (p *picture) fits(t tile, k int64) bool {
	from, to := t.span(k)
	return p.firstMissing(k, from, to, t.width) >= to
}

// firstMissing returns the first of v, v+step, … that is not in row k, or else a value that is at least to.
func (p *picture) firstMissing(k, v, to, step int64) int64 {
	for v < to {
		i := p.bits.locate(v)
		b, end := &p.bits.blocks[i], min(to, p.bits.limit(i))
		// Within a run, the points repeat after as many as its period.
		for track, inRun := b.track(int(k-p.first)), int64(0); v < end && inRun < b.period; v += step {
			if !track.Has(b.fold(v)) {
				return v
			}
			if v >= b.tailStart() {
				inRun++
			}
		}
		if end == sets.Infinity {
			return end
		}
		v += max(0, arith.CeilDiv(end-v, step)) * step
	}
	return v
}

// lastMissing returns the first of v, v-step, … that is not in row k, which may be negative.
func (p *picture) lastMissing(k, v, step int64) int64 {
	for inRun := int64(0); v >= 0 && p.has(v, k); v -= step {
		b := &p.bits.blocks[p.bits.locate(v)]
		if inRun++; v-step < b.tailStart() {
			inRun = 0
		} else if inRun >= b.period {
			v, inRun = v-(v-b.tailStart())/step*step, 0
		}
	}
	return v
}

// strike marks the points of t in row k as covered.
func (p *picture) strike(t tile, k int64) {
	from, to := t.span(k)
	p.close(k, from, to, t.width)
}

// close marks v, v+step, … below to in row k as covered. In a run, it marks only what is covered all along it.
func (p *picture) close(k, v, to, step int64) {
	for i := p.open.locate(v); v < to; i++ {
		b, limit := &p.open.blocks[i], p.open.limit(i)
		end := min(to, b.tailStart())
		if to >= limit && b.period%step == 0 {
			end = b.tailStart() + b.period
		}
		for open := b.track(int(k - p.first)); v < end; v += step {
			open[(v-b.start)>>6] &^= 1 << (v & 63)
		}
		if to <= limit {
			return
		}
		v += max(0, arith.CeilDiv(limit-v, step)) * step
	}
}
