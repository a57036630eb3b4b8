package diagram

// The choice of a large tile through a point of the picture.

import (
	"cmp"
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
	"ocasmt/internal/math/sets"
)

// The search for a good tile through a point tries steps up to these. Larger ones only save cells.
const (
	widestStep  = 12
	highestStep = 8
)

// position returns where in row k the value v of the band's first row is, if it moves with zone i.
func (p *picture) position(i int, v, k int64) int64 {
	return v + arith.FloorDiv(arith.Mul(k-p.band, p.zones[i].drift), p.period)
}

// offset measures how far (v, k) is to the right in zone i, in a way that is constant along its core.
// It is period·v in the band's first row.
func (p *picture) offset(i int, v, k int64) int64 {
	if v == sets.Infinity {
		return v
	}
	return arith.Add(arith.Mul(p.period, v), -p.zones[i].drift*(k-p.band))
}

// leftSide and rightSide bound the offset in zone i.
func (p *picture) leftSide(i int, least int64) plane.Constraint {
	drift := p.zones[i].drift
	g := arith.GCD(p.period, drift)
	return plane.Constraint{V: p.period / g, K: -drift / g, Constant: arith.Add(arith.Mul(drift/g, p.band), -arith.CeilDiv(least, g))}
}

func (p *picture) rightSide(i int, most int64) plane.Constraint {
	beyond := p.leftSide(i, most+1)
	return plane.Constraint{V: -beyond.V, K: -beyond.K, Constant: -beyond.Constant - 1}
}

// offsets returns the range of offsets at which a side along the core of zone i stays in the zone.
func (p *picture) offsets(i int) (least, most int64) {
	if most = sets.Infinity; i+1 < len(p.zones) {
		most = p.offset(i, p.zones[i+1].cut-1, p.band)
	}
	return p.offset(i, p.zones[i].from, p.band), most
}

// sideOffsets is offsets for a tile that spans a segment or a run. Its sides keep clear of the first copy of a segment that grows.
// That copy stands for those that pumping adds, so a tile may cover a part of it only if it spans the segment.
func (p *picture) sideOffsets(i int) (least, most int64) {
	least, most = p.offsets(i)
	if growth := p.zones[i].growth; growth > 0 {
		least += p.period * (growth + 1)
	}
	return least, most
}

// zoneOf returns the zone of a point of the band that is in no segment.
func (p *picture) zoneOf(v, k int64) int {
	for i := range p.zones {
		if least, most := p.offsets(i); least <= p.offset(i, v, k) && p.offset(i, v, k) <= most {
			return i
		}
	}
	budget.Stop(errCover)
	return 0
}

// spans reports whether a tile with lattice l can span the segment at the start of zone i.
func (p *picture) spans(l lattice, i int) bool {
	return l.contains(p.zones[i].drift, p.period) && l.contains(p.zones[i-1].drift, p.period)
}

// latticesFor returns those that have (unit, 0) and (drift, period), coarsest first.
func (p *picture) latticesFor(unit, drift int64) []lattice {
	list := p.lattices[[2]int64{unit, drift}]
	if list != nil {
		return list
	}
	for _, height := range arith.Divisors(p.period) {
		for _, width := range arith.Divisors(unit) {
			p.meter.Reserve(int64(len(list))+width, 24)
			for skew := range width {
				if l := (lattice{width, skew, height}); l.contains(drift, p.period) {
					list = append(list, l)
				}
			}
		}
	}
	slices.SortStableFunc(list, func(a, b lattice) int { return cmp.Compare(a.width*a.height, b.width*b.height) })
	p.lattices[[2]int64{unit, drift}] = list
	return list
}

// runThrough returns a tile through (v, k) that spans its run.
func (p *picture) runThrough(v, k int64) tile {
	b, i := &p.bits.blocks[p.bits.locate(v)], p.zoneOf(v, k)
	return p.wedgeThrough(v, k, i, i, b.period, func(int64) int64 { return b.tailStart() })
}

