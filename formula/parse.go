package formula

// The parser climbs precedence levels. Its depth is capped, so no input exhausts the stack.

import (
	"ocasmt/internal/base/limits"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
)

// Error is a fault at a place in a formula. It is the type that package oca documents as oca.Error.
type Error = source.Error

// Parse reads a formula of CTL with the synchronization operators. It does not know which names exist;
// oca.Model.ParseFormula checks them. Its error is an *Error.
func Parse(text string) (*Formula, error) { return parse(text, lexer.CTL) }

// ParseLTL is Parse for a formula of LTL, in which a formula that Parse reads may stand as an atom.
// A name that is spelled like one of LTL's operators needs quotes.
func ParseLTL(text string) (*Formula, error) { return parse(text, lexer.LTL) }

func parse(text string, dialect lexer.Dialect) (*Formula, error) {
	s := lexer.ForFormula(text, dialect)
	var f *Formula
	if err := s.Try(0, len(s.File.Text), func() { f = Scan(s, false) }); err != nil {
		return nil, err
	}
	return f, nil
}

// Scan lets package oca read a formula inside a line; other programs cannot call it, and use Parse.
// A formula is in the scanner's dialect and runs to the end of its range, or to the "if" of a fairness constraint.
// A guard runs to its closing bracket, which is taken too.
func Scan(s *lexer.Scanner, guard bool) *Formula {
	p := parser{Scanner: s, dialect: s.Dialect}
	if guard {
		p.dialect = lexer.Guard
	}
	f := p.binary(levelImplies)
	switch {
	case guard:
		p.close(lexer.CloseBracket, `"]" to end the guard`)
	case p.dialect != lexer.Fairness:
		p.close(lexer.End, "an operator or the end of the formula")
	case !p.Token.Is("if"):
		p.close(lexer.End, `an operator, "if" or the end of the line`)
	}
	return f
}

type parser struct {
	*lexer.Scanner
	dialect      lexer.Dialect
	depth, atoms int
	// inPath says that U, W and R end a formula, since they belong to the E[…] or A[…] that it stands in.
	inPath bool
	// lastLTL is the LTL operator that was taken last, or the zero token.
	lastLTL lexer.Token
}

// close takes the token that must follow a complete formula.
func (p *parser) close(kind lexer.Kind, what string) {
	if p.Accept(kind) {
		return
	}
	if p.explain(p.Token); p.Token.Kind.IsRelation() {
		p.Fail(p.Token, "a comparison has c or c %% m on one side and a number on the other; join several with &")
	}
	p.Expected(what)
}

// operator finds the temporal operator that t stands for wherever it is.
func (p *parser) operator(t lexer.Token) (Op, bool) {
	if op, ok := keyword(t); ok {
		return op, op.IsTemporal() && p.dialect != lexer.Guard
	}
	op, ok := ltlKeyword(t)
	return op, ok && p.dialect == lexer.LTL
}

// take takes the token of the operator op.
func (p *parser) take(op Op) lexer.Token {
	if op.IsTemporal() && p.dialect == lexer.Fairness {
		p.Fail(p.Token, temporalInFairness)
	}
	if op.IsLTL() {
		p.lastLTL = p.Token
	}
	return p.Next()
}

// refuseLTL fails if an operator of LTL was taken from the offset start on, where the operands of owner began.
func (p *parser) refuseLTL(start int, owner lexer.Token) {
	if t := p.lastLTL; t.Kind == lexer.Word && t.Offset >= start {
		p.Fail(t, "%s speaks of one path, so it cannot stand under %s, which speaks of a configuration; only the reverse is allowed",
			t.Text, owner.Text)
	}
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
	op, ok := p.operator(p.Token)
	return op, ok && op.Arity() == 2 && (!p.inPath || !isPathInfix(p.Token))
}

// binary reads a formula whose operators, outside brackets, bind at least as tightly as level.
func (p *parser) binary(level int) *Formula {
	if p.depth++; p.depth > limits.FormulaDepth {
		p.Fail(p.Token, "the formula is nested deeper than the limit of %d", limits.FormulaDepth)
	}
	start := p.Token.Offset
	f := p.unary()
	for op, ok := p.infix(); ok && op.level() >= level; op, ok = p.infix() {
		t, next := p.take(op), op.level()+1
		if op.groupsRight() {
			next = op.level()
		}
		f = &Formula{Op: op, Left: f}
		p.interval(f)
		if f.Right = p.binary(next); op.IsSync() {
			p.refuseLTL(start, t)
		}
	}
	p.depth--
	return f
}

