package extract

// The periodicity extractor for any formula P(v). It samples a window of values, guesses the least
// threshold and period that fit, and asks for the least value on which guess and formula differ.
// If that is near, the window was too short. If it is far, the guess is proved up to there, and
// a new window opens. The set is ultimately periodic, so in the end there is no such value.

import (
	"iter"
	"math/big"

	"ocasmt/encode"
	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/solver/internal/lia"
)

const firstWindow = 8

// printed returns the paper's formula for the operator.
func (jb job) printed() encode.Predicate {
	e := encode.New(jb.meter, jb.Sys, nil)
	a, b := encode.Periodic("a", nil, jb.A), encode.Periodic("b", nil, jb.B)
	switch jb.Op {
	case formula.UA:
		return e.UA("UA", a, b)
	case formula.UE:
		return e.UE("UE", a, b)
	default:
		return e.GFA("GFA", b)
	}
}

func (jb job) printedRegion() system.Region {
	printed, holds := jb.printed(), make(system.Region, len(jb.Sys))
	jb.eachState(holds.Complement(), func(jb job, states iter.Seq[int]) {
		session := lia.Open(jb.meter, jb.solver, lia.Quantified)
		defer session.Close()
		for s := range states {
			holds[s] = periodicSet(session, printed(s).Call(v.Term()))
		}
	})
	return holds
}

func (jb job) printedInitially(inits []oca.Init, want bool) bool {
	printed, session := jb.printed(), lia.Open(jb.meter, jb.solver, lia.Quantified)
	defer session.Close()
	for _, init := range inits {
		right := printed(init.State).Call(v.Term())
		if !want {
			right = pa.Not(right)
		}
		value := init.Value
		if value == nil {
			at, found := session.Solve(pa.And(member(guard.Set(init.Guard)), pa.Not(right)), v)
			if !found {
				continue
			}
			if value = big.NewInt(at[v]); !guard.Set(init.Guard).Has(at[v]) {
				budget.Stop(errInconsistent)
			}
		} else if !session.SolveAt(pa.Not(right), v, value) {
			continue
		}
		// A "sat" with quantifiers cannot be checked, so the opposite must be "unsat".
		if session.SolveAt(right, v, value) {
			budget.Stop(errInconsistent)
		}
		return false
	}
	return true
}

// periodicSet returns the values of v that satisfy f.
func periodicSet(session *lia.Session, f *pa.Formula) sets.Set {
	var proved sets.Set // right below from
	var from int64
	for window := int64(firstWindow); ; {
		samples := bitvec.New(window)
		for n := range window {
			if session.SolveAt(f, v, big.NewInt(from+n)) {
				samples.Add(n)
			}
		}
		guess := sets.Guess(samples, window).Shift(from)
		switch wrong := leastError(session, f, guess, from); {
		case wrong == sets.Infinity:
			return proved.Union(guess)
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
