package oca

// The declarations of a .oca file, each of which is one line.

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"unicode/utf8"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
)

// keywords has the words that begin a declaration.
var keywords = []string{"state", "init", "fair", "spec", "ltl", "invariant"}

func (p *parser) declaration() {
	if p.Token.Kind == lexer.End {
		return
	}
	first := p.name("a transition, or one of " + strings.Join(keywords, ", "))
	switch {
	case p.Accept(lexer.Arrow):
		p.transition(first)
	case first.Is("state"):
		p.stateLine()
	case first.Is("init"):
		p.initLine()
	case first.Is("spec"):
		p.specLine("", "spec safe: AG !error")
	case first.Is("ltl"):
		p.specLine(LTL, "ltl answered: G (request -> F reply)")
	case first.Is("invariant"):
		p.specLine(Invariant, "invariant safe: !error")
	case first.Is("fair"):
		p.fairLine()
	case p.Token.Kind.IsName():
		if nearest := source.Nearest(first.Text, keywords); nearest != "" {
			p.Fail(first, "%v is no keyword, and no -> follows it; did you mean %s?", first, nearest)
		}
		p.Fail(first, "%v is no keyword, and no -> follows it; the keywords are %s", first, strings.Join(keywords, ", "))
	default:
		p.endOfName()
		p.Expected(fmt.Sprintf(`"->" after the state %v`, first))
	}
}

func (p *parser) name(what string) lexer.Token {
	if !p.Token.Kind.IsName() {
		p.Expected(what)
	}
	return p.Next()
}

// endOfName explains a hyphen that was meant as part of the name before it.
func (p *parser) endOfName() {
	if rest := p.Rest(); len(rest) > 1 && rest[0] == '-' && rest[1] >= 'A' && p.File.Text[p.Token.Offset-1] > ' ' {
		p.Fail(p.Token, "a name with a hyphen goes in double quotes")
	}
}

// state returns the index of the state that t names, which is added if it is new.
func (p *parser) state(t lexer.Token) int {
	index, ok := p.states[t.Text]
	if !ok {
		index = len(p.model.States)
		p.states[t.Text] = index
		column := 1 + utf8.RuneCountInString(p.File.Text[p.lineStart:t.Offset])
		p.model.States = append(p.model.States, State{Name: t.Text, Line: p.line, Column: column})
	}
	return index
}

// label gives a state a label, unless it has it already.
func (p *parser) label(state int, label string) {
	labels, key := &p.model.States[state].Labels, labelling{state, label}
	if slices.Contains((*labels)[:min(len(*labels), scannedLabels)], label) || p.labelled[key] {
		return
	}
	if *labels = append(*labels, label); len(*labels) > scannedLabels {
		p.labelled[key] = true
	}
}

func (p *parser) stateLine() {
	index := p.state(p.name("the name of a state"))
	p.endOfName()
	if !p.Accept(lexer.Colon) {
		p.Expect(lexer.End, `":" and the state's labels, or the end of the line`)
	}
	for p.Token.Kind != lexer.End {
		label := p.name("a label")
		if label.Kind == lexer.Word && isKeyword(label.Text) {
			p.Fail(label, "%s is a keyword of formulas, so it cannot be a label; rename it, or write it in quotes everywhere: %v", label.Text, label)
		}
		p.meter.Check()
		p.label(index, label.Text)
		if p.endOfName(); p.Token.Kind != lexer.End {
			p.Expect(lexer.Comma, `"," between labels`)
		}
	}
}

func (p *parser) initLine() {
	start := Init{State: p.state(p.name("the name of a state"))}
	p.endOfName()
	switch t := p.Token; t.Kind {
	case lexer.End:
		start.Value = new(big.Int)
	case lexer.Number:
		start.Value = decimal(p.Next().Text)
	case lexer.Minus:
		p.Fail(t, "an initial value cannot be negative: the counter is never below 0")
	case lexer.OpenBracket:
		start.Guard = p.guard()
		var empty bool
		if err := budget.Catch(func() { empty = guard.Set(start.Guard).IsEmpty() }); err != nil {
			p.Fail(t, "%v", err)
		}
		if empty {
			p.Fail(t, "no counter value satisfies this guard, so the line starts nothing")
		}
	default:
		p.Expected("an initial value such as 0, or a guard such as [c >= 1]")
	}
	p.Expect(lexer.End, "the end of the line after the initial value")
	p.model.Inits = append(p.model.Inits, start)
}

