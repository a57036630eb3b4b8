package walk

// The translation of CTL and the synchronization operators. A finite path can be made fair exactly if it
// ends in an alive configuration, so only EG needs more than the unfair operators.

import (
	"errors"
	"fmt"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
)

// Terms translates formulas to terms, under one meaning of a fair path.
type Terms struct {
	*pool
	// Alive has the configurations from which a fair path starts.
	Alive *Term
	// Constraints has the fairness constraints. A fair path meets them and stays in Alive.
	Constraints []Constraint[*Term]

	states map[*formula.Formula]*Term
	plans  map[signed]*Plan
}

func newTerms(p *pool) *Terms {
	return &Terms{pool: p, Alive: p.True(), states: map[*formula.Formula]*Term{}, plans: map[signed]*Plan{}}
}

var errOperand = errors.New("the formula lacks an operand")

// Of translates a formula with no operator of LTL. The term is right in the alive configurations.
func (ts *Terms) Of(f *formula.Formula) *Term {
	if f == nil {
		budget.Stop(errOperand)
	}
	if name, ok := ts.atoms[f]; ok {
		return ts.intern(shape{Op: Atom, Atom: formula.Formula{Op: formula.Name, Name: name}})
	}
	t, ok := ts.states[f]
	if !ok {
		// The recursion is kept out of translate, whose frame is large.
		var a, b *Term
		if f.Op == formula.Alias {
			a = ts.Of(balanced(f.Left))
		} else if f.Op.Arity() > 0 {
			a = ts.Of(f.Left)
		}
		if f.Op.Arity() > 1 {
			b = ts.Of(f.Right)
		}
		ts.source = f
		t = ts.translate(f, a, b)
		ts.states[f] = t
	}
	return t
}

// balanced returns a condition in which each long chain of one connective is a shallow tree. The guard for a table of
// values is such a chain, and from one end it would take quadratic time.
func balanced(f *formula.Formula) *formula.Formula {
	const long = 16
	if f == nil || f.Op != formula.And && f.Op != formula.Or {
		return f
	}
	var operands []*formula.Formula
	first := f
	for ; first != nil && first.Op == f.Op; first = first.Left {
		operands = append(operands, balanced(first.Right))
	}
	if len(operands) == 1 && operands[0] == f.Right || len(operands) > 1 && len(operands) < long {
		return f
	}
	return halves(f.Op, append(operands, first))
}

func halves(op formula.Op, operands []*formula.Formula) *formula.Formula {
	if len(operands) == 1 {
		return operands[0]
	}
	half := len(operands) / 2
	return &formula.Formula{Op: op, Left: halves(op, operands[:half]), Right: halves(op, operands[half:])}
}

