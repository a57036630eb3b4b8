package syntax

// This file reads the expressions of PSL, by precedence climbing. The precedence is that of NuSMV's grammar for PSL,
// which is not that of its other specs: "X a & b" is "X (a & b)", and -> groups to the left.
// The operators that only PSL has are in psl_operators.go.

import "ocasmt/internal/base/limits"

// pslParser reads one PSLSPEC.
type pslParser struct{ *parser }

// The levels of precedence, the loosest first.
const (
	alwaysLevel = iota + 1
	implicationLevel
	nextLevel
	beforeLevel
	untilLevel
	abortLevel
	letterLevel
	setLevel
	conditionalLevel
	logicalOrLevel
	logicalAndLevel
	orLevel
	xorLevel
	andLevel
	equalityLevel
	orderLevel
	shiftLevel
	sumLevel
	productLevel
	signLevel
)

// levelsOf returns the level of each operator in some lists.
func levelsOf(lists map[int]string) map[string]int {
	levels := map[string]int{}
	for level, list := range lists {
		for operator := range setOf(list) {
			levels[operator] = level
		}
	}
	return levels
}

var (
	pslInfix = levelsOf(map[int]string{
		implicationLevel: "-> <->", beforeLevel: "before before! before_ before!_", untilLevel: "until until! until_ until!_",
		abortLevel: "abort", setLevel: "in union", conditionalLevel: "?", logicalOrLevel: "||", logicalAndLevel: "&&",
		orLevel: "|", xorLevel: "^ xor xnor", andLevel: "&", equalityLevel: "= !=", orderLevel: "< <= > >=",
		shiftLevel: "<< >>", sumLevel: "+ -", productLevel: "* / mod ::",
	})
	pslPrefix = levelsOf(map[int]string{
		alwaysLevel: "always never G", nextLevel: "eventually! next next!", letterLevel: "X X! F EX EF EG AX AF AG",
	})
)

// pslSpec reads the body of a PSLSPEC, and translates it if it can be checked.
func (p *parser) pslSpec(spec *Spec) {
	inner := pslParser{&parser{meter: p.meter, file: p.file, tokens: p.pslTokens(), declared: p.declared, inSpec: true, inLTL: true}}
	if inner.is("sequence") && inner.ahead(1).text == "{" {
		inner.take()
	}
	written := inner.expression()
	inner.specEnd(spec)
	spec.Problem = Attempt(func() { spec.Body, spec.CheckedAs = translatePSL(p.meter, written) })
}

// derive completes an expression that is not to be printed from tokens.
func derive(e *Expr) *Expr {
	e.tokens, e.HasTemporal, e.height, e.size = nil, e.Kind == Temporal, 0, 0
	for _, arg := range e.Args {
		e.height, e.size = max(e.height, arg.height+1), e.size+arg.size+1
		e.HasTemporal = e.HasTemporal || arg.HasTemporal
	}
	if e.height > limits.Nesting {
		e.Pos.Stopf("this is nested more deeply than the limit of %d", limits.Nesting)
	}
	return e
}

// operator takes the current token as the operator of a new expression.
func (p pslParser) operator(kind Kind, args ...*Expr) *Expr {
	return &Expr{Kind: kind, Pos: p.pos(), Text: p.take().text, Args: args}
}

func (p pslParser) expression() *Expr { return p.binary(alwaysLevel) }

// binary reads operands between operators that are at least of the given level.
func (p pslParser) binary(least int) *Expr {
	left := nested(p.parser, p.operand)
	for own := pslInfix[p.peek().text]; own >= least; own = pslInfix[p.peek().text] {
		e := p.operator(Operator, left)
		switch own {
		case conditionalLevel:
			e.Kind, e.Text, e.Args = Case, "", append(e.Args, nested(p.parser, p.expression))
			p.expect(":")
			e.Args = append(e.Args, nested(p.parser, func() *Expr { return p.binary(own) }))
		case beforeLevel, untilLevel, abortLevel:
			e.Kind, e.Args = pslOperator, append(e.Args, p.binary(own+1))
		default:
			e.Args = append(e.Args, p.binary(own+1))
		}
		left = derive(e)
	}
	return left
}

func (p pslParser) operand() *Expr {
	t := p.peek()
	switch {
	case t.text == "!" || t.text == "-" || t.text == "+":
		e := p.operator(Operator)
		e.Args = []*Expr{p.binary(signLevel)}
		return derive(e)
	case t.text == "(":
		return p.enclosed("(", ")")
	case t.text == "{":
		return p.afterSequence(p.braces())
	case t.text == "[" || (t.text == "A" || t.text == "E") && p.atPath():
		return p.bracketedUntil()
	case t.text == "case":
		return p.cases()
	case p.atPSLWord():
		return p.prefixed()
	case t.kind == nameToken && !reserved[t.text] && !p.atSection() && p.ahead(1).text == "(":
		return p.call()
	case t.kind == nameToken && !reserved[t.text] && !p.atSection():
		return p.reference()
	}
	return p.primary()
}

func (p pslParser) enclosed(opening, closing string) *Expr {
	p.expect(opening)
	e := p.expression()
	p.expect(closing)
	return e
}

func (p pslParser) cases() *Expr {
	e := &Expr{Kind: Case, Pos: p.pos()}
	p.take()
	for len(e.Args) == 0 || !p.accept("esac") {
		e.Args = append(e.Args, p.expression(), p.enclosed(":", ";"))
	}
	return derive(e)
}

// call reads a function and its arguments. PSL writes the bits w[7:4] as select(w, 7, 4).
func (p pslParser) call() *Expr {
	e := p.operator(Call)
	e.Args = p.arguments(p.expression)
	switch {
	case e.Text == "select" && len(e.Args) == 3:
		e.Kind, e.Text = Bits, ""
	case pslFunctions[e.Text]:
		e.Kind = pslOperator
	}
	return derive(e)
}

// pslFunctions are those of the standard that NuSMV lacks.
var pslFunctions = setOf("rose fell prev stable ended onehot onehot0 countones isunknown")

// reference reads a name with its fields and indexes, or a Boolean constant in lower case.
func (p pslParser) reference() *Expr {
	e := p.primary()
	for {
		switch {
		case p.accept("."):
			e = derive(p.field(e))
		case p.accept("["):
			e = &Expr{Kind: Index, Pos: p.pos(), Args: []*Expr{e, p.expression()}}
			if p.accept(":") {
				e.Kind, e.Args = Bits, append(e.Args, p.expression())
			}
			p.expect("]")
			derive(e)
		default:
			return e
		}
	}
}
