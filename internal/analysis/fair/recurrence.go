package fair

// Weak constraints. The counter values fall into a few bands, in each of which the guards and the
// constraints have some period P, and into finite zones between the bands. A fair run is of one of three kinds.
//
//   - It ends up in the top band, with no reset. Then it has infinitely many points below which it never
//     falls again. Shifted down by a multiple of P, each lies in the band's first period, and the run from there
//     still comes to the next. So the runs that return for ever to the first period, up to such a shift, show all of these.
//   - It ends up in another band, with no reset. Then it can be closed to a cycle, and that can be shifted until
//     its lowest point is in the first period. If the runs that return there need a height of H, then they can be
//     shifted up until they are within H of the band's end. That last stretch is made a zone.
//   - Infinitely often it resets, or climbs over the border of a band, or takes a step in a zone that does not go down.
//
// In each case the run takes one of finitely many marked steps for ever, and meets all the constraints in between.
// That is a greatest fixpoint in which each round is a few exact untils, and removes a marked step or is the last.

import (
	"slices"

	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// recurrence shows fair runs: from each configuration in starts, a marked step
// and then a path through every Often lead to starts again.
type recurrence struct {
	part
	marked system.System
	starts system.Region
	// For a band, starts lies in the period that begins at base. The runs can be shifted
	// by any multiple of the period that keeps their start below end. Otherwise period is 0.
	base, period, end int64
}

// weak finds the seeds of a part, reading each of its constraints as a weak one.
func (s *search) weak(p part) {
	lists := [][]sets.Set{p.sys.Guards()}
	p.constraints = slices.Clone(p.constraints)
	for i, c := range p.constraints {
		lists, p.constraints[i].Strong = append(lists, c.Often), false
	}
	zones, period := system.Zones(lists...)
	var borders []int64
	var banded sets.Set
	from := int64(0)
	for _, zone := range append(zones, system.Interval{From: sets.Infinity, To: sets.Infinity}) {
		if band := (system.Interval{From: from, To: zone.From}); band.To-band.From > 2*period+16 {
			borders, banded = append(borders, band.From, band.To), banded.Union(sets.Range(band.From, s.band(p, band, period)))
		}
		from = max(from, zone.To)
	}
	p = s.unsettled(p)
	rising := map[int64]sets.Set{}
	r := &recurrence{part: p, marked: mark(p.sys, func(e system.Edge) sets.Set {
		if e.Reset {
			return sets.All()
		}
		values, ok := rising[e.Update]
		if !ok {
			values = banded.Complement()
			for _, border := range borders[:len(borders)-1] {
				values = values.Union(sets.Range(border-e.Update, border))
			}
			rising[e.Update] = values
		}
		return values
	})}
	r.solve(s.meter)
	s.record(r)
}

// band finds the seeds of the runs that stay in a band. It returns where the stretch begins that is left for a zone.
func (s *search) band(p part, band system.Interval, period int64) int64 {
	inBand := func(to int64) *recurrence {
		r := &recurrence{part: p, base: band.From, period: period, end: to}
		r.sys = keep(p.sys, func(e system.Edge) sets.Set { return sets.If(!e.Reset) })
		r.part = r.within(s.meter, system.Uniform(len(p.sys), sets.Range(band.From, to)))
		first := sets.Range(band.From, band.From+period)
		r.marked = mark(r.sys, func(system.Edge) sets.Set { return first })
		r.solve(s.meter)
		return r
	}
	all := inBand(band.To)
	if band.To == sets.Infinity || all.starts.IsEmpty() {
		s.record(all)
		return band.To
	}
	for height := period + min(p.sys.Stride(), band.To); ; height = arith.Mul(height, 2) {
		height = min(height, band.To-band.From)
		if r := inBand(band.From + height); r.starts.Equal(all.starts) {
			r.end = band.From + ((band.To-band.From-height)/period+1)*period
			s.record(r)
			return r.end
		}
	}
}

// keep returns the edges of a system, each at those of its values that allowed gives it.
func keep(sys system.System, allowed func(system.Edge) sets.Set) system.System {
	kept := make(system.System, len(sys))
	for s, edges := range sys {
		for _, e := range edges {
			if e.Guard = e.Guard.Intersect(allowed(e)); !e.Guard.IsEmpty() {
				kept[s] = append(kept[s], e)
			}
		}
	}
	return kept
}

// mark is keep for the resets and the edges that do not go down.
func mark(sys system.System, allowed func(system.Edge) sets.Set) system.System {
	return keep(sys, func(e system.Edge) sets.Set {
		if e.Update < 0 {
			return sets.Set{}
		}
		return allowed(e)
	})
}

func (s *search) record(r *recurrence) {
	if !r.starts.IsEmpty() {
		if s.add(r.part, r.copies(r.starts)); s.constructive {
			s.recurrences = append(s.recurrences, r)
		}
	}
}

// solve finds the greatest set of starts.
func (r *recurrence) solve(meter *budget.Meter) {
	possible := r.trim(meter, r.sources(meter))
	for r.starts = r.marked.Pre(meter, possible); !r.starts.IsEmpty(); {
		stages := r.stages(meter, r.starts)
		fewer := r.starts.Intersect(r.marked.Pre(meter, stages[0]))
		if fewer.Equal(r.starts) {
			return
		}
		r.starts = fewer
	}
}

// stages returns, for each i, the configurations with a path through the Oftens from the i-th on, in order,
// and then to goal, or in the top band to a copy of it. The last has no Often left.
func (r *recurrence) stages(meter *budget.Meter, goal system.Region) []system.Region {
	n := len(r.constraints)
	stages := make([]system.Region, n+1)
	stages[n] = fixpoint.EF(meter, r.sys, r.returns(goal))
	for i := n - 1; i >= 0; i-- {
		stages[i] = fixpoint.EF(meter, r.sys, r.constraints[i].Often.Intersect(stages[i+1]))
	}
	return stages
}

// returns gives the configurations that count as coming back to goal.
func (r *recurrence) returns(goal system.Region) system.Region {
	if r.end == sets.Infinity {
		return r.copies(goal)
	}
	return goal
}

// copies returns some starts with all their shifts.
func (r *recurrence) copies(starts system.Region) system.Region {
	if r.period == 0 {
		return starts
	}
	copies := make(system.Region, len(starts))
	for s, values := range starts {
		if !values.IsEmpty() {
			word := bitvec.New(r.period)
			values.AddTo(word, r.base)
			copies[s] = sets.Repeat(word, 0, r.period, r.base, r.end)
		}
	}
	return copies
}
