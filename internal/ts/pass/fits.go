package pass

import (
	"math/big"
	"slices"

	"ocasmt/internal/ts"
)

// This file sees from the text alone that an assignment cannot be a fault, which spares a search for one.

// mayBeEmpty reports whether a set has a range whose ends may cross.
func mayBeEmpty(t *ts.Term) (found bool) {
	ts.Walker(func(part *ts.Term) bool {
		if part.Op == ts.Range {
			low, high := part.Args[0], part.Args[1]
			found = found || !low.Bounded || !high.Bounded || low.High > high.Low
		}
		return part.IsSet
	})(t)
	return found
}

// fits reports whether t plainly has no fault, and no value that v lacks.
func fits(t *ts.Term, v *ts.Variable) bool {
	ok := !t.IsPartial()
	if v.Unbounded || v.Type == ts.Boolean || v.Type == ts.Word {
		return ok && t.Type == v.Type
	}
	has := func(low, high int64) bool { return v.Outside(big.NewInt(low), big.NewInt(high)) == nil }
	var walk func(*ts.Term)
	walk = ts.Walker(func(part *ts.Term) bool {
		switch {
		case part.Op == ts.Case:
			for i, arm := range part.Args {
				if ok && part.IsValue(i) && (!arm.Bounded || !has(guardedBounds(part, i))) {
					walk(arm)
				}
			}
		case part.Type == ts.Boolean:
		case part.Op == ts.Union:
			return ok
		case part.Op == ts.Const:
			ok = ok && has(part.Value, part.Value)
		case part.Op == ts.Var && part.Variable.Values != nil:
			ok = ok && (part.Variable == v || !slices.ContainsFunc(part.Variable.Values, func(k int64) bool { return !has(k, k) }))
		case part.Op == ts.Range:
			ok = ok && part.Args[0].Bounded && part.Args[1].Bounded && has(part.Args[0].Low, part.Args[1].High)
		default:
			ok = ok && part.Bounded && has(part.Low, part.High)
		}
		return false
	})
	walk(t)
	return ok
}

// guardedBounds returns bounds on operand i of a Case, a Bounded value, wherever it is chosen. They are closer than
// its own if it is x plus or minus a constant, and the conditions compare x, as in "x < 7 ? x + 1 : 0".
func guardedBounds(choice *ts.Term, i int) (low, high int64) {
	arm := choice.Args[i]
	if arm.Op != ts.Add && arm.Op != ts.Sub || arm.Args[1].Op != ts.Const || !arm.Args[0].Bounded {
		return arm.Low, arm.High
	}
	x := arm.Args[0]
	low, high = x.Low, x.High
	for j := 0; j < i; j += 2 {
		if j+1 < i {
			low, high = narrowed(x, low, high, choice.Args[j], false)
			continue
		}
		for _, condition := range choice.Args[j].Conjuncts() {
			low, high = narrowed(x, low, high, condition, true)
		}
	}
	shift := arm.Args[1].Value
	if arm.Op == ts.Sub {
		shift = -shift
	}
	return low + shift, max(low, high) + shift
}

// narrowed returns the bounds of x, from low to high before, where a condition has the given truth.
func narrowed(x *ts.Term, low, high int64, condition *ts.Term, truth bool) (int64, int64) {
	if condition.Op == ts.Not {
		condition, truth = condition.Args[0], !truth
	}
	if condition.Op != ts.Less && condition.Op != ts.Equal || !condition.Args[0].Bounded || !condition.Args[1].Bounded {
		return low, high
	}
	left, right, isLess := condition.Args[0], condition.Args[1], condition.Op == ts.Less
	switch {
	case isLess && left == x && truth:
		high = min(high, right.High-1)
	case isLess && left == x:
		low = max(low, right.Low)
	case isLess && right == x && truth:
		low = max(low, left.Low+1)
	case isLess && right == x:
		high = min(high, left.High)
	case isLess || truth || left != x || right.Op != ts.Const:
	case right.Value == high:
		high--
	case right.Value == low:
		low++
	}
	return low, high
}
