package diagram

import (
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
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
// It accepts segments that shrink only if jump is set and they last long enough.
func (m *machine) findShape(meter *budget.Meter, x, y *row, period int64, jump bool) (shape, bool) {
	cuts, ok := m.align(x, y, period, jump)
	if !ok {
		return shape{}, false
	}
	repeats := m.prove(meter, x, cuts, period, leastJump/period+2)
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
	current := x
	var spare *row
	for phase := range period {
		if repeats = min(repeats, m.windowsAllow(current, cuts, phase, period)); repeats < least {
			return 0
		}
		next := m.step(meter, current, spare)
		if phase > 0 {
			spare = current
		}
		current = next
	}
	if !pumpsTo(x, current, cuts) || !pumpsTo(m.fixed, m.fixed, cuts) {
		return 0
	}
	return repeats
}

// windowsAllow checks the windows of the cuts in r, and returns how often r can be pumped.
func (m *machine) windowsAllow(r *row, cuts []cut, phase, period int64) int64 {
	repeats, margin := int64(sets.Infinity), 2*m.stride
	for i, c := range cuts {
		from, unit := c.at(phase, period)-margin, arith.Abs(c.growth)
		room := r.size() + unit + 2*margin
		if i+1 < len(cuts) {
			room = cuts[i+1].at(phase, period) - margin - from
		}
		if from < 0 || room < unit+2*margin {
			return 0
		}
		if c.growth > 0 {
			room = unit + 2*margin
		}
		length, _ := m.agree(r, from, r, from+unit, room-unit)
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
	last := cuts[len(cuts)-1]
	threshold := max(x.size(), last.position+arith.Mul(n, max(-last.growth, 0))) + arith.Mul(n, last.drift+last.growth)
	y := newRow(meter, x.tracks, max(wordsFor(threshold, x.period), int64(m.fixed.words)), x.period, nil)
	for t := range x.tracks {
		meter.Check()
		out := y.track(t)
		var from, to int64
		for _, c := range cuts {
			x.addTo(out, to, t, from, c.position-from)
			from, to = c.position, to+c.position-from
			if c.growth < 0 {
				from -= n * c.growth
				continue
			}
			x.addTo(out, to, t, from, c.growth)
			for filled := c.growth; filled < n*c.growth; filled *= 2 {
				out.AddRange(to+filled, out, to, min(filled, n*c.growth-filled))
			}
			to += n * c.growth
		}
		x.addTo(out, to, t, from, y.size()-to)
	}
	y.trim(m.fixed.words)
	return y
}

// agree is the function of that name, on the rows together with the fixed tracks.
// The track is negative if it is a fixed one that differs first.
func (m *machine) agree(a *row, i int64, b *row, j, n int64) (count int64, track int) {
	count, track = agree(a, i, b, j, n)
	if i != j {
		if fixed, _ := agree(m.fixed, i, m.fixed, j, count); fixed < count {
			return fixed, -1
		}
	}
	return count, track
}