// wedgeThrough returns a tile through (v, k) that spans a part of the band with the period unit, which begins
// at start in each row. It has the coarsest lattice that fits there, between sides that are as far apart as
// they can be: one in zone left or before it, and one in zone right or after it.
func (p *picture) wedgeThrough(v, k int64, left, right int, unit int64, start func(k int64) int64) tile {
	t := tile{v: v, k: k, first: p.band, last: p.last}
	everyRow := func(holds func(k, inside int64) bool) bool {
		for k := p.band + (t.k-p.band)%t.height; k < p.band+p.period; k += t.height {
			if !holds(k, t.pointFrom(start(k), k)) {
				return false
			}
		}
		return true
	}
	for _, t.lattice = range p.latticesFor(unit, p.zones[left].drift) {
		if everyRow(func(k, v int64) bool { return p.firstMissing(k, v, v+unit, t.width) >= v+unit }) {
			break
		}
	}
	// gaps has, for each row, the nearest points of the lattice that are not in the picture.
	type gap struct{ k, before, after int64 }
	var gaps []gap
	everyRow(func(k, v int64) bool {
		gaps = append(gaps, gap{k, p.lastMissing(k, v, t.width), p.firstMissing(k, v, sets.Infinity, t.width)})
		return true
	})
	for i := left; i == left || i >= 0 && p.spans(t.lattice, i+1); i-- {
		least, most := p.sideOffsets(i)
		for _, g := range gaps {
			least = max(least, p.offset(i, g.before, g.k)+1)
		}
		if least-1 > most {
			break
		}
		t.sides = []plane.Constraint{p.leftSide(i, least)}
	}
	complete := false
	for i := right; len(t.sides) > 0 && (i == right || i < len(p.zones) && p.spans(t.lattice, i)); i++ {
		least, most := p.sideOffsets(i)
		for _, g := range gaps {
			if g.after != sets.Infinity {
				most = min(most, p.offset(i, g.after, g.k)-1)
			}
		}
		if most < least {
			break
		}
		if t.sides, complete = t.sides[:1], true; most != sets.Infinity {
			t.sides = append(t.sides, p.rightSide(i, most))
		}
	}
	if !complete {
		budget.Stop(errCover)
	}
	return t
}

// stripThrough returns a tile through (v, k) that runs along the core of its zone: a ray, or evenly spaced rays.
func (p *picture) stripThrough(v, k int64) tile {
	i := p.zoneOf(v, k)
	_, most := p.offsets(i)
	drift := p.zones[i].drift
	// A ray has so many points in a period.
	fits := func(points, v int64) bool {
		dv, dk := drift/points, p.period/points
		for n := -((k - p.band) / dk); k+n*dk < p.band+p.period; n++ {
			if !p.has(v+n*dv, k+n*dk) {
				return false
			}
		}
		return p.offset(i, v, k) <= most
	}
	divisors := arith.Divisors(arith.GCD(drift, p.period))
	slices.Reverse(divisors)
	points := divisors[slices.IndexFunc(divisors, func(points int64) bool { return points == 1 || fits(points, v) })]
	best := p.longestLine(v, k, line{}, func(v, _ int64) bool { return fits(points, v) }, 0)
	sides := []plane.Constraint{p.leftSide(i, p.offset(i, v, k)), p.rightSide(i, p.offset(i, v+(best.count-1)*best.dv, k))}
	return tile{lattice{best.dv, drift / points, p.period / points}, v, k, p.band, p.last, sides}
}

// progressionThrough returns a progression through (v, k), within row k, that spans its run.
func (p *picture) progressionThrough(v, k int64) tile {
	t, period := tile{lattice{height: 1}, v, k, k, k, nil}, p.bits.blocks[p.bits.locate(v)].period
	for _, t.width = range arith.Divisors(period) {
		if p.firstMissing(k, v, v+period, t.width) >= v+period {
			break
		}
	}
	t.sides = []plane.Constraint{{V: 1, Constant: -p.lastMissing(k, v, t.width) - t.width}}
	if end := p.firstMissing(k, v, sets.Infinity, t.width); end != sets.Infinity {
		t.sides = append(t.sides, plane.Constraint{V: -1, Constant: end - 1})
	}
	return t
}

// lineThrough returns a finite progression that starts at (v, k) and ends before the band.
func (p *picture) lineThrough(v, k int64) tile {
	var best line
	for dk := range int64(highestStep + 1) {
		best = p.longestLine(v, k, best, func(v, k int64) bool { return k < p.band && p.has(v, k) }, dk)
	}
	if best.dk == 0 {
		sides := []plane.Constraint{{V: 1, Constant: -v}, {V: -1, Constant: v + (best.count-1)*best.dv}}
		return tile{lattice{best.dv, 0, 1}, v, k, k, k, sides}
	}
	side := plane.Constraint{V: best.dk, K: -best.dv, Constant: arith.Add(arith.Mul(best.dv, k), -arith.Mul(best.dk, v))}
	sides := []plane.Constraint{side, {V: -side.V, K: -side.K, Constant: -side.Constant}}
	return tile{lattice{1, 0, best.dk}, v, k, k, k + (best.count-1)*best.dk, sides}
}

// line is count points at steps of (dv, dk), of which gain are open.
type line struct{ dv, dk, count, gain int64 }

// longestLine returns the line of allowed points from (v, k), with the given dk, that covers
// most open ones, or best if none covers more than that. It stays out of the runs.
func (p *picture) longestLine(v, k int64, best line, allowed func(v, k int64) bool, dk int64) line {
	least, most := int64(1), int64(widestStep)
	if dk > 0 {
		most = min(dk*p.stride, widestStep)
		least = -most
	}
	b := &p.open.blocks[p.open.locate(v)]
	for dv := least; dv <= most; dv++ {
		var gain int64
		for i, at := int64(0), v; at >= b.start && at < b.tailStart() && allowed(at, k+i*dk); i, at = i+1, at+dv {
			if b.track(int(k + i*dk - p.first)).Has(at - b.start) {
				if gain++; gain > best.gain {
					best = line{dv, dk, i + 1, gain}
				}
			}
		}
	}
	return best
}
