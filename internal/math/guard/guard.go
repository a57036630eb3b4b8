// Package guard converts between the syntax of guards and the sets of counter values that they stand for.
package guard

import (
	"fmt"

	"ocasmt/formula"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
)

// Set returns the counter values that satisfy f, a Boolean combination of counter tests. A nil f holds everywhere.
func Set(f *formula.Formula) sets.Set {
	if f == nil {
		return sets.All()
	}
	switch f.Op {
	case formula.True, formula.False:
		return sets.If(f.Op == formula.True)
	case formula.Test:
		return testSet(f)
	case formula.Alias:
		return Set(f.Left)
	case formula.Not:
		return Set(f.Left).Complement()
	case formula.Implies:
		return Connect(f.Op, Set(f.Left), Set(f.Right))
	case formula.And, formula.Or, formula.Iff:
		var operands []*formula.Formula
		op := f.Op
		for ; f != nil && f.Op == op; f = f.Left {
			operands = append(operands, f.Right)
		}
		return connectAll(op, append(operands, f))
	}
	budget.Stop(fmt.Errorf("a guard may only test the counter, but one contains %v", f))
	return sets.Set{}
}

// connectAll goes by halves, since a long chain would take quadratic time from one end.
func connectAll(op formula.Op, operands []*formula.Formula) sets.Set {
	if len(operands) == 1 {
		return Set(operands[0])
	}
	half := len(operands) / 2
	return Connect(op, connectAll(op, operands[:half]), connectAll(op, operands[half:]))
}

// Connect applies op, one of And, Or, Implies and Iff.
func Connect(op formula.Op, a, b sets.Set) sets.Set {
	switch op {
	case formula.And:
		return a.Intersect(b)
	case formula.Or:
		return a.Union(b)
	case formula.Implies:
		return a.Minus(b).Complement()
	default:
		return a.Minus(b).Union(b.Minus(a)).Complement()
	}
}

func testSet(f *formula.Formula) sets.Set {
	if f.Value > limits.Threshold || f.Modulus < 0 || f.Modulus > limits.Period {
		budget.Stop(fmt.Errorf("a constant in %v is out of range", f))
	}
	var values sets.Set
	switch f.Relation {
	case formula.Equal, formula.NotEqual:
		values = sets.Single(f.Value)
	case formula.Less, formula.GreaterEqual:
		values = sets.Range(0, f.Value)
	case formula.LessEqual, formula.Greater:
		values = sets.Range(0, f.Value+1)
	}
	if f.Relation == formula.NotEqual || f.Relation == formula.GreaterEqual || f.Relation == formula.Greater {
		values = values.Complement()
	}
	if f.Modulus == 0 {
		return values
	}
	residues := bitvec.New(f.Modulus)
	values.AddTo(residues, 0)
	return sets.Lasso(residues, 0, f.Modulus)
}
