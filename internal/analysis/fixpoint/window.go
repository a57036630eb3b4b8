package fixpoint

import (
	"cmp"
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
)

// interval is the counter values in [from, to).
type interval struct{ from, to int64 }

// window is an interval of counter values that is held as bits.
type window struct {
	interval
	// seeded is the middle part, where what is already derived is taken in.
	seeded interval
	// bands extends the window up to the nearest zones outside it.
	bands interval
}

// zones returns the places where the rule is not periodic, in order, and its period between them.
func (c *component) zones() ([]interval, int64) {
	zones, period := []interval{{}}, int64(1)
	add := func(zone interval) {
		if zone != zones[len(zones)-1] {
			zones = append(zones, zone)
		}
	}
	for _, set := range slices.Concat(c.sys.Guards(), c.base, c.open) {
		for piece := range set.Pieces() {
			if piece.To-piece.From < 2*piece.Period {
				add(interval{piece.From, piece.To})
				continue
			}
			if piece.From > 0 {
				add(interval{piece.From, piece.From})
			}
			if period = arith.LCM(period, piece.Period); period > limits.Period {
				budget.Stop(sets.ErrPeriod)
			}
		}
	}
	for _, edges := range c.sys {
		for _, e := range edges {
			if e.Reset {
				add(interval{e.Update, e.Update + 1})
			}
		}
	}
	slices.SortFunc(zones, func(a, b interval) int { return cmp.Compare(a.from, b.from) })
	return zones, period
}

// windowsAround covers the zones with windows, each with reach values to pump from on either side.
func windowsAround(zones []interval, reach int64) []window {
	// What is pumped across a band stops less than 2·reach short of its end, so this takes it in.
	margin := 3 * reach
	var hulls []interval
	for _, zone := range zones {
		if n := len(hulls); n > 0 && zone.from-hulls[n-1].to < 2*(margin+reach+64) {
			hulls[n-1].to = max(hulls[n-1].to, zone.to)
		} else {
			hulls = append(hulls, zone)
		}
	}
	if len(hulls) == 1 {
		margin = 0
	}
	windows := make([]window, len(hulls))
	for i, hull := range hulls {
		w := &windows[i]
		w.seeded = interval{max(0, hull.from-margin), hull.to + margin}
		w.from = max(0, w.seeded.from-reach)
		w.to = w.from + (w.seeded.to+reach-w.from+63)&^63
		w.bands = interval{0, sets.Infinity}
		if i > 0 {
			w.bands.from = hulls[i-1].to
		}
		if i+1 < len(hulls) {
			w.bands.to = hulls[i+1].from
		}
	}
	return windows
}

// absorb adds a saturated window to what is derived, with all that can be pumped from it.
func (c *component) absorb(w window, rows []bitvec.Vector, period, stride int64) {
	size := w.to - w.from
	upFrom, upPeriod := c.pump(rows, w.seeded.to-w.from-stride, size-stride, period, stride)
	var downFrom, downPeriod int64
	if w.from > 0 {
		downFrom, downPeriod = c.pump(rows, w.seeded.from-w.from, 0, -period, stride)
	}
	for s, row := range rows {
		c.meter.Check()
		if row.Next(0, size) == size {
			continue
		}
		var found sets.Set
		switch at := upFrom + stride; {
		case upPeriod == 0:
			found = sets.FromBits(row, size, w.from)
		case w.from == 0 && w.bands.to == sets.Infinity:
			found = sets.Lasso(row, at, upPeriod)
		default:
			to := w.bands.to
			if to != sets.Infinity {
				to = w.from + at + ((to-w.to)/upPeriod+1)*upPeriod
			}
			found = sets.FromBits(row, size, w.from).Union(sets.Repeat(row, at, upPeriod, w.from+at, to))
		}
		if downPeriod > 0 {
			to, copies := w.from+downFrom, (w.from-w.bands.from)/downPeriod+1
			found = found.Union(sets.Repeat(row, downFrom-downPeriod, downPeriod, to-copies*downPeriod, to))
		}
		c.derived[s] = found.Union(c.derived[s])
	}
}

// pump looks at the slices of stride values that start at first, first+step, … up to last,
// and returns the first one that occurs again, with the distance to its copy, or 0 if none does.
//
// No step crosses a slice, and nothing outside the window was used. So all that was derived beyond
// the slice was derived from the slice alone, by a rule that is periodic there. The copy of the
// slice therefore derives a copy of all that, including the next copy of the slice, and so on for
// as long as the shifted window stays within the band.
func (c *component) pump(rows []bitvec.Vector, first, last, step, stride int64) (at, distance int64) {
	seen := map[uint64]int64{}
	hash := sliceHash{rows: rows, width: stride}
	for here := first; here >= min(first, last) && here <= max(first, last); here += step {
		c.meter.Check()
		key := hash.at(here, step)
		earlier, ok := seen[key]
		differs := func(row bitvec.Vector) bool { return bitvec.Agree(row, earlier, row, here, stride) < stride }
		if ok && !slices.ContainsFunc(rows, differs) {
			return earlier, arith.Abs(here - earlier)
		}
		seen[key] = here
	}
	return 0, 0
}
