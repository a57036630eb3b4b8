package ts

import "ocasmt/formula"

// FromFormula returns the term for a formula without temporal operators. leaf gives that of each part that is no constant and no connective.
func (b Builder) FromFormula(f *formula.Formula, leaf func(*formula.Formula) *Term) *Term {
	of := func(f *formula.Formula) *Term { return b.FromFormula(f, leaf) }
	switch f.Op {
	case formula.True, formula.False:
		return b.Truth(f.Op == formula.True)
	case formula.Not:
		return b.Not(of(f.Left))
	case formula.And:
		return b.And(of(f.Left), of(f.Right))
	case formula.Or:
		return b.Or(of(f.Left), of(f.Right))
	case formula.Implies:
		return b.Implies(of(f.Left), of(f.Right))
	case formula.Iff:
		return b.Equal(of(f.Left), of(f.Right))
	}
	return leaf(f)
}
