package symbolic

// This file computes E[a U b] and A[a U b] for all counter values, as package fixpoint does for listed states.
//
//  1. Saturate: apply the rule in windows around the zones. All that this derives is in the least fixpoint.
//  2. Pump: carry a stretch that reproduces itself across the band beside its window. That is in the fixpoint too.
//  3. If what has been derived is closed under the rule, it is the least fixpoint. If not, go on with wider windows.
//
// The loop ends because the fixpoint is ultimately periodic and each member has a finite derivation.

import (
	"fmt"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/math/bdd"
)

// round records how one round derived configurations, so that a path can be read from it.
type round struct {
	// rings has the seeds, and then each time those configurations that have a step into the ring before.
	rings     []bdd.Node
	saturated bdd.Node
	pumps     []pump
}

// pump is a stretch of a saturated window that is repeated across a band.
type pump struct {
	// The slice occurs again at distance, which is negative on the lower side of a window.
	slice    Interval
	distance int64
	// arm is the part of the window from the slice outwards.
	arm    Interval
	region bdd.Node
}

// eu returns E[a U b].
func (g *graph) eu(a, b bdd.Node) bdd.Node {
	if g.finite() {
		return g.machine.Until(a, b)
	}
	return g.until(a, b, false, nil)
}

// until returns E[a U b], or A[a U b] if universal. If observe is not nil, it is told each round, and may end the search.
func (g *graph) until(a, b bdd.Node, universal bool, observe func(round) (enough bool)) bdd.Node {
	derived := b
	closed := func() bool {
		return g.advance(a.And(g.lower()), derived, derived, universal) == bdd.False
	}
	if b == bdd.False && !universal || a.Implies(b) || closed() {
		return derived
	}
	// What is pumped widens g.period, but the rule keeps the period that it has now.
	zones, period := g.zonesOf(a, b), g.period
	// A shorter reach leaves no room for a stretch to occur twice, unless the period is long and need not be pumped.
	for reach := 2 * (max(g.stride, 1) + min(period, 8)); ; {
		// What is pumped across a band stops about reach short of its end, and the seeds of the next window take it in.
		hulls := merge(zones, 6*reach+2*g.stride)
		seeds, windows := widen(hulls, 2*reach), widen(hulls, 3*reach)
		if g.need(windows[len(windows)-1].To); reach > 1<<8 {
			g.manager.Meter().Report(fmt.Sprintf("fixpoint over %d counter values", 3*reach))
		}
		inWindows := g.within(windows...)
		open := a.And(inWindows)
		r := round{saturated: derived.And(g.within(seeds...)).Or(b.And(inWindows))}
		if g.forwards {
			entersWindow := inWindows.Rename(g.manager.NewRenaming(g.digits, g.spare))
			r.saturated = g.machine.Constrained(entersWindow).Reach(r.saturated, nil)
		} else if universal || observe != nil {
			for ring := r.saturated; ring != bdd.False; r.saturated = r.saturated.Or(ring) {
				if observe != nil {
					r.rings = append(r.rings, ring)
				}
				ring = g.advance(open, r.saturated, ring, universal)
			}
		} else {
			r.saturated = g.machine.Until(open, r.saturated)
		}
		for i, band := range g.bandsOf(hulls) {
			arm := Interval{seeds[i].To + reach/4, windows[i].To}
			if band.To == g.top {
				g.pump(&r, arm, Interval{arm.From, g.top}, period)
				break
			}
			g.pump(&r, arm, Interval{arm.From, band.To - reach - g.stride}, period)
			arm = Interval{windows[i+1].From, seeds[i+1].From - reach/4}
			g.pump(&r, arm, Interval{band.From + reach + g.stride, arm.To}, -period)
		}
		derived = derived.Or(r.saturated)
		before := derived
		for _, p := range r.pumps {
			derived = derived.Or(p.region)
		}
		if observe != nil && observe(r) || closed() {
			return derived
		}
		if derived == before || len(hulls) == 1 {
			reach *= 2
		}
	}
}

// advance returns the configurations of open outside derived that have a step into fresh, a part of derived,
// and, if universal, no step out of derived. It is right in the lower half.
func (g *graph) advance(open, derived, fresh bdd.Node, universal bool) bdd.Node {
	if g.forwards {
		return g.machine.Post(fresh).And(open).Minus(derived)
	}
	found := g.machine.Pre(fresh, open.Minus(derived))
	if universal {
		found = found.Minus(g.machine.Pre(g.all().Minus(derived), found))
	}
	return found
}

// pump adds to r what its saturated window proves in band. The window's arm, which has no seeds,
// is the start of the band, or its end if period is negative.
//
// Take the slice of a stride's width at that end. No step crosses it, so all that was derived beyond it was derived
// from the slice alone, by a rule that is periodic there. If the slice occurs again, a multiple of the period away,
// its copy derives a copy of all that, including the next copy of the slice, and so on through the band.
func (g *graph) pump(r *round, arm, band Interval, period int64) {
	width := max(g.stride, 1)
	inArm := r.saturated.And(g.within(arm))
	if arm.To-arm.From < width+arith.Abs(period) || inArm == bdd.False {
		return
	}
	p := pump{slice: Interval{arm.From, arm.From + width}, arm: arm}
	if period < 0 {
		p.slice = Interval{arm.To - width, arm.To}
	}
	if p.distance = g.recurrence(inArm, p.slice, Interval{arm.From, arm.To - width + 1}, period); p.distance == 0 {
		return
	}
	if p.region = g.repeat(inArm, band, p.distance); p.region != bdd.False {
		g.widenPeriod(arith.Abs(p.distance))
		r.pumps = append(r.pumps, p)
	}
}

// recurrence returns the least multiple of period by which slice can be moved, to start within places,
// so that r is the same there. It returns 0 if there is none.
// Each move that fails shows a value in the slice that tells it apart, and all moves that it tells apart are dropped.
func (g *graph) recurrence(r bdd.Node, slice, places Interval, period int64) int64 {
	inSlice := g.within(slice)
	side := Interval{slice.From + period, places.To}
	if period < 0 {
		side = Interval{places.From, slice.From + period + 1}
	}
	for starts := g.repeat(g.within(Interval{slice.From + period, slice.From + period + 1}), side, period); starts != bdd.False; {
		start := g.least(starts)
		if period < 0 {
			start = g.end(starts) - 1
		}
		differences := g.values(r.Xor(g.shift(r, slice.From-start)).And(inSlice))
		if differences == bdd.False {
			return start - slice.From
		}
		v := g.least(differences)
		starts = starts.Minus(g.shift(g.values(r.Xor(g.at(r, v))), slice.From-v))
	}
	return 0
}
