package direct

// The least bound as a function of the counter, which is linear in pieces.

import (
	"math/big"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
)

// Line says that at each counter value c in Values, the least bound is (Slope·c + Offset) / Divisor.
type Line struct {
	Values                 sets.Set
	Slope, Offset, Divisor int64
}

// neighbours is how many values after the first of a finite set are tried as a second sample.
const neighbours = 4

// Function returns the least bound at all of values, where the formula holds, as at most most lines.
// Each is fitted to two samples, and then given exactly the values at which it is right.
// It reports false if more lines are needed.
func (bs *Bounds) Function(meter *budget.Meter, values sets.Set, most int) ([]Line, bool) {
	relation := bs.relation(meter)
	least := &pa.Definition{Params: []pa.Var{v, k}, Body: pa.And(
		relation.Call(v.Term(), k.Term()),
		pa.Not(pa.Exists(pa.And(pa.Less(j.Term(), k.Term()), relation.Call(v.Term(), j.Term())), j)),
	)}
	fit := func(x0, x1 int64) Line {
		line := relation.lineThrough(meter, x0, x1)
		onLine := pa.Equal(k.Times(line.Divisor), v.Times(line.Slope).Add(line.Offset))
		line.Values = values.Intersect(solutions(meter, relation.compiler, pa.Exists(pa.And(least.Call(v.Term(), k.Term()), onLine), k)))
		return line
	}
	var lines []Line
	for !values.IsEmpty() && len(lines) < most {
		var best Line
		if end := values.Threshold(); values.IsFinite() {
			x0 := values.Next(0)
			best = fit(x0, x0)
			for i, x1 := 0, values.Next(x0+1); i < neighbours && x1 != sets.Infinity; i, x1 = i+1, values.Next(x1+1) {
				if line := fit(x0, x1); line.Values.Count(end) > best.Values.Count(end) {
					best = line
				}
			}
		} else {
			// Far out and far apart, two samples most likely lie on the same line.
			x0 := values.Next(end + 1<<12)
			best = fit(x0, arith.Add(x0, arith.LCM(values.Period(), 5040)))
		}
		lines, values = append(lines, best), values.Minus(best.Values)
	}
	return lines, values.IsEmpty()
}

// lineThrough returns the line through the least bounds at two counter values. It is level if they are the same.
func (r *relation) lineThrough(meter *budget.Meter, x0, x1 int64) Line {
	sample := func(counter int64) int64 {
		bound := r.least(meter, big.NewInt(counter))
		if !bound.IsInt64() {
			budget.Stop(arith.ErrOverflow)
		}
		return bound.Int64()
	}
	line := Line{Offset: sample(x0), Divisor: 1}
	if x1 != x0 {
		rise := sample(x1) - line.Offset
		g := arith.GCD(rise, x1-x0)
		line.Slope, line.Divisor = rise/g, (x1-x0)/g
		line.Offset = arith.Add(arith.Mul(line.Offset, line.Divisor), arith.Mul(-line.Slope, x0))
	}
	return line
}
