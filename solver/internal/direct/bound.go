package direct

// The least bound of UA or UE in one configuration, by the methods that decide them: it is the first row
// of a diagram that has the configuration, or else the least k that the automata accept.
// Where a UA b holds, its least bound is the first level that is all b, whatever a is.

import (
	"fmt"
	"math/big"
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/plane"
	"ocasmt/solver/internal/depths"
)

// Bounds finds the k with which a UA b or a UE b holds in one state.
type Bounds struct {
	op   formula.Op
	sys  system.System // the states that can be reached; the one asked about is 0
	a, b system.Region
	// known is kept once it is built, as that is costly.
	known *relation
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

var errNoBound = fmt.Errorf("%w: a formula that holds has no bound", budget.ErrInternal)

// Least returns the least bound at a counter value where the formula holds.
func (bs *Bounds) Least(meter *budget.Meter, counter *big.Int) *big.Int {
	from := system.Config{Counter: counter}
	if bs.b.Has(from) {
		return new(big.Int)
	}
	// Steps with no choice are taken first, however many they are, since what follows them may be split.
	if stop := bs.b.Union(branching(meter, bs.sys)); !stop.Has(from) {
		run := pathfind.Reach(meter, bs.sys, from, bs.a, stop)
		rest := NewBounds(meter, bs.op, bs.sys, bs.a, bs.b, run.End.State).Least(meter, run.End.Counter)
		return rest.Add(rest, run.Length())
	}
	if bs.op == formula.UA {
		return budget.First(meter, headStart, bs.methodsOfUA(from)...)
	}
	return budget.First(meter, automataDelay, bs.methodsOfUE(from)...)
}

// methodsOfUA returns the ways to the least bound in a configuration that is not in b. The first
// goes forward level by level. It is for few runs with long steps, whose diagram is too wide.
// The others are one diagram, and the search by parts, which is for cycles whose periods multiply.
func (bs *Bounds) methodsOfUA(from system.Config) []func(*budget.Meter) *big.Int {
	rule := levels(bs.sys, bs.a, bs.b)
	return []func(*budget.Meter) *big.Int{
		func(meter *budget.Meter) *big.Int {
			// Runs may end where b holds for good.
			unsettled := bs.sys.Restrict(bs.a.Intersect(fixpoint.EF(meter, bs.sys, bs.b.Complement())))
			return pathfind.FirstLevel(meter, unsettled, from, bs.b, true)
		},
		func(meter *budget.Meter) *big.Int { return found(firstRow(meter, rule, from.Counter)) },
		func(meter *budget.Meter) (least *big.Int) {
			useless := func(patch plane.Patch) bool { return least != nil && firstDepth(patch).Cmp(least) >= 0 }
			searchColumn(meter, rule, from.Counter, useless, func(patch plane.Patch) { least = firstDepth(patch) })
			return found(least)
		},
	}
}

// methodsOfUE is methodsOfUA for UE.
func (bs *Bounds) methodsOfUE(from system.Config) []func(*budget.Meter) *big.Int {
	return []func(*budget.Meter) *big.Int{
		func(meter *budget.Meter) *big.Int { return bs.byApproximations(meter, from) },
		func(meter *budget.Meter) *big.Int { return bs.byLevels(meter, from) },
		func(meter *budget.Meter) *big.Int { return bs.relation(meter).least(meter, from.Counter) },
	}
}

// byApproximations returns the first k that has what is necessary, if it also has what is sufficient.
func (bs *Bounds) byApproximations(meter *budget.Meter, from system.Config) *big.Int {
	for _, p := range slices.Concat(toothless(coarse, fitted(meter, bs.sys)), farSighted, toothless(fine)) {
		l := newLayers(meter, bs.sys, bs.a, bs.b, p)
		if bound := slices.IndexFunc(l.bounded, func(r system.Region) bool { return r.Has(from) }); bound >= 0 {
			return big.NewInt(int64(bound))
		}
		row := firstRow(meter, l.sufficient(), from.Counter)
		if row != nil && row.Cmp(found(firstRow(meter, l.necessary(), from.Counter))) == 0 {
			return row.Add(row, big.NewInt(int64(p.last-1))) // The layers meet a row later.
		}
	}
	budget.Stop(errUnsuited)
	return nil
}

// byLevels tries each k in turn, for a while.
func (bs *Bounds) byLevels(meter *budget.Meter, from system.Config) *big.Int {
	if from.Counter.IsInt64() && from.Counter.Int64() <= limits.Constant {
		bound, decided := newBoundSearch(meter, bs.sys, bs.a, bs.b).least(0, from.Counter.Int64(), deepestLevel)
		if decided && bound < 0 {
			budget.Stop(errNoBound)
		}
		if decided {
			return big.NewInt(int64(bound))
		}
	}
	budget.Stop(errUnsuited)
	return nil
}

// Depths returns all the bounds of a UA at a counter value: one column of its diagram.
func (bs *Bounds) Depths(meter *budget.Meter, counter *big.Int) depths.Set {
	rule := levels(bs.sys, bs.a, bs.b)
	return budget.First(meter, headStart,
		func(meter *budget.Meter) depths.Set {
			cells, exact := rule.Cover(meter, 0)
			if !exact {
				budget.Stop(plane.ErrIntricate)
			}
			return columnOf(cells, counter)
		},
		func(meter *budget.Meter) (column depths.Set) {
			searchColumn(meter, rule, counter, func(plane.Patch) bool { return false }, func(patch plane.Patch) { column = append(column, depthsOf(patch)) })
			return column
		})
}

// searchColumn is the Search of diagram.Parts for a counter value in state 0, if that is an entry state.
func searchColumn(meter *budget.Meter, rule diagram.Rule, counter *big.Int, useless func(plane.Patch) bool, visit func(plane.Patch)) {
	if parts := diagram.NewParts(rule); !parts.Entry[0] || !parts.Search(meter, 0, plane.Column(counter), useless, visit) {
		budget.Stop(errUnsuited)
	}
}

// columnOf returns the depths at which the cells have a counter value.
func columnOf(cells []plane.Cell, counter *big.Int) (column depths.Set) {
	for _, cell := range cells {
		if patch, ok := plane.Column(counter).Intersect(cell); ok {
			column = append(column, depthsOf(patch))
		}
	}
	return column
}

// firstRow returns the first row that has a counter value in state 0, or nil if none does.
func firstRow(meter *budget.Meter, rule diagram.Rule, counter *big.Int) (least *big.Int) {
	cells, _ := rule.Cover(meter, 0)
	for _, p := range columnOf(cells, counter) {
		if least == nil || p.First.Cmp(least) < 0 {
			least = p.First
		}
	}
	return least
}

func depthsOf(patch plane.Patch) depths.Progression {
	first, step, last := patch.Depths()
	return depths.Progression{First: first, Step: step, Last: last}
}

func firstDepth(patch plane.Patch) *big.Int { return depthsOf(patch).First }

func found(bound *big.Int) *big.Int {
	if bound == nil {
		budget.Stop(errNoBound)
	}
	return bound
}
