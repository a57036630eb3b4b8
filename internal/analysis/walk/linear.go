package walk

// The translation of LTL. In general, all fair paths satisfy a formula where the tableau of its
// negation accepts none. But the quantifier over paths can often be moved inwards, which leaves a smaller
// tableau or none: G (p -> F q) is AG (p -> AF q). With s and t free of LTL, and x and y free of the past:
//
//	A (x & y) = A x & A y      A X x = AX A x      A (s U t) = A[s U t]
//	A (s | x) = s | A x        A G x = AG A x      A (s V x) = A[s R A x]
//
// These hold for fair paths too, since a path is fair exactly if its suffixes are.

import (
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/analysis/ltl"
)

// signed is a formula, or its negation.
type signed struct {
	*formula.Formula
	positive bool
}

// OnAllPaths returns the term of the configurations from which all fair paths satisfy f.
func (ts *Terms) OnAllPaths(f *formula.Formula) *Term { return ts.all(signed{f, true}) }

func (ts *Terms) all(f signed) *Term {
	t, ok := ts.paths[f]
	if !ok {
		if t = ts.moveInwards(f); t == nil {
			t = ts.Not(ts.Violations(f.Formula, f.positive))
		}
		ts.paths[f] = t
	}
	return t
}

// Violations returns the term, with the operator Accepted, of the configurations
// with a fair path on which f does not have the given value.
func (ts *Terms) Violations(f *formula.Formula, value bool) *Term {
	var atoms []*Term
	wanted := f
	if value {
		wanted = &formula.Formula{Op: formula.Not, Left: f}
	}
	tableau := ltl.New(wanted, func(atom *formula.Formula) int {
		t := ts.Of(atom)
		if !slices.Contains(atoms, t) {
			atoms = append(atoms, t)
		}
		return slices.Index(atoms, t)
	})
	ts.source = f
	t := ts.intern(shape{Op: Accepted, Left: ts.Alive, Tableau: tableau})
	t.Atoms = atoms
	return t
}

// moveInwards applies the rule that fits f, and returns nil if none does.
func (ts *Terms) moveInwards(f signed) *Term {
	if !ts.survey.IsPath(f.Formula) {
		if f.positive {
			return ts.Of(f.Formula)
		}
		return ts.Not(ts.Of(f.Formula))
	}
	a, b := signed{f.Left, f.positive}, signed{f.Right, f.positive}
	aIsState, bIsState := !ts.survey.IsPath(f.Left), !ts.survey.IsPath(f.Right)
	switch f.Op {
	case formula.Alias:
		return ts.all(a)
	case formula.Not:
		return ts.all(signed{f.Left, !f.positive})
	case formula.And, formula.Or, formula.Implies:
		if f.Op == formula.Implies {
			a.positive = !a.positive
		}
		if (f.Op == formula.And) == f.positive {
			return ts.And(ts.all(a), ts.all(b))
		} else if aIsState || bIsState {
			return ts.Or(ts.all(a), ts.all(b))
		}
	}
	if ts.survey.HasPast(f.Formula) {
		return nil
	}
	not := ts.Not
	switch f.Op {
	case formula.Next:
		return not(ts.EX(not(ts.all(a))))
	case formula.Globally, formula.Finally:
		if (f.Op == formula.Globally) == f.positive {
			return not(ts.EF(not(ts.all(a))))
		} else if aIsState {
			return not(ts.EG(not(ts.all(a))))
		}
	case formula.BoundedGlobally, formula.BoundedFinally:
		if (f.Op == formula.BoundedGlobally) == f.positive {
			return not(ts.Bounded(BoundedEU, ts.True(), not(ts.all(a)), f.From, f.To))
		} else if aIsState {
			return ts.Bounded(BoundedAU, ts.True(), ts.all(a), f.From, f.To)
		}
	case formula.Release, formula.Until:
		if aIsState && (f.Op == formula.Release) == f.positive {
			return not(ts.EU(not(ts.all(a)), not(ts.all(b))))
		} else if aIsState && bIsState {
			return ts.au(ts.all(a), ts.all(b))
		}
	case formula.BoundedUntil:
		if aIsState && !f.positive {
			return not(ts.Bounded(BoundedEU, not(ts.all(a)), not(ts.all(b)), f.From, f.To))
		} else if aIsState && bIsState {
			return ts.Bounded(BoundedAU, ts.all(a), ts.all(b), f.From, f.To)
		}
	}
	return nil
}
