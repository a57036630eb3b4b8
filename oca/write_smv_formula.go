package oca

// CTL formulas in NuSMV's syntax, which has neither W nor R.

import (
	"errors"
	"fmt"
	"math/bits"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/guard"
)

// smvForms has the text of each operator, in which 1 and 2 stand for its operands.
var smvForms = [...]string{
	formula.False: "FALSE", formula.True: "TRUE", formula.Alias: "1",
	formula.Not: "!1", formula.And: "(1 & 2)", formula.Or: "(1 | 2)", formula.Implies: "(1 -> 2)", formula.Iff: "(1 <-> 2)",
	formula.EX: "(EX 1)", formula.EF: "(EF 1)", formula.EG: "(EG 1)",
	formula.AX: "(AX 1)", formula.AF: "(AF 1)", formula.AG: "(AG 1)",
	formula.EU: "E [1 U 2]", formula.EW: "(!A [!2 U (!1 & !2)])", formula.ER: "(!A [!1 U !2])",
	formula.AU: "A [1 U 2]", formula.AW: "(!E [!2 U (!1 & !2)])", formula.AR: "(!E [!1 U !2])",
}

// formula writes f so that it can stand as the operand of any operator.
func (e *smvExport) formula(text *strings.Builder, f *formula.Formula) {
	switch {
	case text.Len() > limits.FileSize:
		budget.Stop(errors.New("a spec is too large in SMV, where each W repeats its right side"))
	case f.Op == formula.Name:
		if e.defines[f.Name] == "" {
			e.defines[f.Name] = smvName("p", len(e.used), f.Name)
			e.used = append(e.used, f.Name)
		}
		text.WriteString(e.defines[f.Name])
	case f.Op == formula.Test:
		text.WriteString(e.test(f))
	default:
		for _, c := range []byte(smvForms[f.Op]) {
			switch c {
			case '1':
				e.formula(text, f.Left)
			case '2':
				e.formula(text, f.Right)
			default:
				text.WriteByte(c)
			}
		}
	}
}

// test folds the constants that the word cannot hold, and takes a remainder by a power of two with a mask.
func (e *smvExport) test(f *formula.Formula) string {
	if f.Value >= e.size || f.Value < 0 {
		return strings.ToUpper(fmt.Sprint(guard.Set(f).Has(0)))
	}
	left := "c"
	switch {
	case f.Modulus == 0 || f.Modulus >= e.size:
	case bits.OnesCount64(uint64(f.Modulus)) == 1:
		left = "(c & " + e.word(f.Modulus-1) + ")"
	default:
		left = "c mod " + e.word(f.Modulus)
	}
	relation := [...]string{"=", "!=", "<", "<=", ">", ">="}[f.Relation]
	return fmt.Sprintf("(%s %s %s)", left, relation, e.word(f.Value))
}
