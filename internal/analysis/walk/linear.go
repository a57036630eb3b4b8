package walk

// The translation of LTL. In general, all fair paths satisfy a formula where the tableau of its
// negation accepts none. But the quantifier over paths can often be moved inwards, which leaves a smaller
// tableau or none: G (p -> F q) is AG (p -> AF q). With s and t free of LTL, and x and y free of the past:
//
//	E (x | y) = E x | E y      E X x = EX E x      E (s U x) = E[s U E x]
//	E (s & x) = s & E x        E G s = EG s        E (s V t) = E[s R t]
//
// These hold for fair paths too, since a path is fair exactly if its suffixes are.

import (
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/analysis/ltl"
	"ocasmt/internal/base/budget"
)

// Plan says where some fair path satisfies a formula of LTL, and how such a path begins.
type Plan struct {
	// Term has the configurations with such a path.
	Term *Term
	Kind PlanKind
	// Along is the region that the path stays in, for Until and Forever.
	Along *Term
	// Then has the plans for the rest of the path. It follows any one of them that it can.
	// If there are none, any fair path will do from there.
	Then []*Plan
}

// PlanKind is how the path of a Plan begins.
type PlanKind uint8

// The kinds of plans.
const (
	AtOnce       PlanKind = iota // with no step
	Step                         // with one step
	Until                        // with any number of steps
	Forever                      // the whole path is in Along
	BoundedSteps                 // with the steps that show Term, a bounded until or the negation of one
	ByTableau                    // the whole path is one that Term, whose operator is Accepted, asks for
)

// signed is a formula, or its negation.
type signed struct {
	*formula.Formula
	positive bool
}

// bare returns f without the negations and aliases at its root. A formula with no operator of LTL stays whole,
// since it may be one of Options.Atoms, and what stands under such an alias holds only for the listed states.
func (ts *Terms) bare(f signed) signed {
	for ts.IsPath(f.Formula) && (f.Op == formula.Not || f.Op == formula.Alias) {
		f = signed{f.Left, f.positive == (f.Op == formula.Alias)}
	}
	if f.Formula == nil {
		budget.Stop(errOperand)
	}
	return f
}

// connective returns a and b if f means a & b or a | b, and which of the two it is.
func (f signed) connective() (a, b signed, isAnd, ok bool) {
	a, b = signed{f.Left, f.positive != (f.Op == formula.Implies)}, signed{f.Right, f.positive}
	return a, b, (f.Op == formula.And) == f.positive, f.Op == formula.And || f.Op == formula.Or || f.Op == formula.Implies
}

// Counterexample returns the plan for the fair paths that do not satisfy f.
func (ts *Terms) Counterexample(f *formula.Formula) *Plan { return ts.some(signed{f, false}) }

// IsPath reports whether f has an operator of LTL.
func (ts *Terms) IsPath(f *formula.Formula) bool { return ts.survey.IsPath(f) }

func (ts *Terms) some(f signed) *Plan {
	plan, ok := ts.plans[f]
	if !ok {
		if plan = ts.moveInwards(f); plan == nil {
			plan = ts.byTableau(f)
		}
		ts.plans[f] = plan
	}
	return plan
}

func (ts *Terms) byTableau(f signed) *Plan {
	var atoms []*Term
	assumed, wanted := ts.assumptions(f)
	tableau := ltl.New(wanted, func(atom *formula.Formula) int {
		t := ts.Of(atom)
		if !slices.Contains(atoms, t) {
			atoms = append(atoms, t)
		}
		return slices.Index(atoms, t)
	})
	ts.source = f.Formula
	t := ts.intern(shape{Op: Accepted, Left: ts.Alive, Tableau: tableau})
	t.Atoms, t.Constraints = atoms, slices.Concat(ts.Constraints, assumed)
	return &Plan{Term: t, Kind: ByTableau}
}

// moveInwards applies the rule that fits f, and returns nil if none does.
func (ts *Terms) moveInwards(f signed) *Plan {
	if !ts.IsPath(f.Formula) {
		if f.positive {
			return &Plan{Term: ts.Of(f.Formula)}
		}
		return &Plan{Term: ts.Not(ts.Of(f.Formula))}
	}
	a, b, isAnd, _ := f.connective()
	switch f.Op {
	case formula.Alias, formula.Not:
		return ts.some(ts.bare(f))
	case formula.And, formula.Or, formula.Implies:
		if !isAnd {
			return &Plan{Term: ts.Or(ts.some(a).Term, ts.some(b).Term), Then: []*Plan{ts.some(a), ts.some(b)}}
		}
		if ts.IsPath(a.Formula) {
			a, b = b, a
		}
		if !ts.IsPath(a.Formula) {
			return &Plan{Term: ts.And(ts.some(a).Term, ts.some(b).Term), Then: []*Plan{ts.some(b)}}
		}
	case formula.Next:
		if !ts.survey.HasPast(f.Formula) {
			return &Plan{Term: ts.EX(ts.some(a).Term), Kind: Step, Then: []*Plan{ts.some(a)}}
		}
	case formula.Finally, formula.BoundedFinally:
		return ts.binary(f, f.positive, signed{always, f.positive}, a)
	case formula.Globally, formula.BoundedGlobally:
		return ts.binary(f, !f.positive, signed{always, !f.positive}, a)
	case formula.Until, formula.BoundedUntil:
		return ts.binary(f, f.positive, a, b)
	case formula.Release:
		return ts.binary(f, !f.positive, a, b)
	}
	return nil
}

var always = &formula.Formula{Op: formula.True}

// binary is moveInwards for a formula f that means a U b, or else a V b, with its bounds if it has any.
func (ts *Terms) binary(f signed, isUntil bool, a, b signed) *Plan {
	if ts.survey.HasPast(f.Formula) || ts.IsPath(a.Formula) || !isUntil && ts.IsPath(b.Formula) {
		return nil
	}
	left, right, not := ts.some(a).Term, ts.some(b).Term, ts.Not
	ts.source = f.Formula
	switch bounded := f.Op.IsBounded(); {
	case isUntil && bounded:
		return &Plan{Term: ts.Bounded(BoundedEU, left, right, f.From, f.To), Kind: BoundedSteps, Then: []*Plan{ts.some(b)}}
	case isUntil:
		return &Plan{Term: ts.EU(left, right), Kind: Until, Along: left, Then: []*Plan{ts.some(b)}}
	case bounded:
		return &Plan{Term: not(ts.Bounded(BoundedAU, not(left), not(right), f.From, f.To)), Kind: BoundedSteps}
	}
	forever := &Plan{Term: ts.EG(right), Kind: Forever, Along: right}
	if not(left).Op == True {
		return forever
	}
	end := &Plan{Term: ts.And(left, right)}
	released := &Plan{Term: ts.EU(right, end.Term), Kind: Until, Along: right, Then: []*Plan{end}}
	return &Plan{Term: not(ts.au(not(left), not(right))), Then: []*Plan{released, forever}}
}
