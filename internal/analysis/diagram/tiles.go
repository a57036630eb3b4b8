package diagram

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

// offset measures how far (v, k) is to the right in zone i, in a way that is constant along its core.
// It is period·v in the band's first row.
func (p *picture) offset(i int, v, k int64) int64 { return p.period*v - p.zones[i].drift*(k-p.band) }

// leftSide and rightSide bound the offset in zone i.
func (p *picture) leftSide(i int, least int64) plane.Constraint {
	return plane.Constraint{V: p.period, K: -p.zones[i].drift, Constant: p.zones[i].drift*p.band - least}
}

func (p *picture) rightSide(i int, most int64) plane.Constraint {
	side := p.leftSide(i, most)
	return plane.Constraint{V: -side.V, K: -side.K, Constant: -side.Constant}
}

// offsets returns the range of offsets at which a side along the core of zone i stays in the zone.
func (p *picture) offsets(i int) (least, most int64) {
	return p.period * p.zones[i].from, p.period * (p.zones[i+1].from - 1)
}

func (p *picture) isTail(i int) bool { return i == len(p.zones)-1 }

// unit is the period of the segment at the start of zone i.
func (p *picture) unit(i int) int64 {
	if p.isTail(i) {
		return p.tail
	}
	return p.zones[i].drift - p.zones[i-1].drift
}

// segment returns the columns of row k that stand for the whole segment at the start of zone i.
func (p *picture) segment(i int, k int64) (from, to int64) {
	from = p.zones[i].from + (k-p.band)*p.zones[i-1].drift/p.period
	if p.isTail(i) {
		return from, p.width
	}
	return from, from + p.unit(i) + 1
}

// spans reports whether a tile with lattice l can span the segment at the start of zone i.
func (p *picture) spans(l lattice, i int) bool {
	return l.contains(p.unit(i), 0) && l.contains(p.zones[i-1].drift, p.period)
}

func (p *picture) latticesFor(i int) []lattice {
	if p.lattices[i] == nil {
		for _, height := range arith.Divisors(p.period) {
			for _, width := range arith.Divisors(p.unit(i)) {
				p.meter.Reserve(int64(len(p.lattices[i]))+width, 24)
				for skew := range width {
					if l := (lattice{width, skew, height}); p.spans(l, i) {
						p.lattices[i] = append(p.lattices[i], l)
					}
				}
			}
		}
		slices.SortStableFunc(p.lattices[i], func(a, b lattice) int { return cmp.Compare(a.width*a.height, b.width*b.height) })
	}
	return p.lattices[i]
}

// wedgeThrough returns a tile through (v, k) that spans the segment at the start of zone i:
// the coarsest lattice that fits there, between sides that are as far apart as they can be.
func (p *picture) wedgeThrough(i int, v, k int64) tile {
	t := tile{v: v, k: k, first: p.band, last: sets.Infinity}
	// edge walks from the segment, in row k, to the first of t's lattice points that is not in the picture.
	edge := func(k, direction, limit int64) int64 {
		from, _ := p.segment(i, k)
		v := from + arith.Mod(t.v+(k-t.k)/t.height*t.skew-from, t.width)
		for v >= 0 && v < limit && p.bits[k].Has(v) {
			v += direction * t.width
		}
		return v
	}
	everyRow := func(holds func(k int64) bool) bool {
		for k := p.band + (t.k-p.band)%t.height; k < p.band+p.period; k += t.height {
			if !holds(k) {
				return false
			}
		}
		return true
	}
	for _, t.lattice = range p.latticesFor(i) {
		if everyRow(func(k int64) bool { _, to := p.segment(i, k); return edge(k, 1, to) >= to }) {
			break
		}
	}

	for z := i - 1; ; z-- {
		least, most := p.offsets(z)
		everyRow(func(k int64) bool { least = max(least, p.offset(z, edge(k, -1, sets.Infinity), k)+1); return true })
		if least > most+1 {
			break
		}
		if t.sides = []plane.Constraint{p.leftSide(z, least)}; z == 0 || !p.spans(t.lattice, z) {
			break
		}
	}
	if len(t.sides) == 0 {
		budget.Stop(errCover)
	}
	for z := i; p.spans(t.lattice, z); z++ {
		if p.isTail(z) {
			if everyRow(func(k int64) bool { return edge(k, 1, p.width) >= p.width }) {
				t.sides = t.sides[:1]
				return t
			}
			break
		}
		least, most := p.offsets(z)
		everyRow(func(k int64) bool { most = min(most, p.offset(z, edge(k, 1, p.width), k)-1); return true })
		if most < least+p.period*(p.unit(z)+1) {
			break
		}
		t.sides = append(t.sides[:1], p.rightSide(z, most))
	}
	if len(t.sides) == 1 {
		budget.Stop(errCover)
	}
	return t
}

