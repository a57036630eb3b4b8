package syntax

import (
	"regexp"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/base/limits"
)

// This file reads the temporal operators. The prefix ones bind less tightly than a comparison, so
// "AG x = 1" is "AG (x = 1)". Then come UA and UE, then the binary operators of LTL, and then &.

var (
	prefixOperators = map[string]formula.Op{
		"EX": formula.EX, "AX": formula.AX, "EF": formula.EF, "AF": formula.AF, "EG": formula.EG, "AG": formula.AG,
		"FA": formula.FA, "FE": formula.FE, "GA": formula.GA, "GE": formula.GE,
		"GFA": formula.GFA, "GFE": formula.GFE, "FGA": formula.FGA, "FGE": formula.FGE,
		"EBF": formula.EBF, "ABF": formula.ABF, "EBG": formula.EBG, "ABG": formula.ABG,
	}
	infixOperators = map[string]formula.Op{"UA": formula.UA, "UE": formula.UE}
	pathOperators  = map[string]formula.Op{
		"EU": formula.EU, "AU": formula.AU, "EW": formula.EW, "AW": formula.AW, "ER": formula.ER, "AR": formula.AR,
		"EBU": formula.EBU, "ABU": formula.ABU,
	}
	linearPrefix = map[string]formula.Op{
		"X": formula.Next, "F": formula.Finally, "G": formula.Globally,
		"Y": formula.Yesterday, "Z": formula.WeakYesterday, "O": formula.Once, "H": formula.Historically,
	}
	linearInfix = map[string]formula.Op{
		"U": formula.Until, "V": formula.Release, "R": formula.Release, "W": formula.WeakUntil,
		"S": formula.Since, "T": formula.Triggered,
	}
	// boundedForm has, for each operator of LTL that can take bounds, the operator that it then is.
	boundedForm = map[formula.Op]formula.Op{
		formula.Finally: formula.BoundedFinally, formula.Globally: formula.BoundedGlobally, formula.Until: formula.BoundedUntil,
		formula.Once: formula.BoundedOnce, formula.Historically: formula.BoundedHistorically, formula.Since: formula.BoundedSince,
	}
)

const (
	useLTL     = "so it belongs in an LTLSPEC or after --ltl"
	onlyInSpec = "%s is a temporal operator, which only a spec may use"
)

func isOperatorName(name string) bool {
	return prefixOperators[name].IsTemporal() || infixOperators[name].IsTemporal()
}

// keyword returns the token n places ahead if it could be a temporal operator, and "" if not.
func (p *parser) keyword(n int) string {
	t := p.ahead(n)
	if !p.inSpec || t.kind != nameToken || !reserved[t.text] && (p.declared[t.text] || p.ahead(n+1).text == ".") {
		return ""
	}
	return t.text
}

func (p *parser) atQuantifier(n int) bool {
	name, next := p.ahead(n).text, p.ahead(n+1).text
	return p.inSpec && (name == "A" || name == "E") && (next == "[" || next == "(")
}

// atLinearPrefix reports whether the token n places ahead is a prefix operator of LTL.
// A letter that the model declares is one only before what cannot follow a name.
func (p *parser) atLinearPrefix(n int) bool {
	name, next := p.ahead(n).text, p.ahead(n+1)
	return p.inLTL && linearPrefix[name].IsLTL() && (!p.declared[name] && next.text != "." || next.startsOperand())
}

// startsOperand reports whether t can begin an operand, and cannot follow one.
func (t token) startsOperand() bool {
	return t.text == "(" || t.text == "!" || t.kind == numberToken || t.kind == wordToken ||
		t.kind == nameToken && !t.endsSection() && !followsOperand[t.text]
}

var followsOperand = setOf("U V R W S T UA UE BU mod union in xor xnor IN")

