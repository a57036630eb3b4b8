// Package presburger holds formulas of linear arithmetic over the natural numbers.
//
// Its constructors fold constants and flatten, so that a formula which is built straight from a
// definition in the paper comes out no larger than it need be. Formulas are immutable.
package presburger

import (
	"slices"

	"ocasmt/internal/base/arith"
)

// Kind is the form of a formula.
type Kind uint8

// The forms. Only True and False themselves have the first two.
const (
	KindFalse       Kind = iota
	KindTrue             //
	KindNonNegative      // Term >= 0
	KindZero             // Term = 0
	KindDivisible        // Modulus divides Term
	KindNot              // one operand
	KindAnd              // two or more operands
	KindOr               // two or more operands
	KindExists           // one operand, with Vars bound
	KindForall           // one operand, with Vars bound
	KindCall             // the body of Callee, with Args for its parameters
)

// Formula is a Presburger formula.
type Formula struct {
	Kind     Kind
	Term     Term
	Modulus  int64
	Operands []*Formula
	Vars     []Var
	Callee   *Definition
	Args     []Term
}

// Definition is a named relation. Its body has no free variable but the parameters.
// Name and Comment are for readers: they may be any text, and need not be unique.
type Definition struct {
	Name, Comment string
	Params        []Var
	Body          *Formula
}

// The constant formulas.
var (
	True  = &Formula{Kind: KindTrue}
	False = &Formula{Kind: KindFalse}
)

// Bool returns True or False.
func Bool(value bool) *Formula {
	if value {
		return True
	}
	return False
}

// AtMost returns t <= u.
func AtMost(t, u Term) *Formula {
	d := u.Minus(t)
	positive, negative := d.signs()
	if !negative && d.Constant >= 0 || !positive && d.Constant < 0 {
		return Bool(d.Constant >= 0)
	}
	g := d.content()
	return &Formula{Kind: KindNonNegative, Term: d.mapNumbers(func(c int64) int64 { return arith.FloorDiv(c, g) })}
}

// Less returns t < u.
func Less(t, u Term) *Formula { return AtMost(t.Add(1), u) }

// Equal returns t = u.
func Equal(t, u Term) *Formula {
	d := t.Minus(u)
	g := d.content()
	if g == 0 || d.Constant%g != 0 {
		return Bool(d.Constant == 0)
	}
	return &Formula{Kind: KindZero, Term: d.mapNumbers(func(c int64) int64 { return c / g })}
}

// Divisible returns "m divides t", for m > 0. The numbers in the result's term are in [0, Modulus).
func Divisible(m int64, t Term) *Formula {
	t = t.mapNumbers(func(c int64) int64 { return arith.Mod(c, m) })
	g := arith.GCD(t.content(), m)
	if g == m || t.Constant%g != 0 {
		return Bool(t.Constant%g == 0)
	}
	return &Formula{Kind: KindDivisible, Modulus: m / g, Term: t.mapNumbers(func(c int64) int64 { return c / g })}
}

// Not returns the negation of f.
func Not(f *Formula) *Formula {
	switch f.Kind {
	case KindTrue, KindFalse:
		return Bool(f == False)
	case KindNot:
		return f.Operands[0]
	}
	return &Formula{Kind: KindNot, Operands: []*Formula{f}}
}

// And returns the conjunction of the operands.
func And(operands ...*Formula) *Formula { return junction(KindAnd, True, operands) }

// Or returns the disjunction of the operands.
func Or(operands ...*Formula) *Formula { return junction(KindOr, False, operands) }

// Implies returns f -> g.
func Implies(f, g *Formula) *Formula { return Or(Not(f), g) }

// Iff returns f <-> g.
func Iff(f, g *Formula) *Formula { return And(Implies(f, g), Implies(g, f)) }

func junction(kind Kind, neutral *Formula, operands []*Formula) *Formula {
	var kept []*Formula
	for _, f := range operands {
		switch {
		case f == Not(neutral):
			return f
		case f.Kind == kind:
			kept = append(kept, f.Operands...)
		case f != neutral:
			kept = append(kept, f)
		}
	}
	switch len(kept) {
	case 0:
		return neutral
	case 1:
		return kept[0]
	}
	return &Formula{Kind: kind, Operands: kept}
}

// Exists returns "f holds for some natural numbers vars".
func Exists(f *Formula, vars ...Var) *Formula { return quantify(KindExists, f, vars) }

// Forall returns "f holds for all natural numbers vars".
func Forall(f *Formula, vars ...Var) *Formula { return quantify(KindForall, f, vars) }

func quantify(kind Kind, f *Formula, vars []Var) *Formula {
	vars = slices.DeleteFunc(slices.Clone(vars), func(x Var) bool { return !f.Mentions(x) })
	if len(vars) == 0 {
		return f
	}
	return &Formula{Kind: kind, Operands: []*Formula{f}, Vars: vars}
}

// Mentions reports whether x is free in f.
func (f *Formula) Mentions(x Var) bool {
	in := func(t Term) bool {
		return slices.ContainsFunc(t.Monomials, func(m Monomial) bool { return m.Var == x })
	}
	return in(f.Term) || slices.ContainsFunc(f.Args, in) ||
		!slices.Contains(f.Vars, x) && slices.ContainsFunc(f.Operands, func(g *Formula) bool { return g.Mentions(x) })
}

// Call returns "the arguments are natural numbers, and are in the relation".
// So the node of kind KindCall itself matters only where its arguments are not negative.
func (d *Definition) Call(args ...Term) *Formula {
	if d.Body == False {
		return False
	}
	parts := make([]*Formula, 0, len(args)+1)
	for _, arg := range args {
		parts = append(parts, AtMost(Number(0), arg))
	}
	if d.Body != True {
		parts = append(parts, &Formula{Kind: KindCall, Callee: d, Args: args})
	}
	return And(parts...)
}
