package ts

import (
	"math/big"
	"slices"

	"ocasmt/internal/base/limits"
)

// This file makes sets, and writes "x in y" without them. So a set stands only as the value of an assignment.

// Union returns the set of the values of its operands, which may be sets.
func (b Builder) Union(operands ...*Term) *Term { return b.set(Union, operands) }

// Range returns the set of the numbers from low to high.
func (b Builder) Range(low, high *Term) *Term { return b.set(Range, []*Term{low, high}) }

func (b Builder) set(op Op, operands []*Term) *Term {
	t := Term{Op: op, IsSet: true, Args: operands}
	for _, operand := range operands {
		t.include(operand)
	}
	return b.add(t)
}

// Domain returns the set of the values of v, which is a range or an enumeration.
func (b Builder) Domain(v *Variable) *Term {
	if v.Values == nil {
		return b.Range(b.Number(v.Low), b.Number(v.High))
	}
	values := make([]*Term, len(v.Values))
	for i, value := range v.Values {
		values[i] = b.ValueOf(v, big.NewInt(value))
	}
	return b.Union(values...)
}

// Fits returns the condition that v has every value of t.
func (b Builder) Fits(t *Term, v *Variable) *Term {
	if v.Unbounded || v.Type == Boolean || v.Type == Word {
		return b.Truth(true)
	}
	return b.Subset(t, b.Domain(v))
}

// AsConstraint returns a constraint that says what a does. A value outside the variable's type is still a fault.
func (b Builder) AsConstraint(a Assignment) Constraint {
	b, v := b.At(a.Pos), a.Variable
	outside := b.Fail(v.Name + " would get a value outside " + v.Bounds())
	return Constraint{Condition: b.Case(b.Fits(a.Value, v), b.Subset(b.Read(v, 1), a.Value), outside), Pos: a.Pos}
}

// Subset returns the condition that every value of x is a value of y. Either may be a set or not.
func (b Builder) Subset(x, y *Term) *Term {
	key := [2]*Term{x, y}
	if b.subsets[key] == nil {
		if x.IsSet {
			b.subsets[key] = b.each(x, y)
		} else {
			b.subsets[key] = b.member(x, y)
		}
	}
	return b.subsets[key]
}

func (b Builder) member(x, y *Term) *Term {
	if y.Args != nil {
		b = b.At(y.Pos)
	}
	switch {
	case y.Op == Range && x.Type&Symbol != 0 && x.Op == Case:
		return b.distribute(x, func(value *Term) *Term { return b.Subset(value, y) })
	case y.Op == Range && x.Type&Symbol != 0 && y.mayBeUnbounded():
		return b.And(b.Subset(x, b.Range(b.Number(-limits.Constant), b.Number(limits.Constant))), b.AtMost(y.Args[0], x), b.AtMost(x, y.Args[1]))
	case y.Op == Range:
		return b.And(b.AtMost(y.Args[0], x), b.AtMost(x, y.Args[1]))
	case y.Op == Union:
		return b.Or(b.tests(y.Args, func(value *Term) *Term { return b.Subset(x, value) })...)
	case y.Op == Case && (y.IsSet || y.Type != Word):
		return b.distribute(y, func(value *Term) *Term { return b.Subset(x, value) })
	}
	return b.Equal(x, y)
}

func (b Builder) each(x, y *Term) *Term {
	within := func(value *Term) *Term { return b.Subset(value, y) }
	switch x.Op {
	case Union:
		return b.And(b.tests(x.Args, within)...)
	case Case:
		return b.distribute(x, within)
	}
	low, high := x.Args[0], x.Args[1]
	if y.Op == Range {
		return b.Or(b.Less(high, low), b.And(within(low), within(high)))
	}
	if values, ok := y.constants(); ok && (low.Op != Const || high.Op != Const) {
		// The range must lie within one run of consecutive values.
		inRun := []*Term{b.Less(high, low)}
		for first, i := 0, 0; i < len(values) && values[i] < FirstSymbol; i++ {
			if i+1 == len(values) || values[i+1] != values[i]+1 {
				inRun, first = append(inRun, b.Subset(x, b.Range(b.Number(values[first]), b.Number(values[i])))), i+1
			}
		}
		return b.Or(inRun...)
	}
	if low.Op != Const || high.Op != Const || high.Value-low.Value >= limits.Variables {
		x.Pos.Stopf("a range before \"in\" needs constant bounds and at most %d values", limits.Variables)
	}
	var members []*Term
	for v := low.Value; v <= high.Value; v++ {
		members = append(members, within(b.Number(v)))
	}
	return b.And(members...)
}

// constants returns the sorted members of t, if it is a Union of constants.
func (t *Term) constants() (values []int64, ok bool) {
	for _, arg := range t.Args {
		if arg.Op != Const {
			return nil, false
		}
		values = append(values, arg.Value)
	}
	slices.Sort(values)
	return slices.Compact(values), t.Op == Union
}

func (b Builder) tests(values []*Term, test func(*Term) *Term) []*Term {
	results := make([]*Term, len(values))
	for i, value := range values {
		results[i] = test(value)
	}
	return results
}

// distribute returns a Case with the conditions of t, and test of each of its values.
func (b Builder) distribute(t *Term, test func(*Term) *Term) *Term {
	args := slices.Clone(t.Args)
	for i, arg := range args {
		if t.IsValue(i) {
			args[i] = test(arg)
		}
	}
	return b.Case(args...)
}
