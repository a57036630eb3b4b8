package direct

// The least bound of UA or UE in one configuration. No one method suits all models: the bound may be
// small or follow the counter, and the constants or the periods may be large. So several take turns.
//
// Where a UA b holds, its least bound is the first level that is all b, whatever a is.
// That of a UE b lies between the distance to b and the length of a path to b through a.

import (
	"fmt"
	"math/big"

	"ocasmt/formula"
	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/witness"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
	"ocasmt/internal/math/sets"
)

// Bounds finds the k with which a UA b or a UE b holds in one state.
type Bounds struct {
	op   formula.Op
	sys  system.System // the states that can be reached; the one asked about is 0
	a, b system.Region
	// ofUE is kept once it is built, as that is costly.
	ofUE *relation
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
	return firstToFinish(meter, bs.methods(from))
}

// methods returns the ways to the least bound in a configuration that is not in b.
func (bs *Bounds) methods(from system.Config) []method[*big.Int] {
	counter := from.Counter
	if bs.op == formula.UA {
		return []method[*big.Int]{
			func(meter *budget.Meter) *big.Int {
				return witness.FirstLevel(meter, bs.unsettled(meter), from, bs.b, true)
			},
			func(meter *budget.Meter) *big.Int { return bs.byCells(meter, counter) },
			func(meter *budget.Meter) *big.Int { return bs.afterForcedSteps(meter, from) },
			func(meter *budget.Meter) *big.Int { return found(firstRow(meter, levels(bs.sys, bs.a, bs.b), from)) },
			func(meter *budget.Meter) *big.Int { return bs.lapsOfUA(meter).least(meter, counter) },
		}
	}
	return []method[*big.Int]{
		func(meter *budget.Meter) *big.Int { return bs.byLevels(meter, from) },
		func(meter *budget.Meter) *big.Int { return bs.afterForcedSteps(meter, from) },
		func(meter *budget.Meter) *big.Int { return bs.byOnePath(meter, from) },
		func(meter *budget.Meter) *big.Int { return bs.bySqueeze(meter, from) },
		func(meter *budget.Meter) *big.Int { return bs.relation(meter).least(meter, counter) },
	}
}

// afterForcedSteps goes on for as long as there is no choice, however long that is, and starts afresh there.
func (bs *Bounds) afterForcedSteps(meter *budget.Meter, from system.Config) *big.Int {
	stop := bs.b.Union(branching(meter, bs.sys))
	if stop.Has(from) {
		budget.Stop(errUnsuited)
	}
	run := witness.Reach(meter, bs.sys, from, bs.a, stop)
	rest := NewBounds(meter, bs.op, bs.sys, bs.a, bs.b, run.End.State).Least(meter, run.End.Counter)
	return rest.Add(rest, run.Length())
}

// unsettled returns the system of a UA without the steps that cannot matter: runs end where b holds for good.
func (bs *Bounds) unsettled(meter *budget.Meter) system.System {
	return bs.sys.Restrict(bs.a.Intersect(fixpoint.EF(meter, bs.sys, bs.b.Complement())))
}

// byCells searches the cells of UA's diagram, part by part.
func (bs *Bounds) byCells(meter *budget.Meter, counter *big.Int) (least *big.Int) {
	hopeless := func(patch plane.Patch) bool { return least != nil && firstDepth(patch).Cmp(least) >= 0 }
	newSplit(meter, levels(bs.sys, bs.a, bs.b)).search(0, plane.Column(counter), 0, hopeless, func(patch plane.Patch) { least = firstDepth(patch) })
	return found(least)
}

// firstRow sweeps a whole diagram, jumping over large constants. It returns nil if no row has c.
func firstRow(meter *budget.Meter, rule diagram.Rule, c system.Config) (least *big.Int) {
	diagram.Sweep(meter, rule, diagram.Options{Jump: true}).Column(meter, c, func(patch plane.Patch) {
		if depth := firstDepth(patch); least == nil || depth.Cmp(least) < 0 {
			least = depth
		}
	})
	return least
}

// bySqueeze returns the first k that has what is necessary, if it also has what is enough (squeeze.go).
func (bs *Bounds) bySqueeze(meter *budget.Meter, from system.Config) *big.Int {
	var needs []system.Region
	ahead, bound := bs.b, 0
	pre := func(target system.Region) system.Region { return bs.sys.Pre(meter, target) }
	for _, r := range rounds {
		for bound < r.ends {
			ahead, bound = pre(ahead), bound+1
			if needs = advance(needs, bs.a.Intersect(ahead), pre); intersection(needs).Has(from) {
				return big.NewInt(int64(bound))
			}
		}
		necessary, enough := r.stacks(bs.sys, bs.a, ahead, needs)
		first := found(firstRow(meter, necessary.Rule, from))
		if row := firstRow(meter, enough.Rule, from); row != nil && row.Cmp(first) == 0 {
			return row.Add(row, big.NewInt(int64(r.ends-1))) // The layers meet a row later.
		}
	}
	budget.Stop(errUnsuited)
	return nil
}

// byOnePath returns the distance to b, if a path through a is no longer.
func (bs *Bounds) byOnePath(meter *budget.Meter, from system.Config) *big.Int {
	if !fixpoint.EU(meter, bs.sys, bs.a, bs.b).Has(from) {
		budget.Stop(errUnsuited)
	}
	distance := bs.distance(meter, from, system.Uniform(len(bs.sys), sets.All()))
	if !bs.a.Union(bs.b).Complement().IsEmpty() && bs.distance(meter, from, bs.a).Cmp(distance) != 0 {
		budget.Stop(errUnsuited)
	}
	return distance
}

// distance returns the length of a shortest path to b that stays in through until then.
func (bs *Bounds) distance(meter *budget.Meter, from system.Config, through system.Region) *big.Int {
	sys := bs.sys.Restrict(fixpoint.EU(meter, bs.sys, through, bs.b).Minus(bs.b))
	return firstToFinish(meter, []method[*big.Int]{
		func(meter *budget.Meter) *big.Int {
			run := witness.Reach(meter, bs.sys, from, through, bs.b)
			if !run.Shortest {
				budget.Stop(errUnsuited)
			}
			return run.Length()
		},
		func(meter *budget.Meter) *big.Int { return witness.FirstLevel(meter, sys, from, bs.b, false) },
		func(meter *budget.Meter) *big.Int {
			return found(firstRow(meter, diagram.Rule{Sys: sys, First: bs.b}, from))
		},
		func(meter *budget.Meter) *big.Int {
			return newRelation(meter, pathsInto(meter, sys, bs.b)).least(meter, from.Counter)
		},
	})
}

func firstDepth(patch plane.Patch) *big.Int {
	depth, _, _ := patch.Depths()
	return depth
}

func found(bound *big.Int) *big.Int {
	if bound == nil {
		budget.Stop(errNoBound)
	}
	return bound
}