// stripThrough returns a tile through (v, k) that runs along the core of its zone: a ray, or evenly spaced rays.
func (p *picture) stripThrough(v, k int64) tile {
	for z := range len(p.zones) - 1 {
		least, most := p.offsets(z)
		here := p.offset(z, v, k)
		if here < least || here > most {
			continue
		}
		rays := func(parts, v, step, count int64) tile {
			from := p.offset(z, v, k)
			sides := []plane.Constraint{p.leftSide(z, from), p.rightSide(z, from+(count-1)*step*p.period)}
			return tile{lattice{step, p.zones[z].drift / parts, p.period / parts}, v, k, p.band, sets.Infinity, sides}
		}
		fits := func(parts, v int64) bool {
			t := rays(parts, v, 1, 1)
			for k := p.band + (k-p.band)%t.height; k < p.band+p.period; k += t.height {
				if !p.fits(t, k) {
					return false
				}
			}
			return p.offset(z, v, k) <= most
		}
		for _, parts := range slices.Backward(arith.Divisors(arith.GCD(p.zones[z].drift, p.period))) {
			if fits(parts, v) {
				best := p.longestRun(v, k, run{}, func(v, _ int64) bool { return fits(parts, v) }, 0)
				return rays(parts, v, best.dv, best.count)
			}
		}
	}
	budget.Stop(errCover)
	return tile{}
}

// tailThrough returns a progression through (v, k) that goes on for ever within row k.
func (p *picture) tailThrough(v, k int64) tile {
	t := tile{lattice{height: 1}, v, k, k, k, []plane.Constraint{{V: 1, Constant: p.tail - p.width}}}
	for _, t.width = range arith.Divisors(p.tail) {
		if p.fits(t, k) {
			break
		}
	}
	for p.bits[k].Has(v - t.width) {
		v -= t.width
	}
	t.sides[0].Constant = -v
	return t
}

// lineThrough returns a finite progression that starts at (v, k) and ends before the band.
func (p *picture) lineThrough(v, k int64) tile {
	var best run
	for dk := range int64(highestStep + 1) {
		best = p.longestRun(v, k, best, func(v, k int64) bool { return k < p.band && p.bits[k].Has(v) }, dk)
	}
	if best.dk == 0 {
		sides := []plane.Constraint{{V: 1, Constant: -v}, {V: -1, Constant: v + (best.count-1)*best.dv}}
		return tile{lattice{best.dv, 0, 1}, v, k, k, k, sides}
	}
	line := plane.Constraint{V: best.dk, K: -best.dv, Constant: best.dv*k - best.dk*v}
	sides := []plane.Constraint{line, {V: -line.V, K: -line.K, Constant: -line.Constant}}
	return tile{lattice{1, 0, best.dk}, v, k, k, k + (best.count-1)*best.dk, sides}
}

// run is count points at steps of (dv, dk), of which gain are open.
type run struct{ dv, dk, count, gain int64 }

// longestRun returns the run of allowed points from (v, k), with the given dk, that covers
// most open ones, or best if none covers more than that.
func (p *picture) longestRun(v, k int64, best run, allowed func(v, k int64) bool, dk int64) run {
	least, most := int64(1), int64(widestStep)
	if dk > 0 {
		most = min(dk*p.stride, widestStep)
		least = -most
	}
	for dv := least; dv <= most; dv++ {
		var gain int64
		for i := int64(0); v+i*dv >= 0 && allowed(v+i*dv, k+i*dk); i++ {
			if p.open[k+i*dk].Has(v + i*dv) {
				if gain++; gain > best.gain {
					best = run{dv, dk, i + 1, gain}
				}
			}
		}
	}
	return best
}
