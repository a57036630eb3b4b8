package cube

import pa "ocasmt/internal/presburger"

var zero pa.Term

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

// Atom applies s to an atom.
func (s Substitution) Atom(atom *pa.Formula) *pa.Formula { return withTerm(atom, s.Term(atom.Term)) }

// Enter returns the substitution for the body of a call.
func (s Substitution) Enter(call *pa.Formula) Substitution {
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
