package presburger

import (
	"cmp"
	"slices"

	"ocasmt/internal/base/arith"
)

// Var is a variable. It ranges over the natural numbers.
type Var string

// Monomial is a multiple of a variable.
type Monomial struct {
	Var         Var
	Coefficient int64
}

// Term is a linear term. Its monomials are sorted by variable, and no coefficient is 0.
type Term struct {
	Monomials []Monomial
	Constant  int64
}

// Number returns the constant term n.
func Number(n int64) Term { return Term{Constant: n} }

// Term returns x as a term.
func (x Var) Term() Term { return x.Times(1) }

// Times returns n·x.
func (x Var) Times(n int64) Term {
	if n == 0 {
		return Term{}
	}
	return Term{Monomials: []Monomial{{x, n}}}
}

// Plus returns t + u.
func (t Term) Plus(u Term) Term {
	all := slices.Concat(t.Monomials, u.Monomials)
	slices.SortFunc(all, func(a, b Monomial) int { return cmp.Compare(a.Var, b.Var) })
	sum := all[:0]
	for _, m := range all {
		if n := len(sum); n > 0 && sum[n-1].Var == m.Var {
			m.Coefficient, sum = arith.Add(sum[n-1].Coefficient, m.Coefficient), sum[:n-1]
		}
		if m.Coefficient != 0 {
			sum = append(sum, m)
		}
	}
	return Term{sum, arith.Add(t.Constant, u.Constant)}
}

// Minus returns t - u.
func (t Term) Minus(u Term) Term { return t.Plus(u.Times(-1)) }

// Add returns t + n.
func (t Term) Add(n int64) Term { return Term{t.Monomials, arith.Add(t.Constant, n)} }

// Times returns n·t.
func (t Term) Times(n int64) Term {
	return t.mapNumbers(func(c int64) int64 { return arith.Mul(c, n) })
}

func (t Term) mapNumbers(f func(int64) int64) Term {
	out := Term{Constant: f(t.Constant)}
	for _, m := range t.Monomials {
		if c := f(m.Coefficient); c != 0 {
			out.Monomials = append(out.Monomials, Monomial{m.Var, c})
		}
	}
	return out
}

// content is the greatest common divisor of the coefficients, or 0 if there are none.
func (t Term) content() (g int64) {
	for _, m := range t.Monomials {
		g = arith.GCD(g, m.Coefficient)
	}
	return g
}

// signs reports whether t has a positive and a negative coefficient.
func (t Term) signs() (positive, negative bool) {
	for _, m := range t.Monomials {
		positive, negative = positive || m.Coefficient > 0, negative || m.Coefficient < 0
	}
	return positive, negative
}
