package search

import (
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
)

var standStill = []Move{{Guard: sets.All()}}

// moves returns what the branch does to the integer. If the branch has a fault, it reports that instead.
//
// The search narrows now, after and delta as if they were independent. Here they are tied together:
// whichever of after and delta has fewer values is listed, as resets or as steps.
func (s *Search) moves(fault *ts.Fault) []Move {
	if s.model.Counter == nil {
		if fault == nil {
			return standStill
		}
		s.report(fault, sets.All())
		return nil
	}
	from, to, by := s.counter(now), s.counter(after), s.counter(delta)
	if !to.isFinite() && !by.isFinite() {
		to = to.intersect(sumHull(from, by))
		by = by.intersect(sumHull(to, from.negate()))
	}
	report := func(kind ts.FaultKind, values sets.Set) {
		if fault != nil {
			s.report(fault, values)
		} else if !values.IsEmpty() {
			s.report(s.counterFault(kind), values)
		}
	}
	targets, steps := to.size(), by.size()
	if min(targets, steps) == plusInfinity {
		report(ts.Unsupported, from.intersect(sumHull(to, by.negate())).natural)
		return nil
	}
	if min(targets, steps) > limits.StepBranches {
		TooLarge(s.model, "one step can change the integer in more ways than the limit of %d", limits.StepBranches)
	}
	var moves []Move
	add := func(move Move) {
		s.spend(1)
		if fault != nil {
			s.report(fault, move.Guard)
		} else if !move.Guard.IsEmpty() && s.inFocus(move.Guard) {
			moves = append(moves, move)
		}
	}
	if steps <= targets {
		for d := range by.members {
			allowed := from.natural.Intersect(to.shift(-d).natural)
			report(ts.BelowZero, allowed.Intersect(sets.Range(0, -d)))
			add(Move{Guard: allowed.Minus(sets.Range(0, -d)), Update: d})
		}
		return moves
	}
	back := by.negate()
	for t := range to.members {
		if allowed := from.natural.Intersect(back.shift(t).natural); t < 0 {
			report(ts.BelowZero, allowed)
		} else {
			add(reset(allowed, t))
		}
	}
	return moves
}

// reset returns a move to the given value. From one neighbouring value it is a plain step, which the engines prefer.
func reset(guard sets.Set, value int64) Move {
	if only := guard.Next(0); only >= value-1 && only <= value+1 && guard.Next(only+1) == sets.Infinity {
		return Move{Guard: guard, Update: value - only}
	}
	return Move{guard, value, true}
}
