package symbolic

// This file finds runs. A run can be billions of steps long, so it is not written out. Each different step that it needs
// is handed to a listing, in which the ordinary search for evidence then finds the run and compresses it.
// Here a single configuration is a region too: a minterm of the machine's variables.

import (
	"fmt"
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/bdd"
)

// nearby is the depth to which a model with a counter is searched breadth first. A longer path need not be a shortest one.
const nearby = 128

var errNoRun = fmt.Errorf("%w: a configuration lacks the run that its region promises", budget.ErrInternal)

// runner finds runs in a graph, and tells visit of their steps.
type runner struct {
	*graph
	visit func(from, to bdd.Node)
}

// pick returns one configuration of r, with the least counter value.
func (g *graph) pick(r bdd.Node) bdd.Node {
	if r == bdd.False {
		budget.Stop(errNoRun)
	}
	_, r = g.value.Min(r)
	return g.machine.State(g.machine.Pick(r))
}

// counterOf returns the counter of a configuration.
func (g *graph) counterOf(x bdd.Node) int64 { return g.least(x) }

// step takes a step from x into target, and returns where it ends.
func (r runner) step(x, target bdd.Node) bdd.Node {
	r.need(r.counterOf(x))
	next := r.pick(r.machine.Post(x).And(target))
	r.visit(x, next)
	return next
}

// path takes a path from x that stays in a until it is in b, and returns where it ends.
func (r runner) path(x, a, b bdd.Node) bdd.Node {
	end, ok := r.tryPath(x, a, b)
	if !ok {
		budget.Stop(errNoRun)
	}
	return end
}

// tryPath is path, if there is one. If not, it returns some of the configurations that are farthest from x, or none.
func (r runner) tryPath(x, a, b bdd.Node) (end bdd.Node, ok bool) {
	r.need(r.counterOf(x))
	rings := r.rings(x, a, b)
	if rings == nil {
		return r.derivedPath(x, a, b)
	}
	if last := rings[len(rings)-1]; !last.Intersects(b) {
		return last, false
	}
	way := r.way(rings, a, b)
	for i := 1; i < len(way); i++ {
		r.visit(way[i-1], way[i])
	}
	return way[len(way)-1], true
}

// rings returns what paths within a first reach from sources in 0, 1, … steps, until one is in b or nothing is new.
// It returns nil if the model has a counter, and neither is so nearby.
func (g *graph) rings(sources, a, b bdd.Node) []bdd.Node {
	rings, allowed := []bdd.Node{sources}, a.Or(b)
	for seen, ring := sources, sources; !ring.Intersects(b); rings = append(rings, ring) {
		if ring = g.machine.Post(ring.And(a)).And(allowed).Minus(seen); ring == bdd.False {
			break
		}
		if seen = seen.Or(ring); len(rings) > nearby && !g.finite() {
			return nil
		}
	}
	return rings
}

// way returns a configuration of each ring, so that they make a path within a that ends in b.
func (g *graph) way(rings []bdd.Node, a, b bdd.Node) []bdd.Node {
	last := len(rings) - 1
	way := make([]bdd.Node, len(rings))
	way[last] = g.pick(rings[last].And(b))
	for i := last - 1; i >= 0; i-- {
		way[i] = g.pick(g.machine.Pre(way[i+1], rings[i].And(a)))
	}
	return way
}

// derivedPath is tryPath for a long path. It follows the derivation by which x is in E[a U b].
func (r runner) derivedPath(x, a, b bdd.Node) (end bdd.Node, ok bool) {
	var rounds []round
	if !x.Implies(r.until(a, b, false, func(last round) bool {
		rounds = append(rounds, last)
		return x.Implies(last.saturated) || slices.ContainsFunc(last.pumps, func(p pump) bool { return x.Implies(p.region) })
	})) {
		return bdd.False, false
	}
	// Each round leads to its seeds, which an earlier one derived.
	for _, round := range slices.Backward(rounds) {
		if i := slices.IndexFunc(round.pumps, func(p pump) bool { return x.Implies(p.region) }); i >= 0 && !x.Implies(round.saturated) {
			x = r.unpump(x, b, round, round.pumps[i])
		}
		for x.Implies(round.saturated) && !x.Implies(round.rings[0]) {
			x = r.descend(x, round)
		}
	}
	if !x.Implies(b) {
		budget.Stop(errNoRun)
	}
	return x, true
}

