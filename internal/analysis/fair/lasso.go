package fair

// A fair lasso is a path to a seed, and then the rounds of that seed's recurrence until a start comes again.

import (
	"errors"
	"math/big"
	"slices"

	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
)

// mostRounds bounds the rounds of a recurrence that are written out.
const mostRounds = 1 << 12

// Lasso returns a path from a configuration, and a loop from its end that can be taken for ever and meets
// the constraints, all inside a. There must be one. The loop may end at a higher counter value than it began.
// Neither has an End.
func Lasso(meter *budget.Meter, sys system.System, from system.Config, a system.Region, constraints []Constraint) (path, loop pathfind.Run) {
	if len(constraints) == 0 {
		a = fixpoint.EG(meter, sys, a)
		if path, loop, ok := pathfind.ShortLasso(meter, sys, from, a); ok {
			return Fold(sys, []pathfind.Run{path}, []pathfind.Run{loop}, nil)
		}
	}
	sys = sys.Within(meter, a)
	p := whole(sys, constraints).selected(sys.Closure([]int{from.State}))
	first, rest := lasso(meter, p, system.Config{Counter: from.Counter})
	return Fold(p.sys, first, rest, p.constraints)
}

// Fold is pathfind.Fold for a loop that meets constraints, which must keep their places in every turn of it.
func Fold(sys system.System, path, loop []pathfind.Run, constraints []Constraint) (pathfind.Run, pathfind.Run) {
	rigid := slices.ContainsFunc(constraints, func(c Constraint) bool { return readsCounter(c.Often) || readsCounter(c.If) })
	return pathfind.Fold(sys, path, loop, rigid)
}

func readsCounter(r system.Region) bool {
	return slices.ContainsFunc(r, func(values sets.Set) bool { return !values.IsAll() && !values.IsEmpty() })
}

// lasso returns the pieces of a path and of a loop.
func lasso(meter *budget.Meter, p part, from system.Config) (path, loop []pathfind.Run) {
	p = whole(p.sys, p.constraints)
	s := &search{meter: meter, seeds: make(system.Region, len(p.sys)), constructive: true}
	s.split(p)
	through := fixpoint.EF(meter, p.sys, s.seeds)
	if !through.Has(from) {
		budget.Stop(errors.New("there is no fair run"))
	}
	stem := pathfind.Reach(meter, p.sys, from, through, s.seeds)
	for _, r := range s.recurrences {
		at := system.Config{State: slices.Index(r.states, stem.End.State), Counter: stem.End.Counter}
		if at.State >= 0 && r.copies(r.starts).Has(at) {
			path, loop = r.orbit(meter, at)
			break
		}
	}
	return append([]pathfind.Run{stem}, path...), loop
}

// orbit takes rounds from a copy of a start until one comes again. Now and then it heads for those that it has seen.
func (r *recurrence) orbit(meter *budget.Meter, at system.Config) (path, loop []pathfind.Run) {
	type start struct {
		state   int
		counter string
	}
	var runs []pathfind.Run
	began, seen := map[start]int{}, make(system.Region, len(r.sys))
	stages := r.stages(meter, r.starts)
	for round := 1; round <= mostRounds; round++ {
		if r.period > 0 {
			offset := new(big.Int).Sub(at.Counter, big.NewInt(r.base))
			at.Counter = big.NewInt(r.base + offset.Mod(offset, big.NewInt(r.period)).Int64())
		}
		key := start{at.State, at.Counter.String()}
		if i, ok := began[key]; ok {
			return runs[:i], runs[i:]
		}
		if began[key] = len(runs); at.Counter.IsInt64() && at.Counter.Int64() < limits.Threshold {
			seen[at.State] = seen[at.State].Union(sets.Single(at.Counter.Int64()))
		}
		goal, way := r.starts, stages
		if round&(round-1) == 0 {
			if back := r.stages(meter, seen); r.marked.Pre(meter, back[0]).Has(at) {
				goal, way = seen, back
			}
		}
		runs = append(runs, r.round(meter, at, way, goal)...)
		at = runs[len(runs)-1].End
	}
	budget.Stop(pathfind.ErrTooLong)
	return nil, nil
}

// round takes a marked step, and then goes through the stages to goal.
func (r *recurrence) round(meter *budget.Meter, at system.Config, stages []system.Region, goal system.Region) []pathfind.Run {
	runs := []pathfind.Run{pathfind.Next(r.marked, at, stages[0])}
	for i, c := range r.constraints {
		// One that is met already is skipped, as each stage lies within the next.
		if !c.Often.Has(at) && !slices.ContainsFunc(runs, func(run pathfind.Run) bool { return c.Often.Has(run.End) }) {
			runs = append(runs, pathfind.Reach(meter, r.sys, runs[len(runs)-1].End, stages[i], c.Often.Intersect(stages[i+1])))
		}
	}
	return append(runs, pathfind.Reach(meter, r.sys, runs[len(runs)-1].End, stages[len(r.constraints)], r.returns(goal)))
}
