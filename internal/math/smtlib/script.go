// Package smtlib writes Presburger formulas as SMT-LIB 2.6 commands.
//
// The logic has integers where the formulas have natural numbers, so each variable is given its
// lower bound where it is declared or bound. A relation is defined once, before its first use.
package smtlib

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/presburger"
)

// Dialect says how divisibility is written.
type Dialect uint8

const (
	// Strict keeps to the logic LIA, which has no mod: divisibility gets a quotient variable.
	Strict Dialect = iota
	// Mod uses mod, which solvers are faster with.
	Mod
)

// Script collects commands. It remembers what it has declared and defined.
type Script struct {
	meter    *budget.Meter
	dialect  Dialect
	text     []byte
	names    names
	declared map[presburger.Var]bool
	defined  map[*presburger.Definition]string
	divisors map[int64]string
	// remark is the comment on the last definition, which serves for those like it that follow.
	remark string
}

// New returns an empty script.
func New(meter *budget.Meter, dialect Dialect) *Script {
	return &Script{
		meter: meter, dialect: dialect, names: newNames(),
		declared: map[presburger.Var]bool{}, defined: map[*presburger.Definition]string{}, divisors: map[int64]string{},
	}
}

// Take returns the text that was written since the last call.
func (s *Script) Take() []byte {
	text := s.text
	s.text = nil
	return text
}

// Command writes a line as it is. It must not be given a user's text.
func (s *Script) Command(line string) { s.write(line, "\n") }

// Comment writes any text as a comment.
func (s *Script) Comment(text string) {
	for line := range strings.SplitSeq(text, "\n") {
		s.write(strings.TrimRight("; "+printable(line), " "), "\n")
	}
}

// Symbol returns the name of x in the script.
func (s *Script) Symbol(x presburger.Var) string { return s.names.variable(x) }

// Declare declares x as a natural number, unless it is declared already.
func (s *Script) Declare(x presburger.Var) {
	if !s.declared[x] {
		s.declared[x] = true
		s.text = fmt.Appendf(s.text, "(declare-const %[1]s Int)\n(assert (>= %[1]s 0))\n", s.Symbol(x))
	}
}

// Declared returns the variables that have been declared.
func (s *Script) Declared() []presburger.Var { return slices.Sorted(maps.Keys(s.declared)) }

// Prepare declares the free variables of f and defines its relations, where that has not been done.
func (s *Script) Prepare(f *presburger.Formula) { s.prepare(f, nil) }

// Assert asserts f, after preparing for it.
func (s *Script) Assert(f *presburger.Formula) {
	s.Prepare(f)
	s.write("(assert ")
	s.formula(f, 1)
	s.write(")\n")
}

// Fix asserts that x is a natural number of any size.
func (s *Script) Fix(x presburger.Var, value *big.Int) {
	s.Declare(x)
	s.write("(assert (= ", s.Symbol(x), " ", value.String(), "))\n")
}

// Define defines d, after the relations that it uses.
func (s *Script) Define(d *presburger.Definition) {
	if s.defined[d] != "" {
		return
	}
	s.prepare(d.Body, d.Params)
	s.defined[d] = s.names.relation(d.Name)
	if d.Comment != s.remark && s.dialect == Strict {
		s.remark = d.Comment
		s.write("\n")
		s.Comment(d.Comment)
	}
	s.write("(define-fun ", s.defined[d], " ")
	s.binders(d.Params)
	s.write(" Bool")
	s.operand(d.Body, 1, flat(d.Body))
	s.write(")\n")
}

func (s *Script) prepare(f *presburger.Formula, bound []presburger.Var) {
	s.meter.Check()
	declare := func(t presburger.Term) {
		for _, m := range t.Monomials {
			if !slices.Contains(bound, m.Var) {
				s.Declare(m.Var)
			}
		}
	}
	declare(f.Term)
	for _, arg := range f.Args {
		declare(arg)
	}
	switch {
	case f.Kind == presburger.KindCall:
		s.Define(f.Callee)
	case f.Kind == presburger.KindDivisible && s.dialect == Strict && s.divisors[f.Modulus] == "":
		s.divisors[f.Modulus] = s.names.relation(fmt.Sprint("Multiple_of_", f.Modulus))
		s.remark = ""
		s.text = fmt.Appendf(s.text, "\n(define-fun %s ((x Int)) Bool (exists ((quotient Int)) (= x (* %d quotient))))\n",
			s.divisors[f.Modulus], f.Modulus)
	case len(f.Vars) > 0:
		bound = slices.Concat(bound, f.Vars)
	}
	for _, g := range f.Operands {
		s.prepare(g, bound)
	}
}

func (s *Script) write(parts ...string) {
	for _, part := range parts {
		s.text = append(s.text, part...)
	}
}
