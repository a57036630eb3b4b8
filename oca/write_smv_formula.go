package oca

// Specs and fairness constraints in NuSMV's syntax, which has neither W nor R.

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/guard"
)

// smvForms has the text of each operator, in which 1 and 2 stand for its operands, and # for its bounds.
var smvForms = [...]string{
	formula.False: "FALSE", formula.True: "TRUE", formula.Alias: "1",
	formula.Not: "!1", formula.And: "(1 & 2)", formula.Or: "(1 | 2)", formula.Implies: "(1 -> 2)", formula.Iff: "(1 <-> 2)",
	formula.EX: "(EX 1)", formula.EF: "(EF 1)", formula.EG: "(EG 1)",
	formula.AX: "(AX 1)", formula.AF: "(AF 1)", formula.AG: "(AG 1)",
	formula.EU: "E [1 U 2]", formula.EW: "(!A [!2 U (!1 & !2)])", formula.ER: "(!A [!1 U !2])",
	formula.AU: "A [1 U 2]", formula.AW: "(!E [!2 U (!1 & !2)])", formula.AR: "(!E [!1 U !2])",
	formula.EBF: "(EBF # 1)", formula.EBG: "(EBG # 1)", formula.EBU: "E [1 BU # 2]",
	formula.ABF: "(ABF # 1)", formula.ABG: "(ABG # 1)", formula.ABU: "A [1 BU # 2]",
	formula.Next: "(X 1)", formula.Finally: "(F 1)", formula.Globally: "(G 1)",
	formula.Until: "(1 U 2)", formula.Release: "(1 V 2)", formula.WeakUntil: "(2 V (1 | 2))",
	formula.Yesterday: "(Y 1)", formula.WeakYesterday: "(Z 1)", formula.Once: "(O 1)", formula.Historically: "(H 1)",
	formula.Since: "(1 S 2)", formula.Triggered: "(1 T 2)",
	formula.BoundedFinally: "(F # 1)", formula.BoundedGlobally: "(G # 1)", formula.BoundedUntil: "(1 U # 2)",
	formula.BoundedOnce: "(O # 1)", formula.BoundedHistorically: "(H # 1)", formula.BoundedSince: "(1 S # 2)",
}

func (e *smvExport) fairness() string {
	var text strings.Builder
	for _, fair := range e.model.Fairness {
		if fair.If == nil {
			text.WriteString("JUSTICE ")
			e.formula(&text, fair.Often)
			text.WriteString("\n")
			continue
		}
		text.WriteString("COMPASSION (")
		e.formula(&text, fair.If)
		text.WriteString(", ")
		e.formula(&text, fair.Often)
		text.WriteString(") -- NuSMV heeds this for LTL alone\n")
	}
	return text.String()
}

func (e *smvExport) specs() string {
	var text strings.Builder
	for i, spec := range e.model.Specs {
		if reason := notForNuSMV(spec); reason != "" {
			fmt.Fprintf(&text, "-- Not checked, since %s: %s\n", reason, oneLine(spec.Name+": "+spec.Formula.String()))
			continue
		}
		keyword, f, id := "CTLSPEC", spec.Formula, smvName("spec", i, spec.Name)
		switch spec.Logic {
		case LTL:
			keyword = "LTLSPEC"
		case Invariant:
			keyword, f = "INVARSPEC", f.Left
		}
		fmt.Fprintf(&text, "%s NAME %s := ", keyword, id)
		e.formula(&text, f)
		text.WriteString(smvComment(id, spec.Name) + "\n")
	}
	return text.String()
}

// notForNuSMV says why a spec cannot be written for NuSMV, or is "" if it can.
func notForNuSMV(spec Spec) string {
	isCTL := func(op formula.Op) bool { return op.IsTemporal() && !op.IsLTL() }
	switch f := spec.Formula; {
	case f.Op == formula.Unchecked:
		return "it is a " + string(spec.Logic) + " about the variables of the source"
	case f.Contains(formula.Op.IsSync):
		return "NuSMV has no synchronization operators"
	case spec.Logic == LTL && f.Contains(isCTL):
		return "NuSMV has no CTL inside LTL"
	case spec.Logic == Invariant && (f.Op != formula.AG || f.Left.Contains(isCTL)):
		return "NuSMV has no CTL inside an invariant"
	case greatestBound(f) > math.MaxInt32:
		return "NuSMV's bounds have 31 bits"
	}
	return ""
}

func greatestBound(f *formula.Formula) int64 {
	if f == nil || f.Op == formula.Alias {
		return 0
	}
	return max(f.To, greatestBound(f.Left), greatestBound(f.Right))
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
			case '#':
				if f.Op.IsLTL() {
					fmt.Fprintf(text, "[%d, %d]", f.From, f.To)
				} else {
					fmt.Fprintf(text, "%d..%d", f.From, f.To)
				}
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
