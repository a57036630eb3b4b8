package certify

// This file proves a part that has a tableau, on the product of the model with it.
//
// The fair pairs get the ranks of an until towards each goal. The others are taken away stage by stage, as in Emerson and Lei's
// fixpoint: a stage has what cannot come to a step that meets one goal, within what is left. On a long descent that
// would take a stage for each value. So from time to time a linear rank is guessed that no step raises, as rank.go does.

import (
	"fmt"
	"slices"
	"strconv"

	"ocasmt/internal/analysis/fair"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	smt "ocasmt/internal/oracle/certificate"
)

// fairPaths returns the set of the part at hand, which has a tableau, and defines its other functions.
func (f *finder) fairPaths(nodes []smt.Node) system.Region {
	p, n := *f, len(f.sys)
	p.sys, p.isProduct = f.product(nodes), true
	goals := make([]fair.Constraint, len(nodes[0].Goals))
	for i := range goals {
		for _, node := range nodes {
			goals[i].Often = append(goals[i].Often, f.region(node.Goals[i])...)
		}
	}
	pairs := fair.EG(f.meter, p.sys, system.Uniform(len(p.sys), sets.All()), goals)
	p.defineRegion(smt.Fair, pairs)
	p.refute(pairs.Complement(), goals)
	for i, goal := range goals {
		p.goal = i + 1
		p.rank(pairs, pairs.Intersect(goal.Often), false)
	}
	set := make(system.Region, n)
	for q, node := range nodes {
		set = set.Union(f.region(node.Start).Intersect(pairs[q*n : (q+1)*n]))
	}
	return set
}

// product returns the steps between pairs. With n states in the model, its state q·n + s is the node q with the state s.
func (f *finder) product(nodes []smt.Node) system.System {
	n := len(f.sys)
	product := make(system.System, n*len(nodes))
	for q, node := range nodes {
		for _, link := range node.Links {
			before, after := f.region(link.Before), f.region(link.After)
			for s, edges := range f.steps {
				f.meter.Check()
				for _, e := range edges {
					if e.Guard = before[s].Intersect(e.Pre(after[e.To])); !e.Guard.IsEmpty() {
						e.To += link.To * n
						product[q*n+s] = append(product[q*n+s], e)
					}
				}
			}
		}
	}
	return product
}

// refutation is a set of pairs without a fair path, which are being given ranks and goals to owe.
type refutation struct {
	derivation
	goals []fair.Constraint
	owed  [][]piece
}

// refute defines the functions which show that no path from a set meets all the goals.
func (f *finder) refute(set system.Region, goals []fair.Constraint) {
	r := refutation{f.derivation(set, true), goals, make([][]piece, len(set))}
	for _, states := range f.sys.Restrict(set).Components() {
		r.settle(states)
	}
	r.defineRanks()
	f.define(smt.Owed, func(s int) string { return f.piecewise(r.owed[s]) })
}

// left returns the steps among some states that start and end in what is left to do.
func (r *refutation) left(states []int) system.System {
	return r.sys.Select(states).Within(r.meter, r.todo.Select(states))
}

// settle gives stages to some states, once all that they lead to has them.
func (r *refutation) settle(states []int) {
	for round, nextGuess, patience := 1, 2, 1; !r.todo.Select(states).IsEmpty(); round++ {
		if components := r.left(states).Components(); len(components) > 1 {
			for _, component := range components {
				for i, place := range component {
					component[i] = states[place]
				}
				r.settle(component)
			}
			return
		}
		if !r.takeUnmet(states) {
			budget.Stop(fmt.Errorf("%w: internal error: a pair that is not fair has a fair path", ErrRejected))
		}
		if round == nextGuess {
			if patience *= 2; r.takeDescents(states) {
				patience = 1
			}
			nextGuess += patience
		}
	}
}

// takeUnmet adds a stage for each goal, and reports whether any has something in it.
func (r *refutation) takeUnmet(states []int) (found bool) {
	for g, goal := range r.goals {
		left, todo := r.left(states), r.todo.Select(states)
		meeting := left.Pre(r.meter, todo).Intersect(goal.Often.Select(states))
		r.stage++
		for i, values := range todo.Minus(fixpoint.EF(r.meter, left, meeting)) {
			if s := states[i]; !values.IsEmpty() {
				r.add(s, values, "0")
				r.ranks[s], r.owed[s] = append(r.ranks[s], piece{values, "0"}), append(r.owed[s], piece{values, strconv.Itoa(g + 1)})
				found = true
			}
		}
	}
	return found
}

