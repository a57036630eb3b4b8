package pathfind

// An infinite run ends in a loop that returns to the same configuration, or that gains counter
// without a reset and whose guards keep holding. A small search near the start finds the shortest
// such run, if it is short. Otherwise a walk by a fixed rule must come to a loop, since the region
// lets it always go on; it takes each cycle that it has seen repeat as often as it can.

import (
	"cmp"
	"math/big"
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
)

// nearbyWork bounds the steps that the search near the start tries.
const nearbyWork = 1 << 14

// Lasso returns a run from a configuration, and a loop from its end that can be taken for ever, all inside within.
// Every configuration of within must have a successor in it, as those that satisfy EG do.
func Lasso(meter *budget.Meter, sys system.System, from system.Config, within system.Region) (path, loop Run) {
	g := newGraph(meter, sys, from.State, func(s int, e system.Edge) sets.Set {
		return e.Pre(within[e.To]).Intersect(within[s])
	})
	found := g.nearby(from)
	for limit := 1 << 10; found == nil; limit *= 8 {
		if limit > maxSteps {
			budget.Stop(ErrTooLong)
		}
		for _, rule := range rules {
			if l := g.walk(from, rule, limit); l != nil {
				if g.shorten(from, l); found == nil || l.length(from).Cmp(found.length(from)) < 0 {
					found = l
				}
			}
		}
	}
	path = publish(from, tidy(found.path))
	return path, publish(path.End, tidy(found.loop))
}

type lasso struct{ path, loop []move }

func (l *lasso) length(from system.Config) *big.Int {
	return publish(from, slices.Concat(l.path, l.loop)).Length()
}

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

// nearby returns a short lasso, or nil. It allows twice the length each time, so that no one loop takes all the work.
func (g *graph) nearby(from system.Config) *lasso {
	var best *lasso
	for work, allowed := 0, 1; best == nil && work < nearbyWork; allowed *= 2 {
		bound := allowed
		try := func(knot *node) bool {
			g.explore(knot.Config, func(n *node) bool {
				if work++; knot.depth+n.depth > bound {
					return false
				}
				if n.State == knot.State && n.Counter.Cmp(knot.Counter) >= 0 {
					if work += n.depth; g.lasts(n.arcs(), knot.Counter, n.Counter) {
						best, bound = &lasso{[]move{once(knot.arcs()...)}, []move{once(n.arcs()...)}}, knot.depth+n.depth-1
					}
				}
				return work < nearbyWork
			})
			return knot.depth < bound && work < nearbyWork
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

// rules order the arcs for a walk: the least change of the counter first, or the greatest gain, or the greatest loss.
var rules = []func(*arc) int64{
	func(a *arc) int64 { return arith.Abs(2*slope(a) - 1) },
	func(a *arc) int64 { return -slope(a) },
	slope,
}

func slope(a *arc) int64 {
	if a.Reset {
		return 0
	}
	return a.Update
}

// walk takes the first enabled arc by a rule until it is in a loop. It returns nil after limit moves.
func (g *graph) walk(at system.Config, rule func(*arc) int64, limit int) *lasso {
	var trail []move
	visited := map[place]int{}
	cycles := map[int][]*cycle{} // by head, the longest first
	for look := 16; len(trail) < limit; {
		g.meter.Check()
		if i, ok := visited[placeOf(at)]; ok {
			return &lasso{trail[:i], trail[i:]}
		}
		visited[placeOf(at)] = len(trail)
		if len(trail) == look {
			look += look / 2
			g.learn(cycles, trail)
		}
		m := g.stride(at, cycles[at.State], rule)
		if m.times == nil {
			return &lasso{trail, []move{once(m.arcs...)}}
		}
		trail, at = append(trail, m), m.after(at)
	}
	return nil
}

func (g *graph) learn(cycles map[int][]*cycle, trail []move) {
	for _, arcs := range repeated(tidy(trail)) {
		known := cycles[arcs[0].from]
		if slices.ContainsFunc(known, func(c *cycle) bool { return slices.Equal(c.arcs, arcs) }) {
			continue
		}
		if c := newCycle(g.meter, arcs); c != nil {
			known = append(known, c)
			slices.SortStableFunc(known, func(a, b *cycle) int { return cmp.Compare(len(b.arcs), len(a.arcs)) })
			cycles[c.head()] = known
		}
	}
}

// stride returns the next move of a walk. Its count is nil if it can be taken for ever.
func (g *graph) stride(at system.Config, cycles []*cycle, rule func(*arc) int64) move {
	for _, c := range cycles {
		if c.domain.HasBig(at.Counter) {
			return move{c.arcs, c.limit(at.Counter)}
		}
	}
	var best *arc
	for _, a := range g.out[at.State] {
		if a.Guard.HasBig(at.Counter) && (best == nil || rule(a) < rule(best)) {
			best = a
		}
	}
	if best == nil {
		budget.Stop(errNoRun)
	}
	return once(best)
}

// shorten replaces the parts of a walk by the runs that the backward search finds, where those are shorter.
func (g *graph) shorten(from system.Config, l *lasso) {
	try := func(change func(*lasso)) {
		other := *l
		if budget.Catch(func() { change(&other) }) == nil && other.length(from).Cmp(l.length(from)) <= 0 {
			*l = other
		}
		g.meter.Check()
	}
	knot := publish(from, l.path).End
	if !knot.Counter.IsInt64() || knot.Counter.Int64() > limits.Threshold {
		return
	}
	entrance := make(system.Region, len(g.out))
	entrance[knot.State] = sets.Single(knot.Counter.Int64())
	if publish(knot, l.loop).End.Counter.Cmp(knot.Counter) == 0 {
		try(func(l *lasso) {
			first := l.loop[0].arcs[0]
			rest, _ := g.reach(first.after(knot), entrance)
			l.loop = append([]move{once(first)}, rest...)
		})
	}
	try(func(l *lasso) {
		if arcs, ok := unroll(l.loop, maxSteps/16); ok {
			if c := newCycle(g.meter, arcs); c != nil {
				entrance[knot.State] = entrance[knot.State].Union(c.lasting(g.meter))
			}
		}
		l.path, _ = g.reach(from, entrance)
	})
	l.rollUp()
}

// rollUp enters the loop earlier for as long as the path ends as the loop does.
func (l *lasso) rollUp() {
	l.path, l.loop = tidy(l.path), tidy(l.loop)
	for len(l.path) > 0 {
		p, q := l.path[len(l.path)-1], l.loop[len(l.loop)-1]
		shared := p
		if p.repeats() || q.repeats() {
			if !slices.Equal(p.arcs, q.arcs) || p.times.Cmp(q.times) != 0 || slices.ContainsFunc(p.arcs, func(a *arc) bool { return a.Reset }) {
				return
			}
		} else {
			n := 0
			for n < min(len(p.arcs), len(q.arcs)) && p.arcs[len(p.arcs)-1-n] == q.arcs[len(q.arcs)-1-n] && !p.arcs[len(p.arcs)-1-n].Reset {
				n++
			}
			if n == 0 {
				return
			}
			shared = once(p.arcs[len(p.arcs)-n:]...)
		}
		n := len(shared.arcs)
		l.path, l.loop = dropArcs(l.path, n), append([]move{shared}, dropArcs(l.loop, n)...)
	}
}

// dropArcs takes n arcs off the end of the last move, and the move itself if it has no more.
func dropArcs(moves []move, n int) []move {
	last, rest := moves[len(moves)-1], slices.Clip(moves[:len(moves)-1])
	if n == len(last.arcs) {
		return rest
	}
	return append(rest, once(last.arcs[:len(last.arcs)-n]...))
}
