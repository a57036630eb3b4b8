package diagram

import (
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
)

// shape says how a row changes in one period. The package comment has the definitions.
type shape struct {
	period int64
	cuts   []cut
	// repeats is the number of periods that the shape is proved for, or sets.Infinity.
	repeats int64
}

// cut lies in a periodic segment.
type cut struct {
	position, growth int64
	// drift is how far the core to its left moves in a period: the sum of the growths before it.
	drift int64
}

// at returns the position of c after phase of the period's steps.
func (c cut) at(phase, period int64) int64 {
	return c.position + arith.FloorDiv(arith.Mul(phase, c.drift), period)
}

// findShape looks for a shape that takes x to y, which is period steps later, and proves it.
// It accepts segments that shrink only if they last for leastJump rows.
func (m *machine) findShape(meter *budget.Meter, x, y *row, period, leastJump int64) (shape, bool) {
	least := max(leastJump/period, leastRepeats)
	cuts, ok := m.align(x, y, period, least)
	if !ok {
		return shape{}, false
	}
	if len(cuts) == 0 && pumpsTo(x, y, nil) {
		return shape{period, nil, sets.Infinity}, true
	}
	repeats := m.prove(meter, x, cuts, period, least)
	return shape{period, cuts, repeats}, repeats > 0
}

// prove applies the stopping rule, and returns the number of periods for which the shape holds:
// sets.Infinity, a number that is at least least, or 0. It relies on nothing about how the cuts were found.
func (m *machine) prove(meter *budget.Meter, x *row, cuts []cut, period, least int64) int64 {
	var drift int64
	for _, c := range cuts {
		if c.growth == 0 || c.drift != drift || arith.Abs(drift) > arith.Mul(period, m.stride) {
			return 0
		}
		drift += c.growth
	}
	repeats := int64(sets.Infinity)
	for phase, current := range m.rowsFrom(meter, x, period+1) {
		if phase < period {
			repeats = min(repeats, m.windowsAllow(current, cuts, phase, period))
		} else if !pumpsTo(x, current, cuts) {
			return 0
		}
		if repeats < least {
			return 0
		}
	}
	return repeats
}

// windowsAllow checks the windows of the cuts in r, and returns how often r can be pumped.
func (m *machine) windowsAllow(r *row, cuts []cut, phase, period int64) int64 {
	repeats, margin := int64(sets.Infinity), 2*m.stride
	for i, c := range cuts {
		from, unit := c.at(phase, period)-margin, arith.Abs(c.growth)
		room := r.blocks[len(r.blocks)-1].end() + unit + 2*margin
		if i+1 < len(cuts) {
			room = cuts[i+1].at(phase, period) - margin - from
		}
		if from < 0 || room < unit+2*margin {
			return 0
		}
		if c.growth > 0 {
			room = unit + 2*margin
		}
		length, _ := agree(r, from, r, from+unit, room-unit)
		if length < 2*margin {
			return 0
		}
		if c.growth < 0 {
			repeats = min(repeats, (length-2*margin)/unit+1)
		}
	}
	return repeats
}

// pumpsTo reports whether y is pump(x).
func pumpsTo(x, y *row, cuts []cut) bool {
	var from, drift int64
	for _, c := range cuts {
		// A growing segment has X[c, c+g) twice: once as the end of this part, and again as the start of the next.
		n := c.position + max(c.growth, 0) - from
		if same, _ := agree(x, from, y, from+drift, n); same < n {
			return false
		}
		from, drift = c.position+max(-c.growth, 0), drift+c.growth
	}
	same, _ := agree(x, from, y, from+drift, sets.Infinity)
	return same == sets.Infinity
}

// pump returns pump^n(x).
func (m *machine) pump(meter *budget.Meter, x *row, cuts []cut, n int64) *row {
	// A part of the result is a range of another row, moved by shift.
	type part struct {
		source          *row
		from, to, shift int64
	}
	var parts []part
	var from, shift int64
	for _, c := range cuts {
		parts, from = append(parts, part{x, from, c.position, shift}), c.position
		change := arith.Mul(n, c.growth)
		if c.growth < 0 {
			from = arith.Add(from, -change)
		} else {
			parts = append(parts, part{x.repeat(meter, from, c.growth), 0, change, from + shift})
		}
		if shift = arith.Add(shift, change); arith.Add(from, shift) > limits.Threshold {
			budget.Stop(sets.ErrThreshold)
		}
	}
	parts = append(parts, part{x, from, sets.Infinity, shift})

	var runs []run
	for _, p := range parts {
		for _, u := range common(p.source.runs(), []run{{p.from, p.to, 1}}) {
			if u.from = arith.Add(u.from, p.shift); u.to != sets.Infinity {
				u.to = arith.Add(u.to, p.shift)
			}
			runs = append(runs, u)
		}
	}
	y := newRow(meter, x.tracks, runs, m.gap(), func(dst bitvec.Vector, base int64, t int) {
		for _, p := range parts {
			p.source.addTo(dst, base-p.shift, t, p.from, p.to)
		}
	})
	y.trim()
	return y
}

// repeat returns the row that has the length values of r from from on, over and over, with its least period.
func (r *row) repeat(meter *budget.Meter, from, length int64) *row {
	period := length
	for _, period = range arith.Divisors(length) {
		if same, _ := agree(r, from, r, from+period, length-period); same == length-period {
			break
		}
	}
	return newRow(meter, r.tracks, []run{{0, sets.Infinity, period}}, 0, func(dst bitvec.Vector, _ int64, t int) {
		r.addTo(dst, from, t, from, from+period)
		for filled := period; filled < dst.Len(); filled *= 2 {
			dst.AddRange(filled, dst, 0, filled)
		}
	})
}
