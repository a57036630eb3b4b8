package formula

// The printer writes the parentheses that the grammar needs, and a few more where readers go wrong:
// "AG p -> q" is shown as "(AG p) -> q", and "q & a UA b" as "q & (a UA b)".

import (
	"fmt"
	"strconv"
	"strings"

	"ocasmt/internal/text/lexer"
)

// String returns text that is read as the same tree, provided that it has no Alias, Unchecked, Min or Max:
// by ParseLTL if f has an operator of LTL, and by Parse otherwise.
func (f *Formula) String() string { return f.text(f.Contains(Op.IsLTL)) }

// LTLString returns text for ParseLTL even if f has no operator of LTL. It differs from String only in the names that it quotes.
func (f *Formula) LTLString() string { return f.text(true) }

func (f *Formula) text(ltl bool) string {
	p := printer{ltl: ltl}
	p.formula(f, false)
	return p.String()
}

type printer struct {
	strings.Builder
	ltl bool
}

// bounds returns the bounds of f with a space before them, or "" if it has none.
func bounds(f *Formula) string {
	switch {
	case !f.Op.IsBounded():
		return ""
	case f.Op.IsLTL():
		return fmt.Sprintf(" [%d, %d]", f.From, f.To)
	}
	return fmt.Sprintf(" %d..%d", f.From, f.To)
}

func (p *printer) write(texts ...string) {
	for _, text := range texts {
		p.WriteString(text)
	}
}

// formula prints f. If shield is set, no temporal prefix operator may be left open at its end.
func (p *printer) formula(f *Formula, shield bool) {
	switch {
	case f == nil || f.Op > Max || f.Relation > GreaterEqual:
		p.write("<invalid>")
	case f.Op == True || f.Op == False:
		p.write(spellings[f.Op])
	case f.Op == Name:
		p.name(f.Name)
	case f.Op == Alias || f.Op == Unchecked:
		p.write(f.Name)
	case f.Op == Test:
		p.write("c ")
		if f.Modulus != 0 {
			p.write("% ", strconv.FormatInt(f.Modulus, 10), " ")
		}
		p.write(relations[f.Relation], " ", strconv.FormatInt(f.Value, 10))
	case f.Op.IsDistance():
		p.write(spellings[f.Op], "[")
		p.formula(f.Left, false)
		p.write(", ")
		p.formula(f.Right, false)
		p.write("]")
	case f.Op.isBracketed():
		p.write(spellings[f.Op][:1], "[")
		p.formula(f.Left, false)
		p.write(" ", spellings[f.Op][1:], bounds(f), " ")
		p.formula(f.Right, false)
		p.write("]")
	case f.Op == Not:
		p.write("!")
		p.operand(f.Left, level(f.Left) < levelPrefix || isComparison(f.Left), shield)
	case f.Op.isTemporalPrefix() && shield:
		p.operand(f, true, false)
	case f.Op.isTemporalPrefix():
		p.write(spellings[f.Op], bounds(f), " ")
		p.operand(f.Left, level(f.Left) < levelPrefix, false)
	default:
		p.infix(f, shield)
	}
}

func (p *printer) infix(f *Formula, shield bool) {
	own := f.Op.level()
	needs := func(operand *Formula, groups bool) bool {
		if inner := level(operand); inner != own {
			return inner < own || inner == levelUntil || inner == levelSync
		}
		return !groups || own == levelUntil
	}
	p.operand(f.Left, needs(f.Left, !f.Op.groupsRight()), true)
	p.write(" ", spellings[f.Op], bounds(f), " ")
	p.operand(f.Right, needs(f.Right, f.Op.groupsRight()), shield || endsInPrefix(f.Left))
}

func (p *printer) operand(f *Formula, parenthesize, shield bool) {
	if !parenthesize {
		p.formula(f, shield)
		return
	}
	p.write("(")
	p.formula(f, false)
	p.write(")")
}

func (p *printer) name(name string) {
	word := lexer.Token{Kind: lexer.Word, Text: name}
	_, reserved := keyword(word)
	if _, letter := ltlKeyword(word); reserved || letter && p.ltl {
		p.write(lexer.Quote(name))
	} else {
		p.write(lexer.Name(name))
	}
}

func level(f *Formula) int {
	if f == nil {
		return levelPrefix
	}
	return f.Op.level()
}

// isComparison reports whether f is an atom of several words, which reads badly after a bare "!".
func isComparison(f *Formula) bool {
	return f != nil && (f.Op == Test || f.Op == Alias && strings.Contains(f.Name, " ") && f.Name[0] != '(')
}

// endsInPrefix reports whether the last operand of f is under a temporal prefix operator.
func endsInPrefix(f *Formula) bool {
	if level(f) < levelPrefix {
		f = f.Right
	}
	for f != nil && f.Op == Not {
		f = f.Left
	}
	return f != nil && f.Op.isTemporalPrefix()
}
