package diagram

import (
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// Union returns the values that are in some row, for each of the first n states.
func (d *Diagram) Union(meter *budget.Meter, n int) system.Region {
	return d.unionOf(meter, d.stages, n)
}

func (d *Diagram) unionOf(meter *budget.Meter, stages []stage, states int) system.Region {
	union := make(system.Region, states)
	for _, s := range stages {
		lead, parts, segments := d.machine.gather(meter, s, states)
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

// Recurring is Union for the values that are in infinitely many rows. In a shape that repeats for ever, every core
// but the first moves away for good, so those are the ones in the first core and the first segment.
func (d *Diagram) Recurring(meter *budget.Meter, n int) system.Region {
	if d.loop >= 0 {
		return d.unionOf(meter, d.stages[d.loop:], n)
	}
	s := d.stages[len(d.stages)-1]
	_, parts, segments := d.machine.gather(meter, s, n)
	if len(segments) == 0 {
		return parts[0]
	}
	return parts[0].Combine(segments[0], func(core, segment sets.Set) sets.Set {
		return core.Union(spread(meter, segment, s.shape.cuts[0].growth, sets.Infinity))
	})
}

// gather returns the union of a stage's lead rows, in the first n states. Over the rows of its first period, it returns
// the union of each part between the cuts, and of the first copy of each segment.
func (m *machine) gather(meter *budget.Meter, s stage, n int) (lead system.Region, parts, segments []system.Region) {
	cuts, period := s.shape.cuts, s.shape.period
	sums := make([]*row, 2*len(cuts)+2)
	for i := range sums {
		sums[i] = newRow(meter, n, []run{{0, sets.Infinity, 1}}, 0, func(bitvec.Vector, int64, int) {})
	}
	rows := m.rowsFrom(meter, s.first, s.lead+period)
	if s.kept != nil {
		rows = func(yield func(int64, *row) bool) {
			for k := 0; k < len(s.kept) && yield(int64(k), s.kept[k]); k++ {
				meter.Check()
			}
		}
	}
	for k, current := range rows {
		add := func(i int, from, to int64) { sums[i] = accumulate(meter, sums[i], current, from, to) }
		if k < s.lead {
			add(0, 0, sets.Infinity)
			continue
		}
		var from int64
		for i, c := range cuts {
			at := c.at(k-s.lead, period)
			add(2*i+1, from, at)
			add(2*i+2, at, at+arith.Abs(c.growth))
			if from = at; c.growth < 0 {
				from -= s.shape.repeats * c.growth
			}
		}
		add(len(sums)-1, from, sets.Infinity)
	}
	for i, sum := range sums[1:] {
		if i%2 == 0 {
			parts = append(parts, sum.region(n))
		} else {
			segments = append(segments, sum.region(n))
		}
	}
	return sums[0].region(n), parts, segments
}

// accumulate adds the values of r in [from, to) to sum, and returns the result.
func accumulate(meter *budget.Meter, sum, r *row, from, to int64) *row {
	added := slices.Concat([]run{{0, from, 1}}, common(r.runs(), []run{{from, to, 1}}), []run{{to, sets.Infinity, 1}})
	if old := sum.runs(); !slices.Equal(common(old, added), old) {
		sum = newRow(meter, sum.tracks, common(old, added), 0, sum.fill)
	}
	for _, b := range sum.blocks {
		for t := 0; t < sum.tracks && from < b.end() && b.start < to; t++ {
			r.addTo(b.track(t), b.start, t, from, to)
		}
	}
	return sum
}
