package certificate

// This file rewrites a formula into the core operators. The engines have a table of their own
// for that, which is not shared, so that a mistake in one shows against the other.

import (
	"fmt"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/oca"
)

// longestBound limits the bounded operators, which are unrolled into a part for each step.
const longestBound = 1000

type translator struct {
	problem *Problem
	done    map[*formula.Formula]*formula.Formula
	linear  map[*formula.Formula]bool
	// fair says that a fair path starts here. It is top where every path is fair.
	fair *formula.Formula
}

// translate returns a spec in the core operators. Where no fair path starts, it holds, unless it is an invariant.
func (p *Problem) translate(spec oca.Spec) *formula.Formula {
	t := translator{p, map[*formula.Formula]*formula.Formula{}, map[*formula.Formula]bool{}, top}
	if spec.Logic != oca.Invariant && (p.flags.Prune || len(p.model.Fairness) > 0) {
		t.fair = t.paths(top, top)
	}
	root := t.core(spec.Formula)
	if t.isLinear(root) {
		return not(t.paths(top, not(root)))
	}
	return or(root, not(t.fair))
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
		return t.fairly(f.Op, a, b)
	case formula.AX:
		return t.next(true, a)
	case formula.EF, formula.FE:
		return t.fairly(formula.EU, top, a)
	case formula.AF:
		return t.fairly(formula.AU, top, a)
	case formula.FA:
		return t.fairly(formula.UA, top, a)
	case formula.EG:
		return not(t.fairly(formula.AU, top, not(a)))
	case formula.AG, formula.GA:
		return not(t.fairly(formula.EU, top, not(a)))
	case formula.GE:
		return not(t.fairly(formula.UA, top, not(a)))
	case formula.FGE:
		return not(t.fairly(formula.GFA, not(a), nil))
	case formula.FGA: // AF AG a on all paths, by König's lemma
		return t.node(formula.AU, top, not(t.fairly(formula.EU, top, not(a))))
	case formula.GFE: // EG EF a, its dual
		return not(t.node(formula.AU, top, not(t.fairly(formula.EU, top, a))))
	case formula.EW:
		return not(t.fairly(formula.AU, not(b), t.fairly(formula.And, not(a), not(b))))
	case formula.AW:
		return not(t.fairly(formula.EU, not(b), t.fairly(formula.And, not(a), not(b))))
	case formula.ER:
		return not(t.fairly(formula.AU, not(a), not(b)))
	case formula.AR:
		return not(t.fairly(formula.EU, not(a), not(b)))
	case formula.EBU, formula.ABU:
		return t.unroll(f, f.Op == formula.ABU, a, b)
	case formula.EBF, formula.ABF:
		return t.unroll(f, f.Op == formula.ABF, top, a)
	case formula.EBG, formula.ABG:
		return not(t.unroll(f, f.Op == formula.EBG, top, not(a)))
	}
	return &formula.Formula{Op: f.Op, Left: a, Right: b, From: f.From, To: f.To} // LTL, which is left to a tableau
}

// fairly is node for an operator that speaks of fair paths alone. Its value matters only where one starts.
// Level k has those configurations of the plain level at which one starts.
func (t translator) fairly(op formula.Op, a, b *formula.Formula) *formula.Formula {
	switch fair := t.fair; {
	case fair == top:
	case op == formula.EX:
		a = and(a, fair)
	case op == formula.EU || op == formula.UE:
		b = and(b, fair)
	case op == formula.GFA:
		a = or(a, not(fair))
	case op == formula.UA:
		a, b = or(a, not(fair)), or(b, not(fair))
	case op == formula.AU && a == top:
		return not(t.paths(not(b), top))
	case op == formula.AU:
		return not(or(t.fairly(formula.EU, not(b), and(not(a), not(b))), t.paths(not(b), top)))
	}
	return t.node(op, a, b)
}

// next returns AX a if universal is set, and EX a otherwise.
func (t translator) next(universal bool, a *formula.Formula) *formula.Formula {
	if universal {
		return not(t.fairly(formula.EX, not(a), nil))
	}
	return t.fairly(formula.EX, a, nil)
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
