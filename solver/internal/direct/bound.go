package direct

import (
	"errors"
	"math/big"

	"ocasmt/encode"
	"ocasmt/formula"
	"ocasmt/internal/arith"
	"ocasmt/internal/budget"
	"ocasmt/internal/diagram"
	"ocasmt/internal/fixpoint"
	"ocasmt/internal/plane"
	pa "ocasmt/internal/presburger"
	"ocasmt/internal/sets"
	"ocasmt/internal/system"
	"ocasmt/solver/internal/automata"
)

// Bounds finds the least k with which a UA b or a UE b holds in one state.
type Bounds struct {
	op       formula.Op
	sys      system.System // the states that can be reached; the one asked about is 0
	a, b     system.Region
	compiler automata.Compiler
	bounds   *pa.Definition
}

// NewBounds prepares to find the bounds of op, which is UA or UE, in a state.
func NewBounds(meter *budget.Meter, op formula.Op, sys system.System, a, b system.Region, state int) *Bounds {
	states := sys.Closure([]int{state})
	a, b = a.Select(states), b.Select(states)
	sys, _, leaders := sys.Select(states).Quotient(meter, a, b)
	a, b = a.Select(leaders), b.Select(leaders)
	if op == formula.UA {
		a = a.Intersect(fixpoint.AU(meter, sys, a, b))
	}
	return &Bounds{op: op, sys: sys, a: a, b: b}
}

var errNoBound = errors.New("internal error: a formula that holds has no bound")

// Least returns the least bound at a counter value where the formula holds.
func (bs *Bounds) Least(meter *budget.Meter, counter *big.Int) *big.Int {
	if bs.b[0].HasBig(counter) {
		return new(big.Int)
	}
	var least *big.Int
	if bs.op == formula.UE {
		least, _ = bs.compiler.Define(meter, bs.relation(meter)).Fix(meter, v, counter).Least()
	} else {
		least = bs.firstRow(meter, counter)
	}
	if least == nil {
		budget.Stop(errNoBound)
	}
	return least
}

// firstRow takes turns between stepping through the rows, which is best if the bound is small,
// and searching the cells, whose cost does not depend on it.
func (bs *Bounds) firstRow(meter *budget.Meter, counter *big.Int) (least *big.Int) {
	rule := levels(bs.sys, bs.a, bs.b)
	parts := newSplit(meter, rule)
	for rows := int64(1 << 9); ; rows *= 4 {
		if row, ok := diagram.FirstRowWith(meter, rule, system.Config{Counter: counter}, rows); ok {
			return big.NewInt(row)
		}
		first := func(patch plane.Patch) *big.Int { depth, _, _ := patch.Depths(); return depth }
		hopeless := func(patch plane.Patch) bool { return least != nil && first(patch).Cmp(least) >= 0 }
		if within(func() {
			parts.search(0, plane.Column(counter), arith.Mul(rows, 1<<12), hopeless, func(patch plane.Patch) { least = first(patch) })
		}) {
			return least
		}
	}
}

// relation is (v, k): k is a bound at v.
func (bs *Bounds) relation(meter *budget.Meter) *pa.Definition {
	if bs.bounds == nil {
		if bs.op == formula.UE {
			bs.bounds = boundsOfUE(meter, &bs.compiler, witnessOf, bs.sys, bs.a, bs.b)(0)
		} else {
			bs.bounds = encode.New(meter, bs.sys, nil).Levels(bs.a, bs.b)(0)
		}
	}
	return bs.bounds
}

// Line says that at each counter value c in Values, the least bound is (Slope·c + Offset) / Divisor.
type Line struct {
	Values                 sets.Set
	Slope, Offset, Divisor int64
}

// Function returns the least bound at all of values, where the formula holds, as at most most lines.
// Each is fitted to two samples, and then given exactly the values at which it is right.
// It reports false if more lines are needed.
func (bs *Bounds) Function(meter *budget.Meter, values sets.Set, most int) ([]Line, bool) {
	relation := bs.relation(meter)
	sample := func(counter int64) int64 {
		bound, ok := bs.compiler.Define(meter, relation).Fix(meter, v, big.NewInt(counter)).Least()
		if !ok {
			budget.Stop(errNoBound)
		}
		if !bound.IsInt64() {
			budget.Stop(arith.ErrOverflow)
		}
		return bound.Int64()
	}
	least := &pa.Definition{Params: []pa.Var{v, k}, Body: pa.And(
		relation.Call(v.Term(), k.Term()),
		pa.Not(pa.Exists(pa.And(pa.Less(j.Term(), k.Term()), relation.Call(v.Term(), j.Term())), j)),
	)}
	var lines []Line
	for !values.IsEmpty() && len(lines) < most {
		// Far out and far apart, two samples most likely lie on the same line.
		x0 := values.Next(0)
		x1 := values.Next(x0 + 1)
		if !values.IsFinite() {
			x0 = values.Next(values.Threshold() + 1<<12)
			x1 = x0 + arith.LCM(values.Period(), 5040)
		}
		line := Line{Offset: sample(x0), Divisor: 1}
		if x1 != sets.Infinity {
			rise := sample(x1) - line.Offset
			g := arith.GCD(rise, x1-x0)
			line.Slope, line.Divisor = rise/g, (x1-x0)/g
			line.Offset = arith.Add(arith.Mul(line.Offset, line.Divisor), arith.Mul(-line.Slope, x0))
		}
		onLine := pa.Equal(k.Times(line.Divisor), v.Times(line.Slope).Add(line.Offset))
		line.Values = values.Intersect(solutions(meter, &bs.compiler, pa.Exists(pa.And(least.Call(v.Term(), k.Term()), onLine), k)))
		lines, values = append(lines, line), values.Minus(line.Values)
	}
	return lines, values.IsEmpty()
}
