package certify

// This file finds the stages and ranks that prove an until, by deriving its set again from the goal.
//
// A plain stage has the values of one state from which some (or every) step leads into earlier stages.
// Those alone would take a stage for each value of a long descent. So from time to time a linear rank is guessed
// (linear.go), and one stage takes all that gets to the earlier ones by steps that lower it. That is itself an
// until, on the system of those steps, so a bad guess costs time but is never wrong. The number of stages
// follows the number of constants in the model, and not their size.

import (
	"fmt"
	"slices"
	"strconv"

	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	smt "ocasmt/internal/oracle/certificate"
)

// mostStages limits the stages in one state.
const mostStages = 5000

// derivation is an until whose set is known, and is being given ranks.
type derivation struct {
	*finder
	universal bool
	// done has the configurations that have a stage, and todo the rest of the set.
	done, todo    system.Region
	stage         int
	stages, ranks [][]piece
}

// rank defines the stages and ranks with which each configuration of set gets to goal, and returns set.
func (f *finder) rank(set, goal system.Region, universal bool) system.Region {
	d := f.derivation(set, universal)
	for s, values := range goal {
		d.add(s, values, "0")
	}
	for _, states := range f.sys.Restrict(d.todo).Components() {
		d.derive(states)
	}
	if !d.todo.IsEmpty() {
		budget.Stop(fmt.Errorf("%w: internal error: the set of an until has values that cannot be derived", ErrRejected))
	}
	d.defineRanks()
	return set
}

func (f *finder) derivation(set system.Region, universal bool) derivation {
	return derivation{
		finder: f, universal: universal, done: make(system.Region, len(set)), todo: slices.Clone(set),
		stages: make([][]piece, len(set)), ranks: make([][]piece, len(set)),
	}
}

func (d *derivation) defineRanks() {
	d.define(smt.Stage, func(s int) string { return d.piecewise(d.stages[s]) })
	d.define(smt.Rank, func(s int) string { return d.piecewise(d.ranks[s]) })
}

// add puts values of the state s into the current stage.
func (d *derivation) add(s int, values sets.Set, rank string) {
	if values.IsEmpty() {
		return
	}
	if len(d.stages[s]) == mostStages {
		budget.Stop(fmt.Errorf("no rank of at most %d pieces was found for an until", mostStages))
	}
	d.done[s], d.todo[s] = d.done[s].Union(values), d.todo[s].Minus(values)
	d.stages[s] = append(d.stages[s], piece{values, strconv.Itoa(d.stage)})
	// A plain stage needs no rank, so any will do there.
	if rank != "0" {
		d.ranks[s] = append(d.ranks[s], piece{values, rank})
	}
}

// derive gives stages to a strongly connected component, once those that it leads to have theirs.
func (d *derivation) derive(states []int) {
	inner := d.sys.Select(states)
	predecessors := make([][]int, len(states))
	for i, edges := range inner {
		for _, e := range edges {
			predecessors[e.To] = append(predecessors[e.To], i)
		}
	}
	stale := slices.Repeat([]bool{true}, len(states))
	for round, nextGuess, patience := 1, 1, 1; slices.Contains(stale, true); round++ {
		for i, s := range states {
			if !stale[i] {
				continue
			}
			d.meter.Check()
			stale[i] = false
			if values := d.ready(s, d.sys[s]); !values.IsEmpty() {
				d.stage++
				d.add(s, values, "0")
				for _, p := range predecessors[i] {
					stale[p] = true
				}
			}
		}
		if round == nextGuess {
			if patience *= 2; d.accelerate(states, inner) {
				patience, stale = 1, slices.Repeat([]bool{true}, len(states))
			}
			nextGuess += patience
		}
	}
}

// ready returns the values left to do in the state s from which some (or each) of the edges leads to what is done.
func (d *derivation) ready(s int, edges []system.Edge) sets.Set {
	if d.todo[s].IsEmpty() {
		return sets.Set{}
	}
	var into, astray sets.Set
	for _, e := range edges {
		if pre := e.Pre(d.done[e.To]); d.universal {
			astray = astray.Union(e.Guard.Minus(pre))
		} else {
			into = into.Union(pre)
		}
	}
	if d.universal {
		return d.todo[s].Minus(astray)
	}
	return d.todo[s].Intersect(into)
}

// accelerate adds stages with linear ranks to a component, and reports whether it found one worth having.
// It tries every guess, since the rank of one band may gain a little in another, and hide the one that gains all.
func (d *derivation) accelerate(states []int, inner system.System) (found bool) {
	todo := d.todo.Select(states)
	pending := make(system.System, len(states))
	for i, edges := range inner {
		for _, e := range edges {
			if e.Guard = todo[i].Intersect(e.Pre(todo[e.To])); !e.Reset && !e.Guard.IsEmpty() {
				pending[i] = append(pending[i], e)
			}
		}
	}
	for rank := range guessRanks(d.meter, pending, d.universal) {
		if gain := d.descend(states, rank); slices.ContainsFunc(gain, isLarge) {
			d.stage++
			for i, s := range states {
				if !gain[i].IsEmpty() {
					d.add(s, gain[i], rank.term(d.finder, i))
				}
			}
			found = true
		}
	}
	return found
}

// isLarge reports whether a set has more values than a few plain stages would take.
func isLarge(values sets.Set) bool {
	return !values.IsFinite() || values.Count(values.Threshold()) >= shortestBand/2
}

// descend returns the configurations of a component that get to what is done by steps that lower the rank.
func (d *derivation) descend(states []int, rank linearRank) system.Region {
	place := map[int]int{}
	for i, s := range states {
		place[s] = i
	}
	lowering, allowed := make(system.System, len(states)), make(system.Region, len(states))
	goal := d.done.Select(states)
	for i, s := range states {
		var others []system.Edge
		for _, e := range d.sys[s] {
			if to, inside := place[e.To]; inside && !e.Reset {
				if lowers := e.Guard.Intersect(rank.lowers(i, to, e.Update, 1)); !lowers.IsEmpty() {
					lowering[i] = append(lowering[i], system.Edge{Guard: lowers, To: to, Update: e.Update})
					e.Guard = e.Guard.Minus(lowers)
				}
			}
			others = append(others, e)
		}
		if allowed[i] = d.todo[s]; d.universal {
			allowed[i] = d.ready(s, others)
		}
		allowed[i] = allowed[i].Intersect(rank.domain(i))
	}
	if d.universal {
		return fixpoint.AU(d.meter, lowering, allowed, goal).Minus(goal)
	}
	return fixpoint.EU(d.meter, lowering, allowed, goal).Minus(goal)
}
