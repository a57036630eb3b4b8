package guard

// This file describes a set of integers, given as its members from 0 up and the magnitudes of its negative ones.
// As in SMV, a remainder has the sign of the number that is divided.

import (
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// polishedTests bounds the guards that are turned back into sets, which takes a pass over the period for each test.
const polishedTests = 256

// DescribeSigned is Describe for the members of natural, and -v for each member v ≥ 1 of negative.
func DescribeSigned(natural, negative sets.Set, counter string) string {
	return DescribeSignedWithin(nil, natural, negative, counter)
}

// DescribeSignedWithin is DescribeSigned within a budget.
func DescribeSignedWithin(meter *budget.Meter, natural, negative sets.Set, counter string) string {
	return strings.ReplaceAll(signedFormula(meter, natural, negative.Minus(sets.Single(0))).String(), "c ", counter+" ")
}

func signedFormula(meter *budget.Meter, natural, negative sets.Set) *formula.Formula {
	if f := intervals(meter, natural, negative); f != nil {
		return f
	}
	positive := sets.Range(1, sets.Infinity)
	up, down := FormulaWithin(meter, natural), negated(shorter(FormulaWithin(meter, negative), FormulaWithin(meter, negative.Union(sets.Single(0)))))
	if tests(up)+tests(down) > polishedTests {
		return join(formula.Or, join(formula.And, test(0, formula.Less, 0), down), join(formula.And, test(0, formula.GreaterEqual, 0), up))
	}
	// Each half may reach across 0, where it is right.
	upBelow, downAbove := Set(negated(up)).Intersect(positive), Set(down)
	switch {
	case upBelow.Equal(negative):
		return up
	case downAbove.Equal(natural):
		return down
	}
	if natural.Equal(sets.Single(0)) && downAbove.Has(0) {
		return join(formula.And, test(0, formula.LessEqual, 0), down)
	}
	if !upBelow.SubsetOf(negative) {
		up = join(formula.And, test(0, formula.GreaterEqual, 0), up)
	}
	if !downAbove.SubsetOf(natural) {
		down = join(formula.And, test(0, formula.Less, 0), down)
	}
	return join(formula.Or, down, up)
}

// intervals returns a guard without remainders, which it finds by moving the set above 0, or else nil.
func intervals(meter *budget.Meter, natural, negative sets.Set) *formula.Formula {
	if negative.Period() > 1 {
		return nil
	}
	// The values up to 2 stand for all those further down, so no test may tell them apart.
	shift, plain := negative.Threshold()+3, true
	f := mapTests(FormulaWithin(meter, natural.Shift(shift).Union(negative.Mirror(shift+1))), func(t *formula.Formula) *formula.Formula {
		plain = plain && t.Modulus == 0 && t.Value > 0
		return test(0, t.Relation, t.Value-shift)
	})
	if !plain {
		return nil
	}
	return f
}

// negated returns the guard that holds at -v where f holds at v.
func negated(f *formula.Formula) *formula.Formula {
	converse := [...]formula.Relation{
		formula.Equal: formula.Equal, formula.NotEqual: formula.NotEqual,
		formula.Less: formula.Greater, formula.Greater: formula.Less,
		formula.LessEqual: formula.GreaterEqual, formula.GreaterEqual: formula.LessEqual,
	}
	return mapTests(f, func(t *formula.Formula) *formula.Formula { return test(t.Modulus, converse[t.Relation], -t.Value) })
}

func mapTests(f *formula.Formula, change func(*formula.Formula) *formula.Formula) *formula.Formula {
	switch f.Op {
	case formula.Test:
		return change(f)
	case formula.And, formula.Or:
		parts := links(f.Op, f)
		for i, part := range parts {
			parts[i] = mapTests(part, change)
		}
		return join(f.Op, parts...)
	}
	return f
}
