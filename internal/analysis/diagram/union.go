package diagram

import (
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// Union returns the configurations that are in some row.
func (d *Diagram) Union(meter *budget.Meter) system.Region {
	union := make(system.Region, len(d.machine.moves))
	for _, s := range d.stages {
		lead, parts, segments := d.machine.gather(meter, s)
		n := s.shape.repeats
		if n != sets.Infinity {
			n--
		}
		for t := range union {
			meter.Check()
			union[t] = union[t].Union(lead[t]).Union(parts[0][t])
			for i, c := range s.shape.cuts {
				// A growing segment fills the wedge between two cores. One that shrinks leaves a wedge behind.
				across := c.drift + c.growth
				if c.growth < 0 {
					across = -c.growth
				}
				union[t] = union[t].
					Union(wedge(meter, segments[i][t], c.drift, across, n)).
					Union(spread(meter, parts[i+1][t], c.drift+c.growth, n))
			}
		}
	}
	return union
}

// Recurring returns the configurations that are in infinitely many rows. Every core but the first
// moves away for good, so those are the ones in the first core and the first segment.
func (d *Diagram) Recurring(meter *budget.Meter) system.Region {
	s := d.stages[len(d.stages)-1]
	_, parts, segments := d.machine.gather(meter, s)
	if len(segments) == 0 {
		return parts[0]
	}
	return parts[0].Combine(segments[0], func(core, segment sets.Set) sets.Set {
		return core.Union(spread(meter, segment, s.shape.cuts[0].growth, sets.Infinity))
	})
}

// gather returns the union of a stage's lead rows. Over the rows of its first period, it returns
// the union of each part between the cuts, and of the first copy of each segment.
func (m *machine) gather(meter *budget.Meter, s stage) (lead system.Region, parts, segments []system.Region) {
	current, cuts, period := s.first, s.shape.cuts, s.shape.period
	var spare *row
	advance := func() {
		next := m.step(meter, current, spare)
		if current != s.first {
			spare = current
		}
		current = next
	}
	sums := make([]*row, 2*len(cuts)+2)
	add := func(i int, from, to int64) { sums[i] = accumulate(meter, sums[i], current, from, to) }
	add(0, 0, 0)
	for range s.lead {
		add(0, 0, sets.Infinity)
		advance()
	}
	for phase := range period {
		var from int64
		for i, c := range cuts {
			at := c.at(phase, period)
			add(2*i+1, from, at)
			add(2*i+2, at, at+arith.Abs(c.growth))
			if from = at; c.growth < 0 {
				from -= s.shape.repeats * c.growth
			}
		}
		add(len(sums)-1, from, sets.Infinity)
		advance()
	}
	for i, sum := range sums[1:] {
		if i%2 == 0 {
			parts = append(parts, sum.region())
		} else {
			segments = append(segments, sum.region())
		}
	}
	return sums[0].region(), parts, segments
}

// accumulate adds the values of r in [from, to) to sum, which may be nil, and returns the result.
func accumulate(meter *budget.Meter, sum, r *row, from, to int64) *row {
	threshold := to
	if to == sets.Infinity {
		threshold = max(from, r.tailStart())
	}
	if sum == nil || sum.tailStart() < threshold {
		wider := newRow(meter, r.tracks, wordsFor(threshold+threshold/4, r.period), r.period, nil)
		for t := 0; sum != nil && t < r.tracks; t++ {
			sum.addTo(wider.track(t), 0, t, 0, wider.size())
		}
		sum = wider
	}
	r.eachTrack(meter, func(t int) { r.addTo(sum.track(t), from, t, from, min(to, sum.size())-from) })
	return sum
}

// spread returns the union of s + i·step for i from 0 to n. If n is sets.Infinity, step is not negative.
func spread(meter *budget.Meter, s sets.Set, step, n int64) sets.Set {
	if step == 0 || s.IsEmpty() {
		return s
	}
	if n == sets.Infinity {
		// Each residue of step has its least member below this.
		threshold := s.Threshold() + arith.LCM(s.Period(), step)
		meter.Reserve((threshold+step)/8, 4)
		word := bitvec.New(threshold + step)
		spread(meter, s.Intersect(sets.Range(0, threshold)), step, threshold/step+1).AddTo(word, 0)
		return sets.Lasso(word, threshold, step)
	}
	for done := int64(1); done <= n; done *= 2 {
		meter.Check()
		s = s.Union(s.Shift(arith.Mul(min(done, n+1-done), step)))
	}
	return s
}

// wedge returns the union of s + i·a + j·b for i + j up to n.
func wedge(meter *budget.Meter, s sets.Set, a, b, n int64) sets.Set {
	if n == sets.Infinity {
		return spread(meter, spread(meter, s, a, n), b, n)
	}
	// A triangle is a square and two triangles of half its size.
	var union sets.Set
	for ; n >= 0 && !s.IsEmpty(); n -= n/2 + 1 {
		union = union.Union(spread(meter, spread(meter, s, a, n/2), b, n/2))
		s = s.Shift((n/2 + 1) * a).Union(s.Shift((n/2 + 1) * b))
	}
	return union
}
