package certificate

// This file rewrites a formula into the core operators. The engines have a table of their own
// for that, which is not shared, so that a mistake in one shows against the other.

import (
	"fmt"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
)

// longestBound limits the bounded operators, which are unrolled into a part for each step.
const longestBound = 1000

type translator struct {
	problem *Problem
	done    map[*formula.Formula]*formula.Formula
}

var top = &formula.Formula{Op: formula.True}

// node applies a core operator, and numbers the result if that is temporal.
func (t translator) node(op formula.Op, a, b *formula.Formula) *formula.Formula {
	t.problem.meter.Check()
	f := &formula.Formula{Op: op, Left: a, Right: b}
	if p := t.problem; op.IsTemporal() {
		p.Parts = append(p.Parts, f)
		p.number[f] = len(p.Parts)
	}
	return f
}

func not(a *formula.Formula) *formula.Formula {
	if a.Op == formula.Not {
		return a.Left
	}
	return &formula.Formula{Op: formula.Not, Left: a}
}

// core returns f in the core operators.
func (t translator) core(f *formula.Formula) *formula.Formula {
	if f != nil && t.done[f] == nil {
		t.done[f] = t.rewrite(f, t.core(f.Left), t.core(f.Right))
	}
	return t.done[f]
}

// rewrite is core, given the operands.
func (t translator) rewrite(f, a, b *formula.Formula) *formula.Formula {
	switch f.Op {
	case formula.True, formula.False, formula.Name, formula.Test:
		return f
	case formula.Alias:
		return &formula.Formula{Op: formula.Alias, Name: f.Name, Left: a}
	case formula.Not:
		return not(a)
	case formula.And, formula.Or, formula.Implies, formula.Iff, formula.EX, formula.EU, formula.AU, formula.UA, formula.UE, formula.GFA:
		return t.node(f.Op, a, b)
	case formula.AX:
		return t.next(true, a)
	case formula.EF, formula.FE:
		return t.node(formula.EU, top, a)
	case formula.AF:
		return t.node(formula.AU, top, a)
	case formula.FA:
		return t.node(formula.UA, top, a)
	case formula.EG:
		return not(t.node(formula.AU, top, not(a)))
	case formula.AG, formula.GA:
		return not(t.node(formula.EU, top, not(a)))
	case formula.GE:
		return not(t.node(formula.UA, top, not(a)))
	case formula.FGE:
		return not(t.node(formula.GFA, not(a), nil))
	case formula.FGA: // AF AG a, by König's lemma
		return t.node(formula.AU, top, not(t.node(formula.EU, top, not(a))))
	case formula.GFE: // EG EF a, its dual
		return not(t.node(formula.AU, top, not(t.node(formula.EU, top, a))))
	case formula.EW:
		return not(t.node(formula.AU, not(b), t.node(formula.And, not(a), not(b))))
	case formula.AW:
		return not(t.node(formula.EU, not(b), t.node(formula.And, not(a), not(b))))
	case formula.ER:
		return not(t.node(formula.AU, not(a), not(b)))
	case formula.AR:
		return not(t.node(formula.EU, not(a), not(b)))
	case formula.EBU, formula.ABU:
		return t.unroll(f, f.Op == formula.ABU, a, b)
	case formula.EBF, formula.ABF:
		return t.unroll(f, f.Op == formula.ABF, top, a)
	case formula.EBG, formula.ABG:
		return not(t.unroll(f, f.Op == formula.EBG, top, not(a)))
	}
	budget.Stop(Unsupported("LTL"))
	return nil
}

// next returns AX a if universal is set, and EX a otherwise.
func (t translator) next(universal bool, a *formula.Formula) *formula.Formula {
	if universal {
		return not(t.node(formula.EX, not(a), nil))
	}
	return t.node(formula.EX, a, nil)
}

// unroll returns the until that has b at a step within the bounds of f, and a at all earlier ones.
func (t translator) unroll(f *formula.Formula, universal bool, a, b *formula.Formula) *formula.Formula {
	if f.To > longestBound {
		budget.Stop(Unsupported(fmt.Sprintf("bounded operators that look more than %d steps ahead", longestBound)))
	}
	until := b
	for step := f.To - 1; step >= 0; step-- {
		if until = t.node(formula.And, a, t.next(universal, until)); step >= f.From {
			until = t.node(formula.Or, b, until)
		}
	}
	return until
}
