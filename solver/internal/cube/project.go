package cube

import (
	"cmp"
	"maps"
	"slices"

	"ocasmt/internal/base/arith"
	pa "ocasmt/internal/math/presburger"
)

// Project returns a cube without the variables vars that has p, and each point of which extends to
// a point of c. The point p must be in c.
//
// This is Pugh's Omega test, with p choosing one case wherever the test would split. An equation is
// substituted. Otherwise, if each pair of bounds on a variable is far enough apart at p to have a
// solution between them whatever the remainders are (the dark shadow), it is enough to say so.
// If some pair is not, the variable is near its lower bound, and that distance gives an equation.
func (c Cube) Project(p Point, vars ...pa.Var) Cube {
	for vars = slices.Clone(vars); len(vars) > 0; {
		i := max(0, slices.IndexFunc(vars, func(x pa.Var) bool { return c.equation(x) != nil }))
		c, vars = c.eliminate(p, vars[i]), slices.Delete(vars, i, i+1)
	}
	return c
}

// Strip is a cube in which the other variables determine one, x: it is the only value that fits
// among the width that end where side, a term in which x has a negative coefficient, reaches 0.
type Strip struct {
	Cube
	side  pa.Term
	width int64
}

// Least returns a part of c in which x is the least that the other variables allow, and a point in it
// that differs from p, a point of c, only in x.
func (c Cube) Least(p Point, x pa.Var) (Strip, Point) {
	if equation := c.equation(x); equation != nil {
		if Coefficient(equation.Term, x) > 0 {
			return Strip{c, equation.Term.Times(-1), 1}, p
		}
		return Strip{c, equation.Term, 1}, p
	}
	s := c.sort(x)
	room := func(b bound) int64 { return p.Value(b.term) / b.scale }
	tightest := slices.MinFunc(s.lower, func(a, b bound) int { return cmp.Compare(room(a), room(b)) })
	p = maps.Clone(p)
	p[x] -= room(tightest) / s.step * s.step
	side := pa.Number(arith.Mul(tightest.scale, s.step) - 1).Minus(tightest.term)
	return Strip{c.With(pa.AtMost(zero, side)), side, s.step}, p
}

// Line returns the strip with only the atoms that determine x.
func (s Strip) Line(x pa.Var) Cube {
	line := slices.DeleteFunc(slices.Clone(s.Cube), func(atom *pa.Formula) bool { return atom.Kind == pa.KindNonNegative || !atom.Mentions(x) })
	return line.With(pa.AtMost(zero, s.side), pa.Less(s.side, pa.Number(arith.Mul(-Coefficient(s.side, x), s.width))))
}

// equation returns the equation in which x has the least coefficient, or nil.
func (c Cube) equation(x pa.Var) (best *pa.Formula) {
	for _, atom := range c {
		a := arith.Abs(Coefficient(atom.Term, x))
		if atom.Kind == pa.KindZero && a != 0 && (best == nil || a < arith.Abs(Coefficient(best.Term, x))) {
			best = atom
		}
	}
	return best
}

func (c Cube) eliminate(p Point, x pa.Var) Cube {
	if equation := c.equation(x); equation != nil {
		return c.substitute(x, equation.Term)
	}
	s := c.sort(x)
	var shadow []*pa.Formula
	for _, lower := range s.lower {
		for _, upper := range s.upper {
			a, b := lower.scale, upper.scale
			gap := lower.term.Times(b).Plus(upper.term.Times(a))
			needed := arith.Add(arith.Mul(arith.Mul(a, b), s.step), 1-a-b)
			if p.Value(gap) < needed {
				return c.substitute(x, lower.term.Add(-p.Value(lower.term)))
			}
			shadow = append(shadow, pa.AtMost(pa.Number(needed), gap))
		}
	}
	return s.rest.With(shadow...)
}

// substitute removes x from c, given that t, which mentions x, is 0.
func (c Cube) substitute(x pa.Var, t pa.Term) Cube {
	a := Coefficient(t, x)
	if a < 0 {
		a, t = -a, t.Times(-1)
	}
	ax := x.Times(a).Minus(t)
	atoms := []*pa.Formula{pa.AtMost(zero, ax), pa.Divisible(a, ax)}
	for _, atom := range c {
		if b := Coefficient(atom.Term, x); b != 0 {
			scaled := pa.Formula{Kind: atom.Kind, Modulus: arith.Mul(atom.Modulus, a)}
			atom = withTerm(&scaled, atom.Term.Times(a).Minus(t.Times(b)))
		}
		atoms = append(atoms, atom)
	}
	return Cube{}.With(atoms...)
}

// bound says that term >= 0, where the variable in question has the coefficient scale or its negative.
type bound struct {
	term  pa.Term
	scale int64
}

// sorted is a cube without an equation for some variable, as seen from that variable. Where rest holds,
// the divisibilities confine the variable to one residue class modulo step.
type sorted struct {
	lower, upper []bound
	step         int64
	rest         Cube
}

func (c Cube) sort(x pa.Var) sorted {
	s := sorted{lower: []bound{{x.Term(), 1}}}
	var divisibilities []*pa.Formula
	modulus := int64(1)
	for _, atom := range c {
		switch a := Coefficient(atom.Term, x); {
		case a == 0:
			s.rest = append(s.rest, atom)
		case atom.Kind == pa.KindDivisible:
			divisibilities, modulus = append(divisibilities, atom), arith.LCM(modulus, atom.Modulus)
		case a > 0:
			s.lower = append(s.lower, bound{atom.Term, a})
		default:
			s.upper = append(s.upper, bound{atom.Term, -a})
		}
	}
	// Euclid's algorithm on multiples of modulus leaves just one that mentions x.
	pivot := x.Times(modulus)
	for _, atom := range divisibilities {
		row := atom.Term.Times(modulus / atom.Modulus)
		for Coefficient(row, x) != 0 {
			pivot, row = row, pivot.Minus(row.Times(Coefficient(pivot, x)/Coefficient(row, x)))
		}
		s.rest = s.rest.With(pa.Divisible(modulus, row))
	}
	s.step = modulus / Coefficient(pivot, x)
	return s
}
