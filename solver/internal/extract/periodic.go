package extract

// The periodicity extractor for any formula P(v). It samples a window of values, guesses the least
// threshold and period that fit, and asks for the least value on which guess and formula differ.
// If that is near, the window was too short. If it is far, the guess is proved up to there, and
// a new window opens. The set is ultimately periodic, so in the end there is no such value.

import (
	"math/big"

	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/solver/internal/lia"
)

const firstWindow = 8

// periodicSet returns the values of v that satisfy f.
func periodicSet(meter *budget.Meter, session *lia.Session, f *pa.Formula) sets.Set {
	var proved sets.Set // right below from
	var from int64
	for window := int64(firstWindow); ; {
		samples := bitvec.New(window)
		for n := range window {
			meter.Count(samplesDrawn, 1)
			if session.SolveAt(f, v, big.NewInt(from+n)) {
				samples.Add(n)
			}
		}
		guess := sets.Guess(samples, window).Shift(from)
		wrong := leastError(session, f, guess, from)
		if wrong == sets.Infinity {
			return proved.Union(guess)
		}
		meter.Count(guessesRefuted, 1)
		switch {
		case wrong-from < window:
			budget.Stop(errInconsistent)
		case wrong-from < 4*window:
			window *= 2
		default:
			proved, from = proved.Union(guess.Intersect(sets.Range(from, wrong))), wrong
		}
	}
}

// leastError returns the least value, at or above from, on which guess and f differ, or sets.Infinity.
func leastError(session *lia.Session, f *pa.Formula, guess sets.Set, from int64) int64 {
	// The two directions are far easier apart than together.
	find := func(to int64) (int64, bool) {
		span := sets.Range(from, to)
		at, found := session.Solve(pa.And(member(span.Minus(guess)), f), v)
		if !found {
			at, found = session.Solve(pa.And(member(span.Intersect(guess)), pa.Not(f)), v)
		}
		if found && !span.Has(at[v]) {
			budget.Stop(errInconsistent)
		}
		return at[v], found
	}
	least, found := find(sets.Infinity)
	if !found {
		return sets.Infinity
	}
	for from < least {
		middle := from + (least-from+1)/2
		if at, found := find(middle); found {
			least = at
		} else {
			from = middle
		}
	}
	return least
}
