package vacuity

import "ocasmt/formula"

// This file puts constants in the place of a part, and folds them away.

var no, yes = &formula.Formula{Op: formula.False}, &formula.Formula{Op: formula.True}

// bounds enclose a formula: lower implies it, and it implies upper.
type bounds struct{ lower, upper *formula.Formula }

// replaced returns a formula that implies the spec, whatever within the bounds stands at p.
func (p *place) replaced(b bounds) *formula.Formula {
	for ; p.parent != nil; p = p.parent {
		b = p.around(b)
	}
	return b.lower
}

// around returns bounds on the parent of p, given those on p.
func (p *place) around(b bounds) bounds {
	f := p.parent.Formula
	other := f.Right
	if p.isRight {
		other = f.Left
	}
	with := func(part *formula.Formula) *formula.Formula {
		isFixed := part == no || part == yes
		switch {
		case f.Op == formula.And || f.Op == formula.Or:
			return join(f.Op, part, other)
		case f.Op == formula.Implies && p.isRight:
			return join(formula.Or, not(other), part)
		case isFixed && f.Op.Arity() == 1 && !f.Op.IsPast():
			return part // Each path that counts is infinite.
		case p.isRight:
			return &formula.Formula{Op: f.Op, Left: other, Right: part, From: f.From, To: f.To}
		}
		return &formula.Formula{Op: f.Op, Left: part, Right: other, From: f.From, To: f.To}
	}
	switch {
	case f.Op == formula.Not:
		return bounds{not(b.upper), not(b.lower)}
	case f.Op == formula.Implies && !p.isRight:
		return bounds{join(formula.Or, not(b.upper), other), join(formula.Or, not(b.lower), other)}
	case f.Op == formula.Iff && b == bounds{no, yes}:
		return b
	case f.Op == formula.Iff:
		agree := func(holds, fails *formula.Formula) *formula.Formula {
			return join(formula.Or, join(formula.And, holds, other), join(formula.And, fails, not(other)))
		}
		return bounds{agree(b.lower, not(b.upper)), agree(b.upper, not(b.lower))}
	}
	return bounds{with(b.lower), with(b.upper)}
}

func not(f *formula.Formula) *formula.Formula {
	switch f {
	case no:
		return yes
	case yes:
		return no
	}
	return &formula.Formula{Op: formula.Not, Left: f}
}

// join returns the conjunction or the disjunction of a and b.
func join(op formula.Op, a, b *formula.Formula) *formula.Formula {
	neutral := no
	if op == formula.And {
		neutral = yes
	}
	switch {
	case a == neutral || b == not(neutral):
		return b
	case b == neutral || a == not(neutral):
		return a
	}
	return &formula.Formula{Op: op, Left: a, Right: b}
}
