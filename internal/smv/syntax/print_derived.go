package syntax

// This file writes an expression that has no tokens. Each operand that has an infix operator gets parentheses,
// so the text has the same tree under any precedence.

import (
	"fmt"
	"strings"
)

func (e *Expr) write(text *strings.Builder) {
	switch {
	case e.tokens != nil:
		text.WriteString(e.String())
	case e.Kind == Boolean:
		text.WriteString([]string{"FALSE", "TRUE"}[e.Value])
	case e.Kind == Number:
		fmt.Fprint(text, e.Value)
	case e.Kind == Dot:
		e.Args[0].writeOperand(text)
		text.WriteString("." + e.Text)
	case e.Kind == Index || e.Kind == Bits:
		e.Args[0].writeOperand(text)
		writeList(text, "[", e.Args[1:], ":", "]")
	case e.Kind == Call:
		writeList(text, e.Text+"(", e.Args, ", ", ")")
	case e.Kind == Set:
		writeList(text, "{", e.Args, ", ", "}")
	case e.Kind == Case:
		e.writeCase(text)
	case e.isPath():
		writeList(text, e.Text+"[", e.Args, " U ", "]")
	case len(e.Args) == 1:
		e.writePrefixed(text)
	default:
		for i, arg := range e.Args {
			if i > 0 {
				text.WriteString(" " + e.Text + " ")
			}
			arg.writeOperand(text)
		}
	}
}

func (e *Expr) isPath() bool { return e.Kind == Temporal && (e.Text == "A" || e.Text == "E") }

func (e *Expr) writePrefixed(text *strings.Builder) {
	text.WriteString(e.Text)
	if e.Steps != nil {
		writeList(text, " [", []*Expr{e.Steps.From, e.Steps.To}, ", ", "]")
	}
	if e.Kind == Temporal {
		text.WriteByte(' ')
	}
	e.Args[0].writeOperand(text)
}

func (e *Expr) writeCase(text *strings.Builder) {
	if e.infix() == "?" {
		e.Args[0].writeOperand(text)
		text.WriteString(" ? ")
		e.Args[1].writeOperand(text)
		text.WriteString(" : ")
		e.Args[2].writeOperand(text)
		return
	}
	text.WriteString("case ")
	for i := 0; i < len(e.Args); i += 2 {
		writeList(text, "", e.Args[i:i+2], " : ", "; ")
	}
	text.WriteString("esac")
}

func (e *Expr) writeOperand(text *strings.Builder) {
	// Two minus signs in a row would start a comment.
	isSigned := e.Kind == Number && e.Value < 0 || e.Kind == Operator && e.Text == "-"
	if e.infix() != "" || e.Kind == Temporal && !e.isPath() || e.Kind == Operator && e.HasTemporal || isSigned {
		writeList(text, "(", []*Expr{e}, "", ")")
	} else {
		e.write(text)
	}
}

func writeList(text *strings.Builder, opening string, items []*Expr, separator, closing string) {
	text.WriteString(opening)
	for i, item := range items {
		if i > 0 {
			text.WriteString(separator)
		}
		item.write(text)
	}
	text.WriteString(closing)
}
