package syntax

// This file reads the operators that only PSL has, as expressions of the kind pslOperator. A count or a range is in
// Steps, where To is nil for "inf". A sequence in braces has the Text "{}".

import "strings"

// pslForms has the operators that brackets follow, each with its parts: "(" is a condition, "[" a range, "?" a count
// that may be left out, "," two operands in parentheses, and "{" a sequence.
var pslForms = map[string]string{
	"next_a": "[(", "next_e": "[(", "next_event": "(?(", "next_event_a": "([(", "next_event_e": "([(",
	"within": ",{", "whilenot": "({",
}

// stem returns an operator without the "!" that makes it strong, and the "_" that makes it include the last step.
func stem(operator string) string { return strings.TrimSuffix(strings.TrimSuffix(operator, "_"), "!") }

// atPSLWord reports whether the current token is a prefix operator.
// A word that the model declares is one only before what cannot follow a name.
func (p pslParser) atPSLWord() bool {
	word, next := p.peek().text, p.ahead(1)
	if pslPrefix[word] == 0 && pslForms[stem(word)] == "" && word != "forall" && word != "forany" {
		return false
	}
	isOperand := next.text == "{" || next.startsOperand() && pslInfix[next.text] == 0 || next.kind == symbolToken && withBang[stem(next.text)]
	return isOperand || !p.declared[word] && next.text != "." || next.text == "[" && p.atCount(1)
}

func (p pslParser) prefixed() *Expr {
	e := p.operator(pslOperator)
	switch form, level := pslForms[stem(e.Text)], pslPrefix[e.Text]; {
	case form != "":
		p.parts(e, form)
	case level == 0:
		p.replicator(e)
	case (stem(e.Text) == "X" || stem(e.Text) == "next") && p.is("[") && p.atCount(0):
		p.parts(e, "?(")
	case p.is("{") && !startsSuffix[p.afterBrackets(0).text] && p.afterBrackets(0).text != "!":
		e.Args = []*Expr{p.sequence()}
	default:
		e.Args = []*Expr{p.binary(level + 1)}
	}
	return derive(e)
}

// afterBrackets returns the token after the bracket that closes the one n places ahead.
func (p pslParser) afterBrackets(n int) token {
	for open := 0; ; n++ {
		p.meter.Check()
		switch t := p.ahead(n); {
		case t.endsSection():
			return t
		case t.text == "]" || t.text == "}":
			open--
		case t.kind == symbolToken && t.text != "[+]" && strings.ContainsAny(t.text, "[{"):
			open++
		}
		if open == 0 {
			return p.ahead(n + 1)
		}
	}
}

// atCount tells the brackets of "X [2] (a)", n places ahead, from those of "X [a U b]" and of an index.
func (p pslParser) atCount(n int) bool { return p.afterBrackets(n).text == "(" }

// atPath tells "A [a U b]" from an element of an array named A.
func (p pslParser) atPath() bool {
	if p.ahead(1).text != "[" {
		return false
	}
	for n := 2; p.declared[p.peek().text] && p.ahead(n).text != "U"; n++ {
		if p.ahead(n).endsSection() || p.ahead(n).text == "]" && p.ahead(n+1) == p.afterBrackets(1) {
			return false
		}
	}
	return true
}

// parts reads the operands of e, which have one of the pslForms.
func (p pslParser) parts(e *Expr, form string) {
	for _, part := range form {
		switch {
		case part == '(':
			e.Args = append(e.Args, p.enclosed("(", ")"))
		case part == '{':
			e.Args = append(e.Args, p.sequence())
		case part == ',':
			e.Args = append(e.Args, p.enclosed("(", ","), p.expression())
			p.expect(")")
		case part == '[':
			p.expect("[")
			e.Steps = p.count()
			p.expect("]")
		case p.is("["):
			count := p.enclosed("[", "]")
			e.Steps = &Steps{count, count}
		}
	}
}

// count reads a number or a range, such as 1:3 or 1:inf.
func (p pslParser) count() *Steps {
	from := p.expression()
	switch {
	case !p.accept(":") && !p.accept("..") && !p.accept("to"):
		return &Steps{from, from}
	case !p.declared["inf"] && p.accept("inf"):
		return &Steps{From: from}
	}
	return &Steps{from, p.expression()}
}

