package formula

// The parser climbs precedence levels. Its depth is capped, so no input exhausts the stack.

import (
	"ocasmt/internal/base/limits"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
)

// Parse reads a formula. It does not know which names exist; oca.Model.ParseFormula checks them.
func Parse(text string) (*Formula, error) {
	s := &lexer.Scanner{File: &source.File{Name: "formula", Text: source.Normalize(text)}}
	var f *Formula
	if err := s.Try(0, len(s.File.Text), func() { f = Scan(s, false) }); err != nil {
		return nil, err
	}
	return f, nil
}

// Scan lets package oca read a formula inside a line; other programs cannot call it, and use Parse.
// A formula runs to the end of the scanner's range. A guard runs to its closing bracket, which is taken too.
func Scan(s *lexer.Scanner, guard bool) *Formula {
	p := parser{Scanner: s, guard: guard}
	f := p.binary(levelImplies)
	if guard {
		p.close(lexer.CloseBracket, `"]" to end the guard`)
	} else {
		p.close(lexer.End, "an operator or the end of the formula")
	}
	return f
}

type parser struct {
	*lexer.Scanner
	guard        bool
	depth, atoms int
}

// close takes the token that must follow a complete formula.
func (p *parser) close(kind lexer.Kind, what string) {
	switch {
	case p.Accept(kind):
		return
	case p.Token.Kind == lexer.Word && misplaced(p.Token.Text) != "":
		p.Fail(p.Token, "%s", misplaced(p.Token.Text))
	case p.Token.Kind.IsRelation():
		p.Fail(p.Token, "a comparison has c or c %% m on one side and a number on the other; join several with &")
	}
	p.Expected(what)
}

func (p *parser) infix() (Op, bool) {
	switch p.Token.Kind {
	case lexer.And:
		return And, true
	case lexer.Or:
		return Or, true
	case lexer.Arrow:
		return Implies, true
	case lexer.DoubleArrow:
		return Iff, true
	}
	op, ok := keyword(p.Token)
	return op, ok && op.level() == levelUntil && !p.guard
}

// binary reads a formula whose operators, outside brackets, bind at least as tightly as level.
func (p *parser) binary(level int) *Formula {
	if p.depth++; p.depth > limits.FormulaDepth {
		p.Fail(p.Token, "the formula is nested deeper than the limit of %d", limits.FormulaDepth)
	}
	f := p.unary()
	for op, ok := p.infix(); ok && op.level() >= level; op, ok = p.infix() {
		p.Next()
		next := op.level() + 1
		if op.groupsRight() {
			next = op.level()
		}
		f = &Formula{Op: op, Left: f, Right: p.binary(next)}
	}
	p.depth--
	return f
}

func (p *parser) unary() *Formula {
	t := p.Token
	switch {
	case p.Accept(lexer.Not):
		return &Formula{Op: Not, Left: p.binary(levelPrefix)}
	case p.Accept(lexer.OpenParen):
		f := p.binary(levelImplies)
		p.close(lexer.CloseParen, `an operator or ")"`)
		return f
	}
	if op, ok := keyword(t); ok && op.IsTemporal() && !p.guard {
		p.Next()
		if op.level() == levelUntil || !p.atOperand() && p.Token.Kind != lexer.OpenBracket {
			p.Fail(t, "%s is an operator and lacks an operand; a state of that name is written %v", t.Text, t)
		}
		return &Formula{Op: op, Left: p.binary(levelPrefix)}
	}
	return p.atom()
}

func (p *parser) atOperand() bool {
	return p.Token.Kind.IsName() || p.Token.Kind == lexer.Not || p.Token.Kind == lexer.OpenParen
}

func (p *parser) atom() *Formula {
	t := p.Token
	if p.atoms++; p.atoms > limits.FormulaAtoms {
		p.Fail(t, "the formula has more than the limit of %d names and tests", limits.FormulaAtoms)
	}
	switch {
	case p.guard && t.Kind.IsRelation():
		return p.comparison(0)
	case p.guard && !t.Kind.IsName():
		p.Expected("a test of the counter, such as c > 0")
	case !t.Kind.IsName():
		p.Expected("a formula")
	}
	before := *p.Scanner
	p.Next()
	if op, ok := keyword(t); ok && !op.IsTemporal() {
		if !p.guard {
			p.Atoms = append(p.Atoms, t)
		}
		return &Formula{Op: op}
	}
	switch compared := p.Token.Kind.IsRelation() || p.Token.Kind == lexer.Percent || p.Token.Is("mod"); {
	case t.Is("c") && (compared || p.guard):
		return p.comparison(p.modulus())
	case t.Kind == lexer.Number && p.Token.Kind.IsRelation():
		*p.Scanner = before
		return p.mirroredComparison()
	case compared:
		p.Fail(t, "only the counter can be compared, and it is called c")
	case p.guard:
		p.Fail(t, "a guard may only test the counter, as in c > 0 or c %% 2 = 1, but this is %v", t)
	}
	return p.nameOrPath(t)
}

// nameOrPath reads on from a word that has been taken, and that is no keyword.
func (p *parser) nameOrPath(t lexer.Token) *Formula {
	opens := p.Token.Kind == lexer.OpenBracket || p.Token.Kind == lexer.OpenParen
	if t.Kind == lexer.Word {
		if opens && (t.Text == "E" || t.Text == "A") {
			return p.path(t.Text)
		}
		_, continues := p.infix()
		continues = continues || p.Token.Kind == lexer.Word && isPathInfix(p.Token.Text)
		if (opens || p.atOperand()) && !continues && misplaced(t.Text) != "" {
			p.Fail(t, "%s", misplaced(t.Text))
		}
	}
	p.Atoms = append(p.Atoms, t)
	return &Formula{Op: Name, Name: t.Text}
}

// path reads the brackets of E[a U b] and its kin.
func (p *parser) path(quantifier string) *Formula {
	closing, what := lexer.CloseBracket, `an operator or "]"`
	if p.Next().Kind == lexer.OpenParen {
		closing, what = lexer.CloseParen, `an operator or ")"`
	}
	left := p.binary(levelImplies)
	if p.Token.Kind != lexer.Word || !isPathInfix(p.Token.Text) {
		p.Expected("U, W or R, as in " + quantifier + "[p U q]")
	}
	op, _ := temporalOp(quantifier + p.Next().Text)
	right := p.binary(levelImplies)
	p.close(closing, what)
	return &Formula{Op: op, Left: left, Right: right}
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
