package ts

import (
	"fmt"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
)

// This file writes terms as SMV expressions, with the operators that a user would write and few parentheses.

// Expression returns t as an SMV expression over the variables of s, with shared parts written out.
func (s *System) Expression(meter *budget.Meter, t *Term) string {
	return newPrinter(meter, s).phrase(t).text
}

// precedence says how tightly the operator at the root of an expression binds.
type precedence uint8

const (
	implication precedence = iota
	disjunction
	conjunction
	comparison
	interval
	shift
	sum
	product
	concatenation
	prefix
	primary
)

// phrase is the text of an expression.
type phrase struct {
	text string
	precedence
}

// within returns the text for a place that needs at least the given precedence.
func (p phrase) within(least precedence) string {
	if p.precedence < least {
		return "(" + p.text + ")"
	}
	return p.text
}

func phrasef(level precedence, format string, args ...any) phrase {
	return phrase{fmt.Sprintf(format, args...), level}
}

type printer struct {
	*spellings
	meter   *budget.Meter
	system  *System
	phrases map[*Term]phrase
	// shared has the terms that get a DEFINE, and defines has the lines of those that have been written.
	shared  map[*Term]bool
	defines []string
}

func newPrinter(meter *budget.Meter, s *System) *printer {
	return &printer{spellings: spell(s), meter: meter, system: s, phrases: map[*Term]phrase{}}
}

func (p *printer) phrase(t *Term) phrase {
	const short = 40
	own, ok := p.phrases[t]
	if ok {
		return own
	}
	own = p.write(t)
	p.meter.Reserve(int64(len(own.text)), 1)
	if p.shared[t] && len(own.text) > short {
		name := p.unique(fmt.Sprintf("_%d", len(p.defines)+1))
		p.defines = append(p.defines, name+" := "+own.text)
		own = phrase{name, primary}
	}
	p.phrases[t] = own
	return own
}

var infixes = map[Op]phrase{
	Add: {"+", sum}, Sub: {"-", sum}, Mul: {"*", product}, Div: {"/", product}, Mod: {"mod", product},
	BitAnd: {"&", conjunction}, BitOr: {"|", disjunction}, BitXor: {"xor", disjunction},
	Concat: {"::", concatenation}, ShiftLeft: {"<<", shift}, ShiftRight: {">>", shift},
}

func (p *printer) write(t *Term) phrase {
	switch t.Op {
	case Const, Huge:
		return p.constant(t)
	case Var:
		if t.Time == 1 {
			return phrasef(primary, "next(%s)", p.variable(t.Variable))
		}
		return phrase{p.variable(t.Variable), primary}
	case Fail:
		return phrase{"case FALSE : 0; esac", primary}
	case Not, BitNot:
		if inner := t.Args[0]; inner.Op == Equal || inner.Op == Less {
			return p.compare(inner, true)
		}
		return phrase{"!" + p.phrase(t.Args[0]).within(primary), prefix}
	case Equal, Less:
		return p.compare(t, false)
	case And:
		return p.join(t.Args, " & ", conjunction)
	case Or:
		if first := t.Args[0]; len(t.Args) == 2 && first.Op == Not && first.Args[0].Op != Less {
			return phrase{p.phrase(first.Args[0]).within(disjunction) + " -> " + p.phrase(t.Args[1]).text, implication}
		}
		return p.join(t.Args, " | ", disjunction)
	case Case:
		return p.cases(t)
	case Union:
		return phrasef(primary, "{%s}", p.join(t.Args, ", ", implication).text)
	case Range:
		return phrase{p.join(t.Args, "..", shift).text, interval}
	case Slice:
		return p.slice(t)
	case ToNumber:
		return phrasef(primary, "toint(%s)", p.phrase(t.Args[0]).text)
	}
	left, right, op := p.phrase(t.Args[0]), p.phrase(t.Args[1]), infixes[t.Op]
	if t.Op == Sub && left.text == "0" {
		return phrase{"-" + right.within(primary), prefix}
	}
	if t.Op == Mul && t.Args[1].Op == Const {
		left, right = right, left
	}
	return phrase{left.within(op.precedence) + " " + op.text + " " + right.within(op.precedence+1), op.precedence}
}

