package formula

// The leaves of a formula: constants, names and tests of the counter.

import (
	"strings"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/text/lexer"
)

func (p *parser) atom() *Formula {
	t, guard := p.Token, p.dialect == lexer.Guard
	if p.atoms++; p.atoms > limits.FormulaAtoms {
		p.Fail(t, "the formula has more than the limit of %d names and tests", limits.FormulaAtoms)
	}
	switch {
	case guard && t.Kind.IsRelation():
		return p.comparison(0)
	case guard && !t.Kind.IsName():
		p.Expected("a test of the counter, such as c > 0")
	case strings.HasPrefix(p.Rest(), "[]") || strings.HasPrefix(p.Rest(), "<>"):
		p.Fail(t, "[] is written G, and <> is written F")
	case !t.Kind.IsName():
		p.Expected("a formula")
	}
	before := *p.Scanner
	p.Next()
	if op, ok := keyword(t); ok && !op.IsTemporal() {
		if !guard {
			p.Atoms = append(p.Atoms, t)
		}
		return &Formula{Op: op}
	}
	switch compared := p.Token.Kind.IsRelation() || p.Token.Kind == lexer.Percent || p.Token.Is("mod"); {
	case t.Is("c") && (compared || guard):
		return p.comparison(p.modulus())
	case t.Kind == lexer.Number && p.Token.Kind.IsRelation():
		*p.Scanner = before
		return p.mirroredComparison()
	case compared:
		p.Fail(t, "only the counter can be compared, and it is called c")
	case guard:
		p.Fail(t, "a guard may only test the counter, as in c > 0 or c %% 2 = 1, but this is %v", t)
	}
	return p.nameOrPath(t)
}

// nameOrPath reads on from a word that has been taken, and that is no keyword.
func (p *parser) nameOrPath(t lexer.Token) *Formula {
	opens := p.Token.Kind == lexer.OpenBracket || p.Token.Kind == lexer.OpenParen
	if t.Kind == lexer.Word {
		if opens && (t.Text == "E" || t.Text == "A") {
			return p.path(t)
		}
		_, continues := p.infix()
		continues = continues || isPathInfix(p.Token) || isEnglishInfix(p.Token) || p.dialect == lexer.Fairness && p.Token.Is("if")
		if (opens || p.atOperand()) && !continues {
			p.explain(t)
		}
	}
	p.Atoms = append(p.Atoms, t)
	return &Formula{Op: Name, Name: t.Text}
}

// modulus reads "% m" if it is there, and returns 0 otherwise.
func (p *parser) modulus() int64 {
	if p.Token.Kind != lexer.Percent && !p.Token.Is("mod") {
		return 0
	}
	p.Next()
	t := p.Token
	if t.Kind == lexer.Minus {
		p.Expected("a positive modulus")
	}
	m := p.Constant()
	if m == 0 {
		p.Fail(t, "the modulus is 0, and there is no remainder by 0")
	}
	if m > limits.Modulus {
		p.Fail(t, "this modulus is above the limit of %d", limits.Modulus)
	}
	return m
}

func (p *parser) relation() Relation {
	if !p.Token.Kind.IsRelation() {
		p.Expected("a comparison, one of = != < <= > >=")
	}
	return Relation(p.Next().Kind - lexer.Equal)
}

// comparison reads "OP n".
func (p *parser) comparison(modulus int64) *Formula {
	relation := p.relation()
	return &Formula{Op: Test, Modulus: modulus, Relation: relation, Value: p.Constant()}
}

// mirroredComparison reads "n OP c" or "n OP c % m".
func (p *parser) mirroredComparison() *Formula {
	mirror := [...]Relation{Equal, NotEqual, Greater, GreaterEqual, Less, LessEqual}
	value := p.Constant()
	relation := mirror[p.relation()]
	if !p.Token.Is("c") {
		p.Expected("the counter, c")
	}
	p.Next()
	return &Formula{Op: Test, Modulus: p.modulus(), Relation: relation, Value: value}
}