// takeDescents adds stages with linear ranks, and reports whether it found one worth having.
func (r *refutation) takeDescents(states []int) (found bool) {
	steady := r.left(states)
	for i := range steady {
		steady[i] = slices.DeleteFunc(steady[i], func(e system.Edge) bool { return e.Reset })
	}
	guards := steady.Guards()
	for _, goal := range r.goals {
		guards = append(guards, goal.Often.Select(states)...)
	}
	highest, _ := system.Bounds(guards)
	for _, b := range bandsOf(r.meter, guards) {
		if b.every > 0 || b.period > 1 && b.period*int64(len(states)) > mostNodes {
			continue
		}
		graph := b.graph(steady, b.period)
		for _, nodes := range graph.Components() {
			for _, sign := range []int64{1, -1} {
				rank := linearRank{band{b.from, arith.Add(highest, steady.Stride()), b.period, 0}, sign, make([]map[int64]int64, len(states))}
				if owed := r.fit(&rank, states, nodes, graph.Select(nodes)); owed != nil {
					found = r.takeDescent(states, rank, owed) || found
				}
			}
		}
	}
	return found
}

// fit makes a rank that no step of a component of a band's graph raises, and that only the steps on its level cycles keep.
// Those miss some goal. It returns, for each state, the values at which each goal is owed, or nil if there is no such rank.
func (r *refutation) fit(rank *linearRank, states, nodes []int, steps system.System) (owed [][]sets.Set) {
	heights, _ := longestPaths(r.meter, steps, rank.slope, 0)
	if heights == nil || len(steps[0]) == 0 {
		return nil
	}
	level := make(system.System, len(steps))
	for i, edges := range steps {
		level[i] = slices.DeleteFunc(slices.Clone(edges), func(e system.Edge) bool { return heights[i] != heights[e.To]+rank.slope*e.Update })
	}
	place := func(i int) (state int, remainder int64) {
		return nodes[i] / int(rank.period), int64(nodes[i]) % rank.period
	}
	size, owed := int64(len(nodes)), make([][]sets.Set, len(states))
	rank.slope *= size
	for order, component := range level.Components() {
		g := max(0, slices.IndexFunc(r.goals, func(goal fair.Constraint) bool {
			return !slices.ContainsFunc(component, func(i int) bool {
				s, remainder := place(i)
				return goal.Often[states[s]].Has(rank.from + arith.Mod(remainder-rank.from, rank.period))
			})
		}))
		for _, i := range component {
			s, remainder := place(i)
			if owed[s] == nil {
				rank.offsets[s], owed[s] = map[int64]int64{}, make([]sets.Set, len(r.goals))
			}
			rank.offsets[s][remainder] = arith.Add(arith.Mul(heights[i], size), int64(order))
			owed[s][g] = owed[s][g].Union(sets.Progression(remainder, sets.Infinity, rank.period))
		}
	}
	return owed
}

// takeDescent adds the stage from which each step, within what is left, lowers the rank, or keeps it and misses the goal that is owed.
func (r *refutation) takeDescent(states []int, rank linearRank, owed [][]sets.Set) bool {
	left, todo := r.left(states), r.todo.Select(states)
	astray := make(system.Region, len(states))
	for i, s := range states {
		var unmet sets.Set
		for g, values := range owed[i] {
			unmet = unmet.Union(values.Minus(r.goals[g].Often[s]))
		}
		astray[i] = todo[i].Minus(rank.domain(i))
		for _, e := range left[i] {
			if !e.Reset {
				e.Guard = e.Guard.Minus(rank.lowers(i, e.To, e.Update, 1).Union(rank.lowers(i, e.To, e.Update, 0).Intersect(unmet)))
			}
			astray[i] = astray[i].Union(e.Guard)
		}
	}
	gain := todo.Minus(fixpoint.EF(r.meter, left, astray))
	if !slices.ContainsFunc(gain, isLarge) {
		return false
	}
	r.stage++
	for i, s := range states {
		if !gain[i].IsEmpty() {
			r.add(s, gain[i], rank.term(r.finder, i))
		}
		for g, values := range owed[i] {
			if values = values.Intersect(gain[i]); !values.IsEmpty() {
				r.owed[s] = append(r.owed[s], piece{values, strconv.Itoa(g + 1)})
			}
		}
	}
	return true
}
