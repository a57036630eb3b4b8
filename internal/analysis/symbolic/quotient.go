package symbolic

// This file divides the control states by bisimulation. Two are alike if the given regions have the same counter values
// with them, and each move of the counter takes them into each class at the same values. The classes are then the
// states of a listed system with the same levels.

import (
	"fmt"

	"ocasmt/internal/analysis/kripke"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/math/sets"
)

// move is the steps that change the counter in one way.
type move struct {
	machine *kripke.Machine
	update  int64
	reset   bool
}

// moves splits the steps by what they do to the counter.
func (g *graph) moves() []move {
	if g.finite() {
		return []move{{machine: g.machine}}
	}
	var moves []move
	next := g.manager.Unsigned(g.spare)
	change := next.Sub(g.value)
	left := bdd.True
	for _, reset := range []bool{true, false} {
		for {
			rest := g.machine.Constrained(left.Minus(change.Within(-g.stride, g.stride).And(bdd.Bool(reset))))
			sources := rest.Pre(g.all(), g.all().And(g.lower()))
			if sources == bdd.False {
				break
			}
			x := g.pick(sources)
			m := move{update: g.least(rest.Post(x)), reset: reset}
			steps := next.Equal(bdd.Constant(m.update))
			if !reset {
				m.update -= g.counterOf(x)
				steps = change.Equal(bdd.Constant(m.update))
			}
			m.machine, left = g.machine.Constrained(steps.And(left)), left.Minus(steps)
			moves = append(moves, m)
		}
	}
	return moves
}

// block is a set of control states, in the tree of all the splits so far. A leaf is a class.
type block struct {
	states bdd.Node
	halves []*block
	// entries has the steps into a class.
	entries []entry
	index   int
}

// entry is the steps from some states, at the same counter values, with the same move.
type entry struct {
	sources, values bdd.Node
	move            move
}

// each calls f for each class in b that meets states.
func (b *block) each(states bdd.Node, f func(class *block)) {
	switch {
	case !b.states.Intersects(states):
	case b.halves == nil:
		f(b)
	default:
		b.halves[0].each(states, f)
		b.halves[1].each(states, f)
	}
}

// quotient is a listed system whose states are classes of control states.
type quotient struct {
	classes []bdd.Node
	system  system.System
	regions []system.Region
}

// divide returns the quotient, with the given regions, of the control states that from leads to.
func (g *graph) divide(from bdd.Node, regions ...bdd.Node) *quotient {
	root := &block{}
	for frontier := g.states(from); frontier != bdd.False; frontier = g.states(g.machine.Post(frontier)).Minus(root.states) {
		root.states = root.states.Or(frontier)
	}
	waiting, count := []*block{root}, 1
	split := func(states bdd.Node) {
		root.each(states, func(class *block) {
			if !class.states.Implies(states) {
				class.halves, class.entries = []*block{{states: class.states.And(states)}, {states: class.states.Minus(states)}}, nil
				waiting, count = append(waiting, class.halves...), count+1
			}
		})
	}
	for _, r := range regions {
		for states := range g.classes(r.And(root.states)) {
			split(states)
		}
	}
	for moves := g.moves(); len(waiting) > 0; waiting = waiting[1:] {
		class := waiting[0]
		g.manager.Meter().Report(fmt.Sprintf("%d classes of states", count))
		for i := 0; i < len(moves) && class.halves == nil; i++ {
			for sources, values := range g.classes(g.mend(moves[i].machine.Pre(class.states, root.states))) {
				class.entries = append(class.entries, entry{sources, values, moves[i]})
				split(sources)
			}
		}
	}
	return g.list(root, regions)
}

// list writes out the quotient whose classes are the leaves of root.
func (g *graph) list(root *block, regions []bdd.Node) *quotient {
	q := &quotient{}
	root.each(bdd.True, func(class *block) {
		class.index, q.classes = len(q.classes), append(q.classes, class.states)
	})
	q.system = make(system.System, len(q.classes))
	known := map[bdd.Node]sets.Set{}
	set := func(values bdd.Node) sets.Set {
		if _, ok := known[values]; !ok {
			known[values] = g.set(values)
		}
		return known[values]
	}
	root.each(bdd.True, func(target *block) {
		for _, e := range target.entries {
			edge := system.Edge{Guard: set(e.values), To: target.index, Update: e.move.update, Reset: e.move.reset}
			root.each(e.sources, func(source *block) { q.system[source.index] = append(q.system[source.index], edge) })
		}
	})
	for _, r := range regions {
		region := make(system.Region, len(q.classes))
		for states, values := range g.classes(r.And(root.states)) {
			root.each(states, func(class *block) { region[class.index] = set(values) })
		}
		q.regions = append(q.regions, region)
	}
	return q
}

// expand returns the configurations of the model that a region of its quotient stands for.
func (g *graph) expand(q *quotient, region system.Region) bdd.Node {
	known := map[string]bdd.Node{}
	parts := make([]bdd.Node, len(region))
	for class, set := range region {
		if _, ok := known[set.Key()]; !ok {
			known[set.Key()] = g.region(set)
		}
		parts[class] = q.classes[class].And(known[set.Key()])
	}
	return bdd.Any(parts...)
}
