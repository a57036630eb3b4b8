package syntax

import (
	"slices"
	"strconv"
	"strings"

	"ocasmt/internal/base/limits"
)

// This file reads expressions, with a function for each level of NuSMV's precedence, loosest first.

func (p *parser) expression() *Expr {
	return nested(p, func() *Expr {
		first := p.at
		left := p.leftToRight(p.conditional, "<->")
		if pos := p.pos(); p.accept("->") {
			return p.finish(first, &Expr{Kind: Operator, Text: "->", Pos: pos, Args: []*Expr{left, p.expression()}})
		}
		return left
	})
}

// leftToRight reads operands between any of the operators. A row of & or of | becomes one node.
func (p *parser) leftToRight(operand func() *Expr, operators ...string) *Expr {
	first := p.at
	left := operand()
	for slices.Contains(operators, p.peek().text) {
		e := &Expr{Kind: Operator, Pos: p.pos(), Text: p.take().text}
		e.Args = []*Expr{left, operand()}
		for (e.Text == "&" || e.Text == "|") && p.accept(e.Text) {
			e.Args = append(e.Args, operand())
		}
		left = p.finish(first, e)
	}
	return left
}

func (p *parser) conditional() *Expr {
	first := p.at
	condition := p.leftToRight(p.conjunction, "|", "xor", "xnor")
	pos := p.pos()
	if !p.accept("?") {
		return condition
	}
	then := p.expression()
	p.expect(":")
	return p.finish(first, &Expr{Kind: Case, Pos: pos, Args: []*Expr{condition, then, nested(p, p.conditional)}})
}

func (p *parser) conjunction() *Expr { return p.leftToRight(p.synchronized, "&") }

func (p *parser) relation() *Expr {
	return p.leftToRight(p.membership, "=", "!=", "<", "<=", ">", ">=")
}

func (p *parser) membership() *Expr { return p.leftToRight(p.union, "in") }

func (p *parser) union() *Expr { return p.leftToRight(p.interval, "union") }

func (p *parser) interval() *Expr { return p.leftToRight(p.sum, "..") }

func (p *parser) sum() *Expr { return p.leftToRight(p.product, "+", "-") }

func (p *parser) product() *Expr { return p.leftToRight(p.unary, "*", "/", "mod") }

func (p *parser) unary() *Expr {
	first, pos := p.at, p.pos()
	if p.is("!") || p.is("-") || p.is("+") {
		operator := p.take().text
		return p.finish(first, &Expr{Kind: Operator, Text: operator, Pos: pos, Args: []*Expr{nested(p, p.unary)}})
	}
	return p.selectors(first, p.primary())
}

// selectors reads the fields and indexes that follow e.
func (p *parser) selectors(first int, e *Expr) *Expr {
	for {
		switch {
		case p.accept("."):
			if kind := p.peek().kind; kind != nameToken && kind != numberToken || p.atSection() {
				p.expected("a name")
			}
			e = &Expr{Kind: Dot, Pos: p.pos(), Text: p.take().text, Args: []*Expr{e}}
		case p.accept("["):
			e = &Expr{Kind: Index, Pos: p.pos(), Args: []*Expr{e, p.expression()}}
			if p.is(":") {
				p.pos().Stopf("words are not supported, and this selects bits of one")
			}
			p.expect("]")
		default:
			return e
		}
		p.finish(first, e)
	}
}

func (p *parser) primary() *Expr {
	first, t := p.at, p.peek()
	e := &Expr{Pos: p.pos()}
	switch {
	case t.kind == numberToken:
		e.Kind, e.Value = Number, p.number()
	case t.kind == wordToken:
		e.Kind, e.Value = Word, p.word()
	case t.text == "TRUE" || t.text == "FALSE" || (t.text == "true" || t.text == "false") && p.inSpec && !p.declared[t.text]:
		if e.Kind = Boolean; strings.EqualFold(p.take().text, "true") {
			e.Value = 1
		}
	case p.accept("("):
		e = p.expression()
		p.expect(")")
		return e
	case p.accept("{"):
		e.Kind, e.Args = Set, p.list(p.expression, "}")
	case p.accept("["):
		e.Kind, e.Args = Array, p.list(p.expression, "]")
	case p.accept("case"):
		e.Kind, e.Args = Case, p.arms()
	case t.kind != nameToken || p.atSection() || reserved[t.text] && t.text != "next":
		p.noOperand()
	case p.ahead(1).text == "(" || t.text == "next":
		e.Kind, e.Text = Call, p.take().text
		if !p.is("(") {
			p.expected(`"("`)
		}
		e.Args = p.arguments(p.expression)
	default:
		return p.name()
	}
	return p.finish(first, e)
}

func (p *parser) noOperand() {
	if _, ok := prefixOperators[p.peek().text]; ok && p.inSpec {
		p.pos().Stopf("%s cannot be an operand of a comparison or of arithmetic", p.peek().text)
	} else if ok {
		p.pos().Stopf("%s is a temporal operator, which only a spec may use", p.peek().text)
	}
	p.expected("an expression")
}

func (p *parser) arms() []*Expr {
	var arms []*Expr
	for len(arms) == 0 || !p.accept("esac") {
		if len(arms) > 0 && p.atSection() {
			p.expected(`"esac"`)
		}
		condition := p.expression()
		p.expect(":")
		arms = append(arms, condition, p.expression())
		p.expect(";")
	}
	return arms
}

func (p *parser) number() int64 {
	if p.peek().kind != numberToken {
		p.expected("a number")
	}
	value, err := strconv.ParseInt(p.peek().text, 10, 64)
	if err != nil || value > limits.Constant {
		p.pos().Stopf("this number is above the limit of %d", int64(limits.Constant))
	}
	p.take()
	return value
}

// word returns the integer that a constant such as 0ud8_5 or 0sb_101 stands for.
func (p *parser) word() int64 {
	pos := p.pos()
	parts := wordConstant.FindStringSubmatch(p.take().text)
	signed, digits := parts[1] == "s", strings.ReplaceAll(parts[4], "_", "")
	bits := map[string]int{"b": 1, "o": 3, "h": 4}[strings.ToLower(parts[2])]
	base, width := 1<<bits, bits*len(digits)
	if bits == 0 {
		base = 10
	}
	if parts[3] != "" {
		width, _ = strconv.Atoi(parts[3])
	}
	value, err := strconv.ParseInt(digits, base, 64)
	if err != nil || value > limits.Constant || width < 1 || width < 63 && value>>width != 0 ||
		signed && bits == 0 && width < 63 && value > 1<<(width-1) {
		pos.Stopf("this word constant is malformed or too large")
	}
	if signed && width < 63 && value>>(width-1) != 0 {
		value -= 1 << width
	}
	return value
}
