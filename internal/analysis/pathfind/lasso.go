package pathfind

// An infinite run ends in a loop that returns to the same configuration, or that gains counter without a reset
// and whose guards keep holding. This is a breadth-first search for such a run near the start. Package fair
// finds one wherever it is, but for about one question in twenty a longer one, which is harder to read.

import (
	"math/big"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// lassoWork bounds the steps that the search tries.
const lassoWork = 1 << 14

// ShortLasso returns a run from a configuration, and a loop from its end that can be taken for ever, all inside within.
// It reports false if it finds no short one.
func ShortLasso(meter *budget.Meter, sys system.System, from system.Config, within system.Region) (path, loop Run, ok bool) {
	g := newGraph(meter, sys, from.State, func(s int, e system.Edge) sets.Set {
		return e.Pre(within[e.To]).Intersect(within[s])
	})
	found := g.shortLasso(from)
	if found == nil {
		return Run{}, Run{}, false
	}
	path = publish(from, tidy(found.path))
	return path, publish(path.End, tidy(found.loop)), true
}

type lasso struct{ path, loop []move }

// place is a configuration as the key of a map.
type place struct {
	state   int
	counter string
}

func placeOf(c system.Config) place { return place{c.State, string(c.Counter.Bytes())} }

// node is a configuration with a shortest run to it.
type node struct {
	system.Config
	parent *node
	via    *arc
	depth  int
}

func (n *node) arcs() []*arc {
	arcs := make([]*arc, n.depth)
	for ; n.parent != nil; n = n.parent {
		arcs[n.depth-1] = n.via
	}
	return arcs
}

// explore calls visit on the runs of one step or more from a configuration, shortest first, until it returns false.
// It extends only the first run to each configuration.
func (g *graph) explore(from system.Config, visit func(*node) bool) {
	seen := map[place]bool{placeOf(from): true}
	for queue := []*node{{Config: from}}; len(queue) > 0; queue = queue[1:] {
		g.meter.Check()
		at := queue[0]
		for _, a := range g.out[at.State] {
			if !a.Guard.HasBig(at.Counter) {
				continue
			}
			n := &node{a.after(at.Config), at, a, at.depth + 1}
			if !visit(n) {
				return
			}
			if p := placeOf(n.Config); !seen[p] {
				seen[p], queue = true, append(queue, n)
			}
		}
	}
}

// shortLasso returns a short lasso, or nil. It allows twice the length each time, so that no one loop takes all the work.
func (g *graph) shortLasso(from system.Config) *lasso {
	var best *lasso
	for work, allowed := 0, 1; best == nil && work < lassoWork; allowed *= 2 {
		bound := allowed
		try := func(start *node) bool {
			g.explore(start.Config, func(n *node) bool {
				if work++; start.depth+n.depth > bound {
					return false
				}
				if n.State == start.State && n.Counter.Cmp(start.Counter) >= 0 {
					if work += n.depth; g.lasts(n.arcs(), start.Counter, n.Counter) {
						best, bound = &lasso{[]move{once(start.arcs()...)}, []move{once(n.arcs()...)}}, start.depth+n.depth-1
					}
				}
				return work < lassoWork
			})
			return start.depth < bound && work < lassoWork
		}
		if try(&node{Config: from}) {
			g.explore(from, try)
		}
	}
	if best != nil && len(best.path[0].arcs) == 0 {
		best.path = nil
	}
	return best
}

// lasts reports whether a cycle that takes the counter from before up to after can be taken for ever.
func (g *graph) lasts(arcs []*arc, before, after *big.Int) bool {
	if before.Cmp(after) == 0 {
		return true
	}
	c := newCycle(g.meter, arcs)
	return c != nil && c.limit(before) == nil
}