// decimal converts digits by halves, since big.Int.SetString takes quadratic time.
func decimal(digits string) *big.Int {
	if len(digits) <= 2000 {
		n, _ := new(big.Int).SetString(digits, 10)
		return n
	}
	half := len(digits) / 2
	n := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(len(digits)-half)), nil)
	return n.Mul(n, decimal(digits[:half])).Add(n, decimal(digits[half:]))
}

func (p *parser) specLine(logic Logic, example string) {
	name := p.name("the name of the spec, as in: " + example)
	p.endOfName()
	if !p.Accept(lexer.Colon) {
		p.Fail(name, `a spec needs a name and a colon before its formula, as in: %s`, example)
	}
	if line, taken := p.specLines[name.Text]; taken {
		p.Fail(name, "two specs have the name %v; the first is on line %d", name, line)
	}
	p.specLines[name.Text] = p.line
	spec := Spec{Name: name.Text, Logic: logic}
	switch start := p.Token; logic {
	case LTL:
		spec.Formula = p.formula(lexer.LTL)
	case Invariant:
		spec.Formula = &formula.Formula{Op: formula.AG, Left: p.formula(lexer.CTL)}
		if spec.Formula.Left.Contains(formula.Op.IsTemporal) {
			p.Fail(start, "an invariant has no temporal operator: it already speaks of every configuration that can be reached")
		}
	default:
		spec.Formula = p.formula(lexer.CTL)
	}
	p.model.Specs = append(p.model.Specs, spec)
}

func (p *parser) fairLine() {
	fair := Fairness{Often: p.formula(lexer.Fairness), Line: p.line}
	if p.Token.Is("if") {
		p.Next()
		fair.If = p.formula(lexer.Fairness)
		p.Expect(lexer.End, `the end of the line, since a constraint has one "if"`)
	}
	p.model.Fairness = append(p.model.Fairness, fair)
}

func (p *parser) formula(dialect lexer.Dialect) *formula.Formula {
	p.Dialect = dialect
	return formula.Scan(&p.Scanner, false)
}

func (p *parser) transition(from lexer.Token) {
	t := Transition{From: p.state(from), To: p.state(p.name("the state that the transition leads to")), Line: p.line}
	p.endOfName()
	if p.Token.Kind == lexer.OpenBracket {
		t.Guard = p.guard()
	}
	update := p.Token
	switch {
	case p.Accept(lexer.Plus):
		t.Update = p.Constant()
	case p.Accept(lexer.Minus):
		t.Update = -p.Constant()
	case p.Accept(lexer.Assign):
		t.Update, t.Reset = p.Constant(), true
	case update.Kind != lexer.End:
		p.Expected("a guard such as [>0], an update such as +1, -1 or := 0, or the end of the line")
	}
	if p.Token.Kind == lexer.OpenBracket {
		p.Fail(p.Token, "the guard goes before the update")
	}
	p.Expect(lexer.End, "the end of the line after the update")
	if t.decrementsZero() {
		p.Fail(update, "this transition is never enabled: its guard needs the counter at 0, and its update would take it below 0")
	}
	p.model.Transitions = append(p.model.Transitions, t)
}

// decrementsZero reports whether t is "[=0] -1" or the like, which is surely a slip.
func (t Transition) decrementsZero() bool {
	return t.Update < 0 && t.Guard != nil && *t.Guard == formula.Formula{Op: formula.Test, Relation: formula.Equal}
}

// guard reads a guard with its brackets.
func (p *parser) guard() *formula.Formula {
	text := p.Rest()
	text = text[:strings.IndexByte(text, ']')+1]
	f, known := p.guards[text]
	if known {
		p.Skip(len(text))
		return f
	}
	p.Next()
	f = formula.Scan(&p.Scanner, true)
	p.guards[text] = f
	return f
}