func (p *parser) until() *Expr {
	first := p.at
	left := p.synchronized()
	for p.inLTL && !p.inPath && linearInfix[p.peek().text].IsLTL() {
		e := &Expr{Kind: Temporal, Op: linearInfix[p.peek().text], Pos: p.pos(), Text: p.take().text}
		p.linearSteps(e)
		e.Args = []*Expr{left, p.synchronized()}
		left = p.finish(first, e)
	}
	return left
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
	for negations <= limits.Nesting && p.ahead(negations).text == "!" {
		negations++
	}
	name := p.keyword(negations)
	isLinear := p.atLinearPrefix(negations)
	if !isLinear && !prefixOperators[name].IsTemporal() && !p.atQuantifier(negations) {
		p.refuseLookalike(negations)
		return p.relation()
	}
	first := p.at
	e := &Expr{Kind: Temporal, Op: prefixOperators[name], Pos: p.pos(), Text: p.take().text}
	switch {
	case negations > 0:
		e.Kind = Operator
	case isLinear:
		e.Op = linearPrefix[e.Text]
		p.linearSteps(e)
	case e.Op.IsBounded():
		e.Steps = p.steps()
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
	defer func(outer bool) { p.inPath = outer }(p.inPath)
	p.inPath = true
	left := p.expression()
	op, ok := pathOperators[e.Text+p.peek().text]
	if !ok {
		p.expected("U, W or R")
	}
	if e.Op = op; p.take().text == "BU" {
		e.Steps = p.steps()
	}
	e.Args = []*Expr{left, p.expression()}
	p.expect(closing)
}

// steps reads the bounds of an operator of CTL, as in 1..5.
func (p *parser) steps() *Steps {
	from := p.bound()
	p.expect("..")
	return &Steps{from, p.bound()}
}

// bound reads a number or the name of one. It cannot be an expression, since the operand follows at once.
func (p *parser) bound() *Expr {
	if p.peek().kind == nameToken {
		return p.reference()
	}
	first, e, sign := p.at, &Expr{Kind: Number, Pos: p.pos()}, int64(1)
	if !p.accept("+") && p.accept("-") {
		sign = -1
	}
	e.Value = sign * p.number()
	return p.finish(first, e)
}

// linearSteps reads the bounds of e, an operator of LTL, if it has any, as in [1, 5].
func (p *parser) linearSteps(e *Expr) {
	if !p.accept("[") {
		return
	}
	if e.Op = boundedForm[e.Op]; !e.Op.IsBounded() {
		e.Pos.Stopf("%s cannot have bounds; F, G, U, O, H and S can", e.Text)
	}
	e.Steps = &Steps{From: p.expression()}
	if !p.accept(",") {
		p.expected(`"," between the bounds, as in F [1, 5]`)
	}
	e.Steps.To = p.expression()
	p.expect("]")
}

// miswrittenLinear matches prefix operators of LTL without spaces between them, or one in lower case.
var miswrittenLinear = regexp.MustCompile(`^([XFGYZOH]+|[xfg])$`)

// refuseLookalike stops at an undeclared name, n tokens ahead, that was probably meant as an operator.
func (p *parser) refuseLookalike(n int) {
	name, pos := p.keyword(n), Pos{p.file, p.ahead(n).start}
	switch upper := strings.ToUpper(name); {
	case name == "G" || name == "F" || name == "X":
		pos.Stopf("%s is an operator of LTL, %s; in CTL, write A%[1]s for all paths or E%[1]s for some", name, useLTL)
	case linearPrefix[name].IsLTL():
		pos.Stopf("%s is an operator of LTL, %s", name, useLTL)
	case p.inLTL && miswrittenLinear.MatchString(name) && p.ahead(n+1).startsOperand():
		pos.Stopf("operators of LTL are single capital letters: write %s", strings.Join(strings.Split(upper, ""), " "))
	case name == "A" || name == "E":
		pos.Stopf("%s needs brackets, as in %[1]s[a U b], or an operator joined to it, as in %[1]sG a", name)
	case prefixOperators[upper].IsTemporal() && !prefixOperators[upper].IsBounded():
		pos.Stopf("temporal operators are in capitals: write %s", upper)
	}
}
