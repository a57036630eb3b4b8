package cube

import (
	"fmt"

	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
)

var (
	zero          pa.Term
	errQuantifier = fmt.Errorf("%w: a formula that should have no quantifier has one", budget.ErrInternal)
)

// Coefficient returns the coefficient of x in t.
func Coefficient(t pa.Term, x pa.Var) int64 {
	for _, m := range t.Monomials {
		if m.Var == x {
			return m.Coefficient
		}
	}
	return 0
}

// Substitution puts terms for variables. A variable that it lacks stands for itself.
type Substitution map[pa.Var]pa.Term

// Term applies s to t.
func (s Substitution) Term(t pa.Term) pa.Term {
	out := pa.Number(t.Constant)
	for _, m := range t.Monomials {
		value, ok := s[m.Var]
		if !ok {
			value = m.Var.Term()
		}
		out = out.Plus(value.Times(m.Coefficient))
	}
	return out
}

// Cube applies s to c.
func (s Substitution) Cube(c Cube) Cube {
	atoms := make([]*pa.Formula, len(c))
	for i, atom := range c {
		atoms[i] = s.Formula(atom)
	}
	return Cube{}.With(atoms...)
}

// Formula applies s to f, which has no quantifier, and writes out its calls.
func (s Substitution) Formula(f *pa.Formula) *pa.Formula {
	return s.Map(f, func(atom *pa.Formula) *pa.Formula { return atom })
}

// Map is Formula, with each atom then passed through change.
func (s Substitution) Map(f *pa.Formula, change func(atom *pa.Formula) *pa.Formula) *pa.Formula {
	operands := make([]*pa.Formula, len(f.Operands))
	for i, g := range f.Operands {
		operands[i] = s.Map(g, change)
	}
	switch f.Kind {
	case pa.KindExists, pa.KindForall:
		budget.Stop(errQuantifier)
	case pa.KindCall:
		return s.enter(f).Map(f.Callee.Body, change)
	case pa.KindNot:
		return pa.Not(operands[0])
	case pa.KindAnd:
		return pa.And(operands...)
	case pa.KindOr:
		return pa.Or(operands...)
	}
	return change(withTerm(f, s.Term(f.Term)))
}

// enter returns the substitution for the body of a call.
func (s Substitution) enter(call *pa.Formula) Substitution {
	inner := make(Substitution, len(call.Args))
	for i, arg := range call.Args {
		inner[call.Callee.Params[i]] = s.Term(arg)
	}
	return inner
}

// withTerm returns an atom that says of t what the given one says of its own term.
func withTerm(atom *pa.Formula, t pa.Term) *pa.Formula {
	switch atom.Kind {
	case pa.KindNonNegative:
		return pa.AtMost(zero, t)
	case pa.KindZero:
		return pa.Equal(t, zero)
	case pa.KindDivisible:
		return pa.Divisible(atom.Modulus, t)
	default:
		return atom
	}
}
