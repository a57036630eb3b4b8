package syntax

// This file writes a spec with NuSMV's spaces and parentheses, since programs that read its output match on those.
// Unlike NuSMV, it keeps a case on one line, leaves abs, min and max as they are, and does not respell PSL.

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// An operator gets parentheses unless its rank is higher than that of the one above it.
const (
	rankRange = iota + 1 // and the connectives
	rankTemporal
	rankComparison
	rankIn
	rankUnion
	rankShift
	rankSum
	rankMod
	rankProduct
	rankConcatenation
	rankUnary
)

var ranks = map[string]int{
	"=": rankComparison, "!=": rankComparison, "<": rankComparison, "<=": rankComparison, ">": rankComparison, ">=": rankComparison,
	"..": rankRange, "in": rankIn, "union": rankUnion, "<<": rankShift, ">>": rankShift, "+": rankSum, "-": rankSum,
	"mod": rankMod, "*": rankProduct, "/": rankProduct, "::": rankConcatenation,
}

// AsNuSMV returns the body of s as NuSMV prints it.
func (s *Spec) AsNuSMV() string {
	var w respeller
	switch {
	case s.Distance != nil:
		w.write(map[bool]string{false: "MIN [ ", true: "MAX [ "}[s.Distance.IsMax])
		w.list(" , ", rankTemporal, s.Distance.From, s.Distance.To)
		w.write(" ] ")
	case s.Body == nil || s.CheckedAs != "":
		return s.Text
	default:
		w.expr(s.Body, 0)
	}
	return w.String()
}

type respeller struct{ strings.Builder }

func (w *respeller) write(texts ...string) {
	for _, text := range texts {
		w.WriteString(text)
	}
}

func (w *respeller) list(separator string, above int, items ...*Expr) {
	for i, item := range items {
		if i > 0 {
			w.write(separator)
		}
		w.expr(item, above)
	}
}

// around writes a list between two texts.
func (w *respeller) around(opening, separator, closing string, items ...*Expr) {
	w.write(opening)
	w.list(separator, 0, items...)
	w.write(closing)
}

// chain writes operands that group to the left. Unless grouped is set, the outermost pair of parentheses is left out.
func (w *respeller) chain(operator string, rank int, grouped bool, operands []*Expr) {
	pairs := len(operands) - 1
	if !grouped {
		pairs--
	}
	w.write(strings.Repeat("(", pairs))
	w.expr(operands[0], rank)
	for i, operand := range operands[1:] {
		w.write(" ", operator, " ")
		if w.expr(operand, rank); i < pairs {
			w.write(")")
		}
	}
}

func (w *respeller) prefixed(operator string, rank, above int, operand *Expr) {
	if rank <= above {
		w.write("(")
		defer w.write(")")
	}
	w.write(operator)
	w.expr(operand, rank)
}

func (w *respeller) expr(e *Expr, above int) {
	switch {
	case e.Kind == Temporal:
		w.temporal(e, above)
	case len(e.Args) == 1 && (e.Kind == Set || e.Kind == Operator && e.Text == "+"):
		w.expr(e.Args[0], above)
	case len(e.Args) == 1 && e.Kind == Operator:
		w.prefixed(e.Text, rankUnary, above, e.Args[0])
	case e.IsLogical() && e.Kind == Operator:
		w.chain(e.Text, rankRange, true, e.Args)
	case e.Kind == Operator:
		w.chain(e.Text, ranks[e.Text], ranks[e.Text] <= above, e.Args)
	case e.Kind == Set:
		w.chain("union", rankUnion, rankUnion <= above, e.Args)
	case e.infix() == "?":
		w.around(" (", " ? ", " : ", e.Args[:2]...)
		w.around("", "", ") ", e.Args[2])
	case e.Kind == Case:
		w.write("case ")
		for i := 0; i < len(e.Args); i += 2 {
			w.around("", " : ", "; ", e.Args[i:i+2]...)
		}
		w.write("esac")
	case e.Kind == Call:
		w.around(e.Text+"(", ", ", ")", e.Args...)
	case e.Kind == Dot:
		w.around("", "", "."+e.Text, e.Args...)
	case e.Kind == Index || e.Kind == Bits:
		w.expr(e.Args[0], rankUnary)
		w.around("[", " : ", "]", e.Args[1:]...)
	case e.Kind == Word:
		w.write(e.Word.decimal())
	case e.Kind == Number && e.Big == nil:
		w.write(strconv.FormatInt(e.Value, 10))
	default:
		w.write(e.String())
	}
}

func (w *respeller) temporal(e *Expr, above int) {
	var steps string
	if e.Steps != nil && e.Op.IsLTL() {
		steps = fmt.Sprintf("[%v,%v] ", e.Steps.From, e.Steps.To)
	} else if e.Steps != nil {
		steps = fmt.Sprintf("%v..%v ", e.Steps.From, e.Steps.To)
	}
	switch {
	case e.isPath():
		w.write(e.Text, " [ ")
		for name, op := range pathOperators {
			if op == e.Op {
				w.list(" "+name[1:]+" "+steps, rankTemporal, e.Args...)
			}
		}
		w.write(" ] ")
	case len(e.Args) == 2 && steps != "":
		w.around("((", ") "+e.Text+" "+steps+"(", "))", e.Args...)
	case len(e.Args) == 2:
		w.chain(e.Text, rankTemporal, true, e.Args)
	case !e.Op.IsLTL():
		w.prefixed(e.Text+" "+steps, rankTemporal, above, e.Args[0])
	case steps != "":
		w.around(" "+e.Text+" "+steps, "", "", e.Args...)
	default:
		w.prefixed(" "+e.Text+" ", rankTemporal, above, e.Args[0])
	}
}

func (c *WordConstant) decimal() string {
	switch {
	case !c.Signed:
		return fmt.Sprintf("0ud%d_%v", c.Width, c.Bits)
	case c.Bits.Bit(c.Width-1) == 0:
		return fmt.Sprintf("0sd%d_%v", c.Width, c.Bits)
	}
	return fmt.Sprintf("-0sd%d_%v", c.Width, new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), uint(c.Width)), c.Bits))
}
