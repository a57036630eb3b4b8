// Package cube generalises one solution of a Presburger formula to a whole region of solutions.
//
// A cube is a conjunction of inequalities, equations and divisibilities over the natural numbers.
// Implicant finds a cube around a solution within which the formula holds, and Project removes
// variables from it. Each may lose solutions, but never the given one, and neither adds any.
package cube

import (
	"math/big"
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
)

// Point gives each variable a value.
type Point map[pa.Var]int64

// Value returns the value of t at p.
func (p Point) Value(t pa.Term) int64 {
	sum := t.Constant
	for _, m := range t.Monomials {
		sum = arith.Add(sum, arith.Mul(m.Coefficient, p[m.Var]))
	}
	return sum
}

func (p Point) satisfies(atom *pa.Formula) bool {
	switch value := p.Value(atom.Term); atom.Kind {
	case pa.KindNonNegative:
		return value >= 0
	case pa.KindZero:
		return value == 0
	case pa.KindDivisible:
		return value%atom.Modulus == 0
	default:
		return atom == pa.True
	}
}

// Cube is a conjunction of atoms.
type Cube []*pa.Formula

// Formula returns the conjunction.
func (c Cube) Formula() *pa.Formula { return pa.And(c...) }

// Has reports whether p is in c.
func (c Cube) Has(p Point) bool {
	return !slices.ContainsFunc(c, func(atom *pa.Formula) bool { return !p.satisfies(atom) })
}

// With returns the part of c in which the atoms hold. Of two parallel inequalities it keeps the stronger.
func (c Cube) With(atoms ...*pa.Formula) Cube {
	c = slices.Clone(c)
	for _, atom := range canonical(atoms) {
		i := slices.IndexFunc(c, func(old *pa.Formula) bool {
			return old.Kind == atom.Kind && old.Modulus == atom.Modulus && slices.Equal(old.Term.Monomials, atom.Term.Monomials) &&
				(atom.Kind == pa.KindNonNegative || old.Term.Constant == atom.Term.Constant)
		})
		switch {
		case atom == pa.True:
		case i < 0:
			c = append(c, atom)
		case atom.Term.Constant < c[i].Term.Constant:
			c[i] = atom
		}
	}
	return c
}

// canonical splits each divisibility into one for each prime power, with a first unit coefficient of 1.
// Equal conditions then look the same, both here and to a solver.
func canonical(atoms []*pa.Formula) (out []*pa.Formula) {
	for _, atom := range atoms {
		if atom.Kind != pa.KindDivisible || atom.Modulus >= 1<<20 {
			out = append(out, atom)
			continue
		}
		for rest, prime := atom.Modulus, int64(2); rest > 1; prime++ {
			power := int64(1)
			for ; rest%prime == 0; rest /= prime {
				power *= prime
			}
			if power > 1 {
				part := pa.Divisible(power, atom.Term)
				if i := slices.IndexFunc(part.Term.Monomials, func(m pa.Monomial) bool { return m.Coefficient%prime != 0 }); i >= 0 {
					inverse := new(big.Int).ModInverse(big.NewInt(part.Term.Monomials[i].Coefficient), big.NewInt(part.Modulus))
					part = pa.Divisible(part.Modulus, part.Term.Times(inverse.Int64()))
				}
				out = append(out, part)
			}
		}
	}
	return out
}

// Values returns the solutions of a cube that has at most one variable.
func (c Cube) Values() sets.Set {
	values := sets.All()
	for _, atom := range c {
		if atom == pa.False {
			return sets.Set{}
		}
		// The constructors leave a lone variable with a coefficient that is 1, -1 or prime to the modulus.
		a, n := atom.Term.Monomials[0].Coefficient, atom.Term.Constant
		switch {
		case atom.Kind == pa.KindDivisible:
			modulus := big.NewInt(atom.Modulus)
			first := new(big.Int).ModInverse(big.NewInt(a), modulus)
			first.Mod(first.Mul(first, big.NewInt(-n)), modulus)
			values = values.Intersect(sets.Progression(first.Int64(), sets.Infinity, atom.Modulus))
		case atom.Kind == pa.KindZero:
			values = values.Intersect(sets.Single(-a * n))
		case a > 0:
			values = values.Intersect(sets.Range(-n, sets.Infinity))
		default:
			values = values.Intersect(sets.Range(0, arith.Add(n, 1)))
		}
	}
	return values
}

// Implicant returns a cube that has p and implies f, which has no quantifier.
// It returns false if f does not hold at p.
func Implicant(f *pa.Formula, p Point) (Cube, bool) {
	atoms, ok := p.reasons(f, true, nil)
	return Cube{}.With(atoms...), ok
}

// reasons returns atoms that hold at p and give f the value want, if f has that value there.
// The variables of f stand for their terms in env.
func (p Point) reasons(f *pa.Formula, want bool, env Substitution) (atoms []*pa.Formula, ok bool) {
	switch f.Kind {
	case pa.KindTrue, pa.KindFalse:
		return nil, (f == pa.True) == want
	case pa.KindNot:
		return p.reasons(f.Operands[0], !want, env)
	case pa.KindCall:
		return p.reasons(f.Callee.Body, want, env.enter(f))
	case pa.KindAnd, pa.KindOr:
		needsAll := (f.Kind == pa.KindAnd) == want
		for _, g := range f.Operands {
			more, holds := p.reasons(g, want, env)
			switch {
			case needsAll && !holds:
				return nil, false
			case needsAll:
				atoms = append(atoms, more...)
			case holds && (!ok || narrowness(more) < narrowness(atoms)):
				atoms, ok = more, true
			}
		}
		return atoms, ok || needsAll
	case pa.KindExists, pa.KindForall:
		budget.Stop(errQuantifier)
	}
	t := env.Term(f.Term)
	atom := withTerm(f, t)
	if holds := p.satisfies(atom); holds || want {
		return []*pa.Formula{atom}, holds == want
	}
	switch value := p.Value(t); {
	case f.Kind == pa.KindDivisible:
		atom = pa.Divisible(f.Modulus, t.Add(-value))
	case value < 0:
		atom = pa.Less(t, zero)
	default:
		atom = pa.Less(zero, t)
	}
	return []*pa.Formula{atom}, true
}

// narrowness estimates how much the atoms rule out, for choosing among implicants.
func narrowness(atoms []*pa.Formula) (sum float64) {
	for _, atom := range atoms {
		switch atom.Kind {
		case pa.KindZero:
			sum += 100
		case pa.KindDivisible:
			sum += float64(atom.Modulus)
		default:
			sum += 0.1
		}
	}
	return sum
}
