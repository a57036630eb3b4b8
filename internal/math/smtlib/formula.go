package smtlib

import (
	"slices"
	"strconv"
	"strings"

	"ocasmt/internal/math/presburger"
)

// maxIndent keeps the size of the text linear in that of a deep formula.
const maxIndent = 20

// flat reports whether f reads well on one line: it is a literal, or joins a few of them.
func flat(f *presburger.Formula) bool {
	compound := func(g *presburger.Formula) bool {
		return len(g.Operands) > 1 || len(g.Operands) == 1 && len(g.Operands[0].Operands) > 0
	}
	return len(f.Operands) <= 6 && !slices.ContainsFunc(f.Operands, compound)
}

func (s *Script) formula(f *presburger.Formula, depth int) {
	s.meter.Check()
	operands := func(head string) {
		s.write("(", head)
		inline := flat(f)
		for _, g := range f.Operands {
			s.operand(g, depth+1, inline)
		}
		s.write(")")
	}
	switch f.Kind {
	case presburger.KindFalse, presburger.KindTrue:
		s.write(strconv.FormatBool(f.Kind == presburger.KindTrue))
	case presburger.KindNonNegative:
		s.write("(>= ", s.side(f.Term, 1), " ", s.side(f.Term, -1), ")")
	case presburger.KindZero:
		s.write("(= ", s.side(f.Term, 1), " ", s.side(f.Term, -1), ")")
	case presburger.KindDivisible:
		s.divisible(f.Modulus, f.Term)
	case presburger.KindNot:
		operands("not")
	case presburger.KindAnd:
		operands("and")
	case presburger.KindOr:
		operands("or")
	case presburger.KindExists:
		s.quantifier("exists", "and", f, depth)
	case presburger.KindForall:
		s.quantifier("forall", "=>", f, depth)
	case presburger.KindCall:
		parts := []string{s.defined[f.Callee]}
		for _, arg := range f.Args {
			parts = append(parts, s.term(arg))
		}
		s.write(apply(parts))
	}
}

func (s *Script) operand(f *presburger.Formula, depth int, inline bool) {
	if inline || s.dialect == Mod {
		s.write(" ")
	} else {
		s.write("\n", strings.Repeat("  ", min(depth, maxIndent)))
	}
	s.formula(f, depth)
}

func (s *Script) quantifier(quantifier, connective string, f *presburger.Formula, depth int) {
	s.write("(", quantifier, " ")
	s.binders(f.Vars)
	s.write(" (", connective)
	for _, x := range f.Vars {
		s.write(" (>= ", s.Symbol(x), " 0)")
	}
	parts := f.Operands
	if f.Kind == presburger.KindExists && parts[0].Kind == presburger.KindAnd {
		parts = parts[0].Operands
	}
	for _, g := range parts {
		s.operand(g, depth+1, false)
	}
	s.write("))")
}

func (s *Script) binders(vars []presburger.Var) {
	parts := make([]string, len(vars))
	for i, x := range vars {
		parts[i] = "(" + s.Symbol(x) + " Int)"
	}
	s.write("(", strings.Join(parts, " "), ")")
}

// divisible keeps the constant out of mod, so that the residues of one term share their remainder.
func (s *Script) divisible(m int64, t presburger.Term) {
	if s.dialect == Strict {
		s.write("(", s.divisors[m], " ", s.term(t), ")")
		return
	}
	residue := (m - t.Constant) % m
	t.Constant = 0
	s.write("(= (mod ", s.term(t), " ", strconv.FormatInt(m, 10), ") ", strconv.FormatInt(residue, 10), ")")
}

// term writes t as a difference, since the language has no negative numerals.
func (s *Script) term(t presburger.Term) string {
	plus, minus := s.side(t, 1), s.side(t, -1)
	if minus == "0" {
		return plus
	}
	return "(- " + plus + " " + minus + ")"
}

// side returns the sum of the parts of sign·t that are positive.
func (s *Script) side(t presburger.Term, sign int64) string {
	parts := []string{"+"}
	for _, m := range t.Monomials {
		if c := sign * m.Coefficient; c == 1 {
			parts = append(parts, s.Symbol(m.Var))
		} else if c > 1 {
			parts = append(parts, apply([]string{"*", strconv.FormatInt(c, 10), s.Symbol(m.Var)}))
		}
	}
	if c := sign * t.Constant; c > 0 || len(parts) == 1 {
		parts = append(parts, strconv.FormatInt(max(c, 0), 10))
	}
	if len(parts) == 2 {
		return parts[1]
	}
	return apply(parts)
}

// apply returns the first part applied to the others, if there are any.
func apply(parts []string) string {
	if len(parts) == 1 {
		return parts[0]
	}
	return "(" + strings.Join(parts, " ") + ")"
}
