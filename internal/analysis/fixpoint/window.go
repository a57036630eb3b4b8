package fixpoint

import (
	"cmp"
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/math/sets"
)

type interval = system.Interval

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
	zones, period := system.Zones(c.sys.Guards(), c.base, c.open)
	for _, edges := range c.sys {
		for _, e := range edges {
			if e.Reset {
				zones = append(zones, interval{From: e.Update, To: e.Update + 1})
			}
		}
	}
	slices.SortFunc(zones, func(a, b interval) int { return cmp.Compare(a.From, b.From) })
	return zones, period
}

// windowsAround covers the zones with windows, each with reach values to pump from on either side.
func windowsAround(zones []interval, reach int64) []window {
	// What is pumped across a band stops less than 2·reach short of its end, so this takes it in.
	margin := 3 * reach
	var hulls []interval
	for _, zone := range zones {
		if n := len(hulls); n > 0 && zone.From-hulls[n-1].To < 2*(margin+reach+64) {
			hulls[n-1].To = max(hulls[n-1].To, zone.To)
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
		w.seeded = interval{From: max(0, hull.From-margin), To: hull.To + margin}
		w.From = max(0, w.seeded.From-reach)
		w.To = w.From + (w.seeded.To+reach-w.From+63)&^63
		w.bands = interval{To: sets.Infinity}
		if i > 0 {
			w.bands.From = hulls[i-1].To
		}
		if i+1 < len(hulls) {
			w.bands.To = hulls[i+1].From
		}
	}
	return windows
}

// absorb adds a saturated window to what is derived, with all that can be pumped from it.
func (c *component) absorb(w window, rows []bitvec.Vector, period, stride int64) {
	size := w.To - w.From
	upFrom, upPeriod := c.pump(rows, w.seeded.To-w.From-stride, size-stride, period, stride)
	var downFrom, downPeriod int64
	if w.From > 0 {
		downFrom, downPeriod = c.pump(rows, w.seeded.From-w.From, 0, -period, stride)
	}
	for s, row := range rows {
		c.meter.Check()
		if row.Next(0, size) == size {
			continue
		}
		var found sets.Set
		switch at := upFrom + stride; {
		case upPeriod == 0:
			found = sets.FromBits(row, size, w.From)
		case w.From == 0 && w.bands.To == sets.Infinity:
			found = sets.Lasso(row, at, upPeriod)
		default:
			to := w.bands.To
			if to != sets.Infinity {
				to = w.From + at + ((to-w.To)/upPeriod+1)*upPeriod
			}
			found = sets.FromBits(row, size, w.From).Union(sets.Repeat(row, at, upPeriod, w.From+at, to))
		}
		if downPeriod > 0 {
			to, copies := w.From+downFrom, (w.From-w.bands.From)/downPeriod+1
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
