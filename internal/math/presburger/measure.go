package presburger

// This file measures formulas.

import "slices"

// Free returns the free variables of f, in order.
func (f *Formula) Free() []Var {
	var free []Var
	for _, t := range append([]Term{f.Term}, f.Args...) {
		for _, m := range t.Monomials {
			free = append(free, m.Var)
		}
	}
	for _, g := range f.Operands {
		free = append(free, g.Free()...)
	}
	free = slices.DeleteFunc(free, func(x Var) bool { return slices.Contains(f.Vars, x) })
	slices.Sort(free)
	return slices.Compact(free)
}

// Size returns the number of atoms and calls that it takes to write the relations, with each one that they use written once.
func Size(relations ...*Definition) int64 {
	written := map[*Definition]bool{}
	var size int64
	var write func(f *Formula)
	define := func(d *Definition) {
		if !written[d] {
			written[d] = true
			write(d.Body)
		}
	}
	write = func(f *Formula) {
		switch f.Kind {
		case KindNonNegative, KindZero, KindDivisible:
			size++
		case KindCall:
			size++
			define(f.Callee)
		}
		for _, g := range f.Operands {
			write(g)
		}
	}
	for _, d := range relations {
		define(d)
	}
	return size
}

// Alternations returns the most times that ∃ and ∀ take turns along a branch of f, once its
// relations are written out and its negations are moved inwards.
func (f *Formula) Alternations() int64 {
	b := f.blocks(map[*Definition]blocks{})
	return max(b.exists, b.forall, 1) - 1
}

// blocks has the most blocks of like quantifiers on a branch that starts with ∃, and on one that starts with ∀.
type blocks struct{ exists, forall int64 }

func (f *Formula) blocks(known map[*Definition]blocks) (b blocks) {
	for _, g := range f.Operands {
		inner := g.blocks(known)
		b = blocks{max(b.exists, inner.exists), max(b.forall, inner.forall)}
	}
	switch f.Kind {
	case KindNot:
		return blocks{b.forall, b.exists}
	case KindExists:
		return blocks{exists: max(b.exists, b.forall+1)}
	case KindForall:
		return blocks{forall: max(b.forall, b.exists+1)}
	case KindCall:
		if _, ok := known[f.Callee]; !ok {
			known[f.Callee] = f.Callee.Body.blocks(known)
		}
		return known[f.Callee]
	}
	return b
}
