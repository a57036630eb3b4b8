package syntax

import (
	"strings"

	"ocasmt/formula"
)

// This file reads the temporal operators. The prefix ones bind less tightly than a comparison, so
// "AG x = 1" is "AG (x = 1)". UA and UE come between them and &.

var (
	prefixOperators = map[string]formula.Op{
		"EX": formula.EX, "AX": formula.AX, "EF": formula.EF, "AF": formula.AF, "EG": formula.EG, "AG": formula.AG,
		"FA": formula.FA, "FE": formula.FE, "GA": formula.GA, "GE": formula.GE,
		"GFA": formula.GFA, "GFE": formula.GFE, "FGA": formula.FGA, "FGE": formula.FGE,
	}
	boundedOperators = map[string]formula.Op{"EBF": formula.EF, "ABF": formula.AF, "EBG": formula.EG, "ABG": formula.AG}
	infixOperators   = map[string]formula.Op{"UA": formula.UA, "UE": formula.UE}
	pathOperators    = map[string]formula.Op{
		"EU": formula.EU, "AU": formula.AU, "EW": formula.EW, "AW": formula.AW, "ER": formula.ER, "AR": formula.AR,
		"EBU": formula.EU, "ABU": formula.AU,
	}
	linearOperators = words("G F X Y Z H O")
)

func isOperatorWord(word string) bool {
	return prefixOperators[word].IsTemporal() || boundedOperators[word].IsTemporal() || infixOperators[word].IsTemporal()
}

// keyword returns the token n places ahead if it could be a temporal operator, and "" if not.
func (p *parser) keyword(n int) string {
	t := p.ahead(n)
	if !p.inSpec || t.kind != nameToken || p.declared[t.text] && !reserved[t.text] {
		return ""
	}
	return t.text
}

func (p *parser) atQuantifier(n int) bool {
	word, next := p.ahead(n).text, p.ahead(n+1).text
	return p.inSpec && (word == "A" || word == "E") && (next == "[" || next == "(")
}

func (p *parser) synchronized() *Expr {
	first := p.at
	left := p.prefixed()
	op, ok := infixOperators[p.keyword(0)]
	if !ok {
		return left
	}
	e := &Expr{Kind: Temporal, Op: op, Pos: p.pos(), Text: p.take().text}
	e.Args = []*Expr{left, nested(p, p.synchronized)}
	return p.finish(first, e)
}

func (p *parser) prefixed() *Expr {
	if !p.inSpec {
		return p.relation()
	}
	// A negation belongs to this level only before a temporal operator: "!x = y" is "(!x) = y".
	negations := 0
	for p.ahead(negations).text == "!" {
		negations++
	}
	word := p.keyword(negations)
	if !prefixOperators[word].IsTemporal() && !boundedOperators[word].IsTemporal() && !p.atQuantifier(negations) {
		p.refuseLookalike(negations)
		return p.relation()
	}
	first := p.at
	e := &Expr{Kind: Temporal, Op: prefixOperators[word], Pos: p.pos(), Text: p.take().text}
	switch {
	case negations > 0:
		e.Kind = Operator
	case boundedOperators[word].IsTemporal():
		e.Kind, e.Op = Bounded, boundedOperators[word]
		p.steps(e)
	case e.Text == "A" || e.Text == "E":
		p.path(e)
		return p.finish(first, e)
	}
	e.Args = []*Expr{nested(p, p.prefixed)}
	return p.finish(first, e)
}

// path reads the brackets after A or E.
func (p *parser) path(e *Expr) {
	closing := map[string]string{"[": "]", "(": ")"}[p.take().text]
	left := p.expression()
	op, ok := pathOperators[e.Text+p.peek().text]
	if !ok {
		p.expected("U, W or R")
	}
	if e.Op = op; p.take().text == "BU" {
		e.Kind = Bounded
		p.steps(e)
	}
	e.Args = []*Expr{left, p.expression()}
	p.expect(closing)
}

func (p *parser) steps(e *Expr) {
	e.Value = p.number()
	p.expect("..")
	if e.Last = p.number(); e.Last < e.Value {
		e.Pos.Stopf("the range %d..%d is empty", e.Value, e.Last)
	}
}

// refuseLookalike stops at an undeclared word, n tokens ahead, that was probably meant as an operator.
func (p *parser) refuseLookalike(n int) {
	word, pos := p.keyword(n), Pos{p.file, p.ahead(n).start}
	switch upper := strings.ToUpper(word); {
	case word == "G" || word == "F" || word == "X":
		pos.Stopf("%s is an operator of LTL; in CTL, write A%[1]s for all paths or E%[1]s for some", word)
	case linearOperators[word]:
		pos.Stopf("%s is an operator of LTL, which is not supported", word)
	case word == "A" || word == "E":
		pos.Stopf("%s needs brackets, as in %[1]s[a U b], or an operator joined to it, as in %[1]sG a", word)
	case prefixOperators[upper].IsTemporal():
		pos.Stopf("temporal operators are in capitals: write %s", upper)
	}
}