// descend takes a step from x, which is in a ring other than the first, to the ring before.
func (r runner) descend(x bdd.Node, from round) bdd.Node {
	return r.step(x, from.rings[slices.IndexFunc(from.rings, x.Implies)-1])
}

// unpump takes x, which p has pumped, into b or into the saturated window. The path is made of copies of those that lead
// from one copy of the slice to the one before. Once they repeat, whole cycles of them are skipped.
func (r runner) unpump(x, b bdd.Node, from round, p pump) bdd.Node {
	inSlice, inArm := r.within(p.slice), r.within(p.arm)
	// The path is at x with its counter moved by so many distances.
	copies := (r.counterOf(x) - p.slice.From) / p.distance
	if p.distance < 0 {
		copies = (r.counterOf(x) - p.slice.To + 1) / p.distance
	}
	x = r.shift(x, -copies*p.distance)
	for seen := map[bdd.Node]int64{}; copies > 0 && !x.Implies(b); {
		if !x.Implies(inSlice) {
			if x = r.descend(x, from); !x.Implies(inArm) {
				return x // The step was a reset.
			}
			continue
		}
		if earlier, ok := seen[x]; ok {
			copies = (copies-1)%(earlier-copies) + 1
		}
		seen[x] = copies
		x, copies = r.shift(x, p.distance), copies-1
	}
	return r.shift(x, copies*p.distance)
}

// lasso takes an infinite path from x that stays in a and meets the constraints.
func (r runner) lasso(x, a bdd.Node, constraints []constraint) {
	// Each strong constraint is made a weak one or, if no such path starts here, the path gets to where If holds no more.
	constraints = slices.Clone(constraints)
	for i, c := range constraints {
		if !c.Strong {
			continue
		}
		if constraints[i].Strong = false; !x.Implies(r.fairEG(a, constraints)) {
			constraints[i].Often = r.all()
			x = r.path(x, a, r.fairEG(a.Minus(c.If), constraints))
			a = a.Minus(c.If)
		}
	}
	var often []bdd.Node
	for _, c := range constraints {
		often = append(often, c.Often)
	}
	var found core
	if r.finite() {
		found = stillCore(r.machine, a, often)
	} else {
		r.cores(a, often, func(c core, known bdd.Node) bool {
			found = c
			return x.Implies(known)
		})
	}
	r.cycle(r.path(x, a, found.fair), found, often)
}

// cycle goes from anchor to anchor, each time through all of often, until it is back at one of them.
func (r runner) cycle(x bdd.Node, c core, often []bdd.Node) {
	parts := slices.Repeat([]bdd.Node{c.hull}, len(often)+1)
	if c.still != nil {
		r.graph = r.with(c.still)
	} else {
		parts = r.visiting(r.infinite(r.eu(c.hull, c.anchors)), often)
	}
	for seen := bdd.False; ; {
		if !x.Implies(c.own) {
			v := r.counterOf(x)
			x = r.shift(x, c.base.From+arith.Mod(v-c.base.From, c.base.To-c.base.From)-v)
		}
		if x.Implies(seen) {
			return
		}
		seen = seen.Or(x)
		x = r.step(x, parts[len(often)])
		for i, goal := range slices.Backward(often) {
			x = r.path(x, parts[i], parts[i].And(goal))
		}
		far, back := r.tryPath(x, c.hull, c.anchorsOf(seen))
		if back {
			return
		}
		// No cycle is near, so go as far as can be.
		if far = far.And(c.anchors); far == bdd.False {
			far = c.anchors
		}
		x = r.path(x, c.hull, far)
	}
}