// enclosed reads a formula that stands in parentheses, or in the brackets of a path quantifier.
func (p *parser) enclosed(inPath bool) *Formula {
	outer := p.inPath
	p.inPath = inPath
	f := p.binary(levelImplies)
	p.inPath = outer
	return f
}

func (p *parser) unary() *Formula {
	switch {
	case p.Accept(lexer.Not):
		return &Formula{Op: Not, Left: p.binary(levelPrefix)}
	case p.Accept(lexer.OpenParen):
		f := p.enclosed(false)
		p.close(lexer.CloseParen, `an operator or ")"`)
		return f
	}
	op, ok := p.operator(p.Token)
	if !ok {
		if op, ok = p.boundedPrefix(); !ok {
			return p.atom()
		}
	}
	f, t := &Formula{Op: op}, p.take(op)
	if op.Arity() == 2 || !p.atOperand() && p.Token.Kind != lexer.OpenBracket {
		p.Fail(t, "%s is an operator and lacks an operand; a state of that name is written %v", t.Text, t)
	}
	if op.IsBounded() {
		p.bounds(f, lexer.Dots, `".." between the bounds, as in `+t.Text+" 0..20 p")
	}
	p.interval(f)
	if f.Left = p.binary(levelPrefix); !op.IsLTL() {
		p.refuseLTL(t.Offset, t)
	}
	return f
}

func (p *parser) atOperand() bool {
	return p.Token.Kind.IsName() || p.Token.Kind == lexer.Not || p.Token.Kind == lexer.OpenParen
}

// boundedPrefix finds EBF and its kin, which are operators only before a number and names elsewhere.
func (p *parser) boundedPrefix() (Op, bool) {
	op, ok := branchingOps[p.Token.Text]
	if !ok || p.Token.Kind != lexer.Word || !op.IsBounded() || op.isBracketed() || p.dialect == lexer.Guard {
		return op, false
	}
	ahead := *p.Scanner
	ahead.Next()
	return op, ahead.Token.Kind == lexer.Number
}

// path reads the brackets of E[a U b] and its kin.
func (p *parser) path(quantifier lexer.Token) *Formula {
	if p.dialect == lexer.Fairness {
		p.Fail(quantifier, temporalInFairness)
	}
	closing, what := lexer.CloseBracket, `an operator or "]"`
	if p.Next().Kind == lexer.OpenParen {
		closing, what = lexer.CloseParen, `an operator or ")"`
	}
	f := &Formula{Left: p.enclosed(true)}
	if !isPathInfix(p.Token) {
		p.refuseLTL(quantifier.Offset, quantifier)
		p.Expected("U, W or R, as in " + quantifier.Text + "[p U q]")
	}
	if f.Op = branchingOps[quantifier.Text+p.Next().Text]; f.Op.IsBounded() {
		p.bounds(f, lexer.Dots, `".." between the bounds, as in `+quantifier.Text+"[p BU 0..20 q]")
	}
	f.Right = p.enclosed(true)
	p.refuseLTL(quantifier.Offset, quantifier)
	p.close(closing, what)
	return f
}

// interval reads the "[from, to]" that may follow an operator of LTL, and makes f the bounded form.
func (p *parser) interval(f *Formula) {
	if !f.Op.IsLTL() || p.Token.Kind != lexer.OpenBracket {
		return
	}
	op, ok := boundedForms[f.Op]
	if !ok {
		p.Fail(p.Token, "%s takes no bounds; F, G, U, O, H and S do", spellings[f.Op])
	}
	p.Next()
	f.Op = op
	p.bounds(f, lexer.Comma, `"," between the bounds, as in F [0, 20] p`)
	p.Expect(lexer.CloseBracket, `"]" after the bounds`)
}

// bounds reads the two bounds of f.
func (p *parser) bounds(f *Formula, separator lexer.Kind, what string) {
	bound := func() int64 {
		if p.Token.Kind != lexer.Number {
			p.Expected("a bound, which is a number of steps")
		}
		return p.Constant()
	}
	first := p.Token
	f.From = bound()
	p.Expect(separator, what)
	if f.To = bound(); f.From > f.To {
		p.Fail(first, "the lower bound %d is above the upper bound %d", f.From, f.To)
	}
}
