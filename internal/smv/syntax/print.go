package syntax

import (
	"strings"

	"ocasmt/internal/text/source"
)

// This file writes expressions back as text, from their tokens. One that was derived from a PSLSPEC has none,
// and is written from its tree, in the syntax of the other specs.

// String returns e as it was written, on one line, without comments or enclosing parentheses.
func (e *Expr) String() string {
	if e.tokens == nil {
		var text strings.Builder
		e.write(&text)
		return text.String()
	}
	return spell(e.Pos.File, e.tokens, nil)
}

// Grouped is like String, but adds parentheses where a reader could mistake the grouping, as in "(a | b) xor c".
func (e *Expr) Grouped() string {
	if e.tokens == nil {
		return e.String()
	}
	added := map[int]parentheses{}
	var walk func(*Expr)
	walk = func(outer *Expr) {
		for i, inner := range outer.Args {
			if walk(inner); !inner.grouped && isUnclear(outer, inner, i) {
				first, last := inner.tokens[0].start, inner.tokens[len(inner.tokens)-1].start
				added[first] = parentheses{added[first].before + 1, added[first].after}
				added[last] = parentheses{added[last].before, added[last].after + 1}
			}
		}
	}
	walk(e)
	return spell(e.Pos.File, e.tokens, added)
}

// parentheses counts those that are added on each side of a token.
type parentheses struct{ before, after int }

// spell joins tokens, with the parentheses that added has at their offsets.
func spell(file *source.File, tokens []token, added map[int]parentheses) string {
	var text strings.Builder
	for i, t := range tokens {
		if i > 0 && t.start > tokens[i-1].end {
			text.WriteByte(' ')
		}
		text.WriteString(strings.Repeat("(", added[t.start].before))
		if t.kind == numberToken {
			text.WriteString(t.text)
		} else {
			text.WriteString(file.Text[t.start:t.end])
		}
		text.WriteString(strings.Repeat(")", added[t.start].after))
	}
	return text.String()
}

// family is a group of operators among which the precedence is not common knowledge.
type family uint8

const (
	noFamily family = iota
	logical
	comparing
	calculating
)

var families = map[string]family{
	"&": logical, "|": logical, "xor": logical, "xnor": logical, "->": logical, "<->": logical, "?": logical,
	"=": comparing, "!=": comparing, "<": comparing, "<=": comparing, ">": comparing, ">=": comparing, "in": comparing,
	"+": calculating, "-": calculating, "*": calculating, "/": calculating, "mod": calculating,
	"<<": calculating, ">>": calculating, "::": calculating,
}

// infix returns the operator that stands between the operands of e, or "".
func (e *Expr) infix() string {
	switch {
	case e.Kind == Operator && len(e.Args) > 1:
		return e.Text
	case e.Kind == Case && len(e.Args)%2 == 1:
		return "?"
	}
	return ""
}

// IsLogical reports whether e has a binary connective, or ?:, at its root.
func (e *Expr) IsLogical() bool { return families[e.infix()] == logical }

// isUnclear reports whether inner, which is operand i of outer, needs parentheses to be read rightly.
func isUnclear(outer, inner *Expr, i int) bool {
	a, b := outer.infix(), inner.infix()
	switch {
	case families[a] == comparing && i == 0 && inner.Kind == Operator && inner.Text == "!":
		return true
	case families[a] == noFamily || families[a] != families[b]:
		return false
	case a == "+" || a == "-":
		return b == "mod" || b == "::"
	}
	return a != b || a != "*" && a != "::" && a != "xor"
}
