package solver

import (
	"errors"

	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
)

// term is a formula over the core operators: the Boolean ones, EX, EU, AU, UA, UE and GFA.
// Equal terms are one object, which keeps its answer.
type term struct {
	shape
	// source is a formula whose translation needs this term.
	source *formula.Formula
	region system.Region
	// solved says that a solver proved part of region.
	solved bool
	// uses counts the terms of which this is an operand.
	uses int
}

type shape struct {
	op          formula.Op
	left, right *term
	atom        formula.Formula
}

type terms struct {
	byShape   map[shape]*term
	byFormula map[*formula.Formula]*term
}

func newTerms() terms { return terms{map[shape]*term{}, map[*formula.Formula]*term{}} }

var errOperand = errors.New("the formula lacks an operand")

// of translates f to the core operators.
func (ts terms) of(f *formula.Formula) *term {
	if f == nil {
		budget.Stop(errOperand)
	}
	t, ok := ts.byFormula[f]
	if !ok {
		// The recursion is kept out of translate, whose frame is large.
		var a, b *term
		if f.Op.Arity() > 0 {
			a = ts.of(f.Left)
		}
		if f.Right != nil {
			b = ts.of(f.Right)
		}
		t = ts.translate(f, a, b)
		ts.byFormula[f] = t
	}
	return t
}

// translate is of, given the terms of the operands.
func (ts terms) translate(f *formula.Formula, a, b *term) *term {
	intern := func(s shape) *term {
		if ts.byShape[s] == nil {
			ts.byShape[s] = &term{shape: s, source: f}
			for _, operand := range []*term{s.left, s.right} {
				if operand != nil {
					operand.uses++
				}
			}
		}
		return ts.byShape[s]
	}
	apply := func(op formula.Op, a, b *term) *term { return intern(shape{op: op, left: a, right: b}) }
	not := func(a *term) *term {
		if a.op == formula.Not {
			return a.left
		}
		return apply(formula.Not, a, nil)
	}
	finally := func(until formula.Op, b *term) *term { return apply(until, apply(formula.True, nil, nil), b) }
	globally := func(dual formula.Op, b *term) *term { return not(finally(dual, not(b))) }

	switch f.Op {
	case formula.True, formula.False:
		return apply(f.Op, nil, nil)
	case formula.Name, formula.Test:
		return intern(shape{op: f.Op, atom: *f})
	case formula.Alias:
		return a
	case formula.Not:
		return not(a)
	case formula.EX, formula.GFA:
		return apply(f.Op, a, nil)
	case formula.AX:
		return not(apply(formula.EX, not(a), nil))
	case formula.EF, formula.FE:
		return finally(formula.EU, a)
	case formula.AF:
		return finally(formula.AU, a)
	case formula.FA:
		return finally(formula.UA, a)
	case formula.EG:
		return globally(formula.AU, a)
	case formula.AG, formula.GA:
		return globally(formula.EU, a)
	case formula.GE:
		return globally(formula.UA, a)
	case formula.FGE:
		return not(apply(formula.GFA, not(a), nil))
	case formula.FGA: // by König's lemma, as is GFE
		return finally(formula.AU, globally(formula.EU, a))
	case formula.GFE:
		return globally(formula.AU, finally(formula.EU, a))
	}
	if b == nil {
		budget.Stop(errOperand)
	}
	switch f.Op {
	case formula.EW:
		return not(apply(formula.AU, not(b), not(apply(formula.Or, a, b))))
	case formula.AW:
		return not(apply(formula.EU, not(b), not(apply(formula.Or, a, b))))
	case formula.ER:
		return not(apply(formula.AU, not(a), not(b)))
	case formula.AR:
		return not(apply(formula.EU, not(a), not(b)))
	}
	return apply(f.Op, a, b)
}