// bracketedUntil reads "[a U b]" or "[a W b]", or the first after A or E.
func (p pslParser) bracketedUntil() *Expr {
	quantifier := &Expr{}
	if !p.is("[") {
		quantifier = p.operator(pslOperator)
	}
	p.expect("[")
	left := p.expression()
	if quantifier.Text != "" && !p.is("U") {
		p.expected("U")
	}
	if !p.is("U") && !p.is("W") {
		p.expected("U or W")
	}
	e := p.operator(pslOperator, left)
	if quantifier.Text != "" {
		e.Text, e.Pos = quantifier.Text, quantifier.Pos
	}
	e.Args = append(e.Args, p.expression())
	p.expect("]")
	return derive(e)
}

// replicator reads what follows forall or forany, as in "i in {0:2, 5} : f". The Args are the name, the body and then
// the values, of which a range is a pslOperator ":".
func (p pslParser) replicator(e *Expr) {
	name := p.name()
	if p.accept("[") {
		e.Steps = p.count()
		p.expect("]")
	}
	p.expect("in")
	var values []*Expr
	if pos := p.pos(); p.accept("boolean") {
		values = []*Expr{{Kind: Boolean, Pos: pos}, {Kind: Boolean, Value: 1, Pos: pos}}
	} else {
		p.expect("{")
		values = p.list(func() *Expr { return &Expr{Kind: pslOperator, Text: ":", Pos: p.pos(), Steps: p.count()} }, "}")
	}
	p.expect(":")
	e.Args = append([]*Expr{name, p.binary(conditionalLevel)}, values...)
}

// braces reads a sequence, a set such as {1, 2}, or a repeated word such as {2{a, b}}.
func (p pslParser) braces() *Expr {
	e := &Expr{Kind: pslOperator, Text: "{}", Pos: p.pos()}
	p.expect("{")
	e.Args = []*Expr{nested(p.parser, p.concatenation)}
	switch {
	case p.accept(","):
		e.Kind, e.Text, e.Args = Set, "", append(e.Args, p.list(p.expression, "}")...)
		return derive(e)
	case p.accept("{"):
		e.Text, e.Args = "{N{…}}", append(e.Args, p.list(p.expression, "}")...)
	}
	p.expect("}")
	return derive(e)
}

func (p pslParser) sequence() *Expr {
	e := p.braces()
	if e.Text != "{}" {
		e.Pos.Stopf("expected a sequence, such as {a; b}")
	}
	return e
}

func (p pslParser) concatenation() *Expr {
	left := p.repetition()
	if !p.is(";") {
		return left
	}
	e := p.operator(pslOperator, left)
	for more := true; more; more = p.accept(";") {
		e.Args = append(e.Args, p.repetition())
	}
	return derive(e)
}

var repeaters = setOf("[* [+] [= [->")

// repetition reads an item of a sequence. What is repeated may be left out, and is then TRUE.
func (p pslParser) repetition() *Expr {
	item := &Expr{Kind: Boolean, Value: 1, Pos: p.pos()}
	if !p.is("[*") && !p.is("[+]") {
		item = p.expression()
	}
	for p.is(":") {
		item = p.operator(pslOperator, item)
		item.Args = append(item.Args, p.expression())
		derive(item)
	}
	for repeaters[p.peek().text] {
		item = derive(p.operator(pslOperator, item))
		if item.Text == "[+]" {
			continue
		}
		if item.Text == "[=" || !p.is("]") {
			item.Steps = p.count()
		}
		p.expect("]")
		item.Text += "]"
	}
	return item
}

var startsSuffix = setOf("( |-> |=>")

// afterSequence reads the suffix implication that the sequence r is the premise of, if there is one.
// "{r} |-> {s}!" has the Text "|->!", and so has "{r} (f)".
func (p pslParser) afterSequence(r *Expr) *Expr {
	var e *Expr
	switch {
	case r.Text != "{}":
		return r
	case p.is("!"):
		return derive(p.operator(pslOperator, r))
	case p.is("("):
		e = &Expr{Kind: pslOperator, Text: "|->!", Pos: p.pos(), Args: []*Expr{r, p.enclosed("(", ")")}}
	case !startsSuffix[p.peek().text]:
		return r
	case p.ahead(1).text == "{" && !startsSuffix[p.afterBrackets(1).text]:
		e = p.operator(pslOperator, r)
		e.Args = append(e.Args, p.sequence())
		if p.accept("!") {
			e.Text += "!"
		}
	default:
		e = p.operator(pslOperator, r)
		e.Args = append(e.Args, p.binary(nextLevel))
	}
	return derive(e)
}