// translate is Of, given the terms of the operands.
func (ts *Terms) translate(f *formula.Formula, a, b *Term) *Term {
	not, always := ts.Not, ts.True()
	switch f.Op {
	case formula.True:
		return always
	case formula.False:
		return not(always)
	case formula.Name, formula.Test:
		return ts.intern(shape{Op: Atom, Atom: *f})
	case formula.Alias:
		return a
	case formula.Not:
		return not(a)
	case formula.And:
		return ts.And(a, b)
	case formula.Or:
		return ts.Or(a, b)
	case formula.Implies:
		return ts.Or(not(a), b)
	case formula.Iff:
		return ts.Or(ts.And(a, b), not(ts.Or(a, b)))

	case formula.EX:
		return ts.EX(a)
	case formula.AX:
		return not(ts.EX(not(a)))
	case formula.EF, formula.FE:
		return ts.EF(a)
	case formula.AG, formula.GA:
		return not(ts.EF(not(a)))
	case formula.EG:
		return ts.EG(a)
	case formula.AF:
		return not(ts.EG(not(a)))
	case formula.EU:
		return ts.EU(a, b)
	case formula.AU:
		return ts.au(a, b)
	case formula.EW:
		return not(ts.au(not(b), not(ts.Or(a, b))))
	case formula.AW:
		return not(ts.EU(not(b), not(ts.Or(a, b))))
	case formula.ER:
		return not(ts.au(not(a), not(b)))
	case formula.AR:
		return not(ts.EU(not(a), not(b)))

	case formula.EBF:
		return ts.Bounded(BoundedEU, always, a, f.From, f.To)
	case formula.ABF:
		return ts.Bounded(BoundedAU, always, a, f.From, f.To)
	case formula.EBG:
		return not(ts.Bounded(BoundedAU, always, not(a), f.From, f.To))
	case formula.ABG:
		return not(ts.Bounded(BoundedEU, always, not(a), f.From, f.To))
	case formula.EBU:
		return ts.Bounded(BoundedEU, a, b, f.From, f.To)
	case formula.ABU:
		return ts.Bounded(BoundedAU, a, b, f.From, f.To)

	case formula.UA:
		return ts.apply(UA, a, b)
	case formula.UE:
		return ts.apply(UE, a, b)
	case formula.FA:
		return ts.apply(UA, always, a)
	case formula.GE:
		return not(ts.apply(UA, always, not(a)))
	case formula.GFA:
		return ts.apply(GFA, a, nil)
	case formula.FGE:
		return not(ts.apply(GFA, not(a), nil))
	// These two are König's lemma. It speaks of all paths through alive configurations, the unfair ones too.
	case formula.FGA:
		return ts.apply(AU, always, not(ts.EF(not(a))))
	case formula.GFE:
		return not(ts.apply(AU, always, not(ts.EF(a))))
	}
	if f.Op.IsLTL() {
		budget.Stop(errors.New("an operator of LTL cannot stand under one of CTL or a synchronization operator"))
	}
	budget.Stop(fmt.Errorf("operator %d is not known", f.Op))
	return nil
}

// EX returns the term of EX a.
func (ts *Terms) EX(a *Term) *Term { return ts.apply(EX, ts.And(a, ts.Alive), nil) }

// EU returns the term of E[a U b].
func (ts *Terms) EU(a, b *Term) *Term { return ts.apply(EU, a, ts.And(b, ts.Alive)) }

// EF returns the term of EF b.
func (ts *Terms) EF(b *Term) *Term { return ts.EU(ts.True(), b) }

// EG returns the term of EG a.
func (ts *Terms) EG(a *Term) *Term {
	if a = ts.And(a, ts.Alive); len(ts.Constraints) > 0 {
		return ts.apply(FairEG, a, nil)
	}
	return ts.Not(ts.apply(AU, ts.True(), ts.Not(a)))
}

func (ts *Terms) au(a, b *Term) *Term {
	switch {
	case len(ts.Constraints) == 0:
		return ts.apply(AU, a, ts.Or(b, ts.Not(ts.Alive)))
	case a.Op == True:
		return ts.Not(ts.EG(ts.Not(b)))
	}
	return ts.Not(ts.Or(ts.EU(ts.Not(b), ts.Not(ts.Or(a, b))), ts.EG(ts.Not(b))))
}

// Bounded returns the term of a bounded until, for the operator BoundedEU or BoundedAU.
func (ts *Terms) Bounded(op Op, a, b *Term, from, to int64) *Term {
	if from < 0 || to < from {
		budget.Stop(fmt.Errorf("the bounds %d and %d are out of order", from, to))
	}
	switch lost := ts.Not(ts.Alive); {
	case op == BoundedEU:
		b = ts.And(b, ts.Alive)
	case a.Op == True:
		b = ts.Or(b, lost)
	default:
		a, b = ts.Or(a, lost), ts.Or(b, lost)
	}
	return ts.intern(shape{Op: op, Left: a, Right: b, From: from, To: to})
}

// WithBounds returns a bounded term with another right operand and other bounds.
func (ts *Terms) WithBounds(t, b *Term, from, to int64) *Term {
	return ts.intern(shape{Op: t.Op, Left: t.Left, Right: b, From: from, To: to})
}
