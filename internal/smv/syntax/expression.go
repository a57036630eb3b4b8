package syntax

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"ocasmt/internal/base/limits"
)

// This file reads expressions with NuSMV's precedence, the loosest operators first.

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

func (p *parser) conjunction() *Expr { return p.leftToRight(p.until, "&") }

func (p *parser) relation() *Expr { return p.binary(1) }

// tightness says how tightly an operator that groups to the left binds, from 1 for a comparison. It is 0 for other tokens.
func tightness(operator string) int {
	switch operator {
	case "=", "!=", "<", "<=", ">", ">=":
		return 1
	case "in":
		return 2
	case "union":
		return 3
	case "..":
		return 4
	case "<<", ">>":
		return 5
	case "+", "-":
		return 6
	case "*", "/", "mod":
		return 7
	case "::":
		return 8
	}
	return 0
}

// binary reads operands between operators that are at least so tight.
func (p *parser) binary(least int) *Expr {
	first := p.at
	left := p.unary()
	for own := tightness(p.peek().text); own >= least; own = tightness(p.peek().text) {
		e := &Expr{Kind: Operator, Pos: p.pos(), Text: p.take().text}
		e.Args = []*Expr{left, p.binary(own + 1)}
		left = p.finish(first, e)
	}
	return left
}

// shift reads what may be an end of a range.
func (p *parser) shift() *Expr { return p.binary(tightness("<<")) }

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
			e = p.field(e)
		case p.accept("["):
			e = &Expr{Kind: Index, Pos: p.pos(), Args: []*Expr{e, p.expression()}}
			if p.accept(":") {
				e.Kind, e.Args = Bits, append(e.Args, p.expression())
			}
			p.expect("]")
		default:
			return e
		}
		p.finish(first, e)
	}
}

// field reads what follows the dot after e. A number there counts by its value, so a.01 is a.1.
func (p *parser) field(e *Expr) *Expr {
	switch t := &p.tokens[p.at]; {
	case t.kind == numberToken:
		t.text = cmp.Or(strings.TrimLeft(t.text, "0"), "0")
	case t.kind != nameToken || p.atSection():
		p.expected("a name")
	}
	return &Expr{Kind: Dot, Pos: p.pos(), Text: p.take().text, Args: []*Expr{e}}
}

func (p *parser) primary() *Expr {
	first, t := p.at, p.peek()
	e := &Expr{Pos: p.pos()}
	switch {
	case t.kind == numberToken:
		if e.Kind, e.Big = Number, p.hugeNumber(); e.Big == nil {
			e.Value = p.number()
		}
	case t.kind == wordToken:
		e.Kind, e.Word = Word, p.word()
	case t.text == "TRUE" || t.text == "FALSE" || (t.text == "true" || t.text == "false") && p.inSpec && !p.declared[t.text]:
		if e.Kind = Boolean; strings.EqualFold(p.take().text, "true") {
			e.Value = 1
		}
	case p.accept("("):
		e = p.expression()
		p.expect(")")
		e.grouped = true
		return e
	case p.accept("{"):
		e.Kind, e.Args = Set, p.list(p.expression, "}")
	case p.accept("["):
		e.Kind, e.Args = Array, p.list(p.expression, "]")
	case p.accept("case"):
		e.Kind, e.Args = Case, p.arms()
	case p.is("array") && p.at >= 2 && p.ahead(-2).text == "CONSTARRAY":
		e.Kind, e.Type = ArrayOf, p.typ()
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
		p.pos().Stopf(onlyInSpec, p.peek().text)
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

// hugeNumber reads a number only if it is above limits.Constant.
func (p *parser) hugeNumber() *big.Int {
	const fewDigits, mostDigits = 18, 10_000
	text := p.peek().text
	if len(text) <= fewDigits {
		return nil
	}
	if len(strings.TrimLeft(text, "0")) > mostDigits {
		p.pos().Stopf("this number has more digits than the limit of %d", mostDigits)
	}
	value, _ := new(big.Int).SetString(text, 10)
	if value.Cmp(big.NewInt(limits.Constant)) <= 0 {
		return nil
	}
	p.take()
	return value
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

// word reads a constant such as 0ud8_5 or 0sb_101.
func (p *parser) word() *WordConstant {
	pos := p.pos()
	parts := wordConstant.FindStringSubmatch(p.take().text)
	digits := strings.ReplaceAll(parts[4], "_", "")
	perDigit := map[string]int{"b": 1, "o": 3, "h": 4}[strings.ToLower(parts[2])]
	w := &WordConstant{Signed: parts[1] == "s", Width: perDigit * len(digits), Bits: new(big.Int)}
	base := 1 << perDigit
	if perDigit == 0 {
		base = 10
	}
	if parts[3] != "" {
		w.Width, _ = strconv.Atoi(parts[3])
	}
	if w.Width < 1 || max(w.Width, len(digits)) > limits.Variables {
		pos.Stopf("a word constant needs a width from 1 to %d, as in 0ud8_5", limits.Variables)
	}
	if _, ok := w.Bits.SetString(digits, base); !ok {
		pos.Stopf("%s is not a number in base %d", digits, base)
	}
	// A signed decimal may be one above the greatest value, since the least is written as its negation.
	if w.Bits.BitLen() > w.Width || w.Signed && base == 10 && w.Bits.Cmp(new(big.Int).Lsh(big.NewInt(1), uint(w.Width-1))) > 0 {
		pos.Stopf("this constant does not fit in a word of %d bits", w.Width)
	}
	return w
}