func (p *printer) constant(t *Term) phrase {
	if t.Type == Symbol {
		return phrase{p.symbols[t.Value-FirstSymbol], primary}
	}
	text := p.system.Spell(t.Type, t.Word, t.Constant())
	if text[0] == '-' {
		return phrase{text, prefix}
	}
	return phrase{text, primary}
}

func (p *printer) join(operands []*Term, separator string, level precedence) phrase {
	texts := make([]string, len(operands))
	for i, operand := range operands {
		texts[i] = p.phrase(operand).within(level)
	}
	return phrase{strings.Join(texts, separator), level}
}

// compare writes an Equal or a Less, or its negation. A constant goes to the right.
func (p *printer) compare(t *Term, negated bool) phrase {
	x, y := t.Args[0], t.Args[1]
	operators := [2]string{"=", "!="}
	swap := x.Op == Const
	if t.Op == Less {
		operators = [2]string{"<", ">="}
		if swap = swap || negated && y.Op != Const; swap {
			operators = [2]string{">", "<="}
		}
	}
	if swap {
		x, y = y, x
	}
	operator := operators[0]
	if negated {
		operator = operators[1]
	}
	left, right := p.phrase(x).within(interval), p.phrase(y).within(interval)
	switch {
	case t.Op == Less && (x.Type|y.Type)&Symbol != 0:
		return p.compareMixed(t.Args[0], t.Args[1], negated)
	case x.Type&y.Type == 0:
		left = p.mixed(x)
	}
	return phrase{left + " " + operator + " " + right, comparison}
}

// compareMixed writes x < y, or its negation, where one side may be a symbolic constant, and so above every number.
func (p *printer) compareMixed(x, y *Term, negated bool) phrase {
	// With the mixed side on the left, "at most" is membership in a range.
	atMost := func(mixed, number *Term) string {
		return fmt.Sprintf("%s in -%d..%s", p.mixed(mixed), int64(limits.Constant), p.phrase(number).within(shift))
	}
	var less string
	if y.Type&Symbol != 0 {
		less = "!(" + atMost(y, x) + ")"
	} else {
		less = atMost(x, y) + " & " + p.mixed(x) + " != " + p.phrase(y).within(interval)
	}
	if negated {
		return phrase{"!(" + less + ")", prefix}
	}
	return phrase{less, conjunction}
}

// mixed writes t so that it may be compared with both numbers and symbolic constants.
func (p *printer) mixed(t *Term) string {
	if t.Type == Number|Symbol {
		return p.phrase(t).within(primary)
	}
	return fmt.Sprintf("case TRUE : %s; FALSE : {0, %s}; esac", p.phrase(t).text, p.symbols[0])
}

func (p *printer) cases(t *Term) phrase {
	last := t.Args[len(t.Args)-1]
	switch {
	case len(t.Args) == 1 && t.Type == Number|Symbol:
		return phrase{p.mixed(last), primary}
	case len(t.Args) == 1:
		return p.phrase(last)
	case len(t.Args) == 3 && t.isBit() && t.Args[1].Low == 1 && last.High == 0:
		return phrasef(primary, "toint(%s)", p.phrase(t.Args[0]).text)
	}
	var text strings.Builder
	text.WriteString("case ")
	for i := 0; i+1 < len(t.Args); i += 2 {
		fmt.Fprintf(&text, "%s : %s; ", p.phrase(t.Args[i]).text, p.phrase(t.Args[i+1]).text)
	}
	if last.Op != Fail {
		fmt.Fprintf(&text, "TRUE : %s; ", p.phrase(last).text)
	}
	return phrase{text.String() + "esac", primary}
}

func (p *printer) slice(t *Term) phrase {
	w, word := p.phrase(t.Args[0]), t.Args[0].Word
	low, end := int(t.Value), int(t.Value)+t.Word.Width
	if end > word.Width {
		w, word.Width = phrasef(primary, "extend(%s, %d)", w.text, end-word.Width), end
	}
	if t.Word.Width < word.Width {
		w, word.Signed = phrasef(primary, "%s[%d:%d]", w.within(primary), end-1, low), false
	}
	switch {
	case word.Signed == t.Word.Signed:
		return w
	case t.Word.Signed:
		return phrasef(primary, "signed(%s)", w.text)
	}
	return phrasef(primary, "unsigned(%s)", w.text)
}
